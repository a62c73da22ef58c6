//! Checks markup, ontologies and wrappers.

use super::load::Sources;
use super::{Observer, Summary};
use crate::diagnostic::{Error, Finding};

pub fn check(sources: &Sources, observer: &mut dyn Observer) -> Result<Summary, Error> {
    let summary = sources.each(observer, drop)?;
    if summary.pages > 0 && summary.claims + summary.ontologies + summary.wrappers == 0 {
        let finding = Finding::warning("no-markup", "these files hold no well-formed claim, ontology or wrapper");
        let first = sources.files.first().map(|file| file.display().to_string()).unwrap_or_default();
        observer.finding(finding.in_file(first).advise("a legacy page gives claims through a wrapper: see `shod run`"));
    }
    Ok(summary)
}
