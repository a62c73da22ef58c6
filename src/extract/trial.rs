//! Runs any field's locator in any record on its own, so that many rivals can be tried in one pass over a page.

use std::borrow::Cow;

use indexmap::IndexMap;

use super::locator::{Hit, Search};
use super::records::{Finder, Unit};
use super::{Field, Group, Locator, Reading, Step, Tally};
use crate::diagnostic::Span;
use crate::page::{Page, View};
use crate::value::Base;

/// The text of a locator's first match, before `map` and `type`, and all of that match's source.
pub type Trial<'p> = Option<(Cow<'p, str>, Span)>;

/// Rivals mostly start alike, so a first step that searches the whole record is taken once for all of them.
pub struct Trials {
    group: Group,
    /// By their spellings.
    first_steps: IndexMap<String, Locator>,
    /// For each field, the first step that was taken out of its locator.
    starts: Vec<Option<usize>>,
}

impl Trials {
    pub fn new(mut group: Group) -> Self {
        let mut first_steps = IndexMap::new();
        let split = |field: &mut Field| {
            let is_separable = match &field.locator.steps[..] {
                // These choose among all matches of the step before them.
                [_, (Step::Having(_) | Step::Attribute(_), _), ..] => false,
                [(Step::Label(_) | Step::Css(_), _), ..] => field.drop.is_none(),
                _ => false,
            };
            let step = is_separable.then(|| field.locator.steps.remove(0))?;
            Some(first_steps.insert_full(step.1.clone(), Locator { steps: vec![step], ..Locator::default() }).0)
        };
        let starts = group.fields.iter_mut().map(split).collect();
        Self { group, first_steps, starts }
    }

    /// Gives `visit` each record's source, with its start tag or token and without, and a way to try a field there.
    pub fn run<'p>(
        &'p self,
        page: &'p Page,
        url: &'p Base,
        mut visit: impl FnMut(Span, Span, &mut dyn FnMut(usize) -> Trial<'p>),
    ) {
        let reading = Reading::new(page, url);
        let mut each = |unit: &Unit<'_, 'p>| {
            let mut taken = vec![None; self.first_steps.len()];
            visit(unit.hit.outer(), unit.hit.span, &mut |field| {
                let Some(start) = self.starts[field] else { return attempt(&reading, unit, &self.group.fields[field]) };
                let hit =
                    taken[start].get_or_insert_with(|| first(&reading, page.view(), unit, &self.first_steps[start]));
                attempt(&reading, &Unit::of(hit.clone()?), &self.group.fields[field])
            });
        };
        Finder { reading: &reading, locator: &self.group.records, tally: &mut Tally::default(), visit: &mut each }
            .find(Hit::of(page.span()));
    }
}

fn first<'p>(reading: &Reading<'p>, view: View<'p, '_>, unit: &Unit<'_, 'p>, locator: &Locator) -> Option<Hit<'p>> {
    let mut search = Search { reading, view, unit, locator, warnings: &mut Vec::new() };
    search.run(&mut unit.hit.cursor()).ok()?.into_iter().next()
}

fn attempt<'p>(reading: &Reading<'p>, unit: &Unit<'_, 'p>, field: &Field) -> Trial<'p> {
    let dropped = reading.dropped(field.drop.as_deref());
    let view = View { page: reading.page, dropped: dropped.as_deref().unwrap_or_default() };
    let hit = first(reading, view, unit, &field.locator)?;
    let text = hit.text.unwrap_or_else(|| view.text(hit.span));
    (!field.missing.iter().any(|missing| *missing == text)).then_some((text, hit.span))
}
