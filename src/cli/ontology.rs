//! `shod ontology`.

use std::io::Write;
use std::path::PathBuf;

use clap::{Subcommand, ValueEnum};

use super::console::Console;
use super::options::searching;
use super::stdout::stdout;
use crate::diagnostic::Error;
use crate::emit::ontology::{changes_json, write_changes};
use crate::pipeline::ontology::{diff, outline};

const EXAMPLES: &str = "\
Examples:
  shod ontology show campus.html
  shod ontology show campus.html --format dot | dot -Tsvg > campus.svg
  shod ontology diff campus-1.html campus-2.yaml
  shod ontology classify pizza.owl";

/// Show an ontology, compare it with a revision, or classify it
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Show(Show),
    Diff(Diff),
    Classify(Box<super::classify::Arguments>),
}

impl Arguments {
    pub fn run(self, console: &mut Console) -> Result<(), Error> {
        match self.command {
            Command::Show(arguments) => arguments.run(console),
            Command::Diff(arguments) => arguments.run(console),
            Command::Classify(arguments) => arguments.run(console),
        }
    }
}

#[derive(Clone, Copy, ValueEnum)]
enum ShowFormat {
    Text,
    Dot,
    Html,
    Json,
}

/// Show the taxonomy, relations and rules
#[derive(clap::Args)]
struct Show {
    /// An ontology, or - for standard input
    file: PathBuf,
    /// How to show it; `dot` is for Graphviz
    #[arg(long, default_value = "text")]
    format: ShowFormat,
    /// Look in this file or folder too for the ontologies that it uses
    #[arg(long, value_name = "PATH")]
    ontologies: Vec<PathBuf>,
}

impl Show {
    fn run(self, console: &mut Console) -> Result<(), Error> {
        let engine = searching(console.engine_options(), &self.ontologies).build()?;
        let (outline, mut out) = (outline(&self.file, engine.settings(), console)?, stdout());
        match self.format {
            ShowFormat::Text => outline.write(&mut out),
            ShowFormat::Dot => outline.write_dot(&mut out),
            ShowFormat::Html => outline.write_html(&mut out),
            ShowFormat::Json => writeln!(out, "{}", outline.to_json()),
        }?;
        Ok(out.flush()?)
    }
}

#[derive(Clone, Copy, ValueEnum)]
enum DiffFormat {
    Text,
    Json,
}

/// List what a revision adds, removes and changes; exit 1 if it is not backward compatible
#[derive(clap::Args)]
struct Diff {
    /// The original
    old: PathBuf,
    /// The revision
    new: PathBuf,
    /// How to print the changes
    #[arg(long, default_value = "text")]
    format: DiffFormat,
    /// Look in this file or folder too for the ontologies that they use
    #[arg(long, value_name = "PATH")]
    ontologies: Vec<PathBuf>,
}

impl Diff {
    fn run(self, console: &mut Console) -> Result<(), Error> {
        let engine = searching(console.engine_options(), &self.ontologies).build()?;
        let (revision, mut out) = (diff(&self.old, &self.new, engine.settings(), console)?, stdout());
        match self.format {
            DiffFormat::Text => write_changes(&revision, &mut out),
            DiffFormat::Json => writeln!(out, "{}", changes_json(&revision)),
        }?;
        Ok(out.flush()?)
    }
}
