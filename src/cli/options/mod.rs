//! Arguments that several commands share.

mod fetching;
mod validating;

use std::io::Write;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};

pub use self::fetching::Fetching;
pub use self::validating::{HEADING as VALIDATION, ShapeInference, Validating};
use super::console::Console;
use super::stdout::{Outlasting, stdout};
use crate::catalog::Catalog;
use crate::diagnostic::Observer;
use crate::diagnostic::{Error, Finding};
use crate::emit::Format;
use crate::input::Named;
use crate::library::{Engine, NamedWrappers, Options};
use crate::page::Charset;
use crate::pipeline::load::Sources;
use crate::pipeline::output::Output;
use crate::pipeline::parallel::default_jobs;
use crate::pipeline::report::reported;
use crate::pipeline::walk::Walk;
use crate::rdf::Embedded;
use crate::records::Summary;
use crate::value::Base;

/// A finding as clap prints the refusal of a value.
pub fn refusal(finding: Finding) -> String {
    format!("{}; {}", finding.message(), finding.help().unwrap_or_default())
}

pub fn charset(label: &str) -> Result<Charset, String> {
    Charset::parse(label).map_err(refusal)
}

pub fn formats() -> impl TypedValueParser<Value = Format> {
    PossibleValuesParser::new(Format::ALL.map(|(_, name, _)| name)).try_map(|name| name.parse::<Format>())
}

#[derive(Args)]
pub struct Embedding {
    /// Read this markup of pages too, beside SHOE and JSON-LD; both may be named, with a comma between
    #[arg(long, value_name = "KIND", value_delimiter = ',', value_parser = Embedded::ALL.map(Embedded::name))]
    embedded: Vec<String>,
}

impl Embedding {
    pub fn add_to(&self, options: Options) -> Options {
        self.embedded.iter().fold(options, |options, kind| options.embedded(kind))
    }
}

#[derive(Args)]
pub struct Params {
    /// Give a value to a param of the wrappers; it wins over a project's and a wrapper's own
    #[arg(long = "param", value_name = "NAME=VALUE", value_parser = param)]
    params: Vec<(String, String)>,
}

fn param(text: &str) -> Result<(String, String), &'static str> {
    let (name, value) = text.split_once('=').filter(|(name, _)| !name.is_empty()).ok_or("write it like site=north")?;
    Ok((name.into(), value.into()))
}

impl Params {
    pub fn add_to(&self, options: Options) -> Options {
        self.params.iter().fold(options, |options, (name, value)| options.param(name, value))
    }
}

/// How pages are opened.
#[derive(Args)]
struct Opening {
    /// The URL that a local page's name is resolved against
    #[arg(long, value_name = "URL", value_parser = |text: &str| Base::parse(text).map_err(refusal))]
    base: Option<Base>,
    /// Read the pages in this encoding, whatever they say
    #[arg(long, value_name = "NAME", value_parser = charset)]
    encoding: Option<Charset>,
    #[command(flatten)]
    params: Params,
    /// Threads to use [default: one for each core]
    #[arg(short, long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    jobs: Option<u16>,
    /// Fetch an ontology that is not at hand from its URL
    #[arg(long, help_heading = fetching::HEADING)]
    fetch: bool,
    /// Read at most this many pages by `next` and `follow` from each named page, itself included
    #[arg(long, value_name = "N", help_heading = fetching::HEADING)]
    max_pages: Option<NonZeroUsize>,
    #[command(flatten)]
    fetching: Fetching,
}

impl Opening {
    fn options(&self, console: &Console) -> Options {
        let mut options = self.params.add_to(console.engine_options()).fetch_ontologies(self.fetch);
        options.fetching = self.fetching.options(true);
        options.settings.base.clone_from(&self.base);
        options.settings.encoding = self.encoding;
        options.settings.jobs = self.jobs.map_or_else(default_jobs, usize::from);
        options.settings.max_pages = self.max_pages.map(usize::from);
        options
    }
}

/// How pages are read for their own markup.
#[derive(Args)]
pub struct Reading {
    #[command(flatten)]
    embedding: Embedding,
    #[command(flatten)]
    opening: Opening,
}

impl Reading {
    pub fn options(&self, console: &Console) -> Options {
        self.embedding.add_to(self.opening.options(console))
    }
}

/// Adds the places of `--ontologies`.
pub fn searching(options: Options, places: &[PathBuf]) -> Options {
    places.iter().fold(options, Options::ontologies)
}

/// How files that hold knowledge are read.
#[derive(Args)]
pub struct Loading {
    /// Look for ontologies in this file or folder too
    #[arg(long, value_name = "PATH")]
    pub ontologies: Vec<PathBuf>,
    /// Read this knowledge base too
    #[arg(long, value_name = "FILE")]
    pub kb: Option<PathBuf>,
    #[command(flatten)]
    reading: Reading,
}

impl Loading {
    pub fn options(&self, console: &Console) -> Options {
        searching(self.reading.options(console), &self.ontologies)
    }

    pub fn sources(&self, engine: &Engine, files: &[PathBuf]) -> Sources {
        engine.sources(Named::paths(files), self.kb.clone())
    }
}

