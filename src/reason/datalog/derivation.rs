//! Finds how a row came about, after the fact. A row knows its clause and its time; its premises are found by running
//! that clause backwards over the rows of earlier times. So evaluation pays almost nothing for proofs that no one asks
//! for.
//!
//! A row holds representatives, which no claim may have used. So a derivation also has *names*: those that the claims
//! under it use, as far as they can.

use std::ops::ControlFlow;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Reasoner;
use super::clause::{Clause, Purpose, Test};
use super::fixpoint::{Batch, Cause, Witness};
use super::join::Join;
use super::table::Ids;
use super::trace::Place;
use crate::model::Operator;
use crate::reason::Id;

#[derive(Clone)]
pub struct Derivation {
    /// Each was the same as the row's own term when the row was made.
    pub names: Ids,
    pub ground: Ground,
}

#[derive(Clone)]
pub enum Ground {
    /// By its id in the source.
    Claim(u64),
    /// A fact of `sameAs` for a narrower audience.
    Narrower(Place),
    Law {
        number: usize,
        /// Each with the names under which the law takes it.
        premises: Vec<(Place, Ids)>,
        comparisons: Vec<(Id, Operator, Id)>,
    },
}

/// Of rows that are their own [`Reasoner::original`].
pub type Derivations = FxHashMap<Place, Derivation>;

/// The premise whose names prevail.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Lead {
    First,
    Last,
}

/// How a law gave a row.
struct Firing {
    clause: usize,
    law: usize,
    witness: Witness,
    premises: Vec<Place>,
}

