//! `shod check`.

use std::path::PathBuf;

use clap::ValueEnum;

use super::classify::Patience;
use super::console::{Channel, Console};
use super::convert::namespace;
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
    /// For the shapes, the names of a SHOE ontology are in this namespace; may be repeated
    #[arg(long, value_name = "ID=IRI", value_parser = namespace, help_heading = "Validation")]
    namespace: Vec<(String, String)>,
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
        let mut options = self.inference.options(self.validating.options(options));
        options.settings.validation.needs_shapes = matches!(self.format, Format::Shacl);
        options.settings.validation.namespaces = self.namespace;
        options.settings.report.clone_from(&self.reporting.report);
        let engine = options.build()?;
        let sources = self.loading.sources(&engine, &self.files);
        let report = self.reporting.report.as_deref();
        report.map(|report| Inputs::new(sources.paths()).spare(report)).transpose()?;
        let mut results = Results { console, kept: matches!(self.format, Format::Shacl).then(Vec::new) };
        let summary = reported(report, &mut results, |observer| check(&sources, engine.depth(), observer))?;
        // A report of only some of the files would look whole.
        if let Some(results) = results.kept.filter(|_| summary.is_whole()) {
            match shacl::report(&results) {
                Some(text) => Output::Stream(&mut stdout()).write(|out| Ok(out.write_all(text.as_bytes())?))?,
                None => console.finding(
                    Finding::warning("withheld", "no report is written, since the shapes have not seen all the input")
                        .advise("mend the errors; what was read breaks no shape"),
                ),
            }
        }
        console.conclude(&summary, "file");
        Ok(())
    }
}

/// Passes findings on, and keeps those that decide SHACL's report if there is to be one.
struct Results<'a> {
    console: &'a mut Console,
    kept: Option<Vec<Finding>>,
}

impl Observer for Results<'_> {
    fn finding(&mut self, finding: Finding) {
        if let Some(kept) =
            self.kept.as_mut().filter(|_| !finding.result().is_empty() || finding.leaves_something_out())
        {
            kept.push(finding.clone());
        }
        self.console.finding(finding);
    }

    fn progress(&mut self, done: usize, total: usize) {
        self.console.progress(done, total);
    }
}
