//! What the commands do, for a program.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::{Answers, Inference, Input, KnowledgeBase, Match, Options, Report, Wrapper};
use crate::diagnostic::{Error, Finding, Observer};
use crate::diff::Difference;
use crate::emit::Format;
use crate::input::{Cancellation, Fence};
use crate::learn::job::Job;
use crate::pipeline::diff::diff;
use crate::pipeline::loader::Loader;
use crate::pipeline::output::Output;
use crate::pipeline::pairing::{Need, Pairing};
use crate::pipeline::run::Destination;
use crate::pipeline::settings::Settings;
use crate::pipeline::walk::Walk;
use crate::pipeline::{extract, matching};
use crate::records::{Record, Summary, records_of};

/// Does Shod's jobs under one set of [`Options`].
///
/// It holds those options, the places in which it looks for ontologies, the folder that it is confined to, and its
/// [`Cancellation`]. No engine affects another. One may do many jobs at once on many threads, and each job reads its
/// files anew. Its clones share its cancellation and its pace towards each web server.
///
/// Every job gives a [`Report`], in which a bad file, page or record is a finding. An [`Error`] means that the job
/// could not be done at all.
///
/// ```
/// use shod::{Engine, Format};
///
/// let engine = Engine::options().base("http://cs.example.edu/").build()?;
/// let wrapper = engine.wrapper("wrappers/faculty.yaml")?;
/// let mut triples = Vec::new();
/// let report = engine.run(&[&wrapper], &["fixtures/site/faculty.html".into()], Format::NTriples, &mut triples)?;
/// assert!(report.is_clean());
/// assert!(String::from_utf8(triples)?.contains("<http://cs.example.edu/~rook/>"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Engine {
    pub(super) settings: Settings,
    pub(super) inference: Inference,
    pub(super) time_limit: Duration,
}

impl Default for Engine {
    fn default() -> Self {
        Self::new()
    }
}

#[allow(clippy::missing_errors_doc, reason = "the type's own comment says what an error means")]
impl Engine {
    /// One with no option.
    pub fn new() -> Self {
        Self::options().build_within(Fence::Anywhere)
    }

    /// Options to set, and then to build an engine from.
    pub fn options() -> Options {
        Options::default()
    }

    /// The switch that stops its jobs. A job that is stopped has the finding `interrupted`, in its report if it has
    /// read some pages, else as its error.
    pub fn cancellation(&self) -> &Cancellation {
        &self.settings.access.cancellation
    }

    /// Reads a wrapper or a project, its ontologies, and the wrappers that it follows. The error lists every fault.
    pub fn wrapper(&self, file: impl Into<Input>) -> Result<Wrapper, Error> {
        let catalog = self.settings.catalog()?;
        Loader::new(&self.settings, Some(&catalog)).load(&file.into().0.as_file()).map(Wrapper).map_err(Error::Invalid)
    }

    /// The pairs of keys that a project's `same` merges or is unsure of, the most doubtful first, as `shod match` lists them.
    pub fn matches(&self, project: &Wrapper) -> Result<(Vec<Match>, Report), Error> {
        let mut matches = Vec::new();
        let report = self.reported(|findings| {
            let (identities, summary) = matching::identities(&self.walk(&[project], &[], findings)?, findings)?;
            matches.extend(identities.all().flat_map(|merges| merges.pairs()).cloned().map(Match));
            Ok(summary)
        })?;
        Ok((matches, report))
    }

    /// The records of pages, as `shod extract` finds them. With no `pages` it reads the wrapper's own.
    pub fn extract(&self, wrapper: &Wrapper, pages: &[Input]) -> Result<(Vec<Record>, Report), Error> {
        let mut records = Vec::new();
        let report = self.extract_each(wrapper, pages, |record| records.push(record))?;
        Ok((records, report))
    }

    /// As [`Engine::extract`], but gives each record to `take`, in input order, and keeps none.
    pub fn extract_each(&self, wrapper: &Wrapper, pages: &[Input], take: impl FnMut(Record)) -> Result<Report, Error> {
        self.reported(|findings| give_records(&self.walk(&[wrapper], pages, findings)?, take, findings))
    }

    /// As [`Engine::extract_each`], but also gives each finding to `tell` as it comes. The report then has the counts
    /// alone, so a long job holds nothing of the pages that it has read.
    pub fn extract_telling(
        &self,
        wrapper: &Wrapper,
        pages: &[Input],
        take: impl FnMut(Record),
        mut tell: impl FnMut(Finding),
    ) -> Result<Report, Error> {
        self.reported(|findings| {
            let walk = self.walk(&[wrapper], pages, findings)?;
            findings.drain(..).for_each(&mut tell);
            give_records(&walk, take, &mut Telling(tell))
        })
    }

    /// Writes the checked claims of pages, as `shod run` does. Each wrapper reads all the `pages`, or with none its own.
    pub fn run(
        &self,
        wrappers: &[&Wrapper],
        pages: &[Input],
        format: Format,
        mut out: impl Write,
    ) -> Result<Report, Error> {
        self.run_to(wrappers, pages, format, Destination::One(Output::Stream(&mut out)), None)
    }

    /// As [`Engine::run`], but writes a file as `-o` does: whole or not at all, and never over an input.
    pub fn run_to_file(
        &self,
        wrappers: &[&Wrapper],
        pages: &[Input],
        format: Format,
        file: impl AsRef<Path>,
    ) -> Result<Report, Error> {
        self.run_to(wrappers, pages, format, Destination::One(Output::File(file.as_ref())), None)
    }

