//! Finds a table's header, and binds column names to it.

use std::borrow::Cow;
use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::diagnostic::{Finding, quoted};
use crate::page::{Cell, Name, Page, Table, Tag, View, is_joiner};

/// The most rows of plain cells that are tried as one header.
const LEVELS: usize = 3;
/// A cell with more source than this is content or layout, and no header.
const LONGEST: usize = 4000;

/// A table together with the way its text is read.
#[derive(Clone, Copy)]
pub struct Grid<'a> {
    pub view: View<'a, 'a>,
    pub table: &'a Table,
}

#[derive(Clone, Debug, Default)]
pub struct Header {
    /// The data starts after these.
    pub rows: Range<usize>,
    /// For each column, its texts from the top down.
    levels: Vec<Vec<String>>,
    /// For each column, whether its lowest cell is that of the column before.
    continues: Vec<bool>,
}

/// A name without case and spacing.
pub fn folded(name: &str) -> String {
    if name.is_ascii() {
        let mut folded = name.to_ascii_lowercase();
        folded.retain(|c| !c.is_whitespace());
        return folded;
    }
    // `km<SUP>2</SUP>` shows as `km²`, and its text is `km2`.
    let letters = name.chars().filter(|&c| !c.is_whitespace() && !is_joiner(c));
    letters.map(crate::value::lowered).flat_map(char::to_lowercase).collect()
}

/// Whether the first letter of a header's levels already tells it from a folded name.
fn starts_otherwise(levels: &[String], folded: &str) -> bool {
    let first = levels.first().and_then(|level| level.bytes().next()).filter(u8::is_ascii_alphanumeric);
    first.is_some_and(|first| Some(first.to_ascii_lowercase()) != folded.bytes().next())
}

/// The names, with each repeated one numbered from its second use.
pub fn distinct(names: impl IntoIterator<Item = String>) -> Vec<String> {
    // For each name that is taken, the last number that was put after it.
    let mut taken = FxHashMap::<String, usize>::default();
    let numbered = |name: String| {
        let (mut free, mut number) = (name.clone(), taken.get(&name).copied().unwrap_or(1));
        while taken.contains_key(&free) {
            number += 1;
            free = format!("{name} {number}");
        }
        taken.extend([(free.clone(), 1), (name, number)]);
        free
    };
    names.into_iter().map(numbered).collect()
}

impl Header {
    /// Empty for a column that has no name.
    pub fn name(&self, column: usize) -> String {
        self.levels.get(column).map(|levels| levels.join(" ")).unwrap_or_default()
    }

    pub fn names(&self) -> impl Iterator<Item = String> {
        (0..self.levels.len()).map(|column| self.name(column))
    }

    /// The columns that a name means: several if they share one header cell. `None` if there is no such name.
    pub fn bind(&self, name: &str) -> Option<Result<Range<usize>, Finding>> {
        let wanted = folded(name);
        let same =
            |text: &str| folded(text) == wanted || folded(text.trim_end_matches(':')) == wanted.trim_end_matches(':');
        let spells = |levels: &[String]| !starts_otherwise(levels, &wanted) && same(&levels.concat());
        let by = |fits: &dyn Fn(&[String]) -> bool| -> Vec<usize> {
            (0..self.levels.len()).filter(|&column| fits(&self.levels[column])).collect()
        };
        let mut columns = by(&spells);
        if columns.is_empty() {
            columns = by(&|levels| (1..levels.len()).any(|skipped| spells(&levels[skipped..])));
        }
        let range = *columns.first()?..columns.last()? + 1;
        if range.clone().skip(1).all(|column| self.continues[column]) {
            return Some(Ok(range));
        }
        let meant: Vec<String> =
            columns.iter().map(|&column| format!("{} ({})", column + 1, quoted(&self.name(column)))).collect();
        let finding =
            Finding::error("ambiguous-column", format!("{} names the columns {}", quoted(name), meant.join(" and ")));
        Some(Err(finding.advise("give the column's whole name, or its number")))
    }

