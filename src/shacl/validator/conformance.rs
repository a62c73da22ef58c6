//! Whether a node meets a shape, also where shapes refer to one another in a circle.
//!
//! SHACL leaves recursion open. Here a node is taken to meet a shape of a circle until that shows a fault; then all
//! that relied on it is evaluated again. A verdict only ever turns from yes to no, so this ends, and it needs no stack.

use rustc_hash::FxHashMap;

use super::Validator;
use crate::diagnostic::Finding;
use crate::shacl::graph::Node;
use crate::shacl::shape::ShapeId;

type Question = (ShapeId, Node);

/// The work on one circle.
pub struct Solver {
    circle: ShapeId,
    current: Question,
    waiting: Vec<Question>,
    /// For each question, those whose verdicts rest on it.
    dependants: FxHashMap<Question, Vec<Question>>,
}

impl Validator<'_> {
    pub(super) fn conforms(&mut self, shape: ShapeId, node: Node) -> Result<bool, Finding> {
        let question = (shape, node);
        let circle = self.circles[shape];
        if let Some(solver) = self.solver.as_mut().filter(|solver| Some(solver.circle) == circle) {
            solver.dependants.entry(question).or_default().push(solver.current);
            return Ok(*self.verdicts.entry(question).or_insert_with(|| {
                solver.waiting.push(question);
                true
            }));
        }
        if let Some(&verdict) = self.verdicts.get(&question) {
            return Ok(verdict);
        }
        if let Some(circle) = circle {
            return self.solve(circle, question);
        }
        let verdict = self.evaluate(shape, node)?;
        if self.shapes.all[shape].rules().any(|rule| !rule.shapes().is_empty()) {
            self.verdicts.insert(question, verdict);
        }
        Ok(verdict)
    }

    fn solve(&mut self, circle: ShapeId, first: Question) -> Result<bool, Finding> {
        let solver = Solver { circle, current: first, waiting: vec![first], dependants: FxHashMap::default() };
        let outer = self.solver.replace(solver);
        self.verdicts.insert(first, true);
        while let Some(question @ (shape, node)) = self.solver.as_mut().and_then(Solver::next) {
            if self.verdicts[&question] && !self.evaluate(shape, node)? {
                self.verdicts.insert(question, false);
                self.solver.iter_mut().for_each(|solver| solver.reopen_dependants(question));
            }
        }
        self.solver = outer;
        Ok(self.verdicts[&first])
    }
}

impl Solver {
    fn next(&mut self) -> Option<Question> {
        self.current = self.waiting.pop()?;
        Some(self.current)
    }

    fn reopen_dependants(&mut self, question: Question) {
        self.waiting.extend(self.dependants.remove(&question).unwrap_or_default());
    }
}
