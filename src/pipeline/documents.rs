//! Reads files for what they hold themselves: claims, ontologies, or a wrapper.

use std::iter::once;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::batches::batches;
use super::line_files::{LineFile, LineFiles};
use super::loader::Loader;
use super::parallel::in_order;
use super::settings::Settings;
use crate::catalog::Catalog;
use crate::diagnostic::{Error, Finding, Observer};
use crate::input::{Input, Named, Provenance};
use crate::model::{Claims, Ontology};
use crate::open::{self, Item, Items, Language, Listed, Listing, Unpacked, Wanted};
use crate::project;
use crate::rdf::ListedFaults;
use crate::records::Summary;
use crate::wrapper::Wrapper;

/// What one file holds.
pub enum Content {
    Document {
        ontologies: Vec<Arc<Ontology>>,
        claims: Claims,
    },
    /// A wrapper, or the sources of a project.
    Wrappers(Vec<Wrapper>),
}

/// A file that has been read.
pub struct File {
    pub input: Input,
    /// `None` if it gave nothing but errors.
    pub content: Option<Content>,
    /// How many errors it gave, or the ontologies that it was the first to use.
    pub errors: usize,
}

/// Gives `take` each file, in input order. Wrappers are compiled, and not run. `stored` are the ontologies that the
/// files may use if they find no other.
pub fn read_files(
    settings: &Settings,
    named: &[Named],
    stored: Vec<Arc<Ontology>>,
    observer: &mut dyn Observer,
    take: impl FnMut(File) -> Result<(), Error>,
) -> Result<Summary, Error> {
    read(settings, named, stored, |_| LineFiles::default(), observer, take)
}

/// The same, but large files of N-Triples and N-Quads come in portions, each as a file. One that breaks off has no last.
pub fn read_files_in_portions(
    settings: &Settings,
    named: &[Named],
    stored: Vec<Arc<Ontology>>,
    observer: &mut dyn Observer,
    take: impl FnMut(File) -> Result<(), Error>,
) -> Result<Summary, Error> {
    read(settings, named, stored, |listing| LineFiles::of(&settings.access, listing), observer, take)
}

fn read(
    settings: &Settings,
    named: &[Named],
    stored: Vec<Arc<Ontology>>,
    line_files: impl FnOnce(&Listing) -> LineFiles,
    observer: &mut dyn Observer,
    mut take: impl FnMut(File) -> Result<(), Error>,
) -> Result<Summary, Error> {
    let access = &settings.access;
    let reader = FileReader { settings, catalog: settings.catalog()? };
    let mut listing = open::list(access, named, Wanted::EVERYTHING);
    project::drop_parts(access, &mut listing);
    reader.catalog.fall_back_on(stored);
    listing.inputs().filter_map(Input::address).for_each(|url| access.fetcher.start_at(url));
    let line_files = line_files(&listing);
    let offer = |(place, listed): (usize, &Listed)| match (line_files.get(place), listed) {
        (Some(file), Ok(input)) => (open::statements::portions(access, input, &file.survey), Some(file)),
        _ => (reader.offer(listed), None),
    };
    let offered: Vec<(Items, Option<&LineFile>)> = listing.entries.iter().enumerate().map(offer).collect();
    let items = offered.into_iter().flat_map(|(items, file)| items.map(move |item| (item, file)));
    let read_one = |(item, file): (Item, Option<&LineFile>)| match file {
        Some(file) => file.adapt(&reader.catalog, reader.read(item)),
        None => reader.read(item),
    };
    let read_all = |batch: Vec<_>| batch.into_iter().map(read_one).collect::<Vec<_>>();
    let mut summary = Summary { skipped: listing.passed_over, ..Summary::default() };
    let mut findings = Vec::new();
    let mut listed_faults = ListedFaults::default();
    in_order(batches(items, &access.cancellation), settings.jobs, read_all, |outcomes| {
        outcomes.into_iter().try_for_each(|mut outcome| {
            if let Some(portion) = outcome.file.as_ref().and_then(|file| file.input.held()?.portion) {
                if portion.lines_before == 0 {
                    listed_faults = ListedFaults::default();
                }
                listed_faults.trim(&mut outcome.findings);
            }
            summary += outcome.summary;
            findings.extend(outcome.findings);
            let done = summary.pages + summary.unreadable;
            // Only an archive gives more files than were listed, and nothing says how many.
            observer.progress(done, if done > listing.entries.len() { 0 } else { listing.entries.len() });
            outcome.file.map_or(Ok(()), &mut take)
        })
    })?;
    sort_by_place(&mut findings, &listing);
    line_files.drop_repeated(&mut findings);
    observer.findings(findings);
    summary.note_stop(&access.cancellation, observer);
    Ok(summary)
}

