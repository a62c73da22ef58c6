//! A job runs on a thread of its own. The caller waits without the GIL, and wakes to let Python handle signals.

use std::any::Any;
use std::panic::{self, AssertUnwindSafe};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Mutex, PoisonError};
use std::thread;
use std::time::Duration;

use pyo3::prelude::*;
use shod::Engine;

use crate::findings::{self, Failure};

/// As much as the command's own threads have.
const STACK: usize = 8 << 20;
/// How long a signal may wait.
const GLANCE: Duration = Duration::from_millis(50);
/// How long a cancelled job has to remove its unfinished files. One that takes longer ends in the background.
const GRACE: Duration = Duration::from_secs(1);

/// Does a job, unless a signal's handler raises first.
pub fn run<T: Send + 'static>(
    py: Python<'_>,
    engine: &Engine,
    job: impl FnOnce(&Engine) -> Result<T, shod::Error> + Send + 'static,
) -> PyResult<T> {
    let (sender, receiver) = mpsc::sync_channel(1);
    start(engine, job, move |outcome| drop(sender.send(outcome)))?;
    let inbox = Inbox::new(receiver);
    match inbox.wait(py) {
        Ok(outcome) => outcome.map_err(|failure| findings::raised(py, &failure)),
        Err(interruption) => {
            engine.cancellation().cancel();
            let _ = py.detach(|| inbox.wait_for(GRACE));
            Err(interruption)
        }
    }
}

/// Starts a job. `finish` gets its outcome on the job's thread, even after a panic.
pub fn start<T>(
    engine: &Engine,
    job: impl FnOnce(&Engine) -> Result<T, shod::Error> + Send + 'static,
    finish: impl FnOnce(Result<T, Failure>) + Send + 'static,
) -> PyResult<()> {
    let engine = engine.clone();
    thread::Builder::new().stack_size(STACK).spawn(move || finish(outcome_of(|| job(&engine))))?;
    Ok(())
}

/// Does a job on the caller's thread, still without the GIL. It must be over so soon that no signal waits long.
pub fn run_here<T: Send>(py: Python<'_>, job: impl FnOnce() -> Result<T, shod::Error> + Send) -> PyResult<T> {
    py.detach(|| outcome_of(job)).map_err(|failure| findings::raised(py, &failure))
}

/// For Shod's code that runs with the GIL, outside any job. Its panic is raised as that of a job is.
pub fn guarded<T>(py: Python<'_>, step: impl FnOnce() -> PyResult<T>) -> PyResult<T> {
    panic::catch_unwind(AssertUnwindSafe(step))
        .unwrap_or_else(|cause| Err(findings::raised(py, &Failure::Bug(message_of(&*cause)))))
}

fn outcome_of<T>(job: impl FnOnce() -> Result<T, shod::Error>) -> Result<T, Failure> {
    match panic::catch_unwind(AssertUnwindSafe(job)) {
        Ok(outcome) => outcome.map_err(|error| Failure::Findings(error.findings())),
        Err(cause) => Err(Failure::Bug(message_of(&*cause))),
    }
}

fn message_of(cause: &dyn Any) -> String {
    let text = cause.downcast_ref::<String>().map(String::as_str).or_else(|| cause.downcast_ref::<&str>().copied());
    text.unwrap_or("a panic").into()
}

/// What a job sends to its caller.
pub struct Inbox<T>(Mutex<Receiver<T>>);

impl<T: Send> Inbox<T> {
    pub fn new(receiver: Receiver<T>) -> Self {
        Self(Mutex::new(receiver))
    }

    /// The next message. The error is that of a signal's handler.
    pub fn wait(&self, py: Python<'_>) -> PyResult<T> {
        loop {
            match py.detach(|| self.wait_for(GLANCE)) {
                Ok(message) => return Ok(message),
                Err(RecvTimeoutError::Timeout) => py.check_signals()?,
                Err(RecvTimeoutError::Disconnected) => {
                    return Err(findings::raised(py, &Failure::Bug("the job ended without a result".into())));
                }
            }
        }
    }

    /// The next message, if it is there already.
    pub fn take(&self) -> Option<T> {
        self.0.try_lock().ok()?.try_recv().ok()
    }

    fn wait_for(&self, limit: Duration) -> Result<T, RecvTimeoutError> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).recv_timeout(limit)
    }
}
