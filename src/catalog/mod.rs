//! Finds ontologies, resolves names and checks well-formedness.

mod base;
mod claims;
mod clauses;
mod duplicates;
mod equality;
mod glossary;
mod names;
mod ontology;
mod rdf;
mod reach;
mod shelves;

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

pub use glossary::Glossary;
pub use names::{category, constant, relation};
pub use rdf::{Expectations, built_in_imports, implied_by, namespace_of, prefixes, usual_prefix};

use self::rdf::{Library, Volume};
use self::reach::Home;
use self::shelves::{Shelf, Shelves};
use crate::diagnostic::{Finding, Source, Span, listing};
use crate::input::{Access, Held, Input, Named, Provenance};
use crate::model::{Claims, Ontology, OntologyName};
use crate::open::{self, Language, Signs, Wanted};
use crate::page::Page;
use crate::rdf::{Embedded, Embedding, Syntax};
use crate::shoe::{self, Document};
use crate::value::Base;

/// The ontologies that a job can reach. Each is resolved once, and its faults are given to whoever first needs it.
pub struct Catalog {
    shelves: Mutex<Shelves>,
    access: Access,
    /// The markup that is read in pages besides SHOE and JSON-LD, and the base for it.
    embedded: Vec<Embedded>,
    base: Option<Base>,
}

/// What one file holds.
pub struct Loaded {
    pub ontologies: Vec<Arc<Ontology>>,
    pub claims: Claims,
    pub findings: Vec<Finding>,
}

impl Catalog {
    /// `search` lists the files, folders and URLs in which to look for ontologies. With `follows_urls`, the URLs that
    /// documents give for their ontologies are fetched too.
    pub fn new(access: &Access, search: &[PathBuf], follows_urls: bool) -> Result<Catalog, Finding> {
        let mut files = Vec::new();
        for path in search {
            let listing = match path.is_dir() {
                true => open::files_in(access, path, Wanted::ONTOLOGIES, usize::MAX)?,
                false => open::list(access, &[Named::Path(path.clone())], Wanted::ONTOLOGIES),
            };
            files.extend(listing.into_inputs()?);
        }
        for file in &mut files {
            let fetch = |url: &url::Url| Home::Folder(".".into()).fetch(url.as_str(), &access.fetcher);
            if let Some(fetched) = file.address().and_then(fetch) {
                *file = fetched?;
            }
        }
        Ok(Self::of_files(access, files, follows_urls))
    }

    /// One that knows only the texts that it is given.
    pub fn without_files() -> Catalog {
        Self::of_files(&Access::to_no_file(), Vec::new(), false)
    }

    fn of_files(access: &Access, search: Vec<Input>, follows_urls: bool) -> Catalog {
        let shelves = Mutex::new(Shelves::new(access, search, follows_urls));
        Catalog { shelves, access: access.clone(), embedded: Vec::new(), base: None }
    }

    /// Also reads these kinds of markup in pages. `base` is the address that saved pages had.
    pub fn reading(self, embedded: &[Embedded], base: Option<&Base>) -> Catalog {
        Catalog { embedded: embedded.to_vec(), base: base.cloned(), ..self }
    }

    /// A quick test that spares most pages a reading for RDF.
    pub fn may_hold_rdf(&self, page: &str) -> bool {
        !self.embedded.is_empty() || Signs(page.as_bytes()).of_json_ld() || crate::rdf::may_be_embedded(page)
    }

    /// A quick test of whether a file of an archive is worth offering, for the pages that use its ontologies.
    pub fn may_define(&self, input: &Input) -> bool {
        let format = open::Format::of(input);
        let is_page = format.is_none_or(|it| Wanted::PAGES.has(Some(it)) || it.kind == open::Kind::JsonLd);
        !is_page || self.access.read(input).is_ok_and(|bytes| Signs(&bytes).of_ontology())
    }

    /// Adds ontologies that are used where no file and no URL gives one of their name.
    pub fn fall_back_on(&self, ontologies: Vec<Arc<Ontology>>) {
        self.shelves().stored = ontologies;
    }

    /// The ontology that a page would get by this name and URL.
    pub fn used_by_page(
        &self,
        page: &url::Url,
        name: OntologyName,
        url: Option<String>,
        findings: &mut Vec<Finding>,
    ) -> Option<Arc<Ontology>> {
        let shelf = Shelf::new(&Source::new("", ""), Home::Abroad(Some(page.clone())), Vec::new());
        let used = shoe::Use { name, prefix: String::new(), url, span: Span::default() };
        self.shelves().find(&used, &shelf, findings).ok()
    }

