//! Whatever lets one fact follow from others: an inference, a parent, an argument's type or an axiom.

use std::fmt;
use std::sync::Arc;

use crate::diagnostic::Origin;
use crate::model::{Atom, Comparison, OntologyName, Term};

/// How much is inferred.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Inference {
    /// Only what is claimed.
    None,
    /// Also membership of a category's ancestors.
    Taxonomy,
    #[default]
    Full,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LawKind {
    /// A constant's category.
    Constant,
    /// A revision takes in a name of an earlier version.
    Revision,
    /// A category's parent.
    Parent,
    /// An argument's category.
    Argument,
    Rule,
    /// What class reasoning proves.
    Entailment,
}

impl LawKind {
    /// The least inference at which it holds.
    pub fn level(self) -> Inference {
        match self {
            LawKind::Constant | LawKind::Revision => Inference::None,
            LawKind::Parent => Inference::Taxonomy,
            LawKind::Argument | LawKind::Rule | LawKind::Entailment => Inference::Full,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            LawKind::Constant => "constant",
            LawKind::Revision => "revision",
            LawKind::Parent => "parent",
            LawKind::Argument => "argument type",
            LawKind::Rule => "rule",
            LawKind::Entailment => "class reasoning",
        }
    }
}

/// A safe Horn rule that knows where it was stated. With no body it states facts.
#[derive(Clone, Debug)]
pub struct Law {
    pub kind: LawKind,
    pub body: Vec<Atom>,
    pub comparisons: Vec<Comparison>,
    pub filters: Vec<Filter>,
    pub head: Vec<Atom>,
    /// Shared, since an axiom with a long list gives a law for each member.
    pub description: Option<Arc<str>>,
    pub origin: Origin,
    /// For an entailment in a proof: the statements that it follows from, in words.
    pub grounds: Vec<(String, Origin)>,
    /// It fires only on the claims of those who use this ontology; with `None`, on all.
    pub ontology: Option<OntologyName>,
}

impl Law {
    /// A law that fires on all claims.
    pub fn new(kind: LawKind, body: Vec<Atom>, head: Vec<Atom>, origin: Origin) -> Self {
        Self {
            kind,
            body,
            comparisons: Vec::new(),
            filters: Vec::new(),
            head,
            description: None,
            origin,
            grounds: Vec::new(),
            ontology: None,
        }
    }

    pub fn described(self, description: impl Into<Arc<str>>) -> Self {
        Self { description: Some(description.into()), ..self }
    }
}

/// A condition on a variable that no comparison can state, such as having some datatype.
#[derive(Clone)]
pub struct Filter {
    pub variable: Arc<str>,
    pub accepts: Arc<dyn Fn(&Term) -> bool + Send + Sync>,
}

impl fmt::Debug for Filter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "filter(?{})", self.variable)
    }
}
