//! Runs any field's locator in any record on its own, so that many rivals can be tried in one pass over a page.

use std::borrow::Cow;

use super::locator::{Hit, Search};
use super::records::{Finder, Unit};
use super::{Field, Group, Reading, Tally};
use crate::diagnostic::Span;
use crate::page::{Page, View};
use crate::value::Base;

/// The text of a locator's first match, before `map` and `type`, and all of that match's source.
pub type Trial<'p> = Option<(Cow<'p, str>, Span)>;

impl Group {
    /// Gives `visit` each record's source, with its start tag or token and without, and a way to try a field there.
    pub fn try_on<'p>(
        &'p self,
        page: &'p Page,
        url: &'p Base,
        mut visit: impl FnMut(Span, Span, &dyn Fn(usize) -> Trial<'p>),
    ) {
        let reading = Reading::new(page, url);
        let mut each = |unit: &Unit<'_, 'p>| {
            visit(unit.hit.outer(), unit.hit.span, &|field| attempt(&reading, unit, &self.fields[field]));
        };
        Finder { reading: &reading, locator: &self.records, tally: &mut Tally::default(), visit: &mut each }
            .find(Hit::of(page.span()));
    }
}

fn attempt<'p>(reading: &Reading<'p>, unit: &Unit<'_, 'p>, field: &Field) -> Trial<'p> {
    let dropped = reading.dropped(field.drop.as_deref());
    let view = View { page: reading.page, dropped: dropped.as_deref().unwrap_or_default() };
    let mut search = Search { reading, view, unit, locator: &field.locator, warnings: &mut Vec::new() };
    let hit = search.run(&mut unit.hit.cursor()).ok()?.into_iter().next()?;
    let text = search.text(&hit);
    (!field.missing.iter().any(|missing| *missing == text)).then_some((text, hit.span))
}
