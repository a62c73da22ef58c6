//! From what the user names to pages that a wrapper can read.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::parallel::default_jobs;
use crate::catalog::{Catalog, decode_page};
use crate::diagnostic::{Finding, Span};
use crate::input::web::Fetcher;
use crate::input::{self, Input, PAGE_EXTENSIONS};
use crate::page::{Charset, Decoded, Name, Page};
use crate::value::Base;
use crate::wrapper::{Surroundings, Wrapper};

/// How pages are read. These overrule the wrapper's own keys.
#[derive(Clone, Debug)]
pub struct Settings {
    pub base: Option<Base>,
    pub encoding: Option<Charset>,
    pub jobs: usize,
    pub fetcher: Arc<Fetcher>,
    /// Whether an ontology that is not at hand is fetched from its URL.
    pub fetches_ontologies: bool,
    /// The most pages that one named page may lead to, itself included.
    pub max_pages: Option<usize>,
    pub counts_fills: bool,
    /// Whether pages that an earlier run has done are done again.
    pub redoes: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            base: None,
            encoding: None,
            jobs: default_jobs(),
            fetcher: Arc::default(),
            fetches_ontologies: false,
            max_pages: None,
            counts_fills: false,
            redoes: false,
        }
    }
}

impl Settings {
    pub fn base_for<'a>(&'a self, wrapper: &'a Wrapper) -> Option<&'a Base> {
        self.base.as_ref().or(wrapper.base.as_ref())
    }

    /// `search` lists the files, folders and URLs in which to look for ontologies.
    pub fn catalog(&self, search: &[PathBuf]) -> Result<Catalog, Finding> {
        Catalog::fetching(search, &self.fetcher, self.fetches_ontologies)
    }

    /// What a wrapper can reach. If ontologies are fetched, their URLs are left to the catalog.
    pub fn surroundings<'a>(&self, catalog: Option<&'a Catalog>) -> Surroundings<'a> {
        if self.fetches_ontologies {
            Surroundings { catalog, locate: &|path| Ok(path.into()) }
        } else {
            Surroundings::local(catalog)
        }
    }

    /// A wrapper with those that it follows.
    pub fn wrapper(&self, path: &Path, catalog: Option<&Catalog>) -> Result<Wrapper, Vec<Finding>> {
        Wrapper::load(path, self.surroundings(catalog))?.with_family(self.surroundings(catalog))
    }
}

/// What cannot be listed keeps its place, so that it is reported in order and stops nothing.
pub type Listed = Result<Input, Finding>;

pub fn list(named: &[PathBuf], extensions: &[&str]) -> Vec<Listed> {
    let mut listed = Vec::new();
    for name in named {
        match input::expand(name, extensions) {
            Ok(inputs) => listed.extend(inputs.into_iter().map(Ok)),
            Err(finding) => listed.push(Err(finding)),
        }
    }
    if named.len() > 1 {
        tell_apart(&mut listed);
    }
    listed
}

/// Files of one name in different folders would share a URL, and so their keys. If there are any, all files go by
/// their paths below the folder that holds them all, as if that had been named.
fn tell_apart(listed: &mut [Listed]) {
    let whole = |input: &Input| {
        let path = input.path.as_ref().filter(|_| input.address().is_none())?;
        Some(input::tidy(&std::path::absolute(path).ok()?))
    };
    let mut paths: FxHashMap<&Path, &Input> = FxHashMap::default();
    let mut inputs = listed.iter().flatten();
    if !inputs.any(|input| paths.insert(&input.relative, input).is_some_and(|other| whole(other) != whole(input))) {
        return;
    }
    let shared =
        |one: PathBuf, other: PathBuf| one.iter().zip(&other).take_while(|(a, b)| a == b).map(|(a, _)| a).collect();
    let folder = listed.iter().flatten().filter_map(whole).reduce(shared).unwrap_or_default();
    for input in listed.iter_mut().flatten() {
        if let Some(path) = whole(input) {
            input.relative = Input::below(&folder, path).relative;
        }
    }
}

/// Those named, else the wrapper's own.
pub fn pages_for(wrapper: &Wrapper, named: &[PathBuf]) -> Result<Vec<Listed>, Finding> {
    match if named.is_empty() { &wrapper.pages } else { named } {
        [] => Err(Finding::error("usage", "there is no page to read")
            .at(wrapper.source.at(Span::default()))
            .advise("name pages after the wrapper (`-` is standard input), or list them in it under `pages`")),
        named => Ok(list(named, &[PAGE_EXTENSIONS, &["warc"]].concat())),
    }
}

/// A decoded page at its address.
pub struct Opened {
    pub page: Page,
    pub url: Base,
    pub decoded: Decoded,
}

impl Opened {
    pub fn read(wrapper: &Wrapper, settings: &Settings, input: &Input) -> Result<Self, Finding> {
        Self::new(wrapper, settings, input, input.read()?)
    }

    pub fn new(wrapper: &Wrapper, settings: &Settings, input: &Input, bytes: Vec<u8>) -> Result<Self, Finding> {
        let url = input.url(settings.base_for(wrapper))?;
        let decoded = decode_page(input, bytes, settings.encoding.or(wrapper.encoding))?;
        let page = parse(&decoded, input, wrapper.plan.reads_tables(), wrapper.separator);
        Ok(Self { page, url, decoded })
    }

    /// A page that no wrapper is for.
    pub fn plain(settings: &Settings, input: &Input) -> Result<Self, Finding> {
        let (url, decoded) =
            (input.url(settings.base.as_ref())?, decode_page(input, input.read()?, settings.encoding)?);
        Ok(Self { page: Page::new(decoded.source.clone()), url, decoded })
    }

    /// What its links are resolved against: its first `BASE`, else its URL.
    pub fn link_base(&self) -> Base {
        self.page.base_href().and_then(|href| self.url.declared(&href)).unwrap_or_else(|| self.url.clone())
    }
}

/// Reads a file as HTML, separated values or plain text: by its extension, else by what it holds.
pub fn parse(decoded: &Decoded, input: &Input, wants_table: bool, separator: Option<u8>) -> Page {
    let source = || decoded.source.clone();
    let kind = input.kind();
    // Exports named `.csv` or `.xls` are often HTML, and a cell of real CSV may hold a tag.
    let starts_as_markup = decoded.source.text().trim_start().starts_with('<');
    match kind.as_str() {
        "tsv" | "tab" => return Page::sheet(source(), separator.or(Some(b'\t'))),
        "csv" if !starts_as_markup => return Page::sheet(source(), separator),
        _ => {}
    }
    let page = Page::new(source());
    let is_named_html = input.path.is_some() && kind.contains("htm");
    let has_structure = || page.tags().iter().any(|tag| tag.name.is_block() || tag.name == Name::Br);
    match kind.as_str() {
        "csv" if !has_structure() => Page::sheet(source(), separator),
        _ if is_named_html || starts_as_markup || has_structure() => page,
        _ if wants_table => Page::sheet(source(), separator),
        "txt" => Page::plain_text(source()),
        _ => page,
    }
}
