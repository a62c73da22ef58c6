//! Chooses the tables that a wrapper means, and binds its columns to each.

mod header;
mod rows;
mod whole;

use std::ops::Range;
use std::rc::Rc;

pub use header::{Grid, Header, distinct};
pub use rows::{Place, Rows};
use rustc_hash::FxHashSet;
pub use whole::{Whole, WholeRules};

use super::Reading;
use crate::diagnostic::{Finding, Span, codes, count, listing, nearest, quoted};
use crate::page::{Selector, Table, View};

#[derive(Debug)]
pub struct TableLocator {
    pub choice: Choice,
    pub header: HeaderRule,
    pub layout: Layout,
    /// Rows that are one cell across the table are records too.
    pub keeps_sections: bool,
    /// The columns that the fields read.
    pub columns: Vec<Column>,
    /// Every column is a field, under its header's name.
    pub takes_all: bool,
}

#[derive(Debug)]
pub enum Choice {
    Auto,
    /// From 1.
    Nth(usize),
    Matching(Selector),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum HeaderRule {
    Auto,
    /// The first so many rows, which may be none.
    Rows(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layout {
    Upright,
    /// A record is a column.
    Sideways,
    /// A record is a cell, with a row heading and a column heading.
    Cross,
}

#[derive(Debug)]
pub struct Column {
    pub key: ColumnKey,
    pub is_optional: bool,
    /// The attributes that fields read in it.
    pub attributes: Vec<String>,
}

impl Column {
    /// A number, or a choice among names, may mean another column in each portion of a file.
    pub fn has_one_name(&self) -> bool {
        matches!(&self.key, ColumnKey::Name(names) if names.len() == 1)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ColumnKey {
    /// Any of these. A table that has several gives the first in this list.
    Name(Vec<String>),
    /// From 1.
    Number(usize),
}

/// A table with the place of each of the locator's columns; an optional one may have none.
pub struct Bound<'a> {
    pub grid: Grid<'a>,
    pub header: Header,
    pub columns: Rc<[Option<Range<usize>>]>,
}

impl TableLocator {
    fn names(&self, optional_too: bool) -> Vec<&[String]> {
        let named = self.columns.iter().filter(|column| optional_too || !column.is_optional);
        named
            .filter_map(|column| if let ColumnKey::Name(name) = &column.key { Some(name.as_slice()) } else { None })
            .collect()
    }

    /// Whether the columns that the fields name decide which tables are read.
    pub fn goes_by_names(&self) -> bool {
        matches!(self.choice, Choice::Auto) && !self.names(true).is_empty()
    }

    /// The tables to read out of those `near` a region. What stands in the way is reported.
    pub(super) fn choose<'a>(
        &self,
        reading: &Reading<'_>,
        view: View<'a, 'a>,
        near: &[&'a Table],
        all: &[Table],
        region: Span,
    ) -> Vec<Bound<'a>> {
        let (mut matcher, findings) = (reading.matcher.borrow_mut(), &mut *reading.findings.borrow_mut());
        let grids = near.iter().map(|&table| Grid { view, table });
        let headed = |grid: Grid<'a>| (grid, self.header(grid));
        let chosen: Vec<(Grid<'a>, Header)> = match &self.choice {
            Choice::Nth(number) => grids.clone().nth(number - 1).map(headed).into_iter().collect(),
            Choice::Matching(selector) => grids
                .clone()
                .filter(|grid| grid.table.element.is_none_or(|id| matcher.matches(selector, id, None)))
                .map(headed)
                .collect(),
            Choice::Auto if self.names(true).is_empty() => main_table(grids.clone()).map(headed).into_iter().collect(),
            Choice::Auto => self.having_the_columns(grids.clone().map(headed).collect(), findings),
        };
        if chosen.is_empty() && region == view.page.span() {
            findings.push(self.no_table(grids.len()).at(view.page.source().at(Span::default())));
        }
        findings.extend(stray_rows(view, all, &chosen, self.goes_by_names()));
        if self.takes_all && self.header == HeaderRule::Auto {
            findings.extend(chosen.iter().filter_map(|(grid, header)| grid.doubt_about(header)));
        }
        if view.page.source().portion().is_some() {
            findings.extend(chosen.iter().flat_map(|(grid, header)| self.absent_from_portion(*grid, header)));
        }
        let bound = chosen.into_iter().map(|(grid, header)| self.bind(grid, header));
        bound.filter_map(|bound| bound.map_err(|faults| findings.extend(faults)).ok()).collect()
    }

    fn no_table(&self, present: usize) -> Finding {
        let wanted = match self.choice {
            Choice::Nth(number) if present > 0 => {
                format!("there is no table {number}: this page has {}", count(present, "table"))
            }
            _ if present > 0 => format!("the selector matches none of this page's {}", count(present, "table")),
            _ => "this page has no table".into(),
        };
        Finding::error("no-table", wanted).advise("`shod inspect` lists a page's tables and lists")
    }

    fn header(&self, grid: Grid<'_>) -> Header {
        let (names, start) = (self.names(true), || grid.first_full_row());
        let found = match self.header {
            _ if !grid.table.names.is_empty() => grid.marked_header(),
            HeaderRule::Rows(0) => None,
            // A title among the rows names the table, and no column.
            HeaderRule::Rows(rows) => {
                Some(grid.header((0..rows - 1).take_while(|&row| grid.is_banner(row)).count()..rows))
            }
            HeaderRule::Auto if !names.is_empty() => grid.header_naming(&names),
            HeaderRule::Auto if self.layout == Layout::Cross => {
                grid.marked_header().or_else(|| Some(grid.header(grid.spanned_rows(start()))))
            }
            HeaderRule::Auto if self.takes_all => grid.declared_header(),
            HeaderRule::Auto => grid.marked_header(),
        };
        found.unwrap_or_default()
    }

    /// The tables that have every column that is needed; if none has, the nearest, so that its fault is reported.
    fn having_the_columns<'a>(
        &self,
        tables: Vec<(Grid<'a>, Header)>,
        findings: &mut Vec<Finding>,
    ) -> Vec<(Grid<'a>, Header)> {
        let (needed, all) = (self.names(false), self.names(true));
        let (whole, others): (Vec<_>, Vec<_>) =
            tables.into_iter().partition(|(_, header)| header.holds(&needed) == needed.len() && header.holds(&all) > 0);
        if whole.is_empty() {
            return others
                .into_iter()
                .rev()
                .max_by_key(|(grid, header)| (header.holds(&all), grid.weight()))
                .into_iter()
                .collect();
        }
        let widths: FxHashSet<usize> = whole.iter().map(|(grid, _)| grid.table.width).collect();
        let is_similar = |(grid, header): &&(Grid<'a>, Header)| {
            let is_twin = widths.contains(&grid.table.width) && grid.marked_header().is_some();
            2 * header.holds(&needed) + usize::from(is_twin) > needed.len().max(1)
        };
        for (grid, header) in others.iter().filter(is_similar) {
            let lacking = listing(needed.iter().filter(|names| header.bind_any(names).is_none()).copied().flatten());
            let finding = Finding::warning(
                codes::MISSING_COLUMN,
                format!("this table is passed over, because it has no column {lacking}"),
            );
            findings.push(
                at_header(finding, *grid, header).advise(
                    "to read it too, make the field `optional`; to be rid of this, choose tables by a selector",
                ),
            );
        }
        whole
    }

    /// Other portions may have these columns, so the walk tells only the findings that all portions have.
    fn absent_from_portion(&self, grid: Grid<'_>, header: &Header) -> Vec<Finding> {
        let absent = self.names(false).into_iter().filter(|names| header.bind_any(names).is_none());
        let finding = |names: &[String]| {
            let whole = missing_column(&ColumnKey::Name(names.to_vec()), grid, header);
            Finding::warning(codes::MISSING_COLUMN, format!("no line of this file has the column {}", listing(names)))
                .advise(
                    whole.help().filter(|help| help.ends_with('?')).unwrap_or("make the field `optional`").to_string(),
                )
        };
        absent.map(finding).collect()
    }

    fn bind<'a>(&self, grid: Grid<'a>, header: Header) -> Result<Bound<'a>, Vec<Finding>> {
        let (mut columns, mut faults) = (Vec::new(), Vec::new());
        let is_portion = grid.view.page.source().portion().is_some();
        for column in &self.columns {
            let found = match &column.key {
                ColumnKey::Name(names) => header.bind_any(names),
                ColumnKey::Number(number) => (*number <= grid.table.width).then(|| Ok(number - 1..*number)),
            };
            match found {
                Some(Ok(range)) => columns.push(Some(range)),
                None if column.is_optional => columns.push(None),
                // Other lines of the file may have such a column, which these leave empty.
                None if is_portion => columns.push(Some(grid.table.width..grid.table.width + 1)),
                None => faults.push(missing_column(&column.key, grid, &header)),
                Some(Err(finding)) => faults.push(at_header(finding, grid, &header)),
            }
        }
        if self.takes_all {
            faults.extend(grid.table.check_padding(grid.view.page).err());
        }
        if faults.is_empty() { Ok(Bound { grid, header, columns: columns.into() }) } else { Err(faults) }
    }
}

/// The table with the most data; the first of equals.
pub fn main_table<'a>(grids: impl DoubleEndedIterator<Item = Grid<'a>> + ExactSizeIterator) -> Option<Grid<'a>> {
    let is_alone = grids.len() == 1;
    grids.rev().max_by_key(|grid| if is_alone { 0 } else { grid.weight() })
}

