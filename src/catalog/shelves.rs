//! Finds an ontology by its id and version. Files are opened one at a time, and only until it is found.

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

use super::rdf::{Library, Terms, Volume, built_in_imports, lists};
use super::reach::Home;
use super::{base, claims, duplicates, ontology};
use crate::diagnostic::{Finding, Source, Span, limits, listing, nearest};
use crate::input::{Access, Input, Provenance, real_path};
use crate::model::{Ontology, OntologyName, Symbol};
use crate::open::{self, Language, Signs, Wanted};
use crate::shoe::{Draft, Use};

/// The ontologies of one file.
pub struct Shelf {
    source: Arc<Source>,
    home: Home,
    pub drafts: Vec<Draft>,
    resolved: Vec<OnceLock<Arc<Ontology>>>,
}

impl Shelf {
    pub fn new(source: &Arc<Source>, home: Home, drafts: Vec<Draft>) -> Arc<Self> {
        let resolved = drafts.iter().map(|_| OnceLock::new()).collect();
        Arc::new(Self { source: Arc::clone(source), home, drafts, resolved })
    }

    fn position(&self, name: &OntologyName) -> Option<usize> {
        self.drafts.iter().position(|draft| draft.name == *name)
    }
}

/// Files in order of preference, and the first shelf of each ontology in those that have been opened.
#[derive(Default)]
struct Row {
    files: Vec<Input>,
    opened: usize,
    found: FxHashMap<OntologyName, Arc<Shelf>>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Place {
    CommandLine,
    Search,
    Beside(PathBuf),
}

type Text = (Arc<Source>, Vec<Finding>);

#[derive(Default)]
pub struct Shelves {
    pub library: Library,
    rows: FxHashMap<Place, Row>,
    /// Only files that hold ontologies, so that a million pages cost nothing here.
    by_path: FxHashMap<PathBuf, Arc<Shelf>>,
    streams: FxHashMap<String, Text>,
    /// The first ontology that was resolved under each name.
    loaded: FxHashMap<OntologyName, Arc<Ontology>>,
    /// Those of a knowledge base, which are used only if nothing else answers.
    pub stored: Vec<Arc<Ontology>>,
    /// The chain of imports that is being resolved.
    chain: Vec<OntologyName>,
}

pub fn decode(access: &Access, input: &Input) -> Result<Text, Finding> {
    let decoded = open::text(access, input, None)?;
    Ok((decoded.source, decoded.findings))
}

pub fn identity(input: &Input) -> PathBuf {
    let path = input.path.as_deref().unwrap_or(Path::new("-"));
    match input.held().filter(|held| held.provenance != Provenance::Local || !path.is_file()) {
        // An archive may hold several pages of one name, and so may a program.
        Some(held) => path.join(held.digest()),
        None => real_path(path),
    }
}

impl Shelves {
    pub fn new(access: &Access, search: Vec<Input>, follows_urls: bool) -> Self {
        let mut shelves = Self { library: Library::new(access, &search, follows_urls), ..Self::default() };
        shelves.rows.insert(Place::Search, Row { files: search, ..Row::default() });
        shelves
    }

    pub fn offer(&mut self, inputs: &[Input]) {
        self.library.offer(inputs);
        self.rows.entry(Place::CommandLine).or_default().files.extend_from_slice(inputs);
    }

    pub fn stream(&mut self, input: &Input) -> Result<Text, Finding> {
        if let Some(text) = self.streams.get(&input.name()) {
            return Ok(text.clone());
        }
        let text = decode(&self.library.access, input)?;
        self.streams.insert(input.name(), text.clone());
        Ok(text)
    }

    /// The shelf of a file that has just been read. A file has only one, however often and by whatever path it is read.
    pub fn shelve(&mut self, input: &Input, source: &Arc<Source>, drafts: Vec<Draft>) -> Arc<Shelf> {
        let shelf = Shelf::new(source, Home::of(input), drafts);
        if shelf.drafts.is_empty() { shelf } else { Arc::clone(self.by_path.entry(identity(input)).or_insert(shelf)) }
    }

    /// A file that cannot be read is no fault here: it may have nothing to do with the job.
    fn open(&mut self, input: &Input) -> Option<Arc<Shelf>> {
        if let Some(shelf) = self.by_path.get(&identity(input)) {
            return Some(Arc::clone(shelf));
        }
        if self.library.has_read_as_rdf(input) {
            return None;
        }
        let (source, _) =
            if input.is_stream() { self.stream(input) } else { decode(&self.library.access, input) }.ok()?;
        let language = Language::of(&source);
        let is_worth_reading = language == Language::YamlOntology || Signs(source.text().as_bytes()).of_ontology();
        is_worth_reading.then(|| self.shelve(input, &source, language.read_shoe(&source).ontologies))
    }

