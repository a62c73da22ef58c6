//! Finds RDF ontologies among the files of a job. No file is parsed twice.

use std::borrow::Cow;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

use super::imports::ImportGraph;
use super::redirects::Redirects;
use super::signature::{self, AxiomIndex};
use super::{Terms, vocabulary};
use crate::catalog::reach::Home;
use crate::catalog::shelves::{decode, identity};
use crate::diagnostic::{Finding, Origin, Source};
use crate::input::web::Fetcher;
use crate::input::{Access, Input, Provenance};
use crate::model::axiom::{Axiom, Header, Vocabulary};
use crate::model::{Ontology, OntologyName};
use crate::open::{self, Format, Language, Wanted};
use crate::rdf::{self, Document, Syntax};

/// One RDF file, without the data that the job reads from it.
pub struct Volume {
    pub origin: Origin,
    pub vocabulary: Arc<Vocabulary>,
    pub axioms: Vec<Axiom>,
    pub is_ontology: bool,
    pub(super) index: AxiomIndex,
    pub(super) home: Home,
    /// The ontology without its imports, for an importer that leads to a circle.
    pub(super) alone: OnceLock<Arc<Ontology>>,
    pub(super) whole: OnceLock<Arc<Ontology>>,
}

impl Volume {
    pub(super) fn new(input: &Input, document: &Document, keeps_facts: bool) -> Arc<Self> {
        let facts = if keeps_facts { document.claims().cloned().collect() } else { Vec::new() };
        let (header, declarations) = (document.header.clone(), document.declarations.clone());
        Arc::new(Volume {
            origin: document
                .source
                .at(header.span.or(declarations.first().map(|first| first.span)).unwrap_or_default()),
            vocabulary: Arc::new(Vocabulary {
                namespace: vocabulary::namespace(&header, &declarations),
                header,
                declarations,
                facts,
                triples: document.triples.clone(),
                is_implied: false,
            }),
            axioms: document.axioms.clone(),
            is_ontology: document.is_ontology(),
            index: signature::index(&document.axioms),
            home: Home::of(input),
            alone: OnceLock::new(),
            whole: OnceLock::new(),
        })
    }

    pub fn header(&self) -> &Header {
        &self.vocabulary.header
    }

    /// Whether an IRI is its own, its address, or the namespace of its names.
    pub(super) fn is_called(&self, iri: &str) -> bool {
        self.names().any(|name| stem(&name) == stem(iri))
    }

    fn names(&self) -> impl Iterator<Item = Cow<'_, str>> {
        let header = self.header();
        let versions = header.metadata.iter().filter(|(symbol, _)| symbol.name() == "versionIRI");
        let own = [&*header.name.id, &header.base, &self.vocabulary.namespace];
        own.into_iter().map(Cow::from).chain(versions.map(|(_, iri)| iri.text()))
    }
}

/// Volumes by the stems of the IRIs that they answer to.
type ByName = FxHashMap<String, Vec<Arc<Volume>>>;

fn index(by_name: &mut ByName, volume: &Arc<Volume>) {
    for name in volume.names() {
        let volumes = by_name.entry(stem(&name).into()).or_default();
        if !volumes.last().is_some_and(|last| Arc::ptr_eq(last, volume)) {
            volumes.push(Arc::clone(volume));
        }
    }
}

#[derive(PartialEq, Eq, Hash)]
enum Place {
    Offered,
    Search,
    Beside(PathBuf),
}

/// The files of one place, in order of preference. They are opened one at a time, and only until one answers.
#[derive(Default)]
struct Row {
    files: Vec<Input>,
    /// How many of them are in `by_file_name`.
    listed: usize,
    by_file_name: FxHashMap<String, Vec<usize>>,
    /// How many of them are in `by_name`.
    opened: usize,
    by_name: ByName,
}

impl Row {
    /// The files that are named like the end of an IRI.
    fn namesakes(&mut self, iri: &str) -> Vec<Input> {
        for (position, file) in self.files.iter().enumerate().skip(self.listed) {
            self.by_file_name.entry(file_stem(&file.name()).into()).or_default().push(position);
        }
        self.listed = self.files.len();
        self.by_file_name
            .get(file_stem(iri))
            .into_iter()
            .flatten()
            .map(|&position| self.files[position].clone())
            .collect()
    }
}

