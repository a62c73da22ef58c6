//! Why a fact holds. A proof is a flat list, since a recursive rule can make it deeper than any stack.

use std::sync::Arc;

use super::Law;
use crate::model::{Citation, Operator, Predicate, Term};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Fact {
    pub predicate: Predicate,
    pub arguments: Vec<Term>,
}

/// The first step is the conclusion. No step rests on itself, and one that serves twice is listed once.
#[derive(Clone, Debug)]
pub struct Proof {
    pub steps: Vec<Step>,
}

#[derive(Clone, Debug)]
pub struct Step {
    pub fact: Fact,
    pub reason: Reason,
}

#[derive(Clone, Debug)]
pub enum Reason {
    Claimed(Citation),
    Derived {
        law: Arc<Law>,
        /// The step for each atom of the law's body.
        premises: Vec<usize>,
        /// The law's comparisons, with the values that met them.
        comparisons: Vec<(Term, Operator, Term)>,
    },
}

impl Proof {
    /// The claims that it rests on.
    pub fn claims(&self) -> impl Iterator<Item = (&Fact, &Citation)> {
        self.steps.iter().filter_map(|step| match &step.reason {
            Reason::Claimed(citation) => Some((&step.fact, citation)),
            Reason::Derived { .. } => None,
        })
    }
}
