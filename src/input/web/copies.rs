//! Ontologies that were fetched. Many pages name the same one, and it is asked for once.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use rustc_hash::FxHashMap;
use url::Url;

use super::{Failure, Fetcher, Request, Response, Verdict, bare};

#[derive(Default)]
struct Slot {
    answer: OnceLock<Result<Response, Failure>>,
    /// What an earlier job got.
    earlier: Option<Response>,
    is_taken: AtomicBool,
}

/// Each slot, and whether it is known to be an ontology's.
#[derive(Default)]
pub struct Copies(Mutex<FxHashMap<Url, (Arc<Slot>, bool)>>);

impl Copies {
    fn slots(&self) -> MutexGuard<'_, FxHashMap<Url, (Arc<Slot>, bool)>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Adds what an earlier job got for a URL. It is used if the server has nothing newer, or fails.
    pub fn add_earlier(&self, url: Url, response: Response) {
        self.slots().insert(url, (Arc::new(Slot { earlier: Some(response), ..Slot::default() }), true));
    }

    pub fn has(&self, url: &Url) -> bool {
        self.slots().get(url).is_some_and(|(_, is_kept)| *is_kept)
    }

    /// Ends the sharing of a page, unless it holds an ontology.
    pub fn release(&self, url: &Url, is_ontology: bool) {
        let mut slots = self.slots();
        match slots.get_mut(url) {
            Some((_, is_kept)) if is_ontology || *is_kept => *is_kept = true,
            _ => drop(slots.remove(url)),
        }
    }

    /// The ontologies that are new or have changed, each once, with the URL that was asked for.
    pub fn take_fresh(&self) -> Vec<(Url, Response)> {
        let fresh = |(url, (slot, is_kept)): (&Url, &(Arc<Slot>, bool))| {
            let response = slot
                .answer
                .get()?
                .as_ref()
                .ok()
                .filter(|_| *is_kept && !slot.is_taken.swap(true, Ordering::Relaxed))?;
            let is_same = |old: &Response| old.body == response.body && old.head.validators == response.head.validators;
            (!slot.earlier.as_ref().is_some_and(is_same)).then(|| (url.clone(), response.clone()))
        };
        self.slots().iter().filter_map(fresh).collect()
    }
}

impl Fetcher {
    /// Fetches a URL once, however many ask for it. Unless it is an ontology's, [`Copies::release`] must follow.
    pub fn shared(&self, url: &Url, request: Request<'_>) -> Result<Response, Failure> {
        let url = bare(url);
        self.check_host(&url, request)?;
        let slot = {
            let mut slots = self.copies.slots();
            let (slot, is_kept) = slots.entry(url.clone()).or_default();
            *is_kept |= request.is_ontology;
            Arc::clone(slot)
        };
        let fetch = || {
            let Some(earlier) = &slot.earlier else { return self.fetch(&url, request) };
            let known = |at: &Url| (*at == earlier.url).then(|| earlier.head.validators.clone());
            match self.fetch(&url, Request { known: &known, ..request }) {
                Ok(response) if response.is_unchanged() => {
                    Ok(Response { is_diverted: response.is_diverted, ..earlier.clone() })
                }
                other => other,
            }
        };
        match (slot.answer.get_or_init(fetch).clone(), &slot.earlier) {
            (Err(_), Some(earlier)) if request.is_ontology => Ok(earlier.clone()),
            (Err(Failure { verdict: Verdict::Unwanted, .. }), _) if request.is_ontology => self.fetch(&url, request),
            (answer, _) => answer,
        }
    }
}