/// An ontology's address without the parts in which its spellings differ.
fn stem(iri: &str) -> &str {
    let iri = iri.split_once("://").map_or(iri, |(_, rest)| rest).trim_end_matches(['#', '/']);
    iri.rsplit_once('.')
        .filter(|(_, extension)| Wanted::RDF.has(Format::with_extension(extension)))
        .map_or(iri, |(stem, _)| stem)
}

pub(super) fn file_stem(address: &str) -> &str {
    let stem = stem(address.trim_end_matches(".gz"));
    stem.rsplit(['/', '\\']).next().unwrap_or(stem)
}

#[derive(Default)]
pub struct Library {
    pub access: Access,
    /// Set if ontologies may be fetched.
    pub fetcher: Option<Arc<Fetcher>>,
    places: FxHashMap<Place, Row>,
    /// How many of the offered files have been opened.
    opened: usize,
    /// Those that can be read only once, until their text is asked for.
    pub streams: Vec<Input>,
    /// `None` for a file that is no RDF.
    by_path: FxHashMap<PathBuf, Option<Arc<Volume>>>,
    /// The ontologies of the command line.
    named: Vec<Arc<Volume>>,
    /// What they define, which every file of data shares.
    named_terms: Option<Arc<Terms>>,
    /// Files of the command line that were parsed ahead of their turn.
    waiting: FxHashMap<PathBuf, Document>,
    /// The faults of other files, until something uses them.
    pub(super) untold: FxHashMap<String, Vec<Finding>>,
    /// The files that imports have led to. A module may import one that lies beside another.
    imported_before: ByName,
    redirects: Redirects,
    pub graph: ImportGraph,
}

fn may_be_rdf(input: &&Input) -> bool {
    let is_page = Wanted::PAGES.fits(input) && !Format::is_unnamed(input);
    !is_page && !Wanted::YAML.fits(input) && !input.is_stream()
}

impl Library {
    pub fn new(access: &Access, search: &[Input], follows_urls: bool) -> Self {
        let fetcher = follows_urls.then(|| Arc::clone(&access.fetcher));
        let search = Row { files: search.iter().filter(may_be_rdf).cloned().collect(), ..Row::default() };
        let places = FxHashMap::from_iter([(Place::Search, search), (Place::Offered, Row::default())]);
        Self { access: access.clone(), fetcher, places, ..Self::default() }
    }

    pub fn offer(&mut self, inputs: &[Input]) {
        self.streams.extend(inputs.iter().filter(|input| input.is_stream()).cloned());
        self.places.entry(Place::Offered).or_default().files.extend(inputs.iter().filter(may_be_rdf).cloned());
    }

    /// Such a file holds no SHOE, and may be too large to read again only to learn that.
    pub fn has_read_as_rdf(&self, input: &Input) -> bool {
        let volume = self.by_path.get(&identity(input)).and_then(Option::as_ref);
        volume.is_some_and(|volume| Language::of(&volume.origin.source).syntax().is_some())
    }

    /// The text of a file that has been parsed ahead.
    pub fn source(&self, input: &Input) -> Option<Arc<Source>> {
        (!self.waiting.is_empty())
            .then(|| self.waiting.get(&identity(input)).map(|document| Arc::clone(&document.source)))?
    }

    pub fn take(&mut self, input: &Input) -> Option<Document> {
        self.waiting.remove(&identity(input))
    }

    pub fn parse(input: &Input, source: &Arc<Source>, syntax: Syntax) -> Document {
        rdf::read(source, syntax, input.url(None).as_ref().map_or("file:///", |url| url.as_str()))
    }

