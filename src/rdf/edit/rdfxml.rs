//! Patches for RDF/XML.

use std::ops::Range;
use std::sync::LazyLock;

use quick_xml::escape::escape;
use regex::Regex;

use super::structures::Spelt;
use super::{Description, Layout, Patch, cut, indent_at, may_name, prefixed, relative};
use crate::model::axiom::split_iri;
use crate::rdf::parse::xml::{Element, Item, Xml};
use crate::rdf::{Graph, RDF};

/// One level of indentation, where the file shows none.
const INDENT: &str = "  ";

struct Entry {
    element: Element,
    /// From its start tag to its end tag.
    whole: Range<usize>,
    children: Vec<usize>,
    /// The child of the root that it is, or is in.
    top: usize,
}

impl Entry {
    /// The value of the first of some attributes that it has.
    fn attribute(&self, names: &[&str]) -> Option<&str> {
        self.element.attributes.iter().find(|(name, _)| names.contains(&name.local())).map(|(_, value)| &**value)
    }

    fn describes(&self, iri: &str) -> bool {
        self.attribute(&["about", "ID", "id"]).is_some_and(|written| may_name(written, iri))
    }

    fn refers_to(&self, iri: &str) -> bool {
        self.attribute(&["resource", "Resource", "about"]).is_some_and(|written| may_name(written, iri))
    }

    /// Whether it is written as one tag, like `<a/>`.
    fn is_one_tag(&self) -> bool {
        self.element.span.end() == self.whole.end
    }
}

pub struct Elements<'a> {
    graph: &'a Graph,
    text: &'a str,
    /// In the order of their start tags, so the root is the first.
    entries: Vec<Entry>,
}

impl<'a> Elements<'a> {
    pub fn new(graph: &'a Graph) -> Option<Self> {
        let text = graph.source.text();
        let mut xml = Xml::new(text);
        let mut entries: Vec<Entry> = Vec::new();
        let mut open: Vec<usize> = Vec::new();
        while let Some(item) = xml.next().ok()? {
            match item {
                Item::Open(element) => {
                    let index = entries.len();
                    open.last().into_iter().for_each(|&parent| entries[parent].children.push(index));
                    let top = open.get(1).copied().unwrap_or(index);
                    entries.push(Entry { whole: element.span.range(), element, children: Vec::new(), top });
                    open.push(index);
                }
                Item::Close => entries[open.pop()?].whole.end = xml.position(),
                Item::Text(..) => {}
            }
        }
        (!entries.is_empty()).then_some(Self { graph, text, entries })
    }

    fn children<'e>(&'e self, entry: &'e Entry) -> impl Iterator<Item = &'e Entry> {
        entry.children.iter().map(|&child| &self.entries[child])
    }

    /// The place of the name in its start tag.
    fn name_of(&self, entry: &Entry) -> Range<usize> {
        let start = entry.whole.start + "<".len();
        start..start + self.text[start..].find(|c: char| c.is_whitespace() || "/>".contains(c)).unwrap_or(0)
    }

    /// What stands between its tags.
    fn content_of(&self, entry: &Entry) -> Range<usize> {
        let start = entry.element.span.end();
        start..self.text[start..entry.whole.end].rfind("</").map_or(start, |at| start + at)
    }

    /// The prefix of RDF's own names, and the attribute that declares it if the file does not.
    fn rdf_prefix(&self) -> (&str, String) {
        match self.graph.prefixes.iter().find(|(prefix, namespace)| namespace == RDF && !prefix.is_empty()) {
            Some((prefix, _)) => (prefix, String::new()),
            None => ("rdf", format!(" xmlns:rdf=\"{RDF}\"")),
        }
    }

    /// An IRI as the file writes it where it describes it.
    fn reference(&self, iri: &str) -> String {
        let is_written_whole = self.entries.iter().any(|entry| entry.attribute(&["about"]) == Some(iri));
        escape(if is_written_whole { iri } else { relative(iri, self.graph) }).into_owned()
    }

    fn property(&self, (predicate, object): &(String, String)) -> String {
        let (rdf, declaration) = self.rdf_prefix();
        let name = match prefixed(predicate, self.graph).next() {
            Some(("", name)) => name.into(),
            Some((prefix, name)) => format!("{prefix}:{name}"),
            None => format!("{} xmlns=\"{}\"", split_iri(predicate).1, split_iri(predicate).0),
        };
        format!("<{name}{declaration} {rdf}:resource=\"{}\"/>", self.reference(object))
    }

