//! The checks that need more than one page. A claim's own well-formedness is settled before, where it is made: by
//! `catalog` for markup and RDF, and by `map` for a wrapper's.
//!
//! A new check is a file with a [`Check`], and a line in [`Checker::new`].

pub mod classes;
mod expectations;
mod rules;

use std::sync::Arc;
use std::time::Duration;

use indexmap::IndexMap;

use self::classes::ClassCheck;
use self::rules::{Contradictions, Gaps};
use crate::catalog::Expectations;
use crate::diagnostic::{Finding, Observer};
use crate::model::{Claims, Ontology};
use crate::reason::Memory;
use crate::wrapper::Wrapper;

/// A checker calls `document` for each file of markup or RDF, and then `finish` once, in the order of its list.
trait Check {
    /// Whether the claims of wrappers must be held for it. If no check needs them, pages stream through.
    fn needs_claims(&self, _ontologies: &[Arc<Ontology>]) -> bool {
        false
    }

    fn document(&self, _claims: &Claims) -> Vec<Finding> {
        Vec::new()
    }

    /// `findings` holds what the checks before it found at their end. An error means that it could not be done.
    fn finish(&self, _evidence: &Evidence<'_>, _findings: &mut Vec<Finding>) -> Result<(), Finding> {
        Ok(())
    }
}

/// What the checks judge.
struct Evidence<'a> {
    /// Those in use, with all that they use.
    ontologies: Vec<Arc<Ontology>>,
    wrappers: Vec<&'a Wrapper>,
    claims: Memory,
}

/// How far a job checks.
#[derive(Clone, Copy, Debug, Default)]
pub enum Depth {
    /// Contradictions that rules can see, and the axioms that they cannot evaluate.
    #[default]
    Rules,
    /// The contradictions alone, for a job that tells of those axioms itself.
    Contradictions,
    /// Classes are reasoned about too, for at most this long.
    Classes(Duration),
}

/// Every command that makes claims gives them to one of these.
pub struct Checker<'a> {
    checks: Vec<Box<dyn Check>>,
    evidence: Evidence<'a>,
    needs_claims: bool,
}

impl<'a> Checker<'a> {
    /// `ontologies` are those that documents define or use. Each wrapper brings its own, and its family's.
    pub fn new(depth: Depth, ontologies: &[Arc<Ontology>], wrappers: impl IntoIterator<Item = &'a Wrapper>) -> Self {
        let wrappers = distinct(wrappers.into_iter().flat_map(Wrapper::family), |it| it.source.name().to_owned());
        let used = ontologies.iter().chain(wrappers.iter().flat_map(|wrapper| wrapper.scope.ontologies()));
        let ontologies = distinct(used.flat_map(Ontology::closure), |ontology| {
            (ontology.name.clone(), ontology.origin.source.name().to_owned())
        });
        let mut checks: Vec<Box<dyn Check>> = vec![Box::new(Expectations::of(&ontologies))];
        match depth {
            Depth::Rules => checks.push(Box::new(Gaps)),
            Depth::Contradictions => {}
            Depth::Classes(time_limit) => checks.push(Box::new(ClassCheck { time_limit })),
        }
        checks.push(Box::new(Contradictions));
        let needs_claims = checks.iter().any(|check| check.needs_claims(&ontologies));
        Self { checks, evidence: Evidence { ontologies, wrappers, claims: Memory::default() }, needs_claims }
    }

    /// Whether [`Checker::add`] does anything with a wrapper's claims.
    pub fn needs_claims(&self) -> bool {
        self.needs_claims
    }

    /// Adds the claims that a wrapper gave for a page.
    pub fn add(&mut self, claims: &Claims) {
        if self.needs_claims {
            self.evidence.claims.add(claims);
        }
    }

    /// Adds the claims of a file of markup or RDF.
    pub fn add_document(&mut self, claims: &Claims, observer: &mut dyn Observer) {
        self.checks.iter().for_each(|check| observer.findings(check.document(claims)));
        self.evidence.claims.add(claims);
    }

    pub fn finish(self, observer: &mut dyn Observer) -> Result<(), Finding> {
        let mut findings = Vec::new();
        let result = self.checks.iter().try_for_each(|check| check.finish(&self.evidence, &mut findings));
        observer.findings(findings);
        result
    }
}

/// Nothing in SHOE can be contradicted, so only an ontology in RDF has anything to check.
pub fn has_axioms(ontologies: &[Arc<Ontology>]) -> bool {
    ontologies.iter().any(|ontology| ontology.rdf.is_some())
}

/// The first item of each key, in order.
fn distinct<T, K: std::hash::Hash + Eq>(items: impl Iterator<Item = T>, key: impl Fn(&T) -> K) -> Vec<T> {
    let mut kept = IndexMap::new();
    for item in items {
        kept.entry(key(&item)).or_insert(item);
    }
    kept.into_values().collect()
}
