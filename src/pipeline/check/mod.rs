//! Checks markup, RDF, ontologies and wrappers.

mod consistency;
mod watch;

use std::sync::Arc;
use std::time::Duration;

use rustc_hash::FxHashSet;

pub use self::consistency::Consistency;
pub use self::watch::Watch;
use super::load::{Content, Sources};
use super::{Observer, Summary};
use crate::catalog::Expectations;
use crate::diagnostic::{Error, Finding};
use crate::model::{Claims, Ontology};
use crate::wrapper::Wrapper;

pub fn check(sources: &Sources, observer: &mut dyn Observer) -> Result<Summary, Error> {
    check_with(sources, None, observer)
}

/// With `complete`, classes are reasoned about too, for at most that long.
pub fn check_with(
    sources: &Sources,
    complete: Option<Duration>,
    observer: &mut dyn Observer,
) -> Result<Summary, Error> {
    let (mut consistency, mut held, mut wrappers) = (Consistency::default(), Vec::new(), Vec::new());
    let observer = &mut Watch { observer, has_errors: false };
    let (documents, pairing) = sources.paired();
    let mut summary = documents.each(observer, |content| match content {
        Content::Document { ontologies, claims } => {
            let used = used_by(&claims);
            consistency.use_ontologies(ontologies.iter().chain(&used));
            // Nothing in SHOE can be contradicted, so its pages are not kept.
            held.extend(used.iter().any(|ontology| ontology.rdf.is_some()).then_some(claims));
        }
        Content::Wrapper(wrapper) => wrappers.push(*wrapper),
    })?;
    let expectations = Expectations::of(&consistency.ontologies());
    for claims in held {
        expectations.check(&claims).into_iter().for_each(|finding| observer.finding(finding));
        consistency.hold(&claims);
    }
    for wrapper in &wrappers {
        consistency.use_ontologies(wrapper.scope.ontologies());
        match &pairing.named_for(&sources.settings.access, wrapper, &wrappers).unwrap_or_default()[..] {
            [] => hold_pages(wrapper, sources, complete.is_some(), &mut consistency),
            named => summary += sources.run(wrapper, named, observer, |claims| consistency.hold(&claims))?,
        }
    }
    match complete {
        Some(time_limit) => consistency.report_completely(&wrappers, time_limit, observer)?,
        None => consistency.report(observer),
    }
    if !observer.has_errors && summary.pages > 0 && summary.claims + summary.ontologies + summary.wrappers == 0 {
        let finding = Finding::warning("no-markup", "these files hold no well-formed claim, ontology or wrapper");
        let first = sources.files.first().map(|file| file.as_file().name()).unwrap_or_default();
        observer.finding(finding.in_file(first).advise("a legacy page gives claims through a wrapper: see `shod run`"));
    }
    Ok(summary)
}

fn used_by(claims: &Claims) -> Vec<Arc<Ontology>> {
    let mut seen = FxHashSet::default();
    let scopes =
        claims.instances.iter().map(|instance| &instance.scope).filter(|scope| seen.insert(Arc::as_ptr(scope)));
    scopes.flat_map(|scope| scope.reachable()).map(|(_, ontology)| Arc::clone(ontology)).collect()
}

/// Where a wrapper's claims could contradict its ontologies, it is run on its own pages. Their other faults are left
/// for `run` to tell.
fn hold_pages(wrapper: &Wrapper, sources: &Sources, is_complete: bool, all: &mut Consistency) {
    let mut own = Consistency::default();
    own.use_ontologies(wrapper.scope.ontologies());
    if !wrapper.pages.is_empty() && (own.is_at_stake() || (is_complete && own.has_axioms())) {
        let _ = sources.run(wrapper, &[], &mut Vec::new(), |claims| all.hold(&claims));
    }
}