    /// The same for the first of a column's names that is there.
    pub fn bind_any(&self, names: &[String]) -> Option<Result<Range<usize>, Finding>> {
        names.iter().find_map(|name| self.bind(name))
    }

    pub fn different_names(&self) -> usize {
        self.names().map(|name| folded(&name)).collect::<FxHashSet<_>>().len()
    }

    /// How many of these columns it has, each under any of its names.
    pub fn holds(&self, columns: &[&[String]]) -> usize {
        columns.iter().filter(|names| self.bind_any(names).is_some()).count()
    }
}

impl<'a> Grid<'a> {
    /// A cell's text; if it has none, the `alt` of its images.
    pub fn label(self, cell: &Cell) -> Cow<'a, str> {
        let page = self.view.page;
        let text = if cell.span.len() <= LONGEST { self.view.text(cell.span) } else { return Cow::Borrowed("") };
        if !text.is_empty() {
            return text;
        }
        let images = page.tags_in(cell.span).filter(|(_, tag)| tag.opens(Name::Img));
        let names = images.filter_map(|(_, tag)| page.attribute(tag, "alt").or_else(|| page.attribute(tag, "title")));
        crate::page::collapse(names.map(|name| name.text()).collect::<Vec<_>>().join(" ").into())
    }

    /// A cell with no text is not blank if it holds a link or a named image, which a field can still read.
    pub fn is_blank_cell(self, cell: &Cell) -> bool {
        let page = self.view.page;
        let says_something = |tag: &Tag| {
            let named = |attribute| {
                page.attribute(tag, attribute).is_some_and(|found| found.text().contains(char::is_alphanumeric))
            };
            (tag.opens(Name::A) && named("href"))
                || (tag.opens(Name::Img) && named("alt") && !is_spacer(&self.label(cell)))
        };
        self.view.is_blank(cell.span) && !page.tags_in(cell.span).any(|(_, tag)| says_something(tag))
    }

    fn filled(self, row: usize) -> impl Iterator<Item = (usize, &'a Cell)> {
        let is_dropped = self.is_dropped(row);
        self.table.own_cells(row).filter(move |(_, cell)| !is_dropped && !self.is_blank_cell(cell))
    }

    /// Whether `drop` matches a row or its group. One that matches the table itself is meant for those inside it.
    #[inline]
    pub fn is_dropped(self, row: usize) -> bool {
        let drops = |id| self.view.drops(id, self.table.span.start() + 1);
        !self.view.dropped.is_empty() && self.table.rows.get(row).and_then(|row| row.element).is_some_and(drops)
    }

    pub fn is_blank(self, row: usize) -> bool {
        self.filled(row).next().is_none()
    }

    /// A row that is one cell across a wider table: a title, or the heading of a section.
    pub fn is_banner(self, row: usize) -> bool {
        let mut cells = self.table.cells(row);
        let (Some((_, cell)), None) = (cells.next(), cells.next()) else { return false };
        self.table.width > 1 && (cell.is_header || self.table.is_merged((row, 0), (row, 1)))
    }

    fn is_header_row(self, row: usize) -> bool {
        self.table.rows[row].in_head || (self.filled(row).all(|(_, cell)| cell.is_header) && !self.is_blank(row))
    }

    /// A row's own heading with empty cells of data after it.
    fn is_headed_data(self, row: usize) -> bool {
        let mut cells = self.table.cells(row).map(|(_, cell)| cell.is_header);
        cells.next() == Some(true) && cells.clone().next().is_some() && cells.all(|is_header| !is_header)
    }

    pub fn header(self, rows: Range<usize>) -> Header {
        let (table, rows) = (self.table, rows.start..rows.end.min(self.table.rows.len()));
        if !table.names.is_empty() {
            let levels = table.names.iter().map(|name| vec![name.clone()]).collect();
            return Header { levels, continues: vec![false; table.width], rows: 0..1 };
        }
        let lowest = rows.end.saturating_sub(1);
        let levels = |column: usize| {
            let firsts =
                rows.clone().filter(|&row| row == rows.start || !table.is_merged((row - 1, column), (row, column)));
            firsts
                .filter_map(|row| table.cell(row, column))
                .map(|cell| self.label(cell).into_owned())
                .filter(|text| !text.is_empty())
                .collect()
        };
        let continues = |column: usize| column > 0 && table.is_merged((lowest, column - 1), (lowest, column));
        Header {
            levels: (0..table.width).map(levels).collect(),
            continues: (0..table.width).map(continues).collect(),
            rows,
        }
    }

    /// The first row that is neither blank nor a title.
    pub fn first_full_row(self) -> usize {
        if !self.table.names.is_empty() {
            return 0;
        }
        let is_narrow_sheet = self.view.page.is_sheet() && self.table.width == 2;
        let is_title = |row: usize| {
            let is_lone = self.table.width > 1 && self.filled(row).nth(1).is_none();
            // A title stands at the left, while a header may leave its first column unnamed.
            let heads_column = |(column, cell): (usize, &Cell)| column > 0 && (cell.is_header || is_narrow_sheet);
            self.is_blank(row)
                || self.is_banner(row)
                || self.is_sheet_title(row)
                || (is_lone && !self.filled(row).any(heads_column))
        };
        (0..self.table.rows.len()).find(|&row| !is_title(row)).unwrap_or(0)
    }

    /// `Staff list,,1996`: a row with a gap or a number, set off from a full row of words by a blank one or by its looks.
    fn is_sheet_title(self, row: usize) -> bool {
        let is_word = |(_, cell): &(usize, &Cell)| self.label(cell).contains(char::is_alphabetic);
        let words = |row: usize| self.filled(row).filter(is_word).count();
        let has_number = |row: usize| words(row) < self.filled(row).count();
        let is_dated =
            || self.filled(row).count() == 2 && words(row) == 1 && self.table.width > 2 && has_number(row + 2);
        self.view.page.is_sheet()
            && (self.is_blank(row + 1) || is_dated())
            && words(row) < self.table.width
            && (row + 1..self.table.rows.len())
                .find(|&below| !self.is_blank(below))
                .is_some_and(|below| words(below) == self.table.width)
    }

    /// A CSV file does not mark its header, so a row that is passed over just above it may have been the real one.
    pub fn doubt_about(self, header: &Header) -> Option<Finding> {
        let above = header.rows.start.checked_sub(1).filter(|_| self.view.page.is_sheet())?;
        let (_, title) = self.filled(above).next()?;
        let message = format!("{} is taken as a title, and the row below it as the header", quoted(&self.label(title)));
        let help = "to be sure, name the columns in `fields`, or give the header's rows with `header`";
        Some(Finding::warning("header-guess", message).at(self.view.page.source().at(title.span)).advise(help))
    }

    /// The header that the markup declares, with `THEAD` or `TH`.
    pub fn marked_header(self) -> Option<Header> {
        if !self.table.names.is_empty() {
            return Some(self.header(0..1));
        }
        let (start, all) = (self.first_full_row(), self.table.rows.len());
        let in_head = self.table.rows.get(start)?.in_head;
        let belongs =
            |row: usize| self.is_header_row(row) && !self.is_banner(row) && self.table.rows[row].in_head == in_head;
        let end = (start..all)
            .find(|&row| !belongs(row) || (row > start && !in_head && self.is_headed_data(row)))
            .unwrap_or(all);
        // Some pages write every cell as a TH, for the bold.
        let end = if end == all && !in_head { self.spanned_rows(start).end.min(all) } else { end };
        (start < end).then(|| self.header(start..end))
    }

    /// A row with the rows that its cells reach down into.
    pub fn spanned_rows(self, start: usize) -> Range<usize> {
        let reached = |&row: &usize| self.table.cells(row).any(|(_, cell)| cell.row as usize == start);
        start..start + 1 + (start + 1..self.table.rows.len()).take(LEVELS - 1).take_while(reached).count()
    }

    /// The header that the markup declares, else the one that its looks do.
    pub fn declared_header(self) -> Option<Header> {
        self.marked_header().or_else(|| self.evident_header())
    }

    /// A header that only its looks declare: a CSV file's first full row, or a bold row above plain ones.
    fn evident_header(self) -> Option<Header> {
        let mut rows = self.spanned_rows(self.first_full_row());
        rows.end += usize::from(self.heads_groups(rows.end - 1));
        let is_bold = |row: usize| self.filled(row).all(|(_, cell)| self.view.is_bold(cell.span));
        let below = (rows.end..self.table.rows.len()).find(|&row| !self.is_blank(row) && !self.is_banner(row));
        let is_evident = self.view.page.is_sheet() || (is_bold(rows.start) && below.is_some_and(|row| !is_bold(row)));
        is_evident.then(|| self.header(rows))
    }

    /// Whether a row of a workbook has merged cells above a row of texts, below which the numbers and dates begin.
    fn heads_groups(self, row: usize) -> bool {
        let has_typed = |row: usize| self.filled(row).any(|(_, cell)| self.view.page.is_typed(cell.span));
        self.view.page.is_sheet()
            && (1..self.table.width).any(|column| self.table.is_merged((row, column - 1), (row, column)))
            && !self.is_blank(row + 1)
            && !has_typed(row + 1)
            && has_typed(row + 2)
    }

    /// The header that holds the most of these names: the marked one, else the first rows that hold them.
    pub fn header_naming(self, names: &[&[String]]) -> Option<Header> {
        let mut best = self.marked_header().map(|header| (header.holds(names), header));
        let wanted: Vec<String> = names.iter().copied().flatten().map(|name| folded(name)).collect();
        let starts_a_name = |cell: &Cell| {
            let text = folded(self.label(cell).trim_end_matches(':'));
            !text.is_empty() && wanted.iter().any(|name| name.starts_with(&text))
        };
        for start in 0..self.table.rows.len() {
            if best.as_ref().is_some_and(|(held, _)| *held == names.len()) {
                break;
            }
            if !self.table.own_cells(start).any(|(_, cell)| starts_a_name(cell)) {
                continue;
            }
            // The rows that a header's cells reach into belong to it, whether or not a name needs them.
            for levels in std::iter::once(self.spanned_rows(start).len()).chain(1..=LEVELS) {
                let header = self.header(start..start + levels);
                if header.holds(names) > best.as_ref().map_or(0, |(held, _)| *held) {
                    best = Some((header.holds(names), header));
                }
            }
        }
        best.map(|(_, header)| header)
    }

    /// How much data the table holds in cells of its own, as opposed to the tables that it lays out.
    pub fn weight(self) -> usize {
        let page = self.view.page;
        let has_table = |cell: &Cell| page.tags_in(cell.span).any(|(_, tag)| tag.opens(Name::Table));
        let own = |row: usize| {
            self.table.own_cells(row).filter(|(_, cell)| !has_table(cell) && !self.view.is_blank(cell.span)).count()
        };
        let cells: usize = (0..self.table.rows.len()).map(own).sum();
        let is_grid = self.table.width > 1 && self.table.rows.len() > 1;
        cells * if is_grid { 2 } else { 1 } * if self.marked_header().is_some() { 3 } else { 1 }
    }
}

/// By its size or its file's name.
pub fn is_spacer_image(page: &Page, tag: &Tag) -> bool {
    let text = |name: &str| page.attribute(tag, name).map(|found| found.text()).unwrap_or_default();
    let is_thin = |side: &str| text(side).parse().is_ok_and(|pixels: u32| pixels <= 2);
    let source = text("src");
    let mut words = source.rsplit('/').next().unwrap_or_default().split(|c: char| !c.is_alphabetic());
    is_thin("width") || is_thin("height") || words.any(is_spacer)
}

fn is_spacer(alt: &str) -> bool {
    ["spacer", "space", "blank", "pixel", "line", "clear", "rule", "shim"]
        .iter()
        .any(|word| alt.eq_ignore_ascii_case(word))
}
