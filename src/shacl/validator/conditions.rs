//! What each constraint component asks of the values of a focus node.

use indexmap::IndexMap;

use super::{Fault, Validator};
use crate::diagnostic::Finding;
use crate::shacl::graph::Node;
use crate::shacl::path::{Path, Value};
use crate::shacl::query::Setting;
use crate::shacl::shape::{Bound, Condition, Constraint, Shape};
use crate::shacl::values::{compare, language};

impl Validator<'_> {
    pub(super) fn faults(
        &mut self,
        shape: &Shape,
        constraint: &Constraint,
        focus: Value,
        values: &[Value],
    ) -> Result<Vec<Fault>, Finding> {
        let graph = &self.data.graph;
        let values_of = |predicate: Node| Path::Predicate(predicate).values(graph, focus.node);
        let is_same = |one: Node, other: Node| {
            one == other || (!shape.is_stated && graph.term(one).value() == graph.term(other).value())
        };
        Ok(match &constraint.condition {
            Condition::Each(test) => self.unless(values, |node| test.holds(graph.term(node))),
            Condition::Class(class) => self.not_in_class(shape, values, *class),
            Condition::In(allowed) => self.unless(values, |node| allowed.iter().any(|&it| is_same(node, it))),
            Condition::HasValue(wanted) => {
                let is_there = values.iter().any(|value| is_same(value.node, *wanted));
                Vec::from_iter((!is_there).then(Fault::default))
            }
            Condition::MinCount(least) => miscount(values, Bound::AtLeast(*least)),
            Condition::MaxCount(most) => miscount(values, Bound::AtMost(*most)),
            Condition::UniqueLang => self.repeated_languages(values),
            Condition::Equals(other) => {
                let others = values_of(*other);
                let mut faults = self.unless(values, |node| has(&others, node));
                faults.extend(self.unless(&others, |node| has(values, node)));
                faults
            }
            Condition::Disjoint(other) => {
                let others = values_of(*other);
                self.unless(values, |node| !has(&others, node))
            }
            Condition::LessThan { other, or_equals } => self.not_less(values, &values_of(*other), *or_equals),
            Condition::Closed(allowed) => {
                let triples = values.iter().flat_map(|value| graph.about(value.node));
                let faults = triples.filter(|triple| !allowed.contains(&triple.predicate)).map(|triple| Fault {
                    path: Some(graph.term(triple.predicate).clone()),
                    ..self.fault(Value { node: triple.object, place: triple.place })
                });
                faults.collect()
            }
            Condition::Not(_)
            | Condition::Node(_)
            | Condition::Property(_)
            | Condition::And(_)
            | Condition::Or(_)
            | Condition::Xone(_) => self.by_shapes_met(values, &constraint.condition)?,
            Condition::Qualified { shape, siblings, bound } => {
                let mut counted = Vec::new();
                for &value in values {
                    if self.qualifies(*shape, siblings, value.node)? != Some(false) {
                        counted.push(value);
                    }
                }
                miscount(&counted, *bound)
            }
            Condition::Query(query) => {
                let setting = Setting { data: graph, shapes: &self.shapes.graph, shape };
                query.faults(&setting, focus, values).map_err(|finding| finding.at(constraint.origin.clone()))?
            }
        })
    }

    fn fault(&self, value: Value) -> Fault {
        Fault { value: Some(self.data.graph.term(value.node).clone()), place: value.place, ..Fault::default() }
    }

    /// A fault for each value of which something does not hold.
    fn unless(&self, values: &[Value], holds: impl Fn(Node) -> bool) -> Vec<Fault> {
        values.iter().filter(|value| !holds(value.node)).map(|&value| self.fault(value)).collect()
    }

    fn not_in_class(&mut self, shape: &Shape, values: &[Value], class: Node) -> Vec<Fault> {
        let data = self.data;
        let fitting = self.subclasses(shape, class);
        self.unless(values, |node| {
            let claimed = data.graph.outgoing(node, Node::TYPE).iter().map(|triple| &triple.object);
            claimed.chain(data.defined_members.get(&node).into_iter().flatten()).any(|own| fitting.contains(own))
        })
    }

    fn repeated_languages(&self, values: &[Value]) -> Vec<Fault> {
        let mut by_language = IndexMap::<&str, Vec<Value>>::new();
        for value in values {
            if let Some(tag) = language(self.data.graph.term(value.node)) {
                by_language.entry(tag).or_default().push(*value);
            }
        }
        by_language.values().flat_map(|alike| miscount(alike, Bound::AtMost(1))).collect()
    }

    fn not_less(&self, values: &[Value], others: &[Value], or_equals: bool) -> Vec<Fault> {
        let graph = &self.data.graph;
        let mut faults = Vec::new();
        for &value in values {
            for &other in others {
                let order = compare(graph.term(value.node), graph.term(other.node));
                if !order.is_some_and(|order| order.is_lt() || (or_equals && order.is_eq())) {
                    faults.push(Fault { other: Some(other), ..self.fault(value) });
                }
            }
        }
        faults
    }

    /// A fault for each value that meets the wrong number of some shapes.
    fn by_shapes_met(&mut self, values: &[Value], condition: &Condition) -> Result<Vec<Fault>, Finding> {
        let Some((shapes, allowed)) = condition.shapes_to_meet() else { return Ok(Vec::new()) };
        let mut faults = Vec::new();
        for &value in values {
            let mut count = 0;
            for &shape in shapes {
                count += usize::from(self.conforms(shape, value.node)?);
            }
            if !allowed.contains(&count) {
                faults.push(Fault { count, ..self.fault(value) });
            }
        }
        Ok(faults)
    }
}

/// Values come in the order of their nodes.
fn has(values: &[Value], node: Node) -> bool {
    values.binary_search_by_key(&node, |value| value.node).is_ok()
}

/// A surplus shows at the first value that is one too many.
fn miscount(values: &[Value], bound: Bound) -> Vec<Fault> {
    let count = values.len();
    match bound {
        Bound::AtLeast(least) if count < least => vec![Fault { count, ..Fault::default() }],
        Bound::AtMost(most) if count > most => {
            let mut in_order = values.to_vec();
            in_order.sort_by_key(|value| (value.place.is_none(), value.place));
            vec![Fault {
                count,
                place: in_order[most].place,
                other: in_order[..most].last().copied(),
                ..Fault::default()
            }]
        }
        _ => Vec::new(),
    }
}
