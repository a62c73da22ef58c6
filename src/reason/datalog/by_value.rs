//! Joins on values that compare as equal and are different terms, such as `"Paris"` and `"Paris"@en`.

use std::cell::OnceCell;
use std::hash::BuildHasher;
use std::ops::Range;

use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::clause::{Goal, Test};
use super::table::Table;
use crate::model::{Operator, Term};
use crate::reason::Id;
use crate::reason::terms::Terms;

/// A column that must have the value of a known register. It finds the rows that may, and the tests then judge them.
pub struct ValueTie {
    column: usize,
    register: usize,
    rows: OnceCell<FxHashMap<u64, SmallVec<[u32; 4]>>>,
}

impl ValueTie {
    /// Two registers have one value if the first is at most and at least the second.
    pub fn of(goal: &Goal, tests: &[Test], known: &[bool]) -> Option<Self> {
        let has = |wanted: Operator, pair: [usize; 2]| {
            tests
                .iter()
                .any(|test| matches!(*test, Test::Compare(operator, other) if operator == wanted && other == pair))
        };
        tests.iter().find_map(|test| {
            let Test::Compare(Operator::LessOrEqual, [left, right]) = *test else { return None };
            let (register, open) = if known[left] { (left, right) } else { (right, left) };
            let column = goal.registers.iter().position(|&own| own == open)?;
            let is_tie = known[register] && !known[open] && has(Operator::GreaterOrEqual, [left, right]);
            is_tie.then(|| Self { column, register, rows: OnceCell::new() })
        })
    }

    /// The numbers of the rows, rising. Each call must give the same table and range.
    pub fn rows(&self, table: &Table, range: &Range<usize>, values: &[Id], terms: &Terms) -> &[u32] {
        let by_hash = self.rows.get_or_init(|| {
            let mut by_hash = FxHashMap::<u64, SmallVec<[u32; 4]>>::default();
            for row in range.clone() {
                by_hash.entry(hash(terms.get(table.rows.get(row)[self.column]))).or_default().push(row as u32);
            }
            by_hash
        });
        by_hash.get(&hash(terms.get(values[self.register]))).map_or(&[], |rows| rows)
    }
}

/// Terms that [`Term::compare`] finds equal share it.
fn hash(term: &Term) -> u64 {
    match &*term.value() {
        value @ (Term::Number(_) | Term::Date(_) | Term::Truth(_)) => FxBuildHasher.hash_one(value),
        other => FxBuildHasher.hash_one(other.text()),
    }
}