    /// As [`Engine::run`], but writes a file for each page into a folder, as `--out-dir` does.
    pub fn run_into(
        &self,
        wrappers: &[&Wrapper],
        pages: &[Input],
        format: Format,
        folder: impl AsRef<Path>,
    ) -> Result<Report, Error> {
        self.run_to(wrappers, pages, format, Destination::Folder(folder.as_ref()), None)
    }

    /// Those of some files that [`Engine::check`], [`Engine::query`] and the like would take for a wrapper's pages, if
    /// they were named after it. The others are read for the markup or RDF in them.
    pub fn pages_among(&self, wrapper: &Wrapper, files: &[Input]) -> Result<Vec<Input>, Error> {
        let access = &self.settings.access;
        let own_file = Input::text(wrapper.0[0].named_file().name(), wrapper.text());
        let named = Input::all(&[&[own_file], files].concat());
        let (_, pairing) = Pairing::by_content(access, &named, !self.settings.embedded.is_empty());
        let assignments = pairing.assign(access, &wrapper.0, Need::Nothing, &mut Vec::new())?;
        let pages = assignments.into_iter().map(|assignment| assignment.pages).find(|pages| !pages.is_empty());
        Ok(pages.unwrap_or_default().into_iter().map(Input).collect())
    }

    /// Checks markup, RDF, ontologies, and wrappers with their pages, as `shod check` does.
    pub fn check(&self, files: &[Input]) -> Result<Report, Error> {
        self.check_sources(&self.sources(Input::all(files), None))
    }

    /// Answers a list of atoms or a SPARQL query, as `shod query` does. Unless the report is whole there is no answer.
    pub fn query(&self, query: &str, files: &[Input]) -> Result<(Answers, Report), Error> {
        self.query_sources(query, &self.sources(Input::all(files), None))
    }

    /// Rewrites claims and ontologies, as `shod convert` does. Unless the report is whole nothing is written.
    pub fn convert(&self, files: &[Input], format: Format, mut out: impl Write) -> Result<Report, Error> {
        self.convert_sources(&self.sources(Input::all(files), None), format, &mut out)
    }

    /// The claims that differ between two sources, as `shod diff` finds them. A side is any files that
    /// [`Engine::convert`] takes, and may have one knowledge base among them.
    ///
    /// If a side has lost a whole page or file, the job fails, and the error has every finding. With other errors the
    /// report is not clean, and a claim that one has left out may be among the differences.
    pub fn diff(&self, old: &[Input], new: &[Input]) -> Result<(Vec<Difference>, Report), Error> {
        let mut differences = Vec::new();
        let report = self.reported(|findings| {
            let comparison = diff([&Input::all(old), &Input::all(new)], &self.settings, &[], findings)?;
            differences = comparison.differences.ok_or_else(|| Error::Invalid(std::mem::take(findings)))?;
            Ok(comparison.summary)
        })?;
        Ok((differences, report))
    }

    /// Gives the YAML of a wrapper for some pages, as `shod learn` does. Its paths start from the working folder.
    ///
    /// `examples` is a CSV file of two or three records; without one, the pages' main records are looked for. With an
    /// `ontology`, a mapping to it is proposed too.
    pub fn learn(
        &self,
        pages: &[Input],
        examples: Option<Input>,
        ontology: Option<&Path>,
    ) -> Result<(String, Report), Error> {
        let mut wrapper = Vec::new();
        let report = self.learn_to(pages, examples, ontology, Output::Stream(&mut wrapper))?;
        Ok((String::from_utf8_lossy(&wrapper).into_owned(), report))
    }

    /// As [`Engine::learn`], but writes the wrapper to a file as `-o` does. Its paths start from that file's folder.
    pub fn learn_to_file(
        &self,
        pages: &[Input],
        examples: Option<Input>,
        ontology: Option<&Path>,
        file: impl AsRef<Path>,
    ) -> Result<Report, Error> {
        self.learn_to(pages, examples, ontology, Output::File(file.as_ref()))
    }

    fn learn_to(
        &self,
        pages: &[Input],
        examples: Option<Input>,
        ontology: Option<&Path>,
        output: Output<'_>,
    ) -> Result<Report, Error> {
        let examples = examples.map(|examples| examples.0.as_file());
        let job =
            Job { pages: &Input::all(pages), examples, ontology, repair: None, extent: None, settings: &self.settings };
        self.reported(|findings| Ok(job.run(output, findings)?.summary))
    }

    /// The knowledge base in a file, which its first write makes. This does not open it yet.
    pub fn knowledge_base(&self, path: impl Into<PathBuf>) -> Result<KnowledgeBase, Error> {
        let path = path.into();
        self.settings.access.fence.admit(&path)?;
        Ok(KnowledgeBase { engine: self.clone(), path })
    }
}

fn give_records(walk: &Walk<'_>, mut take: impl FnMut(Record), observer: &mut dyn Observer) -> Result<Summary, Error> {
    let take_all = |records: Vec<Record>| {
        records.into_iter().for_each(&mut take);
        Ok(())
    };
    extract::each(walk, records_of, take_all, observer)
}

struct Telling<F>(F);

impl<F: FnMut(Finding)> Observer for Telling<F> {
    fn finding(&mut self, finding: Finding) {
        (self.0)(finding);
    }
}

/// Checks markup, ontologies and wrappers, as [`Engine::check`] does with no option.
///
/// # Errors
/// If the job cannot be done. A fault in a file is a finding in the report.
pub fn check<P: AsRef<Path>>(files: &[P]) -> Result<Report, Error> {
    Engine::new().check(&Vec::from_iter(files.iter().map(Input::from)))
}
