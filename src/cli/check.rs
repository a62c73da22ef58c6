//! `shod check`.

use std::path::PathBuf;

use clap::ValueEnum;

use super::classify::Patience;
use super::console::{Channel, Console};
use super::options::{Loading, Reporting, ShapeInference, Validating};
use super::stdout::stdout;
use crate::diagnostic::{Error, Finding, Observer};
use crate::emit::Inputs;
use crate::library::Inference;
use crate::pipeline::check::check;
use crate::pipeline::output::Output;
use crate::pipeline::report::reported;
use crate::shacl;

const EXAMPLES: &str = "\
Examples:
  shod check faculty.yaml
  shod check marked/ --ontologies ontologies/
  shod check ontology.ttl data.nt
  shod check faculty.yaml --shapes shapes.ttl
  shod check --complete ontology.owl data.ttl faculty.yaml
  shod check page.html --format json";

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    Text,
    Json,
    Shacl,
}

/// Check markup, RDF, ontologies and wrappers
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, mut_arg("time_limit", |limit| limit.requires("complete")))]
pub struct Arguments {
    /// Files, folders, globs, or - for standard input
    #[arg(value_name = "FILE", required_unless_present = "kb")]
    files: Vec<PathBuf>,
    /// How to print the findings; `json` gives one a line, and `shacl` the W3C's validation report
    #[arg(long, default_value = "text")]
    format: Format,
    /// Also reason about classes: find every contradiction, and categories that can have no member
    #[arg(long)]
    complete: bool,
    #[command(flatten)]
    patience: Patience,
    #[command(flatten)]
    loading: Loading,
    #[command(flatten)]
    validating: Validating,
    #[command(flatten)]
    inference: ShapeInference,
    #[command(flatten)]
    reporting: Reporting,
}

impl Arguments {
    pub fn run(self, console: &mut Console) -> Result<(), Error> {
        console.channel = match self.format {
            Format::Text => Channel::Output,
            Format::Json => Channel::JsonOutput,
            Format::Shacl => Channel::Messages,
        };
        let inference = if self.complete { Inference::Complete } else { Inference::Full };
        let options = self.loading.options(console).inference(inference).time_limit(self.patience.limit());
        let engine = self.inference.options(self.validating.options(options)).build()?;
        let sources = self.loading.sources(&engine, &self.files);
        let report = self.reporting.report.as_deref();
        report.map(|report| Inputs::new(sources.paths()).spare(report)).transpose()?;
        let mut results = Results { console, kept: matches!(self.format, Format::Shacl).then(Vec::new) };
        let summary = reported(report, &mut results, |observer| check(&sources, engine.depth(), observer))?;
        // A report of only some of the files would look whole.
        if let Some(results) = results.kept.filter(|_| summary.is_whole()) {
            Output::Stream(&mut stdout()).write(|out| Ok(out.write_all(shacl::report(&results).as_bytes())?))?;
        }
        console.conclude(&summary, "file");
        Ok(())
    }
}

/// Passes findings on, and keeps the results of shapes if there is to be a report of them.
struct Results<'a> {
    console: &'a mut Console,
    kept: Option<Vec<Finding>>,
}

impl Observer for Results<'_> {
    fn finding(&mut self, finding: Finding) {
        if let Some(kept) = self.kept.as_mut().filter(|_| !finding.result().is_empty()) {
            kept.push(finding.clone());
        }
        self.console.finding(finding);
    }

    fn progress(&mut self, done: usize, total: usize) {
        self.console.progress(done, total);
    }
}
