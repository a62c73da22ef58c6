//! Tells a table's data rows from its spacers, section headings and repeated headers.

use std::borrow::Cow;
use std::ops::Range;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::header::{distinct, folded, is_spacer_image};
use super::{Bound, Column, Grid, HeaderRule, Layout, TableLocator};
use crate::diagnostic::{Finding, Span, count, quoted};
use crate::page::{Cell, Kind, Tag};

/// Where a record is in its table: a row, and in a cross table a column too.
#[derive(Clone, Debug)]
pub struct Place {
    pub row: usize,
    pub column: Option<usize>,
    /// Where the locator's columns are in this row.
    pub columns: Rc<[Option<Range<usize>>]>,
}

/// Walks the rows below a header.
pub struct Rows<'a> {
    locator: &'a TableLocator,
    pub bound: Bound<'a>,
    /// The rows still to be looked at.
    ahead: Range<usize>,
    /// The texts of the header's cells; a row that starts with one may be the header again.
    header_texts: FxHashSet<String>,
    header_starts: FxHashSet<[u8; 2]>,
    header_initials: FxHashSet<u8>,
    /// As with grades under `A`, `B` and `C`, whose rows may read just as the header does.
    is_header_like_values: bool,
    /// The rows so far at which the header came again.
    repeated_headers: Vec<usize>,
    /// The rows so far that head a section.
    banners: Vec<usize>,
    /// The columns of a cross table that head its rows.
    pub heading_columns: usize,
    pub sections: usize,
    /// Set while the rows stand under a later header that lacks a column, with what is still to be said of it.
    pub refusal: Option<Vec<Finding>>,
}

impl<'a> Rows<'a> {
    pub fn new(locator: &'a TableLocator, bound: Bound<'a>) -> Self {
        let Bound { grid, header, .. } = &bound;
        let cells = header.rows.clone().flat_map(|row| grid.table.own_cells(row));
        let header_texts: FxHashSet<String> =
            cells.map(|(_, cell)| folded(&grid.label(cell))).filter(|text| !text.is_empty()).collect();
        let first = (header.rows.end..grid.table.rows.len())
            .find(|&row| !grid.is_blank(row) && !grid.is_banner(row))
            .unwrap_or(0);
        let headings = (0..grid.table.width)
            .take_while(|&column| grid.table.cell(first, column).is_some_and(|cell| cell.is_header))
            .count();
        let heading_columns = if headings < grid.table.width { headings.max(1) } else { 1 };
        let header_starts = header_texts.iter().filter_map(|text| text.as_bytes().first_chunk().copied()).collect();
        let header_initials = header_texts.iter().map(|text| text.as_bytes()[0]).collect();
        let first_values = grid.table.own_cells(first).map(|(_, cell)| grid.label(cell));
        let is_header_like_values = are_like_signs(&header_texts, first_values);
        let ahead = header.rows.end..grid.table.rows.len();
        Self {
            locator,
            ahead,
            header_texts,
            header_starts,
            header_initials,
            is_header_like_values,
            repeated_headers: Vec::new(),
            banners: Vec::new(),
            heading_columns,
            sections: 0,
            refusal: None,
            bound,
        }
    }

    /// Passes over all rows but these.
    pub fn confine(&mut self, rows: Range<usize>) {
        self.ahead = self.ahead.start.max(rows.start)..rows.end;
    }

    /// The next row of data.
    pub fn advance(&mut self) -> Option<usize> {
        let grid = self.bound.grid;
        while let Some(row) = self.ahead.next() {
            if grid.is_dropped(row) {
                continue;
            }
            let Some((_, first)) = grid.table.own_cells(row).find(|(_, cell)| !grid.is_blank_cell(cell)) else {
                if self.has_wanted_attribute(row) {
                    return Some(row);
                }
                continue;
            };
            if !grid.table.names.is_empty()
                || (self.bound.header.rows.is_empty() && self.locator.header != HeaderRule::Auto)
            {
                return Some(row);
            }
            if self.is_header_text(first) && self.passes_header(row) {
                self.repeated_headers.push(row);
                continue;
            }
            let is_banner = grid.is_banner(row);
            self.banners.extend(is_banner.then_some(row));
            if self.locator.keeps_sections || !is_banner {
                return Some(row);
            }
            self.sections += 1;
        }
        None
    }

    /// Whether a row that has been passed holds cells of data, be they blank.
    pub fn is_data(&self, row: usize) -> bool {
        let grid = self.bound.grid;
        !grid.is_dropped(row) && !grid.is_banner(row) && self.repeated_headers.binary_search(&row).is_err()
    }

    /// A number that the rows between two headings or headers share. A heading has one of its own.
    pub fn section_of(&self, row: usize) -> usize {
        let passed = |rows: &[usize]| rows.partition_point(|&it| it < row) + rows.partition_point(|&it| it <= row);
        passed(&self.banners) + passed(&self.repeated_headers)
    }

