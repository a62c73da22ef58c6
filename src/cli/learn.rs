//! `shod learn`.

use std::path::PathBuf;

use super::console::{Console, stdout};
use super::options::{Loading, Writing};
use crate::diagnostic::Error;
use crate::learn::job::Job;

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
    #[command(flatten)]
    writing: Writing,
    #[command(flatten)]
    loading: Loading,
}

impl Arguments {
    pub fn run(self, console: &mut Console) -> Result<(), Error> {
        let job = Job {
            pages: &self.pages,
            examples: self.examples.as_deref(),
            ontology: self.ontology.as_deref(),
            repair: self.repair.as_deref(),
            settings: self.loading.sources(&[], console).settings,
        };
        let outcome = job.run(self.writing.output(&mut stdout()), console)?;
        console.say(&outcome.report);
        console.conclude_with(outcome.summary);
        Ok(())
    }
}
