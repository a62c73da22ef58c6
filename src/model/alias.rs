//! The claim that a key has given way to a canonical one.
//!
//! RDF writes it as `owl:sameAs`. It is a relation of its own because the merge has been done: a reasoner that took it
//! for `owl:sameAs` would give each answer again under every other key.

use std::sync::{Arc, LazyLock};

use smallvec::smallvec;

use super::axiom::SAME_AS;
use super::{Claim, Claims, OntologyName, Symbol, Term};
use crate::diagnostic::Span;

/// Knowledge bases hold it.
const IRI: &str = "urn:shod:sameAs";

static SYMBOL: LazyLock<Symbol> =
    LazyLock::new(|| Symbol::with_iri(IRI.into(), &OntologyName::new("urn:shod", "1"), "sameAs"));

impl Symbol {
    pub fn alias() -> Self {
        SYMBOL.clone()
    }

    pub fn is_alias(&self) -> bool {
        self.iri() == IRI
    }

    /// The IRI that it has in a triple.
    pub fn iri_in_rdf(&self) -> &str {
        if self.is_alias() { SAME_AS } else { self.iri() }
    }
}

impl Claim {
    pub fn alias(other: Arc<str>, canonical: Arc<str>, span: Span) -> Self {
        Self::relation(Symbol::alias(), smallvec![Term::Key(other), Term::Key(canonical)], span)
    }
}

impl Claims {
    /// Such claims stand in instances of their own.
    pub fn has_aliases(&self) -> bool {
        self.instances.iter().any(|instance| is_alias(instance.claims.first()))
    }

    /// For a format that cannot say them.
    pub fn drop_aliases(&mut self) {
        self.instances.retain(|instance| !is_alias(instance.claims.first()));
    }
}

fn is_alias(claim: Option<&Claim>) -> bool {
    claim.is_some_and(|claim| claim.symbol.is_alias())
}
