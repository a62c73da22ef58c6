//! `shod check`.

use std::path::PathBuf;

use clap::ValueEnum;

use super::console::{Channel, Console};
use super::options::Loading;
use crate::diagnostic::Error;
use crate::pipeline::check::check;

const EXAMPLES: &str = "\
Examples:
  shod check faculty.yaml
  shod check marked/ --ontologies ontologies/
  shod check ontology.ttl data.nt
  shod check page.html --format json";

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    Text,
    Json,
}

/// Check markup, RDF, ontologies and wrappers
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// Files, folders, globs, or - for standard input
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// How to print the findings; `json` gives one a line
    #[arg(long, default_value = "text")]
    format: Format,
    #[command(flatten)]
    loading: Loading,
}

impl Arguments {
    pub fn run(self, console: &mut Console) -> Result<(), Error> {
        console.channel = match self.format {
            Format::Text => Channel::Output,
            Format::Json => Channel::JsonOutput,
        };
        let summary = check(&self.loading.sources(&self.files), console)?;
        console.conclude(&summary, "file");
        Ok(())
    }
}
