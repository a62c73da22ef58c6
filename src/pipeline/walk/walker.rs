//! The part of a walk that is done in order.
//!
//! A page's links are followed before the next named page is taken, nearest first, so the order does not depend on
//! the number of threads.

use rustc_hash::{FxHashMap, FxHashSet};

use super::boxed::Product;
use super::links::{Step, Target, identity};
use super::worker::{Onward, Outcome, Worker};
use super::{NamedPage, Visit, VisitReport, Walk, Work};
use crate::diagnostic::{Error, Finding, Observer, codes, count};
use crate::emit::{OutputFile, RejectFormat};
use crate::input::Provenance;
use crate::map::JobKeys;
use crate::open::{self, Item, Unpacking, Wanted};
use crate::pipeline::batches::batches;
use crate::pipeline::parallel::in_order;
use crate::pipeline::sink::Sink;
use crate::records::Summary;
use crate::wrapper::Wrapper;

/// The longest chain of links, unless the user bounds the pages.
const LONGEST_CHAIN: usize = 10_000;

pub struct Walker<'a> {
    walk: &'a Walk<'a>,
    work: &'a dyn Work<Product>,
    sink: &'a mut dyn Sink<Product = Product>,
    observer: &'a mut dyn Observer,
    rejects: Option<OutputFile>,
    summary: Summary,
    /// By a page's identity, the step by which each wrapper comes to it. Kept only if there are links.
    seen: FxHashMap<String, Vec<Step>>,
    /// How many pages there will be; `None` once an archive makes that unknown.
    total: Option<usize>,
    unique_keys: JobKeys,
    /// Whether the portions so far of the file in hand have given a record.
    has_portion_records: bool,
    /// One for each column that all those portions lack. `None` before the first that has a row.
    absent_columns: Option<Vec<Finding>>,
    /// Whether an archive has said that it holds no page.
    has_empty_archive: bool,
}

impl<'a> Walker<'a> {
    pub fn new(
        walk: &'a Walk<'a>,
        work: &'a dyn Work<Product>,
        sink: &'a mut dyn Sink<Product = Product>,
        observer: &'a mut dyn Observer,
    ) -> Result<Self, Error> {
        let mut rejects = None;
        if let Some(path) = walk.rejects {
            rejects.insert(OutputFile::create(path)?).put(RejectFormat::of(path).header())?;
        }
        let summary = Summary { skipped: walk.passed_over, ..Summary::default() };
        let total = Some(walk.pages.len());
        let mut walker = Self {
            walk,
            work,
            sink,
            observer,
            rejects,
            summary,
            seen: FxHashMap::default(),
            total,
            unique_keys: JobKeys::default(),
            has_portion_records: false,
            absent_columns: None,
            has_empty_archive: false,
        };
        for (wrapper, listed) in walk.pages.iter().filter(|_| walk.wrappers.have_links()).flat_map(NamedPage::listings)
        {
            if let Ok(input) = listed {
                walker.note(identity(input), &Step { wrapper, is_next: false, target: Target::of_named(input) });
            }
        }
        Ok(walker)
    }

