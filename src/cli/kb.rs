//! `shod kb`.

use std::io::Write;
use std::path::PathBuf;

use clap::{Subcommand, ValueEnum};

use super::console::Console;
use super::options::{Reading, searching};
use super::stdout::stdout;
use crate::diagnostic::{Error, count};
use crate::emit::tree::one_line;
use crate::input::Named;
use crate::kb::{Base, Counts, Listing, verify};
use crate::pipeline::kb::{Selector, add, forget, list};

const EXAMPLES: &str = "\
Examples:
  shod kb list campus.kb
  shod kb count campus.kb
  shod kb verify campus.kb
  shod kb forget campus.kb 'http://cs.example.edu/old/*'
  shod kb add campus.kb marked/ claims.nq";

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Format {
    Text,
    Jsonl,
}

/// List, count, forget and add the sources of a knowledge base, or verify it
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(subcommand)]
    action: Action,
}

#[derive(Subcommand)]
enum Action {
    /// List the stored pages, each with its number of claims and the time at which it was read
    List {
        /// The knowledge base
        kb: PathBuf,
        /// Only these URLs or files; * stands for any text
        #[arg(value_name = "SOURCE")]
        sources: Vec<String>,
        /// How to print
        #[arg(long, default_value = "text")]
        format: Format,
    },
    /// Count the stored pages, claims and ontologies
    Count {
        /// The knowledge base
        kb: PathBuf,
        /// How to print
        #[arg(long, default_value = "text")]
        format: Format,
    },
    /// Read all of it, and test every checksum; exit 2 if it is damaged
    Verify {
        /// The knowledge base
        kb: PathBuf,
    },
    /// Drop pages with their claims
    Forget {
        /// The knowledge base
        kb: PathBuf,
        /// Their URLs or files; * stands for any text
        #[arg(value_name = "SOURCE", required = true)]
        sources: Vec<String>,
    },
    /// Store the claims and ontologies of files of markup or RDF
    Add {
        /// The knowledge base, which is made if need be
        kb: PathBuf,
        /// Files, folders, globs, URLs, archives, or - for standard input
        #[arg(value_name = "FILE", required = true)]
        files: Vec<PathBuf>,
        /// Look for ontologies in this file or folder too
        #[arg(long, value_name = "PATH")]
        ontologies: Vec<PathBuf>,
        #[command(flatten)]
        reading: Box<Reading>,
    },
}

fn line(Listing { url, name, claims, read_at, .. }: Listing, format: Format) -> String {
    let read = jiff::Timestamp::from_second(read_at).map(|time| time.to_string()).unwrap_or_default();
    match format {
        Format::Jsonl => serde_json::json!({"url": url, "name": name, "claims": claims, "read": read}).to_string(),
        Format::Text if name == url => format!("{claims:>8}  {read}  {}", one_line(&url)),
        Format::Text => format!("{claims:>8}  {read}  {}  ({})", one_line(&url), one_line(&name)),
    }
}

fn in_words(counts: &Counts) -> String {
    let all = [(counts.sources, "source"), (counts.claims, "claim"), (counts.ontologies, "ontology")];
    all.map(|(number, noun)| count(number as usize, noun)).join(", ")
}

impl Arguments {
    pub fn adds(&self) -> bool {
        matches!(self.action, Action::Add { .. })
    }

    pub fn run(self, console: &mut Console) -> Result<(), Error> {
        let (mut out, selectors) =
            (stdout(), |texts: Vec<String>| Vec::from_iter(texts.iter().map(|it| Selector::new(it))));
        match self.action {
            Action::List { kb, sources, format } => {
                list(&kb, &selectors(sources), console, |source| Ok(writeln!(out, "{}", line(source, format))?))?;
            }
            Action::Count { kb, format: Format::Jsonl } => {
                writeln!(out, "{}", serde_json::json!(Base::open(&kb)?.counts()?))?
            }
            Action::Count { kb, format: Format::Text } => writeln!(out, "{}", in_words(&Base::open(&kb)?.counts()?))?,
            Action::Verify { kb } => {
                let counts = verify(&kb, console)?;
                writeln!(out, "no damage found in {}", in_words(&counts))?;
            }
            Action::Forget { kb, sources } => {
                let summary = forget(&kb, &selectors(sources), console)?;
                console.conclude_with(format!(
                    "forgot {} with {}",
                    count(summary.pages, "source"),
                    count(summary.claims, "claim")
                ));
            }
            Action::Add { kb, files, ontologies, reading } => {
                let engine = searching(reading.options(console), &ontologies).build()?;
                let summary = add(&kb, engine.settings(), &Named::paths(&files), console)?;
                console.conclude(&summary, "file");
            }
        }
        Ok(out.flush()?)
    }
}
