//! Tables by the HTML table model: a grid of slots, each empty or covered by a cell.

use std::ops::Range;

use super::{ElementId, Name, Page, Syntax, Tag};
use crate::diagnostic::{Finding, Span, limits};

/// The most columns and rows that browsers let one cell span.
const WIDEST: usize = 1000;
const TALLEST: usize = 65534;
const EMPTY: u32 = u32::MAX;

#[derive(Clone, Debug)]
pub struct Cell {
    /// Its content.
    pub span: Span,
    pub element: Option<ElementId>,
    pub is_header: bool,
    /// The row in which it starts.
    pub row: u32,
}

#[derive(Clone, Debug)]
pub struct Row {
    /// From its start tag to the end of its content.
    pub span: Span,
    pub element: Option<ElementId>,
    /// It is in a `THEAD`.
    pub in_head: bool,
    slots: Range<u32>,
}

#[derive(Clone, Debug, Default)]
pub struct Table {
    pub span: Span,
    /// A CSV file has none.
    pub element: Option<ElementId>,
    /// Columns in which no cell starts, at the right edge, are not counted.
    pub width: usize,
    pub rows: Vec<Row>,
    /// Hidden rows that were left out.
    pub hidden_rows: usize,
    /// The names of its columns, if they are certain, as those of JSON are. The first row then shows where they stand.
    pub names: Vec<String>,
    /// Its rows are not in the order of the source.
    is_reordered: bool,
    cells: Vec<Cell>,
    slots: Vec<u32>,
}

impl Table {
    pub fn cell(&self, row: usize, column: usize) -> Option<&Cell> {
        self.cells.get(*self.slots_of(row).get(column)? as usize)
    }

    /// The cells that cover a row, each once, with the first column that each covers.
    pub fn cells(&self, row: usize) -> impl Iterator<Item = (usize, &Cell)> + Clone {
        let slots = self.slots_of(row);
        let firsts = slots.iter().enumerate().filter(move |&(column, slot)| column == 0 || slots[column - 1] != *slot);
        firsts.filter_map(|(column, &slot)| Some((column, self.cells.get(slot as usize)?)))
    }

    /// The cells that start in a row.
    pub fn own_cells(&self, row: usize) -> impl Iterator<Item = (usize, &Cell)> + Clone {
        self.cells(row).filter(move |(_, cell)| cell.row as usize == row)
    }

    /// Whether one cell covers two slots.
    pub fn is_merged(&self, one: (usize, usize), other: (usize, usize)) -> bool {
        matches!((self.cell(one.0, one.1), self.cell(other.0, other.1)), (Some(one), Some(other)) if std::ptr::eq(one, other))
    }

    /// A range that holds all the rows that start in a span.
    pub fn rows_near(&self, span: Span) -> Range<usize> {
        let before = |offset: usize| self.rows.partition_point(|row| row.span.start() < offset);
        if self.is_reordered { 0..self.rows.len() } else { before(span.start())..before(span.end()) }
    }

    fn slots_of(&self, row: usize) -> &[u32] {
        self.rows.get(row).map_or(&[], |row| &self.slots[row.slots.start as usize..row.slots.end as usize])
    }

    /// Refuses a table whose short rows would need too much padding.
    pub fn check_padding(&self, page: &Page) -> Result<(), Finding> {
        if self.width.saturating_mul(self.rows.len()) > self.cells.len() + limits::SPANNED_SLOTS {
            Err(too_large(page, self.span))
        } else {
            Ok(())
        }
    }

    /// The table with its columns as rows. Call [`Table::check_padding`] first.
    pub fn transposed(&self) -> Table {
        let mut turned = Table {
            span: self.span,
            element: self.element,
            width: self.rows.len(),
            is_reordered: true,
            cells: self.cells.clone(),
            ..Table::default()
        };
        for column in 0..self.width {
            let first = turned.slots.len() as u32;
            let slot = |row: usize| self.slots_of(row).get(column).copied().unwrap_or(EMPTY);
            turned.slots.extend((0..self.rows.len()).map(slot));
            let span = (0..self.rows.len()).find_map(|row| self.cell(row, column)).map_or(self.span, |cell| cell.span);
            turned.rows.push(Row { span, element: None, in_head: false, slots: first..turned.slots.len() as u32 });
        }
        // Backwards, so that a spanning cell is left with the first row that it covers.
        for (index, &slot) in turned.slots.iter().enumerate().rev().filter(|(_, slot)| **slot != EMPTY) {
            turned.cells[slot as usize].row = (index / turned.width) as u32;
        }
        turned
    }

