//! A set of rows that only grows.

use std::ops::Range;

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
use smallvec::SmallVec;

use super::index::{Index, RowKey};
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
    indexes: Vec<ColumnIndex>,
    /// How many columns, from the first, hold the representatives of groups. Under equality that is all the arguments
    /// of a fact. A fact about names then has its arguments once more, as they are.
    pub represented: usize,
    /// By row: whether one of those terms is a representative no more.
    is_outdated: Vec<bool>,
    outdated: usize,
}

struct ColumnIndex {
    columns: Columns,
    index: Index,
    /// It is brought up to date only when it is wanted.
    covered: usize,
    keeps_outdated: bool,
}

impl ColumnIndex {
    fn key(&self, ids: &[Id]) -> RowKey {
        RowKey::of(self.columns.iter().map(|&column| ids[column]))
    }
}

fn hash(row: &[Id]) -> u64 {
    RowKey::of(row.iter().copied()).widened()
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
        for known in self.indexes.iter_mut().filter(|known| !known.keeps_outdated && row < known.covered) {
            known.index.outdate(known.key(self.rows.get(row)), |row| self.is_outdated[row as usize]);
        }
        true
    }

    pub fn len(&self) -> usize {
        self.rows.len
    }

    pub fn find(&self, row: &[Id]) -> Option<usize> {
        let found = self.numbers.find(hash(row), |&known| is_same(self.rows.get(known as usize), row));
        found.map(|&number| number as usize)
    }

    /// Makes room for so many rows in all, since growing step by step hashes and copies them again and again.
    pub fn make_room(&mut self, rows: usize) {
        let more = rows.saturating_sub(self.len());
        self.rows.ids.reserve(more * self.rows.arity);
        self.numbers.reserve(more, |&number| hash(self.rows.get(number as usize)));
    }

    /// Whether the row is new.
    pub fn insert(&mut self, row: &[Id]) -> bool {
        let known = |&number: &u32| self.rows.get(number as usize);
        let rehash = |number: &u32| hash(known(number));
        let entry = self.numbers.entry(hash(row), |number| is_same(known(number), row), rehash);
        let Entry::Vacant(vacancy) = entry else { return false };
        vacancy.insert(self.rows.len as u32);
        self.rows.push(row);
        true
    }

    /// The number of an index on the columns, which now covers every row, or else every current one.
    pub fn index(&mut self, columns: &[usize], with_outdated: bool) -> usize {
        let keeps_outdated = with_outdated && self.outdated > 0;
        let fits = |known: &ColumnIndex| *known.columns == *columns && known.keeps_outdated == keeps_outdated;
        let number = self.indexes.iter().position(fits).unwrap_or_else(|| {
            self.indexes.push(ColumnIndex {
                columns: columns.into(),
                index: Index::default(),
                covered: 0,
                keeps_outdated,
            });
            self.indexes.len() - 1
        });
        let known = &mut self.indexes[number];
        for row in known.covered..self.rows.len {
            if keeps_outdated || self.is_outdated.get(row) != Some(&true) {
                known.index.push(known.key(self.rows.get(row)), row as u32);
            }
        }
        known.covered = self.rows.len;
        number
    }

    /// How many different keys an index has.
    pub fn keys(&self, index: usize) -> usize {
        self.indexes[index].index.keys()
    }

    /// The rows of a range that may have the key.
    pub fn group(&self, index: usize, key: RowKey, range: &Range<usize>) -> &[u32] {
        let all = self.indexes[index].index.rows(key);
        let before = |bound: usize| all.partition_point(|&row| (row as usize) < bound);
        let start = if range.start == 0 { 0 } else { before(range.start) };
        &all[start..if range.end == self.len() { all.len() } else { before(range.end) }]
    }
}
