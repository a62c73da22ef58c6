//! `shod learn`.

use std::path::PathBuf;

use super::console::Console;
use super::options::{Loading, Writing};
use super::stdout::stdout;
use crate::diagnostic::{Error, count};
use crate::input::{Input, Named};
use crate::learn::Extent;
use crate::learn::job::{Job, Outcome};

const EXAMPLES: &str = "\
Examples:
  shod learn site/*.html --examples three.csv -o staff.yaml
  shod learn faculty.html --ontology cs-dept.html -o faculty.yaml
  shod learn --repair staff.yaml site/*.html -o staff.yaml";

/// Write a wrapper for pages, from a few of their records or from none
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// Pages of one site: files, folders or globs. Those without examples help to choose the locators
    #[arg(value_name = "PAGE", required_unless_present_any = ["repair", "examples"])]
    pages: Vec<PathBuf>,
    /// Two or three records as the pages spell them: a column for each field, and `page` for the record's file
    #[arg(long, value_name = "CSV")]
    examples: Option<PathBuf>,
    /// Propose a mapping to this ontology too
    #[arg(long, value_name = "FILE", conflicts_with = "repair")]
    ontology: Option<PathBuf>,
    /// Relearn this wrapper's locators from its examples, and keep the rest of it
    #[arg(long, value_name = "OLD_WRAPPER")]
    repair: Option<PathBuf>,
    /// Each page is one record
    #[arg(long, conflicts_with = "many_records")]
    one_record: bool,
    /// Each page is a list of records
    #[arg(long)]
    many_records: bool,
    #[command(flatten)]
    writing: Writing,
    #[command(flatten)]
    loading: Loading,
}

impl Arguments {
    pub fn run(self, console: &mut Console) -> Result<(), Error> {
        let engine = self.loading.options(console).build()?;
        let examples = |path: &PathBuf| if path == "-" { Input::stdin("examples.csv") } else { Input::file(path) };
        let job = Job {
            pages: &Named::paths(&self.pages),
            examples: self.examples.as_ref().map(examples),
            ontology: self.ontology.as_deref(),
            repair: self.repair.as_deref(),
            extent: self.one_record.then_some(Extent::One).or(self.many_records.then_some(Extent::Many)),
            settings: engine.settings(),
        };
        let Outcome { report, summary, named } = job.run(self.writing.output(&mut stdout()), console)?;
        console.say(&report);
        console.conclude(&summary, "page");
        let share = if named > summary.pages { format!(" of {named}") } else { String::new() };
        let others = (summary.skipped > 0).then(|| format!(", {} passed over", count(summary.skipped, "other file")));
        let pages = count(summary.pages, "page");
        console.conclude_with(format!(
            "{pages}{share}{}, {}",
            others.unwrap_or_default(),
            count(summary.records, "record")
        ));
        Ok(())
    }
}
