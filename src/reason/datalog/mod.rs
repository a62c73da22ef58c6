//! Semi-naive Datalog, driven by demand.
//!
//! Nothing is loaded or inferred until it is asked for, and what has been worked out is kept for the next question.
//! `demand` turns a question into clauses, `load` fetches the claims that they want, `fixpoint` runs them with `join`,
//! and `derivation` and `trace` find proofs afterwards. Of terms that are the same, `groups` picks one, `rewrite` keeps
//! the tables on it, and `naming` gives the others back.

mod audience;
mod by_value;
mod cases;
mod clause;
mod demand;
mod derivation;
mod fixpoint;
mod groups;
mod index;
mod join;
mod load;
mod naming;
mod program;
mod rewrite;
mod table;
#[cfg(test)]
mod tests;
mod trace;

use std::collections::VecDeque;
use std::ops::ControlFlow;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
pub use table::Rows;

pub use self::load::speakers;

use self::audience::{Audiences, EVERYONE};
use self::clause::{Clause, Compiler, Conjunction};
use self::demand::{Extent, Key};
use self::fixpoint::{History, Task};
use self::join::Join;
use self::load::Lexicon;
use self::naming::Naming;
use self::program::Program;
use self::rewrite::Partition;
use self::table::{Columns, Table};
use super::equality::same_as;
use super::{Id, Theory};
use crate::diagnostic::{Finding, limits, quoted};
use crate::model::{Atom, ClaimSource, Comparison, Operand, Predicate, Symbol, Term};

const CANONICAL: &str = "`--canonical` gives each instance under one key; or raise `--max-facts`";

#[derive(Clone, Debug)]
pub struct Settings {
    /// If there are any, only their claims and those of their delegates count.
    pub claimants: Vec<String>,
    /// How many facts may be derived, and how many answers a query may have.
    pub max_facts: usize,
}

impl Settings {
    pub const MAX_FACTS: usize = 20_000_000;
}

impl Default for Settings {
    fn default() -> Self {
        Self { claimants: Vec::new(), max_facts: Self::MAX_FACTS }
    }
}

pub struct Reasoner<'s> {
    source: &'s dyn ClaimSource,
    program: Program,
    hidden: FxHashSet<Symbol>,
    audiences: Audiences,
    claimants: Option<FxHashSet<Arc<str>>>,
    lexicon: Lexicon,
    /// The facts of predicates, and the sets of terms that are wanted of them.
    tables: Vec<Table>,
    /// One for each table.
    histories: Vec<History>,
    /// The tables that hold facts, by number.
    extents: FxHashMap<usize, Extent>,
    table_numbers: FxHashMap<Key, usize>,
    clauses: Vec<Clause>,
    /// Loading and compiling, which come before any clause runs.
    tasks: VecDeque<Task>,
    urgent: VecDeque<usize>,
    waiting: VecDeque<usize>,
    /// Under equality, one for each audience.
    partitions: Vec<Partition>,
    /// Counts the batches of rows, across all tables.
    clock: usize,
    /// How many facts each law has given.
    yields: Vec<usize>,
    /// How many more facts may be derived.
    room: usize,
    max_facts: usize,
    /// What stopped the work. The tables are then unfinished, so nothing more is answered.
    failure: Option<Finding>,
}

impl<'s> Reasoner<'s> {
    pub fn new(source: &'s dyn ClaimSource, theory: &Theory, settings: &Settings) -> Result<Self, Finding> {
        // A table numbers its rows in 32 bits.
        let max_facts = settings.max_facts.min(i32::MAX as usize);
        Ok(Self {
            source,
            program: Program::new(theory, source.predicates()?),
            hidden: theory.hidden.clone(),
            audiences: Audiences::new(source.scopes(), theory),
            claimants: load::speakers(source, &settings.claimants)?,
            lexicon: Lexicon::new(theory),
            tables: Vec::new(),
            histories: Vec::new(),
            extents: FxHashMap::default(),
            table_numbers: FxHashMap::default(),
            clauses: Vec::new(),
            tasks: VecDeque::new(),
            urgent: VecDeque::new(),
            waiting: VecDeque::new(),
            partitions: Vec::new(),
            clock: 0,
            yields: vec![0; theory.laws.len()],
            room: max_facts,
            max_facts,
            failure: None,
        })
    }

    /// Makes `2`, `2.0` and `"02"^^xsd:int` one term, as OWL has them. Whatever writes RDF must keep them apart.
    /// It is called before the first question.
    pub fn merge_numbers(&mut self) {
        self.lexicon.merges_numbers = true;
    }

    pub fn intern(&mut self, term: &Term) -> Id {
        self.lexicon.intern(term)
    }

    /// The id of a term that it has met.
    pub fn find(&self, term: &Term) -> Option<Id> {
        self.lexicon.terms.find(term)
    }

    pub fn term(&self, id: Id) -> &Term {
        self.lexicon.terms.get(id)
    }

    /// The terms that a source may have for an id.
    pub fn spellings(&self, id: Id) -> Vec<Term> {
        self.lexicon.spellings(id).into_vec()
    }

    /// Every predicate that may have facts, but for the hidden ones.
    pub fn predicates(&self) -> Vec<Predicate> {
        self.program.entries.keys().filter(|predicate| !self.hidden.contains(&predicate.symbol)).cloned().collect()
    }

