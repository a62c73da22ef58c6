//! Work on many threads, with the results in input order and only a few of them in memory.

use std::sync::mpsc::{self, Receiver};
use std::sync::{Mutex, PoisonError};
use std::thread;

/// Results that may wait for their turn, for each thread.
const AHEAD: usize = 8;
/// As much as the main thread has, so that the number of threads changes no result.
const STACK: usize = 8 << 20;

/// One for each core.
pub fn default_jobs() -> usize {
    thread::available_parallelism().map_or(1, usize::from)
}

/// Gives `take` the result of `work` on each item. The first error of `take` ends the work.
pub fn in_order<T, R: Send, E>(
    items: impl Iterator<Item = T> + Send,
    jobs: usize,
    work: impl Fn(T) -> R + Sync,
    mut take: impl FnMut(R) -> Result<(), E>,
) -> Result<(), E> {
    let jobs = jobs.min(items.size_hint().1.unwrap_or(usize::MAX));
    if jobs <= 1 {
        return items.map(work).try_for_each(take);
    }
    // A thread queues the place for its result as it takes an item, so the queue is in input order.
    let (queue, turns) = mpsc::sync_channel::<Receiver<R>>(jobs * AHEAD);
    let shared = Mutex::new(Some((items, queue)));
    let next = || {
        let mut shared = shared.lock().unwrap_or_else(PoisonError::into_inner);
        let (result, turn) = mpsc::sync_channel(1);
        let (items, queue) = shared.as_mut()?;
        let item = items.next().filter(|_| queue.send(turn).is_ok());
        shared.take_if(|_| item.is_none());
        item.map(|item| (item, result))
    };
    let worker = || {
        while let Some((item, result)) = next() {
            let _ = result.send(work(item));
        }
    };
    thread::scope(|scope| {
        let spawn = |_| thread::Builder::new().stack_size(STACK).spawn_scoped(scope, worker).ok();
        if (0..jobs).filter_map(spawn).count() == 0 {
            let items = shared.lock().unwrap_or_else(PoisonError::into_inner).take().map(|(items, _)| items);
            return items.into_iter().flatten().map(&work).try_for_each(&mut take);
        }
        // A result that never comes is a panic, which the scope passes on.
        turns.into_iter().map_while(|turn| turn.recv().ok()).try_for_each(&mut take)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn results_come_in_input_order_and_an_error_ends_the_work() {
        let mut seen = Vec::new();
        let uneven = |number: u64| (0..(number % 7) * 5000).fold(number, |kept, _| std::hint::black_box(kept));
        let result = in_order(0.., 4, uneven, |number| {
            seen.push(number);
            if number == 500 { Err("enough") } else { Ok(()) }
        });
        assert_eq!((result, seen), (Err("enough"), (0..=500).collect()));
    }
}
