//! What `sameAs` means, as laws. The reasoner never runs them, since they copy each fact to every name of its
//! arguments. It keeps one representative for each group instead, and cites these laws in its proofs.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::theory::open;
use super::{Law, LawKind};
use crate::diagnostic::Origin;
use crate::model::axiom::SAME_AS;
use crate::model::{Atom, Operand, Predicate, Symbol};

#[derive(Clone)]
pub struct Equality {
    pub symmetry: Arc<Law>,
    pub transitivity: Arc<Law>,
    /// The predicates that speak of names, such as `differentFrom`. Their facts do not pass to other names.
    pub of_names: FxHashSet<Symbol>,
}

pub fn same_as() -> Predicate {
    Predicate::relation(crate::rdf::symbol(SAME_AS, None), 2)
}

fn variable(number: usize) -> Operand {
    Operand::Variable(format!("x{number}").into())
}

fn same(a: usize, b: usize) -> Atom {
    Atom { operands: vec![variable(a), variable(b)], ..open(&same_as()) }
}

impl Equality {
    pub fn new(origin: &Origin, of_names: FxHashSet<Symbol>) -> Self {
        let law = |body, head, words| Law::new(LawKind::Rule, body, vec![head], origin.clone()).described(words);
        Self {
            symmetry: law(vec![same(1, 2)], same(2, 1), "sameAs is symmetric").into(),
            transitivity: law(vec![same(1, 2), same(2, 3)], same(1, 3), "sameAs is transitive").into(),
            of_names,
        }
    }

    /// The law that gives one argument of a predicate, counted from 0, another name.
    pub fn substitution(&self, predicate: &Predicate, position: usize) -> Law {
        let mut head = open(predicate);
        head.operands[position] = variable(0);
        let body = vec![open(predicate), same(position + 1, 0)];
        Law::new(LawKind::Rule, body, vec![head], self.symmetry.origin.clone())
            .described("what holds of an instance holds of each that is the same")
    }
}
