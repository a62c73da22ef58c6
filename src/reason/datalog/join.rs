//! Nested-loop joins over hash indexes. The order is chosen at each run, when the sizes are known.

use std::ops::{ControlFlow, Range};

use smallvec::SmallVec;

use super::by_value::ValueTie;
use super::clause::{Conjunction, Goal};
use super::index::RowKey;
use super::naming::Naming;
use super::table::{Columns, Table};
use crate::diagnostic::deadline;
use crate::reason::Id;
use crate::reason::terms::Terms;

/// New rows lead a join unless another goal is this many times smaller, which spares an index on a growing table.
const LEAD: f64 = 8.0;

enum Access {
    Scan,
    Index(usize),
    /// No column is known, but the value of one is.
    ByValue(ValueTie),
    /// Every column is known.
    Exact,
}

/// One loop of a join.
struct Loop {
    table: usize,
    range: Range<usize>,
    access: Access,
    key: Columns,
    /// Columns, each with the register that it fills.
    fills: SmallVec<[(usize, usize); 3]>,
    /// Columns, each with the register that it must equal.
    checks: SmallVec<[(usize, usize); 3]>,
    tests: Columns,
    /// Nothing later reads what it fills, so one row is as good as many.
    is_once: bool,
}

pub struct Join<'a> {
    conjunction: &'a Conjunction,
    /// The tests that need no row.
    tests: Columns,
    loops: Vec<Loop>,
    /// Whether its indexes must have the outdated rows too.
    with_outdated: bool,
}

fn known_columns(goal: &Goal, known: &[bool]) -> Columns {
    (0..goal.registers.len()).filter(|&column| known[goal.registers[column]]).collect()
}

impl<'a> Join<'a> {
    /// Each goal reads a range of its table. `wanted` lists the registers that the caller will read.
    pub fn plan(
        conjunction: &'a Conjunction,
        ranges: &[Range<usize>],
        wanted: &[usize],
        tables: &mut [Table],
        with_outdated: bool,
    ) -> Self {
        let Conjunction { constants, goals, tests, name_registers } = conjunction;
        let mut known: SmallVec<[bool; 16]> = constants.iter().map(Option::is_some).collect();
        let mut untried: Columns = (0..tests.len()).collect();
        let mut ready = |known: &[bool]| -> Columns {
            let is_ready = |test: &usize| tests[*test].registers().iter().all(|&register| known[register]);
            let (now, later) = untried.iter().copied().partition(is_ready);
            untried = later;
            now
        };
        let mut join =
            Self { conjunction, tests: ready(&known), loops: Vec::with_capacity(goals.len()), with_outdated };
        let mut waiting: Columns = (0..goals.len()).collect();
        while !waiting.is_empty() {
            let next = join.choose(&waiting, ranges, &known, tables);
            waiting.retain(|goal| *goal != next);
            let tie = ValueTie::of(&goals[next], tests, &known);
            let mut step = Loop::new(&goals[next], ranges[next].clone(), &mut known, tables, with_outdated);
            if let (Access::Scan, Some(tie)) = (&step.access, tie) {
                step.access = Access::ByValue(tie);
            }
            step.tests = ready(&known);
            let is_read = |register: &usize| {
                wanted.contains(register)
                    || name_registers.iter().any(|(_, name)| name == register)
                    || waiting.iter().any(|&goal| goals[goal].registers.contains(register))
                    || tests.iter().any(|test| test.registers().contains(register))
            };
            step.is_once = !step.fills.iter().any(|(_, register)| is_read(register));
            join.loops.push(step);
        }
        join
    }

    /// A mere check comes first; then the narrowest goal, of those that are tied to the loops so far if any is.
    fn choose(&self, waiting: &[usize], ranges: &[Range<usize>], known: &[bool], tables: &mut [Table]) -> usize {
        let Conjunction { goals, constants, tests, .. } = self.conjunction;
        if let Some(&check) = waiting.iter().find(|&&goal| goals[goal].registers.iter().all(|&at| known[at])) {
            return check;
        }
        let is_tied = |goal: &usize| {
            goals[*goal].registers.iter().any(|&at| known[at] && constants[at].is_none())
                || ValueTie::of(&goals[*goal], tests, known).is_some()
        };
        let tied: Columns = waiting.iter().copied().filter(is_tied).collect();
        match if tied.is_empty() { waiting } else { &tied } {
            [only] => *only,
            several => {
                let costs =
                    several.iter().map(|&goal| (self.fan_out(&goals[goal], &ranges[goal], known, tables), goal));
                costs.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(waiting[0], |(_, goal)| goal)
            }
        }
    }

