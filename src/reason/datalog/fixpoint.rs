//! Runs each clause on what is new to it, until nothing is.

use std::ops::{ControlFlow, Range};

use smallvec::{SmallVec, smallvec};

use super::Reasoner;
use super::clause::{Clause, Conjunction, Goal, Purpose};
use super::join::Join;
use super::table::{Columns, Table};
use crate::diagnostic::{Finding, limits, quoted};
use crate::reason::Id;

pub enum Task {
    LoadAll(usize),
    /// Some rows of a demand.
    LoadWanted(usize, Range<usize>),
    /// A table, in full or for the demand on a column.
    Compile(usize, Option<usize>),
}

#[derive(Clone, Copy)]
pub enum Cause {
    /// The table's claims from this one on.
    Claims(usize),
    Clause(usize),
    Demand,
}

/// Rows that arrived together. They rest only on rows of earlier times, which is all that a proof needs to know.
pub struct Batch {
    pub first: usize,
    pub time: usize,
    pub cause: Cause,
}

/// Where a table's rows came from, and who must hear of new ones.
#[derive(Default)]
pub struct History {
    pub batches: Vec<Batch>,
    /// The source's ids for the rows that were claimed.
    pub claims: Vec<u64>,
    readers: Vec<usize>,
    /// If the table is a demand: on which table, and which column.
    pub wanted_of: Option<(usize, usize)>,
}

impl Reasoner<'_> {
    pub(super) fn new_table(&mut self, arity: usize) -> usize {
        self.tables.push(Table::new(arity));
        self.histories.push(History::default());
        self.tables.len() - 1
    }

    pub(super) fn add_clause(&mut self, body: Conjunction, head: Goal, purpose: Purpose) {
        let number = self.clauses.len();
        body.goals.iter().for_each(|goal| self.histories[goal.table].readers.push(number));
        let seen = smallvec![0; body.goals.len()];
        self.clauses.push(Clause { body, head, purpose, seen, is_waiting: true, is_retired: false });
        self.waiting.push_back(number);
    }

    /// Records the rows of a table from `first` on, if there are any, and wakes its readers.
    pub(super) fn note_growth(&mut self, table: usize, first: usize, cause: Cause) {
        let (history, end) = (&mut self.histories[table], self.tables[table].len());
        if first == end {
            return;
        }
        self.clock += 1;
        match history.wanted_of {
            Some(_) => self.tasks.push_back(Task::LoadWanted(table, first..end)),
            None => history.batches.push(Batch { first, time: self.clock, cause }),
        }
        history.readers.retain(|&reader| {
            let clause = &mut self.clauses[reader];
            if !clause.is_retired && !std::mem::replace(&mut clause.is_waiting, true) {
                self.waiting.push_back(reader);
            }
            !clause.is_retired
        });
    }

    pub(super) fn saturate(&mut self) -> Result<(), Finding> {
        while self.failure.is_none() {
            let outcome = match self.tasks.pop_front() {
                Some(Task::LoadAll(table)) => self.load_all(table),
                Some(Task::LoadWanted(demand, rows)) => self.load_wanted(demand, rows.start, rows.end),
                Some(Task::Compile(table, column)) => {
                    self.compile(table, column);
                    continue;
                }
                None => match self.waiting.pop_front() {
                    Some(clause) => self.fire(clause),
                    None => break,
                },
            };
            self.failure = outcome.err();
        }
        self.failure.clone().map_or(Ok(()), Err)
    }

    fn fire(&mut self, number: usize) -> Result<(), Finding> {
        let clause = &mut self.clauses[number];
        clause.is_waiting = false;
        let now: Columns = clause.body.goals.iter().map(|goal| self.tables[goal.table].len()).collect();
        if clause.is_retired || now.contains(&0) {
            return Ok(());
        }
        let seen = std::mem::replace(&mut clause.seen, now.clone());
        let (table, purpose) = (clause.head.table, clause.purpose);
        let first = self.tables[table].len();
        // A new combination has a first goal whose row is new. A clause without goals runs once.
        for fresh in 0..now.len().max(1) {
            let range = |goal: usize| match goal.cmp(&fresh) {
                std::cmp::Ordering::Less => 0..seen[goal],
                std::cmp::Ordering::Equal => seen[goal]..now[goal],
                std::cmp::Ordering::Greater => 0..now[goal],
            };
            let ranges: SmallVec<[_; 4]> = (0..now.len()).map(range).collect();
            if !ranges.iter().any(Range::is_empty) {
                self.derive(number, &ranges);
            }
        }
        self.note_growth(table, first, Cause::Clause(number));
        let Purpose::Law(law) = purpose else { return Ok(()) };
        let added = self.tables[table].len() - first;
        self.yields[law] += added;
        self.room = self.room.checked_sub(added).ok_or_else(|| self.runaway())?;
        Ok(())
    }

    /// Adds what a clause concludes from some ranges of rows. It stops once a law has gone past the limit.
    fn derive(&mut self, clause: usize, ranges: &[Range<usize>]) {
        let Clause { body, head, purpose, .. } = &self.clauses[clause];
        let room = if matches!(purpose, Purpose::Law(_)) { self.room } else { usize::MAX };
        let join = Join::plan(body, ranges, &head.registers, &mut self.tables);
        // Rows go straight to their table, unless the join reads it.
        let is_recursive = body.goals.iter().any(|goal| goal.table == head.table);
        let mut target = Table::new(head.registers.len());
        if !is_recursive {
            std::mem::swap(&mut target, &mut self.tables[head.table]);
        }
        let (known, most) = (&self.tables[head.table], target.len().saturating_add(room));
        let mut row: SmallVec<[Id; 4]> = smallvec![Id::default(); head.registers.len()];
        let _ = join.run(&self.tables, &self.lexicon.terms, |values| {
            row.iter_mut().zip(&head.registers).for_each(|(id, &register)| *id = values[register]);
            let is_new = (!is_recursive || known.find(&row).is_none()) && target.insert(&row);
            if is_new && target.len() > most { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        if is_recursive {
            target.rows.iter().for_each(|row| _ = self.tables[head.table].insert(row));
        } else {
            self.tables[head.table] = target;
        }
    }

    /// Blames the law that has given the most.
    fn runaway(&self) -> Finding {
        let worst = (0..self.yields.len()).max_by_key(|&law| self.yields[law]).unwrap_or(0);
        let law = &self.program.laws[worst];
        let name = match (&law.description, law.head.first()) {
            (Some(description), _) => quoted(description),
            (None, atom) => format!("for `{}`", atom.map_or("", |atom| atom.symbol.name())),
        };
        limits::exceeded(format!("the rule {name} runs away: more than {} facts follow", self.max_facts))
            .at(law.origin.clone())
            .labelled(format!("this gave {} of them", self.yields[worst].min(self.max_facts)))
            .advise("see that its conditions share variables; or ask a narrower query, or raise `--max-facts`")
    }
}
