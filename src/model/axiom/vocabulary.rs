//! What an RDF ontology says outside logic. It is kept whole, so that conversion loses none of it.

use std::sync::Arc;

use crate::diagnostic::Span;
use crate::model::{Claim, OntologyName, Symbol, Term, Triple};

#[derive(Clone, Debug)]
pub struct Vocabulary {
    pub header: Header,
    /// The namespace of most of its names.
    pub namespace: String,
    pub declarations: Vec<Declaration>,
    /// What its file says of individuals.
    pub facts: Vec<Claim>,
    /// Every triple of its file that is not one of `facts`. `None` if it is written from its axioms instead: it comes
    /// from DAML+OIL or from XML Schema.
    pub triples: Option<Arc<[Triple]>>,
    /// No file defines it: it holds the names that some data uses and that no ontology declares.
    pub is_implied: bool,
}

#[derive(Clone, Debug)]
pub struct Header {
    /// The ontology's IRI, else the namespace of most of its names; its `versionInfo`, else `1`.
    pub name: OntologyName,
    /// The file's own address, by which an import may also name it.
    pub base: String,
    /// Of the element or line that says that the file is an ontology, if one does.
    pub span: Option<Span>,
    /// Imports of the languages themselves are left out.
    pub imports: Vec<(String, Span)>,
    pub compatible_with: Vec<String>,
    /// Dublin Core, comments and all else that is said of the ontology. A bag gives an entry for each item.
    pub metadata: Vec<(Symbol, Term)>,
    pub prefixes: Vec<(String, String)>,
    /// In DAML+OIL a literal without a datatype takes that of its property's range.
    pub is_daml: bool,
    /// Its axioms are written as objects too, where there is an object for them.
    pub has_objects: bool,
}

impl Header {
    pub fn new(name: OntologyName) -> Self {
        let (imports, compatible_with, metadata, prefixes) = Default::default();
        Self {
            base: name.id.to_string(),
            name,
            span: None,
            imports,
            compatible_with,
            metadata,
            prefixes,
            is_daml: false,
            has_objects: false,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    Class,
    /// Whether its values are individuals or literals is an axiom.
    Property,
    AnnotationProperty,
    Datatype,
}

#[derive(Clone, Debug)]
pub struct Declaration {
    pub symbol: Symbol,
    pub kind: Kind,
    /// The file says something about it, and does not only refer to it.
    pub is_described: bool,
    /// In English or in no language, where there is a choice.
    pub label: Option<String>,
    pub comment: Option<String>,
    /// All that is said of it outside logic, labels and comments included.
    pub annotations: Vec<(Symbol, Term)>,
    pub span: Span,
}
