//! Ontologies are stored as the text of their files, and read again by the catalog, so the format of the knowledge base
//! does not depend on the model.

use std::path::Path;
use std::sync::Arc;

use indexmap::IndexMap;
use rusqlite::{Connection, Result};
use serde::{Deserialize, Serialize};

use super::packed::json;
use crate::catalog::{self, Catalog, Glossary};
use crate::diagnostic::{Finding, Source};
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

pub fn store(connection: &Connection, ontology: &Ontology) -> Result<()> {
    if !has_file(ontology) {
        return Ok(());
    }
    let upsert = "INSERT INTO ontologies (identity, file, url, text) VALUES (?1, ?2, ?3, ?4)
        ON CONFLICT DO UPDATE SET file = ?2, url = ?3, text = ?4 WHERE (url, text) != (?3, ?4)";
    let (source, url) = (&ontology.origin.source, ontology.rdf.as_ref().map_or("file:///", |rdf| &rdf.header.base));
    connection.prepare_cached(upsert)?.execute((identity(ontology), source.name(), url, source.text())).map(drop)
}

/// The ontologies of a knowledge base.
#[derive(Default)]
pub struct Shelf {
    /// By identity, each with whether a stored page defines it.
    stored: IndexMap<String, (Arc<Ontology>, bool)>,
    implied: IndexMap<OntologyName, Arc<Ontology>>,
}

pub type Row = (String, String, String, String, bool);

pub fn rows(connection: &Connection) -> Result<Vec<Row>> {
    let query = "SELECT identity, file, url, text, page IS NOT NULL FROM ontologies ORDER BY identity";
    connection.prepare(query)?.query_map([], |row| row.try_into())?.collect()
}

impl Shelf {
    /// The faults of these files were told when they were stored. Nothing in them leads to another file.
    pub fn restore(rows: Vec<Row>) -> std::result::Result<Self, Finding> {
        let input = |(_, file, url, text, _): &Row| {
            let mut input = Held::of_text(Provenance::Archive, text.clone()).at(url);
            input.relative = Path::new(file).file_name().unwrap_or_default().into();
            input.path = Some(file.into());
            input
        };
        let (catalog, inputs) = (Catalog::without_files(), rows.iter().map(input).collect::<Vec<Input>>());
        catalog.offer(&inputs);
        let restore = |((wanted, file, _, text, is_page), input): (Row, &Input)| {
            let defined = catalog.defined_in(input, Source::new(file, text));
            let ontology = defined.into_iter().find(|ontology| identity(ontology) == wanted)?;
            Some((wanted, (ontology, is_page)))
        };
        Ok(Self { stored: rows.into_iter().zip(&inputs).filter_map(restore).collect(), ..Self::default() })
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
