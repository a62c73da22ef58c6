//! What a reader takes for one record: a row of a data table, or an item of a list.
//!
//! One or two values fit each cell or link as well as they fit a row, and the finer layout always finds more records.
//! So their number cannot decide between the two.

use super::layouts::header;
use super::likeness::Likeness;
use super::probe::{Layout, Unit};
use super::study::Study;
use super::weights::layout::SIDE_BY_SIDE;
use crate::diagnostic::Span;
use crate::extract::table::Grid;
use crate::page::Name;

/// A row further down is not asked about, since finding a header may read its whole table.
const DEEPEST_HEADER: usize = 32;
/// The most lines in a cell or an item that is not there to lay out the page.
const MOST_LINES: usize = 6;

pub fn is_whole(study: &Study<'_>, layout: &Layout, unit: &Unit) -> bool {
    let page = study.page(unit.page);
    // Under a header, a small table in a cell only lays out that cell.
    let holds = |name: Name| page.tags_in(unit.inner).any(|(_, tag)| tag.opens(name));
    if holds(Name::Li) || (holds(Name::Table) && layout.columns.is_empty()) {
        return false;
    }
    if layout.rule.has("table") {
        return is_data_row(study, unit);
    }
    is_item(study, layout, unit, &[Name::Li]) && page.view().lines(unit.inner).len() <= MOST_LINES
}

/// Whether a unit is an element with one of these names.
pub fn is_item(study: &Study<'_>, layout: &Layout, unit: &Unit, names: &[Name]) -> bool {
    let first = study.page(unit.page).tags_in(unit.outer).next();
    layout.rule.has("css") && first.is_some_and(|(_, tag)| names.iter().any(|&name| tag.opens(name)))
}

fn is_data_row(study: &Study<'_>, unit: &Unit) -> bool {
    let Some((table, row)) = study.row_at(unit.page, unit.outer) else { return false };
    let (page, cells) = (study.page(unit.page), table.cells(row).map(|(_, cell)| cell.span));
    let texts: Vec<_> = cells.clone().map(|cell| page.text(cell)).filter(|text| !text.is_empty()).collect();
    let Some((first, others)) = texts.split_first() else { return false };
    let likeness = Likeness::new(vec![first]);
    let has_columns = Grid { view: page.view(), table }.marked_header().is_some()
        || others.iter().any(|text| likeness.of(text) < SIDE_BY_SIDE);
    has_columns && table.rows.len() > 2 && cells.into_iter().all(|cell| page.view().lines(cell).len() <= MOST_LINES)
}

/// Whether a unit starts in another and shows less than it.
pub fn is_part(study: &Study<'_>, part: &Unit, whole: &Unit) -> bool {
    let size = |unit: &Unit| study.shown[unit.page].range(unit.outer).len();
    (whole.outer.start()..whole.outer.end()).contains(&part.outer.start()) && size(part) < size(whole)
}

pub fn is_header_row(study: &Study<'_>, page: usize, span: Span) -> bool {
    let view = study.page(page).view();
    let near_top = study.row_at(page, span).filter(|(_, row)| *row < DEEPEST_HEADER);
    near_top.is_some_and(|(table, row)| row < header(Grid { view, table }).rows.end)
}
