//! What a job tells of itself at its end.

use crate::diagnostic::Finding;
use crate::records::Summary;

/// The code of the finding by which a strict job says that it writes nothing.
const WITHHELD: &str = "withheld";

/// What a job read, and what it found wrong.
#[derive(Clone, Debug)]
#[must_use = "a report may hold errors"]
pub struct Report {
    pub(super) summary: Summary,
    pub(super) findings: Vec<Finding>,
}

impl Report {
    /// Errors and warnings, in input order.
    pub fn findings(&self) -> &[Finding] {
        &self.findings
    }

    /// Whether no finding is an error.
    pub fn is_clean(&self) -> bool {
        !self.findings.iter().any(Finding::is_error)
    }

    /// The results of the shapes as the W3C's validation report, in Turtle. Other findings are not in it.
    ///
    /// `None` if no result was found, but an error has kept a file or a record from the shapes.
    pub fn to_shacl(&self) -> Option<String> {
        crate::shacl::report(&self.findings)
    }

    /// Whether all that was named was read to its end. If not, the command would exit with status 2.
    pub fn is_whole(&self) -> bool {
        self.summary.is_whole()
    }

    /// Whether a run has anything to write: some page gave a result, and `strict` has not withheld it. If not,
    /// [`Engine::run_to_file`](super::Engine::run_to_file) has left an earlier file as it was.
    pub fn has_output(&self) -> bool {
        self.summary.has_product() && !self.findings.iter().any(|finding| finding.code() == WITHHELD)
    }

    /// Whether the job was cancelled before its end.
    pub fn is_cancelled(&self) -> bool {
        self.summary.is_stopped
    }

    /// The pages or files that were read.
    pub fn pages(&self) -> usize {
        self.summary.pages
    }

    /// The pages that a knowledge base has as they are. Their records and claims are not counted.
    pub fn unchanged(&self) -> usize {
        self.summary.unchanged
    }

    /// The files of folders and archives that are not for the job.
    pub fn passed_over(&self) -> usize {
        self.summary.skipped
    }

    /// The records that were not rejected.
    pub fn records(&self) -> usize {
        self.summary.records
    }

    /// The records that were rejected, each with a finding.
    pub fn rejected(&self) -> usize {
        self.summary.rejected
    }

    /// The keys that have given way to the canonical keys of a project.
    pub fn merged(&self) -> usize {
        self.summary.merged
    }

    /// The claims that were well-formed.
    pub fn claims(&self) -> usize {
        self.summary.claims
    }
}
