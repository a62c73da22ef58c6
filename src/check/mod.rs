//! The checks that need more than one page. A claim's own well-formedness is settled before, where it is made: by
//! `catalog` for markup and RDF, and by `map` for a wrapper's.
//!
//! A new check is a file with a [`Check`], and a line in [`Checker::new`].

pub mod classes;
mod expectations;
mod holdings;
mod rules;
mod shapes;

use std::sync::Arc;
use std::time::Duration;

use indexmap::IndexMap;

use self::classes::ClassCheck;
use self::holdings::Holdings;
use self::rules::{Contradictions, Gaps};
use self::shapes::ShapeCheck;
pub use self::shapes::{NamedFiles, Validation, shapes_in};
use crate::catalog::Expectations;
use crate::diagnostic::{Error, Finding, Observer};
use crate::input::Access;
use crate::model::{Claims, Ontology};

use crate::wrapper::Wrapper;

/// A checker calls `document` and `see` for each file of markup or RDF, then `before_pages`, then `see` for what each
/// wrapper gives on each page, and `finish` once. It takes the checks in the order of its list.
trait Check {
    /// Whether the claims of wrappers must be held for it. If no check needs them, pages stream through.
    fn needs_claims(&self, _ontologies: &[Arc<Ontology>]) -> bool {
        false
    }

    /// Whether it must `see` the claims of wrappers, of which it keeps what it needs by itself.
    fn watches_claims(&self) -> bool {
        false
    }

    fn see(&mut self, _claims: &Claims) {}

    fn before_pages(&self, _wrappers: &[&Wrapper]) -> Vec<Finding> {
        Vec::new()
    }

    fn document(&self, _claims: &Claims) -> Vec<Finding> {
        Vec::new()
    }

    /// `findings` holds what the checks before it found at their end. An error means that it could not be done.
    fn finish(&mut self, _evidence: &Evidence<'_>, _findings: &mut Vec<Finding>) -> Result<(), Finding> {
        Ok(())
    }
}

/// What the checks judge.
struct Evidence<'a> {
    /// Those in use, with all that they use.
    ontologies: Vec<Arc<Ontology>>,
    wrappers: Vec<&'a Wrapper>,
    claims: Holdings,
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
    holds_claims: bool,
    /// No ontology in use says anything of its names, and no check needs all claims.
    has_only_names: bool,
}

impl<'a> Checker<'a> {
    /// `ontologies` are those that documents define or use. Each wrapper brings its own, and its family's.
    pub fn new(depth: Depth, ontologies: &[Arc<Ontology>], wrappers: impl IntoIterator<Item = &'a Wrapper>) -> Self {
        let wrappers = distinct(wrappers.into_iter().flat_map(Wrapper::family), |it| it.source.name().to_owned());
        let used = ontologies.iter().chain(wrappers.iter().flat_map(|wrapper| wrapper.scope.ontologies()));
        let ontologies = with_all_they_use(used);
        let mut checks: Vec<Box<dyn Check>> = vec![Box::new(Expectations::of(&ontologies))];
        match depth {
            Depth::Rules => checks.push(Box::new(Gaps)),
            Depth::Contradictions => {}
            Depth::Classes(time_limit) => checks.push(Box::new(ClassCheck { time_limit })),
        }
        checks.push(Box::new(Contradictions));
        let holds_claims = checks.iter().any(|check| check.needs_claims(&ontologies));
        let is_implied = |ontology: &Arc<Ontology>| ontology.rdf.as_ref().is_some_and(|rdf| rdf.is_implied);
        let has_only_names = !holds_claims && !matches!(depth, Depth::Classes(_)) && ontologies.iter().all(is_implied);
        Self {
            checks,
            evidence: Evidence { ontologies, wrappers, claims: Holdings::default() },
            holds_claims,
            has_only_names,
        }
    }

    /// Adds the check by shapes, if the user, a wrapper or the files have any. It fails if one is ill-formed.
    pub fn with_shapes(
        mut self,
        validation: &Validation,
        access: &Access,
        files: NamedFiles<'_>,
        observer: &mut dyn Observer,
    ) -> Result<Self, Error> {
        if let Some(check) = ShapeCheck::new(validation, access, files, &self.evidence, observer)? {
            self.checks.push(Box::new(check));
        }
        Ok(self)
    }

    /// Whether [`Checker::add`] does anything with a wrapper's claims.
    pub fn needs_claims(&self) -> bool {
        self.holds_claims || self.has_shapes()
    }

    pub fn has_shapes(&self) -> bool {
        self.checks.iter().any(|check| check.watches_claims())
    }

    /// Adds the claims of a file of markup or RDF.
    pub fn add_document(&mut self, claims: &Claims, observer: &mut dyn Observer) {
        self.checks.iter().for_each(|check| observer.findings(check.document(claims)));
        if self.has_only_names {
            self.evidence.claims.hold(&rules::faultable_without_axioms(claims));
        } else {
            self.evidence.claims.hold(claims);
        }
        self.show(claims);
    }

    /// Adds the claims of a file that only the shapes are to judge.
    pub fn show(&mut self, claims: &Claims) {
        self.checks.iter_mut().for_each(|check| check.see(claims));
    }

    /// Tells what can be foreseen of the wrappers. It comes after the documents.
    pub fn before_pages(&self, observer: &mut dyn Observer) {
        self.checks.iter().for_each(|check| observer.findings(check.before_pages(&self.evidence.wrappers)));
    }

    /// Adds the claims that a wrapper gave for a page, or for a part of one.
    pub fn add(&mut self, claims: &Claims) {
        if self.holds_claims {
            self.evidence.claims.add(claims);
        }
        self.show(claims);
    }

    pub fn finish(mut self, observer: &mut dyn Observer) -> Result<(), Finding> {
        let mut findings = Vec::new();
        let result = self.checks.iter_mut().try_for_each(|check| check.finish(&self.evidence, &mut findings));
        observer.findings(findings.into_iter().map(Finding::into_verdict).collect());
        result
    }
}

/// Nothing in SHOE can be contradicted, so only an ontology in RDF has anything to check.
pub fn has_axioms(ontologies: &[Arc<Ontology>]) -> bool {
    ontologies.iter().any(|ontology| ontology.rdf.is_some())
}

fn with_all_they_use<'a>(ontologies: impl Iterator<Item = &'a Arc<Ontology>>) -> Vec<Arc<Ontology>> {
    distinct(Ontology::closure_of(ontologies).into_iter(), |it| (it.name.clone(), it.origin.source.name().to_owned()))
}

/// The first item of each key, in order.
fn distinct<T, K: std::hash::Hash + Eq>(items: impl Iterator<Item = T>, key: impl Fn(&T) -> K) -> Vec<T> {
    let mut kept = IndexMap::new();
    for item in items {
        kept.entry(key(&item)).or_insert(item);
    }
    kept.into_values().collect()
}
