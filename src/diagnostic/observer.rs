//! What a job tells as it goes.

use super::Finding;

/// Hears a job's findings in input order.
pub trait Observer {
    fn finding(&mut self, finding: Finding);

    /// `total` may grow, and is 0 if it is not known.
    fn progress(&mut self, _done: usize, _total: usize) {}

    fn findings(&mut self, findings: Vec<Finding>) {
        findings.into_iter().for_each(|finding| self.finding(finding));
    }
}

impl Observer for Vec<Finding> {
    fn finding(&mut self, finding: Finding) {
        self.push(finding);
    }
}
