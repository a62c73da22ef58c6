//! `shod crawl`.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use url::Url;

use super::console::Console;
use super::options::{Embedding, Fetching, Reporting, charset, refusal, searching};
use crate::crawl::{Bounds, Crawl};
use crate::diagnostic::Error;
use crate::emit::Inputs;
use crate::input::web;
use crate::page::Charset;
use crate::pipeline::kb::Selector;
use crate::pipeline::output::Output;
use crate::pipeline::report::reported;

const EXAMPLES: &str = "\
Examples:
  shod crawl http://cs.example.edu/ --kb campus.kb
  shod crawl http://cs.example.edu/ --kb campus.kb --wrapper faculty.yaml --exclude '*/calendar/*'
  shod query 'Faculty(?x)' --kb campus.kb

Run it again to go on after Ctrl-C, or later to fetch what has changed.";

/// Gather the SHOE and JSON-LD of a site into a knowledge base
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// Where to start; the crawl stays on these hosts
    #[arg(value_name = "URL", required = true, value_parser = |text: &str| web::parse(text).map_err(refusal))]
    urls: Vec<Url>,
    /// The knowledge base, which is made if need be
    #[arg(long, value_name = "FILE")]
    kb: PathBuf,
    /// Apply this wrapper to the pages that its `urls` match, or else to the starting pages; may be repeated
    #[arg(long, value_name = "FILE")]
    wrapper: Vec<PathBuf>,
    /// Look for an ontology in this file or folder before fetching it
    #[arg(long, value_name = "PATH")]
    ontologies: Vec<PathBuf>,
    /// Go at most this many links from a starting page
    #[arg(long, value_name = "N", default_value_t = 250, alias = "depth")]
    max_depth: usize,
    /// Ask for at most this many pages
    #[arg(long, value_name = "N", default_value = "100000")]
    max_pages: NonZeroUsize,
    /// Visit only the URLs that match one of these; * stands for any text
    #[arg(long, value_name = "PATTERN")]
    include: Vec<String>,
    /// Visit no URL that matches one of these
    #[arg(long, value_name = "PATTERN")]
    exclude: Vec<String>,
    /// Do not ask for the sitemaps that robots.txt names
    #[arg(long)]
    no_sitemaps: bool,
    /// Also fetch and read the pages that have not changed
    #[arg(long)]
    redo: bool,
    /// Read the pages in this encoding, whatever they say
    #[arg(long, value_name = "NAME", value_parser = charset)]
    encoding: Option<Charset>,
    #[command(flatten)]
    embedding: Embedding,
    /// Requests that may be open at once, over all hosts
    #[arg(short, long, value_name = "N", default_value_t = 8, value_parser = clap::value_parser!(u16).range(1..=1024))]
    jobs: u16,
    #[command(flatten)]
    reporting: Reporting,
    #[command(flatten)]
    fetching: Fetching,
}

impl Arguments {
    pub fn run(self, console: &mut Console) -> Result<(), Error> {
        let (report, inputs) = (self.reporting.report.as_deref(), self.wrapper.iter().chain(&self.ontologies));
        Output::File(&self.kb).check(&Inputs::new(inputs.map(PathBuf::as_path)), report)?;
        let [include, exclude] =
            [self.include, self.exclude].map(|all| all.iter().map(|it| Selector::new(it)).collect());
        let options = console.engine_options().jobs(self.jobs.into()).fetch_ontologies(true).redo(self.redo);
        let mut options = searching(self.embedding.add_to(options), &self.ontologies);
        options.fetching = self.fetching.options(false);
        options.settings.encoding = self.encoding;
        options.settings.counts_fills = report.is_some();
        options.settings.report = report.map(PathBuf::from);
        let settings = options.build()?.settings().clone();
        let crawl = Crawl {
            starts: self.urls,
            kb: self.kb,
            wrappers: self.wrapper,
            bounds: Bounds { depth: self.max_depth, pages: self.max_pages.into(), include, exclude },
            settings,
            heeds_robots: !self.fetching.ignore_robots,
            reads_sitemaps: !self.no_sitemaps,
        };
        let summary = reported(report, console, |observer| crawl.run(observer))?;
        console.conclude(&summary, "page");
        Ok(())
    }
}
