//! Finds RDF ontologies among the files of a job. No file is parsed twice.

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::vocabulary;
use crate::catalog::reach::Home;
use crate::catalog::shelves::{decode, identity};
use crate::diagnostic::{Finding, Origin, Source, Span};
use crate::input::web::Fetcher;
use crate::input::{Access, Input, Provenance};
use crate::model::axiom::{Axiom, Header, Vocabulary};
use crate::model::{Import, Ontology, OntologyName};
use crate::open::{self, Format, Language, Wanted};
use crate::rdf::{self, Document, Syntax};

/// One RDF file, without the data that the job reads from it.
pub struct Volume {
    pub origin: Origin,
    pub vocabulary: Arc<Vocabulary>,
    pub axioms: Vec<Axiom>,
    pub is_ontology: bool,
    home: Home,
    /// The ontology without its imports. Imports may run in a circle, so an importer lists each of its closure so.
    alone: OnceLock<Arc<Ontology>>,
    whole: OnceLock<Arc<Ontology>>,
}

impl Volume {
    fn new(input: &Input, document: &Document, keeps_facts: bool) -> Arc<Self> {
        let facts = if keeps_facts { document.claims().cloned().collect() } else { Vec::new() };
        let (header, declarations) = (document.header.clone(), document.declarations.clone());
        Arc::new(Volume {
            origin: document
                .source
                .at(header.span.or(declarations.first().map(|first| first.span)).unwrap_or_default()),
            vocabulary: Arc::new(Vocabulary {
                header,
                declarations,
                facts,
                triples: document.triples.clone(),
                is_implied: false,
            }),
            axioms: document.axioms.clone(),
            is_ontology: document.is_ontology(),
            home: Home::of(input),
            alone: OnceLock::new(),
            whole: OnceLock::new(),
        })
    }

    pub fn header(&self) -> &Header {
        &self.vocabulary.header
    }

    /// Whether an IRI is its own, its address, or the namespace of its names.
    fn is_called(&self, iri: &str) -> bool {
        let header = self.header();
        let versions = header.metadata.iter().filter(|(symbol, _)| symbol.name() == "versionIRI");
        let mut names =
            [(*header.name.id).into(), (*header.base).into()].into_iter().chain(versions.map(|(_, iri)| iri.text()));
        names.any(|name| stem(&name) == stem(iri)) || stem(&vocabulary::namespace(&self.vocabulary)) == stem(iri)
    }
}

/// An ontology's address without the parts in which its spellings differ.
fn stem(iri: &str) -> &str {
    let iri = iri.split_once("://").map_or(iri, |(_, rest)| rest).trim_end_matches(['#', '/']);
    iri.rsplit_once('.')
        .filter(|(_, extension)| Wanted::RDF.has(Format::with_extension(extension)))
        .map_or(iri, |(stem, _)| stem)
}

fn file_stem(address: &str) -> &str {
    let stem = stem(address.trim_end_matches(".gz"));
    stem.rsplit(['/', '\\']).next().unwrap_or(stem)
}

#[derive(Default)]
pub struct Library {
    pub access: Access,
    /// Set if ontologies may be fetched.
    pub fetcher: Option<Arc<Fetcher>>,
    offered: Vec<Input>,
    /// How many of the offered files have been opened.
    opened: usize,
    /// Those that can be read only once, until their text is asked for.
    pub streams: Vec<Input>,
    search: Vec<Input>,
    /// `None` for a file that is no RDF.
    by_path: FxHashMap<PathBuf, Option<Arc<Volume>>>,
    /// The ontologies of the command line.
    named: Vec<Arc<Volume>>,
    /// Files of the command line that were parsed ahead of their turn.
    waiting: FxHashMap<PathBuf, Document>,
    /// The faults of other files, until something uses them.
    untold: FxHashMap<String, Vec<Finding>>,
    missing: FxHashSet<String>,
}

fn may_be_rdf(input: &&Input) -> bool {
    let is_page = Wanted::PAGES.fits(input) && !Format::is_unnamed(input);
    !is_page && !Wanted::YAML.fits(input) && !input.is_stream()
}

impl Library {
    pub fn new(access: &Access, search: &[Input], follows_urls: bool) -> Self {
        let fetcher = follows_urls.then(|| Arc::clone(&access.fetcher));
        let search = search.iter().filter(may_be_rdf).cloned().collect();
        Self { access: access.clone(), fetcher, search, ..Self::default() }
    }

    pub fn offer(&mut self, inputs: &[Input]) {
        self.streams.extend(inputs.iter().filter(|input| input.is_stream()).cloned());
        self.offered.extend(inputs.iter().filter(may_be_rdf).cloned());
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
        // Nothing imports the data of a crawl, and there is no end to it.
        if !document.is_ontology() && input.provenance() != Provenance::Local {
            return Volume::new(input, document, false);
        }
        let volume = self.volume(input, document, document.is_ontology());
        if volume.is_ontology && !self.named.iter().any(|known| Arc::ptr_eq(known, &volume)) {
            self.named.push(Arc::clone(&volume));
            // Threads arrive in any order.
            self.named.sort_by(|a, b| a.origin.source.name().cmp(b.origin.source.name()));
        }
        volume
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
        while let Some(input) = self.offered.get(self.opened).cloned() {
            self.opened += 1;
            self.open(&input, true);
        }
    }

    fn neighbours(&self, folder: &Path) -> Vec<Input> {
        let files = open::files_in(&self.access, folder, Wanted::RDF, 1).unwrap_or_default();
        files.inputs().filter(may_be_rdf).cloned().collect()
    }

