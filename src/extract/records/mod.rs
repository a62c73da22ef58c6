//! Finds the records of a page: the regions, the matches or rows in each, and the rows that belong together.

mod pattern;
mod sheet;
mod tables;
mod within;

use regex::Regex;
pub use sheet::SheetChoice;
pub use within::Within;

use super::locator::{Hit, Locator, Search, Step};
use super::table::{Place, Rows, TableLocator};
use super::{Reading, Tally, Tokens};
use crate::diagnostic::{Finding, Span, codes};
use crate::page::{Kind, Name, Selector, View};

#[derive(Debug, Default)]
pub struct RecordLocator {
    pub sheet: Option<SheetChoice>,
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
    /// Which of the regions that were searched it is in.
    pub region: usize,
}

impl<'p> Unit<'_, 'p> {
    pub fn of(hit: Hit<'p>) -> Self {
        Self { hit, rows: None, places: &[], groups: &[], sees_hidden: false, region: 0 }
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
    region: usize,
}

impl<'p> Finder<'_, 'p> {
    pub fn find(&mut self, whole: Hit<'p>) {
        let dropped = self.reading.dropped(self.locator.drop.as_deref());
        let view = View { page: self.reading.page, dropped: dropped.as_deref().unwrap_or_default() };
        let is_nested = whole.span != self.reading.page.span();
        let whole = match &self.locator.sheet {
            Some(sheet) => sheet.region(self.reading, whole),
            None => Some(whole).filter(|whole| !whole.is_no_item()),
        };
        let Some(whole) = whole else { return };
        let regions = match &self.locator.within {
            Some(within) => within.regions(self.reading, whole),
            None => vec![whole],
        };
        let (reading, locator) = (self.reading, self.locator);
        let matches = |region: &Hit<'p>| {
            let unit = Unit { sees_hidden: true, ..Unit::of(region.clone()) };
            let mut warnings = Vec::new();
            let mut search = Search { reading, view, unit: &unit, locator: &locator.matches, warnings: &mut warnings };
            let mut hits = search.run(&mut region.cursor()).unwrap_or_default();
            // Of JSON that may not have been meant, one hears only if there is no other.
            let counts = |finding: &Finding| {
                finding.is_error()
                    || finding.code() == codes::NO_JSON
                    || (hits.is_empty() && finding.code() == "bad-json")
            };
            warnings.into_iter().filter(counts).for_each(|finding| reading.report(finding));
            hits.retain(|hit| !hit.is_no_item());
            hits
        };
        if let Some(table) = &locator.table {
            let matches: Vec<Hit<'p>> = regions.iter().flat_map(matches).collect();
            return self.table_rows(table, view, &matches, is_nested);
        }
        for (number, region) in regions.iter().enumerate() {
            let mut pending = Pending::default();
            for hit in matches(region) {
                match &locator.pattern {
                    _ if reading.is_spent() => return,
                    _ if self.is_hidden(&hit, region.span) => self.tally.hidden += 1,
                    Some(pattern) => self.captures(pattern, view, hit.span, number),
                    None if self.is_empty_piece(view, &hit) || is_dropped_row(view, &hit, region.span) => {}
                    None => {
                        self.note_nesting(&hit);
                        self.offer(view, Unit { region: number, ..Unit::of(hit) }, &mut pending);
                    }
                }
            }
            self.flush(None, &mut pending);
        }
    }

    /// What hides the whole region does not count, since the region was asked for.
    fn is_hidden(&self, hit: &Hit<'_>, region: Span) -> bool {
        let page = self.reading.page;
        match self.locator.matches.steps.first() {
            _ if self.locator.keeps_hidden => false,
            Some((Step::Css(_), _)) if let Some(id) = hit.tag.and_then(|tag| page.tree().opened_by(tag as usize)) => {
                page.hides(id, region.start())
            }
            Some((Step::Tokens(Tokens { start: Some(_), .. }), _)) => page.hides_at(hit.start as usize, region.start()),
            _ => false,
        }
    }

    /// Tokens know no nesting, so the rows of an inner table, or the items of an inner list, end a record early.
    fn note_nesting(&self, hit: &Hit<'_>) {
        let (page, Some((Step::Tokens(tokens), _))) = (self.reading.page, self.locator.matches.steps.last()) else {
            return;
        };
        let Some(own) = hit.tag.map(|tag| page.tags()[tag as usize].name) else { return };
        let in_list = match own {
            Name::Tr | Name::Td => false,
            // Without an `end`, an item of any depth is a record of its own.
            Name::Li | Name::Dt | Name::Dd if tokens.end.is_some() => true,
            _ => return,
        };
        let is_holder = |name: Name| if in_list { name.is_list() } else { name == Name::Table };
        let mut open = Vec::new();
        for (_, tag) in page.tags_in(hit.span).filter(|(_, tag)| is_holder(tag.name)) {
            if tag.kind == Kind::Open {
                open.push(tag.span());
            } else if open.pop().is_none() {
                return;
            }
        }
        let Some(&inner) = open.first().filter(|_| hit.span.end() < page.span().end()) else { return };
        let finding = Finding::warning("cut-record", "the record ends inside this, so what follows is not part of it");
        let help = "tokens match at any depth; `table` and `css` keep what is nested inside its record";
        self.reading.report(finding.at(page.source().at(inner)).advise(help));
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
                pending.region = unit.region;
            }
        }
        pending.places.extend_from_slice(unit.places);
    }

    fn flush(&mut self, rows: Option<&Rows<'_>>, pending: &mut Pending<'p>) {
        if let Some(hit) = pending.hit.take() {
            (self.visit)(&Unit { rows, places: &pending.places, region: pending.region, ..Unit::of(hit) });
        }
        pending.places.clear();
    }
}

/// Whether a record that tokens found is a row or an item that `drop` matches, or a row of a group that it matches.
fn is_dropped_row(view: View<'_, '_>, hit: &Hit<'_>, region: Span) -> bool {
    let Some(tag) = hit.tag.filter(|_| !view.dropped.is_empty()) else { return false };
    let tree = view.page.tree();
    let row = tree.opened_by(tag as usize).filter(|&id| matches!(tree[id].name, Name::Tr | Name::Li));
    row.is_some_and(|row| {
        let group = tree[row].parent().filter(|&id| tree[id].name.is_row_group());
        view.drops(row, tree[group.unwrap_or(row)].outer().start().max(region.start()))
    })
}
