//! Ctrl-C. A long job asks between pages, and while it waits, whether it is to stop.

use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::{Duration, Instant};

use crate::diagnostic::Finding;

/// How long a wait may go without asking.
pub const GLANCE: Duration = Duration::from_millis(100);
pub const CODE: &str = "interrupted";

static IS_ASKED: AtomicBool = AtomicBool::new(false);

/// From now on the first Ctrl-C asks the job to stop, and the second ends the process.
pub fn listen() {
    // Without a handler Ctrl-C ends the process, which every output is made to survive.
    let _ = ctrlc::set_handler(|| {
        if IS_ASKED.swap(true, Ordering::Relaxed) {
            std::process::exit(130);
        }
    });
}

pub fn is_asked() -> bool {
    IS_ASKED.load(Ordering::Relaxed)
}

pub fn finding() -> Finding {
    Finding::error(CODE, "the job was stopped before its end")
        .advise("run the same command again; `crawl`, `--kb` and `--out-dir` go on from where they stopped")
}

pub fn sleep_until(moment: Instant) -> Result<(), Finding> {
    while !is_asked() {
        match moment.checked_duration_since(Instant::now()).filter(|left| !left.is_zero()) {
            Some(left) => thread::sleep(left.min(GLANCE)),
            None => return Ok(()),
        }
    }
    Err(finding())
}
