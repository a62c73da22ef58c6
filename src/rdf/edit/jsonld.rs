//! Patches for JSON-LD.

use std::ops::Range;

use super::structures::Spelt;
use super::{Description, Layout, Patch, cut, indent_at, may_name, relative};
use crate::page::json::{Document, Kind, ValueId, unescape};
use crate::rdf::{Graph, RDF};

const ROOT: ValueId = 0;

pub struct Values<'a> {
    graph: &'a Graph,
    text: &'a str,
    document: Document,
}

impl<'a> Values<'a> {
    pub fn new(graph: &'a Graph) -> Option<Self> {
        let text = graph.source.text();
        Some(Self { graph, text, document: Document::parse(text).ok()? })
    }

    fn all(&self) -> Range<ValueId> {
        ROOT..self.document.after(ROOT)
    }

    fn member(&self, object: ValueId, names: &[&str]) -> Option<ValueId> {
        self.document.children(object).find(|&child| names.contains(&&self.text[self.document[child].name.range()]))
    }

    /// Whether a text, or the `@id` of an object, may stand for an IRI.
    fn names(&self, value: ValueId, iri: &str) -> bool {
        match self.document[value].kind {
            Kind::Text => may_name(&unescape(&self.text[self.document[value].span.range()]), iri),
            Kind::Object => self.member(value, &["@id", "id"]).is_some_and(|id| self.names(id, iri)),
            _ => false,
        }
    }

    /// Each value of an object's members, with the object or the array that holds it.
    fn values_of(&self, object: ValueId) -> Vec<(ValueId, ValueId)> {
        let values = |member: ValueId| match self.document[member].kind {
            Kind::Array => self.document.children(member).map(|item| (member, item)).collect(),
            _ => vec![(object, member)],
        };
        self.document.children(object).flat_map(values).collect()
    }

    /// The place of a value with its quotes, and with its name if it is a member.
    fn extent(&self, id: ValueId) -> Range<usize> {
        let value = &self.document[id];
        let quote = usize::from(value.kind == Kind::Text);
        let start = if value.name.is_empty() { value.span.start() - quote } else { value.name.start() - 1 };
        start..value.span.end() + quote
    }

    /// Takes out a value, and one of the commas beside it.
    fn without(&self, holder: ValueId, value: ValueId) -> Patch {
        let own = self.extent(value);
        let next = self.document.children(holder).find(|&other| other > value);
        let previous = self.document.children(holder).take_while(|&other| other < value).last();
        vec![match (previous, next) {
            (_, Some(next)) => (own.start..self.extent(next).start, String::new()),
            (Some(previous), None) => (self.extent(previous).end..own.end, String::new()),
            (None, None) => cut(self.text, own),
        }]
    }

    /// Puts a node after the file's other nodes.
    fn appending(&self, node: &str) -> Patch {
        let nodes = [Some(ROOT), self.member(ROOT, &["@graph", "@included"])].into_iter().flatten();
        let (holder, added) = match nodes.into_iter().find(|&value| self.document[value].kind == Kind::Array) {
            Some(array) => (array, node.into()),
            None => (ROOT, format!("\"@included\": [{node}]")),
        };
        let Some(last) = self.document.children(holder).last().map(|last| self.extent(last)) else { return Vec::new() };
        vec![(last.end..last.end, format!(",\n{}{added}", indent_at(self.text, last.start)))]
    }
}

impl Layout for Values<'_> {
    fn adding(&self, description: &Description) -> Vec<Patch> {
        let text = |iri: &str| serde_json::Value::from(relative(iri, self.graph));
        let mut members = Vec::from_iter(description.subject.iter().map(|iri| format!("\"@id\": {}", text(iri))));
        for (predicate, object) in &description.properties {
            members.push(match predicate.strip_prefix(RDF) {
                Some("type") => format!("\"@type\": {}", text(object)),
                _ => format!("{}: {{\"@id\": {}}}", text(predicate), text(object)),
            });
        }
        vec![self.appending(&format!("{{{}}}", members.join(", ")))]
    }

    fn removing(&self, [subject, _, object]: &Spelt) -> Vec<Patch> {
        let nodes = self.all().filter(|&value| self.document[value].kind == Kind::Object && self.names(value, subject));
        let mut patches = Vec::new();
        for (holder, value) in nodes.flat_map(|node| self.values_of(node)).filter(|&(_, it)| self.names(it, object)) {
            patches.push(self.without(holder, value));
            // An object that is described in place moves out to the other nodes.
            if self.document[value].kind == Kind::Object {
                let moved = self.appending(&self.text[self.document[value].span.range()]);
                patches.push([self.without(holder, value), moved].concat());
            }
        }
        patches
    }

    fn removing_member(&self, class: &str) -> Vec<Patch> {
        let is_member = |node: ValueId| self.values_of(node).iter().any(|&(_, value)| self.names(value, class));
        let arrays = self.all().filter(|&value| self.document[value].kind == Kind::Array);
        let items = arrays.flat_map(|array| self.document.children(array).map(move |item| (array, item)));
        items.filter(|&(_, item)| is_member(item)).map(|(array, item)| self.without(array, item)).collect()
    }
}