    /// What a wrapper's path or URL stands for. A URL is fetched only if ontologies may be.
    fn named(&self, path: &Path) -> Result<Input, Finding> {
        let (name, fetcher) = (path.to_string_lossy(), self.shelves().library.fetcher.clone());
        let fetched = fetcher.and_then(|fetcher| Home::Folder(".".into()).fetch(&name, &fetcher));
        fetched.unwrap_or_else(|| Ok(if name == "-" { Input::stdin("stdin") } else { Input::file(path) }))
    }

    fn shelves(&self) -> MutexGuard<'_, Shelves> {
        self.shelves.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Adds the files of the command line, where an ontology is looked for first.
    pub fn offer(&self, inputs: &[Input]) {
        self.shelves().offer(inputs);
    }

    /// Adds the texts of ontologies that were loaded before. Their files may be gone, or may never have been here.
    pub fn recall<'a>(&self, ontologies: impl Iterator<Item = &'a Ontology>) {
        let input = |ontology: &Ontology| {
            let (source, path) = (&ontology.origin.source, Path::new(ontology.origin.source.name()));
            let provenance = if path.is_file() { Provenance::Local } else { Provenance::Archive };
            let mut held = Held::of_text(provenance, source.text().into());
            held.url = ontology.rdf.as_ref().map(|rdf| rdf.header.base.clone());
            held.named(Some(path.into()), path.file_name().unwrap_or_default().into())
        };
        let written = ontologies.filter(|ontology| !ontology.origin.source.text().is_empty());
        self.offer(&written.filter(|ontology| ontology.name != OntologyName::base()).map(input).collect::<Vec<_>>());
    }

    /// A file's text. What can be read only once, such as a pipe, is kept for the search for ontologies.
    pub fn open(&self, input: &Input, findings: &mut Vec<Finding>) -> Result<Arc<Source>, Finding> {
        if let Some(source) = self.shelves().library.source(input) {
            return Ok(source);
        }
        let (source, faults) =
            if input.is_stream() { self.shelves().stream(input)? } else { shelves::decode(&self.access, input)? };
        findings.extend(faults);
        Ok(source)
    }

    /// Reads the ontologies and claims of a file that [`Catalog::open`] gave.
    pub fn load(&self, input: &Input, source: Arc<Source>) -> Loaded {
        // A file comes here in portions only if it has a statement on each line.
        let language = if source.portion().is_some() { Language::Rdf(Syntax::NQuads) } else { Language::of(&source) };
        let mut document = language.read_shoe(&source);
        let shelf = self.shelves().shelve(input, &source, std::mem::take(&mut document.ontologies));
        let mut loaded = self.resolve(&shelf, Arc::clone(&source), document);
        match language {
            Language::Rdf(syntax) => {
                let (volume, document) = self.read_rdf(input, &source, syntax);
                if volume.is_ontology {
                    loaded.ontologies.push(self.rdf_ontology(&volume, &mut loaded.findings));
                }
                self.add_data(document, Some(&volume), &shelf, &mut loaded);
            }
            Language::Markup if self.may_hold_rdf(source.text()) => {
                let url = |base| input.url(base).map_or_else(|_| "file:///".into(), |url| url.as_str().to_owned());
                let embedding = Embedding { kinds: &self.embedded, address: &url(self.base.as_ref()) };
                let document = crate::rdf::read_page(&Page::new(source), &url(None), embedding);
                self.add_data(document, None, &shelf, &mut loaded);
            }
            _ => {}
        }
        loaded
    }

    /// The ontologies of a file alone.
    pub fn defined_in(&self, input: &Input, source: Arc<Source>) -> Vec<Arc<Ontology>> {
        let language = Language::of(&source);
        let untold = &mut Vec::new();
        if let Language::Rdf(syntax) = language {
            return vec![self.rdf_ontology(&self.read_rdf(input, &source, syntax).0, untold)];
        }
        let shelf = self.shelves().shelve(input, &source, language.read_shoe(&source).ontologies);
        self.shelves().ontologies(&shelf, untold)
    }

    fn read_rdf(&self, input: &Input, source: &Arc<Source>, syntax: Syntax) -> (Arc<Volume>, crate::rdf::Document) {
        let parsed = self.shelves().library.take(input);
        let document = parsed.unwrap_or_else(|| Library::parse(input, source, syntax));
        (self.shelves().library.shelve(input, &document), document)
    }

    fn rdf_ontology(&self, volume: &Arc<Volume>, findings: &mut Vec<Finding>) -> Arc<Ontology> {
        let mut shelves = self.shelves();
        let ontology = shelves.library.ontology(volume, findings);
        findings.extend(shelves.note(&ontology));
        std::mem::take(&mut shelves.library.graph.fresh).iter().for_each(|fresh| findings.extend(shelves.note(fresh)));
        ontology
    }

    fn add_data(
        &self,
        mut document: crate::rdf::Document,
        volume: Option<&Arc<Volume>>,
        shelf: &Shelf,
        loaded: &mut Loaded,
    ) {
        let findings = &mut loaded.findings;
        findings.append(&mut document.findings);
        if !document.data.is_empty() {
            let at_hand = self.shelves().used_by(volume, findings);
            let mut find = |symbol: &_, findings: &mut _| self.shelves().owner(symbol, shelf, findings);
            loaded.claims.instances.extend(rdf::instances(document, at_hand, &mut find, findings));
        }
    }

    /// Reads markup that is in no file, against the ontologies that are already loaded.
    pub fn read_markup(&self, source: Arc<Source>) -> Loaded {
        let mut document = shoe::read(&source);
        let shelf = Shelf::new(&source, Home::Abroad(None), std::mem::take(&mut document.ontologies));
        self.resolve(&shelf, source, document)
    }

    fn resolve(&self, shelf: &Shelf, source: Arc<Source>, mut document: Document) -> Loaded {
        let mut findings = std::mem::take(&mut document.findings);
        let ontologies = self.shelves().ontologies(shelf, &mut findings);
        claims::share_prefixes(&source, &mut document.uses, &shelf.drafts, &mut findings);
        let find = |used: &shoe::Use, findings: &mut Vec<Finding>| self.shelves().find(used, shelf, findings);
        let instances = claims::instances(&source, document, &find, &mut findings);
        // Faults are found stage by stage, and are read line by line.
        findings.sort_by_key(|finding| {
            let here = finding.origin().filter(|origin| origin.source.name() == source.name());
            here.map(|origin| origin.span.start())
        });
        Loaded { ontologies, claims: Claims { source, instances }, findings }
    }

    /// The ontology in a file. Of several, it is the one that none of the others uses.
    pub fn ontology_file(&self, path: &Path, findings: &mut Vec<Finding>) -> Option<Arc<Ontology>> {
        let input = self.named(path).map_err(|finding| findings.push(finding)).ok()?;
        let source = self.open(&input, findings).map_err(|finding| findings.push(finding)).ok()?;
        self.offer(std::slice::from_ref(&input));
        let language = Language::of(&source);
        if let Language::Rdf(syntax) = language {
            let (volume, mut document) = self.read_rdf(&input, &source, syntax);
            findings.append(&mut document.findings);
            if volume.is_ontology || volume.header().span.is_some() {
                return Some(self.rdf_ontology(&volume, findings));
            }
            let finding = Finding::error("no-ontology", format!("`{}` declares no class or property", input.name()));
            findings.push(finding.in_file(input.name()).advise("name the file of the vocabulary that this data uses"));
            return None;
        }
        let mut document = language.read_shoe(&source);
        let shelf = self.shelves().shelve(&input, &source, std::mem::take(&mut document.ontologies));
        let all = self.shelves().ontologies(&shelf, findings);
        let is_under = |inner: &Ontology, outer: &Ontology| {
            outer.revises(&inner.name) || outer.scope.reachable().iter().any(|(_, used)| used.name == inner.name)
        };
        let tops: Vec<_> = all.iter().filter(|inner| !all.iter().any(|outer| is_under(inner, outer))).collect();
        let finding = match tops[..] {
            [top] => return Some(Arc::clone(top)),
            [] if document.findings.iter().any(Finding::is_error) => {
                findings.extend(document.findings);
                return None;
            }
            [] => Finding::error("no-ontology", format!("`{}` holds no ontology", input.name()))
                .advise("name a file with an ONTOLOGY element, or a YAML file that starts with `ontology:`"),
            _ => Finding::error("several-ontologies", format!("`{}` holds several ontologies", input.name()))
                .labelled(listing(tops.iter().map(|top| top.name.to_string())))
                .advise("name a file that holds only one, or add one that uses the others"),
        };
        findings.push(match tops.first() {
            Some(top) => finding.at(top.origin.clone()),
            None => finding.in_file(input.name()),
        });
        None
    }
}
