//! `fill: down`: a blank stands for the last value above it in its table or list.
//!
//! What was found above is kept, and not its value, so that a fault in it rejects the records below it too.

use crate::diagnostic::Span;
use crate::extract::Found;
use crate::extract::locator::Hit;
use crate::extract::records::Unit;
use crate::page::{Name, Page};
use crate::value::Author;

/// What a field found, before its options.
#[derive(Clone)]
pub enum Raw<'p> {
    Located(Vec<Hit<'p>>),
    Computed(Found<'p>, Author),
}

/// The table or list that a record is in, its region, and its section of the table.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Holder {
    element: Option<Span>,
    region: usize,
    section: usize,
}

/// For each field that fills down, the last that it found and was not blank.
#[derive(Default)]
pub struct Above<'p> {
    holder: Holder,
    last: Vec<Option<Raw<'p>>>,
}

impl<'p> Above<'p> {
    /// That of a field, which is forgotten where a new table, section or list begins.
    pub(super) fn of_field(&mut self, number: usize, page: &Page, unit: &Unit<'_, 'p>) -> &mut Option<Raw<'p>> {
        let is_holder = |name: Name| name == Name::Table || name.is_list() || name.is_preformatted();
        let element = unit.rows.map(|rows| rows.bound.grid.table.span).or_else(|| {
            let tree = page.tree();
            let id = tree.around(unit.hit.start as usize).find(|&id| is_holder(tree[id].name))?;
            Some(tree[id].outer())
        });
        let section = unit.rows.zip(unit.places.first()).map_or(0, |(rows, place)| rows.section_of(place.row));
        let holder = Holder { element, region: unit.region, section };
        if std::mem::replace(&mut self.holder, holder) != holder {
            self.last.clear();
        }
        self.last.resize(self.last.len().max(number + 1), None);
        &mut self.last[number]
    }
}
