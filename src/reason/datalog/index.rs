//! The rows of a table, found by some of their columns.

use std::hash::Hasher;

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
use rustc_hash::{FxHashMap, FxHasher};
use smallvec::{SmallVec, smallvec};

use crate::reason::Id;
use crate::reason::terms::widen;

/// A hash of the terms in some columns. Different terms may share one, so a reader checks the columns itself.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct RowKey(u32);

impl RowKey {
    pub fn of(ids: impl Iterator<Item = Id>) -> Self {
        let mut hasher = FxHasher::default();
        ids.for_each(|id| hasher.write_u32(id.0));
        Self(hasher.finish() as u32)
    }

    pub fn widened(self) -> u64 {
        widen(self.0)
    }
}

/// Most keys have one row, which then needs no list.
#[derive(Clone, Copy)]
enum Group {
    Row(u32),
    List(u32),
}

/// The numbers of rows, rising, under their keys.
#[derive(Default)]
pub struct Index {
    groups: HashTable<(RowKey, Group)>,
    lists: Vec<SmallVec<[u32; 4]>>,
    /// For each key, how many of its rows are outdated.
    outdated: FxHashMap<RowKey, usize>,
}

impl Index {
    /// How many different keys it has.
    pub fn keys(&self) -> usize {
        self.groups.len()
    }

    pub fn rows(&self, key: RowKey) -> &[u32] {
        match self.groups.find(key.widened(), |(known, _)| *known == key) {
            None => &[],
            Some((_, Group::Row(row))) => std::slice::from_ref(row),
            Some((_, Group::List(list))) => &self.lists[*list as usize],
        }
    }

    pub fn push(&mut self, key: RowKey, row: u32) {
        match self.groups.entry(key.widened(), |(known, _)| *known == key, |(known, _)| known.widened()) {
            Entry::Vacant(vacancy) => {
                vacancy.insert((key, Group::Row(row)));
            }
            Entry::Occupied(mut known) => match known.get().1 {
                Group::List(list) => self.lists[list as usize].push(row),
                Group::Row(first) => {
                    known.get_mut().1 = Group::List(self.lists.len() as u32);
                    self.lists.push(smallvec![first, row]);
                }
            },
        }
    }

    /// Counts one more of a key's rows as outdated. They are swept out once they are the greater part.
    pub fn outdate(&mut self, key: RowKey, is_outdated: impl Fn(u32) -> bool) {
        let Ok(known) = self.groups.find_entry(key.widened(), |(known, _)| *known == key) else { return };
        if let Group::List(list) = known.get().1 {
            let rows = &mut self.lists[list as usize];
            let outdated = self.outdated.remove(&key).unwrap_or(0) + 1;
            if outdated * 2 <= rows.len() {
                self.outdated.insert(key, outdated);
                return;
            }
            rows.retain(|row| !is_outdated(*row));
            if !rows.is_empty() {
                return;
            }
        }
        known.remove();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_key_gives_its_current_rows_in_order_and_at_most_as_many_outdated_ones() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut index = Index::default();
        let mut keys = Vec::new();
        let mut is_outdated = Vec::new();
        for row in 0..600 {
            keys.push(RowKey(rng.u32(..150)));
            is_outdated.push(false);
            index.push(keys[row], row as u32);
            let other = rng.usize(..=row);
            if !std::mem::replace(&mut is_outdated[other], true) {
                index.outdate(keys[other], |row| is_outdated[row as usize]);
            }
        }
        for key in (0..150).map(RowKey) {
            let rows = index.rows(key).iter().map(|&row| row as usize);
            let (outdated, current): (Vec<_>, Vec<_>) = rows.partition(|&row| is_outdated[row]);
            assert_eq!(current, Vec::from_iter((0..600).filter(|&row| keys[row] == key && !is_outdated[row])));
            assert!(outdated.len() <= current.len());
        }
    }
}
