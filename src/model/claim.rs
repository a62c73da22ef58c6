//! Claims, grouped by who makes them and by the file that they come from.

use std::sync::Arc;

use smallvec::SmallVec;

use super::{Grounds, Scope, Symbol, Term};
use crate::diagnostic::{Source, Span};

/// The claims of one file. Their spans are in `source`, which for a wrapper's claims is the legacy page.
#[derive(Clone, Debug)]
pub struct Claims {
    pub source: Arc<Source>,
    pub instances: Vec<Instance>,
}

impl Claims {
    pub fn count(&self) -> usize {
        self.instances.iter().map(|instance| instance.claims.len()).sum()
    }
}

/// A claimant and what it says.
#[derive(Clone, Debug)]
pub struct Instance {
    pub key: Arc<str>,
    /// The keys that may speak for this one.
    pub delegates: Vec<Arc<str>>,
    pub scope: Arc<Scope>,
    pub claims: Vec<Claim>,
    pub span: Span,
}

/// A well-formed statement: its arguments are as many as its symbol takes, and fit their types.
#[derive(Clone, Debug)]
pub struct Claim {
    pub symbol: Symbol,
    pub is_category: bool,
    pub arguments: SmallVec<[Term; 2]>,
    pub span: Span,
    pub grounds: Option<Grounds>,
}

impl Claim {
    pub fn category(symbol: Symbol, member: Term, span: Span) -> Self {
        Self { symbol, is_category: true, arguments: smallvec::smallvec![member], span, grounds: None }
    }

    pub fn relation(symbol: Symbol, arguments: SmallVec<[Term; 2]>, span: Span) -> Self {
        Self { symbol, is_category: false, arguments, span, grounds: None }
    }
}