    fn look(&mut self, place: &Place, name: &OntologyName) -> Option<Arc<Shelf>> {
        let mut row = self.rows.remove(place).unwrap_or_else(|| {
            let Place::Beside(folder) = place else { return Row::default() };
            let files = open::files_in(&self.library.access, folder, Wanted::SHOE, 1).unwrap_or_default();
            Row { files: files.inputs().filter(|file| !file.is_stream()).cloned().collect(), ..Row::default() }
        });
        while !row.found.contains_key(name) && row.opened < row.files.len() {
            if let Some(shelf) = self.open(&row.files[row.opened]) {
                for draft in &shelf.drafts {
                    row.found.entry(draft.name.clone()).or_insert_with(|| Arc::clone(&shelf));
                }
            }
            row.opened += 1;
        }
        let found = row.found.get(name).cloned();
        self.rows.insert(place.clone(), row);
        found
    }

    /// The ontology that a file asks for. The faults of that ontology go to `findings`; a failure to find it is returned.
    pub fn find(&mut self, used: &Use, asker: &Shelf, findings: &mut Vec<Finding>) -> Result<Arc<Ontology>, Finding> {
        let name = &used.name;
        if *name == base::ontology().name {
            return Ok(Arc::clone(base::ontology()));
        }
        if let Some(index) = asker.position(name) {
            return self.resolve(asker, index, findings);
        }
        if let Some(ontology) = self.loaded.get(name).filter(|_| asker.home.folder().is_none()) {
            return Ok(Arc::clone(ontology));
        }
        if crate::value::is_absolute(&name.id) {
            let built_in =
                built_in_imports().iter().flat_map(|import| import.ontology.clone()).find(|known| known.name == *name);
            if let Some(ontology) = built_in.or_else(|| self.library.find(name, asker.home.folder(), findings)) {
                return Ok(ontology);
            }
        }
        let places = [Place::CommandLine, Place::Search]
            .into_iter()
            .chain(asker.home.folder().map(|folder| Place::Beside(folder.into())));
        for place in places {
            if let Some(shelf) = self.look(&place, name)
                && let Some(index) = shelf.position(name)
            {
                return self.resolve(&shelf, index, findings);
            }
        }
        let found = self.loaded.get(name).cloned().map(Ok).or_else(|| self.fetch(used, asker, findings));
        let stored = self.stored.iter().find(|ontology| ontology.name == *name).cloned();
        let last_resort = || stored.or_else(|| lists().filter(|ontology| ontology.name == *name));
        found.unwrap_or_else(|| Err(self.not_found(used, asker))).or_else(|failure| last_resort().ok_or(failure))
    }

    fn fetch(
        &mut self,
        used: &Use,
        asker: &Shelf,
        findings: &mut Vec<Finding>,
    ) -> Option<Result<Arc<Ontology>, Finding>> {
        let failure = |why: &str, help: &str| {
            Some(Err(Finding::error("unknown-ontology", format!("cannot fetch the ontology `{}`: {why}", used.name))
                .advise(help)))
        };
        let input = match asker.home.fetch(used.url.as_ref()?, self.library.fetcher.as_ref()?)? {
            Ok(input) => input,
            Err(finding) => return failure(finding.message(), finding.help().unwrap_or_default()),
        };
        if let Some(shelf) = self.open(&input)
            && let Some(index) = shelf.position(&used.name)
        {
            return Some(self.resolve(&shelf, index, findings));
        }
        let rdf = self.library.fetched(&input, findings).filter(|ontology| ontology.name == used.name);
        rdf.map(Ok)
            .or_else(|| failure(&format!("{} does not define it", input.name()), "check its ID, VERSION and URL"))
    }

    /// The terms of the ontologies that RDF data uses, one of which may be on standard input.
    pub fn used_by(&mut self, data: Option<&Arc<Volume>>, findings: &mut Vec<Finding>) -> Terms {
        for input in std::mem::take(&mut self.library.streams) {
            self.stream(&input).into_iter().for_each(|(source, _)| self.library.read_stream(&input, source));
        }
        self.library.used_by(data, findings)
    }

