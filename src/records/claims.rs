//! A page's records to its claims.

use super::{PageReport, read_records};
use crate::diagnostic::{Finding, Span};
use crate::extract::Candidate;
use crate::map::{UniqueKeys, merge};
use crate::model::Claims;
use crate::open::Opened;
use crate::wrapper::Wrapper;

/// The well-formed claims of a page. `see` is shown each record that is not rejected.
pub fn claims_of<'p>(
    wrapper: &'p Wrapper,
    opened: &'p Opened,
    report: &mut PageReport,
    mut see: impl FnMut(&Candidate<'_, 'p>),
) -> Result<Claims, Finding> {
    if let Some(stated) = &wrapper.stated {
        report.findings.extend_from_slice(&stated.findings);
        report.summary.claims += stated.claims.count();
        return Ok(stated.claims.clone());
    }
    let source = opened.page.source();
    let mut instances = Vec::new();
    let mut keys = UniqueKeys::default();
    read_records(wrapper, opened, report, |record| {
        if !record.is_rejected() {
            let names = &wrapper.plan.parts[record.part].group.names;
            wrapper.mappings[record.part].apply(&record.context, names, source, &mut instances, &mut keys)?;
            see(record);
        }
        Ok(())
    })?;
    report.unique_keys = keys;
    merge(&mut instances);
    let claims = Claims { source: source.clone(), instances };
    report.summary.claims += claims.count();
    Ok(claims)
}

/// Refuses a wrapper that can give no claim, by itself or through those that it follows.
pub fn check_mapped(wrapper: &Wrapper) -> Result<(), Finding> {
    if wrapper.family().any(Wrapper::is_mapped) {
        return Ok(());
    }
    Err(Finding::error("missing-key", "this wrapper has no `instances`, so it gives no claims")
        .at(wrapper.source.at(Span::default()))
        .advise("map its fields under `ontologies` and `instances`; `shod extract` gives the records alone"))
}
