//! Outlines an ontology, and compares one with its revision.

use std::path::Path;
use std::sync::Arc;

use super::settings::Settings;
use crate::catalog::Catalog;
use crate::diagnostic::Observer;
use crate::diagnostic::{Error, Finding};
use crate::emit::ontology::Outline;
use crate::model::Ontology;
use crate::reason::Revision;

/// The ontology in a file, with its faults.
pub fn read(path: &Path, settings: &Settings) -> Result<(Arc<Ontology>, Vec<Finding>), Error> {
    read_in(&settings.catalog()?, path)
}

pub fn read_in(catalog: &Catalog, path: &Path) -> Result<(Arc<Ontology>, Vec<Finding>), Error> {
    let mut findings = Vec::new();
    match catalog.ontology_file(path, &mut findings) {
        Some(ontology) => Ok((ontology, findings)),
        None => Err(Error::Invalid(findings)),
    }
}

/// An ontology that a job depends on, and which therefore may have no errors.
pub fn sound(
    (ontology, findings): (Arc<Ontology>, Vec<Finding>),
    observer: &mut dyn Observer,
) -> Result<Arc<Ontology>, Error> {
    if findings.iter().any(Finding::is_error) {
        return Err(Error::Invalid(findings));
    }
    findings.into_iter().for_each(|finding| observer.finding(finding));
    Ok(ontology)
}

/// What is ill-formed is reported, and the rest is shown.
pub fn outline(path: &Path, settings: &Settings, observer: &mut dyn Observer) -> Result<Outline, Error> {
    let (ontology, findings) = read(path, settings)?;
    findings.into_iter().for_each(|finding| observer.finding(finding));
    Ok(Outline::new(&ontology))
}

/// A revision that is not backward compatible is an error.
pub fn diff(old: &Path, new: &Path, settings: &Settings, observer: &mut dyn Observer) -> Result<Revision, Error> {
    // A revision may use its original.
    let beside = settings.searching(old.is_file().then(|| old.into()));
    let revision = Revision::compare(&sound(read(old, settings)?, observer)?, &sound(read(new, &beside)?, observer)?)?;
    revision.findings().into_iter().for_each(|finding| observer.finding(finding));
    Ok(revision)
}
