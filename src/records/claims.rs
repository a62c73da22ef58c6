//! A page's records to its claims.

use std::sync::Arc;

use super::{PageReport, read_records};
use crate::diagnostic::{Finding, Source, Span};
use crate::extract::Candidate;
use crate::map::{Gathered, Gathering, Spool, UniqueKeys, merge};
use crate::model::{Claims, Instance};
use crate::open::Opened;
use crate::wrapper::Wrapper;

/// The claims of a page, of which there may be too many to hold.
pub enum PageClaims {
    Held(Claims),
    SetAside { source: Arc<Source>, spool: Box<Spool> },
}

impl PageClaims {
    pub fn new(source: &Arc<Source>, gathered: Gathered) -> Self {
        let source = Arc::clone(source);
        match gathered {
            Gathered::Few(instances) => Self::Held(Claims { source, instances }),
            Gathered::Many(spool) => Self::SetAside { source, spool },
        }
    }

    pub fn count(&self) -> usize {
        match self {
            Self::Held(claims) => claims.count(),
            Self::SetAside { spool, .. } => spool.count(),
        }
    }

    /// Gives `take` the instances in order, in one part or in several.
    pub fn each_part(&self, mut take: impl FnMut(&Claims) -> Result<(), Finding>) -> Result<(), Finding> {
        match self {
            Self::Held(claims) => take(claims),
            Self::SetAside { source, spool } => {
                spool.each_part(|instances| take(&Claims { source: Arc::clone(source), instances }))
            }
        }
    }

    /// The same for a `take` that cannot fail.
    pub fn show(&self, mut take: impl FnMut(&Claims)) -> Result<(), Finding> {
        self.each_part(|claims| {
            take(claims);
            Ok(())
        })
    }
}

/// The well-formed claims of a page. `see` is shown each record that is not rejected.
pub fn claims_of<'p>(
    wrapper: &'p Wrapper,
    opened: &'p Opened,
    report: &mut PageReport,
    see: impl FnMut(&Candidate<'_, 'p>),
) -> Result<Claims, Finding> {
    if let Some(stated) = &wrapper.stated {
        report.findings.extend_from_slice(&stated.findings);
        report.summary.claims += stated.claims.count();
        return Ok(stated.claims.clone());
    }
    let mut instances = Vec::new();
    map_records(wrapper, opened, report, see, |own| instances.append(own))?;
    merge(&mut instances);
    let claims = Claims { source: Arc::clone(opened.page.source()), instances };
    report.summary.claims += claims.count();
    Ok(claims)
}

/// The same, for a job that can take a large page's claims in parts.
pub fn claims_in_parts(wrapper: &Wrapper, opened: &Opened, report: &mut PageReport) -> Result<PageClaims, Finding> {
    if wrapper.stated.is_some() {
        return claims_of(wrapper, opened, report, |_| {}).map(PageClaims::Held);
    }
    let mut gathering = Gathering::default();
    map_records(wrapper, opened, report, |_| {}, |own| own.drain(..).for_each(|instance| gathering.add(instance)))?;
    let claims = PageClaims::new(opened.page.source(), gathering.finish()?);
    report.summary.claims += claims.count();
    Ok(claims)
}

/// `take` takes the instances of each record out of a list.
fn map_records<'p>(
    wrapper: &'p Wrapper,
    opened: &'p Opened,
    report: &mut PageReport,
    mut see: impl FnMut(&Candidate<'_, 'p>),
    mut take: impl FnMut(&mut Vec<Instance>),
) -> Result<(), Finding> {
    let source = opened.page.source();
    let mut instances = Vec::new();
    let mut keys = UniqueKeys::default();
    read_records(wrapper, opened, report, |record| {
        if !record.is_rejected() {
            let names = &wrapper.plan.parts[record.part].group.names;
            wrapper.mappings[record.part].apply(&record.context, names, source, &mut instances, &mut keys)?;
            take(&mut instances);
            see(record);
        }
        Ok(())
    })?;
    report.unique_keys = keys;
    Ok(())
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
