//! The identity of ontologies and of what they define.

use std::fmt::{self, Write};
use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::Arc;

use super::schema_org;

/// An ontology is known by its id and version, wherever its file is.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct OntologyName {
    pub id: Arc<str>,
    pub version: Arc<str>,
}

impl OntologyName {
    pub fn new(id: &str, version: &str) -> Self {
        Self { id: id.into(), version: version.into() }
    }

    /// The ontology that is built in.
    pub fn base() -> Self {
        Self::new("base-ontology", "1.0")
    }

    /// `urn:shoe:ID:VERSION`.
    pub fn urn(&self) -> String {
        let mut urn = String::from("urn:shoe");
        for part in [&self.id, &self.version] {
            urn.push(':');
            for byte in part.bytes() {
                if byte.is_ascii_alphanumeric() || b"-._~".contains(&byte) {
                    urn.push(char::from(byte));
                } else {
                    let _ = write!(urn, "%{byte:02X}");
                }
            }
        }
        urn
    }
}

impl fmt::Display for OntologyName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.id, self.version)
    }
}

/// A category, relation, type or constant. Its IRI is its identity, so a rename is the same symbol. A term of
/// schema.org is one symbol under `http` and `https`, and each copy keeps its spelling.
#[derive(Clone)]
pub struct Symbol(Arc<Identity>);

struct Identity {
    iri: String,
    hash: u64,
    name: String,
    ontology: OntologyName,
}

impl Symbol {
    pub fn new(ontology: &OntologyName, name: &str) -> Self {
        Self::with_iri(format!("{}#{name}", ontology.urn()), ontology, name)
    }

    /// A term of an RDF vocabulary, which has an IRI of its own.
    pub fn with_iri(iri: String, ontology: &OntologyName, name: &str) -> Self {
        let hash = rustc_hash::FxBuildHasher.hash_one(schema_org::identity(&iri));
        Self(Arc::new(Identity { iri, hash, name: name.into(), ontology: ontology.clone() }))
    }

    pub fn iri(&self) -> &str {
        &self.0.iri
    }

    /// A term of schema.org in its other spelling.
    pub fn in_other_scheme(&self) -> Option<Self> {
        Some(Self::with_iri(schema_org::other_scheme(self.iri())?, self.ontology(), self.name()))
    }

    /// Whether its IRI is only made up from its SHOE ontology's id and version.
    pub fn is_of_shoe(&self) -> bool {
        self.0.iri.starts_with("urn:shoe:")
    }

    /// Its name in the ontology that defines it.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    pub fn ontology(&self) -> &OntologyName {
        &self.0.ontology
    }
}

impl PartialEq for Symbol {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
            || (self.0.hash == other.0.hash && schema_org::identity(self.iri()) == schema_org::identity(other.iri()))
    }
}

impl Eq for Symbol {}

impl Hash for Symbol {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.hash);
    }
}

impl fmt::Debug for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.iri())
    }
}
