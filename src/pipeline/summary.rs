//! What a job tells of itself: findings and progress as it goes, and counts at its end.

use std::cell::RefCell;
use std::ops::AddAssign;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use crate::diagnostic::{Finding, Observer};
use crate::extract::Tally;
use crate::input::{Cancellation, Input};
use crate::open::Item;
use crate::wrapper::Wrapper;

/// For two parts of a job that take turns on one thread.
impl Observer for &RefCell<&mut dyn Observer> {
    fn finding(&mut self, finding: Finding) {
        self.borrow_mut().finding(finding);
    }

    fn progress(&mut self, done: usize, total: usize) {
        self.borrow_mut().progress(done, total);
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
    /// Those that an earlier run had done. Their records and claims are not counted.
    pub unchanged: usize,
    /// What an archive or a site holds that is no page for the job.
    pub skipped: usize,
    /// Pages that robots.txt bars.
    pub barred: usize,
    /// Stored pages that their server no longer has, or has moved for good.
    pub gone: usize,
    /// Stored claims that went with those pages, or that a page which was read again has fewer of.
    pub dropped: usize,
    pub records: usize,
    pub rejected: usize,
    pub passed: Tally,
    pub ontologies: usize,
    pub wrappers: usize,
    pub claims: usize,
    /// For a wrapper and a field, the records that have a value in it, and all records. They are counted on request.
    pub fills: IndexMap<(String, String), (usize, usize), FxBuildHasher>,
    /// By the wrappers' names, for those that expect their fields to be filled.
    pub tallies: IndexMap<String, Tally, FxBuildHasher>,
    /// By Ctrl-C.
    pub is_stopped: bool,
}

impl Summary {
    /// Whether any page gave a result. If none did, an earlier output is worth more than an empty one.
    pub fn has_product(&self) -> bool {
        self.pages > self.failed && !self.is_stopped
    }

    /// An item's file. Anything else is only counted and told.
    pub fn admit(&mut self, item: Item, findings: &mut Vec<Finding>) -> Option<Input> {
        match item {
            Item::File(input) => return Some(input),
            Item::PassedOver => self.skipped += 1,
            Item::Fault(finding) => findings.push(finding),
            Item::Unreadable(finding) => {
                self.unreadable += 1;
                findings.push(finding);
            }
        }
        None
    }

    /// Notes and tells it if the job was asked to stop.
    pub fn note_stop(&mut self, cancellation: &Cancellation, observer: &mut dyn Observer) {
        self.is_stopped = cancellation.is_cancelled();
        if self.is_stopped {
            observer.finding(Cancellation::finding());
        }
    }

    /// Tells what a wrapper expects of a whole run and has not met. A part of the pages is no fair sample.
    pub fn judge(&self, wrapper: &Wrapper, observer: &mut dyn Observer) {
        let tally = self.tallies.get(wrapper.source.name()).filter(|_| self.unchanged == 0 && !self.is_stopped);
        tally.into_iter().flat_map(|tally| wrapper.plan.judge_run(tally)).for_each(|finding| observer.finding(finding));
    }

    pub fn add_fill(&mut self, field: (String, String), (filled, records): (usize, usize)) {
        let fill = self.fills.entry(field).or_default();
        *fill = (fill.0 + filled, fill.1 + records);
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
        self.unchanged += other.unchanged;
        self.skipped += other.skipped;
        self.barred += other.barred;
        self.gone += other.gone;
        self.dropped += other.dropped;
        other.tallies.into_iter().for_each(|(wrapper, tally)| *self.tallies.entry(wrapper).or_default() += tally);
        self.is_stopped |= other.is_stopped;
        other.fills.into_iter().for_each(|(field, fill)| self.add_fill(field, fill));
    }
}
