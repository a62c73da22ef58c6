//! Property paths, and the nodes that they reach.

use rustc_hash::FxHashSet;

use super::graph::{Graph, Node, Place};
use crate::diagnostic::deadline;

/// The reader bounds a path's depth, so it is safe to recurse on one.
#[derive(Clone, Debug)]
pub enum Path {
    Predicate(Node),
    Inverse(Box<Path>),
    Sequence(Vec<Path>),
    Alternative(Vec<Path>),
    ZeroOrMore(Box<Path>),
    OneOrMore(Box<Path>),
    ZeroOrOne(Box<Path>),
}

/// A node, with the place of the triple that led to it.
#[derive(Clone, Copy, Debug)]
pub struct Value {
    pub node: Node,
    pub place: Option<Place>,
}

impl Value {
    pub fn of(node: Node) -> Self {
        Self { node, place: None }
    }
}

impl Path {
    /// Each node once.
    pub fn values(&self, graph: &Graph, focus: Node) -> Vec<Value> {
        self.walk(graph, &[Value::of(focus)], false)
    }

    fn walk(&self, graph: &Graph, starts: &[Value], is_backwards: bool) -> Vec<Value> {
        deadline::tick();
        let mut reached: Vec<Value> = match self {
            Path::Predicate(predicate) if is_backwards => {
                let triples = starts.iter().flat_map(|start| graph.to(*predicate, Some(start.node)));
                triples.map(|triple| Value { node: triple.subject, place: triple.place }).collect()
            }
            Path::Predicate(predicate) => {
                let triples = starts.iter().flat_map(|start| graph.from(start.node, *predicate));
                triples.map(|triple| Value { node: triple.object, place: triple.place }).collect()
            }
            Path::Inverse(inner) => inner.walk(graph, starts, !is_backwards),
            Path::Sequence(steps) => {
                let step = |reached: Vec<Value>, next: &Path| next.walk(graph, &reached, is_backwards);
                if is_backwards {
                    steps.iter().rev().fold(starts.to_vec(), step)
                } else {
                    steps.iter().fold(starts.to_vec(), step)
                }
            }
            Path::Alternative(ways) => ways.iter().flat_map(|way| way.walk(graph, starts, is_backwards)).collect(),
            Path::ZeroOrMore(inner) => [starts, &inner.repeat(graph, starts, is_backwards)].concat(),
            Path::OneOrMore(inner) => inner.repeat(graph, starts, is_backwards),
            Path::ZeroOrOne(inner) => [starts, &inner.walk(graph, starts, is_backwards)].concat(),
        };
        reached.sort_by_key(|value| value.node);
        reached.dedup_by_key(|value| value.node);
        reached
    }

    /// What one or more walks reach.
    fn repeat(&self, graph: &Graph, starts: &[Value], is_backwards: bool) -> Vec<Value> {
        let mut seen = FxHashSet::default();
        let mut reached = Vec::new();
        let mut newest = starts.to_vec();
        while !newest.is_empty() {
            newest = self.walk(graph, &newest, is_backwards);
            newest.retain(|value| seen.insert(value.node));
            reached.extend_from_slice(&newest);
        }
        reached
    }

    pub fn predicates(&self) -> Vec<Node> {
        match self {
            Path::Predicate(predicate) => vec![*predicate],
            Path::Sequence(parts) | Path::Alternative(parts) => parts.iter().flat_map(Path::predicates).collect(),
            Path::Inverse(inner) | Path::ZeroOrMore(inner) | Path::OneOrMore(inner) | Path::ZeroOrOne(inner) => {
                inner.predicates()
            }
        }
    }

    /// In SPARQL's syntax, with each predicate as `name` gives it.
    pub fn text(&self, name: &dyn Fn(Node) -> String) -> String {
        let part = |path: &Path| match path {
            Path::Predicate(predicate) => name(*predicate),
            other => format!("({})", other.text(name)),
        };
        match self {
            Path::Predicate(predicate) => name(*predicate),
            Path::Inverse(inner) => format!("^{}", part(inner)),
            Path::Sequence(steps) => Vec::from_iter(steps.iter().map(part)).join("/"),
            Path::Alternative(ways) => Vec::from_iter(ways.iter().map(part)).join("|"),
            Path::ZeroOrMore(inner) => format!("{}*", part(inner)),
            Path::OneOrMore(inner) => format!("{}+", part(inner)),
            Path::ZeroOrOne(inner) => format!("{}?", part(inner)),
        }
    }
}
