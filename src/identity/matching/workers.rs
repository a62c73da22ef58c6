//! Work spread over threads, with results that do not depend on how many there are.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};

/// Items that a thread takes at a time: few enough to share work evenly and to notice a cancellation soon.
const BATCH: usize = 128;

/// The caller no longer wants a result.
pub struct Cancelled;

#[derive(Clone, Copy)]
pub struct Workers<'a> {
    pub threads: usize,
    pub is_cancelled: &'a (dyn Fn() -> bool + Sync),
}

impl Workers<'_> {
    pub fn check(self) -> Result<(), Cancelled> {
        if (self.is_cancelled)() { Err(Cancelled) } else { Ok(()) }
    }

    /// What `work` gives for each batch of `0..count`, in order. Each thread has its own `scratch`.
    pub fn batches<S, T: Send>(
        self,
        count: usize,
        scratch: impl Fn() -> S + Sync,
        work: impl Fn(&mut S, Range<usize>) -> T + Sync,
    ) -> Result<Vec<T>, Cancelled> {
        let next = AtomicUsize::new(0);
        let take_batches = || {
            let mut scratch = scratch();
            let mut done = vec![];
            loop {
                let start = next.fetch_add(BATCH, Ordering::Relaxed);
                if start >= count || (self.is_cancelled)() {
                    return done;
                }
                done.push((start, work(&mut scratch, start..count.min(start + BATCH))));
            }
        };
        let mut done = std::thread::scope(|scope| {
            let threads = self.threads.min(count.div_ceil(BATCH));
            // If the system refuses a thread, the others do its share.
            let spawn = |_| std::thread::Builder::new().spawn_scoped(scope, take_batches).ok();
            let others: Vec<_> = (1..threads).filter_map(spawn).collect();
            let mut done = take_batches();
            for other in others {
                done.extend(other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
            }
            done
        });
        if done.len() < count.div_ceil(BATCH) {
            return Err(Cancelled);
        }
        done.sort_unstable_by_key(|(start, _)| *start);
        Ok(done.into_iter().map(|(_, result)| result).collect())
    }

    /// All that `work` pushes for each of `0..count`, in order.
    pub fn collect<S, T: Send>(
        self,
        count: usize,
        scratch: impl Fn() -> S + Sync,
        work: impl Fn(&mut S, usize, &mut Vec<T>) + Sync,
    ) -> Result<Vec<T>, Cancelled> {
        let batches = self.batches(count, scratch, |scratch, batch| {
            let mut results = vec![];
            batch.for_each(|item| work(scratch, item, &mut results));
            results
        })?;
        let mut all = Vec::with_capacity(batches.iter().map(Vec::len).sum());
        batches.into_iter().for_each(|batch| all.extend(batch));
        Ok(all)
    }
}