    /// How many rows a goal is likely to give for each row of the loops around it. For constants it is known.
    fn fan_out(&self, goal: &Goal, range: &Range<usize>, known: &[bool], tables: &mut [Table]) -> f64 {
        let (columns, table) = (known_columns(goal, known), &mut tables[goal.table]);
        let rows = range.len() as f64 * if self.with_outdated { 1.0 } else { table.current_share() };
        if columns.is_empty() {
            return rows / if range.start > 0 { LEAD } else { 1.0 };
        }
        let index = table.index(&columns, self.with_outdated);
        let key = columns.iter().map(|&column| self.conjunction.constants[goal.registers[column]]);
        match key.collect::<Option<SmallVec<[Id; 4]>>>() {
            Some(key) => table.group(index, RowKey::of(key.into_iter()), range).len() as f64,
            None => rows / table.keys(index).max(1) as f64,
        }
    }

    /// Gives `emit` the registers of each solution, until it breaks. With a naming, outdated rows are passed over, and
    /// a test need only hold for some names.
    pub fn run<F>(&self, tables: &[Table], terms: &Terms, naming: Option<&Naming<'_>>, emit: F) -> ControlFlow<()>
    where
        F: FnMut(&[Id]) -> ControlFlow<()>,
    {
        let values = self.conjunction.constants.iter().map(|constant| constant.unwrap_or_default()).collect();
        let mut run = Run { conjunction: self.conjunction, tables, terms, naming, values, emit };
        if run.passes(&self.tests) { run.descend(&self.loops) } else { ControlFlow::Continue(()) }
    }
}

impl Loop {
    fn new(goal: &Goal, range: Range<usize>, known: &mut [bool], tables: &mut [Table], with_outdated: bool) -> Self {
        let columns = known_columns(goal, known);
        let access = match columns.len() {
            all if all == goal.registers.len() => Access::Exact,
            0 => Access::Scan,
            _ => Access::Index(tables[goal.table].index(&columns, with_outdated)),
        };
        let key = columns.iter().map(|&column| goal.registers[column]).collect();
        let places = goal.registers.iter().copied().enumerate();
        let (checks, fills) = places.partition(|&(_, register)| std::mem::replace(&mut known[register], true));
        Self { table: goal.table, range, access, key, fills, checks, tests: Columns::new(), is_once: false }
    }
}

struct Run<'a, 'n, F> {
    conjunction: &'a Conjunction,
    tables: &'a [Table],
    terms: &'a Terms,
    naming: Option<&'a Naming<'n>>,
    values: Vec<Id>,
    emit: F,
}

impl<F: FnMut(&[Id]) -> ControlFlow<()>> Run<'_, '_, F> {
    fn passes(&self, tests: &[usize]) -> bool {
        tests.iter().all(|&test| match self.naming {
            Some(naming) => naming.may_pass(test, &self.values),
            None => self.conjunction.tests[test].holds(&self.values, self.terms),
        })
    }

    fn is_current(&self, table: &Table, row: usize) -> bool {
        self.naming.is_none_or(|naming| naming.is_current(table, table.rows.get(row)))
    }

    fn descend(&mut self, loops: &[Loop]) -> ControlFlow<()> {
        let Some((step, inner)) = loops.split_first() else { return (self.emit)(&self.values) };
        let table = &self.tables[step.table];
        let key = step.key.iter().map(|&register| self.values[register]);
        match step.access {
            // Under a naming, a test may hold for another name than the one in the row.
            Access::ByValue(ref tie) if self.naming.is_none() => {
                let group = tie.rows(table, &step.range, &self.values, self.terms);
                self.visit(step, inner, group.iter().map(|&row| row as usize))
            }
            Access::Scan | Access::ByValue(_) => self.visit(step, inner, step.range.clone()),
            Access::Index(index) => {
                let group = table.group(index, RowKey::of(key), &step.range);
                self.visit(step, inner, group.iter().map(|&row| row as usize))
            }
            Access::Exact => match table.find(&key.collect::<SmallVec<[Id; 4]>>()) {
                Some(row) if step.range.contains(&row) && self.is_current(table, row) => self.descend(inner),
                _ => ControlFlow::Continue(()),
            },
        }
    }

    fn visit(&mut self, step: &Loop, inner: &[Loop], rows: impl Iterator<Item = usize>) -> ControlFlow<()> {
        deadline::tick();
        let table = &self.tables[step.table];
        for row in rows {
            let ids = table.rows.get(row);
            step.fills.iter().for_each(|&(column, register)| self.values[register] = ids[column]);
            let fits = step.checks.iter().all(|&(column, register)| self.values[register] == ids[column]);
            if fits && self.is_current(table, row) && self.passes(&step.tests) {
                self.descend(inner)?;
                if step.is_once {
                    break;
                }
            }
        }
        ControlFlow::Continue(())
    }
}