fn at_header(finding: Finding, grid: Grid<'_>, header: &Header) -> Finding {
    let row = if header.rows.is_empty() { grid.first_full_row() } else { header.rows.start };
    finding.at(grid.view.page.source().at(grid.table.rows.get(row).map_or(grid.table.span, |row| row.span)))
}

fn missing_column(key: &ColumnKey, grid: Grid<'_>, header: &Header) -> Finding {
    let finding = match key {
        ColumnKey::Number(number) => {
            let message = format!("there is no column {number}: this table has {}", count(grid.table.width, "column"));
            Finding::error(codes::MISSING_COLUMN, message)
                .advise("choose the table with `table`, or make the field `optional`")
        }
        ColumnKey::Name(wanted) => {
            let shown = if header.rows.is_empty() {
                grid.header(grid.spanned_rows(grid.first_full_row()))
            } else {
                header.clone()
            };
            let names: Vec<String> = shown.names().filter(|name| !name.is_empty()).collect();
            let message = format!(
                "there is no column {}: the headers are {}",
                wanted.iter().map(|name| quoted(name)).collect::<Vec<_>>().join(" or "),
                if names.is_empty() { "blank".into() } else { listing(&names) }
            );
            let near = wanted.iter().find_map(|name| nearest(name, &names));
            let help = near.map_or("name one of these, or make the field `optional`".into(), |near| {
                format!("did you mean `{near}`?")
            });
            Finding::error(codes::MISSING_COLUMN, message).advise(help)
        }
    };
    at_header(finding, grid, header)
}

