//! Class expressions, data ranges and properties.

use super::is_individual;
use crate::model::{Symbol, Term};

/// A property, read forwards or backwards.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Property {
    pub symbol: Symbol,
    pub is_inverse: bool,
}

impl Property {
    pub fn named(symbol: Symbol) -> Self {
        Self { symbol, is_inverse: false }
    }

    pub fn inverse(&self) -> Self {
        Self { symbol: self.symbol.clone(), is_inverse: !self.is_inverse }
    }
}

/// A set of individuals or of literals. One type serves both, since a file may use a name without saying which it
/// is. Readers bound the depth of an expression, so it is safe to recurse on one.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Class {
    Thing,
    Nothing,
    /// A category, or a datatype that some file defines.
    Named(Symbol),
    And(Vec<Class>),
    Or(Vec<Class>),
    Not(Box<Class>),
    OneOf(Vec<Term>),
    Some(Property, Box<Class>),
    All(Property, Box<Class>),
    Value(Property, Term),
    HasSelf(Property),
    /// An unqualified cardinality counts values in `Thing`.
    AtLeast(u32, Property, Box<Class>),
    AtMost(u32, Property, Box<Class>),
    Exactly(u32, Property, Box<Class>),
    Data(DataRange),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum DataRange {
    /// Every literal.
    Any,
    /// A datatype of XML Schema or of RDF.
    Datatype(Symbol),
    Restricted(Box<Class>, Vec<Facet>),
}

/// A constraint of XML Schema, such as `minInclusive 18`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Facet {
    pub name: String,
    pub value: Term,
}

impl Class {
    /// The property of a restriction.
    pub fn property(&self) -> Option<&Property> {
        match self {
            Self::Some(property, _)
            | Self::All(property, _)
            | Self::Value(property, _)
            | Self::HasSelf(property)
            | Self::AtLeast(_, property, _)
            | Self::AtMost(_, property, _)
            | Self::Exactly(_, property, _) => Some(property),
            _ => None,
        }
    }

    /// The expressions directly inside it.
    pub fn parts(&self) -> &[Class] {
        match self {
            Self::And(parts) | Self::Or(parts) => parts,
            Self::Not(part)
            | Self::Some(_, part)
            | Self::All(_, part)
            | Self::AtLeast(_, _, part)
            | Self::AtMost(_, _, part)
            | Self::Exactly(_, _, part)
            | Self::Data(DataRange::Restricted(part, _)) => std::slice::from_ref(part),
            _ => &[],
        }
    }

    /// Visits it and every expression inside it.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Class)) {
        visit(self);
        self.parts().iter().for_each(|part| part.walk(visit));
    }

    /// Whether its form shows that it holds literals.
    pub fn is_data(&self) -> bool {
        match self {
            Self::Data(_) => true,
            Self::OneOf(terms) => terms.iter().any(|term| !is_individual(term)),
            Self::And(_) | Self::Or(_) | Self::Not(_) => self.parts().iter().any(Self::is_data),
            _ => false,
        }
    }
}