    /// The first file that answers to an IRI: on the command line, under `--ontologies`, then in `beside`.
    fn look(&mut self, iri: &str, beside: Option<&Path>, is_wanted: impl Fn(&Volume) -> bool) -> Option<Arc<Volume>> {
        self.open_offered();
        let is_namesake = |input: &Input| file_stem(&input.name()) == file_stem(iri);
        let mut namesake = None;
        for place in 0..3 {
            let mut files = match place {
                0 => self.offered.clone(),
                1 => self.search.clone(),
                _ => beside.map(|folder| self.neighbours(folder)).unwrap_or_default(),
            };
            files.sort_by_key(|file| !is_namesake(file));
            for file in files {
                match self.open(&file, false).filter(|volume| is_wanted(volume)) {
                    Some(volume) if volume.is_called(iri) => return Some(volume),
                    // A saved file that does not give its own address is known by its name.
                    Some(volume) if is_namesake(&file) && volume.header().name.id.starts_with("file:") => {
                        namesake.get_or_insert(volume);
                    }
                    _ => {}
                }
            }
        }
        namesake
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

    /// The file that an import names: at hand, else fetched.
    fn imported(&mut self, iri: &str, importer: &Volume) -> Result<Arc<Volume>, Option<Finding>> {
        if let Some(volume) = self.look(iri, importer.home.folder(), |_| true) {
            return Ok(volume);
        }
        let fetched = self.fetcher.as_ref().and_then(|fetcher| importer.home.fetch(iri, fetcher)).ok_or(None)?;
        self.open(&fetched?, false).ok_or(None)
    }

    /// The ontology of a namespace that some data uses, if `--ontologies` has it.
    pub fn of_namespace(&mut self, namespace: &str, findings: &mut Vec<Finding>) -> Option<Arc<Ontology>> {
        let volume = self.look(namespace, None, |volume| volume.is_ontology)?;
        Some(self.ontology(&volume, findings))
    }

    /// The ontologies that data uses: those of the command line, and those that its own file imports.
    pub fn used_by(&mut self, data: Option<&Arc<Volume>>, findings: &mut Vec<Finding>) -> Vec<Arc<Ontology>> {
        self.open_offered();
        let imported = data.map(|volume| self.closure(volume, findings).0.split_off(1)).unwrap_or_default();
        let volumes: Vec<_> = self.named.iter().cloned().chain(imported).collect();
        volumes.iter().map(|volume| self.ontology(volume, findings)).collect()
    }

    /// DAML+OIL uses the datatypes of an XML Schema file by their address, without importing it.
    fn schemas(&self, user: &Volume) -> Vec<Arc<Volume>> {
        let used =
            user.vocabulary.declarations.iter().filter(|declared| user.header().is_daml && !declared.is_described);
        let addresses: IndexSet<&str> = used.map(|declared| &*declared.symbol.ontology().id).collect();
        let read = |address: &str| {
            let name = format!("{}.xsd", file_stem(address));
            let given = self.offered.iter().chain(&self.search).find(|input| input.relative.ends_with(&name));
            let input = given.cloned().or_else(|| Some(Input::file(user.home.folder()?.join(name))))?;
            let document = rdf::read(&decode(&self.access, &input).ok()?.0, Syntax::RdfXml, address);
            Some(Volume::new(&input, &document, false))
        };
        addresses.into_iter().filter_map(read).collect()
    }

    /// A volume and all that it imports, nearest first; and the imports that no file answers to.
    fn closure(&mut self, root: &Arc<Volume>, findings: &mut Vec<Finding>) -> (Vec<Arc<Volume>>, Vec<String>) {
        let (mut reached, mut missing, mut next) = (vec![Arc::clone(root)], Vec::new(), 0);
        while let Some(volume) = reached.get(next).cloned() {
            next += 1;
            findings.extend(self.untold.remove(volume.origin.source.name()).unwrap_or_default());
            reached.extend(self.schemas(&volume));
            for (iri, span) in &volume.header().imports {
                if reached.iter().any(|known| known.is_called(iri)) {
                    continue;
                }
                match if self.missing.contains(iri) { Err(None) } else { self.imported(iri, &volume) } {
                    Ok(found) if reached.iter().any(|known| Arc::ptr_eq(known, &found)) => {}
                    Ok(found) => reached.push(found),
                    Err(cause) => {
                        findings
                            .extend(self.missing.insert(iri.clone()).then(|| not_found(iri, &volume, *span, cause)));
                        missing.push(iri.clone());
                    }
                }
            }
        }
        (reached, missing)
    }

    pub fn ontology(&mut self, volume: &Arc<Volume>, findings: &mut Vec<Finding>) -> Arc<Ontology> {
        if let Some(ontology) = volume.whole.get() {
            return Arc::clone(ontology);
        }
        let (closure, missing) = self.closure(volume, findings);
        let mut imports = Vec::new();
        for imported in &closure[1..] {
            let its_closure = self.closure(imported, findings).0;
            let alone = imported.alone.get_or_init(|| vocabulary::ontology(&its_closure, Vec::new()));
            vocabulary::add_import(&mut imports, alone, volume.header());
        }
        imports.extend(missing.into_iter().map(|iri| Import { prefix: iri.clone(), url: Some(iri), ontology: None }));
        Arc::clone(volume.whole.get_or_init(|| vocabulary::ontology(&closure, imports)))
    }
}

fn not_found(iri: &str, asker: &Volume, span: Span, cause: Option<Finding>) -> Finding {
    let help = match cause {
        Some(cause) => format!("{}; {}", cause.message(), cause.help().unwrap_or_default()),
        None => {
            "add `--fetch`; or save it, and name its file on the command line or its folder with `--ontologies`".into()
        }
    };
    Finding::warning(
        "unknown-ontology",
        format!("cannot find the imported ontology `{iri}`, so its axioms are not used"),
    )
    .at(asker.origin.source.at(span))
    .advise(help)
}
