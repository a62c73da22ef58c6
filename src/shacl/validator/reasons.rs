//! Why a value does not meet a shape: the nearest fault that is more than a reference to a further shape.

use std::rc::Rc;

use indexmap::IndexSet;

use super::conformance::Question;
use super::{Breach, Validator};
use crate::diagnostic::Finding;
use crate::shacl::path::Value;
use crate::shacl::shape::Condition;

/// How many pairs of a shape and a node are looked into, for one finding.
const SEARCHED: usize = 64;

/// What a look into one shape and node has shown.
#[derive(Clone)]
pub enum Lead<'a> {
    Fault(Rc<Breach<'a>>),
    /// Its only faults are that these are answered with no.
    Further(Rc<[Question]>),
}

impl<'a> Validator<'a> {
    pub(super) fn reason(&mut self, breach: &Breach<'a>) -> Result<Option<Rc<Breach<'a>>>, Finding> {
        let condition = &breach.constraint.condition;
        let value = breach.fault.value.as_ref().filter(|_| asks_for_all(condition));
        let Some(node) = value.and_then(|value| self.data.graph.find(value)) else { return Ok(None) };
        let mut questions = IndexSet::<Question>::from_iter(self.unmet(condition, &[Value::of(node)])?);
        for next in 0..SEARCHED {
            let Some(&question) = questions.get_index(next) else { break };
            if !self.leads.contains_key(&question) {
                let lead = self.lead(question)?;
                self.leads.insert(question, lead);
            }
            match &self.leads[&question] {
                Lead::Fault(breach) => return Ok(Some(Rc::clone(breach))),
                Lead::Further(more) => questions.extend(more.iter().copied()),
            }
        }
        Ok(None)
    }

    fn lead(&mut self, (id, node): Question) -> Result<Lead<'a>, Finding> {
        let shape = &self.shapes.all[id];
        let focus = Value::of(node);
        let values = self.values(shape, focus);
        let mut further = Vec::new();
        for constraint in &shape.constraints {
            if asks_for_all(&constraint.condition) {
                further.extend(self.unmet(&constraint.condition, &values)?);
            } else if let Some(fault) = self.faults(shape, constraint, focus, &values)?.into_iter().next() {
                return Ok(Lead::Fault(Rc::new(Breach { shape, constraint, focus, fault, reason: None })));
            }
        }
        further.truncate(SEARCHED);
        Ok(Lead::Further(further.into()))
    }

    /// Each shape of a condition with each value that does not meet it.
    fn unmet(&mut self, condition: &Condition, values: &[Value]) -> Result<Vec<Question>, Finding> {
        let mut unmet = Vec::new();
        for shape in condition.shapes() {
            for value in values {
                if !self.conforms(shape, value.node)? {
                    unmet.push((shape, value.node));
                }
            }
        }
        Ok(unmet)
    }
}

/// Whether a value must meet every shape that a condition refers to.
fn asks_for_all(condition: &Condition) -> bool {
    matches!(condition, Condition::Node(_) | Condition::Property(_) | Condition::And(_))
}
