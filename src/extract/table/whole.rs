//! Every table of a page with all its cells, for a caller who has no wrapper.

use std::borrow::Cow;
use std::ops::Range;

use super::{Bound, Choice, Grid, HeaderRule, Layout, Rows, TableLocator};
use crate::diagnostic::{Finding, Span, limits};
use crate::extract::Reading;
use crate::page::{Name, Page, Selector, Table, View};
use crate::value::Base;

/// Which tables are read, and how.
#[derive(Clone, Debug, Default)]
pub struct WholeRules {
    pub selector: Option<Selector>,
    /// Without these rows, the header is the one that the markup or its looks declare.
    pub header: Option<Range<usize>>,
    pub drop: Option<Selector>,
    pub keeps_hidden: bool,
}

/// A table, or the part of one that stands under one header.
pub struct Whole<'p> {
    /// From 1, among all the page's tables.
    pub number: usize,
    pub span: Span,
    /// Its caption, and the cells above its header.
    pub titles: Vec<String>,
    pub has_header: bool,
    pub names: Vec<String>,
    pub rows: Vec<WholeRow>,
    /// For each name, a text for each row.
    pub columns: Vec<Vec<Cow<'p, str>>>,
    pub findings: Vec<Finding>,
}

pub struct WholeRow {
    pub span: Span,
    /// It is one cell across the table.
    pub is_section: bool,
}

impl WholeRules {
    /// The tables that show any text. An error means that the page is refused.
    pub fn read<'p>(&self, page: &'p Page, url: &'p Base) -> Result<Vec<Whole<'p>>, Finding> {
        let reading = Reading::new(page, url);
        let dropped = reading.dropped(self.drop.as_ref());
        let view = View { page, dropped: dropped.as_deref().unwrap_or_default() };
        let mut wholes = Vec::new();
        for (table, number) in page.tables(self.keeps_hidden)?.iter().zip(1..) {
            if self.takes(&reading, view, table) {
                table.check_padding(page)?;
                wholes.extend(self.parts(&reading, view, table, number));
            }
        }
        if reading.is_spent() {
            let message = format!("the tables of this page hold over {} times its size in text", limits::TEXT_GROWTH);
            return Err(limits::exceeded(message).in_file(page.source().name()).advise("choose fewer of its tables"));
        }
        page.refusal().cloned().map_or(Ok(wholes), Err)
    }

    fn takes(&self, reading: &Reading<'_>, view: View<'_, '_>, table: &Table) -> bool {
        let Some(id) = table.element else { return self.selector.is_none() };
        (self.keeps_hidden || !view.page.hides(id, 0))
            && !view.drops(id, 0)
            && self.selector.as_ref().is_none_or(|selector| reading.matcher.borrow_mut().matches(selector, id, None))
    }

    /// A header that comes again with its columns in another order starts a new part.
    fn parts<'p>(&self, reading: &Reading<'p>, view: View<'p, '_>, table: &Table, number: usize) -> Vec<Whole<'p>> {
        let grid = Grid { view, table };
        let locator = TableLocator {
            choice: Choice::Nth(number),
            header: self.header.as_ref().map_or(HeaderRule::Auto, |rows| HeaderRule::Rows(rows.end)),
            layout: Layout::Upright,
            keeps_sections: true,
            columns: Vec::new(),
            takes_all: true,
        };
        let header = match self.header.clone().filter(|rows| !rows.is_empty()) {
            Some(rows) => grid.header(rows.start.min(table.rows.len())..rows.end),
            None => locator.header(grid),
        };
        let doubt = self.header.is_none().then(|| grid.doubt_about(&header)).flatten();
        let titles = titles(grid, header.rows.start);
        let mut rows = Rows::new(&locator, Bound { grid, header, columns: [].into() });
        let mut parts = Vec::new();
        let mut part = Whole { titles, findings: doubt.into_iter().collect(), ..Whole::under(&rows, number) };
        let mut header_start = rows.bound.header.rows.start;
        while let Some(row) = rows.advance().filter(|_| !reading.is_spent()) {
            let is_under_new_header = header_start != rows.bound.header.rows.start;
            header_start = rows.bound.header.rows.start;
            if is_under_new_header && rows.column_names() != part.names {
                parts.push(std::mem::replace(&mut part, Whole::under(&rows, number)));
            }
            let span = table.rows[row].span;
            for (column, texts) in part.columns.iter_mut().enumerate() {
                let cell = table.cell(row, column).filter(|_| !reading.is_spent());
                reading.spend(cell.map_or(0, |cell| cell.span.len()));
                texts.push(cell.map(|cell| view.text(cell.span)).unwrap_or_default());
            }
            part.rows.push(WholeRow { span, is_section: grid.is_banner(row) });
            reading.note_invisible_text(view, span);
            part.findings.extend(rows.doubt_about(row).into_iter().chain(reading.findings.take()));
        }
        parts.push(part);
        parts.retain(|part| part.has_header || part.columns.iter().flatten().any(|text| !text.is_empty()));
        parts
    }
}

impl Whole<'_> {
    /// One with no row yet, under the header that `rows` has come to.
    fn under(rows: &Rows<'_>, number: usize) -> Self {
        let names = rows.column_names();
        Self {
            number,
            span: rows.bound.grid.table.span,
            titles: Vec::new(),
            has_header: rows.bound.header.names().any(|name| !name.is_empty()),
            columns: vec![Vec::new(); names.len()],
            names,
            rows: Vec::new(),
            findings: Vec::new(),
        }
    }
}

fn titles(grid: Grid<'_>, header_start: usize) -> Vec<String> {
    let Grid { view, table } = grid;
    let children = table.element.into_iter().flat_map(|id| view.page.tree().children(id));
    let captions = children.map(|id| &view.page.tree()[id]).filter(|element| element.name == Name::Caption);
    let cells = (0..header_start).filter(|&row| !grid.is_dropped(row)).flat_map(|row| table.own_cells(row));
    let spans = captions.map(|caption| caption.outer()).chain(cells.map(|(_, cell)| cell.span));
    spans.map(|span| view.text(span).into_owned()).filter(|text| !text.is_empty()).collect()
}
