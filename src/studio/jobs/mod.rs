//! Work on all the pages of a wrapper or a project, which may take longer than a request may.
//!
//! A job has a thread and a cancellation of its own. The browser asks after it until it ends, and may stop it. What it
//! makes stays in memory, so a job that is stopped leaves nothing behind.

mod log;
mod target;

use std::collections::VecDeque;
use std::panic::{self, AssertUnwindSafe};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use serde::Deserialize;
use serde_json::{Value, json};

pub use self::log::Log;
pub use self::target::Target;
use super::Studio;
use super::http::STACK;
use super::reply::{Reply, gone};
use crate::diagnostic::{Error, Finding, Observer, deadline};
use crate::input::Cancellation;
use crate::pipeline::settings::Settings;

/// Jobs that are kept. One more stops the oldest.
const MOST_JOBS: usize = 16;
/// How long a question waits for its job to end.
const WAIT: Duration = Duration::from_millis(200);
/// A job that nobody has asked after for this long has lost its tab, and stops.
const ABANDONED: Duration = Duration::from_secs(60);

/// What a job has made.
pub struct Product {
    pub answer: Value,
    /// To download.
    pub file: Option<Vec<u8>>,
}

#[derive(Default)]
pub struct Jobs {
    /// By their numbers, the oldest first.
    kept: Mutex<VecDeque<(u64, Arc<Job>)>>,
    started: AtomicU64,
}

struct Job {
    cancellation: Cancellation,
    state: Mutex<State>,
    ended: Condvar,
}

struct State {
    done: usize,
    total: usize,
    last_asked: Instant,
    outcome: Option<Result<Product, Error>>,
}

fn lock<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Tells the browser how far a job is, and none of its findings.
pub struct Progress(Arc<Job>);

impl Observer for Progress {
    fn finding(&mut self, _: Finding) {}

    fn progress(&mut self, done: usize, total: usize) {
        let mut state = lock(&self.0.state);
        state.done = done;
        state.total = total;
        if state.last_asked.elapsed() > ABANDONED {
            self.0.cancellation.cancel();
        }
    }
}

impl Jobs {
    fn add(&self, job: Arc<Job>) -> u64 {
        let number = self.started.fetch_add(1, Ordering::Relaxed);
        let mut kept = lock(&self.kept);
        kept.push_back((number, job));
        if kept.len() > MOST_JOBS
            && let Some((_, oldest)) = kept.pop_front()
        {
            oldest.cancellation.cancel();
        }
        number
    }

    fn get(&self, number: u64) -> Result<Arc<Job>, Finding> {
        let kept = lock(&self.kept);
        kept.iter().find(|(own, _)| *own == number).map(|(_, job)| Arc::clone(job)).ok_or_else(|| gone("job"))
    }

    fn forget(&self, number: u64) {
        lock(&self.kept).retain(|(own, _)| *own != number);
    }
}

/// Starts `work`, and answers with the job's number. The findings in its log are added to its answer.
pub fn start(
    studio: &Studio,
    target: Target,
    work: impl FnOnce(&Target, &Settings, &mut Log) -> Result<Product, Error> + Send + 'static,
) -> Reply {
    let target = target.in_its_project(studio);
    let state = State { done: 0, total: 0, last_asked: Instant::now(), outcome: None };
    let job = Arc::new(Job { cancellation: Cancellation::default(), state: state.into(), ended: Condvar::new() });
    let settings = target.settings(studio.folder.engine.settings(), job.cancellation.clone());
    let number = studio.jobs.add(Arc::clone(&job));
    std::thread::Builder::new().stack_size(STACK).spawn(move || {
        let mut log = Log::new(Progress(Arc::clone(&job)));
        let unless_stopped = || deadline::unless_set(job.cancellation.flag(), || work(&target, &settings, &mut log));
        let outcome = match panic::catch_unwind(AssertUnwindSafe(unless_stopped)) {
            Ok(Some(outcome)) if !job.cancellation.is_cancelled() => outcome.map(|product| log.added_to(product)),
            Ok(_) => Err(Cancellation::finding().advise("start it again").into()),
            Err(_) => Err(Finding::error("usage", "Shod failed on this job").advise("its terminal says where").into()),
        };
        lock(&job.state).outcome = Some(outcome);
        job.ended.notify_all();
    })?;
    Ok(json!({"job": number}))
}

#[derive(Deserialize)]
pub struct Request {
    job: u64,
}

/// How far a job is, or once it has ended, its answer. That is given once.
pub fn ask(studio: &Studio, request: Request) -> Reply {
    let job = studio.jobs.get(request.job)?;
    let waited = job.ended.wait_timeout_while(lock(&job.state), WAIT, |state| state.outcome.is_none());
    let (mut state, _) = waited.unwrap_or_else(PoisonError::into_inner);
    state.last_asked = Instant::now();
    let answer = match state.outcome.take() {
        None => return Ok(json!({"done": state.done, "total": state.total})),
        Some(Ok(Product { answer, file: Some(file) })) => {
            state.outcome = Some(Ok(Product { answer: Value::Null, file: Some(file) }));
            answer
        }
        Some(outcome) => {
            studio.jobs.forget(request.job);
            outcome?.answer
        }
    };
    Ok(Value::from_iter([("answer", answer)]))
}

/// Stops a job, and drops what it has made. One that is gone already is no fault.
pub fn stop(studio: &Studio, request: Request) -> Reply {
    if let Ok(job) = studio.jobs.get(request.job) {
        job.cancellation.cancel();
        studio.jobs.forget(request.job);
    }
    Ok(json!({}))
}

/// The file of a job that has ended. It is given once.
pub fn file(studio: &Studio, request: Request) -> Result<Vec<u8>, Finding> {
    let job = studio.jobs.get(request.job)?;
    let mut state = lock(&job.state);
    let product = state.outcome.as_mut().and_then(|outcome| outcome.as_mut().ok());
    let file = product.and_then(|product| product.file.take()).ok_or_else(|| gone("file"))?;
    studio.jobs.forget(request.job);
    Ok(file)
}
