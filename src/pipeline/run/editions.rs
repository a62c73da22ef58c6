//! A URL has one set of claims, and a run may meet its page several times. This decides which edition counts.
//!
//! It is asked in input order. What the threads read from the file may lag behind the run, so it remembers the run itself.

use std::hash::{BuildHasher, RandomState};

use rustc_hash::FxHashMap;

use crate::diagnostic::Finding;

/// A reading of a page that gave a result. A run holds one for each URL, so it is small.
#[derive(Clone, Copy)]
pub struct Edition {
    /// In seconds since 1970.
    time: u32,
    claims: u32,
}

impl Edition {
    /// One without a time is of the present.
    pub fn new(time: Option<i64>, claims: usize) -> Self {
        let time = time.and_then(|time| time.try_into().ok()).unwrap_or(u32::MAX);
        Self { time, claims: claims.try_into().unwrap_or(u32::MAX) }
    }

    pub fn claims(self) -> usize {
        self.claims as usize
    }

    pub fn is_older_than(self, other: Self) -> bool {
        self.time < other.time
    }

    fn date(self) -> String {
        let time = jiff::Timestamp::from_second(self.time.into()).ok().filter(|_| self.time != u32::MAX);
        time.map_or_else(|| "no date".into(), |time| time.to_string())
    }

    pub fn yields_to(self, newer: Self, page: &str) -> Finding {
        let message = format!("this capture ({}) is older than the one that counts ({})", self.date(), newer.date());
        Finding::warning("older-capture", message)
            .in_file(page)
            .advise("to keep the older one, run its archive into another knowledge base or folder")
    }

    pub fn replaces(self, earlier: Self, page: &str, url: &str) -> Finding {
        let finding = if earlier.is_older_than(self) && self.time != u32::MAX {
            let message = format!("this capture ({}) replaces an older one ({})", self.date(), earlier.date());
            Finding::warning("replaced", message).advise("to keep both, run each into its own knowledge base or folder")
        } else {
            Finding::warning("replaced", format!("this replaces an earlier page of this run, whose URL is also {url}"))
                .advise("if they are different pages, run them apart, each with its own `--base`")
        };
        finding.in_file(page)
    }
}

/// The editions that count so far in this run, by the hashes of their URLs.
#[derive(Default)]
pub struct Editions {
    hasher: RandomState,
    known: FxHashMap<u64, Edition>,
}

impl Editions {
    pub fn get(&self, url: &str) -> Option<Edition> {
        self.known.get(&self.hasher.hash_one(url)).copied()
    }

    pub fn set(&mut self, url: &str, edition: Edition) {
        self.known.insert(self.hasher.hash_one(url), edition);
    }
}