    /// Makes some lines the last that an element holds.
    fn appending(&self, parent: &Entry, lines: &[String]) -> Patch {
        let own_indent = indent_at(self.text, parent.whole.start);
        let indent = match parent.children.last() {
            Some(&last) => indent_at(self.text, self.entries[last].whole.start).into(),
            None => format!("{own_indent}{INDENT}"),
        };
        let added: String = lines.iter().map(|line| format!("\n{indent}{line}")).collect();
        if parent.is_one_tag() {
            let name = &self.text[self.name_of(parent)];
            return vec![(parent.whole.end - "/>".len()..parent.whole.end, format!(">{added}\n{own_indent}</{name}>"))];
        }
        let end = self.text[..self.content_of(parent).end].trim_end().len();
        vec![(end..end, added)]
    }

    /// Takes out the type that a node's name gives it.
    fn untyped(&self, node: &Entry) -> Patch {
        let (rdf, declaration) = self.rdf_prefix();
        let mut patch = vec![(self.name_of(node), format!("{rdf}:Description{declaration}"))];
        if !node.is_one_tag() {
            patch.push((self.content_of(node).end..node.whole.end, format!("</{rdf}:Description>")));
        }
        patch
    }

    fn without_type_attribute(&self, node: &Entry) -> Option<Patch> {
        static ATTRIBUTE: LazyLock<Regex> = LazyLock::new(|| {
            Regex::new(r#"\s+([\w.-]+:)?type\s*=\s*("[^"]*"|'[^']*')"#).expect("the pattern is a constant")
        });
        let found = ATTRIBUTE.find_at(&self.text[..node.element.span.end()], node.whole.start)?;
        Some(vec![(found.range(), String::new())])
    }

    /// Takes out a property whose object is described inside it. That description moves out to the root.
    fn hoisting(&self, property: &Entry) -> Patch {
        let top = &self.entries[property.top].whole;
        let moved = format!("\n{}{}", indent_at(self.text, top.start), self.text[self.content_of(property)].trim());
        vec![cut(self.text, property.whole.clone()), (top.end..top.end, moved)]
    }
}

impl Layout for Elements<'_> {
    fn adding(&self, description: &Description) -> Vec<Patch> {
        let properties: Vec<String> = description.properties.iter().map(|it| self.property(it)).collect();
        let subject = description.subject.as_deref();
        let mut nodes = Vec::from_iter(self.entries.iter().filter(|it| subject.is_some_and(|iri| it.describes(iri))));
        // The fullest description is the definition. The others are mentions inside other axioms.
        nodes.sort_by_key(|node| std::cmp::Reverse(node.children.len()));
        let mut patches = Vec::from_iter(nodes.first().map(|node| self.appending(node, &properties)));

        let (rdf, declaration) = self.rdf_prefix();
        let about = subject.map(|iri| format!(" {rdf}:about=\"{}\"", self.reference(iri))).unwrap_or_default();
        let mut lines = vec![format!("<{rdf}:Description{declaration}{about}>")];
        lines.extend(properties.iter().map(|property| format!("{INDENT}{property}")));
        lines.push(format!("</{rdf}:Description>"));
        patches.push(self.appending(&self.entries[0], &lines));
        patches
    }

    fn removing(&self, [subject, predicate, object]: &Spelt) -> Vec<Patch> {
        let mut patches = Vec::new();
        for node in self.entries.iter().filter(|entry| entry.describes(subject)) {
            if node.element.name.iri == *object {
                patches.extend(node.children.is_empty().then(|| vec![cut(self.text, node.whole.clone())]));
                patches.push(self.untyped(node));
            }
            if node.attribute(&["type"]).is_some_and(|class| may_name(class, object)) {
                patches.extend(self.without_type_attribute(node));
            }
            for property in self.children(node).filter(|child| may_name(child.element.name.local(), predicate)) {
                let holds_object =
                    self.children(property).any(|inner| inner.describes(object) || inner.refers_to(object));
                if holds_object || property.refers_to(object) {
                    patches.push(vec![cut(self.text, property.whole.clone())]);
                    patches.extend(holds_object.then(|| self.hoisting(property)));
                }
            }
        }
        patches
    }

    fn removing_member(&self, class: &str) -> Vec<Patch> {
        let is_member =
            |node: &&Entry| node.element.name.iri == class || self.children(node).any(|child| child.refers_to(class));
        self.entries.iter().filter(is_member).map(|node| vec![cut(self.text, node.whole.clone())]).collect()
    }
}