    /// The records of a row.
    pub fn places(&self, row: usize) -> impl Iterator<Item = Place> + use<'a> {
        let (grid, is_cross) = (self.bound.grid, self.locator.layout == Layout::Cross);
        let columns = if is_cross { self.heading_columns..grid.table.width } else { 0..0 };
        let filled =
            columns.filter(move |&column| grid.table.cell(row, column).is_some_and(|cell| !grid.is_blank_cell(cell)));
        let columns = Rc::clone(&self.bound.columns);
        filled.map(Some).chain((!is_cross).then_some(None)).map(move |column| Place {
            row,
            column,
            columns: Rc::clone(&columns),
        })
    }

    /// Whether a row that shows no text has something for a field, such as an image's `src`. A spacer is nothing.
    fn has_wanted_attribute(&self, row: usize) -> bool {
        let (grid, page) = (self.bound.grid, self.bound.grid.view.page);
        let holds = |(column, range): (&Column, &Option<Range<usize>>)| {
            let mut tags = self.cells(row, range.clone().unwrap_or_default()).flat_map(|cell| page.tags_in(cell.span));
            let is_wanted = |tag: &Tag| column.attributes.iter().any(|name| page.attribute(tag, name).is_some());
            tags.any(|(_, tag)| is_wanted(tag) && !is_spacer_image(page, tag))
        };
        !grid.is_banner(row) && self.locator.columns.iter().zip(self.bound.columns.iter()).any(holds)
    }

    fn is_header_text(&self, cell: &Cell) -> bool {
        if self.header_texts.is_empty() {
            return false;
        }
        // Reading and folding cost more than all else that a row needs, and the first letters mostly settle it.
        let first = self.bound.grid.view.first_letter(cell.span);
        if first.is_some_and(|first| !self.header_initials.contains(&first.to_ascii_lowercase())) {
            return false;
        }
        let text = self.bound.grid.label(cell);
        let start = text.as_bytes().first_chunk::<2>().filter(|start| start.iter().all(u8::is_ascii_graphic));
        let start = start.map(|start| start.map(|letter| letter.to_ascii_lowercase()));
        start.is_none_or(|start| self.header_starts.contains(&start)) && self.header_texts.contains(&folded(&text))
    }

    /// Passes over the header if it comes again at this row, and follows its columns if they have moved.
    fn passes_header(&mut self, row: usize) -> bool {
        let (grid, known) = (self.bound.grid, self.bound.header.rows.clone());
        let texts = |row: usize| {
            (0..grid.table.width).map(move |column| {
                grid.table.cell(row, column).map(|cell| folded(&grid.label(cell))).unwrap_or_default()
            })
        };
        // In a table of one column, only its markup tells a header from a value that reads the same.
        let is_telling =
            self.is_in_th(row) || (grid.table.width > 1 && (!self.is_header_like_values || self.stands_out(row)));
        if is_telling && known.clone().any(|level| texts(level).eq(texts(row))) {
            self.refusal = None;
            return true;
        }
        let (names, again) = (self.locator.names(true), grid.header(row..row + known.len()));
        let is_whole = grid
            .table
            .own_cells(row)
            .all(|(_, cell)| grid.is_blank_cell(cell) || cell.is_header || self.is_header_text(cell));
        let is_rearranged = again.names().all(|name| self.bound.header.bind(&name).is_some())
            && (self.stands_out(row) || again.different_names() >= self.bound.header.different_names());
        let binds_names =
            (!names.is_empty() && again.holds(&names) >= self.bound.header.holds(&names)) || is_rearranged;
        let is_marked = (!names.is_empty() || self.locator.takes_all) && self.is_other_header(row);
        let again = if is_marked && !binds_names { grid.header(grid.spanned_rows(row)) } else { again };
        match (is_telling && is_whole && (binds_names || is_marked)).then(|| self.locator.bind(grid, again)) {
            Some(Ok(bound)) => {
                (self.ahead.start, self.bound, self.refusal) = (bound.header.rows.end, bound, None);
                true
            }
            Some(Err(faults)) if is_marked => {
                self.refusal = Some(faults);
                true
            }
            _ => false,
        }
    }

    fn is_in_th(&self, row: usize) -> bool {
        self.bound.grid.table.own_cells(row).all(|(_, cell)| cell.is_header)
    }

    /// Whether a row looks as a header does, whatever its texts.
    fn stands_out(&self, row: usize) -> bool {
        let grid = self.bound.grid;
        let stands_out = |cell: &Cell| cell.is_header || grid.is_blank_cell(cell) || grid.view.is_bold(cell.span);
        grid.table.own_cells(row).all(|(_, cell)| stands_out(cell))
    }

    /// Whether a row is a header whatever columns it has: words in `TH`, above plain cells, with one name in its place.
    fn is_other_header(&self, row: usize) -> bool {
        let Bound { grid, header, .. } = &self.bound;
        let cells = || grid.table.own_cells(row);
        let is_name = |cell: &Cell| cell.is_header && grid.label(cell).contains(char::is_alphabetic);
        cells().nth(1).is_some()
            && cells().all(|(_, cell)| is_name(cell))
            && cells().any(|(column, cell)| folded(&header.name(column)) == folded(&grid.label(cell)))
            && grid.table.own_cells(grid.spanned_rows(row).end).any(|(_, cell)| !cell.is_header)
    }

    /// A name for every column: its header's, else its number; a repeated name is numbered from its second use.
    pub fn column_names(&self) -> Vec<String> {
        let name = |column: usize| match self.bound.header.name(column) {
            name if name.is_empty() => (column + 1).to_string(),
            name => name,
        };
        distinct((0..self.bound.grid.table.width).map(name))
    }

    /// The cells of a row under some columns, each once.
    pub fn cells(&self, row: usize, columns: Range<usize>) -> impl Iterator<Item = &'a Cell> + use<'a> {
        let (table, first) = (self.bound.grid.table, columns.start);
        columns
            .filter(move |&column| column == first || !table.is_merged((row, column - 1), (row, column)))
            .filter_map(move |column| table.cell(row, column))
    }

    /// The header's cells above a column, each once.
    pub fn column_heading(&self, column: usize) -> impl Iterator<Item = &'a Cell> + use<'a> {
        let (table, rows) = (self.bound.grid.table, self.bound.header.rows.clone());
        let firsts =
            rows.clone().filter(move |&row| row == rows.start || !table.is_merged((row - 1, column), (row, column)));
        firsts.filter_map(move |row| table.cell(row, column))
    }

    /// A warning, if some of a row's text is not where the columns will look for it.
    pub fn doubt_about(&self, row: usize) -> Option<Finding> {
        if self.bound.grid.view.page.is_separated() { self.surplus_cell(row) } else { self.stray_text(row) }
    }

    /// A separator in a cell without quotes shifts every cell after it.
    fn surplus_cell(&self, row: usize) -> Option<Finding> {
        let grid = self.bound.grid;
        let named = self.bound.header.rows.clone().map(|level| grid.table.cells(level).count()).max()?;
        let (column, cell) = grid.table.cells(row).skip(named).find(|(_, cell)| !grid.is_blank_cell(cell))?;
        let message =
            format!("this row has a cell in column {}, and the header has {}", column + 1, count(named, "cell"));
        let help = "its cells may be shifted: a text that holds the separator needs double quotes";
        Some(Finding::warning("long-row", message).at(grid.view.page.source().at(cell.span)).advise(help))
    }

    /// A browser lifts text that is in no cell out of the table, where no column can find it.
    fn stray_text(&self, row: usize) -> Option<Finding> {
        let Grid { view, table } = self.bound.grid;
        let (tree, element, span) = (view.page.tree(), table.rows[row].element?, table.rows[row].span);
        let end = table.rows.get(row + 1).map_or(0, |next| next.span.start()).max(span.end());
        let cells = tree.children(element).filter(|&id| tree[id].name.is_cell()).map(|id| tree[id].outer());
        let mut at = span.start();
        let gap_before = |cell: Span| Span::new(std::mem::replace(&mut at, cell.end()), cell.start());
        let opens_cell = |tag: &Tag| tag.name.is_cell() && tag.kind == Kind::Open;
        // Most gaps are a lone end tag, and one that holds cells is a hidden row.
        let is_stray = |&gap: &Span| {
            gap.len() > "</TD>".len() && !view.is_blank(gap) && !view.page.tags_in(gap).any(|(_, tag)| opens_cell(tag))
        };
        let gap = cells.chain([Span::new(end, end)]).map(gap_before).find(is_stray)?;
        let message = format!("{} is in a table but in no cell, so no column holds it", quoted(&view.text(gap)));
        let finding = Finding::warning("stray-text", message).at(view.page.source().at(gap));
        Some(finding.advise("if it is data, read the row with tokens"))
    }
}

/// Whether each of a header's texts is one letter or each is one digit, and so is some value.
fn are_like_signs<'t>(header: &FxHashSet<String>, mut values: impl Iterator<Item = Cow<'t, str>>) -> bool {
    let is_one = |text: &str, kind: fn(&u8) -> bool| matches!(text.as_bytes(), [sign] if kind(sign));
    let kinds = [u8::is_ascii_alphabetic, u8::is_ascii_digit];
    let kind = kinds.into_iter().find(|&kind| header.iter().all(|text| is_one(text, kind)));
    kind.is_some_and(|kind| !header.is_empty() && values.any(|text| is_one(&text, kind)))
}
