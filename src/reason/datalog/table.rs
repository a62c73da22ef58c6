//! A set of rows that only grows.

use std::hash::Hasher;
use std::ops::Range;

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
use rustc_hash::{FxHashMap, FxHasher};
use smallvec::SmallVec;

use crate::reason::Id;

/// Rows of one length, end to end.
#[derive(Clone, Debug, Default)]
pub struct Rows {
    arity: usize,
    len: usize,
    ids: Vec<Id>,
}

impl Rows {
    pub(in crate::reason) fn new(arity: usize) -> Self {
        Self { arity, ..Self::default() }
    }

    pub fn len(&self) -> usize {
        self.len
    }

    pub fn arity(&self) -> usize {
        self.arity
    }

    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    pub fn get(&self, row: usize) -> &[Id] {
        &self.ids[row * self.arity..][..self.arity]
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[Id]> {
        (0..self.len).map(|row| self.get(row))
    }

    pub(in crate::reason) fn push(&mut self, row: &[Id]) {
        self.ids.extend(row.iter().copied());
        self.len += 1;
    }
}

pub type Columns = SmallVec<[usize; 4]>;
pub type Ids = SmallVec<[Id; 4]>;

/// Rows are numbered in order of arrival and never move, so "what is new since then" is a range of numbers.
pub struct Table {
    pub rows: Rows,
    numbers: HashTable<u32>,
    indexes: Vec<Index>,
    /// How many columns, from the first, hold the representatives of groups. Under equality that is all the arguments
    /// of a fact. A fact about names then has its arguments once more, as they are.
    pub represented: usize,
    /// By row: whether one of those terms is a representative no more.
    is_outdated: Vec<bool>,
    outdated: usize,
}

/// The numbers of the rows, rising, under the hash of some of their columns. A reader checks the columns itself.
struct Index {
    columns: Columns,
    groups: FxHashMap<u64, SmallVec<[u32; 4]>>,
    /// It is brought up to date only when it is wanted.
    covered: usize,
    keeps_outdated: bool,
    /// For each key, how many of its rows are outdated. They are swept out once they are the greater part.
    outdated: FxHashMap<u64, usize>,
}

impl Index {
    fn key(&self, ids: &[Id]) -> u64 {
        hash(self.columns.iter().map(|&column| ids[column]))
    }
}

pub fn hash(ids: impl Iterator<Item = Id>) -> u64 {
    let mut hasher = FxHasher::default();
    ids.for_each(|id| hasher.write_u32(id.0));
    hasher.finish()
}

/// Rows are so short that a call of `memcmp` would cost more than the comparison.
fn is_same(a: &[Id], b: &[Id]) -> bool {
    a.iter().zip(b).all(|(a, b)| a == b)
}

impl Table {
    pub fn new(arity: usize) -> Self {
        let (numbers, indexes, is_outdated) = Default::default();
        Self { rows: Rows::new(arity), numbers, indexes, represented: 0, is_outdated, outdated: 0 }
    }

    /// The row for a fact as it is stated.
    pub fn row_of(&self, names: &[Id]) -> Ids {
        names.iter().copied().cycle().take(self.rows.arity).collect()
    }

    pub fn is_outdated(&self, row: usize) -> bool {
        self.is_outdated.get(row) == Some(&true)
    }

    /// The part of the rows that is not outdated.
    pub fn current_share(&self) -> f64 {
        1.0 - self.outdated as f64 / self.len().max(1) as f64
    }

    /// Whether it was current until now.
    pub fn outdate(&mut self, row: usize) -> bool {
        self.is_outdated.resize(self.len(), false);
        if std::mem::replace(&mut self.is_outdated[row], true) {
            return false;
        }
        self.outdated += 1;
        for index in self.indexes.iter_mut().filter(|index| !index.keeps_outdated && row < index.covered) {
            let key = index.key(self.rows.get(row));
            let Some(group) = index.groups.get_mut(&key) else { continue };
            let outdated = index.outdated.remove(&key).unwrap_or(0) + 1;
            if outdated * 2 <= group.len() {
                index.outdated.insert(key, outdated);
                continue;
            }
            group.retain(|row| !self.is_outdated[*row as usize]);
            if group.is_empty() {
                index.groups.remove(&key);
            }
        }
        true
    }

    pub fn len(&self) -> usize {
        self.rows.len
    }

    pub fn find(&self, row: &[Id]) -> Option<usize> {
        let found = self.numbers.find(hash(row.iter().copied()), |&known| is_same(self.rows.get(known as usize), row));
        found.map(|&number| number as usize)
    }

    /// Whether the row is new.
    pub fn insert(&mut self, row: &[Id]) -> bool {
        let known = |&number: &u32| self.rows.get(number as usize);
        let rehash = |number: &u32| hash(known(number).iter().copied());
        let entry = self.numbers.entry(hash(row.iter().copied()), |number| is_same(known(number), row), rehash);
        let Entry::Vacant(vacancy) = entry else { return false };
        vacancy.insert(self.rows.len as u32);
        self.rows.push(row);
        true
    }

    /// The number of an index on the columns, which now covers every row, or else every current one.
    pub fn index(&mut self, columns: &[usize], with_outdated: bool) -> usize {
        let keeps_outdated = with_outdated && self.outdated > 0;
        let fits = |index: &Index| *index.columns == *columns && index.keeps_outdated == keeps_outdated;
        let number = self.indexes.iter().position(fits).unwrap_or_else(|| {
            let (groups, outdated) = Default::default();
            self.indexes.push(Index { columns: columns.into(), groups, covered: 0, keeps_outdated, outdated });
            self.indexes.len() - 1
        });
        let index = &mut self.indexes[number];
        for row in index.covered..self.rows.len {
            if keeps_outdated || self.is_outdated.get(row) != Some(&true) {
                index.groups.entry(index.key(self.rows.get(row))).or_default().push(row as u32);
            }
        }
        index.covered = self.rows.len;
        number
    }

    /// How many different keys an index has.
    pub fn keys(&self, index: usize) -> usize {
        self.indexes[index].groups.len()
    }

    /// The rows of a range that may have the key.
    pub fn group(&self, index: usize, key: u64, range: &Range<usize>) -> &[u32] {
        let all = self.indexes[index].groups.get(&key).map_or(&[][..], |group| group);
        let before = |bound: usize| all.partition_point(|&row| (row as usize) < bound);
        let start = if range.start == 0 { 0 } else { before(range.start) };
        &all[start..if range.end == self.len() { all.len() } else { before(range.end) }]
    }
}
