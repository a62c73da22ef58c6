//! `shod check`.

use std::path::PathBuf;

use clap::ValueEnum;

use super::classify::Patience;
use super::console::{Channel, Console};
use super::options::Loading;
use crate::diagnostic::Error;
use crate::library::Inference;
use crate::pipeline::check::check;

const EXAMPLES: &str = "\
Examples:
  shod check faculty.yaml
  shod check marked/ --ontologies ontologies/
  shod check ontology.ttl data.nt
  shod check --complete ontology.owl data.ttl faculty.yaml
  shod check page.html --format json";

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    Text,
    Json,
}

/// Check markup, RDF, ontologies and wrappers
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, mut_arg("time_limit", |limit| limit.requires("complete")))]
pub struct Arguments {
    /// Files, folders, globs, or - for standard input
    #[arg(value_name = "FILE", required_unless_present = "kb")]
    files: Vec<PathBuf>,
    /// How to print the findings; `json` gives one a line
    #[arg(long, default_value = "text")]
    format: Format,
    /// Also reason about classes: find every contradiction, and categories that can have no member
    #[arg(long)]
    complete: bool,
    #[command(flatten)]
    patience: Patience,
    #[command(flatten)]
    loading: Loading,
}

impl Arguments {
    pub fn run(self, console: &mut Console) -> Result<(), Error> {
        console.channel = match self.format {
            Format::Text => Channel::Output,
            Format::Json => Channel::JsonOutput,
        };
        let inference = if self.complete { Inference::Complete } else { Inference::Full };
        let engine = self.loading.options(console).inference(inference).time_limit(self.patience.limit()).build()?;
        let summary = check(&self.loading.sources(&engine, &self.files), engine.depth(), console)?;
        console.conclude(&summary, "file");
        Ok(())
    }
}
