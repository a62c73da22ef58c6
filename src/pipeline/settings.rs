//! The options that all the jobs of an engine share.

use std::path::{Path, PathBuf};

use super::parallel::default_jobs;
use crate::catalog::Catalog;
use crate::check::{Checker, Depth, NamedFiles, Validation};
use crate::diagnostic::{Error, Finding, Observer};
use crate::emit::Inputs;
use crate::input::{Access, Input};
use crate::open::PageOptions;
use crate::page::Charset;
use crate::rdf::Embedded;
use crate::value::Base;
use crate::wrapper::Wrapper;

#[derive(Clone, Debug)]
pub struct Settings {
    pub access: Access,
    /// It overrules a wrapper's own, as does `encoding`.
    pub base: Option<Base>,
    pub encoding: Option<Charset>,
    /// The kinds of markup that are read from pages beside SHOE and JSON-LD.
    pub embedded: Vec<Embedded>,
    pub jobs: usize,
    /// The files, folders and URLs in which to look for ontologies.
    pub ontologies: Vec<PathBuf>,
    /// Whether an ontology that is not at hand is fetched from its URL.
    pub fetches_ontologies: bool,
    /// The most pages that one named page may lead to, itself included.
    pub max_pages: Option<usize>,
    pub counts_fills: bool,
    /// The file that the job's report will replace, so that it must be no input.
    pub report: Option<PathBuf>,
    /// Whether pages that an earlier run has done are done again.
    pub redoes: bool,
    /// Whether queries and conversions give one key for all that are the same.
    pub is_canonical: bool,
    pub validation: Validation,
    /// Each name with its value. They win over those of projects and wrappers.
    pub params: Vec<(String, String)>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            access: Access::default(),
            base: None,
            encoding: None,
            embedded: Vec::new(),
            jobs: default_jobs(),
            ontologies: Vec::new(),
            fetches_ontologies: false,
            max_pages: None,
            counts_fills: false,
            report: None,
            redoes: false,
            is_canonical: false,
            validation: Validation::default(),
            params: Vec::new(),
        }
    }
}

impl Settings {
    /// How a page is opened for a wrapper, or for none.
    pub fn page_options<'a>(&'a self, wrapper: Option<&'a Wrapper>) -> PageOptions<'a> {
        let own = wrapper.map(Wrapper::page_options).unwrap_or_default();
        PageOptions { base: self.base.as_ref().or(own.base), encoding: self.encoding.or(own.encoding), ..own }
    }

    /// The URL that a page has for a wrapper.
    pub fn url_of(&self, input: &Input, wrapper: &Wrapper) -> Result<Base, Finding> {
        self.page_options(Some(wrapper)).url_of(input)
    }

    /// Refuses the job if its report would replace one of these inputs, which are known only once it has begun.
    pub fn spare_from_report<'p>(&self, inputs: impl IntoIterator<Item = &'p Path>) -> Result<(), Finding> {
        self.report.as_ref().map_or(Ok(()), |report| Inputs::new(inputs).spare(report))
    }

    /// A catalog tells each fault once and never reads a file again, so each job has a new one.
    pub fn catalog(&self) -> Result<Catalog, Finding> {
        let catalog = Catalog::new(&self.access, &self.ontologies, self.fetches_ontologies)?;
        Ok(catalog.reading(&self.embedded, self.base.as_ref()))
    }

    /// The same, with further places in which to look for ontologies.
    pub fn searching(&self, more: impl IntoIterator<Item = PathBuf>) -> Self {
        Self { ontologies: self.ontologies.iter().cloned().chain(more).collect(), ..self.clone() }
    }

    /// The checks of a job that reads only pages. What can be foreseen of its wrappers is told at once.
    pub fn checker<'w>(
        &self,
        wrappers: impl IntoIterator<Item = &'w Wrapper>,
        observer: &mut dyn Observer,
    ) -> Result<Checker<'w>, Error> {
        let checker = Checker::new(Depth::Rules, &[], wrappers);
        let checker = checker.with_shapes(&self.validation, &self.access, NamedFiles::default(), observer)?;
        checker.before_pages(observer);
        Ok(checker)
    }
}
