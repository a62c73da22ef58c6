//! Checks markup, RDF, ontologies, and wrappers with their pages.

use std::path::Path;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::load::{Sources, used_by};
use super::pairing::Need;
use super::settings::Settings;
use super::watch::Watch;
use crate::check::{Checker, Depth, NamedFiles, has_axioms, shapes_in};
use crate::diagnostic::{Error, Finding, Observer};
use crate::input::Named;
use crate::model::{Claims, Ontology};
use crate::open::Language;
use crate::records::{Summary, check_mapped};
use crate::wrapper::Wrapper;

pub fn check(sources: &Sources, depth: Depth, observer: &mut dyn Observer) -> Result<Summary, Error> {
    let observer = &mut Watch { observer, has_errors: false };
    let holds_rdf = sources.settings.validation.has_shapes(&[]);
    let mut held =
        HeldDocuments { holds_all: sources.files.iter().any(Named::is_stream), holds_rdf, ..HeldDocuments::default() };
    let mut names = Vec::new();
    let documents = sources.documents(observer, |claims| {
        names.extend(sources.settings.report.is_some().then(|| claims.source.name().to_owned()));
        held.add(claims);
    })?;
    documents.stored_pages(|claims| held.add(claims))?;
    let mut summary = documents.summary.clone();
    if summary.is_stopped {
        return Ok(summary);
    }
    let Settings { validation, access, .. } = &sources.settings;
    let defined = &documents.ontologies;
    let ontologies = Ontology::closure_of(defined.iter().chain(&held.used));
    let read =
        names.iter().map(String::as_str).chain(ontologies.iter().map(|it| it.origin.source.name())).map(Path::new);
    let of_wrappers = documents.wrappers.iter().flat_map(Wrapper::family).flat_map(Wrapper::paths);
    sources.settings.spare_from_report(read.chain(of_wrappers))?;
    let shapes = held.claims.iter().filter_map(|claims| shapes_in(claims, defined)).collect();
    let checker = Checker::new(depth, &[&defined[..], &held.used].concat(), &documents.wrappers);
    let files =
        NamedFiles { defined, used: &held.used, scopes: documents.stored_scopes(), shapes, idle_shapes: Vec::new() };
    let mut checker = checker.with_shapes(validation, access, files, observer)?;
    for claims in held.claims {
        if has_axioms(&used_by(&claims)) { checker.add_document(&claims, observer) } else { checker.show(&claims) }
    }
    if held.has_dropped && checker.has_shapes() {
        sources.read_again(&documents, |claims| {
            if !is_held(&claims, holds_rdf) {
                checker.show(&claims);
            }
        })?;
    }
    checker.before_pages(observer);
    let assignments =
        documents.pairing.assign(&sources.settings.access, &documents.wrappers, Need::Nothing, observer)?;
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

/// Documents wait until every ontology is known, since that decides what there is to check. Only shapes can fault a
/// claim of SHOE, so those are let go, and are read again if there turn out to be shapes.
#[derive(Default)]
struct HeldDocuments {
    claims: Vec<Claims>,
    /// The ontologies that any document uses, held or not.
    used: Vec<Arc<Ontology>>,
    known: FxHashSet<*const Ontology>,
    /// Some file cannot be read again.
    holds_all: bool,
    /// There will be shapes, so a file of RDF, which may be large, is kept and not parsed twice.
    holds_rdf: bool,
    has_dropped: bool,
}

impl HeldDocuments {
    fn add(&mut self, claims: Claims) {
        let used = used_by(&claims);
        if self.holds_all || is_held(&claims, self.holds_rdf) {
            self.claims.push(claims);
        } else {
            self.has_dropped |= claims.count() > 0;
        }
        self.used.extend(used.into_iter().filter(|ontology| self.known.insert(Arc::as_ptr(ontology))));
    }
}

/// A file of RDF may have shapes though it has no claim.
fn is_held(claims: &Claims, holds_rdf: bool) -> bool {
    let is_rdf = || matches!(Language::of(&claims.source), Language::Rdf(_));
    match claims.instances[..] {
        [] => is_rdf(),
        _ => has_axioms(&used_by(claims)) || (holds_rdf && claims.source.has_text() && is_rdf()),
    }
}
