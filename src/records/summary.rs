//! The counts of a page, or of a whole job.

use std::ops::AddAssign;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use crate::diagnostic::{Finding, Observer};
use crate::extract::Tally;
use crate::input::{Cancellation, Input};
use crate::open::Item;
use crate::wrapper::Wrapper;

/// A field, with the wrapper and the part that it belongs to.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct FieldName {
    pub owner: String,
    pub field: String,
}

/// How many records have a value in a field, of how many.
#[derive(Clone, Copy, Debug, Default)]
pub struct Fill {
    pub filled: usize,
    pub records: usize,
}

#[derive(Clone, Debug, Default)]
pub struct Summary {
    /// Pages or files that were read.
    pub pages: usize,
    /// Pages or files that could not be read.
    pub unreadable: usize,
    /// Archives that could not be read to their end.
    pub broken_off: usize,
    /// Pages that gave an error and no record.
    pub failed: usize,
    /// Pages that an earlier run had done. Their records and claims are not counted.
    pub unchanged: usize,
    /// What a folder, an archive or a site holds that is no page for the job.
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
    /// Keys that have given way to canonical ones.
    pub merged: usize,
    /// They are counted on request.
    pub fills: IndexMap<FieldName, Fill, FxBuildHasher>,
    /// By the wrappers' names, for those that expect their fields to be filled.
    pub tallies: IndexMap<String, Tally, FxBuildHasher>,
    /// It was cancelled.
    pub is_stopped: bool,
}

impl Summary {
    /// Whether all that was named was read to its end.
    pub fn is_whole(&self) -> bool {
        self.unreadable == 0 && self.broken_off == 0 && !self.is_stopped
    }

    /// For the counts of a page that another visit counts as a page.
    pub fn uncount_page(&mut self) {
        self.pages = 0;
        self.failed = 0;
        self.unchanged = 0;
    }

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
            Item::BrokenOff(finding) => {
                self.broken_off += 1;
                findings.push(finding);
            }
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

    pub fn add_fill(&mut self, field: FieldName, more: Fill) {
        let fill = self.fills.entry(field).or_default();
        fill.filled += more.filled;
        fill.records += more.records;
    }
}

impl AddAssign for Summary {
    fn add_assign(&mut self, other: Self) {
        self.pages += other.pages;
        self.unreadable += other.unreadable;
        self.broken_off += other.broken_off;
        self.failed += other.failed;
        self.records += other.records;
        self.rejected += other.rejected;
        self.passed += other.passed;
        self.ontologies += other.ontologies;
        self.wrappers += other.wrappers;
        self.claims += other.claims;
        self.merged += other.merged;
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
