//! `fill: down`: a blank stands for the last value above it in its table or list.
//!
//! What was found above is kept, and not its value, so that a fault in it rejects the records below it too.

use crate::diagnostic::Span;
use crate::extract::Found;
use crate::extract::locator::Hit;
use crate::extract::records::Unit;
use crate::page::{Name, Page};

#[derive(Debug)]
pub struct FillDown {
    /// The field's own `missing` texts, such as a ditto mark. Those of the whole wrapper mean that there is no value.
    pub dittos: Vec<String>,
}

impl FillDown {
    pub(super) fn is_blank(&self, text: &str) -> bool {
        text.is_empty() || self.dittos.iter().any(|ditto| ditto == text)
    }
}

/// What a field found, before its options.
#[derive(Clone)]
pub enum Raw<'p> {
    Located(Vec<Hit<'p>>),
    Computed(Found<'p>),
}

/// The table or list that a record is in, and its region.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Holder {
    element: Option<Span>,
    region: usize,
}

/// For each field that fills down, the last that it found and was not blank.
#[derive(Default)]
pub struct Above<'p> {
    holder: Holder,
    last: Vec<Option<Raw<'p>>>,
}

impl<'p> Above<'p> {
    /// That of a field, which is forgotten where a new table or list begins.
    pub(super) fn of_field(&mut self, number: usize, page: &Page, unit: &Unit<'_, 'p>) -> &mut Option<Raw<'p>> {
        let is_holder = |name: Name| name == Name::Table || name.is_list() || name.is_preformatted();
        let element = unit.rows.map(|rows| rows.bound.grid.table.span).or_else(|| {
            let tree = page.tree();
            let id = tree.around(unit.hit.start as usize).find(|&id| is_holder(tree[id].name))?;
            Some(tree[id].outer())
        });
        let holder = Holder { element, region: unit.region };
        if std::mem::replace(&mut self.holder, holder) != holder {
            self.last.clear();
        }
        self.last.resize(self.last.len().max(number + 1), None);
        &mut self.last[number]
    }
}
