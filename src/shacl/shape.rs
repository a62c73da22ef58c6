//! Shapes that are known to be well-formed.

use std::ops::RangeInclusive;
use std::slice;

use rustc_hash::{FxHashMap, FxHashSet};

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
    /// The classes that axioms put under a class in other ways than by `subClassOf` between two names. They count only
    /// for the shapes that are made from axioms.
    pub(super) narrower: FxHashMap<Node, Vec<Node>>,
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
    pub condition: Condition,
    /// Where its parameter is stated.
    pub origin: Origin,
}

/// What a constraint asks.
pub enum Condition {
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

impl Bound {
    pub fn allows(self, count: usize) -> bool {
        match self {
            Bound::AtLeast(least) => count >= least,
            Bound::AtMost(most) => count <= most,
        }
    }
}

impl Condition {
    /// Its parameter's name. With a capital, it is the start of its component's.
    pub fn name(&self) -> &'static str {
        match self {
            Condition::Each(test) => test.name(),
            Condition::Class(_) => "class",
            Condition::In(_) => "in",
            Condition::HasValue(_) => "hasValue",
            Condition::MinCount(_) => "minCount",
            Condition::MaxCount(_) => "maxCount",
            Condition::UniqueLang => "uniqueLang",
            Condition::Equals(_) => "equals",
            Condition::Disjoint(_) => "disjoint",
            Condition::LessThan { or_equals: false, .. } => "lessThan",
            Condition::LessThan { or_equals: true, .. } => "lessThanOrEquals",
            Condition::Closed(_) => "closed",
            Condition::Not(_) => "not",
            Condition::And(_) => "and",
            Condition::Or(_) => "or",
            Condition::Xone(_) => "xone",
            Condition::Node(_) => "node",
            Condition::Property(_) => "property",
            Condition::Qualified { bound: Bound::AtLeast(_), .. } => "qualifiedMinCount",
            Condition::Qualified { bound: Bound::AtMost(_), .. } => "qualifiedMaxCount",
            Condition::Query(_) => "sparql",
        }
    }

    /// If it judges each value by other shapes: those, and how many of them a value may meet.
    pub fn shapes_to_meet(&self) -> Option<(&[ShapeId], RangeInclusive<usize>)> {
        Some(match self {
            Condition::Not(shape) => (slice::from_ref(shape), 0..=0),
            Condition::Node(shape) | Condition::Property(shape) => (slice::from_ref(shape), 1..=1),
            Condition::And(shapes) => (shapes, shapes.len()..=shapes.len()),
            Condition::Or(shapes) => (shapes, 1..=usize::MAX),
            Condition::Xone(shapes) => (shapes, 1..=1),
            _ => return None,
        })
    }

    /// The shapes that it refers to.
    pub fn shapes(&self) -> impl Iterator<Item = ShapeId> {
        let (shapes, siblings): (&[ShapeId], &[ShapeId]) = match self {
            Condition::Qualified { shape, siblings, .. } => (slice::from_ref(shape), siblings),
            other => (other.shapes_to_meet().map_or(&[], |(shapes, _)| shapes), &[]),
        };
        shapes.iter().chain(siblings).copied()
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

    pub fn conditions(&self) -> impl Iterator<Item = &Condition> {
        self.constraints.iter().map(|constraint| &constraint.condition)
    }

    /// The shapes that its constraints refer to.
    pub fn referred(&self) -> impl Iterator<Item = ShapeId> {
        self.conditions().flat_map(Condition::shapes)
    }

    /// The predicates that its path, its targets and its comparisons name.
    pub fn predicates(&self) -> impl Iterator<Item = Node> {
        let targeted = self.targets.iter().filter_map(|target| match target {
            Target::SubjectsOf(predicate) | Target::ObjectsOf(predicate) => Some(*predicate),
            Target::Node(_) | Target::Class(_) => None,
        });
        let compared = self.conditions().filter_map(|condition| match condition {
            Condition::Equals(other) | Condition::Disjoint(other) | Condition::LessThan { other, .. } => Some(*other),
            _ => None,
        });
        self.path.iter().flat_map(Path::predicates).chain(targeted).chain(compared)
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
        let sees_all = |condition: &Condition| matches!(condition, Condition::Closed(_) | Condition::Query(_));
        if self.all.iter().flat_map(Shape::conditions).any(sees_all) {
            return None;
        }
        Some(self.all.iter().flat_map(Shape::predicates).chain([Node::TYPE, Node::SUBCLASS]).collect())
    }

    pub fn demands(&self) -> Vec<Demand<'_>> {
        let mut demands = Vec::new();
        for shape in &self.all {
            let properties = shape.conditions().filter_map(|condition| match condition {
                Condition::Property(property) if shape.path.is_none() => Some(&self.all[*property]),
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
        if *property == Node::TYPE {
            // A wrapper gives it by `categories`.
            return None;
        }
        let need = match &constraint.condition {
            Condition::MinCount(1..)
            | Condition::HasValue(_)
            | Condition::Qualified { bound: Bound::AtLeast(1..), .. } => Need::Value,
            Condition::Each(ValueTest::Datatype(datatype)) => Need::Datatype(datatype),
            _ => return None,
        };
        let origin = &constraint.origin;
        Some(Demand { class: self.graph.iri(class)?, property: self.graph.iri(*property)?, need, origin })
    }
}