impl Reasoner<'_> {
    fn batch(&self, (table, row): Place) -> &Batch {
        let batches = &self.histories[table].batches;
        &batches[batches.partition_point(|batch| batch.first <= row) - 1]
    }

    /// A rewritten row is the one that it was rewritten from, and a path of one step is that step.
    pub(super) fn original(&self, mut place: Place) -> Place {
        loop {
            let (table, row) = place;
            let Batch { first, cause, .. } = *self.batch(place);
            place = match cause {
                Cause::Rewriting(start) => (table, self.histories[table].rewritten[start + row - first] as usize),
                Cause::Clause(clause) if self.clauses[clause].purpose == Purpose::Steps => self.copied(clause, place),
                _ => return place,
            };
        }
    }

    fn copied(&self, clause: usize, (table, row): Place) -> Place {
        self.place(self.clauses[clause].body.goals[0].table, self.tables[table].rows.get(row))
    }

    pub(super) fn place(&self, table: usize, ids: &[Id]) -> Place {
        (table, self.tables[table].find(ids).expect("a premise stays in its table"))
    }

    /// Adds the derivation of an original row, and those under it. They may lie deeper than any stack.
    pub(super) fn add_derivation<'d>(&mut self, root: Place, known: &'d mut Derivations) -> &'d Derivation {
        let mut waiting: Vec<(Place, Option<Firing>)> = vec![(root, None)];
        while let Some((place, firing)) = waiting.pop() {
            if known.contains_key(&place) {
                continue;
            }
            let Batch { first, cause, .. } = *self.batch(place);
            let ground = match (firing, cause) {
                (Some(firing), _) => {
                    known.insert(place, self.name(place, &firing, known, None));
                    continue;
                }
                (None, Cause::Claims(start)) => Ground::Claim(self.histories[place.0].claims[start + place.1 - first]),
                (None, Cause::Clause(clause)) if self.clauses[clause].purpose == Purpose::Narrower => {
                    Ground::Narrower(self.copied(clause, place))
                }
                (None, _) => {
                    let firing = self.firing(place).expect("a fact is claimed or follows by a law");
                    let premises = firing.premises.clone();
                    waiting.push((place, Some(firing)));
                    waiting.extend(premises.into_iter().map(|premise| (premise, None)));
                    continue;
                }
            };
            known.insert(place, Derivation { names: self.own_names(place), ground });
        }
        &known[&root]
    }

    /// Lets a fact about names, from which nothing else follows, take those of its premises as other facts do.
    pub(super) fn rename(&mut self, place: Place, lead: Lead, known: &mut Derivations) {
        self.add_derivation(place, known);
        if let Some(firing) = self.firing(place) {
            known.insert(place, self.name(place, &firing, known, Some(lead)));
        }
    }

    fn own_names(&self, (table, row): Place) -> Ids {
        let ids = self.tables[table].rows.get(row);
        ids[ids.len() - self.predicate(self.extents[&table].key).arity..].into()
    }

    fn firing(&mut self, place: Place) -> Option<Firing> {
        let Batch { time, cause: Cause::Clause(clause), .. } = *self.batch(place) else { return None };
        let Purpose::Law(law) = self.clauses[clause].purpose else { return None };
        let kept = self.histories[place.0].witnesses.get(self.tables[place.0].rows.get(place.1)).cloned();
        let witness = kept.unwrap_or_else(|| {
            let values = self.values(clause, place, time);
            Witness { names: values.clone(), values }
        });
        let goals = &self.clauses[clause].body.goals[..self.program.laws[law].body.len()];
        let premises = goals.iter().map(|goal| {
            let ids: Ids = goal.registers.iter().map(|&register| witness.values[register]).collect();
            self.original(self.place(goal.table, &ids))
        });
        Some(Firing { clause, law, premises: premises.collect(), witness })
    }

    /// Each variable takes the first name that it has in the premises, unless the law then fails.
    fn name(&self, place: Place, firing: &Firing, known: &Derivations, renaming: Option<Lead>) -> Derivation {
        let Clause { body, head, .. } = &self.clauses[firing.clause];
        let premises = || body.goals.iter().zip(&firing.premises);
        let is_of_names = self.tables[place.0].rows.arity() > head.registers.len() && renaming.is_none();
        let is_fixed = |register: usize| body.is_named(register) || (is_of_names && head.registers.contains(&register));
        let mut names = firing.witness.names.clone();
        let mut weakest_first: Vec<_> = premises().collect();
        if renaming != Some(Lead::Last) {
            weakest_first.reverse();
        }
        for (goal, premise) in weakest_first {
            for (&register, &name) in goal.registers.iter().zip(&known[premise].names).rev() {
                if !is_fixed(register) {
                    names[register] = name;
                }
            }
        }
        // The premises may be for a narrower audience, which has learnt sooner that two terms are the same.
        let was_same = |&register: &usize| self.were_same(place, names[register], firing.witness.names[register]);
        if !body.tests.iter().all(|test| test.holds(&names, &self.lexicon.terms))
            || !head.registers.iter().all(was_same)
        {
            names.clone_from(&firing.witness.names);
        }
        let named = |registers: &[usize]| registers.iter().map(|&register| names[register]).collect::<Ids>();
        let comparisons = body.tests.iter().filter_map(|test| match *test {
            Test::Compare(operator, [left, right]) => Some((names[left], operator, names[right])),
            Test::Filter(..) => None,
        });
        let premises =
            premises().map(|(goal, premise)| (*premise, named(&goal.registers[..known[premise].names.len()])));
        let ground =
            Ground::Law { number: firing.law, premises: premises.collect(), comparisons: comparisons.collect() };
        Derivation { names: named(&head.registers), ground }
    }

    /// Whether two terms were the same for a row's audience before that row.
    fn were_same(&self, place: Place, a: Id, b: Id) -> bool {
        let partition = self.histories[place.0].partition.map(|partition| &self.partitions[partition]);
        let bridge = || partition.and_then(|it| Some(self.place(it.same, &it.groups.borrow().bridge(a, b)?.fact)));
        a == b || bridge().is_some_and(|bridge| self.batch(bridge).time < self.batch(place).time)
    }

    /// The registers with which a clause gave a row, from rows that are older than `time`.
    fn values(&mut self, clause: usize, (table, row): Place, time: usize) -> SmallVec<[Id; 8]> {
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
        let mut found = SmallVec::new();
        let join = Join::plan(&body, &ranges, &[], &mut self.tables, true);
        let _ = join.run(&self.tables, &self.lexicon.terms, None, |values| {
            found = values.into();
            ControlFlow::Break(())
        });
        found
    }
}