/// Warns of rows that seem to go on from a chosen table: after a `</TABLE>` that was written too early, or, if
/// tables are chosen by their headers, in a like table without one.
fn stray_rows(view: View<'_, '_>, tables: &[Table], chosen: &[(Grid<'_>, Header)], by_names: bool) -> Vec<Finding> {
    let is_chosen = |table: &Table| chosen.binary_search_by_key(&table.element, |(grid, _)| grid.table.element).is_ok();
    let goes_on = |table: &Table, next: &Table| {
        let grid = Grid { view, table: next };
        let is_alike = next.width == table.width && table.width > 1;
        is_alike && view.is_blank(Span::new(table.span.end(), next.span.start())) && grid.marked_header().is_none()
    };
    let stray = |table: &Table| {
        let next = tables.get(tables.partition_point(|other| other.span.start() < table.span.end()))?;
        let message = match view.page.tree()[next.element?].tag() {
            _ if is_chosen(next) => return None,
            None => "these rows stand after the table's end, and are not read",
            Some(_) if by_names && goes_on(table, next) => "this table has no header, so its rows are not read",
            Some(_) => return None,
        };
        let finding = Finding::warning("stray-rows", message).at(view.page.source().at(next.span));
        Some(finding.advise("to read them too, find the rows with tokens: `records: {start: <TR>}`"))
    };
    chosen.iter().filter_map(|(grid, _)| stray(grid.table)).collect()
}
