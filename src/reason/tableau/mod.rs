//! Class reasoning in SHOIQ(D), the logic of DAML+OIL and OWL DL.
//!
//! `theory` compiles statements, `search` looks for a model of them, and `model` and `explain` put questions to it.
//!
//! No verdict is false. A statement outside the logic is left out and reported as a [`Gap`]: what follows from the rest
//! still follows, but that something does *not* follow is then unknown. A search that runs out gives a [`Limit`].

mod census;
mod explain;
mod hierarchy;
mod model;
mod search;
#[cfg(test)]
mod tests;
mod theory;

use std::time::{Duration, Instant};

pub use explain::{Explanation, Goal};
pub use hierarchy::Hierarchy;
pub use model::Model;
use rustc_hash::FxBuildHasher;

use self::theory::{Sorts, Theory};
use crate::model::axiom::Statement;
use crate::model::{Symbol, Term};

type OrderedMap<K, V> = indexmap::IndexMap<K, V, FxBuildHasher>;
type OrderedSet<T> = indexmap::IndexSet<T, FxBuildHasher>;

/// Why a search was given up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    Time,
    /// The model would not fit in memory.
    Size,
}

#[derive(Clone, Copy, Debug)]
pub struct Deadline(Option<Instant>);

impl Deadline {
    pub fn after(time: Duration) -> Self {
        Self(Instant::now().checked_add(time))
    }

    /// The earlier of the two.
    fn or_after(self, time: Duration) -> Self {
        Self(self.0.into_iter().chain(Self::after(time).0).min())
    }

    fn check(self) -> Result<(), Limit> {
        if self.0.is_some_and(|end| Instant::now() >= end) { Err(Limit::Time) } else { Ok(()) }
    }
}

/// A statement that takes no part in the reasoning.
#[derive(Clone, Debug)]
pub struct Gap {
    /// Its place among the reasoner's statements.
    pub statement: usize,
    pub reason: String,
}

pub struct Reasoner<'a> {
    statements: Vec<&'a Statement>,
    sorts: Sorts,
    theory: Theory,
    deadline: Deadline,
}

impl<'a> Reasoner<'a> {
    /// `classes` are placed in the hierarchy even if no statement names them. All questions share the deadline.
    pub fn new(statements: Vec<&'a Statement>, classes: &[Symbol], deadline: Deadline) -> Self {
        let sorts = Sorts::of(&statements);
        let theory = Theory::compile(&statements, classes, &sorts);
        Self { statements, sorts, theory, deadline }
    }

    pub fn gaps(&self) -> &[Gap] {
        &self.theory.gaps
    }

    pub fn classes(&self) -> impl Iterator<Item = &Symbol> {
        self.theory.classes.keys()
    }

    pub fn individuals(&self) -> impl Iterator<Item = &Term> {
        self.theory.individuals.values().map(|(term, _)| term)
    }

    /// `None` if the statements are inconsistent.
    pub fn model(&self) -> Result<Option<Model<'_>>, Limit> {
        Model::find(&self.theory, self.deadline)
    }
}
