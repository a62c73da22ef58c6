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

/// Rows are numbered in order of arrival and never move, so "what is new since then" is a range of numbers.
pub struct Table {
    pub rows: Rows,
    numbers: HashTable<u32>,
    indexes: Vec<Index>,
}

/// The numbers of the rows, rising, under the hash of some of their columns. A reader checks the columns itself.
struct Index {
    columns: Columns,
    groups: FxHashMap<u64, SmallVec<[u32; 4]>>,
    /// It is brought up to date only when it is wanted.
    covered: usize,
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
        Self { rows: Rows::new(arity), numbers: HashTable::new(), indexes: Vec::new() }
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

    /// The number of an index on the columns, which now covers every row.
    pub fn index(&mut self, columns: &[usize]) -> usize {
        let number = self.indexes.iter().position(|index| *index.columns == *columns).unwrap_or_else(|| {
            self.indexes.push(Index { columns: columns.into(), groups: FxHashMap::default(), covered: 0 });
            self.indexes.len() - 1
        });
        let index = &mut self.indexes[number];
        for row in index.covered..self.rows.len {
            let ids = self.rows.get(row);
            index.groups.entry(hash(columns.iter().map(|&column| ids[column]))).or_default().push(row as u32);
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
