//! Constraints that are SPARQL queries: `sh:sparql`, and the validators of a user's own components.

use std::sync::LazyLock;

use regex::{Captures, Regex};

use super::graph::{Graph, Node, Triple};
use super::path::Value;
use super::shape::Shape;
use super::validator::Fault;
use super::values::language;
use crate::diagnostic::Finding;
use crate::model::Term;
use crate::rdf;
use crate::sparql::{BoundQuery, NAMED_GRAPH, Solution, Triples};

pub struct QueryConstraint {
    pub query: BoundQuery,
    pub source: QuerySource,
    /// The component's parameters, as the shape gives them.
    pub arguments: Solution,
    /// They may have `{$name}` for a variable.
    pub messages: Vec<Term>,
}

#[derive(Clone, Copy)]
pub enum QuerySource {
    /// A value of `sh:sparql`.
    Constraint(Node),
    Component(Node),
}

/// What a query is asked of. The shapes are its one named graph.
pub struct Setting<'a> {
    pub data: &'a Graph,
    pub shapes: &'a Graph,
    pub shape: &'a Shape,
}

impl QueryConstraint {
    pub fn faults(&self, setting: &Setting<'_>, focus: Value, values: &[Value]) -> Result<Vec<Fault>, Finding> {
        let graph = setting.data;
        let mut bound = self.arguments.clone();
        bound.insert("this".into(), graph.term(focus.node).clone());
        bound.insert("currentShape".into(), graph.term(setting.shape.node).clone());
        bound.insert("shapesGraph".into(), Term::Key(NAMED_GRAPH.into()));
        let mut faults = Vec::new();
        if self.query.is_ask() {
            for value in values {
                let term = graph.term(value.node).clone();
                bound.insert("value".into(), term.clone());
                if self.query.solve(setting, &bound)?.is_empty() {
                    let messages = self.messages(setting.shape, &bound);
                    faults.push(Fault { value: Some(term), place: value.place, messages, ..Fault::default() });
                }
            }
            return Ok(faults);
        }
        for solution in self.query.solve(setting, &bound)? {
            if solution.get("failure") == Some(&Term::Truth(true)) {
                return Err(Finding::error("bad-shape", "this query says that it has failed, by `?failure`"));
            }
            let mut variables = bound.clone();
            variables.extend(solution);
            faults.push(self.fault(setting, focus, values, &variables));
        }
        Ok(faults)
    }

    /// The fault that a row of a `SELECT` stands for.
    fn fault(&self, setting: &Setting<'_>, focus: Value, values: &[Value], variables: &Solution) -> Fault {
        let graph = setting.data;
        let own = setting.shape.path.is_none().then(|| graph.term(focus.node));
        let value = variables.get("value").or(own).cloned();
        let path = variables.get("path").filter(|path| matches!(path, Term::Key(key) if !key.starts_with("_:")));
        let node = value.as_ref().and_then(|value| graph.find(value));
        let by_path = values.iter().find(|it| Some(it.node) == node).and_then(|it| it.place);
        let predicate = path.and_then(|path| graph.find(path));
        let mut stated = graph.about(focus.node).iter().filter(|triple| Some(triple.object) == node);
        let direct = stated.find(|triple| predicate.is_none_or(|it| it == triple.predicate)).and_then(|it| it.place);
        let messages = match variables.get("message") {
            Some(message) => vec![message.clone()],
            None => self.messages(setting.shape, variables),
        };
        Fault { value, place: by_path.or(direct), path: path.cloned(), messages, ..Fault::default() }
    }

    /// A shape's own messages overrule those of a component.
    fn messages(&self, shape: &Shape, variables: &Solution) -> Vec<Term> {
        static VARIABLE: LazyLock<Regex> =
            LazyLock::new(|| Regex::new(r"\{[?$](\w+)\}").expect("the pattern is a constant"));
        let is_overruled = matches!(self.source, QuerySource::Component(_)) && !shape.messages.is_empty();
        let templates = if is_overruled || self.messages.is_empty() { &shape.messages } else { &self.messages };
        let fill = |template: &Term| {
            let text = rdf::spell(template).0;
            let filled = VARIABLE.replace_all(&text, |found: &Captures<'_>| {
                variables.get(&found[1]).map_or_else(|| found[0].to_owned(), |term| rdf::spell(term).0.into_owned())
            });
            language(template).map_or_else(|| Term::Text(filled.as_ref().into()), |tag| rdf::tagged(&filled, tag))
        };
        templates.iter().map(fill).collect()
    }
}

impl Setting<'_> {
    /// The triples that an index gives for a pattern. With a subject, they may have another object than the pattern.
    fn candidates<'g>(
        graph: &'g Graph,
        pattern: [Option<&Term>; 3],
    ) -> Box<dyn ExactSizeIterator<Item = &'g Triple> + 'g> {
        let nodes = pattern.map(|term| term.map(|term| graph.find(term)));
        if nodes.contains(&Some(None)) {
            return Box::new([].iter());
        }
        match nodes.map(Option::flatten) {
            [Some(subject), Some(predicate), Some(object)] => {
                let triples = graph.outgoing(subject, predicate);
                Box::new(triples.binary_search_by_key(&object, |it| it.object).ok().map(|at| &triples[at]).into_iter())
            }
            [Some(subject), Some(predicate), None] => Box::new(graph.outgoing(subject, predicate).iter()),
            [Some(subject), None, _] => Box::new(graph.about(subject).iter()),
            [None, Some(predicate), object] => Box::new(graph.incoming(predicate, object)),
            [None, None, Some(object)] => Box::new(graph.mentioning(object)),
            [None, None, None] => Box::new(graph.triples().iter()),
        }
    }
}

impl Triples for Setting<'_> {
    fn matching(&self, pattern: [Option<&Term>; 3], is_named: bool) -> Vec<[Term; 3]> {
        let graph = if is_named { self.shapes } else { self.data };
        let object = pattern[2].and_then(|term| graph.find(term));
        let fitting = Self::candidates(graph, pattern).filter(|it| object.is_none_or(|object| object == it.object));
        fitting.map(|it| [it.subject, it.predicate, it.object].map(|node| graph.term(node).clone())).collect()
    }

    fn estimate(&self, pattern: [Option<&Term>; 3]) -> usize {
        Self::candidates(self.data, pattern).len()
    }

    fn spelling(&self, iri: &str) -> Option<&str> {
        self.data.iri(self.data.find_iri(iri)?)
    }
}
