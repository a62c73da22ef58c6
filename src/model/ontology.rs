//! An ontology whose names are resolved.

use std::fmt;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::axiom::{Axiom, Vocabulary, XSD, split_iri};
use super::{NameTable, OntologyName, Rule, Scope, Symbol};
use crate::diagnostic::{Origin, Span};

#[derive(Debug)]
pub struct Ontology {
    pub name: OntologyName,
    /// Its spans are in this file.
    pub origin: Origin,
    pub description: Option<String>,
    pub declarators: Option<String>,
    /// The earlier versions whose claims it takes in.
    pub compatible_with: Vec<String>,
    pub scope: Arc<Scope>,
    /// Everything that goes without a prefix here, renames included.
    pub names: NameTable,
    /// Names whose definitions were refused. That is reported once, and not again where each is used.
    pub refused: Vec<String>,
    /// Its own categories, and imported ones to which it gives more parents.
    pub categories: Vec<Category>,
    pub relations: Vec<Arc<Relation>>,
    pub constants: Vec<Constant>,
    pub types: Vec<TypeDefinition>,
    pub renames: Vec<Rename>,
    pub rules: Vec<Rule>,
    /// All the logic of an RDF ontology. Its categories and relations above repeat the part that SHOE can say.
    pub axioms: Vec<Axiom>,
    /// The rest of an RDF ontology; `None` for one in SHOE.
    pub rdf: Option<Arc<Vocabulary>>,
}

impl Ontology {
    /// An ontology that defines nothing yet.
    pub fn new(name: OntologyName, origin: Origin, scope: Arc<Scope>) -> Self {
        Self {
            name,
            origin,
            description: None,
            declarators: None,
            compatible_with: Vec::new(),
            scope,
            names: NameTable::default(),
            refused: Vec::new(),
            categories: Vec::new(),
            relations: Vec::new(),
            constants: Vec::new(),
            types: Vec::new(),
            renames: Vec::new(),
            rules: Vec::new(),
            axioms: Vec::new(),
            rdf: None,
        }
    }

    /// This ontology and all that it uses, directly or through another, nearest first.
    pub fn closure(self: &Arc<Self>) -> Vec<Arc<Ontology>> {
        std::iter::once(self).chain(self.scope.reached()).cloned().collect()
    }

    /// Some ontologies and all that they use, each once. What several of them use is gone through only once.
    pub fn closure_of<'a>(ontologies: impl IntoIterator<Item = &'a Arc<Self>>) -> Vec<Arc<Ontology>> {
        let mut seen = FxHashSet::default();
        let mut all = Vec::new();
        for ontology in ontologies {
            if seen.insert(ontology.identity()) {
                all.push(ontology);
                all.append(&mut ontology.scope.reached_beyond(&mut seen));
            }
        }
        all.into_iter().cloned().collect()
    }

    /// What tells it from others. Several RDF files may add to one vocabulary, so there the file counts too.
    pub fn identity(&self) -> (&OntologyName, Option<&str>) {
        (&self.name, self.rdf.as_ref().map(|_| self.origin.source.name()))
    }

    /// Whether a symbol is named after it. An RDF ontology may also describe, or only mention, the terms of others.
    pub fn defines(&self, symbol: &Symbol) -> bool {
        let namespace = split_iri(symbol.iri()).0.trim_end_matches(['#', '/']);
        if self.rdf.is_some() {
            namespace == self.name.id.trim_end_matches('/')
        } else {
            *symbol.ontology() == self.name
        }
    }

    /// Whether it says that it takes in the claims made under `earlier`.
    pub fn revises(&self, earlier: &OntologyName) -> bool {
        self.name.id == earlier.id
            && self.name != *earlier
            && self.compatible_with.iter().any(|version| **version == *earlier.version)
    }
}

/// What a name stands for.
#[derive(Clone, Debug)]
pub enum Definition {
    Category(Symbol),
    Relation(Arc<Relation>),
    Constant(Symbol),
    /// A type that is no category.
    Type(Symbol, Type),
}

impl Definition {
    pub fn symbol(&self) -> &Symbol {
        match self {
            Definition::Category(symbol) | Definition::Constant(symbol) | Definition::Type(symbol, _) => symbol,
            Definition::Relation(relation) => &relation.symbol,
        }
    }

    pub fn kind(&self) -> &'static str {
        match self {
            Definition::Category(_) => "category",
            Definition::Relation(_) => "relation",
            Definition::Constant(_) => "constant",
            Definition::Type(..) => "type",
        }
    }
}

#[derive(Debug)]
pub struct Category {
    pub symbol: Symbol,
    pub parents: Vec<Symbol>,
    pub description: Option<String>,
    pub short: Option<String>,
    pub span: Span,
}

#[derive(Debug)]
pub struct Relation {
    pub symbol: Symbol,
    pub arguments: Vec<Argument>,
    pub description: Option<String>,
    pub short: Option<String>,
    pub span: Span,
}

impl Relation {
    pub fn kinds(&self) -> impl Iterator<Item = &Type> {
        self.arguments.iter().map(|argument| &argument.kind)
    }
}

impl fmt::Display for Relation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let types: Vec<&str> = self.arguments.iter().map(|argument| argument.kind.name()).collect();
        write!(f, "{}({})", self.symbol.name(), types.join(", "))
    }
}

#[derive(Clone, Debug)]
pub struct Argument {
    pub kind: Type,
    pub short: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Type {
    /// Its values are keys, and being one makes a key a member.
    Category(Symbol),
    String,
    Number,
    Date,
    Truth,
    /// Its values are unchecked text.
    Other(Symbol),
    /// Its values are keys, and nothing follows from being one.
    Instance,
    /// Its values are the literals of a datatype of RDF or XML Schema; of `rdfs:Literal`, any literal.
    Datatype(Symbol),
    /// Its values are keys or literals: a property without a range.
    Any,
}

impl Type {
    /// The basic type of a datatype of XML Schema, given by its name.
    pub fn of_xsd(name: &str) -> Self {
        match name {
            "boolean" => Type::Truth,
            "date" | "dateTime" | "dateTimeStamp" => Type::Date,
            "decimal" | "double" | "float" | "integer" | "long" | "int" | "short" | "byte" => Type::Number,
            _ if name.ends_with("Integer") || name.starts_with("unsigned") => Type::Number,
            _ => Type::String,
        }
    }

    /// For a datatype, the basic type by which its values are read; any other type is itself.
    pub fn basic(&self) -> Self {
        match self {
            Type::Datatype(symbol) => symbol.iri().strip_prefix(XSD).map_or(Type::String, Type::of_xsd),
            other => other.clone(),
        }
    }

    pub fn name(&self) -> &str {
        match self {
            Type::Category(symbol) | Type::Other(symbol) | Type::Datatype(symbol) => symbol.name(),
            Type::Instance => "Thing",
            Type::Any => "Resource",
            Type::String => "STRING",
            Type::Number => "NUMBER",
            Type::Date => "DATE",
            Type::Truth => "TRUTH",
        }
    }

    /// Whether its values are instances.
    pub fn takes_keys(&self) -> bool {
        matches!(self, Type::Category(_) | Type::Instance)
    }
}

#[derive(Debug)]
pub struct Constant {
    pub symbol: Symbol,
    pub categories: Vec<Symbol>,
    pub span: Span,
}

#[derive(Debug)]
pub struct TypeDefinition {
    pub symbol: Symbol,
    pub description: Option<String>,
}

#[derive(Debug)]
pub struct Rename {
    pub from: Symbol,
    pub to: String,
}
