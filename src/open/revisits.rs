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
    pub refers_to: Referent,
}

/// The page that has a revisit's content.
pub enum Referent {
    /// It has one of these among its aliases.
    Aliases(Vec<String>),
    /// It is the last capture of this URL before the revisit.
    LatestOf(String),
}

impl Revisit {
    /// Whether a capture of the URL that it refers to is nearer before it than the best so far.
    fn prefers(&self, capture: &Input, best: Option<&Input>) -> bool {
        let date = |page: &Input| page.held().and_then(|held| held.captured);
        self.captured.is_none_or(|own| date(capture) <= Some(own))
            && best.is_none_or(|best| date(best) <= date(capture))
    }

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
    /// The same by a URL, for those that refer to its latest capture. That is known only after the last page.
    places_by_url: FxHashMap<String, Vec<usize>>,
    /// By the place of such a revisit, the best capture so far.
    latest: FxHashMap<usize, Input>,
    /// How many places [`Waiting::settle`] has passed.
    settled: usize,
    left: usize,
}

impl<T> Waiting<T> {
    pub fn new() -> Self {
        Self {
            revisits: VecDeque::new(),
            places: FxHashMap::default(),
            places_by_url: FxHashMap::default(),
            latest: FxHashMap::default(),
            settled: 0,
            left: 0,
        }
    }

    pub fn add(&mut self, revisit: Revisit, owner: T) {
        let place = self.revisits.len();
        match &revisit.refers_to {
            Referent::Aliases(aliases) => {
                aliases.iter().for_each(|alias| self.places.entry(alias.clone()).or_default().push(place));
            }
            Referent::LatestOf(url) => self.places_by_url.entry(url.clone()).or_default().push(place),
        }
        self.revisits.push_back(Some((revisit, owner)));
        self.left += 1;
    }

    pub fn is_empty(&self) -> bool {
        self.left == 0
    }

    /// Keeps a page for the revisits of whose URL it is the latest capture so far.
    pub fn consider(&mut self, page: &Input) {
        let aliases = page.held().into_iter().flat_map(|held| &held.aliases);
        for &place in aliases.filter_map(|alias| self.places_by_url.get(alias)).flatten() {
            if self.revisits[place].as_ref().is_some_and(|(revisit, _)| revisit.prefers(page, self.latest.get(&place)))
            {
                self.latest.insert(place, page.clone());
            }
        }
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

    /// The page or the warning of the first that is still waiting, once all pages have been seen.
    pub fn settle(&mut self) -> Option<(Item, T)> {
        loop {
            let waiting = self.revisits.pop_front()?;
            let latest = self.latest.remove(&self.settled);
            self.settled += 1;
            if let Some((revisit, owner)) = waiting {
                self.left -= 1;
                let page = latest.as_ref().and_then(Input::held).map(|original| revisit.page(original));
                return Some((page.unwrap_or_else(|| Item::Fault(revisit.unresolved())), owner));
            }
        }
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
        let original = match &revisit.refers_to {
            Referent::Aliases(aliases) => aliases.iter().find_map(|alias| self.by_alias.get(alias))?,
            Referent::LatestOf(url) => {
                let captures =
                    self.pages.iter().filter(|page| page.held().is_some_and(|held| held.aliases.contains(url)));
                captures.fold(None, |best, page| if revisit.prefers(page, best) { Some(page) } else { best })?
            }
        };
        Some(revisit.page(original.held()?))
    }
}
