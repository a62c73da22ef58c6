//! Checks markup, RDF, ontologies, and wrappers with their pages.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::load::Sources;
use super::pairing::Need;
use super::watch::Watch;
use crate::check::{Checker, Depth, has_axioms};
use crate::diagnostic::{Error, Finding, Observer};
use crate::model::{Claims, Ontology};
use crate::records::{Summary, check_mapped};

pub fn check(sources: &Sources, depth: Depth, observer: &mut dyn Observer) -> Result<Summary, Error> {
    let observer = &mut Watch { observer, has_errors: false };
    let mut held = HeldDocuments::default();
    let documents = sources.documents(observer, |claims| held.add(claims))?;
    documents.stored_pages(|claims| held.add(claims))?;
    let mut summary = documents.summary.clone();
    if summary.is_stopped {
        return Ok(summary);
    }
    let mut checker = Checker::new(depth, &[&documents.ontologies[..], &held.used].concat(), &documents.wrappers);
    held.claims.into_iter().for_each(|claims| checker.add_document(&claims, observer));
    let assignments = documents.pairing.assign(&sources.settings.access, &documents.wrappers, Need::Nothing, observer);
    // One that only extracts is tried on its own pages, but to name pages for it is to expect claims.
    assignments.iter().filter(|it| !it.pages.is_empty()).try_for_each(|it| check_mapped(it.wrapper))?;
    summary += sources.run(&assignments, observer, |claims| checker.add(&claims))?;
    if summary.is_stopped {
        return Ok(summary);
    }
    checker.finish(observer)?;
    if !observer.has_errors && summary.pages > 0 && summary.claims + summary.ontologies + summary.wrappers == 0 {
        let finding = Finding::warning("no-markup", "these files hold no well-formed claim, ontology or wrapper");
        let first = sources.files.first().map(|file| file.as_file().name()).unwrap_or_default();
        observer.finding(finding.in_file(first).advise("a legacy page gives claims through a wrapper: see `shod run`"));
    }
    Ok(summary)
}

/// Documents wait until every ontology is known, since that decides what there is to check.
#[derive(Default)]
struct HeldDocuments {
    claims: Vec<Claims>,
    /// The ontologies that any document uses, held or not.
    used: Vec<Arc<Ontology>>,
    known: FxHashSet<*const Ontology>,
}

impl HeldDocuments {
    fn add(&mut self, claims: Claims) {
        let mut seen = FxHashSet::default();
        let scopes = claims.instances.iter().map(|it| &it.scope).filter(|scope| seen.insert(Arc::as_ptr(scope)));
        let used: Vec<_> = scopes.flat_map(|scope| scope.reachable()).map(|(_, it)| Arc::clone(it)).collect();
        if has_axioms(&used) {
            self.claims.push(claims);
        }
        self.used.extend(used.into_iter().filter(|ontology| self.known.insert(Arc::as_ptr(ontology))));
    }
}
