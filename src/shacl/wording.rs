//! A result as a finding in a user's words.

use std::cmp::Ordering;

use super::data::Data;
use super::graph::{Graph, Node, Place};
use super::path::Path;
use super::query::QuerySource;
use super::shape::{Bound, Condition, Shapes};
use super::validator::Breach;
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
pub fn place(breach: &Breach<'_>, data: &Data) -> Option<Place> {
    let Breach { focus, fault, .. } = breach;
    let home = data.homes.get(&focus.node).map(|home| home.place);
    fault.place.or(home).or(focus.place).or_else(|| data.mention_of(focus.node))
}

pub fn finding(breach: &Breach<'_>, shapes: &Shapes, data: &Data) -> Finding {
    let Breach { shape, constraint, fault, .. } = breach;
    let words = Words { breach, shapes, graph: &data.graph };
    let messages = if fault.messages.is_empty() { &shape.messages } else { &fault.messages };
    let own =
        messages.iter().find(|it| values::language(it).is_none_or(|tag| tag.starts_with("en"))).or(messages.first());
    let sentence = words.sentence();
    let message =
        own.map_or_else(|| sentence.clone(), |own| format!("{}: {sentence}", rdf::spell(own).0.trim_end_matches('.')));
    let mut finding =
        if shape.severity.is_none() { Finding::error("shape", message) } else { Finding::warning("shape", message) };
    finding = match place(breach, data) {
        Some(place) => finding.at(data.graph.origin(place)).also(constraint.origin.clone(), "required here"),
        None => finding.at(constraint.origin.clone()),
    };
    if let Some((other, place)) = fault.other.and_then(|other| Some((other.node, other.place?))) {
        finding = finding.also(data.graph.origin(place), format!("here is {}", mention(data.graph.term(other))));
    }
    if let Some(reason) = &breach.reason {
        finding = finding.also(reason.constraint.origin.clone(), "the constraint that it breaks");
    }
    let topic = format!(
        "`sh:{}`{}",
        constraint.condition.name(),
        words.path().map(|it| format!(" of {it}")).unwrap_or_default()
    );
    finding.about(topic).with_result(report::properties(breach, messages, &data.graph))
}

struct Words<'a> {
    breach: &'a Breach<'a>,
    shapes: &'a Shapes,
    graph: &'a Graph,
}

