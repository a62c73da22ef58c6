//! What a job tells of itself: findings and progress as it goes, and counts at its end.

use std::ops::AddAssign;

use crate::diagnostic::Finding;
use crate::extract::Tally;

/// Hears a job's findings in input order.
pub trait Observer {
    fn finding(&mut self, finding: Finding);

    /// `total` may grow, and is 0 if it is not known.
    fn progress(&mut self, _done: usize, _total: usize) {}
}

impl Observer for Vec<Finding> {
    fn finding(&mut self, finding: Finding) {
        self.push(finding);
    }
}

#[derive(Clone, Debug, Default)]
pub struct Summary {
    /// Pages or files that were read.
    pub pages: usize,
    /// Those that could not be, which leaves the job undone.
    pub unreadable: usize,
    /// Those that gave an error and no record.
    pub failed: usize,
    pub records: usize,
    pub rejected: usize,
    pub passed: Tally,
    pub ontologies: usize,
    pub wrappers: usize,
    pub claims: usize,
}

impl Summary {
    /// Whether any page gave a result. If none did, an earlier output is worth more than an empty one.
    pub fn has_product(&self) -> bool {
        self.pages > self.failed
    }
}

impl AddAssign for Summary {
    fn add_assign(&mut self, other: Self) {
        self.pages += other.pages;
        self.unreadable += other.unreadable;
        self.failed += other.failed;
        self.records += other.records;
        self.rejected += other.rejected;
        self.passed += other.passed;
        self.ontologies += other.ontologies;
        self.wrappers += other.wrappers;
        self.claims += other.claims;
    }
}
