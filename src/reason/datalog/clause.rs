//! Conditions with their names compiled away: tables for predicates, and registers for variables and constants.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::table::Columns;
use crate::model::{Comparison, Operand, Operator, Term};
use crate::reason::terms::Terms;
use crate::reason::{Filter, Id};

/// A table, and the register for each of its columns.
#[derive(Clone)]
pub struct Goal {
    pub table: usize,
    pub registers: Columns,
}

#[derive(Clone)]
pub enum Test {
    Compare(Operator, [usize; 2]),
    Filter(Filter, [usize; 1]),
}

impl Test {
    pub fn registers(&self) -> &[usize] {
        match self {
            Test::Compare(_, registers) => registers,
            Test::Filter(_, registers) => registers,
        }
    }

    pub fn holds(&self, values: &[Id], terms: &Terms) -> bool {
        match *self {
            Test::Compare(_, [a, b]) => self.holds_of(values[a], values[b], terms),
            Test::Filter(_, [a]) => self.holds_of(values[a], values[a], terms),
        }
    }

    /// A filter looks only at `a`.
    pub fn holds_of(&self, a: Id, b: Id, terms: &Terms) -> bool {
        match self {
            Test::Compare(Operator::Equal, _) if a == b => true,
            Test::Compare(operator, _) => operator.holds(terms.get(a), terms.get(b)),
            Test::Filter(filter, _) => (filter.accepts)(terms.get(a)),
        }
    }
}

#[derive(Clone, Default)]
pub struct Conjunction {
    /// For each register, its constant.
    pub constants: Vec<Option<Id>>,
    pub goals: Vec<Goal>,
    pub tests: Vec<Test>,
    /// Each register that is an argument of a fact about names, with the one that gets its name.
    pub name_registers: Vec<(usize, usize)>,
}

impl Conjunction {
    /// `arguments` has a register for each argument of the facts in `table`, whose rows have `width` columns.
    pub fn add_goal(&mut self, table: usize, width: usize, arguments: Columns) {
        let mut registers = arguments.clone();
        for &argument in &arguments[..width - arguments.len()] {
            let known = self.name_registers.iter().find(|(own, _)| *own == argument).map(|&(_, name)| name);
            registers.push(known.unwrap_or_else(|| {
                self.name_registers.push((argument, self.constants.len()));
                self.constants.push(self.constants[argument]);
                self.constants.len() - 1
            }));
        }
        self.goals.push(Goal { table, registers });
    }

    /// Whether a register has one name in a solution, however large its group is.
    pub fn is_named(&self, register: usize) -> bool {
        self.constants[register].is_some() || self.name_registers.iter().any(|&(own, _)| own == register)
    }

    /// A solution with those names in place of their representatives.
    pub fn names(&self, values: &[Id]) -> SmallVec<[Id; 8]> {
        let mut names: SmallVec<_> = self.constants.iter().zip(values).map(|(name, &id)| name.unwrap_or(id)).collect();
        self.name_registers.iter().for_each(|&(own, name)| names[own] = values[name]);
        names
    }
}

/// Builds a conjunction, giving each variable one register.
#[derive(Default)]
pub struct Compiler {
    pub conjunction: Conjunction,
    variables: FxHashMap<Arc<str>, usize>,
}

pub type Intern<'a> = &'a mut dyn FnMut(&Term) -> Id;

impl Compiler {
    pub fn register(&mut self, operand: &Operand, intern: Intern<'_>) -> usize {
        let constants = &mut self.conjunction.constants;
        let mut add = |constant| {
            constants.push(constant);
            constants.len() - 1
        };
        match operand {
            Operand::Term(term) => add(Some(intern(term))),
            Operand::Variable(name) => *self.variables.entry(Arc::clone(name)).or_insert_with(|| add(None)),
        }
    }

    pub fn registers(&mut self, operands: &[Operand], intern: Intern<'_>) -> Columns {
        operands.iter().map(|operand| self.register(operand, intern)).collect()
    }

    /// Call it before the goals: variables and keys that are equated then share a register, and so are joined.
    pub fn tests(&mut self, comparisons: &[Comparison], filters: &[Filter], intern: Intern<'_>) {
        for Comparison { operator, operands: [left, right] } in comparisons {
            for (this, that) in [(left, right), (right, left)] {
                if let (Operator::Equal, Operand::Variable(name)) = (operator, this)
                    && !self.variables.contains_key(name)
                    && matches!(that, Operand::Variable(_) | Operand::Term(Term::Key(_) | Term::Constant(_)))
                {
                    let register = self.register(that, intern);
                    self.variables.insert(Arc::clone(name), register);
                }
            }
        }
        for Comparison { operator, operands: [left, right] } in comparisons {
            let registers = [self.register(left, intern), self.register(right, intern)];
            self.conjunction.tests.push(Test::Compare(*operator, registers));
        }
        for filter in filters {
            let register = self.register(&Operand::Variable(Arc::clone(&filter.variable)), intern);
            self.conjunction.tests.push(Test::Filter(filter.clone(), [register]));
        }
    }
}

/// What a clause is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// It applies the law with this number. Its first goals are the law's body.
    Law(usize),
    /// It puts the single steps of a transitive relation, its first goal, into the relation.
    Steps,
    /// It takes over the facts of `sameAs` that hold for a narrower audience, outdated or not.
    Narrower,
    /// It passes on what is wanted.
    Demand,
}

/// A rule under semi-naive evaluation. Every combination of rows that lies wholly below `seen` has been tried.
pub struct Clause {
    pub body: Conjunction,
    pub head: Goal,
    pub purpose: Purpose,
    /// A count of rows for each goal.
    pub seen: Columns,
    /// It finds which terms are the same. It runs before the others, which then have fewer rows to join.
    pub is_urgent: bool,
    pub is_waiting: bool,
    /// Another clause now does its work, or its query is over.
    pub is_retired: bool,
}
