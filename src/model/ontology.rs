//! An ontology whose names are resolved.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

use super::{OntologyName, Rule, Scope, Symbol};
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
    pub names: BTreeMap<String, Definition>,
    /// Its own categories, and imported ones to which it gives more parents.
    pub categories: Vec<Category>,
    pub relations: Vec<Arc<Relation>>,
    pub constants: Vec<Constant>,
    pub types: Vec<TypeDefinition>,
    pub renames: Vec<Rename>,
    pub rules: Vec<Rule>,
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
}

impl Type {
    pub fn name(&self) -> &str {
        match self {
            Type::Category(symbol) | Type::Other(symbol) => symbol.name(),
            Type::String => "STRING",
            Type::Number => "NUMBER",
            Type::Date => "DATE",
            Type::Truth => "TRUTH",
        }
    }

    /// Whether its values are instances.
    pub fn takes_keys(&self) -> bool {
        matches!(self, Type::Category(_))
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
