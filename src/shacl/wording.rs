//! A result as a finding in a user's words.

use std::cmp::Ordering;

use super::data::Data;
use super::graph::{Graph, Node, Place};
use super::query::QuerySource;
use super::shape::{Bound, Rule, Shapes};
use super::validator::Violation;
use super::values::{self, ValueTest};
use super::{SH, report};
use crate::diagnostic::{Finding, count, listing, quoted};
use crate::model::Term;
use crate::model::axiom::{XSD, split_iri};
use crate::rdf;

/// The name of a class, property, datatype or shape.
pub fn short_name(term: &Term) -> String {
    let text = rdf::spell(term).0;
    let standard = [("sh", SH), ("xsd", XSD), ("rdf", rdf::RDF)];
    match standard.iter().find_map(|(prefix, namespace)| Some((prefix, text.strip_prefix(namespace)?))) {
        Some((prefix, name)) => format!("{prefix}:{name}"),
        None if matches!(term, Term::Key(_)) => split_iri(&text).1.into(),
        None => text.into(),
    }
}

/// A thing or a value, as a message speaks of it. A key is given whole, since keys differ at their ends.
pub fn mention(term: &Term) -> String {
    match term {
        _ if values::is_blank(term) => "a blank node".into(),
        Term::Key(key) => format!("<{key}>"),
        literal => quoted(&rdf::spell(literal).0),
    }
}

/// The value's place; for what is missing or inferred, the record's.
pub fn place(violation: &Violation<'_>, data: &Data) -> Option<Place> {
    let Violation { focus, fault, .. } = violation;
    let home = data.homes.get(&focus.node).map(|home| home.place);
    fault.place.or(home).or(focus.place).or_else(|| data.mention_of(focus.node))
}

pub fn nothing_targeted(shapes: &Shapes, data: &Data) -> Option<Finding> {
    let first = shapes.all.iter().find(|shape| shape.is_stated && !shape.targets.is_empty())?;
    let place = shapes.graph.about(first.node).iter().filter_map(|triple| triple.place).min()?;
    let mut classes: Vec<Node> = data.graph.to(Node::TYPE, None).map(|triple| triple.object).collect();
    classes.dedup();
    let some =
        classes.iter().filter_map(|&class| data.graph.iri(class)).find(|iri| !iri.starts_with("http://www.w3.org/"));
    let example = some.map(|iri| format!(", such as <{iri}>")).unwrap_or_default();
    let finding = Finding::warning("idle-shape", "no shape applies to anything in these claims");
    Some(
        finding
            .at(shapes.graph.origin(place))
            .advise(format!("a target must have the IRI that the claims have{example}")),
    )
}

pub fn finding(violation: &Violation<'_>, shapes: &Shapes, data: &Data) -> Finding {
    let Violation { shape, constraint, fault, .. } = violation;
    let words = Words { violation, shapes, graph: &data.graph };
    let messages = if fault.messages.is_empty() { &shape.messages } else { &fault.messages };
    let own =
        messages.iter().find(|it| values::language(it).is_none_or(|tag| tag.starts_with("en"))).or(messages.first());
    let sentence = words.sentence();
    let message =
        own.map_or_else(|| sentence.clone(), |own| format!("{}: {sentence}", rdf::spell(own).0.trim_end_matches('.')));
    let mut finding =
        if shape.severity.is_none() { Finding::error("shape", message) } else { Finding::warning("shape", message) };
    finding = match place(violation, data) {
        Some(place) => finding.at(data.graph.origin(place)).also(constraint.origin.clone(), "required here"),
        None => finding.at(constraint.origin.clone()),
    };
    if let Some((other, place)) = fault.other.and_then(|other| Some((other.node, other.place?))) {
        finding = finding.also(data.graph.origin(place), format!("here is {}", mention(data.graph.term(other))));
    }
    if let Some(reason) = &violation.reason {
        finding = finding.also(reason.constraint.origin.clone(), "the constraint that it breaks");
    }
    let topic =
        format!("`sh:{}`{}", constraint.rule.name(), words.path().map(|it| format!(" of {it}")).unwrap_or_default());
    finding.about(topic).with_result(report::properties(violation, messages, &data.graph))
}

