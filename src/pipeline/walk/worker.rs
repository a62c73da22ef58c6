//! The part of a walk that any thread may do: from an item or a link to the outcome of a visit.

use super::boxed::Product;
use super::links::{LinkOrigin, Step, Target, identity};
use super::{NamedPage, Reader, Visit, VisitReport, Walk, Work};
use crate::diagnostic::codes;
use crate::emit::RejectFormat;
use crate::input::{Input, Provenance};
use crate::open::Item;

pub struct Worker<'a> {
    pub walk: &'a Walk<'a>,
    pub work: &'a dyn Work<Product>,
}

pub struct Outcome<'a> {
    /// `None` if there was no page to read.
    pub visit: Option<Visit<'a>>,
    pub product: Option<Product>,
    pub report: VisitReport,
    /// The page's identity, if links are followed from it.
    pub identity: Option<String>,
    /// For each reader that is no repeat.
    pub onward: Vec<Onward>,
}

/// Where one wrapper goes on from a page.
pub struct Onward {
    pub steps: Vec<Step>,
    /// As in a [`crate::records::Trail`].
    pub content: Option<u64>,
}

impl Outcome<'_> {
    fn without_page(report: VisitReport) -> Self {
        Self { visit: None, product: None, report, identity: None, onward: Vec::new() }
    }
}

impl<'a> Worker<'a> {
    fn reader(&self, number: usize, input: Input) -> Reader<'a> {
        Reader { number, wrapper: self.walk.wrappers.get(number), input, is_repeat: false }
    }

    /// Visits a named page, or an item of a named archive.
    pub fn named(&self, item: Item, named: &NamedPage) -> Outcome<'a> {
        let item = match item {
            Item::File(input) => self.walk.settings.access.fetch(input).map_or_else(Item::Unreadable, Item::File),
            other => other,
        };
        let mut report = VisitReport::default();
        let Some(input) = report.summary.admit(item, &mut report.findings) else {
            return Outcome::without_page(report);
        };
        let mut readers: Vec<Reader<'a>> = Vec::new();
        for (wrapper, listed) in named.listings() {
            let number = match input.provenance() {
                Provenance::Archive => self.walk.wrappers.for_archived(wrapper, &input, self.walk.settings),
                _ => Some(wrapper),
            };
            if let Some(number) = number.filter(|&number| readers.iter().all(|reader| reader.number != number)) {
                // What is in memory cannot be read again from where it was listed.
                let own = listed.as_ref().ok().filter(|_| input.held().is_none()).unwrap_or(&input);
                readers.push(self.reader(number, own.clone()));
            }
        }
        if readers.is_empty() {
            report.summary.skipped = 1;
            return Outcome::without_page(report);
        }
        self.visit(readers, &[])
    }

    /// Visits the page that a link leads to. `others` are the steps of the wrappers that read it in other visits.
    pub fn linked(&self, step: &Step, others: &[Step]) -> Outcome<'a> {
        match step.target.reach(&self.walk.settings.access) {
            Ok(input) => {
                let mut outcome = self.visit(vec![self.reader(step.wrapper, input)], others);
                if !others.is_empty() {
                    outcome.report.summary.uncount_page();
                }
                outcome
            }
            Err(finding) => {
                let mut report = VisitReport::default();
                // Where a page may not lead is a bound of the job, and no part of it.
                report.summary.unreadable = (finding.code() != codes::OFF_SITE).into();
                report.findings.push(finding);
                Outcome::without_page(report)
            }
        }
    }

    pub fn visit(&self, mut readers: Vec<Reader<'a>>, repeats: &[Step]) -> Outcome<'a> {
        let settings = self.walk.settings;
        for Step { wrapper, target, .. } in repeats {
            // A file has another URL by another way to it. A page from the web has only one, and is at hand.
            let own = matches!(target, Target::File { .. }).then(|| target.reach(&settings.access).ok()).flatten();
            let input = own.unwrap_or_else(|| readers[0].input.clone());
            readers.push(Reader { is_repeat: true, ..self.reader(*wrapper, input) });
        }
        readers.sort_by_key(|reader| reader.number);
        let reject_format = self.walk.rejects.map(RejectFormat::of);
        let visit = Visit { readers, settings, reject_format, identities: self.walk.identities.get() };
        let mut report = VisitReport::default();
        let product = match visit.read() {
            Ok(bytes) => (self.work)(&visit, bytes, &mut report),
            Err(finding) => {
                report.summary.unreadable = finding.is_unreadable().into();
                report.summary.failed = 1 - report.summary.unreadable;
                report.findings.push(finding);
                None
            }
        };
        report.summary.pages = 1 - report.summary.unreadable;
        let follows_links = self.walk.wrappers.have_links() && visit.input().provenance() != Provenance::Archive;
        let identity = follows_links.then(|| identity(visit.input()));
        let onward = if follows_links { self.onward(&visit, &mut report) } else { Vec::new() };
        Outcome { visit: Some(visit), product, report, identity, onward }
    }

    fn onward(&self, visit: &Visit<'_>, report: &mut VisitReport) -> Vec<Onward> {
        let mut all = Vec::new();
        let trails = std::mem::take(&mut report.trails);
        for (reader, trail) in visit.readers.iter().zip(trails).filter(|(reader, _)| !reader.is_repeat) {
            let origin = LinkOrigin { reader, walk: self.walk };
            let mut steps = Vec::new();
            for link in trail.links {
                match origin.step(link) {
                    Ok(step) => steps.push(step),
                    Err(refusal) => report.findings.push(refusal),
                }
            }
            all.push(Onward { steps, content: trail.content });
        }
        all
    }
}
