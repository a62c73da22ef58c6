//! Whether a node meets a shape, also where shapes refer to one another in a circle.
//!
//! SHACL leaves recursion open. Here a question is answered after those that it rests on, so data without a circle gets
//! the one verdict that it can have. Of questions that rest on one another, those are answered first that need no guess.
//! The others are taken to hold until that shows a fault. A guess only ever turns from yes to no, so this ends.

use std::ops::RangeInclusive;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::Validator;
use crate::diagnostic::{Finding, limits};
use crate::shacl::cycles;
use crate::shacl::graph::Node;
use crate::shacl::path::Value;
use crate::shacl::shape::{Condition, Constraint, Shape, ShapeId};

/// Does this node meet this shape?
pub type Question = (ShapeId, Node);

/// `None` while it is open.
pub type Verdict = Option<bool>;

/// The unanswered questions that one leads to, about the shapes of one circle.
struct Inquiry {
    questions: IndexSet<Question, FxBuildHasher>,
    /// For each, the numbers of those that rest on it.
    askers: Vec<Vec<usize>>,
}

impl Validator<'_> {
    pub(super) fn conforms(&mut self, shape: ShapeId, node: Node) -> Result<bool, Finding> {
        Ok(self.verdict((shape, node))? != Some(false))
    }

    fn verdict(&mut self, question: Question) -> Result<Verdict, Finding> {
        if let Some(&verdict) = self.verdicts.get(&question) {
            return Ok(verdict);
        }
        if self.circles[question.0].is_some() {
            self.solve(question)?;
            return Ok(self.verdicts[&question]);
        }
        let verdict = self.evaluate(question)?;
        let shape = &self.shapes.all[question.0];
        if !shape.conditions().all(|condition| matches!(condition, Condition::Each(_))) || shape.path.is_some() {
            self.verdicts.insert(question, verdict);
        }
        Ok(verdict)
    }

    /// Answers a question about a shape in a circle, and all in that circle that it rests on.
    fn solve(&mut self, first: Question) -> Result<(), Finding> {
        let mut questions = IndexSet::<Question, FxBuildHasher>::from_iter([first]);
        let mut asked: Vec<Vec<usize>> = Vec::new();
        while let Some(&question) = questions.get_index(asked.len()) {
            asked.push(self.unanswered(question).into_iter().map(|next| questions.insert_full(next).0).collect());
        }
        let inquiry = Inquiry { questions, askers: cycles::users(&asked) };
        for mut group in cycles::groups(&asked, &inquiry.askers) {
            group.sort_unstable();
            self.revise(&inquiry, &group, None)?;
            group.retain(|&number| self.verdicts[&inquiry.questions[number]].is_none());
            self.revise(&inquiry, &group, Some(true))?;
        }
        Ok(())
    }

    /// The questions that one rests on, of those about its own circle of shapes.
    fn unanswered(&self, (id, node): Question) -> Vec<Question> {
        let shape = &self.shapes.all[id];
        let values = self.values(shape, Value::of(node));
        let in_circle = shape.referred().filter(|&other| self.circles[other] == self.circles[id]);
        let questions = in_circle.flat_map(|other| values.iter().map(move |value| (other, value.node)));
        questions.filter(|question| !self.verdicts.contains_key(question)).collect()
    }

    /// Gives a sorted group of questions one verdict to start from, and lets each change once. The changes of a round
    /// are made together, so the order of the claims does not matter.
    fn revise(&mut self, inquiry: &Inquiry, group: &[usize], start: Verdict) -> Result<(), Finding> {
        self.verdicts.extend(group.iter().map(|&number| (inquiry.questions[number], start)));
        let mut due = group.to_vec();
        while !due.is_empty() {
            let mut changes = Vec::new();
            for number in due.drain(..) {
                let verdict = self.evaluate(inquiry.questions[number])?;
                changes.extend((verdict != start).then_some((number, verdict)));
            }
            for (number, verdict) in changes {
                self.verdicts.insert(inquiry.questions[number], verdict);
                due.extend(&inquiry.askers[number]);
            }
            due.retain(|number| {
                group.binary_search(number).is_ok() && self.verdicts[&inquiry.questions[*number]] == start
            });
            due.sort_unstable();
            due.dedup();
        }
        Ok(())
    }

    /// Whether a node breaks no constraint of a shape, by the verdicts so far.
    fn evaluate(&mut self, (id, node): Question) -> Result<Verdict, Finding> {
        let shape = &self.shapes.all[id];
        let focus = Value::of(node);
        let values = self.values(shape, focus);
        let mut verdict = Some(true);
        for constraint in &shape.constraints {
            if self.depth == limits::SHAPE_NESTING {
                let finding = limits::exceeded(format!("more than {} shapes are inside one another here", self.depth));
                return Err(finding.at(constraint.origin.clone()).advise("give the inner ones targets of their own"));
            }
            self.depth += 1;
            let holds = self.holds(shape, constraint, focus, &values)?;
            self.depth -= 1;
            verdict = both(verdict, holds);
            if verdict == Some(false) {
                break;
            }
        }
        Ok(verdict)
    }

    fn holds(
        &mut self,
        shape: &Shape,
        constraint: &Constraint,
        focus: Value,
        values: &[Value],
    ) -> Result<Verdict, Finding> {
        if let Some((shapes, allowed)) = constraint.condition.shapes_to_meet() {
            let mut verdict = Some(true);
            for value in values {
                verdict = both(verdict, self.meets(shapes, value.node, &allowed)?);
            }
            return Ok(verdict);
        }
        let Condition::Qualified { shape: wanted, siblings, bound } = &constraint.condition else {
            return Ok(Some(self.faults(shape, constraint, focus, values)?.is_empty()));
        };
        let mut counted = Tally::default();
        for value in values {
            counted.add(self.qualifies(*wanted, siblings, value.node)?);
        }
        Ok(counted.verdict(|count| bound.allows(count)))
    }

    /// Whether a node counts for `sh:qualifiedValueShape`.
    pub(super) fn qualifies(&mut self, shape: ShapeId, siblings: &[ShapeId], node: Node) -> Result<Verdict, Finding> {
        match self.verdict((shape, node))? {
            Some(false) => Ok(Some(false)),
            verdict => Ok(both(verdict, self.meets(siblings, node, &(0..=0))?)),
        }
    }

    /// Whether a node meets an allowed number of some shapes.
    fn meets(&mut self, shapes: &[ShapeId], node: Node, allowed: &RangeInclusive<usize>) -> Result<Verdict, Finding> {
        let mut met = Tally::default();
        for &shape in shapes {
            met.add(self.verdict((shape, node))?);
        }
        Ok(met.verdict(|count| allowed.contains(&count)))
    }
}

fn both(one: Verdict, other: Verdict) -> Verdict {
    if one == Some(false) || other == Some(false) { Some(false) } else { one.and(other) }
}

#[derive(Default)]
struct Tally {
    yes: usize,
    open: usize,
}

impl Tally {
    fn add(&mut self, verdict: Verdict) {
        self.yes += usize::from(verdict == Some(true));
        self.open += usize::from(verdict.is_none());
    }

    /// It is open unless every count that may still come out is judged alike.
    fn verdict(&self, is_allowed: impl Fn(usize) -> bool) -> Verdict {
        let verdict = is_allowed(self.yes);
        (1..=self.open).all(|more| is_allowed(self.yes + more) == verdict).then_some(verdict)
    }
}