struct Words<'a> {
    violation: &'a Violation<'a>,
    shapes: &'a Shapes,
    graph: &'a Graph,
}

impl Words<'_> {
    fn name(&self, node: Node) -> String {
        quoted(&short_name(self.graph.term(node)))
    }

    fn path(&self) -> Option<String> {
        let Violation { shape, fault, .. } = self.violation;
        let of_shape = || Some(shape.path.as_ref()?.text(&|node| short_name(self.graph.term(node))));
        fault.path.as_ref().map(short_name).or_else(of_shape).map(|path| quoted(&path))
    }

    fn shape_name(&self, id: usize) -> String {
        let node = self.shapes.all[id].node;
        if self.graph.iri(node).is_some() { format!("the shape {}", self.name(node)) } else { "the given shape".into() }
    }

    fn sentence(&self) -> String {
        let Violation { constraint, focus, fault, reason, .. } = self.violation;
        let focus = mention(self.graph.term(focus.node));
        let path = self.path();
        let sentence = match (&fault.value, &constraint.rule, &path) {
            (None, _, _) => format!("{focus} {}", self.of_all_values(path.as_deref())),
            (Some(value), Rule::Closed(_), Some(path)) => {
                format!("{focus} has {path} {}, and its shape allows no such property", mention(value))
            }
            (Some(value), Rule::Equals(other), Some(path)) => {
                format!("{focus} has {} for only one of {path} and {}", mention(value), self.name(*other))
            }
            (Some(value), _, Some(path)) => {
                format!("{focus} has {path} {}, which {}", mention(value), self.of_value(value))
            }
            (Some(value), _, None) => format!("{} {}", mention(value), self.of_value(value)),
        };
        match reason {
            Some(violation) => format!("{sentence}: {}", Words { violation, ..*self }.sentence()),
            None => sentence,
        }
    }

    /// What is wrong with a focus node's values together.
    fn of_all_values(&self, path: Option<&str>) -> String {
        let Violation { constraint, fault, .. } = self.violation;
        let property = path.unwrap_or("itself");
        let counted = |which: &str, bound: Bound| {
            let has = format!("has {} of {property}{which}", count(fault.count, "value"));
            match bound {
                Bound::AtLeast(1) => format!("has no {property}{which}"),
                Bound::AtLeast(least) => format!("{has}, and needs at least {least}"),
                Bound::AtMost(0) => format!("{has}, and may have none"),
                Bound::AtMost(most) => format!("{has}, and may have at most {most}"),
            }
        };
        match &constraint.rule {
            Rule::MinCount(least) => counted("", Bound::AtLeast(*least)),
            Rule::MaxCount(most) => counted("", Bound::AtMost(*most)),
            Rule::UniqueLang => counted(" in one language", Bound::AtMost(1)),
            Rule::Qualified { shape, bound, .. } => match self.shapes.all[*shape].constraints.as_slice() {
                [only] if let Rule::Class(class) = only.rule => counted(&format!(" in {}", self.name(class)), *bound),
                _ => counted(&format!(" meeting {}", self.shape_name(*shape)), *bound),
            },
            Rule::HasValue(wanted) if path.is_none() => format!("is not {}", mention(self.graph.term(*wanted))),
            Rule::HasValue(wanted) => format!("lacks the {property} {}", mention(self.graph.term(*wanted))),
            _ => format!("fails a query about {property}"),
        }
    }

    /// What is wrong with one value.
    fn of_value(&self, value: &Term) -> String {
        let Violation { constraint, fault, .. } = self.violation;
        match &constraint.rule {
            Rule::Each(test) => of_term(test, value),
            Rule::Class(class) => format!("is not claimed to be in {}", self.name(*class)),
            Rule::In(allowed) => {
                let names = listing(allowed.iter().map(|&node| short_name(self.graph.term(node))));
                let is_spelt_alike = |&node: &Node| rdf::spell(self.graph.term(node)).0 == rdf::spell(value).0;
                let hint = if allowed.iter().any(is_spelt_alike) {
                    format!(", since it is {}", kind(value))
                } else {
                    String::new()
                };
                format!("is none of {names}{hint}")
            }
            Rule::Equals(other) => format!("is not the one value of {}", self.name(*other)),
            Rule::Disjoint(other) => format!("is a value of {} too", self.name(*other)),
            Rule::LessThan { other, or_equals } => {
                let limit = fault.other.map_or(value, |it| self.graph.term(it.node));
                format!(
                    "{} its {} {}",
                    order(value, limit, Ordering::Less, *or_equals),
                    self.name(*other),
                    mention(limit)
                )
            }
            Rule::Not(shape) => match self.shapes.all[*shape].constraints.as_slice() {
                [only]
                    if let Rule::Each(ValueTest::Pattern { written, .. }) = &only.rule
                        && self.shapes.all[*shape].path.is_none() =>
                {
                    format!("must not match {}", quoted(written))
                }
                _ => format!("must not meet {}", self.shape_name(*shape)),
            },
            Rule::Node(shape) => format!("does not meet {}", self.shape_name(*shape)),
            Rule::And(shapes) => format!("meets only {} of {}", fault.count, count(shapes.len(), "shape")),
            Rule::Or(shapes) => format!("meets none of {}", count(shapes.len(), "alternative")),
            Rule::Xone(shapes) => {
                format!("meets {} of {}, and must meet one", fault.count, count(shapes.len(), "alternative"))
            }
            Rule::Query(query) if let QuerySource::Component(node) = query.source => {
                format!("fails {}", self.name(node))
            }
            _ => "is found by the shape's query".into(),
        }
    }
}