    /// Adds a row of plain cells.
    pub(super) fn push_row(&mut self, span: Span, cells: &[Span]) {
        let (first, row) = (self.cells.len() as u32, self.rows.len() as u32);
        self.cells.extend(cells.iter().map(|&span| Cell { span, element: None, is_header: false, row }));
        self.slots.extend(first..self.cells.len() as u32);
        self.rows.push(Row { span, element: None, in_head: false, slots: first..self.cells.len() as u32 });
    }

    /// Adds a row of which some slots are empty.
    pub(super) fn push_slots(&mut self, span: Span, slots: &[Option<Span>]) {
        let (first, row) = (self.slots.len() as u32, self.rows.len() as u32);
        for slot in slots {
            self.slots.push(slot.map_or(EMPTY, |_| self.cells.len() as u32));
            self.cells.extend(slot.map(|span| Cell { span, element: None, is_header: false, row }));
        }
        self.rows.push(Row { span, element: None, in_head: false, slots: first..self.slots.len() as u32 });
    }

    /// Lets the first cell of each area, given by its rows and columns, cover all of it.
    pub(super) fn merge(&mut self, areas: &[(Range<usize>, Range<usize>)]) {
        for (rows, columns) in areas.iter().filter(|(_, columns)| !columns.is_empty()) {
            let Some(&cell) = self.slots_of(rows.start).get(columns.start) else { continue };
            for row in rows.clone() {
                let mut slots = self.rows[row].slots.start as usize..self.rows[row].slots.end as usize;
                // A row that is too short moves to the end, where it has room.
                if slots.len() < columns.end {
                    let start = self.slots.len();
                    self.slots.extend_from_within(slots);
                    self.slots.resize(start + columns.end, EMPTY);
                    slots = start..self.slots.len();
                    self.rows[row].slots = slots.start as u32..slots.end as u32;
                }
                self.slots[slots][columns.clone()].fill(cell);
            }
        }
    }
}

pub(super) fn too_large(page: &Page, span: Span) -> Finding {
    let finding = limits::exceeded(format!(
        "spans and short rows add more than {} cells to this page's tables",
        limits::SPANNED_SLOTS
    ));
    finding.at(page.source().at(span)).advise("read its rows with tokens or `css` instead")
}

impl Page {
    /// Every table, in the order of their start tags.
    pub fn tables(&self, keeps_hidden: bool) -> Result<Vec<Table>, Finding> {
        match &self.syntax {
            Syntax::Separated(table) => return Ok(vec![table.clone()]),
            Syntax::Json(document) => return self.json_tables(document),
            Syntax::Workbook { tables, .. } => {
                let shown =
                    tables.iter().zip(self.source.sheets()).filter(|(_, sheet)| keeps_hidden || !sheet.is_hidden);
                return Ok(shown.map(|(table, _)| table.clone()).collect());
            }
            Syntax::Html | Syntax::Xml(_) | Syntax::Text => {}
        }
        let tree = self.tree();
        let mut layout = Layout { page: self, keeps_hidden, spanned: 0, hanging: Vec::new(), table: Table::default() };
        self.elements_in(self.span()).filter(|&id| tree[id].name == Name::Table).map(|id| layout.table(id)).collect()
    }
}

struct Layout<'p> {
    page: &'p Page,
    keeps_hidden: bool,
    /// Slots that spans have added, over all tables.
    spanned: usize,
    /// For each column, the cell that reaches down into it and for how many more rows.
    hanging: Vec<(u32, usize)>,
    table: Table,
}

