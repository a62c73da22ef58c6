//! A crawler writes a `revisit` record for an answer whose content it has already, often in another file.
//!
//! Keeping every page in case one is referred to would cost as much room as the archives. So revisits wait until all
//! of a job's archives have been read, and only if there are any are those read a second time.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::Item;
use crate::diagnostic::Finding;
use crate::input::{Held, Input, Provenance};

/// Bytes of the latest pages that are kept of an archive that cannot be read twice.
const RECENT_BYTES: usize = 32 << 20;

pub struct Revisit {
    pub url: String,
    pub captured: Option<u32>,
    /// The page that it refers to has one of these among its aliases.
    pub refers_to: Vec<String>,
}

impl Revisit {
    /// The capture of its own URL at its own date, with the content of another.
    fn page(&self, original: &Held) -> Item {
        // Captures are dated to the second, so this one is the very capture that it refers to.
        if original.captured == self.captured && original.url.as_ref() == Some(&self.url) {
            return Item::PassedOver;
        }
        let held = Held {
            head: original.head.clone(),
            cut: original.cut.clone(),
            captured: self.captured,
            ..Held::new(Provenance::Archive, original.body.clone())
        };
        Item::File(held.at(&self.url))
    }

    pub fn unresolved(&self) -> Finding {
        Finding::warning("revisit", "this capture refers to an earlier one for its content, which is not at hand")
            .in_file(&self.url)
            .advise("name the archive of the earlier crawl too")
    }
}

/// Revisits whose content has yet to be found, each with some `T` of the caller's.
pub struct Waiting<T> {
    revisits: VecDeque<Option<(Revisit, T)>>,
    /// By an alias, the places of the revisits that refer to it.
    places: FxHashMap<String, Vec<usize>>,
    left: usize,
}

impl<T> Waiting<T> {
    pub fn new() -> Self {
        Self { revisits: VecDeque::new(), places: FxHashMap::default(), left: 0 }
    }

    pub fn add(&mut self, revisit: Revisit, owner: T) {
        for alias in &revisit.refers_to {
            self.places.entry(alias.clone()).or_default().push(self.revisits.len());
        }
        self.revisits.push_back(Some((revisit, owner)));
        self.left += 1;
    }

    pub fn is_empty(&self) -> bool {
        self.left == 0
    }

    /// The page of one more of the revisits that refer to this one.
    pub fn resolve(&mut self, original: &Input) -> Option<(Item, T)> {
        let held = original.held()?;
        for alias in &held.aliases {
            let Some(places) = self.places.get_mut(alias) else { continue };
            if let Some((revisit, owner)) = std::iter::from_fn(|| places.pop()).find_map(|at| self.revisits[at].take())
            {
                self.left -= 1;
                return Some((revisit.page(held), owner));
            }
        }
        None
    }

    /// Puts the revisits of one page in the order of their records, once all have been added.
    pub fn close(&mut self) {
        self.places.values_mut().for_each(|places| places.reverse());
    }

    /// The first that is still waiting. No other is resolved after this.
    pub fn give_up(&mut self) -> Option<(Revisit, T)> {
        self.left -= 1;
        std::iter::from_fn(|| self.revisits.pop_front()).flatten().next()
    }
}

/// The latest pages of a pipe.
#[derive(Default)]
pub struct Recent {
    pages: VecDeque<Input>,
    by_alias: FxHashMap<String, Input>,
    bytes: usize,
}

impl Recent {
    pub fn add(&mut self, page: &Input) {
        let weight = |held: &Held| held.body.len() + size_of::<Held>();
        let Some(held) = page.held().filter(|held| !held.aliases.is_empty()) else { return };
        self.by_alias.extend(held.aliases.iter().map(|alias| (alias.clone(), page.clone())));
        self.pages.push_back(page.clone());
        self.bytes += weight(held);
        while self.bytes > RECENT_BYTES
            && let Some(oldest) = self.pages.pop_front()
            && let Some(held) = oldest.held()
        {
            self.bytes -= weight(held);
            for alias in &held.aliases {
                if self.by_alias.get(alias).and_then(Input::held).is_some_and(|known| std::ptr::eq(known, held)) {
                    self.by_alias.remove(alias);
                }
            }
        }
    }

    pub fn resolve(&self, revisit: &Revisit) -> Option<Item> {
        let original = revisit.refers_to.iter().find_map(|alias| self.by_alias.get(alias))?;
        Some(revisit.page(original.held()?))
    }
}
