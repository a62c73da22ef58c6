//! Finds the records of a page: the regions, the matches or rows in each, and the rows that belong together.

use regex::Regex;

use super::locator::{Hit, Locator, Search, Step};
use super::table::{Bound, Grid, Layout, Place, Rows, TableLocator};
use super::token::Cursor;
use super::{Reading, Tally, Tokens};
use crate::diagnostic::{Finding, Span, quoted};
use crate::page::{Kind, Name, Page, Selector, Table, View};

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

#[derive(Debug)]
pub struct Within {
    pub css: Option<Selector>,
    pub tokens: Option<Tokens>,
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
        let mut last_table = None;
        for region in self.regions(whole) {
            let unit = Unit { sees_hidden: true, ..Unit::of(region) };
            let mut search = Search {
                reading: self.reading,
                view,
                unit: &unit,
                locator: &self.locator.matches,
                warnings: &mut Vec::new(),
            };
            let mut pending = Pending::default();
            for hit in search.run(&mut unit.hit.cursor()).unwrap_or_default() {
                match (&self.locator.table, &self.locator.pattern) {
                    _ if self.reading.is_spent() => return,
                    (Some(table), _) => self.tables(table, view, hit.outer(), &mut last_table),
                    (_, Some(pattern)) => self.captures(pattern, hit.span),
                    _ if self.is_hidden(&hit) => self.tally.hidden += 1,
                    _ if self.is_empty_piece(view, &hit) => {}
                    _ => self.offer(view, Unit::of(hit), &mut pending),
                }
            }
            self.flush(None, &mut pending);
        }
    }

    fn is_hidden(&self, hit: &Hit<'_>) -> bool {
        let is_element = matches!(self.locator.matches.steps.first(), Some((Step::Css(_), _)));
        is_element
            && !self.locator.keeps_hidden
            && hit.tag.is_some_and(|tag| self.reading.page.tags()[tag as usize].is_hidden)
    }

    /// With only an `end` token, what follows the last one or lies between two is no record if it is blank.
    fn is_empty_piece(&self, view: View<'_, '_>, hit: &Hit<'_>) -> bool {
        self.locator.matches.steps.iter().any(|(step, _)| matches!(step, Step::Tokens(Tokens { start: None, .. })))
            && view.is_blank(hit.span)
    }

    fn regions(&self, whole: Hit<'p>) -> Vec<Hit<'p>> {
        let (Some(within), page) = (&self.locator.within, self.reading.page) else { return vec![whole] };
        let absent = |what: String, span: Span| {
            let finding = Finding::error("no-region", format!("{what} of `within` is not on this page"));
            self.reading.report(
                finding
                    .at(page.source().at(span))
                    .advise("check it against the page's source; the site may have changed"),
            );
        };
        let mut regions = vec![whole];
        if let Some(selector) = &within.css {
            let (tree, span) = (page.tree(), regions[0].span);
            let matching =
                page.elements_in(span).filter(|&id| self.reading.matcher.borrow_mut().matches(selector, id, None));
            regions = matching.map(|id| self.reading.hit(tree[id].inner, Some(id))).collect();
            // A region inside another would give its records twice.
            regions.dedup_by(|inner, outer| outer.span.covers(inner.span));
            if regions.is_empty() {
                absent("the element".into(), Span::default());
            }
        }
        let Some(tokens) = within.tokens.as_ref().filter(|_| !regions.is_empty()) else { return regions };
        let found: Vec<_> =
            regions.iter().filter_map(|region| tokens.first(page, region.span, Cursor::new(region.span))).collect();
        let whole: Vec<Hit<'p>> = found
            .iter()
            .filter(|found| found.has_end || tokens.end.is_none())
            .map(|&found| Hit::between(found))
            .collect();
        match (found.first(), &tokens.start, &tokens.end) {
            _ if !whole.is_empty() => {}
            (None, Some(start), _) => absent(format!("the `start` token {}", quoted(start.as_str())), Span::default()),
            (found, _, end) => {
                let span = found.and_then(|found| found.start).map_or(Span::default(), |start| start.span);
                absent(format!("the `end` token {}", quoted(end.as_ref().map_or("", |end| end.as_str()))), span);
            }
        }
        whole
    }

    /// Takes a row, line or element as a record, or as a part of one.
    fn offer(&mut self, view: View<'p, '_>, unit: Unit<'_, 'p>, pending: &mut Pending<'p>) {
        self.reading.spend(unit.hit.span.len());
        self.note_invisible_text(view, unit.hit.span);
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

    /// Pages use `visibility: hidden` both for padding and for data that a script will show, so it is read, and named.
    fn note_invisible_text(&self, view: View<'p, '_>, record: Span) {
        let is_read = |element: &&Span| {
            let before = view.dropped.partition_point(|dropped| dropped.start() <= element.start());
            !view.dropped[..before].last().is_some_and(|dropped| dropped.covers(**element)) && !view.is_blank(**element)
        };
        let Some(&element) = view.page.invisible_in(record).iter().find(is_read) else { return };
        let message = format!("{} has `visibility: hidden`, and is read all the same", quoted(&view.text(element)));
        let finding = Finding::warning("invisible-text", message).at(view.page.source().at(element));
        self.reading.report(finding.advise("to leave it out, add `drop: '[style*=visibility]'` under `records`"));
    }

    fn flush(&mut self, rows: Option<&Rows<'_>>, pending: &mut Pending<'p>) {
        if let Some(hit) = pending.hit.take() {
            (self.visit)(&Unit { rows, places: &pending.places, ..Unit::of(hit) });
        }
        pending.places.clear();
    }

    fn tables(&mut self, locator: &TableLocator, view: View<'p, '_>, region: Span, last: &mut Option<Span>) {
        let mut tables = self.reading.tables(self.locator.keeps_hidden);
        let turned: Vec<Table>;
        if locator.layout == Layout::Sideways {
            let near =
                tables.iter().filter(|table| table.span.start() < region.end() && region.start() < table.span.end());
            let checked = near
                .filter(|table| table.check_padding(view.page).map_err(|refusal| self.reading.report(refusal)).is_ok());
            turned = checked.map(Table::transposed).collect();
            tables = &turned;
        }
        let chosen = locator.choose(
            view,
            tables,
            region,
            &mut self.reading.matcher.borrow_mut(),
            &mut self.reading.findings.borrow_mut(),
        );
        for bound in chosen {
            if last.replace(bound.grid.table.span) != Some(bound.grid.table.span) {
                self.tally.hidden += bound.grid.table.hidden_rows;
            }
            self.rows(locator, view, bound, region);
        }
    }

    fn rows(&mut self, locator: &TableLocator, view: View<'p, '_>, bound: Bound<'_>, region: Span) {
        let Grid { table, .. } = bound.grid;
        let (mut rows, mut pending) = (Rows::new(locator, bound), Pending::default());
        while let Some(row) = rows.advance(locator.keeps_sections).filter(|_| !self.reading.is_spent()) {
            let (span, element) = (table.rows[row].span, table.rows[row].element);
            if !region.range().contains(&span.start()) {
                continue;
            }
            if let Some(warning) = rows.stray_text(row) {
                self.reading.report(warning);
            }
            for place in rows.places(row) {
                let hit = match place.column.and_then(|column| table.cell(row, column)) {
                    Some(cell) => self.reading.hit(cell.span, cell.element),
                    None => self.reading.hit(element.map_or(span, |id| view.page.tree()[id].inner), element),
                };
                self.offer(view, Unit { rows: Some(&rows), places: &[place], ..Unit::of(hit) }, &mut pending);
            }
        }
        self.flush(Some(&rows), &mut pending);
        self.tally.sections += rows.sections;
    }

    fn captures(&mut self, pattern: &Regex, span: Span) {
        let searched = Searched::new(self.reading.page, span);
        self.reading.spend(span.len());
        for found in pattern.captures_iter(&searched.text).filter(|found| !found.get_match().is_empty()) {
            let groups: Vec<Option<Span>> =
                found.iter().map(|group| group.map(|group| searched.span(group.range()))).collect();
            let mut hit = Hit::of(searched.span(found.get_match().range()));
            hit.tag = self
                .reading
                .page
                .tags_in(hit.span)
                .next()
                .filter(|(_, tag)| tag.span().start() == hit.span.start())
                .map(|(index, _)| index as u32);
            (self.visit)(&Unit { groups: &groups, ..Unit::of(hit) });
        }
    }
}

/// A span's source without its comments, scripts and styles.
struct Searched {
    text: String,
    /// Where each kept piece starts, here and in the page.
    pieces: Vec<(usize, usize)>,
}

impl Searched {
    fn new(page: &Page, span: Span) -> Self {
        let (mut searched, mut at) = (Self { text: String::new(), pieces: Vec::new() }, span.start());
        let skipped = page
            .tags_in(span)
            .filter(|(_, tag)| tag.kind == Kind::Skipped && tag.name != Name::Title && !page.is_sheet());
        for gap in skipped.map(|(_, tag)| tag.span().within(span)).chain([Span::new(span.end(), span.end())]) {
            searched.pieces.push((searched.text.len(), at));
            searched.text.push_str(&page.source().text()[at..gap.start()]);
            at = gap.end();
        }
        searched
    }

    fn span(&self, range: std::ops::Range<usize>) -> Span {
        let place = |offset: usize, byte: usize| {
            let (here, there) = self.pieces[self.pieces.partition_point(|&(start, _)| start <= byte) - 1];
            there + offset - here
        };
        Span::new(place(range.start, range.start), place(range.end, range.end.saturating_sub(1).max(range.start)))
    }
}
