//! Finds proofs after the fact. A row knows its clause and its time; its premises are found by running that clause
//! backwards over the rows of earlier times. So evaluation pays almost nothing for proofs that no one asks for.

use std::ops::ControlFlow;
use std::sync::Arc;

use indexmap::IndexSet;

use super::Reasoner;
use super::clause::{Clause, Purpose, Test};
use super::fixpoint::{Batch, Cause};
use super::join::Join;
use crate::diagnostic::Finding;
use crate::model::Predicate;
use crate::reason::{Fact, Id, Proof, Reason, Step};

/// A table and a row of it.
type Place = (usize, usize);

impl Reasoner<'_> {
    /// Why a fact holds, down to claims; `None` if it does not.
    pub fn prove(&mut self, predicate: &Predicate, arguments: &[Id]) -> Result<Option<Proof>, Finding> {
        let known = |reasoner: &Self, table: usize| reasoner.tables[table].find(arguments).map(|row| (table, row));
        let mut root = self.table_of(predicate, super::EVERYONE).and_then(|table| known(self, table));
        if root.is_none() {
            let pattern: Vec<Option<Id>> = arguments.iter().copied().map(Some).collect();
            root = self.settle(predicate, &pattern)?.and_then(|table| known(self, table));
        }
        let Some(root) = root else { return Ok(None) };
        let (mut places, mut steps) = (IndexSet::from([self.original(root)]), Vec::new());
        while let Some(&(table, row)) = places.get_index(steps.len()) {
            let arguments = self.tables[table].rows.get(row).iter().map(|&id| self.term(id).clone()).collect();
            let fact = Fact { predicate: self.predicate(self.extents[&table].key).clone(), arguments };
            steps.push(Step { fact, reason: self.reason((table, row), &mut places)? });
        }
        Ok(Some(Proof { steps }))
    }

    fn batch(&self, (table, row): Place) -> &Batch {
        let batches = &self.histories[table].batches;
        &batches[batches.partition_point(|batch| batch.first <= row) - 1]
    }

    /// A path of one step is that step.
    fn original(&self, (table, row): Place) -> Place {
        match self.batch((table, row)).cause {
            Cause::Clause(clause) if self.clauses[clause].purpose == Purpose::Steps => {
                self.place(self.clauses[clause].body.goals[0].table, self.tables[table].rows.get(row))
            }
            _ => (table, row),
        }
    }

    fn place(&self, table: usize, ids: &[Id]) -> Place {
        (table, self.tables[table].find(ids).expect("a premise stays in its table"))
    }

    fn reason(&mut self, place: Place, places: &mut IndexSet<Place>) -> Result<Reason, Finding> {
        let Batch { first, time, cause } = *self.batch(place);
        let (clause, law) = match cause {
            Cause::Claims(start) => {
                return self.source.cite(self.histories[place.0].claims[start + place.1 - first]).map(Reason::Claimed);
            }
            Cause::Clause(clause) if let Purpose::Law(law) = self.clauses[clause].purpose => (clause, law),
            _ => unreachable!("a fact is claimed or follows by a law"),
        };
        let (values, law) = (self.values(clause, place, time), Arc::clone(&self.program.laws[law]));
        let body = &self.clauses[clause].body;
        let premises = body.goals[..law.body.len()].iter().map(|goal| {
            let ids: Vec<Id> = goal.registers.iter().map(|&register| values[register]).collect();
            places.insert_full(self.original(self.place(goal.table, &ids))).0
        });
        let term = |register: usize| self.term(values[register]).clone();
        let comparisons = body.tests.iter().filter_map(|test| match *test {
            Test::Compare(operator, [left, right]) => Some((term(left), operator, term(right))),
            Test::Filter(..) => None,
        });
        Ok(Reason::Derived { premises: premises.collect(), comparisons: comparisons.collect(), law })
    }

    /// The registers with which a clause gave a row, from rows that are older than `time`.
    fn values(&mut self, clause: usize, (table, row): Place, time: usize) -> Vec<Id> {
        let Clause { body, head, .. } = &self.clauses[clause];
        let mut body = body.clone();
        body.goals.retain(|goal| self.extents.contains_key(&goal.table));
        for (&register, &id) in head.registers.iter().zip(self.tables[table].rows.get(row)) {
            body.constants[register] = Some(id);
        }
        let older = |table: usize| {
            let batches = &self.histories[table].batches;
            let next = batches.get(batches.partition_point(|batch| batch.time < time));
            0..next.map_or(self.tables[table].len(), |batch| batch.first)
        };
        let ranges: Vec<_> = body.goals.iter().map(|goal| older(goal.table)).collect();
        let mut found = Vec::new();
        let _ = Join::plan(&body, &ranges, &[], &mut self.tables).run(&self.tables, &self.lexicon.terms, |values| {
            found = values.to_vec();
            ControlFlow::Break(())
        });
        found
    }
}
