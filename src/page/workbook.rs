//! A workbook as a page: a text with a line for each row and tabs between its cells, and a table for each sheet.

use std::ops::RangeInclusive;

use super::{Kind, Name, Page, Syntax, Table, Tag};
use crate::diagnostic::{Finding, Sheet, Source, Span, limits};

/// Cells that are merged into one, by their rows and columns from 0.
pub struct Merge {
    pub rows: RangeInclusive<usize>,
    pub columns: RangeInclusive<usize>,
}

/// Takes the cells of each sheet row by row, from left to right.
#[derive(Default)]
pub struct Workbook {
    text: String,
    row_starts: Vec<u32>,
    tags: Vec<Tag>,
    sheets: Vec<Sheet>,
    tables: Vec<Table>,
    /// Where the cells start that hold a number or a date, and no text.
    typed: Vec<u32>,
    /// The sheet in hand, and the cells of its row in hand.
    table: Table,
    cells: Vec<Span>,
    row_start: usize,
    /// Cells, rows and merged slots so far.
    slots: usize,
}

impl Workbook {
    fn spend(&mut self, slots: usize) -> Result<(), Finding> {
        self.slots = self.slots.saturating_add(slots);
        let fits = self.slots <= limits::WORKBOOK_CELLS && self.text.len() <= limits::PAGE_BYTES;
        if fits { Ok(()) } else { Err(Self::too_large()) }
    }

    pub fn too_large() -> Finding {
        let (cells, size) = (limits::WORKBOOK_CELLS, limits::PAGE_BYTES >> 20);
        limits::exceeded(format!("this workbook has over {cells} cells, or over {size} MiB of text in them"))
            .advise("split it, or save its sheets as CSV")
    }

    /// `None` if the cell does not come after the last one. Otherwise its place in the text.
    pub fn add_cell(&mut self, row: usize, column: usize, text: &str, is_typed: bool) -> Result<Option<Span>, Finding> {
        if (row, column) < (self.table.rows.len(), self.cells.len()) {
            return Ok(None);
        }
        self.spend(row - self.table.rows.len())?;
        while self.table.rows.len() < row {
            self.end_row();
        }
        self.spend(column + 1 - self.cells.len())?;
        while self.cells.len() <= column {
            if !self.cells.is_empty() {
                self.tags.push(Tag::new(Kind::Close, Name::Td, Span::new(self.text.len(), self.text.len() + 1)));
                self.text.push('\t');
            }
            self.cells.push(Span::new(self.text.len(), self.text.len()));
        }
        let start = self.text.len();
        if text.contains('\t') {
            self.text += &text.replace('\t', " ")
        } else {
            self.text += text
        }
        self.cells[column] = Span::new(start, self.text.len());
        if !text.trim().is_empty() {
            self.table.width = self.table.width.max(column + 1);
        }
        self.typed.extend(is_typed.then_some(start as u32));
        Ok(Some(self.cells[column]))
    }

    fn end_row(&mut self) {
        self.table.push_row(Span::new(self.row_start, self.text.len()), &self.cells);
        self.cells.clear();
        self.row_starts.push(self.row_start as u32);
        self.text.push('\n');
        self.row_start = self.text.len();
    }

    pub fn end_sheet(&mut self, name: &str, is_hidden: bool, merges: Vec<Merge>) -> Result<(), Finding> {
        self.end_row();
        let mut table = std::mem::take(&mut self.table);
        table.span = Span::new(self.sheets.last().map_or(0, |sheet| sheet.span.end()), self.text.len());
        // A merge may reach far beyond the cells that hold anything.
        let within = |range: RangeInclusive<usize>, end: usize| *range.start()..end.min(range.end().saturating_add(1));
        let areas: Vec<_> =
            merges.into_iter().map(|it| (within(it.rows, table.rows.len()), within(it.columns, table.width))).collect();
        areas.iter().try_for_each(|(rows, columns)| self.spend(rows.len().saturating_mul(columns.end)))?;
        table.merge(&areas);
        self.sheets.push(Sheet { name: name.into(), span: table.span, is_hidden });
        self.tables.push(table);
        Ok(())
    }

    pub fn into_page(self, name: String) -> Page {
        let Self { text, mut row_starts, tags, sheets, tables, typed, .. } = self;
        row_starts.push(text.len() as u32);
        let source = Source::of_workbook(name, text, row_starts, sheets);
        Page { syntax: Syntax::Workbook { tables, typed }, ..Page::plain(source, tags) }
    }
}