/// Wrappers and their pages.
#[derive(Args)]
pub struct Wrapping {
    /// The wrapper or project, a YAML file
    wrapper: PathBuf,
    /// Files (also .gz), folders, globs, URLs, archives (WARC, zip, tar, JSON Lines), or - for standard input [default: the wrapper's `pages`]. Further wrappers may follow, each before its own pages
    #[arg(value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    #[command(flatten)]
    opening: Opening,
    /// Write the rejected records here: as CSV if the name ends in .csv, else as JSON Lines
    #[arg(long, value_name = "FILE")]
    rejects: Option<PathBuf>,
    #[command(flatten)]
    reporting: Reporting,
}

impl Wrapping {
    pub fn options(&self, console: &Console) -> Options {
        let mut options = self.opening.options(console);
        options.settings.counts_fills = self.reporting.report.is_some();
        options.settings.report.clone_from(&self.reporting.report);
        options
    }

    /// Standard output. `stores` says that the job writes a knowledge base too.
    pub fn stdout(&self, stores: bool, console: &mut Console) -> impl Write + use<> {
        console.has_several_outputs = stores || self.rejects.is_some() || self.reporting.report.is_some();
        Outlasting { out: stdout(), has_other_outputs: console.has_several_outputs }
    }

    /// A folder or a page in the wrapper's place would give a fault that says nothing of the real one.
    fn check_order(&self) -> Result<(), Finding> {
        let has_ending = |path: &Path, endings: &[&str]| endings.contains(&crate::input::extension(path).as_str());
        let is_input = self.wrapper.is_dir() || has_ending(&self.wrapper, &["html", "htm", "csv", "gz", "warc", "zip"]);
        let Some(wrapper) = self.inputs.iter().find(|path| is_input && has_ending(path, &["yaml", "yml"])) else {
            return Ok(());
        };
        let (wrapper, input) = (wrapper.display(), self.wrapper.display());
        let finding = Finding::error("usage", format!("`{input}` stands where the wrapper belongs"));
        Err(finding.advise(format!("name the wrapper first, as it comes before the pages: `{wrapper} {input}`")))
    }

    /// Loads the wrappers, and gives `job` the walk over their pages. `outputs` are the files that the job writes.
    pub fn walk(
        &self,
        engine: &Engine,
        catalog: Option<&Catalog>,
        outputs: &[Option<&Path>],
        console: &mut Console,
        job: impl FnOnce(&Walk<'_>, &mut dyn Observer) -> Result<Summary, Error>,
    ) -> Result<(), Error> {
        self.check_order()?;
        let wrappers = engine.named_wrappers(&self.wrapper, &Named::paths(&self.inputs), catalog)?;
        self.walk_with(&wrappers, engine, outputs, console, job)
    }

    /// The wrapper's place, and all that follows it.
    pub fn names(&self) -> Vec<&Path> {
        std::iter::once(&self.wrapper).chain(&self.inputs).map(PathBuf::as_path).collect()
    }

    /// As [`Wrapping::walk`], with wrappers that are at hand.
    pub fn walk_with(
        &self,
        wrappers: &NamedWrappers,
        engine: &Engine,
        outputs: &[Option<&Path>],
        console: &mut Console,
        job: impl FnOnce(&Walk<'_>, &mut dyn Observer) -> Result<Summary, Error>,
    ) -> Result<(), Error> {
        let mut warnings = wrappers.warnings();
        let mut walk = wrappers.walk(engine, &mut warnings)?;
        walk.rejects = self.rejects.as_deref();
        let report = self.reporting.report.as_deref();
        if let Some(report) = report {
            let inputs = walk.inputs([]);
            outputs.iter().chain([&walk.rejects]).try_for_each(|other| Output::File(report).check(&inputs, *other))?;
        }
        let summary = reported(report, console, |observer| {
            observer.findings(warnings);
            job(&walk, observer)
        })?;
        console.conclude(&summary, "page");
        Ok(())
    }
}

#[derive(Args)]
pub struct Reporting {
    /// Write the counts, findings and fill rates here: as a page if the name ends in .html, else as JSON
    #[arg(long, value_name = "FILE")]
    pub report: Option<PathBuf>,
}

#[derive(Args)]
pub struct Writing {
    /// Write to this file, whole or not at all [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
}

impl Writing {
    /// `-o out.ttl` chooses no format. `formats` are the command's, each with its extension.
    pub fn note_other_extension(&self, extension: &str, formats: &[(&str, &str)], console: &mut Console) {
        let named = self.output.as_deref().map(crate::input::extension).filter(|named| named != extension);
        let Some((name, named)) =
            formats.iter().find(|(_, other)| Some(*other) == named.as_deref() && !other.is_empty())
        else {
            return;
        };
        let finding =
            Finding::warning("usage", format!("the output's name ends in `.{named}`, but does not choose its format"));
        console.finding(finding.advise(format!("if that is the format you want, add `--format {name}`")));
    }

    pub fn output<'a>(&'a self, stdout: &'a mut dyn Write) -> Output<'a> {
        self.output.as_deref().filter(|path| *path != "-").map_or(Output::Stream(stdout), Output::File)
    }
}