    /// The ontology of a name in RDF data: one in SHOE if the name is a `urn:shoe:`.
    pub fn owner(&mut self, symbol: &Symbol, asker: &Shelf, findings: &mut Vec<Finding>) -> Option<Arc<Ontology>> {
        let name = symbol.ontology().clone();
        let is_built_in = built_in_imports().iter().flat_map(|import| &import.ontology).any(|known| known.name == name);
        if !symbol.is_of_shoe() && !is_built_in {
            return self.library.of_namespace(&name.id, findings);
        }
        self.find(&Use { name, prefix: String::new(), url: None, span: Span::default() }, asker, findings).ok()
    }

    fn not_found(&self, used: &Use, asker: &Shelf) -> Finding {
        let shelves = self.by_path.values().map(Arc::as_ref).chain([asker]);
        let drafts = shelves.flat_map(|shelf| &shelf.drafts).map(|draft| &draft.name);
        let mut known: Vec<&OntologyName> = drafts.chain([&base::ontology().name]).collect();
        known.sort();
        known.dedup();
        let versions: Vec<_> = known.iter().filter(|name| name.id == used.name.id).map(|name| &name.version).collect();
        let place = "name its file on the command line, or its folder with `--ontologies`";
        let help = match (nearest(&used.name.id, known.iter().map(|name| &name.id)), &used.url) {
            _ if !versions.is_empty() => format!("it is here in version {}; for another, {place}", listing(versions)),
            (Some(id), _) => format!("did you mean `{id}`? If not, {place}"),
            (None, Some(url)) => format!("`--fetch` gets it from {url}; or save it and {place}"),
            (None, None) => place.into(),
        };
        Finding::error("unknown-ontology", format!("cannot find the ontology `{}`", used.name)).advise(help)
    }

    /// Every ontology of a file.
    pub fn ontologies(&mut self, shelf: &Shelf, findings: &mut Vec<Finding>) -> Vec<Arc<Ontology>> {
        // No chain is being resolved, so none of these can close a circle.
        let all = (0..shelf.drafts.len()).filter_map(|index| self.resolve(shelf, index, findings).ok());
        all.filter(|ontology| !ontology.name.id.is_empty()).collect()
    }

    fn resolve(&mut self, shelf: &Shelf, index: usize, findings: &mut Vec<Finding>) -> Result<Arc<Ontology>, Finding> {
        if let Some(ontology) = shelf.resolved[index].get() {
            return Ok(Arc::clone(ontology));
        }
        let draft = &shelf.drafts[index];
        self.check_chain(&draft.name)?;
        self.chain.push(draft.name.clone());
        let uses = ontology::uses(draft, &shelf.drafts);
        let imports = claims::imports(&shelf.source, &uses, findings, |used, findings| {
            let found = self.find(used, shelf, findings);
            found.map_err(|finding| findings.push(finding.at(shelf.source.at(used.span)))).ok()
        });
        self.chain.pop();
        let ontology = Arc::new(ontology::resolve(&shelf.source, draft, imports, findings));
        findings.extend(self.note(&ontology));
        Ok(Arc::clone(shelf.resolved[index].get_or_init(|| ontology)))
    }

    fn check_chain(&self, name: &OntologyName) -> Result<(), Finding> {
        if let Some(start) = self.chain.iter().position(|outer| outer == name) {
            let circle: Vec<String> = self.chain[start..].iter().chain([name]).map(|name| name.to_string()).collect();
            let message = format!("ontologies use each other in a circle: {}", circle.join(" → "));
            return Err(
                Finding::error("import-cycle", message).advise("move what they share to an ontology of its own")
            );
        }
        if self.chain.len() >= limits::IMPORT_DEPTH {
            let message = format!("more than {} ontologies use each other in one chain", limits::IMPORT_DEPTH);
            return Err(limits::exceeded(message).advise("merge some of them"));
        }
        Ok(())
    }

    /// Notes an ontology as loaded. Two that differ under one name would be mixed up in every answer.
    pub fn note(&mut self, ontology: &Arc<Ontology>) -> Option<Finding> {
        let first = Arc::clone(self.loaded.entry(ontology.name.clone()).or_insert_with(|| Arc::clone(ontology)));
        duplicates::compare(&first, ontology, |file| self.is_named(file))
    }

    /// Whether the job names a file, as opposed to finding it in an archive or in its search for an ontology.
    fn is_named(&self, file: &str) -> bool {
        let mut named = self.rows.get(&Place::CommandLine).into_iter().flat_map(|row| &row.files);
        named.any(|input| input.provenance() != Provenance::Archive && input.name() == file)
    }
}
