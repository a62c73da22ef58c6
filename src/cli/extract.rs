//! `shod extract`.

use std::path::{Path, PathBuf};

use clap::ValueEnum;

use super::console::Console;
use super::options::{Wrapping, Writing};
use crate::diagnostic::{Error, Finding, Observer};
use crate::emit::{RecordFormat, RecordStyle};
use crate::library::{Engine, Input, NamedWrappers, are_all_pages};
use crate::pipeline::extract::{explain, extract};
use crate::pipeline::output::Output;
use crate::pipeline::walk::Walk;
use crate::records::Summary;

const USAGE: &str = "\
shod extract [OPTIONS] <PAGE>...
       shod extract [OPTIONS] <WRAPPER> [INPUT]...";
const FIRST_HELP: &str =
    "The wrapper or project, a YAML file. With a page in its place, the page's main table or list is read";

const EXAMPLES: &str = "\
Examples:
  shod extract faculty.html
  shod extract faculty.html --table 2 --save-wrapper faculty.yaml
  shod extract faculty.yaml site/ --source -o faculty.csv
  shod extract faculty.yaml http://cs.example.edu/people/ --format jsonl
  shod extract faculty.yaml faculty.html --explain=3";

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    Csv,
    Jsonl,
}

/// Write the records of pages as CSV or JSON Lines; needs no ontology, and for a table or a list no wrapper
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, override_usage = USAGE, mut_args(allow_page))]
pub struct Arguments {
    #[command(flatten)]
    wrapping: Wrapping,
    /// With no wrapper: read the Nth table, as `shod inspect` numbers them
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    table: Option<u32>,
    /// With no wrapper: keep the one that is used in this new file
    #[arg(long, value_name = "FILE")]
    save_wrapper: Option<PathBuf>,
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

fn allow_page(argument: clap::Arg) -> clap::Arg {
    if argument.get_id() == "wrapper" { argument.help(FIRST_HELP) } else { argument }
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
        let job = |walk: &Walk<'_>, observer: &mut dyn Observer| match self.explain {
            Some(number) => explain(walk, number.unwrap_or(1)..=number.unwrap_or(usize::MAX), output, observer),
            None => extract(walk, style, output, observer),
        };
        if are_all_pages(&engine.settings().access, &self.wrapping.names()) {
            return self.without_wrapper(&engine, console, job);
        }
        if self.table.is_some() || self.save_wrapper.is_some() {
            let finding = Finding::error("usage", "`--table` and `--save-wrapper` are for pages that have no wrapper");
            return Err(finding
                .advise("name only pages, or choose the table in the wrapper: `records: {table: 2}`")
                .into());
        }
        self.wrapping.walk(&engine, None, &[self.writing.output.as_deref()], console, job)
    }

    fn without_wrapper(
        &self,
        engine: &Engine,
        console: &mut Console,
        job: impl FnOnce(&Walk<'_>, &mut dyn Observer) -> Result<Summary, Error>,
    ) -> Result<(), Error> {
        let pages: Vec<Input> = self.wrapping.names().into_iter().map(Input::from).collect();
        let guess = engine.guess(&pages, self.table.map(|number| number as usize))?;
        let saved = self.save_wrapper.as_deref();
        let yaml = guess.to_yaml(saved.and_then(Path::parent).unwrap_or(Path::new("")));
        if let Some(path) = saved.filter(|path| path.is_file() && std::fs::read(path).ok() != Some(yaml.clone().into()))
        {
            let finding = Finding::error("overwrite", "this file is there already, so the wrapper does not replace it");
            return Err(finding.in_file(path.to_string_lossy()).advise("name another file, or remove this one").into());
        }
        let subject = guess.subject.clone();
        let output = self.writing.output.as_deref();
        let mut has_records = false;
        let mut has_filtered = false;
        let job_and_save = |walk: &Walk<'_>, observer: &mut dyn Observer| {
            for other in [output, walk.rejects] {
                saved.map_or(Ok(()), |path| Output::File(path).check(&walk.inputs([]), other))?;
            }
            let summary = job(walk, observer)?;
            has_records = summary.has_product();
            has_filtered = summary.passed.filtered > 0;
            if let Some(path) = saved.filter(|_| has_records) {
                Output::File(path).write(|out| Ok(out.write_all(yaml.as_bytes())?))?;
            }
            Ok(summary)
        };
        let wrappers = NamedWrappers::of_guess(engine, guess);
        self.wrapping.walk_with(&wrappers, engine, &[output, saved], console, job_and_save)?;
        if has_records && has_filtered {
            console.say("Shod wrote a `where` to pass over what is unlike the records, such as headings.");
        }
        if has_records {
            console.say(&match saved {
                Some(path) => format!("Read {subject}. The wrapper is kept as `{}`.", path.display()),
                None => format!(
                    "Read {subject}. To keep the wrapper, add `--save-wrapper FILE`.\n\
                     For other records, use `--table N` (`shod inspect` lists them), or `shod learn` with examples."
                ),
            });
        }
        Ok(())
    }
}
