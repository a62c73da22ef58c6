//! Stores what a run makes of each page, on the way to another sink, and passes over what an earlier run has done.

mod notes;
mod work;

use std::path::Path;

use self::work::{Entry, Prepared};
pub use self::work::{Resuming, StoreWork};
use super::Sink;
use crate::check::Checker;
use crate::diagnostic::{Error, Finding, Observer};
use crate::kb::Reader;
use crate::pipeline::run::Render;
use crate::pipeline::walk::{Visit, VisitReport};
use crate::records::Summary;
use crate::store::{Policy, Reading, Standing, Verdict};

pub struct StoreSink<'a, 'w, R, S> {
    work: &'a StoreWork<'a, R>,
    checker: &'a mut Checker<'w>,
    output: &'a mut S,
    policy: Policy,
    /// The URLs whose stored claims stay, if the checks need those.
    left: Vec<String>,
    has_told_of_displaced: bool,
}

impl<'a, 'w, R: Render, S: Sink<Product = R::Output>> StoreSink<'a, 'w, R, S> {
    pub fn new(work: &'a StoreWork<'a, R>, checker: &'a mut Checker<'w>, output: &'a mut S) -> Self {
        Self {
            work,
            checker,
            output,
            policy: Policy::new(work.purpose),
            left: Vec::new(),
            has_told_of_displaced: false,
        }
    }

    /// Gives the URLs for [`check_stored`].
    pub fn finish(self, summary: &mut Summary, observer: &mut dyn Observer) -> Vec<String> {
        self.policy.finish(summary, observer);
        self.left
    }

    fn leave_unchanged(
        &mut self,
        visit: &Visit<'_>,
        pages: Vec<(String, Standing)>,
        errors: usize,
        is_outdated: bool,
        observer: &mut dyn Observer,
    ) -> Result<(), Error> {
        let is_met = pages.iter().any(|(url, _)| self.policy.has_met(url));
        if is_met && visit.has_repeats() {
            return Ok(());
        }
        self.policy.add_earlier_errors(errors);
        if is_met {
            // Another copy of it may have taken its place in this run.
            let prepared = self.work.prepare(visit, visit.read()?, &mut VisitReport::default(), false)?;
            return self.accept(visit, prepared, observer);
        }
        self.policy.add_outdated(is_outdated);
        for (url, standing) in pages {
            self.policy.leave_unchanged(&url, &standing);
            self.left.extend(self.checker.needs_claims().then_some(url));
        }
        self.output.leave(visit.input());
        Ok(())
    }

    /// A page that no earlier run has read may have the output file of one that it has.
    fn tell_of_displaced(&mut self, visit: &Visit<'_>, output: &R::Output, observer: &mut dyn Observer) {
        if self.has_told_of_displaced || !self.work.store.has_earlier_pages() {
            return;
        }
        let Some(file) = self.output.displaced_file(visit.input(), output) else { return };
        let message = format!(
            "this page replaces `{}`, which was not written for its URL; later pages may do the like",
            file.display()
        );
        let finding = Finding::warning("replaced", message).in_file(visit.input().name());
        observer.finding(finding.advise("to keep both, run them into different folders"));
        self.has_told_of_displaced = true;
    }

    fn judge(&mut self, visit: &Visit<'_>, entry: &Entry, observer: &mut dyn Observer) -> Result<Verdict, Finding> {
        let was_met = self.policy.has_met(&entry.page.url);
        let reading = Reading {
            input: visit.input(),
            page: &entry.page,
            has_result: entry.failed.len() < entry.memo.wrappers.len(),
            wrappers: &[&entry.memo.wrappers[..], &self.work.linked_wrappers].concat(),
            failed: &entry.failed,
            is_extension: visit.has_repeats(),
        };
        let verdict = self.policy.judge(&reading, entry.standing.as_ref(), observer);
        if verdict == Verdict::Store {
            entry.claims.iter().try_for_each(|claims| claims.show(|part| self.checker.add(part)))?;
        } else if !was_met && self.checker.needs_claims() {
            self.left.push(entry.page.url.clone());
        }
        Ok(verdict)
    }
}

impl<R: Render, S: Sink<Product = R::Output>> Sink for StoreSink<'_, '_, R, S> {
    type Product = Prepared<R::Output>;

    fn accept(&mut self, visit: &Visit<'_>, prepared: Self::Product, observer: &mut dyn Observer) -> Result<(), Error> {
        let (output, entries) = match prepared {
            Prepared::Unchanged { pages, errors, is_outdated } => {
                return self.leave_unchanged(visit, pages, errors, is_outdated, observer);
            }
            Prepared::Read { output, entries } => (output, entries),
        };
        let all = entries.len();
        let is_new = entries.iter().all(|entry| entry.standing.is_none() && !self.policy.has_met(&entry.page.url));
        let mut stored = Vec::new();
        for entry in entries {
            if self.judge(visit, &entry, observer)? == Verdict::Store {
                stored.push(entry);
            }
        }
        let mut file = None;
        match output.filter(|_| stored.len() == all || self.work.resuming == Resuming::Never) {
            Some(output) => {
                if is_new {
                    self.tell_of_displaced(visit, &output, observer);
                }
                self.output.accept(visit, output, observer)?;
                file = self.output.last_file();
            }
            None => self.output.leave(visit.input()),
        }
        for Entry { page, mut memo, .. } in stored {
            memo.own.get_or_insert_default().output.clone_from(&file);
            self.work.store.put(page, &memo)?;
        }
        Ok(())
    }
}

/// Gives the checks the stored claims of the pages that a run has left as they were.
pub fn check_stored(path: &Path, urls: &[String], checker: &mut Checker<'_>) -> Result<(), Finding> {
    if urls.is_empty() || !path.exists() {
        return Ok(());
    }
    let reader = Reader::open(path)?;
    urls.iter().try_for_each(|url| reader.page(url, |claims| checker.add(&claims)))
}
