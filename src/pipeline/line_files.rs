//! The files of N-Triples and N-Quads that a job reads in portions, and what makes those portions count as one file.

use std::sync::{Arc, OnceLock};

use rustc_hash::{FxHashMap, FxHashSet};

use super::documents::{Content, Outcome};
use crate::catalog::Catalog;
use crate::diagnostic::{Finding, limits};
use crate::input::Access;
use crate::model::Scope;
use crate::open::Listing;
use crate::open::statements::{Survey, survey};

/// While all such files of a job come to fewer bytes, they are read whole.
const HELD_BYTES: usize = if cfg!(test) { 2 << 10 } else { 16 << 20 };

/// By their places in the job's listing.
#[derive(Default)]
pub struct LineFiles(FxHashMap<usize, LineFile>);

pub struct LineFile {
    pub survey: Survey,
    /// That of the whole file, from its specimens.
    scope: OnceLock<Option<Arc<Scope>>>,
}

impl LineFiles {
    pub fn of(access: &Access, listing: &Listing) -> Self {
        let file = |(place, listed): (usize, &Result<_, _>)| {
            let survey = survey(access, listed.as_ref().ok()?)?;
            let is_taken = survey.is_separable || survey.bytes > limits::PAGE_BYTES;
            is_taken.then(|| (place, LineFile { survey, scope: OnceLock::new() }))
        };
        let files: FxHashMap<usize, LineFile> = listing.entries.iter().enumerate().filter_map(file).collect();
        let bytes: usize = files.values().map(|file| file.survey.bytes).sum();
        if bytes > HELD_BYTES { Self(files) } else { Self::default() }
    }

    pub fn get(&self, place: usize) -> Option<&LineFile> {
        self.0.get(&place)
    }

    /// A warning that a file gives once, each of its portions has given.
    pub fn drop_repeated(&self, findings: &mut Vec<Finding>) {
        let names: FxHashSet<String> = self.0.values().map(|file| file.survey.specimens.name()).collect();
        let mut told = FxHashSet::default();
        findings.retain(|finding| match finding.file().filter(|file| names.contains(*file)) {
            Some(file) if !finding.is_error() => told.insert((file.to_owned(), finding.message().to_owned())),
            _ => true,
        });
    }
}

impl LineFile {
    /// Makes what a portion gave a part of what the file gives.
    pub(super) fn adapt(&self, catalog: &Catalog, mut outcome: Outcome) -> Outcome {
        let Some(file) = &mut outcome.file else { return outcome };
        let Some(portion) = file.input.held().and_then(|held| held.portion).filter(|it| !it.is_whole()) else {
            return outcome;
        };
        let name = file.input.name();
        outcome.summary.pages *= usize::from(portion.is_last);
        for finding in &mut outcome.findings {
            // It must not keep the portion's text until the job's end.
            if let Some(origin) = finding.origin().filter(|origin| origin.source.is_partial()) {
                *finding = finding.clone().at(origin.excerpt());
            }
        }
        if !self.survey.is_separable && portion.lines_before == 0 {
            outcome.findings.push(inseparable(&name));
        }
        let scope = self.scope.get_or_init(|| {
            let specimens = &self.survey.specimens;
            let loaded = catalog.load(specimens, catalog.open(specimens, &mut Vec::new()).ok()?);
            // The faults of an ontology are told to whichever file needs it first.
            outcome.findings.extend(loaded.findings.into_iter().filter(|finding| finding.file() != Some(&name)));
            loaded.claims.instances.first().map(|instance| Arc::clone(&instance.scope))
        });
        if let (Some(scope), Some(Content::Document { claims, .. })) = (scope, &mut file.content) {
            claims.instances.iter_mut().for_each(|instance| instance.scope = Arc::clone(scope));
        }
        outcome
    }
}

fn inseparable(name: &str) -> Finding {
    let message = format!(
        "this file holds more than {} MiB, so each of its triples is stored as a claim, and none is read as an axiom",
        limits::PAGE_BYTES >> 20
    );
    Finding::warning("limit", message)
        .in_file(name)
        .advise("give its ontology a file of its own, and keep the triples of each blank node together")
}
