//! Where a reasoner gets its claims. It asks for one predicate at a time, so a store need load no more than a
//! query can use.

use std::sync::Arc;

use super::{Atom, Claim, Grounds, Scope, Symbol, Term};
use crate::diagnostic::{Finding, Origin};

/// A category or a relation, with its number of arguments.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Predicate {
    pub symbol: Symbol,
    pub is_category: bool,
    pub arity: usize,
}

impl Predicate {
    pub fn category(symbol: Symbol) -> Self {
        Self { symbol, is_category: true, arity: 1 }
    }

    pub fn relation(symbol: Symbol, arity: usize) -> Self {
        Self { symbol, is_category: false, arity }
    }

    /// Itself and, for a term of schema.org, its other spelling. A store keeps the claims of the two apart.
    pub fn spellings(&self) -> impl Iterator<Item = Self> {
        let twin = self.symbol.in_other_scheme().map(|symbol| Self { symbol, ..*self });
        std::iter::once(self.clone()).chain(twin)
    }
}

impl From<&Atom> for Predicate {
    fn from(atom: &Atom) -> Self {
        Self { symbol: atom.symbol.clone(), is_category: atom.is_category, arity: atom.operands.len() }
    }
}

impl From<&Claim> for Predicate {
    fn from(claim: &Claim) -> Self {
        Self { symbol: claim.symbol.clone(), is_category: claim.is_category, arity: claim.arguments.len() }
    }
}

/// A claim, lent by its source.
pub struct Stored<'a> {
    /// What [`ClaimSource::cite`] knows it by.
    pub id: u64,
    pub arguments: &'a [&'a Term],
    pub claimant: &'a str,
    /// What its claimant uses, as a position in [`ClaimSource::scopes`].
    pub scope: usize,
}

/// A claim, with its place in the order of reading.
pub struct Ordered<'a> {
    pub symbol: &'a Symbol,
    pub arguments: &'a [&'a Term],
    /// The name of its page or file.
    pub file: &'a str,
    /// Counts the pages and files.
    pub source: usize,
    /// That of its instance, and its own within that.
    pub within_source: [usize; 2],
}

/// Who made a claim, and where.
#[derive(Clone, Debug)]
pub struct Citation {
    pub claimant: Arc<str>,
    pub origin: Origin,
    pub grounds: Option<Grounds>,
}

pub trait ClaimSource {
    /// The different sets of ontologies that its claimants use.
    fn scopes(&self) -> &[Arc<Scope>];

    /// Each predicate that has claims, and about how many.
    fn predicates(&self) -> Result<Vec<(Predicate, usize)>, Finding>;

    /// Visits the claims of a predicate: all, or those that have a term at a position (from 0).
    fn each(
        &self,
        predicate: &Predicate,
        bound: Option<(usize, &Term)>,
        visit: &mut dyn FnMut(Stored<'_>),
    ) -> Result<(), Finding>;

    /// Visits every claim, in any order.
    fn each_with_order(&self, visit: &mut dyn FnMut(Ordered<'_>)) -> Result<(), Finding>;

    fn cite(&self, id: u64) -> Result<Citation, Finding>;

    /// The keys that a claimant lets speak for it; `None` if it is no claimant.
    fn delegates(&self, claimant: &str) -> Result<Option<Vec<Arc<str>>>, Finding>;

    /// Of a large store, a part of its claims that is quick to read, under the same scopes. The part of each
    /// step holds that of the step before. `None` once a part would be nearly as slow as the whole.
    fn sample(&self, _step: u32) -> Result<Option<Box<dyn ClaimSource + '_>>, Finding> {
        Ok(None)
    }
}
