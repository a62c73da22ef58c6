//! Runs each clause on what is new to it, until nothing is.

use std::borrow::Cow;
use std::ops::{ControlFlow, Range};

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::Reasoner;
use super::cases::NAMINGS;
use super::clause::{Clause, Conjunction, Goal, Purpose};
use super::join::Join;
use super::naming::Naming;
use super::table::{Columns, Ids, Table};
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
    /// The table's rewritten rows from this one on.
    Rewriting(usize),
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
    /// For each row that was made by rewriting, the one that it was made from.
    pub rewritten: Vec<u32>,
    /// For the rows that their clause gave only because some terms were the same. Running it backwards would miss them.
    pub witnesses: FxHashMap<Ids, Witness>,
    /// Whether rows were left out, since not all are needed.
    pub is_cut: bool,
    /// Under equality, that of the audience whose facts or demands the table holds.
    pub partition: Option<usize>,
    readers: Vec<usize>,
    /// If the table is a demand: on which table, and which column.
    pub wanted_of: Option<(usize, usize)>,
}

/// The registers of a clause: as they were joined, and as they passed its tests.
#[derive(Clone)]
pub struct Witness {
    pub values: SmallVec<[Id; 8]>,
    pub names: SmallVec<[Id; 8]>,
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
        let mut registers = body.goals.iter().flat_map(|goal| &goal.registers);
        let is_sensitive = !body.tests.is_empty() || registers.any(|&register| body.constants[register].is_some());
        if let Some(partition) = self.partition_of(&body).filter(|_| is_sensitive) {
            self.partitions[partition].sensitive.push(number);
        }
        let served = self.histories[head.table].wanted_of.map_or(head.table, |(table, _)| table);
        let is_urgent = self.partition_made_by(served).is_some();
        self.clauses.push(Clause { body, head, purpose, seen, is_urgent, is_waiting: false, is_retired: false });
        self.wake(number);
    }

    pub(super) fn wake(&mut self, number: usize) {
        let clause = &mut self.clauses[number];
        match std::mem::replace(&mut clause.is_waiting, true) {
            true => {}
            false if clause.is_urgent => self.urgent.push_back(number),
            false => self.waiting.push_back(number),
        }
    }

    /// Takes in the rows of a table from `first` on, if there are any.
    pub(super) fn note_growth(&mut self, table: usize, first: usize, cause: Cause) {
        let History { partition, wanted_of, .. } = self.histories[table];
        if let (Some(partition), Some(_)) = (partition, wanted_of) {
            self.widen(partition, table, first);
        }
        self.record(table, first, cause);
        if let (Some(partition), None) = (partition, wanted_of) {
            self.follow_facts(partition, table, first);
        }
    }

    /// Records the rows of a table from `first` on, if there are any, and wakes its readers.
    pub(super) fn record(&mut self, table: usize, first: usize, cause: Cause) {
        let (history, end) = (&mut self.histories[table], self.tables[table].len());
        if first == end {
            return;
        }
        self.clock += 1;
        match history.wanted_of {
            Some(_) => self.tasks.push_back(Task::LoadWanted(table, first..end)),
            None => history.batches.push(Batch { first, time: self.clock, cause }),
        }
        let mut readers = std::mem::take(&mut history.readers);
        readers.retain(|&reader| !self.clauses[reader].is_retired);
        readers.iter().for_each(|&reader| self.wake(reader));
        self.histories[table].readers = readers;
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
                None => match self.urgent.pop_front().or_else(|| self.waiting.pop_front()) {
                    Some(clause) => self.fire(clause),
                    None => match self.revisit() {
                        Ok(false) => break,
                        outcome => outcome.map(drop),
                    },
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
        let first = self.tables[clause.head.table].len();
        // A new combination has a first goal whose row is new. A clause without goals runs once.
        for fresh in 0..now.len().max(1) {
            let range = |goal: usize| match goal.cmp(&fresh) {
                std::cmp::Ordering::Less => 0..seen[goal],
                std::cmp::Ordering::Equal => seen[goal]..now[goal],
                std::cmp::Ordering::Greater => 0..now[goal],
            };
            let ranges: SmallVec<[_; 4]> = (0..now.len()).map(range).collect();
            if !ranges.iter().any(Range::is_empty) {
                self.derive(number, &ranges, None);
            }
        }
        self.conclude(number, first)
    }

    /// Runs a clause on the rows that it has seen, once for each of some registers with a value.
    pub(super) fn fire_again(
        &mut self,
        number: usize,
        narrowings: impl Iterator<Item = (usize, Id)>,
    ) -> Result<(), Finding> {
        let Clause { seen, head, .. } = &self.clauses[number];
        let ranges: SmallVec<[_; 4]> = seen.iter().map(|&seen| 0..seen).collect();
        let first = self.tables[head.table].len();
        narrowings.for_each(|narrowing| self.derive(number, &ranges, Some(narrowing)));
        self.conclude(number, first)
    }

    /// Takes in the rows that a clause has given, from `first` on.
    fn conclude(&mut self, number: usize, first: usize) -> Result<(), Finding> {
        let Clause { head: Goal { table, .. }, purpose, .. } = self.clauses[number];
        let added = self.tables[table].len() - first;
        self.note_growth(table, first, Cause::Clause(number));
        let Purpose::Law(law) = purpose else { return Ok(()) };
        self.yields[law] += added;
        self.room = self.room.checked_sub(added).ok_or_else(|| self.runaway())?;
        Ok(())
    }

    /// Adds what a clause concludes from some ranges of rows. It stops once a law has gone past the limit.
    fn derive(&mut self, clause: usize, ranges: &[Range<usize>], narrowing: Option<(usize, Id)>) {
        let Clause { body, head, purpose, .. } = &self.clauses[clause];
        let is_law = matches!(purpose, Purpose::Law(_));
        let enough = self.extents.get(&head.table).and_then(|it| self.program.entries[it.key.predicate].most_rows);
        let left = enough.map_or(usize::MAX, |most| most.saturating_sub(self.tables[head.table].len()));
        let room = if is_law { self.room.min(left) } else { usize::MAX };
        let merged = self.partition_made_by(head.table).map(|partition| &self.partitions[partition].groups);
        let with_outdated = *purpose == Purpose::Narrower;
        let groups = self.partition_of(body).map(|partition| &self.partitions[partition].groups);
        let groups = groups.filter(|groups| !with_outdated && (merged.is_some() || !groups.borrow().is_empty()));
        let terms = &self.lexicon.terms;
        let naming = groups.map(|groups| Naming::new(groups, body, terms));
        let mut joined = naming.as_ref().map_or(Cow::Borrowed(body), |naming| naming.represented(&self.tables));
        if let Some((register, id)) = narrowing {
            joined.to_mut().constants[register] = Some(id);
        }
        let join = Join::plan(&joined, ranges, &head.registers, &mut self.tables, with_outdated);
        // Rows go straight to their table, unless the join reads it.
        let is_recursive = body.goals.iter().any(|goal| goal.table == head.table);
        let mut target = Table::new(self.tables[head.table].rows.arity());
        if !is_recursive {
            std::mem::swap(&mut target, &mut self.tables[head.table]);
        }
        let mut output = Output {
            row: smallvec![Id::default(); target.rows.arity()],
            registers: head.registers.iter().copied().cycle().take(target.rows.arity()).collect(),
            is_of_names: target.rows.arity() > head.registers.len(),
            most: target.len().saturating_add(room),
            target,
            known: is_recursive.then(|| &self.tables[head.table]),
            history: &mut self.histories[head.table],
            is_sample: enough.is_some(),
        };
        let flow = match naming.as_ref().filter(|_| is_law) {
            None => join.run(&self.tables, terms, naming.as_ref(), |values| output.add(values).map_continue(drop)),
            Some(naming) => join.run(&self.tables, terms, Some(naming), |values| {
                let is_new = output.add_named(naming, values, !body.name_registers.is_empty())?;
                // Merging at once outdates the rest of the group, so the join meets each member once, and not each pair.
                if let Some(groups) = merged.filter(|_| is_new) {
                    groups.borrow_mut().unite([output.row[0], output.row[1]], terms);
                }
                ControlFlow::Continue(())
            }),
        };
        output.history.is_cut |= flow.is_break();
        let target = output.target;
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

/// Where one join puts its conclusions.
struct Output<'a> {
    target: Table,
    /// The head's table, if the target only stands in for it.
    known: Option<&'a Table>,
    history: &'a mut History,
    /// For each column.
    registers: Columns,
    is_of_names: bool,
    /// The last that was concluded.
    row: Ids,
    /// The join stops once the target has more rows.
    most: usize,
    /// Whether some rows are enough.
    is_sample: bool,
}

impl Output<'_> {
    /// Continues with whether the row is new.
    #[inline]
    fn add(&mut self, names: &[Id]) -> ControlFlow<(), bool> {
        self.row.iter_mut().zip(&self.registers).for_each(|(id, &register)| *id = names[register]);
        let is_new = self.known.is_none_or(|known| known.find(&self.row).is_none()) && self.target.insert(&self.row);
        if is_new && self.target.len() > self.most { ControlFlow::Break(()) } else { ControlFlow::Continue(is_new) }
    }

    /// For a solution among representatives. A fact about names is concluded for each, and any other for one.
    fn add_named(&mut self, naming: &Naming<'_>, values: &[Id], needs_witness: bool) -> ControlFlow<(), bool> {
        let wanted = if self.is_of_names { self.registers.clone() } else { Columns::new() };
        let mut outcome = ControlFlow::Continue(false);
        let mut namings = 0;
        let _ = naming.each(values, &wanted, &mut |names| {
            namings += 1;
            if self.is_sample && namings > NAMINGS {
                self.history.is_cut = true;
                return ControlFlow::Break(());
            }
            outcome = self.add(names);
            if outcome != ControlFlow::Continue(false) && (needs_witness || names != values) {
                self.history.witnesses.insert(self.row.clone(), Witness { values: values.into(), names: names.into() });
            }
            outcome.map_continue(drop)
        });
        outcome
    }
}