    /// The volume of a file that the job names.
    pub fn shelve(&mut self, input: &Input, document: &Document) -> Arc<Volume> {
        // Nothing imports the data of a crawl or of a file in portions, and there is no end to it.
        if !document.is_ontology() && (input.provenance() != Provenance::Local || document.source.portion().is_some()) {
            return Volume::new(input, document, false);
        }
        let volume = self.volume(input, document, document.is_ontology());
        if volume.is_ontology && !self.is_named(&volume) {
            // Threads arrive in any order.
            let place = self.named.partition_point(|known| known.origin.source.name() <= volume.origin.source.name());
            self.named.insert(place, Arc::clone(&volume));
            self.named_terms = None;
        }
        volume
    }

    fn is_named(&self, volume: &Arc<Volume>) -> bool {
        let name = volume.origin.source.name();
        let rest = &self.named[self.named.partition_point(|known| known.origin.source.name() < name)..];
        rest.iter().take_while(|known| known.origin.source.name() == name).any(|known| Arc::ptr_eq(known, volume))
    }

    fn volume(&mut self, input: &Input, document: &Document, keeps_facts: bool) -> Arc<Volume> {
        let new = || Volume::new(input, document, keeps_facts);
        Arc::clone(self.by_path.entry(identity(input)).or_default().get_or_insert_with(new))
    }

    /// A file that cannot be read is no fault here: it may have nothing to do with the job.
    fn open(&mut self, input: &Input, is_offered: bool) -> Option<Arc<Volume>> {
        if let Some(known) = self.by_path.get(&identity(input)) {
            return known.clone();
        }
        self.by_path.insert(identity(input), None);
        let (source, faults) = decode(&self.access, input).ok()?;
        self.read(input, source, faults, is_offered)
    }

    /// Parses a stream of the command line ahead of its turn.
    pub fn read_stream(&mut self, input: &Input, source: Arc<Source>) {
        if !self.by_path.contains_key(&identity(input)) {
            self.read(input, source, Vec::new(), true);
        }
    }

    fn read(
        &mut self,
        input: &Input,
        source: Arc<Source>,
        mut faults: Vec<Finding>,
        is_offered: bool,
    ) -> Option<Arc<Volume>> {
        let mut document = Self::parse(input, &source, Language::of(&source).syntax()?);
        faults.append(&mut document.findings);
        if !is_offered {
            self.untold.insert(source.name().into(), faults);
            return Some(self.volume(input, &document, true));
        }
        document.findings = faults;
        let volume = self.shelve(input, &document);
        self.waiting.insert(identity(input), document);
        Some(volume)
    }

    fn open_offered(&mut self) {
        while let Some(input) = self.places.get(&Place::Offered).and_then(|row| row.files.get(self.opened)).cloned() {
            self.opened += 1;
            self.open(&input, true);
        }
    }

    fn neighbours(&self, folder: &Path) -> Vec<Input> {
        let files = open::files_in(&self.access, folder, Wanted::RDF, 1).unwrap_or_default();
        files.inputs().filter(may_be_rdf).cloned().collect()
    }

    /// The files of the command line and of `--ontologies`.
    pub(super) fn given_files(&self) -> impl Iterator<Item = &Input> {
        [Place::Offered, Place::Search]
            .into_iter()
            .filter_map(|place| self.places.get(&place))
            .flat_map(|row| &row.files)
    }

    /// The first file that answers to an IRI: on the command line, under `--ontologies`, then in `beside`.
    fn look(&mut self, iri: &str, beside: Option<&Path>, is_wanted: impl Fn(&Volume) -> bool) -> Option<Arc<Volume>> {
        let places =
            [Place::Offered, Place::Search].into_iter().chain(beside.map(|folder| Place::Beside(folder.into())));
        let mut namesake = None;
        for place in places {
            if let Some(volume) = self.look_in(place, iri, &is_wanted, &mut namesake) {
                return Some(volume);
            }
        }
        namesake
    }

