//! Finds the focus nodes of each shape, and what is wrong with them.

mod conformance;
mod rules;

use rustc_hash::{FxHashMap, FxHashSet};

use self::conformance::Solver;
use super::data::Data;
use super::graph::{Node, Place};
use super::path::Value;
use super::shape::{Constraint, Rule, Shape, ShapeId, Shapes, Target};
use super::{cycles, wording};
use crate::diagnostic::{Finding, deadline, limits};
use crate::model::Term;

/// Shapes inside one another, not counting a return to one that refers to itself.
const NESTING: usize = 100;
/// How many shapes down a finding looks for the reason why a value does not meet one.
const REASONS: usize = 3;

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

/// SHACL's validation result.
pub struct Violation<'a> {
    pub shape: &'a Shape,
    pub constraint: &'a Constraint,
    pub focus: Value,
    pub fault: Fault,
    /// Why the value does not meet the shape that the constraint refers to.
    pub reason: Option<Box<Violation<'a>>>,
}

/// A finding for each result, in the order of their places. An error means that a shape could not be evaluated.
pub fn validate(shapes: &Shapes, mut data: Data) -> Result<Vec<Finding>, Finding> {
    data.graph.seal();
    let mut validator = Validator::new(shapes, &data);
    let mut violations = Vec::new();
    let mut has_focus = false;
    for (id, shape) in shapes.all.iter().enumerate() {
        for focus in validator.focus_nodes(shape) {
            has_focus = true;
            validator.report(id, Value::of(focus), &mut violations)?;
        }
    }
    let mut findings = Vec::from_iter(wording::nothing_targeted(shapes, &data).filter(|_| !has_focus));
    violations.sort_by_cached_key(|violation| wording::place(violation, &data));
    for mut violation in violations {
        violation.reason = validator.reason(&violation, REASONS)?;
        findings.push(wording::finding(&violation, shapes, &data));
    }
    Ok(findings)
}

struct Validator<'a> {
    shapes: &'a Shapes,
    data: &'a Data,
    circles: Vec<Option<ShapeId>>,
    /// Whether a node meets a shape, for the shapes that refer to others. While a circle is being solved, `true` is
    /// only an assumption for the shapes in it.
    verdicts: FxHashMap<(ShapeId, Node), bool>,
    solver: Option<Solver>,
    subclasses: FxHashMap<Node, FxHashSet<Node>>,
    depth: usize,
}

impl<'a> Validator<'a> {
    fn new(shapes: &'a Shapes, data: &'a Data) -> Self {
        Self {
            shapes,
            data,
            circles: cycles::circles(&shapes.all),
            verdicts: FxHashMap::default(),
            solver: None,
            subclasses: FxHashMap::default(),
            depth: 0,
        }
    }

    fn focus_nodes(&self, shape: &Shape) -> Vec<Node> {
        let graph = &self.data.graph;
        let mut nodes = Vec::new();
        for target in &shape.targets {
            match *target {
                Target::Node(node) => nodes.push(node),
                Target::Class(class) => nodes.extend(graph.instances(class)),
                Target::SubjectsOf(predicate) => nodes.extend(graph.to(predicate, None).map(|it| it.subject)),
                Target::ObjectsOf(predicate) => nodes.extend(graph.to(predicate, None).map(|it| it.object)),
            }
        }
        nodes.sort_unstable();
        nodes.dedup();
        nodes
    }

    fn values(&self, shape: &Shape, focus: Value) -> Vec<Value> {
        deadline::tick();
        shape.path.as_ref().map_or_else(|| vec![focus], |path| path.values(&self.data.graph, focus.node))
    }

    /// Adds the results of a shape and of its property shapes. One that is in a circle is applied to a node once.
    fn report(&mut self, shape: ShapeId, focus: Value, found: &mut Vec<Violation<'a>>) -> Result<(), Finding> {
        let mut applied = FxHashSet::default();
        let mut waiting = vec![(shape, focus)];
        while let Some((id, focus)) = waiting.pop() {
            if self.circles[id].is_some() && !applied.insert((id, focus.node)) {
                continue;
            }
            let shape = &self.shapes.all[id];
            let values = self.values(shape, focus);
            let earlier = waiting.len();
            for constraint in &shape.constraints {
                if let Rule::Property(property) = constraint.rule {
                    waiting.extend(values.iter().map(|&value| (property, value)));
                    continue;
                }
                let faults = self.faults(shape, constraint, focus, &values)?;
                found.extend(faults.into_iter().map(|fault| Violation {
                    shape,
                    constraint,
                    focus,
                    fault,
                    reason: None,
                }));
            }
            waiting[earlier..].reverse();
        }
        Ok(())
    }

    /// The first result of the shapes that a value had to meet.
    fn reason(&mut self, violation: &Violation<'a>, levels: usize) -> Result<Option<Box<Violation<'a>>>, Finding> {
        let rule = &violation.constraint.rule;
        let node = violation.fault.value.as_ref().and_then(|value| self.data.graph.find(value));
        let Some(node) = node.filter(|_| levels > 0 && matches!(rule, Rule::Node(_) | Rule::And(_))) else {
            return Ok(None);
        };
        let mut inner = Vec::new();
        for shape in rule.shapes() {
            self.report(shape, Value { node, place: violation.fault.place }, &mut inner)?;
        }
        let Some(first) = inner.into_iter().next() else { return Ok(None) };
        Ok(Some(self.reason(&first, levels - 1)?.unwrap_or_else(|| first.into())))
    }

    /// Whether a node breaks no constraint of a shape, by the verdicts so far on the shapes of its circle.
    fn evaluate(&mut self, id: ShapeId, node: Node) -> Result<bool, Finding> {
        let shape = &self.shapes.all[id];
        let focus = Value::of(node);
        let values = self.values(shape, focus);
        for constraint in &shape.constraints {
            if self.depth == NESTING {
                let finding = limits::exceeded(format!("more than {NESTING} shapes are inside one another here"));
                return Err(finding.at(constraint.origin.clone()).advise("give the inner ones targets of their own"));
            }
            self.depth += 1;
            let faults = self.faults(shape, constraint, focus, &values)?;
            self.depth -= 1;
            if !faults.is_empty() {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
