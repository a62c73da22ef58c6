//! Records that are the rows of tables. A table is read once, however many regions reach into it.

use rustc_hash::FxHashSet;

use super::{Finder, Pending, Unit};
use crate::diagnostic::Span;
use crate::extract::locator::Hit;
use crate::extract::table::{Bound, Layout, Rows, TableLocator};
use crate::page::{Name, Page, Table, View};

/// The source in which a row must start.
struct Regions {
    /// In order, and none inside another.
    spans: Vec<Span>,
    /// They are the value of a field, rather than parts of the page.
    is_nested: bool,
}

impl Regions {
    fn new(matches: &[Hit<'_>], is_nested: bool) -> Self {
        // A record's own row is none of the rows nested in it.
        let mut spans: Vec<Span> = matches.iter().map(|hit| if is_nested { hit.span } else { hit.outer() }).collect();
        spans.dedup_by(|inner, outer| outer.covers(*inner));
        Self { spans, is_nested }
    }

    fn holding(&self, offset: usize) -> Option<usize> {
        let index = self.spans.partition_point(|span| span.end() <= offset);
        self.spans.get(index).filter(|span| span.start() <= offset).map(|_| index)
    }
}

impl<'p> Finder<'_, 'p> {
    pub(super) fn table_rows(
        &mut self,
        locator: &TableLocator,
        view: View<'p, '_>,
        matches: &[Hit<'p>],
        is_nested: bool,
    ) {
        let (all, regions) = (
            self.reading.tables(
                self.locator.keeps_hidden || self.locator.sheet.is_some() && !view.page.source().sheets().is_empty(),
            ),
            Regions::new(matches, is_nested),
        );
        let (mut tried, mut read) = (FxHashSet::default(), FxHashSet::default());
        for region in matches.iter().map(Hit::outer) {
            let before = |offset: usize| all.partition_point(|table| table.span.start() < offset);
            let inside = &all[before(region.start())..before(region.end())];
            // Named columns tell whether the table around the region is meant, even beside others.
            let may_be_meant = inside.is_empty() || (locator.goes_by_names() && !is_nested);
            let around = may_be_meant.then(|| table_around(view.page, all, region)).flatten();
            let around = around.filter(|table| !is_nested || has_row_in(table, &regions));
            let around = around.filter(|table| tried.insert(table.span));
            let near = around.into_iter().chain(inside);
            let turned: Vec<Table>;
            let near: Vec<&Table> = if locator.layout == Layout::Sideways {
                turned = near.filter_map(|table| self.turn(table)).collect();
                turned.iter().collect()
            } else {
                near.collect()
            };
            for bound in self.shown(locator.choose(self.reading, view, &near, all, region), region) {
                if read.insert(bound.grid.table.span) {
                    self.rows(locator, view, bound, &regions);
                }
            }
        }
    }

    fn turn(&self, table: &Table) -> Option<Table> {
        table.check_padding(self.reading.page).map_err(|refusal| self.reading.report(refusal)).ok()?;
        Some(table.transposed())
    }

    /// Beside a table that is shown, a hidden one is a copy or a pattern for a script. Alone, it is what was meant.
    fn shown<'a>(&mut self, chosen: Vec<Bound<'a>>, region: Span) -> Vec<Bound<'a>> {
        let hides = |id| !self.locator.keeps_hidden && self.reading.page.hides(id, region.start());
        let (hidden, shown): (Vec<_>, Vec<_>) =
            chosen.into_iter().partition(|bound| bound.grid.table.element.is_some_and(hides));
        if shown.is_empty() {
            return hidden;
        }
        let data_rows = |bound: &Bound<'_>| bound.grid.table.rows.len().saturating_sub(bound.header.rows.end);
        self.tally.hidden += hidden.iter().map(data_rows).sum::<usize>();
        shown
    }

    fn rows(&mut self, locator: &TableLocator, view: View<'p, '_>, bound: Bound<'_>, regions: &Regions) {
        let table = bound.grid.table;
        let (mut rows, mut pending, mut last_region) = (Rows::new(locator, bound), Pending::default(), None);
        // Every record has its own search, so a nested one cannot afford the whole table.
        if let (true, [region]) = (regions.is_nested, &regions.spans[..]) {
            rows.confine(table.rows_near(*region));
        }
        while let Some(row) = rows.advance().filter(|_| !self.reading.is_spent()) {
            let (span, element) = (table.rows[row].span, table.rows[row].element);
            let Some(region) = regions.holding(span.start()) else { continue };
            if let Some(faults) = &mut rows.refusal {
                faults.drain(..).for_each(|fault| self.reading.report(fault));
                continue;
            }
            if last_region.replace(region) != Some(region) {
                self.flush(Some(&rows), &mut pending);
            }
            rows.doubt_about(row).into_iter().for_each(|warning| self.reading.report(warning));
            for place in rows.places(row) {
                let hit = match place.column.and_then(|column| table.cell(row, column)) {
                    Some(cell) => self.reading.hit(cell.span, cell.element),
                    None => self.reading.hit(element.map_or(span, |id| view.page.tree()[id].inner), element),
                };
                self.offer(view, Unit { rows: Some(&rows), places: &[place], region, ..Unit::of(hit) }, &mut pending);
            }
        }
        self.flush(Some(&rows), &mut pending);
        self.tally.sections += rows.sections;
        self.tally.hidden += table.hidden_rows;
    }
}

/// The innermost table that holds the start of a region.
fn table_around<'t>(page: &Page, all: &'t [Table], region: Span) -> Option<&'t Table> {
    let table = if page.is_sheet() {
        all[..all.partition_point(|table| table.span.start() <= region.start())]
            .last()
            .filter(|it| region.start() < it.span.end())?
    } else {
        let element = page.tree().around(region.start()).find(|&id| page.tree()[id].name == Name::Table);
        &all[all.binary_search_by_key(&element, |table| table.element).ok()?]
    };
    (table.span.start() < region.start()).then_some(table)
}

fn has_row_in(table: &Table, regions: &Regions) -> bool {
    let starts_in =
        |span: &Span| table.rows[table.rows_near(*span)].iter().any(|row| span.range().contains(&row.span.start()));
    regions.spans.iter().any(starts_in)
}
