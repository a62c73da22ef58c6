//! Shapes that are known to be well-formed.

use rustc_hash::FxHashSet;

use super::graph::{Graph, Node};
use super::path::Path;
use super::query::QueryConstraint;
use super::values::ValueTest;
use crate::diagnostic::Origin;
use crate::model::Term;

/// A shape's number among its [`Shapes`].
pub type ShapeId = usize;

pub struct Shapes {
    /// The triples that they were read from. Every [`Node`] in a shape is one of its terms.
    pub(super) graph: Graph,
    pub(super) all: Vec<Shape>,
}

pub struct Shape {
    pub node: Node,
    pub targets: Vec<Target>,
    /// `None` for a node shape, whose one value is its focus node.
    pub path: Option<Path>,
    pub constraints: Vec<Constraint>,
    /// `None` for `sh:Violation`.
    pub severity: Option<Node>,
    pub messages: Vec<Term>,
    /// Whether a file of shapes states it. Otherwise it is made from an axiom.
    pub is_stated: bool,
}

#[derive(Clone, Copy)]
pub enum Target {
    Node(Node),
    Class(Node),
    SubjectsOf(Node),
    ObjectsOf(Node),
}

pub struct Constraint {
    pub rule: Rule,
    /// Where its parameter is stated.
    pub origin: Origin,
}

pub enum Rule {
    /// What a value's own term decides.
    Each(ValueTest),
    Class(Node),
    In(Vec<Node>),
    HasValue(Node),
    MinCount(usize),
    MaxCount(usize),
    UniqueLang,
    Equals(Node),
    Disjoint(Node),
    LessThan {
        other: Node,
        or_equals: bool,
    },
    /// The predicates that are allowed.
    Closed(FxHashSet<Node>),
    Not(ShapeId),
    And(Vec<ShapeId>),
    Or(Vec<ShapeId>),
    Xone(Vec<ShapeId>),
    Node(ShapeId),
    Property(ShapeId),
    /// The values that count are those that meet `shape` and none of `siblings`.
    Qualified {
        shape: ShapeId,
        siblings: Vec<ShapeId>,
        bound: Bound,
    },
    Query(Box<QueryConstraint>),
}

#[derive(Clone, Copy)]
pub enum Bound {
    AtLeast(usize),
    AtMost(usize),
}

impl Rule {
    /// Its parameter's name. With a capital, it is the start of its component's.
    pub fn name(&self) -> &'static str {
        match self {
            Rule::Each(test) => test.name(),
            Rule::Class(_) => "class",
            Rule::In(_) => "in",
            Rule::HasValue(_) => "hasValue",
            Rule::MinCount(_) => "minCount",
            Rule::MaxCount(_) => "maxCount",
            Rule::UniqueLang => "uniqueLang",
            Rule::Equals(_) => "equals",
            Rule::Disjoint(_) => "disjoint",
            Rule::LessThan { or_equals: false, .. } => "lessThan",
            Rule::LessThan { or_equals: true, .. } => "lessThanOrEquals",
            Rule::Closed(_) => "closed",
            Rule::Not(_) => "not",
            Rule::And(_) => "and",
            Rule::Or(_) => "or",
            Rule::Xone(_) => "xone",
            Rule::Node(_) => "node",
            Rule::Property(_) => "property",
            Rule::Qualified { bound: Bound::AtLeast(_), .. } => "qualifiedMinCount",
            Rule::Qualified { bound: Bound::AtMost(_), .. } => "qualifiedMaxCount",
            Rule::Query(_) => "sparql",
        }
    }

    /// The shapes that it refers to.
    pub fn shapes(&self) -> Vec<ShapeId> {
        match self {
            Rule::Not(shape) | Rule::Node(shape) | Rule::Property(shape) => vec![*shape],
            Rule::And(shapes) | Rule::Or(shapes) | Rule::Xone(shapes) => shapes.clone(),
            Rule::Qualified { shape, siblings, .. } => [&[*shape], &siblings[..]].concat(),
            _ => Vec::new(),
        }
    }
}

impl Shape {
    pub fn empty(node: Node) -> Self {
        Self {
            node,
            targets: Vec::new(),
            path: None,
            constraints: Vec::new(),
            severity: None,
            messages: Vec::new(),
            is_stated: true,
        }
    }

    pub fn rules(&self) -> impl Iterator<Item = &Rule> {
        self.constraints.iter().map(|constraint| &constraint.rule)
    }
}

/// Something that every member of a class must do, and that can be foreseen from a wrapper. Names are IRIs.
pub struct Demand<'a> {
    pub class: &'a str,
    pub property: &'a str,
    pub need: Need<'a>,
    pub origin: &'a Origin,
}

pub enum Need<'a> {
    Value,
    Datatype(&'a str),
}

impl Shapes {
    pub fn has_targets(&self) -> bool {
        self.all.iter().any(|shape| !shape.targets.is_empty())
    }

    /// The predicates whose triples can change a result; `None` if any can.
    pub(super) fn predicates(&self) -> Option<FxHashSet<Node>> {
        let mut seen = FxHashSet::from_iter([Node::TYPE, Node::SUBCLASS]);
        for shape in &self.all {
            seen.extend(shape.path.iter().flat_map(Path::predicates));
            for target in &shape.targets {
                if let Target::SubjectsOf(predicate) | Target::ObjectsOf(predicate) = target {
                    seen.insert(*predicate);
                }
            }
            for rule in shape.rules() {
                match rule {
                    Rule::Closed(_) | Rule::Query(_) => return None,
                    Rule::Equals(other) | Rule::Disjoint(other) | Rule::LessThan { other, .. } => {
                        seen.insert(*other);
                    }
                    _ => {}
                }
            }
        }
        Some(seen)
    }

    pub fn demands(&self) -> Vec<Demand<'_>> {
        let mut demands = Vec::new();
        for shape in &self.all {
            let properties = shape.rules().filter_map(|rule| match rule {
                Rule::Property(property) if shape.path.is_none() => Some(&self.all[*property]),
                _ => None,
            });
            for property in properties.chain([shape]) {
                for target in &shape.targets {
                    demands.extend(property.constraints.iter().filter_map(|it| self.demand(*target, property, it)));
                }
            }
        }
        demands
    }

    fn demand<'a>(&'a self, target: Target, shape: &Shape, constraint: &'a Constraint) -> Option<Demand<'a>> {
        let (Target::Class(class), Some(Path::Predicate(property))) = (target, &shape.path) else { return None };
        let need = match &constraint.rule {
            Rule::MinCount(1..) | Rule::HasValue(_) | Rule::Qualified { bound: Bound::AtLeast(1..), .. } => Need::Value,
            Rule::Each(ValueTest::Datatype(datatype)) => Need::Datatype(datatype),
            _ => return None,
        };
        let origin = &constraint.origin;
        Some(Demand { class: self.graph.iri(class)?, property: self.graph.iri(*property)?, need, origin })
    }
}
