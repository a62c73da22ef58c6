//! How many of a page's records have a value in each field.

use super::Summary;
use super::summary::{FieldName, Fill};
use crate::extract::Candidate;
use crate::wrapper::Wrapper;

#[derive(Default)]
pub(super) struct Fills(Vec<Stretch>);

/// Records in a row that have the same fields.
struct Stretch {
    part: usize,
    names: Vec<String>,
    /// For each name.
    filled: Vec<usize>,
    records: usize,
}

impl Fills {
    pub fn add(&mut self, record: &Candidate<'_, '_>) {
        if self.0.last().is_none_or(|last| last.part != record.part || last.names != record.names) {
            let filled = vec![0; record.names.len()];
            self.0.push(Stretch { part: record.part, names: record.names.into(), filled, records: 0 });
        }
        let Some(stretch) = self.0.last_mut() else { return };
        for (filled, value) in stretch.filled.iter_mut().zip(record.values) {
            *filled += usize::from(!value.datum.is_empty());
        }
        stretch.records += 1;
    }

    pub fn add_to(self, summary: &mut Summary, wrapper: &Wrapper) {
        let file = wrapper.source.name();
        let parts = &wrapper.plan.parts;
        for Stretch { part, names, filled, records } in self.0 {
            let owner = match &parts[part].name {
                Some(name) => format!("{file}, {name}"),
                None if parts.len() > 1 => format!("{file}, part {}", part + 1),
                None => file.into(),
            };
            for (field, filled) in names.into_iter().zip(filled) {
                summary.add_fill(FieldName { owner: owner.clone(), field }, Fill { filled, records });
            }
        }
    }
}
