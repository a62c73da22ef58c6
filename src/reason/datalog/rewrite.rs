//! Keeps the tables on one representative for each group of terms that are the same.
//!
//! Between two batches of rows:
//!
//! 1. A fact that has a term which is no representative is *outdated*, and its table also has it under the
//!    representatives. Joins pass over it, and proofs still find it.
//! 2. A demand that has one member of a group has all, since claims are stored under any of them.
//! 3. `sameAs` is wanted for each term of a fact or a demand, so in the end their groups are whole.
//!
//! `sameAs` is rewritten as any other relation, so it has one row for each group.

use std::cell::RefCell;

use rustc_hash::FxHashSet;
use smallvec::smallvec;

use super::Reasoner;
use super::clause::{Clause, Conjunction, Goal, Purpose, Test};
use super::fixpoint::Cause;
use super::groups::{Groups, Merge};
use super::index::RowKey;
use super::table::Ids;
use crate::diagnostic::Finding;
use crate::reason::Id;

/// Looking up the rows of one term costs about as much as reading this many.
const LOOK_UP: usize = 8;

/// What is the same for one audience. Another may lack the claims or the laws that say so.
pub struct Partition {
    /// The table of `sameAs`.
    pub same: usize,
    pub groups: RefCell<Groups>,
    pub facts: Vec<usize>,
    pub demands: Vec<usize>,
    /// The clauses with constants or tests, in which old rows can give something new once a group has grown.
    pub sensitive: Vec<usize>,
    /// The groups that have grown since those clauses were last revisited, each by a member.
    grown: Vec<Id>,
}

impl Partition {
    pub fn new(same: usize) -> Self {
        let (groups, facts, demands, sensitive, grown) = Default::default();
        Self { same, groups, facts, demands, sensitive, grown }
    }
}