    /// The facts of a predicate that have the given terms. What lies past the end of `pattern` is free.
    pub fn facts(&mut self, predicate: &Predicate, pattern: &[Option<Id>]) -> Result<Rows, Finding> {
        let mut rows = Rows::new(predicate.arity);
        let Some(table) = self.settle(predicate, EVERYONE, pattern)? else { return Ok(rows) };
        let constants = (0..predicate.arity).map(|column| pattern.get(column).copied().flatten()).collect();
        let mut conjunction = Conjunction { constants, ..Conjunction::default() };
        let wanted: Columns = (0..predicate.arity).collect();
        conjunction.add_goal(table, self.tables[table].rows.arity(), wanted.clone());
        let most = self.tables[table].len() + self.max_facts;
        let flow = self.search(&conjunction, &wanted, |names| {
            rows.push(&names[..predicate.arity]);
            if rows.len() > most { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        if flow.is_break() {
            let (name, most) = (quoted(predicate.symbol.name()), self.max_facts);
            let message = format!("more than {most} facts of {name} follow, since many keys name one instance");
            return Err(limits::exceeded(message).advise(CANONICAL));
        }
        Ok(rows)
    }

    /// The distinct values of `variables` that meet all the atoms and comparisons.
    pub fn solve(
        &mut self,
        atoms: &[Atom],
        comparisons: &[Comparison],
        variables: &[Arc<str>],
    ) -> Result<Rows, Finding> {
        let (mut compiler, mut answers) = (Compiler::default(), Table::new(variables.len()));
        compiler.tests(comparisons, &[], &mut |term| self.intern(term));
        for atom in atoms {
            let Some(table) = self.table_of(&atom.into(), EVERYONE) else { return Ok(answers.rows) };
            let registers = compiler.registers(&atom.operands, &mut |term| self.intern(term));
            compiler.conjunction.add_goal(table, self.tables[table].rows.arity(), registers);
        }
        let variables: Vec<Operand> = variables.iter().cloned().map(Operand::Variable).collect();
        let wanted = compiler.registers(&variables, &mut |term| self.intern(term));
        self.prepare(&compiler.conjunction)?;
        let (most, mut row) = (self.max_facts, SmallVec::<[Id; 8]>::new());
        let _ = self.search(&compiler.conjunction, &wanted, |values| {
            row.clear();
            row.extend(wanted.iter().map(|&register| values[register]));
            answers.insert(&row);
            if answers.len() > most || row.is_empty() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        if answers.len() > most {
            let has_groups = compiler.conjunction.goals.iter().any(|goal| self.has_groups(goal.table));
            let otherwise = if has_groups { CANONICAL } else { "or raise `--max-facts`" };
            let help = format!("see that its conditions share variables; {otherwise}");
            return Err(limits::exceeded(format!("the query has more than {most} answers")).advise(help));
        }
        Ok(answers.rows)
    }

    /// Every group of terms that are the same, in the order in which their terms were met.
    pub fn groups(&mut self) -> Result<Vec<Vec<Id>>, Finding> {
        let same = self.settle(&same_as(), EVERYONE, &[])?;
        let Some(partition) = same.and_then(|same| self.partition_made_by(same)) else { return Ok(Vec::new()) };
        let mut groups: Vec<Vec<Id>> = self.partitions[partition].groups.get_mut().all().map(Vec::from).collect();
        groups.sort_unstable();
        Ok(groups)
    }

    /// Whether what is the same has been worked out for some claimants apart from the others.
    pub fn has_several_audiences(&self) -> bool {
        self.partitions.len() > 1
    }

    /// The table of a predicate, once it has every fact that fits a pattern.
    fn settle(
        &mut self,
        predicate: &Predicate,
        audience: usize,
        pattern: &[Option<Id>],
    ) -> Result<Option<usize>, Finding> {
        let Some(table) = self.table_of(predicate, audience) else { return Ok(None) };
        match pattern.iter().enumerate().find_map(|(column, id)| Some((column, (*id)?))) {
            Some((column, id)) => self.want_term(table, column, id),
            None => self.want_all(table),
        }
        self.saturate().map(|()| Some(table))
    }

    /// Whether any two terms are known to be the same for a table's audience.
    fn has_groups(&self, table: usize) -> bool {
        self.histories[table].partition.is_some_and(|partition| !self.partitions[partition].groups.borrow().is_empty())
    }

    /// Joins whole tables as they stand, and gives `emit` each solution under every name of the wanted registers.
    fn search(
        &mut self,
        conjunction: &Conjunction,
        wanted: &[usize],
        mut emit: impl FnMut(&[Id]) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let ranges: SmallVec<[_; 4]> = conjunction.goals.iter().map(|goal| 0..self.tables[goal.table].len()).collect();
        let terms = &self.lexicon.terms;
        let groups = self.partition_of(conjunction).map(|partition| &self.partitions[partition].groups);
        let Some(groups) = groups.filter(|groups| !groups.borrow().is_empty()) else {
            let join = Join::plan(conjunction, &ranges, wanted, &mut self.tables, false);
            return join.run(&self.tables, terms, None, emit);
        };
        let naming = Naming::new(groups, conjunction, terms);
        let joined = naming.represented(&self.tables);
        let join = Join::plan(&joined, &ranges, wanted, &mut self.tables, false);
        join.run(&self.tables, terms, Some(&naming), |values| naming.each(values, wanted, &mut emit))
    }
}
