//! Storing pages in a knowledge base, for `run`, `crawl` and `kb add` alike.
//!
//! A [`Store`] tells what an earlier job left for a URL, with that job's [`Memo`]. The [`Policy`] alone decides whether
//! a new reading takes its place.

mod memo;
mod policy;

use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use serde::Serialize;
use serde::de::DeserializeOwned;

pub use self::memo::{Memo, Stamp, digest_of, name_of, recipe};
pub use self::policy::{Policy, Purpose, Reading, Standing, Verdict, kept};
use crate::diagnostic::Finding;
use crate::kb::{Change, Index, Listing, Packed, Writer};

/// A knowledge base that a job writes, and whose earlier contents its threads may ask about.
pub struct Store {
    changes: Changes,
    /// `None` if it held no source.
    earlier: Option<Mutex<Index>>,
}

/// Where a job's changes go.
enum Changes {
    Written(Writer),
    /// They wait for [`Store::finish`]. Before that the file is neither made nor migrated.
    Withheld {
        path: PathBuf,
        waiting: Mutex<Vec<Change>>,
    },
}

/// What is stored about a page. `T` is the part of a memo that only one kind of job keeps.
pub struct StoredPage<T> {
    pub listing: Listing,
    pub memo: Memo<T>,
}

impl Store {
    pub fn open(path: &Path) -> Result<Self, Finding> {
        let writer = Writer::open(path)?;
        Ok(Self { changes: Changes::Written(writer), earlier: Index::open(path)?.map(Mutex::new) })
    }

    /// One that stores nothing unless it is finished.
    pub fn withholding(path: &Path) -> Result<Self, Finding> {
        let earlier = path.exists().then(|| Index::open(path)).transpose()?.flatten().map(Mutex::new);
        Ok(Self { changes: Changes::Withheld { path: path.into(), waiting: Mutex::default() }, earlier })
    }

    pub fn has_earlier_pages(&self) -> bool {
        self.earlier.is_some()
    }

    /// It may lag behind what this job has sent. A page that cannot be looked up is read again, and writing it tells
    /// what is wrong.
    pub fn page<T: DeserializeOwned + Default>(&self, url: &str) -> Option<StoredPage<T>> {
        let index = self.earlier.as_ref()?.lock().unwrap_or_else(PoisonError::into_inner);
        let listing = index.source(url).ok()??;
        Some(StoredPage { memo: Memo::parse(&listing.memo), listing })
    }

    /// Replaces what is stored for a page's URL.
    pub fn put<T: Serialize>(&self, mut page: Packed, memo: &Memo<T>) -> Result<(), Finding> {
        page.memo = memo.text();
        for url in former_urls(&page.url).filter(|url| self.page::<()>(url).is_some()) {
            self.send(Change::Forget(url))?;
        }
        self.send(Change::Store(page.into()))
    }

    pub fn send(&self, change: Change) -> Result<(), Finding> {
        match &self.changes {
            Changes::Written(writer) => writer.send(change)?,
            Changes::Withheld { waiting, .. } => waiting.lock().unwrap_or_else(PoisonError::into_inner).push(change),
        }
        Ok(())
    }

    /// Waits until all is on the disk.
    pub fn finish(self) -> Result<(), Finding> {
        match self.changes {
            Changes::Written(writer) => writer.finish(),
            Changes::Withheld { path, waiting } => {
                let writer = Writer::open(&path)?;
                let waiting = waiting.into_inner().unwrap_or_else(PoisonError::into_inner);
                waiting.into_iter().try_for_each(|change| writer.send(change))?;
                writer.finish()
            }
        }
    }
}

/// The URLs under which format 1 may have a page. It escaped the dots of a local name that has other signs too, and any
/// number of a URL's last segments may be such names.
fn former_urls(url: &str) -> impl Iterator<Item = String> {
    let is_plain = |name: &str| name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'.');
    let mut segments: Vec<String> = url.split('/').map(String::from).collect();
    // The first three are the scheme, nothing, and the host.
    (3..segments.len()).rev().filter_map(move |at| {
        let was_escaped = segments[at].contains('.') && !is_plain(&segments[at]);
        was_escaped.then(|| {
            segments[at] = segments[at].replace('.', "%2E");
            segments.join("/")
        })
    })
}