impl Reasoner<'_> {
    /// The partition that a table is the `sameAs` of.
    pub(super) fn partition_made_by(&self, table: usize) -> Option<usize> {
        self.histories[table].partition.filter(|&partition| self.partitions[partition].same == table)
    }

    /// The partition of a conjunction's facts, which are all for one audience.
    pub(super) fn partition_of(&self, body: &Conjunction) -> Option<usize> {
        let goal = body.goals.iter().find(|goal| self.tables[goal.table].represented > 0)?;
        self.histories[goal.table].partition
    }

    /// Wants `sameAs` for all that a table will hold: in full, or as it is wanted in a column.
    pub(super) fn want_groups(&mut self, table: usize, column: Option<usize>) {
        let Some(same) = self.histories[table].partition.map(|partition| self.partitions[partition].same) else {
            return;
        };
        let Some(column) = column else { return self.want_all(same) };
        // A fact of `sameAs` may have a term on either side.
        let side = if table == same { 1 - column } else { 0 };
        let (Some(own), Some(wanted)) = (self.extent(table).demands[column], self.demand(same, side)) else { return };
        let mut places = vec![(own, 0)];
        if table != same {
            places.extend((0..self.tables[table].represented).filter(|&at| at != column).map(|at| (table, at)));
        }
        for (table, at) in places {
            let width = self.tables[table].rows.arity();
            let goals = vec![Goal { table, registers: (0..width).collect() }];
            let body = Conjunction { constants: vec![None; width], goals, ..Conjunction::default() };
            self.add_clause(body, Goal { table: wanted, registers: smallvec![at] }, Purpose::Demand);
        }
    }

    /// Restores the invariants after a table of facts has gained the rows from `first` on.
    pub(super) fn follow_facts(&mut self, partition: usize, table: usize, first: usize) {
        let rows = first..self.tables[table].len();
        let Partition { same, groups, grown, facts, demands, .. } = &mut self.partitions[partition];
        if table == *same {
            for row in rows.clone().map(|row| self.tables[table].rows.get(row)) {
                groups.get_mut().unite([row[0], row[1]], &self.lexicon.terms);
            }
        }
        if groups.get_mut().is_empty() {
            return;
        }
        let merges = std::mem::take(&mut groups.get_mut().merges);
        grown.extend(merges.iter().map(|merge| merge.into));
        let (facts, demands) = if merges.is_empty() { Default::default() } else { (facts.clone(), demands.clone()) };
        self.rewrite(partition, table, rows);
        facts.into_iter().for_each(|table| self.rewrite_merged(partition, table, &merges));
        demands.into_iter().for_each(|demand| self.widen_merged(partition, demand, &merges));
    }

    fn rewrite_merged(&mut self, partition: usize, table: usize, merges: &[Merge]) {
        let all = 0..self.tables[table].len();
        if all.len() <= merges.len() * LOOK_UP {
            return self.rewrite(partition, table, all);
        }
        let mut rows = Vec::new();
        for column in 0..self.tables[table].represented {
            let index = self.tables[table].index(&[column], false);
            for merge in merges {
                rows.extend(self.tables[table].group(index, RowKey::of(std::iter::once(merge.members[0])), &all));
            }
        }
        self.rewrite(partition, table, rows.into_iter().map(|row: u32| row as usize));
    }

    /// Puts under the representatives those of some rows that are not.
    fn rewrite(&mut self, partition: usize, number: usize, rows: impl Iterator<Item = usize>) {
        let groups = self.partitions[partition].groups.get_mut();
        let (table, history) = (&mut self.tables[number], &mut self.histories[number]);
        let first = table.len();
        let cause = Cause::Rewriting(history.rewritten.len());
        for row in rows {
            if !groups.are_representatives(&table.rows.get(row)[..table.represented]) && table.outdate(row) {
                let mut ids = Ids::from_slice(table.rows.get(row));
                ids[..table.represented].iter_mut().for_each(|id| *id = groups.representative(*id));
                if table.insert(&ids) {
                    history.rewritten.push(row as u32);
                }
            }
        }
        self.record(number, first, cause);
    }

    /// Adds to a demand the groups of its rows from `first` on.
    pub(super) fn widen(&mut self, partition: usize, demand: usize, first: usize) {
        let (groups, table) = (self.partitions[partition].groups.get_mut(), &mut self.tables[demand]);
        let mut done = FxHashSet::default();
        for row in first..table.len() {
            if let Some(members) = groups.members(table.rows.get(row)[0]).filter(|members| done.insert(members[0])) {
                members.iter().for_each(|&member| _ = table.insert(&[member]));
            }
        }
    }

    fn widen_merged(&mut self, partition: usize, demand: usize, merges: &[Merge]) {
        let first = self.tables[demand].len();
        if first <= merges.len() {
            self.widen(partition, demand, 0);
        } else {
            let (groups, table) = (self.partitions[partition].groups.get_mut(), &mut self.tables[demand]);
            for Merge { into, members } in merges {
                let missing = match [*into, members[0]].map(|id| table.find(&[id]).is_some()) {
                    [true, false] => members,
                    [false, true] => groups.members(*into).unwrap_or_default(),
                    _ => continue,
                };
                missing.iter().for_each(|&member| _ = table.insert(&[member]));
            }
        }
        self.record(demand, first, Cause::Demand);
    }

    /// Tries the sensitive clauses again where groups have grown. Gives whether any had. It waits until no other work
    /// is left, so that a long run of merges costs one visit.
    pub(super) fn revisit(&mut self) -> Result<bool, Finding> {
        let Some(number) = self.partitions.iter().position(|partition| !partition.grown.is_empty()) else {
            return Ok(false);
        };
        let Partition { groups, sensitive, grown, .. } = &mut self.partitions[number];
        let grown: FxHashSet<Id> = grown.drain(..).map(|id| groups.get_mut().representative(id)).collect();
        sensitive.retain(|&clause| !self.clauses[clause].is_retired);
        for clause in sensitive.clone() {
            let Clause { body, seen, .. } = &self.clauses[clause];
            let groups = self.partitions[number].groups.get_mut();
            let has_moved = |id: Id| !groups.is_representative(id) && grown.contains(&groups.representative(id));
            let mut tested: Vec<usize> = body.tests.iter().flat_map(Test::registers).copied().collect();
            tested.retain(|&register| body.constants[register].is_none());
            tested.sort_unstable();
            tested.dedup();
            let look_ups = tested.len() * grown.len();
            if body.constants.iter().flatten().copied().any(has_moved) || look_ups * LOOK_UP > seen.iter().sum() {
                self.clauses[clause].seen.fill(0);
                self.wake(clause);
            } else if look_ups > 0 {
                let narrowings = tested.iter().flat_map(|&register| grown.iter().map(move |&id| (register, id)));
                self.fire_again(clause, narrowings)?;
            }
        }
        Ok(true)
    }
}
