//! Ontologies are stored as the text of their files, and read again by the catalog, so the format of the knowledge base
//! does not depend on the model.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

use super::packed::json;
use crate::catalog::{self, Catalog, Glossary};
use crate::diagnostic::Source;
use crate::input::{Held, Input, Provenance};
use crate::model::{Import, Ontology, OntologyName, Predicate, Scope};

/// A later ontology of the same identity replaces an earlier one.
#[derive(Serialize, Deserialize)]
struct Identity {
    id: String,
    version: String,
    /// Several files may add to one RDF vocabulary, so there the name of the file counts too.
    part: Option<String>,
}

impl Identity {
    fn of(ontology: &Ontology) -> Self {
        let part = ontology.identity().1.filter(|_| has_file(ontology));
        let part = part.and_then(|file| file.rsplit(['/', '\\']).next()).map(String::from);
        Self { id: ontology.name.id.to_string(), version: ontology.name.version.to_string(), part }
    }
}

pub fn identity(ontology: &Ontology) -> String {
    json(&Identity::of(ontology))
}

/// The others are built in, or only give the names that some RDF data uses.
fn has_file(ontology: &Ontology) -> bool {
    ontology.name != OntologyName::base() && !ontology.rdf.as_ref().is_some_and(|rdf| rdf.is_implied)
}

#[derive(Serialize, Deserialize)]
pub struct StoredScope {
    /// Each prefix, with its URL and its ontology.
    imports: Vec<(String, Option<String>, Option<Identity>)>,
    /// Each ontology's id and version, with its namespace.
    namespaces: Vec<(String, String, String)>,
}

impl StoredScope {
    pub fn of(scope: &Scope) -> Self {
        let import = |it: &Import| (it.prefix.clone(), it.url.clone(), it.ontology.as_deref().map(Identity::of));
        let namespace =
            |(name, space): &(OntologyName, String)| (name.id.to_string(), name.version.to_string(), space.clone());
        Self {
            imports: scope.imports().iter().map(import).collect(),
            namespaces: scope.namespaces().iter().map(namespace).collect(),
        }
    }
}

/// A row of `ontologies`.
pub struct OntologyRow {
    pub identity: String,
    pub file: String,
    pub url: String,
    pub text: String,
    /// The URL of the source that defines it, if one does.
    pub page: Option<String>,
}

impl OntologyRow {
    /// `None` if there is nothing to store.
    pub fn of(ontology: &Ontology) -> Option<Self> {
        let source = &ontology.origin.source;
        has_file(ontology).then(|| Self {
            identity: identity(ontology),
            file: source.name().into(),
            url: ontology.rdf.as_ref().map_or("file:///", |rdf| &rdf.header.base).into(),
            text: source.text().into(),
            page: None,
        })
    }
}

/// The ontologies of a knowledge base.
#[derive(Default)]
pub struct Shelf {
    /// By identity, each with whether a stored page defines it.
    stored: IndexMap<String, (Arc<Ontology>, bool)>,
    implied: IndexMap<OntologyName, Arc<Ontology>>,
}

impl Shelf {
    /// The faults of these files were told when they were stored. Nothing in them leads to another file.
    pub fn restore(rows: Vec<OntologyRow>) -> Self {
        let input = |row: &OntologyRow| {
            let mut input = Held::of_text(Provenance::Archive, row.text.clone()).at(&row.url);
            input.relative = Path::new(&row.file).file_name().unwrap_or_default().into();
            input.path = Some(PathBuf::from(&row.file));
            input
        };
        let inputs: Vec<Input> = rows.iter().map(input).collect();
        let catalog = Catalog::without_files();
        catalog.offer(&inputs);
        let restore = |(row, input): (OntologyRow, &Input)| {
            let defined = catalog.defined_in(input, Source::new(row.file, row.text));
            let ontology = defined.into_iter().find(|ontology| identity(ontology) == row.identity)?;
            Some((row.identity, (ontology, row.page.is_some())))
        };
        Self { stored: rows.into_iter().zip(&inputs).filter_map(restore).collect(), ..Self::default() }
    }

    pub fn all(&self) -> impl Iterator<Item = &Arc<Ontology>> {
        self.stored.values().map(|(ontology, _)| ontology)
    }

    /// Those that stored pages define.
    pub fn defined(&self) -> impl Iterator<Item = &Arc<Ontology>> {
        self.stored.values().filter(|(_, is_page)| *is_page).map(|(ontology, _)| ontology)
    }

    /// `predicates` give the names of the ontologies that have no file.
    pub fn scope(&mut self, stored: StoredScope, predicates: &[&Predicate]) -> Arc<Scope> {
        let import = |(prefix, url, identity): (_, _, Option<Identity>)| Import {
            prefix,
            url,
            ontology: identity.map(|identity| self.find(&identity, predicates)),
        };
        let namespaces =
            stored.namespaces.into_iter().map(|(id, version, space)| (OntologyName::new(&id, &version), space));
        Scope::with_namespaces(stored.imports.into_iter().map(import).collect(), namespaces.collect())
    }

    fn find(&mut self, identity: &Identity, predicates: &[&Predicate]) -> Arc<Ontology> {
        let name = OntologyName::new(&identity.id, &identity.version);
        let built_in = catalog::built_in_imports().iter().flat_map(|import| import.ontology.clone());
        let stored = self.stored.get(&json(identity)).map(|(ontology, _)| Arc::clone(ontology));
        let found = stored.or_else(|| built_in.chain([Glossary::base()]).find(|known| known.name == name));
        found.unwrap_or_else(|| {
            let is_defined = |predicate: &Predicate| {
                let mut definitions = self.stored.values().flat_map(|(it, _)| it.names.get(predicate.symbol.name()));
                definitions.any(|definition| *definition.symbol() == predicate.symbol)
            };
            let own = predicates.iter().copied().filter(|it| it.symbol.ontology().id == name.id && !is_defined(it));
            Arc::clone(self.implied.entry(name.clone()).or_insert_with(|| catalog::implied_by(name.clone(), own)))
        })
    }
}
