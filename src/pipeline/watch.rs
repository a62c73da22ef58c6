//! Files that gave errors are not also said to hold nothing, so a job has to know whether there were any.

use crate::diagnostic::Finding;
use crate::diagnostic::Observer;

/// Passes findings on, and notes whether any is an error.
pub struct Watch<'a> {
    pub observer: &'a mut dyn Observer,
    pub has_errors: bool,
}

impl Observer for Watch<'_> {
    fn finding(&mut self, finding: Finding) {
        self.has_errors |= finding.is_error();
        self.observer.finding(finding);
    }

    fn progress(&mut self, done: usize, total: usize) {
        self.observer.progress(done, total);
    }
}
