//! The step `first`: the first of several locators that finds text.

use super::{Hit, Hits, Search, Step};
use crate::extract::token::Cursor;

#[derive(Debug)]
pub struct First {
    /// The steps of each.
    pub locators: Vec<Vec<(Step, String)>>,
    /// The field's texts that mean no value, and so count as none.
    pub missing: Vec<String>,
}

impl First {
    /// If no locator finds text, the first that finds an empty place counts, as an empty cell does for any field.
    pub(super) fn find<'p>(&self, search: &mut Search<'_, 'p>, hit: &Hit<'p>, start: Cursor) -> Hits<'p> {
        let known_warnings = search.warnings.len();
        let mut empty = None;
        for steps in &self.locators {
            let mut cursor = start;
            let mut hits = search.run_steps(steps, hit.clone(), &mut cursor).unwrap_or_default();
            hits.iter_mut().for_each(|hit| hit.next = Some(cursor));
            let has_text = |hit: &Hit<'p>| {
                let text = search.text(hit);
                !text.is_empty() && !self.missing.iter().any(|missing| *missing == text)
            };
            if hits.iter().any(has_text) {
                return hits;
            }
            let warnings = search.warnings.split_off(known_warnings);
            empty = empty.or((!hits.is_empty()).then_some((hits, warnings)));
        }
        let (hits, warnings) = empty.unwrap_or_default();
        search.warnings.extend(warnings);
        hits
    }
}