fn of_term(test: &ValueTest, value: &Term) -> String {
    let length = || count(rdf::spell(value).0.chars().count(), "character");
    match test {
        ValueTest::Datatype(wanted) | ValueTest::Fits(wanted) => {
            let name = quoted(&short_name(&Term::Key(wanted.as_str().into())));
            if values::has_datatype(value, wanted) {
                format!("is no well-formed {name}")
            } else {
                format!("is {}, and no {name}", kind(value))
            }
        }
        ValueTest::Kind(kinds) => {
            let names = [(kinds.iri, "an IRI"), (kinds.blank, "a blank node"), (kinds.literal, "a literal")];
            let allowed: Vec<&str> =
                names.iter().filter(|(is_allowed, _)| *is_allowed).map(|(_, name)| *name).collect();
            format!("must be {}", allowed.join(" or "))
        }
        ValueTest::Range { limit, beyond, is_inclusive } => {
            format!("{} {}", order(value, limit, *beyond, *is_inclusive), mention(limit))
        }
        _ if values::is_blank(value) => "has no text".into(),
        ValueTest::MinLength(least) => format!("has {}, and needs at least {least}", length()),
        ValueTest::MaxLength(most) => format!("has {}, and may have at most {most}", length()),
        ValueTest::Pattern { written, .. } => format!("does not match {}", quoted(written)),
        ValueTest::LanguageIn(ranges) => format!("is in none of the languages {}", listing(ranges)),
    }
}

/// How a value fails to be beyond a limit. The limit follows these words.
fn order(value: &Term, limit: &Term, wanted: Ordering, or_equals: bool) -> String {
    match (values::compare(value, limit), wanted, or_equals) {
        (None, ..) => format!("is {}, and cannot be compared with", kind(value)),
        (_, Ordering::Less, true) => "is more than".into(),
        (_, Ordering::Less, false) => "is not less than".into(),
        (_, _, true) => "is less than".into(),
        (_, _, false) => "is not more than".into(),
    }
}

fn kind(term: &Term) -> String {
    match values::datatype(term) {
        Some(datatype) => format!("of type {}", quoted(&short_name(&Term::Key(datatype.into())))),
        None => "no literal".into(),
    }
}
