//! `shod match`.

use std::path::PathBuf;

use super::console::Console;
use super::options::{Reading, Writing, searching};
use super::stdout::stdout;
use crate::diagnostic::{Error, Observer};
use crate::emit::RecordStyle;
use crate::input::Named;
use crate::pipeline::matching;

const EXAMPLES: &str = "\
Examples:
  shod match department.yaml
  shod match department.yaml --spreadsheet -o pairs.csv";

/// List the keys that a project merges or is unsure of, with the reasons, as CSV
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// A project that has `same`
    project: PathBuf,
    /// Pages for those of its sources that name none
    #[arg(value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    /// Use this when the CSV will be opened in a spreadsheet: no cell can be taken for a formula, and the file gets a
    /// byte order mark
    #[arg(long)]
    spreadsheet: bool,
    /// Look for ontologies in this file or folder too
    #[arg(long, value_name = "PATH")]
    ontologies: Vec<PathBuf>,
    #[command(flatten)]
    writing: Writing,
    #[command(flatten)]
    reading: Reading,
}

impl Arguments {
    pub fn run(self, console: &mut Console) -> Result<(), Error> {
        let engine = searching(self.reading.options(console), &self.ontologies).build()?;
        let catalog = engine.settings().catalog()?;
        let wrappers = engine.named_wrappers(&self.project, &Named::paths(&self.inputs), Some(&catalog))?;
        console.findings(wrappers.warnings());
        let walk = wrappers.walk(&engine, console)?;
        let style = RecordStyle { is_for_spreadsheet: self.spreadsheet, ..RecordStyle::default() };
        let summary = matching::write(&walk, style, self.writing.output(&mut stdout()), console)?;
        console.conclude(&summary, "page");
        Ok(())
    }
}
