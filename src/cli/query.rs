//! `shod query`.

use std::io::Write;
use std::path::PathBuf;
use std::sync::Arc;

use clap::ValueEnum;
use sparesults::QueryResultsFormat;

use super::classify::Patience;
use super::console::Console;
use super::options::Loading;
use super::stdout::stdout;
use crate::diagnostic::{Error, Finding, Source, count};
use crate::emit;
use crate::emit::answers::{AnswerFormat, ResultFormat};
use crate::library::{Engine, Inference, Options};
use crate::pipeline::query::{View, query, sparql};
use crate::reason::{Settings, Shape};

const EXAMPLES: &str = "\
Examples:
  shod query 'advises(?p, ?s), gpa(?s, ?g), ?g >= 3.5' marked/
  shod query 'Chair(?x)' faculty.yaml --explain
  shod query 'member(?o, ?p)' marked/ --count-by o --order -count --limit 10
  shod query 'SELECT ?n { ?p a foaf:Person ; foaf:name ?n }' foaf.rdf people.ttl
  shod query '<http://example.edu/ada>' marked/      The most specific categories of an instance";

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Format {
    Table,
    Csv,
    Jsonl,
    Json,
    Tsv,
    Xml,
    Nt,
    Nq,
    Ttl,
    Jsonld,
    Rdfxml,
}

impl Format {
    fn for_sparql(self) -> ResultFormat {
        match self {
            Format::Table => ResultFormat::Table,
            Format::Jsonl => ResultFormat::JsonLines,
            Format::Csv => ResultFormat::Standard(QueryResultsFormat::Csv),
            Format::Tsv => ResultFormat::Standard(QueryResultsFormat::Tsv),
            Format::Json => ResultFormat::Standard(QueryResultsFormat::Json),
            Format::Xml => ResultFormat::Standard(QueryResultsFormat::Xml),
            Format::Nt => ResultFormat::Graph(emit::Format::NTriples),
            Format::Nq => ResultFormat::Graph(emit::Format::NQuads),
            Format::Ttl => ResultFormat::Graph(emit::Format::Turtle),
            Format::Jsonld => ResultFormat::Graph(emit::Format::JsonLd),
            Format::Rdfxml => ResultFormat::Graph(emit::Format::RdfXml),
        }
    }
}

#[derive(Clone, Copy, ValueEnum)]
enum Level {
    /// Only what is claimed
    None,
    /// Also the ancestors of categories
    Taxonomy,
    /// Also argument types and rules
    Full,
    /// Also every category that class reasoning can prove
    Complete,
}

/// Whose claims count, and what follows from them.
#[derive(clap::Args)]
#[command(next_help_heading = "Reasoning")]
pub struct Viewing {
    /// How much to infer
    #[arg(long, value_name = "LEVEL", default_value = "full")]
    inference: Level,
    /// See all claims through this ontology: its rules apply to them, and other vocabulary drops out
    #[arg(long, value_name = "ONTOLOGY_FILE")]
    perspective: Option<PathBuf>,
    /// Believe only this instance and its delegates; may be repeated
    #[arg(long, value_name = "KEY")]
    claimant: Vec<String>,
    /// Stop a rule once this many facts have been derived
    #[arg(long, value_name = "N", default_value_t = Settings::MAX_FACTS)]
    max_facts: usize,
    #[command(flatten)]
    patience: Patience,
}

impl Viewing {
    pub fn inference(&self) -> Inference {
        match self.inference {
            Level::None => Inference::None,
            Level::Taxonomy => Inference::Taxonomy,
            Level::Full => Inference::Full,
            Level::Complete => Inference::Complete,
        }
    }

    pub fn options(&self, options: Options) -> Options {
        options.inference(self.inference()).time_limit(self.patience.limit())
    }

    /// `engine` has the [`Viewing::options`].
    pub fn view(&self, engine: &Engine) -> View {
        let bare = |key: &String| key.strip_prefix('<').and_then(|key| key.strip_suffix('>')).unwrap_or(key).into();
        let settings = Settings { claimants: self.claimant.iter().map(bare).collect(), max_facts: self.max_facts };
        View { perspective: self.perspective.clone(), settings, ..engine.view() }
    }
}