    fn worker(&self) -> Worker<'a> {
        Worker { walk: self.walk, work: self.work }
    }

    pub fn run(mut self) -> Result<Summary, Error> {
        let walk = self.walk;
        let access = &walk.settings.access;
        let worker = self.worker();
        let takes_portions = self.sink.takes_portions();
        let unpacking = move |page: &'a NamedPage| {
            let wrappers = || page.listings().map(|(number, _)| walk.wrappers.get(number));
            let wanted = wrappers().map(Wrapper::wanted).max_by_key(|wanted| wanted.0.len()).unwrap_or(Wanted::PAGES);
            let takes_portions = takes_portions && wrappers().all(Wrapper::takes_portions);
            (page.listed.clone(), Unpacking { wanted, takes_portions }, page)
        };
        let visit_all = |batch: Vec<(Item, &NamedPage)>| -> Vec<_> {
            batch.into_iter().map(|(item, page)| worker.named(item, page)).collect()
        };
        let batches = batches(open::all_items(access.clone(), walk.pages.iter().map(unpacking)), &access.cancellation);
        in_order(batches, walk.settings.jobs, visit_all, |outcomes| {
            outcomes.into_iter().try_for_each(|outcome| self.accept_named(outcome))
        })?;
        self.summary.note_stop(&access.cancellation, self.observer);
        self.tell_if_all_passed_over();
        walk.wrappers.all().for_each(|wrapper| self.summary.judge(wrapper, self.observer));
        if let Some((warning, wrapper)) = self.summary.passed.spellings.warning().zip(walk.named_wrappers.first()) {
            self.observer.finding(warning.in_file(wrapper.source.name()));
        }
        self.observer.findings(self.summary.passed.text_keys.warnings().collect());
        if let Some(rejects) = self.rejects.filter(|_| !self.summary.is_stopped && self.summary.pages > 0) {
            rejects.finish()?;
        }
        Ok(self.summary)
    }

    /// Notes a wrapper's way to a page. Gives those of the other wrappers, or `None` if this one has a way there already.
    fn note(&mut self, page: String, step: &Step) -> Option<Vec<Step>> {
        let steps = self.seen.entry(page).or_insert_with(|| Vec::with_capacity(1));
        if steps.iter().any(|known| known.wrapper == step.wrapper) {
            return None;
        }
        let others = steps.clone();
        steps.push(step.clone());
        Some(others)
    }

    /// A file that comes in portions is one page, which fails only if none of them gives a record.
    fn count_portion(&mut self, visit: &Visit<'_>, report: &mut VisitReport) {
        let Some(portion) = visit.input().held().and_then(|held| held.portion) else { return };
        report.summary.uncount_page();
        self.has_portion_records |= report.summary.records > 0;
        self.hold_absent_columns(report);
        if !portion.is_last {
            return;
        }
        report.summary.pages = 1;
        for absent in self.absent_columns.take().unwrap_or_default() {
            report.summary.failed = 1;
            let finding = Finding::error(codes::MISSING_COLUMN, absent.message()).in_file(visit.input().name());
            report.findings.push(finding.advise(absent.help().unwrap_or_default().to_string()));
        }
        let needs_record =
            visit.readers.iter().flat_map(|reader| &reader.wrapper.plan.parts).any(|part| part.expect.least > 0);
        if !std::mem::take(&mut self.has_portion_records) && needs_record && report.summary.failed == 0 {
            report.summary.failed = 1;
            let finding = Finding::error("no-records", "this page gives no record").in_file(visit.input().name());
            report.findings.push(finding.advise("`shod inspect` shows its first lines as a table"));
        }
    }

    /// Takes a portion's warnings about the columns that it lacks, and forgets the columns that it has.
    fn hold_absent_columns(&mut self, report: &mut VisitReport) {
        let is_absent = |finding: &mut Finding| finding.code() == codes::MISSING_COLUMN && !finding.is_error();
        let absent: Vec<Finding> = report.findings.extract_if(.., is_absent).collect();
        if report.summary.records + report.summary.rejected + report.summary.passed.filtered > 0 {
            let known = self.absent_columns.get_or_insert_with(|| absent.clone());
            known.retain(|known| absent.iter().any(|finding| finding.message() == known.message()));
        }
    }

    /// A run whose archives hold pages, but none for its wrappers, would otherwise seem clean.
    fn tell_if_all_passed_over(&mut self) {
        let Summary { pages, unchanged, skipped, .. } = self.summary;
        let is_all = pages + unchanged == 0 && skipped > self.walk.passed_over;
        if is_all && self.summary.is_whole() && !self.has_empty_archive {
            let help = "its `urls`, `json` and `sheet` say what it takes from an archive, and JSON Lines with `url` and `html` are an archive of HTML";
            let mut finding = Finding::warning(codes::NO_PAGES, "the wrapper asks for no page of what was named");
            if let (Some(archive), 1) = (self.walk.named_inputs().next(), self.walk.named_count()) {
                finding = finding.in_file(archive.name());
            }
            self.observer.finding(finding.advise(help));
        }
    }

    /// Counts and tells an outcome, and gives its product to the sink.
    fn accept(&mut self, outcome: Outcome<'_>) -> Result<Vec<Onward>, Error> {
        let Outcome { visit, product, mut report, onward, .. } = outcome;
        if report.findings.iter().any(|finding| finding.code() == codes::INTERRUPTED) {
            return Ok(Vec::new());
        }
        let is_archived = visit.as_ref().is_some_and(|visit| visit.input().provenance() == Provenance::Archive);
        if is_archived && self.total.take().is_some() {
            let unmatched = self.walk.named_wrappers.iter().flat_map(|wrapper| wrapper.unmatched_in_archives());
            self.observer.findings(unmatched.collect());
        }
        if let Some(visit) = &visit {
            self.count_portion(visit, &mut report);
        }
        self.has_empty_archive |= report.findings.iter().any(|finding| finding.code() == codes::NO_PAGES);
        self.summary += report.summary;
        self.observer.findings(report.findings);
        if let Some(page) = visit.as_ref().map(|visit| visit.input()) {
            self.walk.settings.spare_from_report(page.path.as_deref())?;
            for keys in report.unique_keys {
                self.observer.findings(self.unique_keys.add(identity(page), keys));
            }
        }
        self.observer.progress(self.summary.pages + self.summary.unreadable, self.total.unwrap_or(0));
        if let Some(file) = &mut self.rejects {
            file.put(&report.rejects)?;
        }
        if let Some((visit, product)) = visit.zip(product) {
            self.sink.accept(&visit, product, self.observer)?;
        }
        Ok(onward)
    }

    /// Accepts a named page, and then all that it leads to.
    fn accept_named(&mut self, mut outcome: Outcome<'a>) -> Result<(), Error> {
        let Some(page) = outcome.identity.take() else { return self.accept(outcome).map(drop) };
        let readers = outcome.visit.iter().flat_map(|visit| &visit.readers);
        for reader in readers.clone() {
            // A redirect may have ended at another page than the named one.
            self.note(
                page.clone(),
                &Step { wrapper: reader.number, is_next: false, target: Target::of_named(&reader.input) },
            );
        }
        let is_absent = |step: &&Step| readers.clone().all(|reader| reader.number != step.wrapper);
        let earlier: Vec<Step> = self.seen.get(&page).into_iter().flatten().filter(is_absent).cloned().collect();
        // Its thread could not know that a link has brought other wrappers to it meanwhile.
        if let Some(visit) = outcome.visit.take_if(|_| !earlier.is_empty()) {
            outcome = self.worker().visit(visit.readers, &earlier);
        }
        self.accept(outcome)?.into_iter().try_for_each(|onward| self.follow(&page, onward))
    }

    /// Reads all that one wrapper's links lead to from a named page.
    fn follow(&mut self, start: &str, first: Onward) -> Result<(), Error> {
        let max_pages = self.walk.settings.max_pages;
        let mut contents: FxHashSet<u64> = first.content.into_iter().collect();
        let mut room = max_pages.map_or(usize::MAX, |most| most.saturating_sub(1));
        let mut steps = first.steps;
        for depth in 1.. {
            let with_others = |step: Step| Some((self.note(step.target.identity(), &step)?, step));
            let mut level: Vec<(Vec<Step>, Step)> = steps.into_iter().filter_map(with_others).collect();
            if depth > LONGEST_CHAIN && max_pages.is_none() {
                room = 0;
            }
            if level.len() > room {
                self.observer.finding(cut_short(level.len() - room, start, max_pages));
                level.truncate(room);
            }
            if level.is_empty() {
                break;
            }
            room -= level.len();
            self.total = self.total.map(|total| total + level.len());
            steps = self.visit_level(level, &mut contents)?;
        }
        Ok(())
    }

    /// Each step comes after those of the other wrappers that read its page. Gives the steps of the next level.
    /// `contents` are the hashes of the records of the pages so far.
    fn visit_level(
        &mut self,
        level: Vec<(Vec<Step>, Step)>,
        contents: &mut FxHashSet<u64>,
    ) -> Result<Vec<Step>, Error> {
        let settings = self.walk.settings;
        let worker = self.worker();
        let level = level.into_iter().take_while(|_| !settings.access.cancellation.is_cancelled());
        let visit = |(others, step): (Vec<Step>, Step)| (worker.linked(&step, &others), step);
        let mut next = Vec::new();
        in_order(level, settings.jobs, visit, |(mut outcome, step)| {
            let sought = step.target.identity();
            // A redirect may end at a page that has been read.
            if outcome.identity.take().is_some_and(|reached| reached != sought && self.note(reached, &step).is_none()) {
                return Ok(());
            }
            let content = outcome.onward.first().and_then(|onward| onward.content);
            if content.is_some_and(|content| !contents.insert(content)) && step.is_next {
                self.observer.finding(repeated(sought));
                return Ok(());
            }
            next.extend(self.accept(outcome)?.into_iter().flat_map(|onward| onward.steps));
            Ok::<(), Error>(())
        })?;
        Ok(next)
    }
}

fn cut_short(left: usize, start: &str, max_pages: Option<usize>) -> Finding {
    let finding = match max_pages {
        Some(most) => {
            let message = format!("after {}, {} not followed", count(most, "page"), count(left, "link"));
            Finding::warning("page-limit", message)
        }
        None => {
            let message = format!("the links from this page have not ended after {LONGEST_CHAIN} steps");
            Finding::error("page-limit", message)
        }
    };
    finding.in_file(start).advise("if there is more to read, give a higher `--max-pages`")
}

fn repeated(page: String) -> Finding {
    Finding::warning("next-loop", "this page has the very records of an earlier one, so `next` ends here")
        .in_file(page)
        .advise("it is left out; if the site has more pages, check what `next` finds")
}
