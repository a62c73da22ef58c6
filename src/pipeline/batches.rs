//! Small pages go to a thread together, since handing one over costs about as much as reading it.

use std::iter::from_fn;

use crate::input::Cancellation;
use crate::open::Item;

const BATCH_BYTES: usize = 128 << 10;
/// What a page counts for beside its own bytes.
const OVERHEAD: usize = 512;

/// Groups items, each of which comes with some `T` of the caller's. They end early if the job is cancelled.
pub fn batches<T>(
    items: impl Iterator<Item = (Item, T)>,
    cancellation: &Cancellation,
) -> impl Iterator<Item = Vec<(Item, T)>> {
    let mut items = items.fuse();
    from_fn(move || {
        let mut batch = Vec::new();
        let mut bytes = 0;
        while bytes < BATCH_BYTES
            && !cancellation.is_cancelled()
            && let Some(next) = items.next()
        {
            bytes += weight(&next.0);
            batch.push(next);
        }
        (!batch.is_empty()).then_some(batch)
    })
}

fn weight(item: &Item) -> usize {
    match item {
        Item::File(input) => input.held().map_or(BATCH_BYTES, |held| OVERHEAD + held.body.len()),
        _ => OVERHEAD,
    }
}
