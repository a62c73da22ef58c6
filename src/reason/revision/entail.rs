//! Whether a law follows from a theory. Its conditions are stated of made-up instances, and the reasoner is asked
//! for its conclusions.
//!
//! Made-up values cannot be compared, so each comparison of the theory becomes a relation, which is stated of the
//! pairs that the law's own comparisons settle.

use std::cmp::Ordering;
use std::sync::Arc;

use indexmap::IndexSet;

use crate::diagnostic::Finding;
use crate::model::{Atom, Comparison, OntologyName, Operand, Operator, Symbol, Term};
use crate::reason::{Law, LawKind, Memory, Reasoner, Settings, Theory};

pub struct Prover {
    theory: Theory,
    /// The terms that the theory compares things with.
    bounds: IndexSet<Operand>,
}

impl Prover {
    pub fn new(mut theory: Theory) -> Self {
        let mut bounds = IndexSet::new();
        for law in theory.laws.iter_mut().filter(|law| !law.comparisons.is_empty()).map(Arc::make_mut) {
            for Comparison { operator, operands } in std::mem::take(&mut law.comparisons) {
                bounds.extend(operands.iter().filter(|operand| matches!(operand, Operand::Term(_))).cloned());
                law.body.push(relation(operator, operands));
            }
        }
        Self { theory, bounds }
    }

    pub fn follows(&self, law: &Law) -> Result<bool, Finding> {
        let mut operands = self.bounds.clone();
        operands.extend(law.body.iter().flat_map(|atom| &atom.operands).cloned());
        let mut given = law.body.clone();
        for (a, b) in operands.iter().flat_map(|a| operands.iter().map(move |b| (a, b))) {
            let possible = possible_orders(a, b, &law.comparisons);
            let settled =
                Operator::ALL.iter().filter(|(operator, ..)| possible.iter().all(|&it| allows(*operator, it)));
            given.extend(settled.map(|&(operator, ..)| relation(operator, [a.clone(), b.clone()])));
        }
        let (mut theory, memory) = (self.theory.clone(), Memory::default());
        theory.add(Law::new(LawKind::Rule, Vec::new(), frozen(&given), law.origin.clone()));
        Ok(!Reasoner::new(&memory, &theory, &Settings::default())?.solve(&frozen(&law.head), &[], &[])?.is_empty())
    }
}

fn relation(operator: Operator, operands: [Operand; 2]) -> Atom {
    Atom { symbol: Symbol::new(&OntologyName::base(), operator.sign()), is_category: false, operands: operands.into() }
}

/// The atoms, with a key that no document can hold for each variable.
fn frozen(atoms: &[Atom]) -> Vec<Atom> {
    let freeze = |operand: &Operand| match operand {
        Operand::Variable(name) => Operand::Term(Term::Key(format!(" {name}").into())),
        term => term.clone(),
    };
    atoms.iter().map(|atom| Atom { operands: atom.operands.iter().map(freeze).collect(), ..atom.clone() }).collect()
}

fn allows(operator: Operator, order: Ordering) -> bool {
    match operator {
        Operator::Equal => order.is_eq(),
        Operator::NotEqual => order.is_ne(),
        Operator::Greater => order.is_gt(),
        Operator::GreaterOrEqual => order.is_ge(),
        Operator::Less => order.is_lt(),
        Operator::LessOrEqual => order.is_le(),
    }
}

fn known_order(a: &Operand, b: &Operand) -> Option<Ordering> {
    match (a, b) {
        (Operand::Term(a), Operand::Term(b)) => a.compare(b),
        _ => (a == b).then_some(Ordering::Equal),
    }
}

/// How `a` may stand to `b`, given some comparisons.
fn possible_orders(a: &Operand, b: &Operand, given: &[Comparison]) -> Vec<Ordering> {
    let is_possible = |a: &Operand, b: &Operand, order: Ordering| {
        given.iter().all(|Comparison { operator, operands: [left, right] }| {
            let as_written = |order: Ordering| if a == left { order } else { order.reverse() };
            let other = [(left, right), (right, left)].into_iter().find(|(this, _)| *this == a).map(|(_, other)| other);
            // Where `a` stands to `b`, and `b` to the other side, may settle where `a` stands to that side.
            match other.and_then(|other| known_order(b, other)) {
                Some(next) if order.is_eq() || next.is_eq() || order == next => {
                    allows(*operator, as_written(order.then(next)))
                }
                _ => true,
            }
        })
    };
    let orders =
        known_order(a, b).map_or(vec![Ordering::Less, Ordering::Equal, Ordering::Greater], |order| vec![order]);
    orders.into_iter().filter(|&order| is_possible(a, b, order) && is_possible(b, a, order.reverse())).collect()
}