impl Layout<'_> {
    fn table(&mut self, id: ElementId) -> Result<Table, Finding> {
        let tree = self.page.tree();
        self.table = Table { span: tree[id].outer(), element: Some(id), ..Table::default() };
        let mut groups: Vec<ElementId> = tree.children(id).filter(|&group| tree[group].name.is_row_group()).collect();
        // In XML no TBODY is implied.
        if self.page.is_xml() && tree.children(id).any(|child| tree[child].name == Name::Tr) {
            groups.push(id);
        }
        // The first THEAD is shown at the top and the first TFOOT at the bottom, wherever they are written.
        let [head, foot] =
            [Name::Thead, Name::Tfoot].map(|name| groups.iter().copied().find(|&group| tree[group].name == name));
        groups.sort_by_key(|&group| (Some(group) != head, Some(group) == foot));
        self.table.is_reordered = !groups.is_sorted();
        // A THEAD of several rows that is never closed, and has no body after it, has swallowed the body.
        let has_body = groups.iter().any(|&group| tree[group].name == Name::Tbody);
        let is_closed = |head: ElementId| {
            self.page.tags().get(self.page.tag_index(tree[head].inner.end())).is_some_and(|tag| tag.closes(Name::Thead))
        };
        let head = head.filter(|&head| has_body || is_closed(head) || tree.children(head).nth(1).is_none());
        for group in groups {
            self.hanging.clear();
            for row in tree.children(group).filter(|&row| tree[row].name == Name::Tr) {
                if self.shows(group) && self.shows(row) {
                    self.row(row, Some(group) == head)?;
                } else {
                    self.table.hidden_rows += 1;
                }
            }
        }
        Ok(std::mem::take(&mut self.table))
    }

    fn shows(&self, id: ElementId) -> bool {
        self.keeps_hidden || !self.page.is_hidden(id)
    }

    fn row(&mut self, id: ElementId, in_head: bool) -> Result<(), Finding> {
        let (tree, first, row) = (self.page.tree(), self.table.slots.len(), self.table.rows.len() as u32);
        while self.hanging.last().is_some_and(|&(_, rows)| rows == 0) {
            self.hanging.pop();
        }
        for (cell, rows) in &mut self.hanging {
            self.table.slots.push(if *rows > 0 { *cell } else { EMPTY });
            *rows = rows.saturating_sub(1);
        }
        self.spanned += self.hanging.len();
        let mut column = 0;
        for child in tree.children(id).filter(|&child| tree[child].name.is_cell()) {
            if !self.shows(child) {
                continue;
            }
            column += self.table.slots[first + column..].iter().take_while(|&&slot| slot != EMPTY).count();
            let (element, cell) = (&tree[child], self.table.cells.len() as u32);
            let (columns, rows) = element.tag().map_or((1, 1), |tag| self.extent(&self.page.tags()[tag]));
            self.table.cells.push(Cell {
                span: element.inner,
                element: Some(child),
                is_header: element.name == Name::Th,
                row,
            });
            self.table.width = self.table.width.max(column + 1);
            self.cover(first, column..column + columns, cell, rows);
            column += columns;
            if self.spanned > limits::SPANNED_SLOTS {
                break;
            }
        }
        if self.spanned > limits::SPANNED_SLOTS {
            return Err(too_large(self.page, tree[id].outer()));
        }
        self.table.rows.push(Row {
            span: tree[id].outer(),
            element: Some(id),
            in_head,
            slots: first as u32..self.table.slots.len() as u32,
        });
        Ok(())
    }

    /// Where two cells overlap, the earlier keeps the slot.
    fn cover(&mut self, first: usize, columns: Range<usize>, cell: u32, rows: usize) {
        self.spanned += columns.len() - 1;
        for column in columns {
            match self.table.slots.get_mut(first + column) {
                None => self.table.slots.push(cell),
                Some(slot @ &mut EMPTY) => *slot = cell,
                Some(_) => continue,
            }
            if rows > 1 {
                self.hanging.resize(self.hanging.len().max(column + 1), (EMPTY, 0));
                self.hanging[column] = (cell, rows - 1);
            }
        }
    }

    fn extent(&self, tag: &Tag) -> (usize, usize) {
        if !tag.has_spans {
            return (1, 1);
        }
        let read =
            |name| self.page.attribute(tag, name).and_then(|attribute| leading_number(&attribute.text())).unwrap_or(1);
        // A `rowspan` of 0 reaches to the end of its group of rows.
        let rows = match read("rowspan") {
            0 => usize::MAX,
            rows => rows.min(TALLEST),
        };
        (read("colspan").clamp(1, WIDEST), rows)
    }
}

/// Browsers read `colspan="2;"` as 2, and pages rely on it.
fn leading_number(text: &str) -> Option<usize> {
    let text = text.trim_start();
    let text = text.strip_prefix('+').unwrap_or(text);
    let digits = &text[..text.bytes().take_while(u8::is_ascii_digit).count()];
    (!digits.is_empty()).then(|| digits.parse().unwrap_or(usize::MAX))
}
