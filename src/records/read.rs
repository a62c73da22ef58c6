//! Reads a page's records, and keeps count of them.

use super::Summary;
use super::fills::Fills;
use super::links::{LinkFinder, Trail};
use crate::diagnostic::Finding;
use crate::emit::RejectFormat;
use crate::extract::Candidate;
use crate::map::UniqueKeys;
use crate::open::Opened;
use crate::wrapper::Wrapper;

/// All that one wrapper's reading of a page gave, but for its records.
#[derive(Default)]
pub struct PageReport {
    pub summary: Summary,
    pub findings: Vec<Finding>,
    pub trail: Trail,
    pub unique_keys: UniqueKeys,
    /// The rejected records, if `reject_format` asks for them.
    pub rejects: Vec<u8>,
    pub reject_format: Option<RejectFormat>,
    pub counts_fills: bool,
    /// Another wrapper's report has the faults of the page's bytes and markup.
    pub omits_page_faults: bool,
}

impl PageReport {
    pub fn errors(&self) -> usize {
        self.findings.iter().filter(|finding| finding.is_error()).count()
    }

    /// Whether the page gave an error, and no record or claim.
    pub fn has_failed(&self) -> bool {
        self.summary.records + self.summary.claims == 0 && self.errors() > 0
    }
}

/// Gives every record to `take`, which may find more faults in one that is not yet rejected.
///
/// An error means that the page is refused, and that nothing taken from it counts.
pub fn read_records<'p>(
    wrapper: &'p Wrapper,
    opened: &'p Opened,
    report: &mut PageReport,
    mut take: impl FnMut(&Candidate<'_, 'p>) -> Result<(), Vec<Finding>>,
) -> Result<(), Finding> {
    if wrapper.stated.is_some() {
        return Ok(());
    }
    if !report.omits_page_faults {
        report.findings.extend(opened.findings());
    }
    let mut summary = Summary::default();
    let mut links = LinkFinder::new(wrapper, opened);
    let mut fills = Fills::default();
    let mut rejects = Vec::new();
    let mut page_findings = Vec::new();
    let mut record_findings = Vec::new();
    let mut visit = |mut record: Candidate<'_, 'p>| {
        links.add_record(&mut record);
        let more = take(&record).err().unwrap_or_default();
        record.findings.extend(more);
        if record.is_rejected() {
            summary.rejected += 1;
            if let Some(format) = report.reject_format {
                format.write(opened.page.source(), &record, &record.findings, &mut rejects);
            }
        } else {
            summary.records += 1;
            if report.counts_fills {
                fills.add(&record);
            }
        }
        record_findings.append(&mut record.findings);
    };
    let passed = wrapper.plan.read(&opened.page, &opened.url, &mut page_findings, &mut visit)?;
    report.trail = links.finish(passed.filtered > 0, &mut page_findings);
    fills.add_to(&mut summary, wrapper);
    if !passed.fills.is_empty() {
        summary.tallies.insert(wrapper.source.name().into(), passed.clone());
    }
    report.summary += Summary { passed, ..summary };
    report.rejects.append(&mut rejects);
    report.findings.extend(page_findings.into_iter().chain(record_findings));
    Ok(())
}
