//! Writes on a thread of its own. Changes gather in memory, and go to the file together, so that waiting for the disk
//! costs little, and the file is locked only while there is work to do.

use std::collections::VecDeque;
use std::path::Path;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use super::transaction::{Transaction, Written};
use super::{Base, Change};
use crate::diagnostic::Finding;

/// The longest that a change waits in memory, and so about the most work that a crash costs.
const LINGER: Duration = Duration::from_millis(500);
/// The bytes of changes that make a transaction without waiting.
const BATCH: usize = 24 << 20;

/// The changes that the thread has taken, and not yet written.
type Batch = VecDeque<Change>;

#[derive(Default)]
struct Queue {
    changes: Vec<Change>,
    weight: usize,
    is_closed: bool,
    failure: Option<Finding>,
}

#[derive(Default)]
struct Shared {
    queue: Mutex<Queue>,
    signal: Condvar,
}

impl Shared {
    fn wait_while(&self, condition: impl FnMut(&mut Queue) -> bool) -> MutexGuard<'_, Queue> {
        let queue = self.queue.lock().unwrap_or_else(PoisonError::into_inner);
        self.signal.wait_while(queue, condition).unwrap_or_else(PoisonError::into_inner)
    }

    /// Waits for changes if the batch has none left. False once there will be no more.
    fn refill(&self, batch: &mut Batch) -> bool {
        if !batch.is_empty() {
            return true;
        }
        let queue = self.wait_while(|queue| queue.changes.is_empty() && !queue.is_closed);
        let waited = self.signal.wait_timeout_while(queue, LINGER, |queue| queue.weight < BATCH && !queue.is_closed);
        let (mut queue, _) = waited.unwrap_or_else(PoisonError::into_inner);
        queue.weight = 0;
        self.signal.notify_all();
        *batch = std::mem::take(&mut queue.changes).into();
        !batch.is_empty()
    }

    fn write_batches(&self, base: &Base) -> rusqlite::Result<()> {
        let mut earlier = Written::default();
        let mut batch = Batch::new();
        while self.refill(&mut batch) {
            let mut transaction = Transaction::begin(&base.connection, &mut earlier)?;
            // A source that comes in parts starts a transaction, so that to abandon it loses nothing else.
            if let Some(first) = batch.pop_front() {
                transaction.apply(first)?;
            }
            self.write_further_parts(&mut transaction, &mut batch)?;
            if transaction.is_unfinished() {
                transaction.roll_back()?;
                continue;
            }
            while let Some(change) = batch.pop_front_if(|change| !matches!(change, Change::Part(_))) {
                transaction.apply(change)?;
            }
            transaction.commit()?;
        }
        Ok(())
    }

    /// Goes on until a source that comes in parts is whole, is abandoned, or can get no more.
    fn write_further_parts(&self, transaction: &mut Transaction<'_>, batch: &mut Batch) -> rusqlite::Result<()> {
        while transaction.is_unfinished() {
            if batch.is_empty() {
                transaction.write_postings()?;
                self.refill(batch);
            }
            match batch.pop_front() {
                Some(Change::Abandon) | None => break,
                Some(change) => transaction.apply(change)?,
            }
        }
        Ok(())
    }

    fn write_all(&self, base: &Base) {
        let written = self.write_batches(base);
        self.wait_while(|_| false).failure = base.accept(written).err();
        self.signal.notify_all();
    }
}

/// Changes are made in the order in which they are sent. Dropping it still writes them.
pub struct Writer {
    shared: Arc<Shared>,
    thread: Option<JoinHandle<()>>,
}

impl Writer {
    pub fn open(path: &Path) -> Result<Self, Finding> {
        let (base, shared) = (Base::create(path)?, Arc::<Shared>::default());
        let theirs = Arc::clone(&shared);
        Ok(Self { shared, thread: Some(thread::spawn(move || theirs.write_all(&base))) })
    }

    /// An error is that of an earlier change, after which nothing more is written.
    pub fn send(&self, change: Change) -> Result<(), Finding> {
        let mut queue = self.shared.wait_while(|queue| queue.weight >= BATCH && queue.failure.is_none());
        queue.weight += match &change {
            Change::Store(page) | Change::Part(page) => page.weight(),
            Change::Remember { memo, .. } => 256 + memo.len(),
            _ => 256,
        };
        queue.changes.push(change);
        if queue.changes.len() == 1 || queue.weight >= BATCH {
            self.shared.signal.notify_all();
        }
        queue.failure.clone().map_or(Ok(()), Err)
    }

    /// Waits until all that was sent is on the disk.
    pub fn finish(mut self) -> Result<(), Finding> {
        self.close().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        self.shared.wait_while(|_| false).failure.take().map_or(Ok(()), Err)
    }

    fn close(&mut self) -> thread::Result<()> {
        self.shared.wait_while(|_| false).is_closed = true;
        self.shared.signal.notify_all();
        self.thread.take().map_or(Ok(()), JoinHandle::join)
    }
}

impl Drop for Writer {
    fn drop(&mut self) {
        let _ = self.close();
    }
}
