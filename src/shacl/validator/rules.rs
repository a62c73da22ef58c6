//! What each constraint component asks of the values of a focus node.

use indexmap::IndexMap;

use super::{Fault, Validator};
use crate::diagnostic::Finding;
use crate::shacl::graph::Node;
use crate::shacl::path::{Path, Value};
use crate::shacl::query::Setting;
use crate::shacl::shape::{Bound, Constraint, Rule, Shape, ShapeId};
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
        Ok(match &constraint.rule {
            Rule::Each(test) => self.unless(values, |node| test.holds(graph.term(node))),
            Rule::Class(class) => self.not_in_class(values, *class),
            Rule::In(allowed) => self.unless(values, |node| allowed.contains(&node)),
            Rule::HasValue(wanted) => Vec::from_iter((!has(values, *wanted)).then(Fault::default)),
            Rule::MinCount(least) => miscount(values, Bound::AtLeast(*least)),
            Rule::MaxCount(most) => miscount(values, Bound::AtMost(*most)),
            Rule::UniqueLang => self.repeated_languages(values),
            Rule::Equals(other) => {
                let others = values_of(*other);
                let mut faults = self.unless(values, |node| has(&others, node));
                faults.extend(self.unless(&others, |node| has(values, node)));
                faults
            }
            Rule::Disjoint(other) => {
                let others = values_of(*other);
                self.unless(values, |node| !has(&others, node))
            }
            Rule::LessThan { other, or_equals } => self.not_less(values, &values_of(*other), *or_equals),
            Rule::Closed(allowed) => {
                let triples = values.iter().flat_map(|value| graph.about(value.node));
                let faults = triples.filter(|triple| !allowed.contains(&triple.predicate)).map(|triple| Fault {
                    path: Some(graph.term(triple.predicate).clone()),
                    ..self.fault(Value { node: triple.object, place: triple.place })
                });
                faults.collect()
            }
            Rule::Not(other) => self.by_shapes_met(values, &[*other], |met| met == 0)?,
            Rule::Node(other) | Rule::Property(other) => self.by_shapes_met(values, &[*other], |met| met == 1)?,
            Rule::And(shapes) => self.by_shapes_met(values, shapes, |met| met == shapes.len())?,
            Rule::Or(shapes) => self.by_shapes_met(values, shapes, |met| met > 0)?,
            Rule::Xone(shapes) => self.by_shapes_met(values, shapes, |met| met == 1)?,
            Rule::Qualified { shape, siblings, bound } => {
                let mut counted = Vec::new();
                for &value in values {
                    if self.conforms(*shape, value.node)? && self.shapes_met(siblings, value.node)? == 0 {
                        counted.push(value);
                    }
                }
                miscount(&counted, *bound)
            }
            Rule::Query(query) => {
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

    fn not_in_class(&mut self, values: &[Value], class: Node) -> Vec<Fault> {
        let data = self.data;
        self.subclasses.entry(class).or_insert_with(|| data.graph.subclasses(class));
        let fitting = &self.subclasses[&class];
        self.unless(values, |node| {
            let claimed = data.graph.from(node, Node::TYPE).iter().map(|triple| &triple.object);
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
    fn by_shapes_met(
        &mut self,
        values: &[Value],
        shapes: &[ShapeId],
        is_right: impl Fn(usize) -> bool,
    ) -> Result<Vec<Fault>, Finding> {
        let mut faults = Vec::new();
        for &value in values {
            let count = self.shapes_met(shapes, value.node)?;
            if !is_right(count) {
                faults.push(Fault { count, ..self.fault(value) });
            }
        }
        Ok(faults)
    }

    fn shapes_met(&mut self, shapes: &[ShapeId], node: Node) -> Result<usize, Finding> {
        shapes.iter().map(|&shape| self.conforms(shape, node).map(usize::from)).sum()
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
