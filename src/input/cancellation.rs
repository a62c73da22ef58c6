//! Stopping a job from outside. A long job asks between pages, and while it waits, whether it is to stop.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::{Duration, Instant};

use crate::diagnostic::{Finding, codes};

/// Stops the jobs of an [`Engine`](crate::Engine) from another thread. Its clones all stand for one switch.
#[derive(Clone, Debug, Default)]
pub struct Cancellation(Arc<AtomicBool>);

impl Cancellation {
    /// How long a wait may go without asking.
    pub(crate) const GLANCE: Duration = Duration::from_millis(100);

    /// Stops the jobs that are running, and those that start before [`Cancellation::reset`].
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Lets jobs run again.
    pub fn reset(&self) {
        self.0.store(false, Ordering::Relaxed);
    }

    /// Whether jobs are to stop.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }

    pub(crate) fn flag(&self) -> Arc<AtomicBool> {
        Arc::clone(&self.0)
    }

    pub(crate) fn finding() -> Finding {
        Finding::error(codes::INTERRUPTED, "the job was stopped before its end")
            .advise("run the same command again; `crawl`, `--kb` and `--out-dir` go on from where they stopped")
    }

    pub(crate) fn sleep_until(&self, moment: Instant) -> Result<(), Finding> {
        while !self.is_cancelled() {
            match moment.checked_duration_since(Instant::now()).filter(|left| !left.is_zero()) {
                Some(left) => thread::sleep(left.min(Self::GLANCE)),
                None => return Ok(()),
            }
        }
        Err(Self::finding())
    }
}