    /// A saved file that does not give its own address is known by its name. The first such is put in `namesake`.
    fn look_in(
        &mut self,
        place: Place,
        iri: &str,
        is_wanted: &dyn Fn(&Volume) -> bool,
        namesake: &mut Option<Arc<Volume>>,
    ) -> Option<Arc<Volume>> {
        self.open_offered();
        let mut row = self.places.remove(&place).unwrap_or_else(|| match &place {
            Place::Beside(folder) => Row { files: self.neighbours(folder), ..Row::default() },
            _ => Row::default(),
        });
        let mut found = None;
        for file in row.namesakes(iri) {
            match self.open(&file, false).filter(|volume| is_wanted(volume)) {
                Some(volume) if volume.is_called(iri) => found = Some(volume),
                Some(volume) if volume.header().name.id.starts_with("file:") => _ = namesake.get_or_insert(volume),
                _ => {}
            }
            if found.is_some() {
                break;
            }
        }
        let known = |row: &Row| row.by_name.get(stem(iri))?.iter().find(|volume| is_wanted(volume)).cloned();
        found = found.or_else(|| known(&row));
        while let Some(file) = row.files.get(row.opened).filter(|_| found.is_none()).cloned() {
            row.opened += 1;
            self.open(&file, false).into_iter().for_each(|volume| index(&mut row.by_name, &volume));
            found = known(&row);
        }
        self.places.insert(place, row);
        found
    }

    /// The ontology that SHOE markup asks for.
    pub fn find(
        &mut self,
        name: &OntologyName,
        beside: Option<&Path>,
        findings: &mut Vec<Finding>,
    ) -> Option<Arc<Ontology>> {
        let volume = self.look(&name.id, beside, |volume| volume.header().name == *name)?;
        Some(self.ontology(&volume, findings))
    }

    /// The ontology in a file that was fetched for it, if that is RDF.
    pub fn fetched(&mut self, input: &Input, findings: &mut Vec<Finding>) -> Option<Arc<Ontology>> {
        self.open(input, false).map(|volume| self.ontology(&volume, findings))
    }

    /// The file that an import names: on the command line, where Protégé's catalog says, elsewhere at hand, or fetched.
    pub(super) fn imported(
        &mut self,
        iri: &str,
        importer: &Volume,
        may_fetch: bool,
    ) -> Result<Arc<Volume>, Option<Finding>> {
        let folder = importer.home.folder();
        folder.into_iter().for_each(|folder| self.redirects.read(&self.access, folder));
        let at_hand = (self.look_in(Place::Offered, iri, &|_| true, &mut None))
            .or_else(|| self.open(&Input::file(folder.and(self.redirects.file_for(iri))?), false))
            .or_else(|| self.look(iri, folder, |_| true))
            .or_else(|| self.imported_before.get(stem(iri))?.first().cloned());
        let volume = match at_hand {
            Some(volume) => volume,
            None => {
                let fetcher = self.fetcher.as_ref().filter(|_| may_fetch);
                let fetched = fetcher.and_then(|fetcher| importer.home.fetch(iri, fetcher)).ok_or(None)?;
                self.open(&fetched?, false).ok_or(None)?
            }
        };
        index(&mut self.imported_before, &volume);
        self.imported_before.entry(stem(iri).into()).or_insert_with(|| vec![Arc::clone(&volume)]);
        Ok(volume)
    }

    /// The ontology of a namespace that some data uses, if `--ontologies` has it.
    pub fn of_namespace(&mut self, namespace: &str, findings: &mut Vec<Finding>) -> Option<Arc<Ontology>> {
        let volume = self.look(namespace, None, |volume| volume.is_ontology)?;
        Some(self.ontology(&volume, findings))
    }

    /// The terms that data can use: those of the command line's ontologies, and of what its own file imports.
    pub fn used_by(&mut self, data: Option<&Arc<Volume>>, findings: &mut Vec<Finding>) -> Terms {
        self.open_offered();
        let data = data.filter(|volume| !self.is_named(volume));
        let imported = data.map(|volume| self.imported_by(volume, findings)).unwrap_or_default();
        let shared = self.named_terms.clone().unwrap_or_else(|| {
            let named = self.named.clone().iter().map(|volume| self.ontology(volume, findings)).collect();
            Arc::clone(self.named_terms.insert(Arc::new(Terms::of(None, named))))
        });
        Terms::of(Some(shared), imported)
    }
}
