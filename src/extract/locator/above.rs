//! `preceding` with a `column`: the last match in the rows above a record.

use super::{Hit, Locator, Search};
use crate::diagnostic::Span;
use crate::extract::Place;
use crate::extract::records::Unit;

/// How far a locator has searched a table, so that a long run of blank cells is not searched again for each.
#[derive(Clone)]
pub struct SearchedRows<'p> {
    table: Span,
    /// The rows before this one have been searched.
    end: usize,
    last: Option<Hit<'p>>,
}

impl<'p> Search<'_, 'p> {
    pub(super) fn in_rows_above(&mut self, locator: &Locator) -> Option<Hit<'p>> {
        let rows = self.unit.rows?;
        let own = self.unit.places.first()?;
        let grid = rows.bound.grid;
        let key = std::ptr::from_ref(locator);
        let known = self.reading.searched_rows.borrow().get(&key).cloned();
        let known = known.filter(|known| known.table == grid.table.span && known.end <= own.row);
        let start = known.as_ref().map_or(0, |known| known.end).max(rows.bound.header.rows.end);
        let in_row = |row: usize| {
            let places = [Place { row, ..own.clone() }];
            let unit = Unit { rows: Some(rows), places: &places, ..Unit::of(Hit::of(grid.table.rows[row].span)) };
            let mut search =
                Search { reading: self.reading, view: self.view, unit: &unit, locator, warnings: &mut Vec::new() };
            search.run(&mut unit.hit.cursor()).ok()?.pop()
        };
        let found = (start..own.row).rev().filter(|&row| rows.is_data(row)).find_map(in_row);
        let last = found.or(known.and_then(|known| known.last));
        let searched = SearchedRows { table: grid.table.span, end: own.row, last: last.clone() };
        self.reading.searched_rows.borrow_mut().insert(key, searched);
        last
    }
}
