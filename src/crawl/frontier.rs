//! The pages to visit next, and those that have been.

use std::cmp::Reverse;
use std::hash::{BuildHasher, RandomState};
use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};
use url::Url;

use crate::input::web::authority;

/// Why a page is expected to give claims, from the least reason to the best.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Promise {
    /// An earlier crawl stored it, and no link leads to it now.
    Orphan,
    Link,
    /// A page with claims links to it.
    Near,
    /// It is the key of an instance, which may have no page.
    Key,
    /// It is a key, and a link as well.
    Home,
    /// A wrapper is for it.
    Wrapped,
    Start,
}

impl Promise {
    /// That of a page for which there are two reasons.
    pub fn and(self, other: Self) -> Self {
        if self != other && self.max(other) == Self::Key { Self::Home } else { self.max(other) }
    }
}

#[derive(Clone)]
pub struct Stop {
    pub url: Url,
    pub promise: Promise,
    /// The wrappers that a link brings to it.
    pub wrappers: Vec<usize>,
    pub referrer: Option<Arc<str>>,
}

#[derive(Default)]
pub struct Frontier {
    /// URLs are known by their hashes, whose key is secret so that no site can make two collide.
    hasher: RandomState,
    next: IndexMap<u64, Stop>,
    /// Those that have been given out.
    seen: FxHashSet<u64>,
    /// Those whose answer has been taken.
    reached: FxHashSet<u64>,
    wrappers: FxHashMap<u64, Vec<usize>>,
}

impl Frontier {
    fn key(&self, url: &str) -> u64 {
        self.hasher.hash_one(url)
    }

    pub fn has_seen(&self, url: &str) -> bool {
        self.seen.contains(&self.key(url))
    }

    /// Notes wrappers for a page, and says whether any is new to it.
    fn assign(&mut self, key: u64, wrappers: &[usize]) -> bool {
        let mut is_new = false;
        for wrapper in wrappers {
            let known = self.wrappers.entry(key).or_default();
            if !known.contains(wrapper) {
                known.push(*wrapper);
                is_new = true;
            }
        }
        is_new
    }

    /// A page that has been seen is visited again only for a wrapper that has not read it.
    pub fn add(&mut self, stop: Stop) {
        let key = self.key(stop.url.as_str());
        if self.assign(key, &stop.wrappers) || !self.seen.contains(&key) {
            let promise = stop.promise;
            let waiting = self.next.entry(key).or_insert(stop);
            waiting.promise = waiting.promise.and(promise);
        }
    }

    /// Whether the answer for a stop, whose redirects ended at `url`, is the first for that page.
    pub fn arrive(&mut self, stop: &Stop, url: &Url) -> bool {
        let key = self.key(url.as_str());
        if self.reached.insert(key) {
            self.seen.insert(key);
            self.assign(key, &stop.wrappers);
            if self.wrappers.get(&key).is_none_or(|all| all.len() == stop.wrappers.len()) {
                self.next.swap_remove(&key);
            }
            return true;
        }
        if *url != stop.url {
            self.add(Stop { url: url.clone(), ..stop.clone() });
        }
        // The redirect that came first did not bring this stop's wrappers.
        *url == stop.url && !stop.wrappers.is_empty()
    }

    /// Returns a stop that was given out and not visited.
    pub fn put_back(&mut self, stop: Stop) {
        self.next.insert(self.key(stop.url.as_str()), stop);
    }

    /// The pages of the next depth: the most promising first, and among equals one of each host in turn.
    pub fn next_level(&mut self) -> Vec<Stop> {
        let (mut turns, mut level) = (FxHashMap::<(Promise, u64), usize>::default(), Vec::new());
        for (key, mut stop) in std::mem::take(&mut self.next) {
            self.seen.insert(key);
            self.reached.remove(&key);
            stop.wrappers = self.wrappers.get(&key).cloned().unwrap_or_default();
            let turn = turns.entry((stop.promise, self.key(authority(&stop.url)))).or_default();
            *turn += 1;
            level.push((*turn, stop));
        }
        level.sort_by_key(|(turn, stop)| (Reverse(stop.promise), *turn));
        level.into_iter().map(|(_, stop)| stop).collect()
    }
}
