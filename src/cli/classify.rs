//! `shod ontology classify`.

use std::io::{self, Write};
use std::path::PathBuf;
use std::time::Duration;

use serde_json::Value;

use super::console::Console;
use super::options::Loading;
use super::stdout::stdout;
use crate::check::classes::{self, Classification, Lines};
use crate::diagnostic::Observer;
use crate::diagnostic::{Error, count};
use crate::emit::tree;
use crate::pipeline::classify;

/// How long class reasoning may take.
#[derive(clap::Args)]
pub struct Patience {
    /// Seconds that class reasoning may take, after which the question is `undecided` [default: 60]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    time_limit: Option<Duration>,
}

impl Patience {
    pub fn limit(&self) -> Duration {
        self.time_limit.unwrap_or(classes::TIME_LIMIT)
    }
}

fn seconds(text: &str) -> Result<Duration, String> {
    let number = text.strip_suffix('s').unwrap_or(text).parse().ok();
    number
        .and_then(|number| Duration::try_from_secs_f64(number).ok())
        .ok_or("give a number of seconds, such as 5 or 0.5".into())
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Text,
    Json,
}

/// Show the inferred hierarchy, and the most specific categories of each instance
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  shod ontology classify pizza.owl                              The hierarchy, with what is inferred marked (new)
  shod ontology classify pizza.owl --why Margherita CheeseyPizza  The axioms that put one under the other
  shod ontology classify pizza.owl --why IceCream Nothing       Why a category can have no member")]
pub struct Arguments {
    /// Ontologies, and any data or wrappers whose instances are to be classified
    #[arg(value_name = "FILE", required_unless_present = "kb")]
    files: Vec<PathBuf>,
    /// Give the statements that put LOWER, a category or an instance, under the category UPPER
    #[arg(long, num_args = 2, value_names = ["LOWER", "UPPER"], action = clap::ArgAction::Set)]
    why: Vec<String>,
    /// How to write the result
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
    #[command(flatten)]
    patience: Patience,
    #[command(flatten)]
    loading: Loading,
}

impl Arguments {
    pub fn run(self, console: &mut Console) -> Result<(), Error> {
        let sources = self.loading.sources(&self.loading.options(console).build()?, &self.files);
        let time_limit = self.patience.limit();
        let (read, outcome) = classify::over(&sources, time_limit, console, |subject| match &self.why[..] {
            [lower, upper] => {
                let why = classes::why(subject, lower, upper)?;
                self.print(|| why.to_json(), || why.lines())?;
                Ok((None, why.findings))
            }
            _ => {
                let all = classes::classify(subject)?;
                self.print(|| all.to_json(), || all.lines())?;
                Ok((Some(summary(&all)), all.findings))
            }
        })?;
        let (closing, findings) = outcome.unwrap_or_default();
        console.conclude(&read, "file");
        closing.into_iter().for_each(|closing| console.conclude_with(closing));
        findings.into_iter().for_each(|finding| console.finding(finding));
        Ok(())
    }

    fn print(&self, json: impl FnOnce() -> Value, lines: impl FnOnce() -> Lines) -> io::Result<()> {
        let mut out = stdout();
        match self.format {
            Format::Json => writeln!(out, "{}", json()),
            Format::Text => tree::draw(&lines(), "", &mut out),
        }?;
        out.flush()
    }
}

fn summary(all: &Classification) -> String {
    let categories = all.groups.iter().map(|group| group.names.len()).sum::<usize>() + all.empty.len();
    let new = all.groups.iter().flat_map(|group| &group.parents).filter(|link| link.is_new).count();
    format!(
        "{}, {}, {}",
        count(categories, "category"),
        count(new, "new parent"),
        count(all.instances.len(), "instance")
    )
}
