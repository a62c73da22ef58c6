//! The library's front door. All that is public here is promised to later releases, so it stays small.

use std::fmt;
use std::io::Write;
use std::path::Path;

use crate::catalog::Catalog;
use crate::diagnostic::{Error, Finding};
use crate::emit::{Format, Writer};
use crate::extract::Candidate;
use crate::input::{Input, Named};
use crate::open::Opened;
use crate::pipeline::load::Sources;
use crate::pipeline::output::Output;
use crate::pipeline::records::pages_for;
use crate::pipeline::records::{Account, Walk};
use crate::pipeline::run::{Destination, Run};
use crate::pipeline::settings::Settings;
use crate::pipeline::{self, Summary};
use crate::wrapper;

/// A wrapper that has been checked against its ontologies. It may be used for many pages, on many threads.
pub struct Wrapper {
    compiled: wrapper::Wrapper,
    catalog: Catalog,
}

impl fmt::Debug for Wrapper {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Wrapper").field(&self.compiled.source).finish()
    }
}

impl Wrapper {
    /// Reads a wrapper and its ontologies.
    ///
    /// # Errors
    /// [`Error::Invalid`] lists every fault of the wrapper.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        let catalog = Settings::default().catalog()?;
        let compiled = Settings::default().wrapper(&Input::file(path.as_ref()), Some(&catalog));
        Ok(Self { compiled: compiled.map_err(Error::Invalid)?, catalog })
    }

    /// Writes the checked claims of pages, as `shod run` does. With no `inputs` it reads the wrapper's own `pages`.
    ///
    /// # Errors
    /// If the job cannot be done or `out` cannot be written. A bad page or record is a finding in the report.
    pub fn run<P: AsRef<Path>>(&self, inputs: &[P], format: Format, mut out: impl Write) -> Result<Report, Error> {
        let (wrapper, mut findings) = (&self.compiled, self.compiled.warnings.clone());
        let (pages, settings) = (pages_for(&Settings::default(), wrapper, &paths(inputs))?, Settings::default());
        let walk = Walk { wrapper, pages, settings: &settings, rejects: None };
        let run = Run { walk, catalog: &self.catalog, writer: &Writer::new(format)? };
        let summary = run.to(Destination::One(Output::Stream(&mut out)), &mut findings)?;
        Ok(Report { summary, findings })
    }

    /// The records of a page that is in memory, in any encoding. `name` stands for the name of its file.
    ///
    /// ```
    /// let wrapper = shod::Wrapper::load("wrappers/faculty.yaml")?;
    /// let (records, report) = wrapper.records("faculty.html", std::fs::read("fixtures/site/faculty.html")?);
    /// assert!(report.is_clean());
    /// assert_eq!(records[0].get("name"), Some("Ada Quill"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn records(&self, name: &str, page: impl Into<Vec<u8>>) -> (Vec<Record>, Report) {
        let (mut records, mut account) = (Vec::new(), Account::default());
        let opened = Opened::new(&Input::file(name), page.into(), &self.compiled.page_options());
        let read = opened.and_then(|opened| {
            account.read(&self.compiled, &opened, |record| {
                records.extend((!record.is_rejected()).then(|| Record::new(record, &opened)));
                Ok(())
            })
        });
        if let Err(refusal) = read {
            records.clear();
            account.findings.push(refusal);
        }
        (records, Report { summary: Summary { pages: 1, ..account.summary }, findings: account.findings })
    }
}

/// Checks markup, ontologies and wrappers, as `shod check` does.
///
/// # Errors
/// If the job cannot be done. A fault in a file is a finding in the report.
pub fn check<P: AsRef<Path>>(files: &[P]) -> Result<Report, Error> {
    let mut findings = Vec::new();
    let summary = pipeline::check::check(&Sources { files: paths(files), ..Sources::default() }, &mut findings)?;
    Ok(Report { summary, findings })
}

fn paths<P: AsRef<Path>>(named: &[P]) -> Vec<Named> {
    named.iter().map(|path| Named::Path(path.as_ref().into())).collect()
}

/// One record of a page.
#[derive(Clone, Debug)]
pub struct Record {
    line: usize,
    fields: Vec<(String, String)>,
}

impl Record {
    fn new(record: &Candidate<'_, '_>, opened: &Opened) -> Self {
        let texts = record.values.iter().map(|value| value.datum.text().into_owned());
        let line = opened.page.source().first_line(record.context.span);
        Self { line, fields: record.names.iter().cloned().zip(texts).collect() }
    }

    /// The line of the page on which it starts, from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    /// A field's value as `shod extract` prints it; `None` if the wrapper has no such field.
    pub fn get(&self, field: &str) -> Option<&str> {
        self.fields().find(|(name, _)| *name == field).map(|(_, value)| value)
    }

    /// Each field's name and value, in the wrapper's order.
    pub fn fields(&self) -> impl Iterator<Item = (&str, &str)> {
        self.fields.iter().map(|(name, value)| (name.as_str(), value.as_str()))
    }
}

/// What a job read, and what it found wrong.
#[derive(Clone, Debug)]
#[must_use = "a report may hold errors"]
pub struct Report {
    summary: Summary,
    findings: Vec<Finding>,
}

impl Report {
    /// Errors and warnings, in input order.
    pub fn findings(&self) -> &[Finding] {
        &self.findings
    }

    /// Whether no finding is an error.
    pub fn is_clean(&self) -> bool {
        !self.findings.iter().any(Finding::is_error)
    }

    /// The pages or files that were read.
    pub fn pages(&self) -> usize {
        self.summary.pages
    }

    /// The records that were not rejected.
    pub fn records(&self) -> usize {
        self.summary.records
    }

    /// The claims that were well-formed.
    pub fn claims(&self) -> usize {
        self.summary.claims
    }
}