/// An ontology's faults come with whichever file needs it first, which on many threads is chance.
fn sort_by_place(findings: &mut [Finding], listing: &Listing) {
    let places: FxHashMap<String, usize> = listing.inputs().map(Input::name).zip(1..).collect();
    findings.sort_by_cached_key(|finding| {
        let file = finding.file().unwrap_or_default();
        (places.get(file).copied(), file.to_string(), finding.line(), finding.column())
    });
}

struct FileReader<'a> {
    settings: &'a Settings,
    catalog: Catalog,
}

#[derive(Default)]
pub(super) struct Outcome {
    pub file: Option<File>,
    pub summary: Summary,
    pub findings: Vec<Finding>,
}

impl FileReader<'_> {
    /// Gives the catalog what may hold an ontology, before any page asks for one. So an archive is read twice, if it can be.
    fn offer(&self, listed: &Listed) -> Items {
        let access = &self.settings.access;
        let input = match listed.clone().and_then(|input| access.fetch(input)) {
            Ok(input) => input,
            Err(finding) => return Box::new(once(Item::Unreadable(finding))),
        };
        match open::unpack(access, &input, Wanted::EVERYTHING) {
            Err(finding) => Box::new(once(Item::Unreadable(finding))),
            Ok(Unpacked::File(file)) => {
                self.catalog.offer(std::slice::from_ref(&file));
                Box::new(once(Item::File(file)))
            }
            Ok(Unpacked::Archive(items)) if input.is_stream() => items,
            Ok(Unpacked::Archive(items)) => {
                let files = items.filter_map(|item| if let Item::File(file) = item { Some(file) } else { None });
                self.catalog.offer(&files.filter(|file| self.catalog.may_define(file)).collect::<Vec<_>>());
                let access = access.clone();
                // It is opened again only at its turn, so that a folder of archives holds one file open.
                Box::new(once(Ok(input)).flat_map(move |listed| open::items(&access, &listed, Wanted::EVERYTHING)))
            }
        }
    }

    fn read(&self, item: Item) -> Outcome {
        let mut outcome = Outcome::default();
        if let Some(input) = outcome.summary.admit(item, &mut outcome.findings) {
            let content = self.content(&input, &mut outcome.summary, &mut outcome.findings);
            let errors = outcome.findings.iter().filter(|finding| finding.is_error()).count();
            outcome.file = Some(File { input, content, errors });
        }
        outcome
    }

    fn content(&self, input: &Input, summary: &mut Summary, findings: &mut Vec<Finding>) -> Option<Content> {
        let source = match self.catalog.open(input, findings) {
            Ok(source) => source,
            Err(finding) => {
                summary.unreadable = finding.is_unreadable().into();
                findings.push(finding);
                return None;
            }
        };
        summary.pages = 1;
        // A wrapper names local files, so one from elsewhere is only a page.
        if Language::of(&source) == Language::Wrapper && input.provenance() == Provenance::Local {
            let compiled = Loader::new(self.settings, Some(&self.catalog)).compile(source, input.folder(), Vec::new());
            summary.wrappers = compiled.as_ref().map_or(1, |all| all.iter().filter(|it| it.stated.is_none()).count());
            findings.extend(compiled.as_ref().map_or_else(Vec::clone, |wrappers| wrappers[0].warnings.clone()));
            return compiled.ok().map(Content::Wrappers);
        }
        let loaded = self.catalog.load(input, source);
        summary.ontologies = loaded.ontologies.len();
        summary.claims = loaded.claims.count();
        findings.extend(loaded.findings);
        Some(Content::Document { ontologies: loaded.ontologies, claims: loaded.claims })
    }
}
