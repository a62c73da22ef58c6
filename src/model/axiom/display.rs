//! Axioms in a short form, close to OWL's Manchester syntax.

use std::fmt::{self, Display, Formatter};

use super::{Axiom, Characteristic, Class, DataRange, Property, Statement, split_iri};
use crate::model::{Literal, Term};

fn joined<T: Display>(items: impl IntoIterator<Item = T>, separator: &str) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(separator)
}

/// A term as messages name it: an instance by its local name, and a text in quotes.
pub fn short(term: &Term) -> String {
    match term {
        Term::Key(key) if key.starts_with("_:") => "(unnamed)".into(),
        Term::Key(key) => split_iri(key.trim_end_matches('/')).1.into(),
        Term::Constant(symbol) => symbol.name().into(),
        Term::Text(text) => format!("{text:?}"),
        Term::Number(number) => number.to_string(),
        Term::Date(date) => date.to_string(),
        Term::Truth(truth) => truth.to_string(),
        Term::Literal(literal) => match &**literal {
            Literal::Tagged { text, language } => format!("{text:?}@{language}"),
            Literal::Typed { text, datatype } => format!("{text:?}^^{}", split_iri(datatype).1),
        },
    }
}

/// A class inside another, in brackets where it needs them.
fn inner(class: &Class) -> String {
    match class {
        Class::Thing | Class::Nothing | Class::Named(_) | Class::OneOf(_) | Class::Data(_) => class.to_string(),
        _ => format!("({class})"),
    }
}

impl Display for Property {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if self.is_inverse { write!(f, "inverse({})", self.symbol.name()) } else { f.write_str(self.symbol.name()) }
    }
}

impl Display for Class {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let counted = |word: &str, number: &u32, property: &Property, class: &Class| match class {
            Class::Thing => format!("{property} {word} {number}"),
            _ => format!("{property} {word} {number} {}", inner(class)),
        };
        f.write_str(&match self {
            Self::Thing => "Thing".into(),
            Self::Nothing => "Nothing".into(),
            Self::And(parts) if parts.is_empty() => "Thing".into(),
            Self::Or(parts) if parts.is_empty() => "Nothing".into(),
            Self::Named(symbol) | Self::Data(DataRange::Datatype(symbol)) => symbol.name().into(),
            Self::And(parts) => joined(parts.iter().map(inner), " and "),
            Self::Or(parts) => joined(parts.iter().map(inner), " or "),
            Self::Not(class) => format!("not {}", inner(class)),
            Self::OneOf(terms) => format!("{{{}}}", joined(terms.iter().map(short), ", ")),
            Self::Some(property, class) => format!("{property} some {}", inner(class)),
            Self::All(property, class) => format!("{property} only {}", inner(class)),
            Self::Value(property, value) => format!("{property} value {}", short(value)),
            Self::HasSelf(property) => format!("{property} self"),
            Self::AtLeast(number, property, class) => counted("min", number, property, class),
            Self::AtMost(number, property, class) => counted("max", number, property, class),
            Self::Exactly(number, property, class) => counted("exactly", number, property, class),
            Self::Data(DataRange::Any) => "Literal".into(),
            Self::Data(DataRange::Restricted(base, facets)) => {
                let facets = facets.iter().map(|facet| format!("{} {}", facet.name, short(&facet.value)));
                format!("{}[{}]", inner(base), joined(facets, ", "))
            }
        })
    }
}

impl Display for Characteristic {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Object => "an object property",
            Self::Data => "a data property",
            Self::Functional => "functional",
            Self::InverseFunctional => "inverse functional",
            Self::Transitive => "transitive",
            Self::Symmetric => "symmetric",
            Self::Asymmetric => "asymmetric",
            Self::Reflexive => "reflexive",
            Self::Irreflexive => "irreflexive",
            Self::PartOf => "a part-of relation",
        })
    }
}

impl Display for Statement {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::SubClass(a, b) => write!(f, "{a} subClassOf {b}"),
            Self::Equivalent(a, b) => write!(f, "{a} equivalentTo {b}"),
            Self::Disjoint(classes) => write!(f, "disjoint: {}", joined(classes, ", ")),
            Self::Partition { whole, parts } => write!(f, "{whole} is partitioned into {}", joined(parts, ", ")),
            Self::Key(class, properties) => write!(f, "{class} has the key {}", joined(properties, ", ")),
            Self::Datatype(symbol, range) => write!(f, "datatype {} is {range}", symbol.name()),
            Self::SubProperty(a, b) => write!(f, "{a} subPropertyOf {b}"),
            Self::EquivalentProperties(a, b) => write!(f, "{a} equivalentTo {b}"),
            Self::Inverse(a, b) => write!(f, "{a} inverseOf {b}"),
            Self::DisjointProperties(properties) => write!(f, "disjoint: {}", joined(properties, ", ")),
            Self::Chain(links, property) => write!(f, "{} subPropertyOf {property}", joined(links, " o ")),
            Self::LocalInverse([(c, p), (d, q)]) => write!(f, "{p} of {} inverseOf {q} of {}", inner(c), inner(d)),
            Self::Domain(property, class) => write!(f, "{property} domain {class}"),
            Self::Range(property, class) => write!(f, "{property} range {class}"),
            Self::DomainIncludes(property, class) => write!(f, "{property} domainIncludes {class}"),
            Self::RangeIncludes(property, class) => write!(f, "{property} rangeIncludes {class}"),
            Self::Is(property, characteristic) => write!(f, "{property} is {characteristic}"),
            Self::Member(member, class) => write!(f, "{} type {class}", short(member)),
            Self::Related(from, property, to) => write!(f, "{property}({}, {})", short(from), short(to)),
            Self::Unrelated(from, property, to) => write!(f, "not {property}({}, {})", short(from), short(to)),
            Self::Same(a, b) => write!(f, "{} sameAs {}", short(a), short(b)),
            Self::Different(terms) => write!(f, "different: {}", joined(terms.iter().map(short), ", ")),
            Self::General { text, .. } => write!(f, "general axiom: {}", joined(text.split_whitespace(), " ")),
            Self::NotUnderstood(what) => f.write_str(what),
        }
    }
}

impl Display for Axiom {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.statement.fmt(f)
    }
}
