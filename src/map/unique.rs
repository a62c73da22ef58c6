//! The keys of instances that are marked `unique`.

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::InstanceRule;
use crate::diagnostic::{Finding, Origin};

const HELP: &str = "if they are two things, add a field to the key that tells them apart; if not, remove `unique`";

/// A key, with the address of the rule that gave it. Each rule's keys are unique by themselves.
type RuleKey = (usize, Arc<str>);

/// Those of one page, each with its record.
#[derive(Default)]
pub struct PageKeys(IndexMap<RuleKey, Origin, FxBuildHasher>);

impl PageKeys {
    pub(super) fn take(&mut self, rule: &InstanceRule, key: &Arc<str>, record: Origin) -> Result<(), Finding> {
        let entry = (std::ptr::from_ref(rule).addr(), Arc::clone(key));
        if let Some(first) = self.0.get(&entry) {
            let finding = Finding::error("duplicate-key", format!("two records have the key <{key}>"));
            return Err(finding.also(first.clone(), "the first").advise(HELP));
        }
        self.0.insert(entry, record);
        Ok(())
    }

    pub(super) fn count(&self) -> usize {
        self.0.len()
    }

    /// Gives back all but the first few.
    pub(super) fn truncate(&mut self, count: usize) {
        self.0.truncate(count);
    }

    pub fn append(&mut self, mut other: PageKeys) {
        self.0.append(&mut other.0);
    }
}

/// Those of all pages so far, each with its page's name and its line.
#[derive(Default)]
pub struct JobKeys(FxHashMap<RuleKey, (Arc<str>, usize)>);

impl JobKeys {
    /// An error for each key that another page has had. A page that is read twice is no other page.
    pub fn add(&mut self, page: PageKeys) -> Vec<Finding> {
        let mut findings = Vec::new();
        let mut name: Option<Arc<str>> = None;
        for (entry, record) in page.0 {
            let name = name.get_or_insert_with(|| record.source.name().into());
            match self.0.get(&entry) {
                Some((file, _)) if file == name => {}
                Some((file, line)) => {
                    let message = format!("the record at {file}:{line} has the key <{}> too", entry.1);
                    findings.push(Finding::error("duplicate-key", message).at(record).advise(HELP));
                }
                None => _ = self.0.insert(entry, (Arc::clone(name), record.source.first_line(record.span))),
            }
        }
        findings
    }
}
