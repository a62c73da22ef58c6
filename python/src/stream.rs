//! The records of a job as they come. The job waits while Python has not taken them, so few are in memory.

use std::sync::Arc;
use std::sync::mpsc;

use pyo3::prelude::*;
use shod::Cancellation;

use crate::findings::{self, Failure};
use crate::values::Converter;
use crate::worker::{self, Inbox};

/// How many records and findings may wait, and how many Python takes at a time.
const BATCH: usize = 1024;

enum Event {
    Record(shod::Record),
    Finding(shod::Finding),
    End(Box<Result<shod::Report, Failure>>),
}

type Objects<'py> = Vec<Bound<'py, PyAny>>;

/// A running job, which stops when this is dropped.
#[pyclass(frozen, module = "shod._native")]
pub struct Stream {
    inbox: Inbox<Event>,
    cancellation: Cancellation,
}

impl Stream {
    pub fn start(engine: &shod::Engine, wrapper: Arc<shod::Wrapper>, pages: Vec<shod::Input>) -> PyResult<Self> {
        let (sender, receiver) = mpsc::sync_channel(BATCH);
        // If no one listens, the job has been cancelled too.
        let send = move |event: Event| drop(sender.send(event));
        let send_end = send.clone();
        let job = move |engine: &shod::Engine| {
            let take = |record| send(Event::Record(record));
            engine.extract_telling(&wrapper, &pages, take, |finding| send(Event::Finding(finding)))
        };
        worker::start(engine, job, move |outcome| send_end(Event::End(outcome.into())))?;
        Ok(Self { inbox: Inbox::new(receiver), cancellation: engine.cancellation().clone() })
    }
}

#[pymethods]
impl Stream {
    /// Waits for more records and findings. With the last of them come the job's counts, or else its error.
    fn batch<'py>(
        &self,
        py: Python<'py>,
        decimals: bool,
    ) -> PyResult<(Objects<'py>, Objects<'py>, Option<Bound<'py, PyAny>>)> {
        let first = self.inbox.wait(py)?;
        let mut converter = Converter::new(py, decimals)?;
        let mut records = Vec::new();
        let mut told = Vec::new();
        let mut end = None;
        for event in std::iter::once(first).chain(std::iter::from_fn(|| self.inbox.take())).take(BATCH) {
            match event {
                Event::Record(record) => records.push(converter.record(&record)?),
                Event::Finding(finding) => told.push(findings::finding(py, &finding)?),
                Event::End(outcome) => {
                    end = Some(match *outcome {
                        Ok(report) => findings::report(py, &report)?,
                        Err(failure) => findings::raised(py, &failure).into_value(py).into_bound(py).into_any(),
                    });
                }
            }
        }
        Ok((records, told, end))
    }

    fn cancel(&self) {
        self.cancellation.cancel();
    }
}

impl Drop for Stream {
    fn drop(&mut self) {
        self.cancel();
    }
}
