//! The keys of instances that are marked `unique`. No two records of a job may give one, by whichever rules and wrappers.

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::diagnostic::{Finding, Origin, Span};

/// Those that one wrapper gives on one page, each with its record's number and place.
#[derive(Default)]
pub struct UniqueKeys(IndexMap<Arc<str>, (usize, Origin), FxBuildHasher>);

impl UniqueKeys {
    /// Several rules may give one record the same key.
    pub(super) fn take(&mut self, key: &Arc<str>, number: usize, record: Origin) -> Result<(), Finding> {
        let span = record.span;
        let (first_number, first) = self.0.entry(Arc::clone(key)).or_insert((number, record));
        if (*first_number, first.span) == (number, span) {
            return Ok(());
        }
        Err(duplicate(format!("two records have the key <{key}>"), first.clone()))
    }

    pub fn count(&self) -> usize {
        self.0.len()
    }

    /// Forgets the keys that were taken after the first `count`.
    pub(super) fn truncate(&mut self, count: usize) {
        self.0.truncate(count);
    }
}

/// Those of all pages so far.
#[derive(Default)]
pub struct JobKeys(FxHashMap<Arc<str>, FirstRecord>);

struct FirstRecord {
    page: Arc<PageName>,
    span: Span,
    line: u32,
    column: u32,
}

struct PageName {
    shown: String,
    /// The same whatever the page is called.
    identity: String,
}

impl JobKeys {
    /// An error for each key that another record has had. One that is read twice, or by two wrappers, is no other.
    pub fn add(&mut self, identity: String, keys: UniqueKeys) -> Vec<Finding> {
        let Some((_, (_, any))) = keys.0.first() else { return Vec::new() };
        let page = Arc::new(PageName { shown: any.source.name().into(), identity });
        let mut findings = Vec::new();
        for (key, (_, record)) in keys.0 {
            let first = self.0.entry(Arc::clone(&key)).or_insert_with(|| FirstRecord {
                page: Arc::clone(&page),
                span: record.span,
                line: record.line() as u32,
                column: record.column() as u32,
            });
            let is_same_text = first.span.covers(record.span) || record.span.covers(first.span);
            if first.page.identity != page.identity || !is_same_text {
                let first = Origin::without_text(&first.page.shown, first.line as usize, first.column as usize);
                let message = format!("the record at {first} has the key <{key}> too");
                findings.push(duplicate(message, first).at(record).into_verdict());
            }
        }
        findings
    }
}

fn duplicate(message: String, first: Origin) -> Finding {
    Finding::error("duplicate-key", message)
        .also(first, "the first")
        .advise("if they are two things, add a field to the key that tells them apart; if not, remove `unique`")
}
