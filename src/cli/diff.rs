//! `shod diff`.

use std::io::Write;
use std::path::PathBuf;

use clap::ValueEnum;

use super::console::Console;
use super::convert::namespace;
use super::options::{Reading, searching};
use super::stdout::stdout;
use crate::diagnostic::{Error, Finding, count};
use crate::diff::Change;
use crate::emit::{DifferenceFormat, DifferenceStyle};
use crate::input::Named;
use crate::pipeline::diff::diff;

const EXAMPLES: &str = "\
Examples:
  shod diff march.ttl april.ttl
  shod diff campus.kb faculty.yaml --source       What another run would change
  shod diff marked/ campus.nt --format csv

Exit status: 0 no difference, 1 they differ, 2 a side has errors or cannot be read.";

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Format {
    Table,
    Csv,
    Jsonl,
}

/// Show the claims that were added, removed or changed between two sources
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// Markup, RDF, a knowledge base, a wrapper with its own pages, a folder, a glob, or - for standard input
    old: PathBuf,
    /// The same, in any of those forms
    new: PathBuf,
    /// How to print the differences
    #[arg(long, default_value = "table")]
    format: Format,
    /// Add the columns `old_at` and `new_at`, with the file and line of each claim
    #[arg(long)]
    source: bool,
    /// Use this when the CSV will be opened in a spreadsheet: a text such as =1+1 gets a ' before it, so that it is
    /// not run as a formula, and the file gets a byte order mark
    #[arg(long)]
    spreadsheet: bool,
    /// The names of this SHOE ontology are in this namespace in the RDF; may be repeated
    #[arg(long, value_name = "ID=IRI", value_parser = namespace)]
    namespace: Vec<(String, String)>,
    /// Look for ontologies in this file or folder too
    #[arg(long, value_name = "PATH")]
    ontologies: Vec<PathBuf>,
    #[command(flatten)]
    reading: Reading,
}

impl Arguments {
    pub fn run(self, console: &mut Console) -> Result<(), Error> {
        if self.spreadsheet && self.format != Format::Csv {
            return Err(Finding::error("usage", "`--spreadsheet` is for CSV").advise("add `--format csv`").into());
        }
        let engine = searching(self.reading.options(console), &self.ontologies).build()?;
        let [old, new] = [self.old, self.new].map(|path| Named::paths(&[path]));
        let comparison = diff([&old, &new], engine.settings(), &self.namespace, console)?;
        console.conclude(&comparison.summary, "file");
        console.is_undone |= !comparison.is_sure || comparison.differences.is_none();
        let Some(rows) = comparison.differences else { return Ok(()) };
        console.has_differences = !rows.is_empty();
        let counts = [Change::Added, Change::Removed, Change::Changed]
            .map(|change| format!("{} {change}", rows.iter().filter(|row| row.change() == change).count()));
        let [old, new] = comparison.claims;
        console.conclude_with(format!("{}, between {old} and {}", counts.join(", "), count(new, "claim")));
        let format = match self.format {
            Format::Table => DifferenceFormat::Table,
            Format::Csv => DifferenceFormat::Csv,
            Format::Jsonl => DifferenceFormat::JsonLines,
        };
        let style = DifferenceStyle { format, shows_source: self.source, is_for_spreadsheet: self.spreadsheet };
        let mut out = stdout();
        Ok(style.write(&rows, &mut out).and_then(|()| out.flush())?)
    }
}
