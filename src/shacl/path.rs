//! Property paths, and the nodes that they reach.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::graph::{Graph, Node, Place, Triple};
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

/// Most properties have few values for one thing.
pub type Values = SmallVec<[Value; 2]>;

impl Value {
    pub fn of(node: Node) -> Self {
        Self { node, place: None }
    }
}

impl Path {
    /// Each node once, in order.
    pub fn values(&self, graph: &Graph, focus: Node) -> Values {
        match self {
            Path::Predicate(predicate) => graph.outgoing(focus, *predicate).iter().map(object_of).collect(),
            _ => Walk { graph, repeated: FxHashSet::default() }.follow(self, &[Value::of(focus)], false).into(),
        }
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

/// The way along one path from one focus node.
struct Walk<'a> {
    graph: &'a Graph,
    /// Each repeated part of the path, by its address, with the nodes that it has reached. The rest of the path is
    /// followed from each of them once, so repeats inside one another do not multiply.
    repeated: FxHashSet<(*const Path, Node)>,
}

impl Walk<'_> {
    fn follow(&mut self, path: &Path, starts: &[Value], is_backwards: bool) -> Vec<Value> {
        deadline::tick();
        let graph = self.graph;
        let mut reached: Vec<Value> = match path {
            Path::Predicate(predicate) if is_backwards => {
                let triples = starts.iter().flat_map(|start| graph.incoming(*predicate, Some(start.node)));
                triples.map(|triple| Value { node: triple.subject, place: triple.place }).collect()
            }
            Path::Predicate(predicate) => {
                starts.iter().flat_map(|start| graph.outgoing(start.node, *predicate)).map(object_of).collect()
            }
            Path::Inverse(inner) => self.follow(inner, starts, !is_backwards),
            Path::Sequence(steps) => {
                let step = |reached: Vec<Value>, next: &Path| self.follow(next, &reached, is_backwards);
                if is_backwards {
                    steps.iter().rev().fold(starts.to_vec(), step)
                } else {
                    steps.iter().fold(starts.to_vec(), step)
                }
            }
            Path::Alternative(ways) => ways.iter().flat_map(|way| self.follow(way, starts, is_backwards)).collect(),
            Path::ZeroOrMore(inner) => [starts, &self.repeat(inner, starts, is_backwards)].concat(),
            Path::OneOrMore(inner) => self.repeat(inner, starts, is_backwards),
            Path::ZeroOrOne(inner) => [starts, &self.follow(inner, starts, is_backwards)].concat(),
        };
        reached.sort_by_key(|value| value.node);
        reached.dedup_by_key(|value| value.node);
        reached
    }

    /// What one or more walks along a part reach, and no earlier walk along it has.
    fn repeat(&mut self, part: &Path, starts: &[Value], is_backwards: bool) -> Vec<Value> {
        let mut reached = Vec::new();
        let mut newest = starts.to_vec();
        while !newest.is_empty() {
            newest = self.follow(part, &newest, is_backwards);
            newest.retain(|value| self.repeated.insert((part, value.node)));
            reached.extend_from_slice(&newest);
        }
        reached
    }
}

fn object_of(triple: &Triple) -> Value {
    Value { node: triple.object, place: triple.place }
}
