//! `shod run`.

use std::path::PathBuf;

use super::console::Console;
use super::options::{ShapeInference, VALIDATION, Validating, Wrapping, Writing, formats, searching};
use crate::diagnostic::{Error, Finding};
use crate::emit::Format;
use crate::pipeline::run::{Destination, Run, Style};

const EXAMPLES: &str = "\
Examples:
  shod run faculty.yaml faculty.html -o faculty.shoe.html
  shod run faculty.yaml site/ --format annotated --out-dir marked/
  shod run faculty.yaml 'site/**/*.html' --rejects rejects.csv
  shod run faculty.yaml site/ --shapes shapes.ttl --strict -o faculty.shoe.html
  shod run faculty.yaml students.yaml --format ttl
  shod run faculty.yaml crawl.warc.gz --kb campus.kb --report report.html";

/// Turn pages into markup that is checked against the ontology
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(flatten)]
    wrapping: Wrapping,
    /// What to write; `annotated` is the page itself with the markup put in
    #[arg(long, default_value = "shoe", value_parser = formats())]
    format: Format,
    /// Write through this minijinja template, and check what it gives
    #[arg(long, value_name = "FILE", conflicts_with = "format")]
    template: Option<PathBuf>,
    #[command(flatten)]
    writing: Writing,
    /// Write a file for each page into this folder
    #[arg(long, value_name = "DIR", conflicts_with = "output")]
    out_dir: Option<PathBuf>,
    /// With `--format annotated` or `rdfa`, replace each page by its annotated self
    #[arg(long, conflicts_with_all = ["output", "out_dir"])]
    in_place: bool,
    /// Store the claims in this knowledge base, and write no markup unless -o or --out-dir asks for it
    #[arg(long, value_name = "FILE")]
    kb: Option<PathBuf>,
    /// With --kb or --out-dir, also read the pages that have not changed since the last run
    #[arg(long)]
    redo: bool,
    /// Look in this file or folder too for the ontologies that the wrapper's own use
    #[arg(long, value_name = "PATH")]
    ontologies: Vec<PathBuf>,
    #[command(flatten)]
    validating: Validating,
    /// If there is any error, write and store nothing
    #[arg(long, help_heading = VALIDATION)]
    strict: bool,
    #[command(flatten)]
    inference: ShapeInference,
}

impl Arguments {
    pub fn run(self, console: &mut Console) -> Result<(), Error> {
        if self.in_place && !self.format.is_whole_page() {
            let finding = Finding::error("usage", "`--in-place` would replace the pages by markup alone");
            return Err(finding.advise("add `--format annotated`").into());
        }
        if self.template.is_none() && self.format == Format::default() {
            let formats = Format::ALL.map(|(_, name, extension)| (name, extension));
            self.writing.note_other_extension(self.format.extension(), &formats, console);
        }
        let options = searching(self.wrapping.options(console), &self.ontologies).redo(self.redo).strict(self.strict);
        let engine = self.inference.options(self.validating.options(options)).build()?;
        let catalog = engine.settings().catalog()?;
        let mut stdout = self.wrapping.stdout(self.kb.is_some(), console);
        let destination = match &self.out_dir {
            Some(folder) => Destination::Folder(folder),
            None if self.in_place => Destination::InPlace,
            None if self.kb.is_some() && self.writing.output.is_none() => Destination::Nowhere,
            None => Destination::One(self.writing.output(&mut stdout)),
        };
        let outputs = [self.writing.output.as_deref(), self.kb.as_deref()];
        let style = self.template.as_deref().map_or(Style::Format(self.format), |path| Style::Template(path, &catalog));
        self.wrapping.walk(&engine, Some(&catalog), &outputs, console, |walk, console| {
            Run { walk, style, kb: self.kb.as_deref() }.to(destination, console)
        })
    }
}
