//! Arguments that several commands share.

use std::io::Write;
use std::path::PathBuf;

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::console::Console;
use crate::catalog::Catalog;
use crate::diagnostic::{Error, Finding};
use crate::emit::Format;
use crate::page::Charset;
use crate::pipeline::Observer;
use crate::pipeline::load::Sources;
use crate::pipeline::output::Output;
use crate::pipeline::pages::{Settings, pages_for};
use crate::pipeline::parallel::default_jobs;
use crate::pipeline::records::Walk;
use crate::value::Base;
use crate::wrapper::{Surroundings, Wrapper};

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

/// How pages are read.
#[derive(Args)]
pub struct Reading {
    /// The URL that a local page's name is resolved against
    #[arg(long, value_name = "URL", value_parser = |text: &str| Base::parse(text).map_err(refusal))]
    base: Option<Base>,
    /// Read the pages in this encoding, whatever they say
    #[arg(long, value_name = "NAME", value_parser = charset)]
    encoding: Option<Charset>,
    /// Threads to use [default: one for each core]
    #[arg(short, long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    jobs: Option<u16>,
}

impl Reading {
    pub fn settings(&self) -> Settings {
        Settings {
            base: self.base.clone(),
            encoding: self.encoding,
            jobs: self.jobs.map_or_else(default_jobs, usize::from),
        }
    }
}

/// How files that hold knowledge are read.
#[derive(Args)]
pub struct Loading {
    /// Look for ontologies in this file or folder too
    #[arg(long, value_name = "PATH")]
    pub ontologies: Vec<PathBuf>,
    #[command(flatten)]
    reading: Reading,
}

impl Loading {
    pub fn sources(&self, files: &[PathBuf]) -> Sources {
        Sources { files: files.into(), ontologies: self.ontologies.clone(), settings: self.reading.settings() }
    }
}

/// A wrapper and its pages.
#[derive(Args)]
pub struct Wrapping {
    /// The wrapper, a YAML file
    wrapper: PathBuf,
    /// Files (also .gz), folders, globs, or - for standard input [default: the wrapper's `pages`]
    #[arg(value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    #[command(flatten)]
    reading: Reading,
    /// Write the rejected records here: as CSV if the name ends in .csv, else as JSON Lines
    #[arg(long, value_name = "FILE")]
    rejects: Option<PathBuf>,
}

impl Wrapping {
    /// Loads the wrapper, and gives `job` the walk over its pages.
    pub fn walk<T>(
        &self,
        catalog: Option<&Catalog>,
        console: &mut Console,
        job: impl FnOnce(Walk<'_>, &mut Console) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let wrapper = Wrapper::load(&self.wrapper, Surroundings::local(catalog)).map_err(Error::Invalid)?;
        wrapper.warnings.iter().for_each(|warning| console.finding(warning.clone()));
        let (pages, settings) = (pages_for(&wrapper, &self.inputs)?, self.reading.settings());
        job(Walk { wrapper: &wrapper, pages, settings: &settings, rejects: self.rejects.as_deref() }, console)
    }
}

#[derive(Args)]
pub struct Writing {
    /// Write to this file, whole or not at all [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
}

impl Writing {
    pub fn output<'a>(&'a self, stdout: &'a mut dyn Write) -> Output<'a> {
        self.output.as_deref().filter(|path| *path != "-").map_or(Output::Stream(stdout), Output::File)
    }
}
