//! What a file says, in its own words. Every syntax gives these types, and `catalog` resolves them.

use smallvec::SmallVec;

use crate::diagnostic::{Finding, Span};
use crate::model::{OntologyName, Operator};

#[derive(Debug, Default)]
pub struct Document {
    pub ontologies: Vec<Draft>,
    /// The prefixes that hold for every instance.
    pub uses: Vec<Use>,
    /// An instance comes after the one that it is inside.
    pub instances: Vec<Speaker>,
    /// The faults outside its ontologies, which keep their own.
    pub findings: Vec<Finding>,
}

#[derive(Clone, Debug)]
pub struct Word {
    pub text: String,
    pub span: Span,
}

impl Word {
    pub fn new(text: impl Into<String>, span: Span) -> Self {
        Self { text: text.into(), span }
    }

    /// The items of a list with white space between.
    pub fn items(&self) -> Vec<Word> {
        self.text.split_whitespace().map(|item| Word::new(item, self.span)).collect()
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Dialect {
    /// Version 0.96.
    Old,
    /// Version 1.0, in HTML or XML.
    #[default]
    Current,
    /// The YAML form of an ontology.
    Short,
}

#[derive(Clone, Debug)]
pub struct Use {
    pub name: OntologyName,
    pub prefix: String,
    pub url: Option<String>,
    pub span: Span,
}

/// An ontology as it is written.
#[derive(Debug)]
pub struct Draft {
    pub name: OntologyName,
    pub span: Span,
    pub dialect: Dialect,
    pub description: Option<String>,
    pub declarators: Option<String>,
    pub compatible_with: Vec<String>,
    pub uses: Vec<Use>,
    pub declarations: Vec<Declaration>,
    pub inferences: Vec<Inference>,
    pub findings: Vec<Finding>,
}

impl Draft {
    pub fn new(name: OntologyName, span: Span, dialect: Dialect) -> Self {
        Self {
            name,
            span,
            dialect,
            description: None,
            declarators: None,
            compatible_with: Vec::new(),
            uses: Vec::new(),
            declarations: Vec::new(),
            inferences: Vec::new(),
            findings: Vec::new(),
        }
    }
}

#[derive(Debug)]
pub struct Declaration {
    pub name: Word,
    pub body: Body,
    pub description: Option<String>,
    pub short: Option<String>,
    pub span: Span,
}

#[derive(Debug)]
pub enum Body {
    Category {
        parents: Vec<Word>,
    },
    Relation {
        parameters: Vec<Parameter>,
    },
    Constant {
        categories: Vec<Word>,
    },
    Type,
    Rename {
        from: Word,
    },
    /// Its fault has been reported. Its name is kept so that each use of it is not reported too.
    Broken,
}

#[derive(Debug)]
pub struct Parameter {
    /// From 1.
    pub position: usize,
    pub kind: Word,
    pub short: Option<String>,
}

#[derive(Debug, Default)]
pub struct Inference {
    pub body: Vec<Clause>,
    pub head: Vec<Clause>,
    pub description: Option<String>,
    pub span: Span,
    /// Part of it could not be read. The rest is checked but never fires, since it would conclude too much.
    pub is_broken: bool,
}

/// An instance as it is written.
#[derive(Debug)]
pub struct Speaker {
    /// `None` if it is missing: its claims are checked, and then have no one to make them.
    pub key: Option<Word>,
    pub delegates: Vec<Word>,
    pub dialect: Dialect,
    /// The instance that it is inside; in version 0.96, its page.
    pub outer: Option<usize>,
    pub uses: Vec<Use>,
    pub clauses: Vec<Clause>,
    pub span: Span,
}

impl Speaker {
    pub fn new(key: Option<Word>, dialect: Dialect, span: Span) -> Self {
        Self { key, delegates: Vec::new(), dialect, outer: None, uses: Vec::new(), clauses: Vec::new(), span }
    }
}

/// A claim, or one part of a rule or query.
#[derive(Clone, Debug)]
pub struct Clause {
    pub predicate: Predicate,
    pub values: SmallVec<[Value; 2]>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum Predicate {
    Category(Word),
    Relation(Word),
    /// `name(…)`, which does not say which of the two it is.
    Either(Word),
    Comparison(Operator),
}

#[derive(Clone, Debug)]
pub struct Value {
    /// From 1.
    pub position: usize,
    pub word: Word,
    pub form: Form,
}

/// How a value is written, which limits the types that it can have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// In an attribute of markup.
    Markup,
    /// The text inside an `ATTRIBUTE` element.
    Wrapped,
    Variable,
    /// `<http://…>`
    Key,
    /// `"Ann Lee"`
    Quoted,
    /// `3.5`, `YES`, `1996-05-08`, `!Red`
    Bare,
}
