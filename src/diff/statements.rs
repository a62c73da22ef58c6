//! Claims as numbers, which are equal wherever RDF would write one triple for them.

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::moves::Move;
use crate::input::{Input, is_url};
use crate::model::{Claim, Claims, Literal, Symbol, Term, schema_org};
use crate::rdf;
use crate::value::{Base, escape_part, is_absolute};

const XSD_DATE: &str = "http://www.w3.org/2001/XMLSchema#date";

/// How keys and names become IRIs.
#[derive(Default)]
pub struct Spelling {
    /// The URL that a local file's name is resolved against.
    pub base: Option<Base>,
    /// The id of a SHOE ontology, and the namespace for its names. A later one wins.
    pub namespaces: Vec<(String, String)>,
    /// A key that only says where its snapshot lies would otherwise always differ. An earlier move wins.
    pub moves: Vec<Move>,
    /// Whether a day equals its midnight, as it must beside SHOE markup, which has one spelling for both.
    pub is_day_midnight: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    Term(usize),
    /// Those of the old side come first.
    Blank(usize),
}

/// A category is the relation `rdf:type`.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Statement {
    /// A term.
    pub name: usize,
    pub arguments: SmallVec<[Node; 2]>,
}

/// The first claim that makes a statement.
#[derive(Clone, Copy)]
pub struct Stated<'a> {
    pub file: &'a Claims,
    pub claim: &'a Claim,
}

pub type Side<'a> = IndexMap<Statement, Stated<'a>, FxBuildHasher>;

pub struct Statements<'s> {
    spelling: &'s Spelling,
    /// Each as it compares, and as it was first spelt.
    terms: IndexMap<Term, Term, FxBuildHasher>,
    symbols: FxHashMap<Symbol, usize>,
    blanks: usize,
}

impl<'s> Statements<'s> {
    pub fn new(spelling: &'s Spelling) -> Self {
        Self { spelling, terms: IndexMap::default(), symbols: FxHashMap::default(), blanks: 0 }
    }

    /// How many blank nodes the sides so far have.
    pub fn blanks(&self) -> usize {
        self.blanks
    }

    pub fn term(&self, number: usize) -> &Term {
        &self.terms[number]
    }

    /// The IRI that a term compares as, unless it is a literal.
    pub fn key(&self, number: usize) -> Option<&str> {
        match self.terms.get_index(number)? {
            (Term::Key(key), _) => Some(key),
            _ => None,
        }
    }

    pub fn find_key(&self, key: &str) -> Option<usize> {
        self.terms.get_index_of(&Term::Key(key.into()))
    }

    pub fn read<'a>(&mut self, files: &'a [Claims]) -> Side<'a> {
        let mut side = Side::with_capacity_and_hasher(files.iter().map(Claims::count).sum(), FxBuildHasher);
        let mut blanks = FxHashMap::<&str, usize>::default();
        let of_type = self.iri(&format!("{}type", rdf::RDF));
        for file in files {
            let base = self.spelling.address_of(file.source.name());
            for claim in file.instances.iter().flat_map(|instance| &instance.claims) {
                let mut blank = |label: &'a str| {
                    let next = self.blanks + blanks.len();
                    Node::Blank(*blanks.entry(label).or_insert(next))
                };
                let mut arguments = SmallVec::<[Option<Node>; 2]>::new();
                arguments.extend(claim.arguments.iter().map(|term| match term {
                    Term::Key(key) if key.starts_with("_:") => Some(blank(key)),
                    _ => None,
                }));
                let unnamed_class = Some(claim.symbol.iri()).filter(|iri| iri.starts_with("_:")).map(blank);
                let node = |(known, term): (Option<Node>, _)| known.unwrap_or_else(|| self.node(term, base.as_ref()));
                let mut arguments: SmallVec<_> = arguments.into_iter().zip(&claim.arguments).map(node).collect();
                let symbol = self.symbol(&claim.symbol);
                arguments.extend(claim.is_category.then(|| unnamed_class.unwrap_or(Node::Term(symbol))));
                let name = if claim.is_category { of_type } else { symbol };
                side.entry(Statement { name, arguments }).or_insert(Stated { file, claim });
            }
        }
        self.blanks += blanks.len();
        side
    }

    fn node(&mut self, term: &Term, base: Option<&Base>) -> Node {
        Node::Term(match term {
            Term::Constant(symbol) => self.symbol(symbol),
            Term::Key(key) if key.starts_with("urn:shoe:") => self.symbol(&rdf::symbol(key, None)),
            Term::Key(key) if is_absolute(key) => self.iri(key),
            Term::Key(key) => {
                let resolved = base.and_then(|base| base.key(key).ok());
                self.iri(&resolved.unwrap_or_else(|| format!("urn:shoe-key:{}", escape_part(key)).into()))
            }
            literal => self.number(self.spelling.value_of(literal), || literal.clone()),
        })
    }

    fn symbol(&mut self, symbol: &Symbol) -> usize {
        if let Some(&number) = self.symbols.get(symbol) {
            return number;
        }
        let given =
            self.spelling.namespaces.iter().rfind(|(id, _)| symbol.is_of_shoe() && **id == *symbol.ontology().id);
        let number = match given {
            Some((_, namespace)) => self.iri(&(rdf::whole_namespace(namespace) + symbol.name())),
            None => self.iri(symbol.iri_in_rdf()),
        };
        self.symbols.insert(symbol.clone(), number);
        number
    }

    fn iri(&mut self, iri: &str) -> usize {
        let iri = rdf::escape_iri(iri);
        let key: Arc<str> = schema_org::identity(&iri).into();
        self.number(Term::Key(Arc::clone(&key)), || Term::Key(if *key == *iri { key } else { iri.into() }))
    }

    fn number(&mut self, value: Term, spelt: impl FnOnce() -> Term) -> usize {
        let entry = self.terms.entry(value);
        let number = entry.index();
        entry.or_insert_with(spelt);
        number
    }
}

impl Spelling {
    /// What the relative keys of a file are resolved against, as when it is converted.
    fn address_of(&self, name: &str) -> Option<Base> {
        if is_url(name) { Base::parse(name).ok() } else { Input::file(name).url(self.base.as_ref()).ok() }
    }

    /// As a literal compares. [`Term::value`] takes a day for its midnight in UTC, whatever its zone.
    fn value_of(&self, literal: &Term) -> Term {
        let value = literal.value().into_owned();
        let day = match &value {
            Term::Date(date) if !date.has_time => date.to_string(),
            _ => return value,
        };
        let (spelt, _) = rdf::spell(literal);
        let zone = match spelt.trim().strip_prefix(day.as_str()).unwrap_or_default() {
            "" if self.is_day_midnight => return value,
            "+00:00" | "-00:00" => "Z",
            zone => zone,
        };
        Term::Literal(Arc::new(Literal::Typed { text: format!("{day}{zone}"), datatype: XSD_DATE.into() }))
    }
}
