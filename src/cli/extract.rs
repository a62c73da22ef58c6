//! `shod extract`.

use clap::ValueEnum;

use super::console::Console;
use super::options::{Wrapping, Writing};
use crate::diagnostic::Error;
use crate::emit::{RecordFormat, RecordStyle};
use crate::pipeline::extract::{explain, extract};

const EXAMPLES: &str = "\
Examples:
  shod extract faculty.yaml site/ --source -o faculty.csv
  shod extract faculty.yaml http://cs.example.edu/people/ --format jsonl
  shod extract faculty.yaml faculty.html --explain=3";

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    Csv,
    Jsonl,
}

/// Write the records of pages as CSV or JSON Lines; needs no ontology
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(flatten)]
    wrapping: Wrapping,
    /// What to write
    #[arg(long, default_value = "csv")]
    format: Format,
    /// Put the columns `page` and `line` first
    #[arg(long)]
    source: bool,
    /// Use this when the CSV will be opened in a spreadsheet: a text such as =1+1 gets a ' before it, so that it is
    /// not run as a formula, and the file gets a byte order mark
    #[arg(long)]
    spreadsheet: bool,
    /// Show the source that each field matched, for every record, or with `--explain=N` for the Nth of each page
    #[arg(long, value_name = "N", num_args = 0..=1, require_equals = true, conflicts_with_all = ["format", "spreadsheet"])]
    explain: Option<Option<usize>>,
    #[command(flatten)]
    writing: Writing,
}

impl Arguments {
    pub fn run(self, console: &mut Console) -> Result<(), Error> {
        let format = match self.format {
            Format::Csv => RecordFormat::Csv,
            Format::Jsonl => RecordFormat::Jsonl,
        };
        if format == RecordFormat::Csv && self.explain.is_none() {
            self.writing.note_other_extension("csv", &[("jsonl", "jsonl"), ("jsonl", "json")], console);
        }
        let style = RecordStyle { format, shows_source: self.source, is_for_spreadsheet: self.spreadsheet };
        let engine = self.wrapping.options(console).build()?;
        let mut stdout = self.wrapping.stdout(false, console);
        let output = self.writing.output(&mut stdout);
        self.wrapping.walk(&engine, None, &[self.writing.output.as_deref()], console, |walk, console| {
            match self.explain {
                Some(number) => explain(walk, number.unwrap_or(1)..=number.unwrap_or(usize::MAX), output, console),
                None => extract(walk, style, output, console),
            }
        })
    }
}
