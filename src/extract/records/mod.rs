//! Finds the records of a page: the regions, the matches or rows in each, and the rows that belong together.

mod pattern;
mod tables;
mod within;

use regex::Regex;
pub use within::Within;

use super::locator::{Hit, Locator, Search, Step};
use super::table::{Place, Rows, TableLocator};
use super::{Reading, Tally, Tokens};
use crate::diagnostic::Span;
use crate::page::{Selector, View};

#[derive(Debug, Default)]
pub struct RecordLocator {
    pub within: Option<Within>,
    /// With no steps, each region is one match.
    pub matches: Locator,
    /// The rows of tables in each match are the records.
    pub table: Option<TableLocator>,
    /// Its matches in the source of each match are the records.
    pub pattern: Option<Regex>,
    pub begins: Option<Locator>,
    pub drop: Option<std::sync::Arc<Selector>>,
    pub keeps_hidden: bool,
}

/// The source of one record.
pub struct Unit<'u, 'p> {
    pub hit: Hit<'p>,
    pub rows: Option<&'u Rows<'u>>,
    pub places: &'u [Place],
    /// What each group of the records' regular expression matched.
    pub groups: &'u [Option<Span>],
    pub sees_hidden: bool,
}

impl<'p> Unit<'_, 'p> {
    pub fn of(hit: Hit<'p>) -> Self {
        Self { hit, rows: None, places: &[], groups: &[], sees_hidden: false }
    }
}

/// Gives each record in a span to `visit`.
pub struct Finder<'f, 'p> {
    pub reading: &'f Reading<'p>,
    pub locator: &'f RecordLocator,
    pub tally: &'f mut Tally,
    pub visit: &'f mut dyn FnMut(&Unit<'_, 'p>),
}

/// The matches since the last one that began a record.
#[derive(Default)]
struct Pending<'p> {
    hit: Option<Hit<'p>>,
    places: Vec<Place>,
}

impl<'p> Finder<'_, 'p> {
    pub fn find(&mut self, whole: Hit<'p>) {
        let dropped = self.reading.dropped(self.locator.drop.as_deref());
        let view = View { page: self.reading.page, dropped: dropped.as_deref().unwrap_or_default() };
        let is_nested = whole.span != self.reading.page.span();
        let regions = match &self.locator.within {
            Some(within) => within.regions(self.reading, whole),
            None => vec![whole],
        };
        let (reading, locator) = (self.reading, self.locator);
        let matches = |region: &Hit<'p>| {
            let unit = Unit { sees_hidden: true, ..Unit::of(region.clone()) };
            let mut search =
                Search { reading, view, unit: &unit, locator: &locator.matches, warnings: &mut Vec::new() };
            search.run(&mut region.cursor()).unwrap_or_default()
        };
        if let Some(table) = &locator.table {
            let matches: Vec<Hit<'p>> = regions.iter().flat_map(matches).collect();
            return self.table_rows(table, view, &matches, is_nested);
        }
        for region in &regions {
            let mut pending = Pending::default();
            for hit in matches(region) {
                match &locator.pattern {
                    _ if reading.is_spent() => return,
                    _ if self.is_hidden(&hit, region.span) => self.tally.hidden += 1,
                    Some(pattern) => self.captures(pattern, view, hit.span),
                    None if self.is_empty_piece(view, &hit) => {}
                    None => self.offer(view, Unit::of(hit), &mut pending),
                }
            }
            self.flush(None, &mut pending);
        }
    }

    /// What hides the whole region does not count, since the region was asked for.
    fn is_hidden(&self, hit: &Hit<'_>, region: Span) -> bool {
        let page = self.reading.page;
        let Some(tag) = hit.tag.map(|tag| tag as usize).filter(|_| !self.locator.keeps_hidden) else { return false };
        match self.locator.matches.steps.first() {
            Some((Step::Css(_), _)) => page.tree().opened_by(tag).is_some_and(|id| page.hides(id, region.start())),
            // Tokens do without the tree, so only the record's own tag can say so.
            Some((Step::Tokens(_), _)) => {
                let tag = &page.tags()[tag];
                tag.is_hidden && tag.name.is_block() && !tag.name.is_void()
            }
            _ => false,
        }
    }

    /// With only an `end` token, what follows the last one or lies between two is no record if it is blank.
    fn is_empty_piece(&self, view: View<'_, '_>, hit: &Hit<'_>) -> bool {
        self.locator.matches.steps.iter().any(|(step, _)| matches!(step, Step::Tokens(Tokens { start: None, .. })))
            && view.is_blank(hit.span)
    }

    /// Takes a row, line or element as a record, or as a part of one.
    fn offer(&mut self, view: View<'p, '_>, unit: Unit<'_, 'p>, pending: &mut Pending<'p>) {
        self.reading.spend(unit.hit.span.len());
        self.reading.note_invisible_text(view, unit.hit.span);
        let Some(begins) = &self.locator.begins else { return (self.visit)(&unit) };
        let mut search =
            Search { reading: self.reading, view, unit: &unit, locator: begins, warnings: &mut Vec::new() };
        let opens =
            search.run(&mut unit.hit.cursor()).is_ok_and(|hits| hits.iter().any(|hit| !search.text(hit).is_empty()));
        match &mut pending.hit {
            Some(first) if !opens => first.span = first.span.through(unit.hit.span),
            None if !opens => return self.tally.before_first += 1,
            _ => {
                self.flush(unit.rows, pending);
                pending.hit = Some(unit.hit.clone());
            }
        }
        pending.places.extend_from_slice(unit.places);
    }

    fn flush(&mut self, rows: Option<&Rows<'_>>, pending: &mut Pending<'p>) {
        if let Some(hit) = pending.hit.take() {
            (self.visit)(&Unit { rows, places: &pending.places, ..Unit::of(hit) });
        }
        pending.places.clear();
    }
}
