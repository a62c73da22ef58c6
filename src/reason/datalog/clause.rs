//! Conditions with their names compiled away: tables for predicates, and registers for variables and constants.

use std::sync::Arc;

use rustc_hash::FxHashMap;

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
            Test::Compare(Operator::Equal, [a, b]) if values[a] == values[b] => true,
            Test::Compare(operator, [a, b]) => operator.holds(terms.get(values[a]), terms.get(values[b])),
            Test::Filter(ref filter, [a]) => (filter.accepts)(terms.get(values[a])),
        }
    }
}

#[derive(Clone, Default)]
pub struct Conjunction {
    /// For each register, its constant.
    pub constants: Vec<Option<Id>>,
    pub goals: Vec<Goal>,
    pub tests: Vec<Test>,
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
    pub is_waiting: bool,
    /// Another clause now does its work, or its query is over.
    pub is_retired: bool,
}
