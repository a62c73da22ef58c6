//! The axioms of RDFS, DAML+OIL and OWL, in one spelling.

mod class;
mod display;
mod vocabulary;

pub use class::{Class, DataRange, Facet, Property};
pub use display::short;
pub use vocabulary::{Declaration, Header, Kind, Vocabulary};

use super::{Claim, Symbol, Term};
use crate::diagnostic::Origin;

/// The namespace of XML Schema's datatypes. Readers put it in place of the older ones.
pub const XSD: &str = "http://www.w3.org/2001/XMLSchema#";
pub const THING: &str = "http://www.w3.org/2002/07/owl#Thing";
/// The classes that every individual is in.
const UNIVERSAL: [&str; 3] =
    [THING, "http://www.w3.org/2002/07/owl#NamedIndividual", "http://www.w3.org/2000/01/rdf-schema#Resource"];
pub const SAME_AS: &str = "http://www.w3.org/2002/07/owl#sameAs";
pub const DIFFERENT_FROM: &str = "http://www.w3.org/2002/07/owl#differentFrom";
pub const LITERAL: &str = "http://www.w3.org/2000/01/rdf-schema#Literal";

/// A statement and its place. It displays in a short form, such as `Cat subClassOf eats some Fish`.
#[derive(Clone, Debug)]
pub struct Axiom {
    pub statement: Statement,
    pub origin: Origin,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Statement {
    SubClass(Class, Class),
    Equivalent(Class, Class),
    /// No two of them share a member.
    Disjoint(Vec<Class>),
    /// The whole is the union of the parts, which are disjoint.
    Partition {
        whole: Class,
        parts: Vec<Class>,
    },
    /// Named members of the class that agree on all the properties are one.
    Key(Class, Vec<Property>),
    /// A name for a data range, from OWL or from an XML Schema file.
    Datatype(Symbol, Class),

    SubProperty(Property, Property),
    EquivalentProperties(Property, Property),
    Inverse(Property, Property),
    DisjointProperties(Vec<Property>),
    /// A path along the links, of which there are two or more, implies the last property.
    Chain(Vec<Property>, Property),
    /// Two properties, each with its domain. Where `x` is in one's domain and has `y` for it, `y` has `x` for the other.
    LocalInverse([(Class, Property); 2]),
    Domain(Property, Class),
    Range(Property, Class),
    /// schema.org's expectation of a subject. Nothing follows from it.
    DomainIncludes(Property, Class),
    /// schema.org's expectation of a value. Nothing follows from it.
    RangeIncludes(Property, Class),
    Is(Property, Characteristic),

    Member(Term, Class),
    Related(Term, Property, Term),
    Unrelated(Term, Property, Term),
    Same(Term, Term),
    /// No two of them are one.
    Different(Vec<Term>),

    /// An axiom in another language. It is kept, and never evaluated.
    General {
        language: Option<String>,
        text: String,
    },
    /// What a reader could not make sense of, in words. A reasoner must own up to leaving it out.
    NotUnderstood(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Characteristic {
    /// Its values are individuals.
    Object,
    /// Its values are literals.
    Data,
    Functional,
    InverseFunctional,
    Transitive,
    Symmetric,
    Asymmetric,
    Reflexive,
    Irreflexive,
    /// It relates a part to its whole. Nothing follows from that.
    PartOf,
}

impl Statement {
    /// A category claim or a binary relation claim. Other arities have no place in a description logic.
    pub fn of_claim(claim: &Claim) -> Option<Self> {
        let symbol = claim.symbol.clone();
        match (claim.is_category, &claim.arguments[..]) {
            (true, [member]) if UNIVERSAL.contains(&symbol.iri()) => Some(Self::Member(member.clone(), Class::Thing)),
            (false, [a, b]) if symbol.iri() == SAME_AS => Some(Self::Same(a.clone(), b.clone())),
            (false, [a, b]) if symbol.iri() == DIFFERENT_FROM => Some(Self::Different(vec![a.clone(), b.clone()])),
            (true, [member]) => Some(Self::Member(member.clone(), Class::Named(symbol))),
            (false, [from, to]) => Some(Self::Related(from.clone(), Property::named(symbol), to.clone())),
            _ => None,
        }
    }

    /// Its outermost class expressions.
    pub fn classes(&self) -> Vec<&Class> {
        match self {
            Self::SubClass(a, b) | Self::Equivalent(a, b) | Self::LocalInverse([(a, _), (b, _)]) => vec![a, b],
            Self::Disjoint(classes) => classes.iter().collect(),
            Self::Partition { whole, parts } => std::iter::once(whole).chain(parts).collect(),
            Self::Key(class, _)
            | Self::Datatype(_, class)
            | Self::Domain(_, class)
            | Self::Range(_, class)
            | Self::DomainIncludes(_, class)
            | Self::RangeIncludes(_, class)
            | Self::Member(_, class) => vec![class],
            _ => Vec::new(),
        }
    }

    /// The properties that it names outside class expressions.
    pub fn properties(&self) -> Vec<&Property> {
        match self {
            Self::SubProperty(a, b)
            | Self::EquivalentProperties(a, b)
            | Self::Inverse(a, b)
            | Self::LocalInverse([(_, a), (_, b)]) => vec![a, b],
            Self::Key(_, properties) | Self::DisjointProperties(properties) => properties.iter().collect(),
            Self::Chain(links, property) => links.iter().chain([property]).collect(),
            Self::Domain(property, _)
            | Self::Range(property, _)
            | Self::DomainIncludes(property, _)
            | Self::RangeIncludes(property, _)
            | Self::Is(property, _)
            | Self::Related(_, property, _)
            | Self::Unrelated(_, property, _) => vec![property],
            _ => Vec::new(),
        }
    }
}

/// Whether a term names an individual, as opposed to being a literal.
pub fn is_individual(term: &Term) -> bool {
    matches!(term, Term::Key(_) | Term::Constant(_))
}

/// An IRI's namespace and its local name, which follows the last `#`, else the last `/` or `:`.
pub fn split_iri(iri: &str) -> (&str, &str) {
    let cut = iri.rfind('#').or_else(|| iri.rfind(['/', ':'])).map_or(0, |at| at + 1);
    iri.split_at(if cut == iri.len() { 0 } else { cut })
}
