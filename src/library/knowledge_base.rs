//! A stored knowledge base, for a program.

use std::io::Write;
use std::path::PathBuf;
use std::time::{Duration, SystemTime};

use super::{Answers, Engine, Input, Report, Wrapper};
use crate::diagnostic::Error;
use crate::emit::Format;
use crate::pipeline::kb::{self, Selector};
use crate::pipeline::load::Sources;
use crate::pipeline::run::Destination;
use crate::records::Summary;

/// A file of claims and their ontologies, from [`Engine::knowledge_base`]. Each method opens it, does one job as that
/// engine would, and closes it. Any method fails with the finding `knowledge-base` if what it reads is damaged.
#[derive(Clone, Debug)]
pub struct KnowledgeBase {
    pub(super) engine: Engine,
    pub(super) path: PathBuf,
}

/// A page or file whose claims are stored.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct StoredSource {
    /// What it is known by.
    pub url: String,
    /// Its file, or else its URL.
    pub name: String,
    /// How many claims it has.
    pub claims: usize,
    /// When it was read, or captured for its archive.
    pub read_at: SystemTime,
}

#[allow(clippy::missing_errors_doc, reason = "the type's own comment says what an error means")]
impl KnowledgeBase {
    /// Stores the claims of pages, as `shod run --kb` does. Pages that have not changed are passed over.
    pub fn store(&self, wrappers: &[&Wrapper], pages: &[Input]) -> Result<Report, Error> {
        self.engine.run_to(wrappers, pages, Format::default(), Destination::Nowhere, Some(&self.path))
    }

    /// Stores the claims and ontologies of files of markup or RDF, as `shod kb add` does.
    pub fn add(&self, files: &[Input]) -> Result<Report, Error> {
        self.engine.reported(|findings| kb::add(&self.path, &self.engine.settings, &Input::all(files), findings))
    }

    /// Drops the sources whose URL or file fits a pattern, in which `*` is any text. The report counts them as pages,
    /// with their claims.
    pub fn forget(&self, pattern: &str) -> Result<Report, Error> {
        self.engine.reported(|findings| kb::forget(&self.path, &[Selector::new(pattern)], findings))
    }

    /// Its sources, in the order of their URLs.
    pub fn sources(&self) -> Result<Vec<StoredSource>, Error> {
        let mut sources = Vec::new();
        kb::list(&self.path, &[], &mut Vec::new(), |source| {
            let read_at = SystemTime::UNIX_EPOCH + Duration::from_secs(source.read_at.clamp(0, u32::MAX.into()) as u64);
            sources.push(StoredSource { url: source.url, name: source.name, claims: source.claims as usize, read_at });
            Ok(())
        })?;
        Ok(sources)
    }

    /// As [`Engine::query`], over the stored claims and those of some more files.
    pub fn query(&self, query: &str, files: &[Input]) -> Result<(Answers, Report), Error> {
        self.engine.query_sources(query, &self.with(files))
    }

    /// As [`Engine::check`], over the stored claims and those of some more files.
    pub fn check(&self, files: &[Input]) -> Result<Report, Error> {
        self.engine.check_sources(&self.with(files))
    }

    /// Writes all that is stored, as `shod convert --kb` does.
    pub fn convert(&self, format: Format, mut out: impl Write) -> Result<Report, Error> {
        self.engine.convert_sources(&self.with(&[]), format, &mut out)
    }

    /// Reads all of it and tests every checksum, as `shod kb verify` does. Damage is an error. The report counts its
    /// sources as pages.
    pub fn verify(&self) -> Result<Report, Error> {
        self.engine.reported(|findings| {
            let counts = crate::kb::verify(&self.path, findings)?;
            Ok(Summary { pages: counts.sources as usize, claims: counts.claims as usize, ..Summary::default() })
        })
    }

    fn with(&self, files: &[Input]) -> Sources {
        self.engine.sources(Input::all(files), Some(self.path.clone()))
    }
}