/// Ask what the claims say, and what follows from them
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// Atoms and comparisons, such as 'Faculty(?x), name(?x, ?n)'; or SPARQL, or a .rq file
    query: String,
    /// Markup, RDF, ontologies and wrappers: files, folders, globs, or - for standard input
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// How to print the answers; those after `json` are for SPARQL
    #[arg(long, default_value = "table")]
    format: Format,
    /// Prove each answer, down to the lines of rules and claims
    #[arg(long, conflicts_with_all = ["count", "count_by"])]
    explain: bool,
    /// Sort by these columns; a leading - sorts downwards
    #[arg(long, value_name = "COLUMN", value_delimiter = ',', allow_hyphen_values = true)]
    order: Vec<String>,
    /// Give only the first N answers
    #[arg(long, value_name = "N")]
    limit: Option<usize>,
    /// Give the number of answers
    #[arg(long)]
    count: bool,
    /// Give the number of answers for each value of these columns
    #[arg(long, value_name = "COLUMN", value_delimiter = ',')]
    count_by: Vec<String>,
    /// Add a column with the most specific categories of this variable
    #[arg(long, value_name = "VARIABLE", value_delimiter = ',')]
    categories: Vec<String>,
    /// Give each answer once, under one key for all that sameAs, keys and functional properties make the same
    #[arg(long)]
    canonical: bool,
    #[command(flatten)]
    loading: Loading,
    #[command(flatten)]
    viewing: Viewing,
}

impl Arguments {
    pub fn run(self, console: &mut Console) -> Result<(), Error> {
        let engine = self.viewing.options(self.loading.options(console)).canonical(self.canonical).build()?;
        match sparql::split(&engine.settings().access, &self.query, &self.files) {
            Some((texts, files)) => self.run_sparql(&engine, &texts?, &files, console),
            None => self.run_atoms(&engine, console),
        }
    }

    fn run_sparql(
        &self,
        engine: &Engine,
        texts: &[Arc<Source>],
        files: &[PathBuf],
        console: &mut Console,
    ) -> Result<(), Error> {
        let lists = [&self.order, &self.count_by, &self.categories];
        if self.explain || self.count || self.limit.is_some() || lists.iter().any(|list| !list.is_empty()) {
            let finding = Finding::error("usage", "proofs, counts, order and limits are options of a list of atoms");
            return Err(finding.advise("in SPARQL write COUNT, GROUP BY, ORDER BY or LIMIT").into());
        }
        let (sources, format, mut sizes) = (self.loading.sources(engine, files), self.format.for_sparql(), Vec::new());
        let summary =
            sparql::query(texts, &sources, &self.viewing.view(engine), Some(format), console, |results, observer| {
                let mut out = stdout();
                out.write_all(if sizes.is_empty() { b"" } else { b"\n" })?;
                results.write(format, &mut out)?.into_iter().for_each(|finding| observer.finding(finding));
                sizes.push(results.count());
                Ok(out.flush()?)
            })?;
        console.conclude(&summary, "file");
        if !sizes.is_empty() {
            console.conclude_with(format!(
                "{} from {}",
                count(sizes.iter().sum(), "answer"),
                count(summary.claims, "claim")
            ));
        }
        Ok(())
    }

    fn run_atoms(self, engine: &Engine, console: &mut Console) -> Result<(), Error> {
        let format = match self.format {
            Format::Csv if self.explain => {
                return Err(Finding::error("usage", "CSV has no place for proofs")
                    .advise("use `--format jsonl`")
                    .into());
            }
            Format::Table => AnswerFormat::Table,
            Format::Csv => AnswerFormat::Csv,
            Format::Jsonl => AnswerFormat::JsonLines,
            Format::Json => AnswerFormat::Json,
            _ => {
                let finding = Finding::error("usage", "this format is for SPARQL");
                return Err(finding.advise("use `--format table`, `csv`, `jsonl` or `json`").into());
            }
        };
        let counted = (self.count || !self.count_by.is_empty()).then_some(self.count_by);
        let shape = Shape {
            categories: self.categories,
            count: counted,
            order: self.order,
            limit: self.limit,
            explain: self.explain,
        };
        let (sources, mut sizes) = (self.loading.sources(engine, &self.files), None);
        let summary = query(&self.query, &sources, &self.viewing.view(engine), &shape, console, |report| {
            sizes = Some((report.answers.rows().len(), report.answers.total));
            let mut out = stdout();
            Ok(report.write(format, &mut out).and_then(|()| out.flush())?)
        })?;
        console.conclude(&summary, "file");
        if let Some((shown, total)) = sizes {
            let part = if shown < total { format!("{shown} of ") } else { String::new() };
            let rows = count(total, if shape.count.is_some() { "row" } else { "answer" });
            console.conclude_with(format!("{part}{rows} from {}", count(summary.claims, "claim")));
        }
        Ok(())
    }
}
