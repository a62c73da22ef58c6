//! The findings of a job. A finding holds its whole page, so each is turned into JSON, or only counted, as it comes.

use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::{Product, Progress};
use crate::diagnostic::{Finding, Observer, codes};
use crate::studio::passage::Spot;

/// Errors that are listed, and as many warnings. The rest are counted.
const LISTED: usize = 5000;

pub struct Log {
    pub progress: Progress,
    errors: Findings,
    warnings: Findings,
    /// Pages that were not read because the job may not fetch.
    unfetched: usize,
}

#[derive(Default)]
struct Findings {
    count: usize,
    listed: Vec<Value>,
    /// The message of each file's first.
    firsts: FxHashMap<String, String>,
}

impl Log {
    pub(super) fn new(progress: Progress) -> Self {
        Self { progress, errors: Findings::default(), warnings: Findings::default(), unfetched: 0 }
    }

    pub fn first_error(&self, file: &str) -> Option<&str> {
        self.errors.firsts.get(file).map(String::as_str)
    }

    pub fn first_warning(&self, file: &str) -> Option<&str> {
        self.warnings.firsts.get(file).map(String::as_str)
    }

    pub(super) fn added_to(self, mut product: Product) -> Product {
        product.answer["errors"] = self.errors.count.into();
        product.answer["warnings"] = self.warnings.count.into();
        product.answer["unfetched"] = self.unfetched.into();
        product.answer["findings"] = self.errors.listed.into_iter().chain(self.warnings.listed).collect();
        product
    }
}

impl Observer for Log {
    fn finding(&mut self, mut finding: Finding) {
        if finding.code() == codes::OFFLINE {
            self.unfetched += 1;
            let file = finding.file().unwrap_or_default();
            finding =
                Finding::warning(codes::OFFLINE, "this page is on the web, and has not been fetched").in_file(file);
        }
        let kind = if finding.is_error() { &mut self.errors } else { &mut self.warnings };
        kind.count += 1;
        if let Some(file) = finding.file().filter(|file| !kind.firsts.contains_key(*file)) {
            kind.firsts.insert(file.into(), finding.message().into());
        }
        if kind.listed.len() < LISTED {
            let mut listed = finding.to_json();
            listed["spots"] = json!(Vec::from_iter(finding.places().map(Spot::of)));
            kind.listed.push(listed);
        }
    }

    fn progress(&mut self, done: usize, total: usize) {
        self.progress.progress(done, total);
    }
}
