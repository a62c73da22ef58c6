//! From RDF files and their imports to ontologies.
//!
//! An ontology lists the ontologies that its file imports, and shares them with all their other importers. That cannot
//! be done where imports run in a circle. There it lists every file that it reaches, each without its own imports.

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::library::{Library, Volume, file_stem};
use super::vocabulary::{self, Imports};
use crate::catalog::shelves::decode;
use crate::diagnostic::{Finding, Span, limits};
use crate::input::Input;
use crate::model::{Import, Ontology};
use crate::rdf::{self, Syntax};

/// Ontologies that may stand on one another. Dropping one takes a frame of the stack for each below it.
const LAYERS: usize = 10 * limits::IMPORT_DEPTH;

/// What the imports of one file come to.
pub struct Links {
    /// Held so that its address stays its own.
    _importer: Arc<Volume>,
    found: Vec<Arc<Volume>>,
    missing: Vec<String>,
}

/// What is known of the imports of the files so far, each by the address of its volume.
#[derive(Default)]
pub struct ImportGraph {
    links: FxHashMap<usize, Arc<Links>>,
    /// The length of the longest chain of imports from a file; `None` if that has no end, or is too long to share.
    heights: FxHashMap<usize, Option<usize>>,
    /// The IRIs that have been reported as missing.
    missing: FxHashSet<String>,
    /// The ontologies that have been made since the catalog last took note.
    pub fresh: Vec<Arc<Ontology>>,
}

fn address(volume: &Arc<Volume>) -> usize {
    Arc::as_ptr(volume).addr()
}

impl Library {
    /// The files that one imports directly. The first call reports what is missing.
    fn links(&mut self, volume: &Arc<Volume>, findings: &mut Vec<Finding>) -> Arc<Links> {
        if let Some(known) = self.graph.links.get(&address(volume)) {
            return Arc::clone(known);
        }
        let links = Arc::new(self.follow(volume, findings));
        self.graph.links.insert(address(volume), Arc::clone(&links));
        links
    }

    fn follow(&mut self, volume: &Arc<Volume>, findings: &mut Vec<Finding>) -> Links {
        findings.extend(self.untold.remove(volume.origin.source.name()).unwrap_or_default());
        let mut links = Links { _importer: Arc::clone(volume), found: self.schemas(volume), missing: Vec::new() };
        for (iri, span) in volume.header().imports.iter().filter(|(iri, _)| !volume.is_called(iri)) {
            let may_fetch = !self.graph.missing.contains(iri);
            match self.imported(iri, volume, may_fetch) {
                Ok(found) if Arc::ptr_eq(&found, volume) => {}
                Ok(found) => links.found.push(found),
                Err(cause) => {
                    findings
                        .extend(self.graph.missing.insert(iri.clone()).then(|| not_found(iri, volume, *span, cause)));
                    links.missing.push(iri.clone());
                }
            }
        }
        links
    }

    /// DAML+OIL uses the datatypes of an XML Schema file by their address, without importing it.
    fn schemas(&self, user: &Volume) -> Vec<Arc<Volume>> {
        let used =
            user.vocabulary.declarations.iter().filter(|declared| user.header().is_daml && !declared.is_described);
        let addresses: IndexSet<&str> = used.map(|declared| &*declared.symbol.ontology().id).collect();
        let read = |address: &str| {
            let name = format!("{}.xsd", file_stem(address));
            let given = self.given_files().find(|input| input.relative.ends_with(&name));
            let input = given.cloned().or_else(|| Some(Input::file(user.home.folder()?.join(name))))?;
            let document = rdf::read(&decode(&self.access, &input).ok()?.0, Syntax::RdfXml, address);
            Some(Volume::new(&input, &document, false))
        };
        addresses.into_iter().filter_map(read).collect()
    }

    /// Some volumes and all that they import, nearest first.
    fn closure(&mut self, roots: &[Arc<Volume>], findings: &mut Vec<Finding>) -> Vec<Arc<Volume>> {
        let mut seen = FxHashSet::default();
        let mut reached: Vec<Arc<Volume>> = roots.iter().filter(|root| seen.insert(address(root))).cloned().collect();
        let mut next = 0;
        while let Some(volume) = reached.get(next).cloned() {
            next += 1;
            reached.extend(
                self.links(&volume, findings).found.iter().filter(|found| seen.insert(address(found))).cloned(),
            );
        }
        reached
    }

    /// All the ontologies that a file of data imports. Nothing is kept of the file, since a crawl has no end of them.
    pub fn imported_by(&mut self, data: &Arc<Volume>, findings: &mut Vec<Finding>) -> Vec<Arc<Ontology>> {
        let direct = self.follow(data, findings).found;
        self.closure(&direct, findings).iter().map(|volume| self.ontology(volume, findings)).collect()
    }

    pub fn ontology(&mut self, volume: &Arc<Volume>, findings: &mut Vec<Finding>) -> Arc<Ontology> {
        self.build_layers(volume, findings);
        if let Some(ontology) = volume.whole.get() {
            return Arc::clone(ontology);
        }
        let mut imports = Imports::new(&volume.header().prefixes);
        let closure = self.closure(std::slice::from_ref(volume), findings);
        for imported in &closure[1..] {
            if imported.alone.get().is_none() {
                let alone = self.build(imported, Vec::new(), findings);
                imported.alone.get_or_init(|| alone);
            }
            imports.extend(imported.alone.get());
        }
        let missing: IndexSet<String> =
            closure.iter().flat_map(|it| self.links(it, findings).missing.clone()).collect();
        let whole = self.build(volume, imports.and_missing(missing), findings);
        Arc::clone(volume.whole.get_or_init(|| whole))
    }

    /// Makes the ontology of each file that a root reaches and that leads to no circle, after those that it imports.
    fn build_layers(&mut self, root: &Arc<Volume>, findings: &mut Vec<Finding>) {
        // Each file that is being looked into, with how many of its imports have been. Until it is done it has no height.
        let mut path = vec![(Arc::clone(root), 0)];
        if self.graph.heights.contains_key(&address(root)) {
            return;
        }
        self.graph.heights.insert(address(root), None);
        while let Some((volume, done)) = path.pop() {
            let links = self.links(&volume, findings);
            if let Some(next) = links.found.get(done) {
                path.push((volume, done + 1));
                self.graph.heights.entry(address(next)).or_insert_with(|| {
                    path.push((Arc::clone(next), 0));
                    None
                });
                continue;
            }
            let mut below = links.found.iter().map(|found| self.graph.heights[&address(found)]);
            let height = below.try_fold(0, |most, height| Some(most.max(height? + 1))).filter(|&it| it <= LAYERS);
            self.graph.heights.insert(address(&volume), height);
            if height.is_some() {
                let mut imports = Imports::new(&volume.header().prefixes);
                imports.extend(links.found.iter().filter_map(|found| found.whole.get()));
                let whole = self.build(&volume, imports.and_missing(links.missing.iter().cloned()), findings);
                volume.whole.get_or_init(|| whole);
            }
        }
    }

    fn build(&mut self, volume: &Arc<Volume>, imports: Vec<Import>, findings: &mut Vec<Finding>) -> Arc<Ontology> {
        let own = std::slice::from_ref(volume);
        let closure = if vocabulary::has_typed_names(volume) { self.closure(own, findings) } else { own.to_vec() };
        let ontology = vocabulary::ontology(&closure, imports);
        self.graph.fresh.push(Arc::clone(&ontology));
        ontology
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
