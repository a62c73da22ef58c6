//! Stops work that has gone on too long, or that has been cancelled.
//!
//! The longest loops are inside another crate's joins, which have no way to fail. So a job is stopped by unwinding its
//! stack, from wherever it next calls [`tick`]. What it had built is dropped, and nothing is printed.

use std::cell::{Cell, RefCell};
use std::panic::{self, AssertUnwindSafe};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use super::{Finding, limits};

/// Ticks for each look at the clock.
const STRIDE: u32 = 1 << 12;

thread_local! {
    static TICKS: Cell<u32> = const { Cell::new(0) };
    static DEADLINE: Cell<Option<Instant>> = const { Cell::new(None) };
    static SWITCH: RefCell<Option<Arc<AtomicBool>>> = const { RefCell::new(None) };
}

struct Late;
struct Cancelled;

/// Does a job on this thread; `None` if it ticks while `switch` is set. A program that aborts on a panic cannot be
/// stopped so, and its jobs run to their end.
pub fn unless_set<T>(switch: Arc<AtomicBool>, job: impl FnOnce() -> T) -> Option<T> {
    let outer = SWITCH.replace(cfg!(panic = "unwind").then_some(switch));
    let outcome = panic::catch_unwind(AssertUnwindSafe(job));
    SWITCH.set(outer);
    match outcome {
        Err(cause) if !cause.is::<Cancelled>() => panic::resume_unwind(cause),
        outcome => outcome.ok(),
    }
}

/// Does a job on this thread, unless it takes longer than `limit`. The job must share nothing that it changes.
pub fn within<T>(limit: Duration, job: impl FnOnce() -> T) -> Result<T, Finding> {
    let outer = DEADLINE.replace(Some(Instant::now() + limit));
    let outcome = panic::catch_unwind(AssertUnwindSafe(job));
    DEADLINE.set(outer);
    outcome.map_err(|cause| match cause.downcast::<Late>() {
        Ok(_) => limits::exceeded(format!("this took longer than {} seconds", limit.as_secs()))
            .advise("narrow the query, or raise `--time-limit`"),
        Err(other) => panic::resume_unwind(other),
    })
}

#[inline]
pub fn tick() {
    let ticks = TICKS.get().wrapping_add(1);
    TICKS.set(ticks);
    if ticks.is_multiple_of(STRIDE) {
        look_up();
    }
}

#[cold]
fn look_up() {
    if DEADLINE.get().is_some_and(|deadline| Instant::now() > deadline) {
        panic::resume_unwind(Box::new(Late));
    }
    if SWITCH.with_borrow(|switch| switch.as_ref().is_some_and(|switch| switch.load(Ordering::Relaxed))) {
        panic::resume_unwind(Box::new(Cancelled));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_endless_job_is_stopped_and_the_next_is_not() {
        assert_eq!(within(Duration::ZERO, || (0..u64::MAX).for_each(|_| tick())).unwrap_err().code(), "limit");
        assert!(within(Duration::from_secs(3600), || (0..2 * STRIDE).for_each(|_| tick())).is_ok());
    }
}
