//! Finds the focus nodes of each shape, and what is wrong with them.

mod conditions;
mod conformance;
mod reasons;

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::smallvec;

use self::conformance::{Question, Verdict};
use self::reasons::Lead;
use super::data::Data;
use super::graph::{Node, Place};
use super::path::{Value, Values};
use super::shape::{Condition, Constraint, Shape, ShapeId, Shapes, Target};
use super::{cycles, names, wording};
use crate::diagnostic::{Finding, deadline, limits};
use crate::model::{Ontology, Term};

/// One way in which a focus node breaks a constraint.
#[derive(Default)]
pub struct Fault {
    /// `None` if the fault is in how many values there are, or in one that is missing.
    pub value: Option<Term>,
    /// Where it shows, if not at the focus node's record.
    pub place: Option<Place>,
    /// What the value disagrees with.
    pub other: Option<Value>,
    /// How many values or shapes were counted.
    pub count: usize,
    /// In the place of the shape's path.
    pub path: Option<Term>,
    /// A query's own.
    pub messages: Vec<Term>,
}

/// SHACL's validation result, of any severity.
pub struct Breach<'a> {
    pub shape: &'a Shape,
    pub constraint: &'a Constraint,
    pub focus: Value,
    pub fault: Fault,
    /// Why the value does not meet the shape that the constraint refers to.
    pub reason: Option<Rc<Breach<'a>>>,
}

/// A finding for each result, in the order of their places, after warnings of names that the shapes have misspelt by
/// the claims and the `ontologies`. An error means that a shape could not be evaluated.
pub fn validate(shapes: &Shapes, mut data: Data, ontologies: &[Arc<Ontology>]) -> Result<Vec<Finding>, Finding> {
    data.graph.seal();
    let mut validator = Validator::new(shapes, &data);
    let mut breaches = Vec::new();
    let mut has_focus = false;
    for (id, shape) in shapes.all.iter().enumerate() {
        for focus in validator.focus_nodes(shape) {
            has_focus |= shape.is_stated;
            validator.report(id, Value::of(focus), &mut breaches)?;
        }
    }
    let mut findings = names::unknown(shapes, &data, ontologies, has_focus);
    breaches.sort_by_cached_key(|breach| wording::place(breach, &data));
    for mut breach in breaches {
        breach.reason = validator.reason(&breach)?;
        findings.push(wording::finding(&breach, shapes, &data));
    }
    Ok(findings)
}

struct Validator<'a> {
    shapes: &'a Shapes,
    data: &'a Data,
    circles: Vec<Option<usize>>,
    /// For all shapes but those that only look at a node's own term.
    verdicts: FxHashMap<Question, Verdict>,
    leads: FxHashMap<Question, Lead<'a>>,
    /// By a class, and by whether the shape that asks is stated.
    subclasses: FxHashMap<(Node, bool), Rc<FxHashSet<Node>>>,
    depth: usize,
}

impl<'a> Validator<'a> {
    fn new(shapes: &'a Shapes, data: &'a Data) -> Self {
        Self {
            shapes,
            data,
            circles: cycles::circles(&shapes.all),
            verdicts: FxHashMap::default(),
            leads: FxHashMap::default(),
            subclasses: FxHashMap::default(),
            depth: 0,
        }
    }

    /// A class and all those below it, as a shape sees them.
    fn subclasses(&mut self, shape: &Shape, class: Node) -> Rc<FxHashSet<Node>> {
        let find = || {
            let mut found = FxHashSet::from_iter([class]);
            let mut waiting = vec![class];
            while let Some(next) = waiting.pop() {
                let stated = self.data.graph.incoming(Node::SUBCLASS, Some(next)).map(|triple| triple.subject);
                let implied = self.shapes.narrower.get(&next).filter(|_| !shape.is_stated).into_iter().flatten();
                waiting.extend(stated.chain(implied.copied()).filter(|&subclass| found.insert(subclass)));
            }
            Rc::new(found)
        };
        Rc::clone(self.subclasses.entry((class, shape.is_stated)).or_insert_with(find))
    }

    fn focus_nodes(&mut self, shape: &Shape) -> Vec<Node> {
        let graph = &self.data.graph;
        let mut nodes = Vec::new();
        for target in &shape.targets {
            match *target {
                Target::Node(node) => nodes.push(node),
                Target::Class(class) => {
                    for &subclass in self.subclasses(shape, class).iter() {
                        nodes.extend(graph.incoming(Node::TYPE, Some(subclass)).map(|it| it.subject));
                    }
                }
                Target::SubjectsOf(predicate) => nodes.extend(graph.incoming(predicate, None).map(|it| it.subject)),
                Target::ObjectsOf(predicate) => nodes.extend(graph.incoming(predicate, None).map(|it| it.object)),
            }
        }
        nodes.sort_unstable();
        nodes.dedup();
        nodes
    }

    /// For SHACL `1` and `01` are two values, and for an axiom one.
    fn values(&self, shape: &Shape, focus: Value) -> Values {
        deadline::tick();
        let graph = &self.data.graph;
        let mut values = shape.path.as_ref().map_or_else(|| smallvec![focus], |path| path.values(graph, focus.node));
        if !shape.is_stated && values.len() > 1 {
            let mut seen = FxHashSet::default();
            values.retain(|value| seen.insert(graph.term(value.node).value()));
        }
        values
    }

    /// Adds the results of a shape and of its property shapes.
    fn report(&mut self, shape: ShapeId, focus: Value, found: &mut Vec<Breach<'a>>) -> Result<(), Finding> {
        let mut applied = FxHashSet::default();
        let mut repeats = 0;
        let mut waiting = Vec::new();
        self.apply(shape, focus, found, &mut waiting)?;
        while let Some((id, next)) = waiting.pop() {
            let nested =
                self.shapes.all[id].constraints.iter().find(|it| matches!(it.condition, Condition::Property(_)));
            if let Some(nested) = nested {
                // SHACL gives a result once for each way that leads to it, which in a circle would not end.
                let is_repeat = !applied.insert((id, next.node)) || (id, next.node) == (shape, focus.node);
                if is_repeat && (self.circles[id].is_some() || self.conforms(id, next.node)?) {
                    continue;
                }
                repeats += usize::from(is_repeat);
                if repeats > limits::SHAPE_REPEATS {
                    let message = format!("over {} ways lead to the same results", limits::SHAPE_REPEATS);
                    let finding = limits::exceeded(message).at(nested.origin.clone());
                    return Err(finding.advise("refer to a shape that others share with `sh:node`"));
                }
            }
            self.apply(id, next, found, &mut waiting)?;
        }
        Ok(())
    }

    /// Adds the results of a shape's own constraints. Its property shapes go to `waiting`, the first on top.
    fn apply(
        &mut self,
        id: ShapeId,
        focus: Value,
        found: &mut Vec<Breach<'a>>,
        waiting: &mut Vec<(ShapeId, Value)>,
    ) -> Result<(), Finding> {
        let shape = &self.shapes.all[id];
        let values = self.values(shape, focus);
        let earlier = waiting.len();
        for constraint in &shape.constraints {
            if let Condition::Property(property) = constraint.condition {
                waiting.extend(values.iter().map(|&value| (property, value)));
                continue;
            }
            for fault in self.faults(shape, constraint, focus, &values)? {
                found.push(Breach { shape, constraint, focus, fault, reason: None });
            }
        }
        waiting[earlier..].reverse();
        Ok(())
    }
}