impl Words<'_> {
    fn name(&self, node: Node) -> String {
        quoted(&short_name(self.graph.term(node)))
    }

    fn path(&self) -> Option<String> {
        let Breach { shape, fault, .. } = self.breach;
        let of_shape = || Some(shape.path.as_ref()?.text(&|node| short_name(self.graph.term(node))));
        fault.path.as_ref().map(short_name).or_else(of_shape).map(|path| quoted(&path))
    }

    /// The property that the shape's path follows backwards, if that is all of the path.
    fn inverted(&self) -> Option<String> {
        let Some(Path::Inverse(inner)) = &self.breach.shape.path else { return None };
        if let Path::Predicate(predicate) = **inner { Some(self.name(predicate)) } else { None }
    }

    fn shape_name(&self, id: usize) -> String {
        let shape = &self.shapes.all[id];
        match self.graph.iri(shape.node) {
            Some(_) => format!("the shape {}", self.name(shape.node)),
            None if shape.is_stated => "the given shape".into(),
            None => "the axiom's description".into(),
        }
    }

    fn sentence(&self) -> String {
        let Breach { constraint, focus, fault, reason, .. } = self.breach;
        let focus = mention(self.graph.term(focus.node));
        let path = self.path();
        let sentence = match (&fault.value, &constraint.condition, &path) {
            (None, _, _) => format!("{focus} {}", self.of_all_values(path.as_deref())),
            (Some(value), Condition::Closed(_), Some(path)) => {
                format!("{focus} has {path} {}, and its shape allows no such property", mention(value))
            }
            (Some(value), Condition::Equals(other), Some(path)) => {
                format!("{focus} has {} for only one of {path} and {}", mention(value), self.name(*other))
            }
            (Some(value), Condition::Query(_), None) if value != self.graph.term(self.breach.focus.node) => {
                format!("{focus} {}, with the value {}", self.of_value(value), mention(value))
            }
            (Some(value), _, Some(path)) => {
                format!("{focus} has {path} {}, which {}", mention(value), self.of_value(value))
            }
            (Some(value), _, None) => format!("{} {}", mention(value), self.of_value(value)),
        };
        match reason {
            Some(breach) => format!("{sentence}: {}", Words { breach, ..*self }.sentence()),
            None => sentence,
        }
    }

    /// What is wrong with a focus node's values together.
    fn of_all_values(&self, path: Option<&str>) -> String {
        let Breach { constraint, fault, .. } = self.breach;
        let property = path.unwrap_or("itself");
        let inverted = self.inverted();
        let counted = |which: &str, bound: Bound| {
            let has = match &inverted {
                Some(name) => format!("is the {name} of {}{which}", count(fault.count, "thing")),
                None => format!("has {} of {property}{which}", count(fault.count, "value")),
            };
            match bound {
                Bound::AtLeast(1) if let Some(name) = &inverted => format!("is the {name} of nothing{which}"),
                Bound::AtLeast(1) => format!("has no {property}{which}"),
                Bound::AtLeast(least) => format!("{has}, and needs at least {least}"),
                Bound::AtMost(0) => format!("{has}, and may have none"),
                Bound::AtMost(most) => format!("{has}, and may have at most {most}"),
            }
        };
        match &constraint.condition {
            Condition::MinCount(least) => counted("", Bound::AtLeast(*least)),
            Condition::MaxCount(most) => counted("", Bound::AtMost(*most)),
            Condition::UniqueLang => counted(" in one language", Bound::AtMost(1)),
            Condition::Qualified { shape, siblings, bound } => {
                let alone = if siblings.is_empty() { "" } else { " and no sibling shape" };
                match self.shapes.all[*shape].constraints.as_slice() {
                    [only]
                        if let Condition::Class(class) = only.condition
                            && self.shapes.all[*shape].path.is_none() =>
                    {
                        counted(&format!(" in {}{alone}", self.name(class)), *bound)
                    }
                    _ => counted(&format!(" meeting {}{alone}", self.shape_name(*shape)), *bound),
                }
            }
            Condition::HasValue(wanted) if path.is_none() => format!("is not {}", mention(self.graph.term(*wanted))),
            Condition::HasValue(wanted) => format!("lacks the {property} {}", mention(self.graph.term(*wanted))),
            _ => format!("fails a query about {property}"),
        }
    }

    /// What is wrong with one value.
    fn of_value(&self, value: &Term) -> String {
        let Breach { constraint, fault, .. } = self.breach;
        match &constraint.condition {
            Condition::Each(test) => of_term(test, value),
            Condition::Class(class) => format!("is not claimed to be in {}", self.name(*class)),
            Condition::In(allowed) if allowed.is_empty() => "is not allowed, since no value is".into(),
            Condition::In(allowed) => {
                let name = |term: &Term| if values::is_blank(term) { "[]".into() } else { short_name(term) };
                let names = listing(allowed.iter().map(|&node| name(self.graph.term(node))));
                let is_spelt_alike = |&node: &Node| rdf::spell(self.graph.term(node)).0 == rdf::spell(value).0;
                let hint = if allowed.iter().any(is_spelt_alike) {
                    format!(", since it is {}", kind(value))
                } else {
                    String::new()
                };
                format!("is none of {names}{hint}")
            }
            Condition::Equals(other) => format!("is not the one value of {}", self.name(*other)),
            Condition::Disjoint(other) => format!("is a value of {} too", self.name(*other)),
            Condition::LessThan { other, or_equals } => {
                let limit = fault.other.map_or(value, |it| self.graph.term(it.node));
                format!(
                    "{} its {} {}",
                    order(value, limit, Ordering::Less, *or_equals),
                    self.name(*other),
                    mention(limit)
                )
            }
            Condition::Not(shape) => match self.shapes.all[*shape].constraints.as_slice() {
                [only]
                    if let Condition::Each(ValueTest::Pattern { written, .. }) = &only.condition
                        && self.shapes.all[*shape].path.is_none() =>
                {
                    format!("must not match {}", quoted(written))
                }
                _ => format!("must not meet {}", self.shape_name(*shape)),
            },
            Condition::Node(shape) => format!("does not meet {}", self.shape_name(*shape)),
            Condition::And(shapes) => format!("meets only {} of {}", fault.count, count(shapes.len(), "shape")),
            Condition::Or(shapes) => format!("meets none of {}", count(shapes.len(), "alternative")),
            Condition::Xone(shapes) => {
                format!("meets {} of {}, and must meet one", fault.count, count(shapes.len(), "alternative"))
            }
            Condition::Query(query) if let QuerySource::Component(node) = query.source => {
                format!("fails {}", self.name(node))
            }
            _ => "fails the shape's query".into(),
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
        (None, ..) if values::differ_in_zone(value, limit) => {
            "cannot be compared, since only one of the two has a time zone, with".into()
        }
        (None, ..) if kind(value) != kind(limit) => {
            format!("is {}, and cannot be compared with what is {}:", kind(value), kind(limit))
        }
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
