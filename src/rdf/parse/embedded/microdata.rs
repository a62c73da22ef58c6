//! Microdata, by the W3C's "Microdata to RDF", second edition.

use std::collections::VecDeque;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::dom::{self, Dom};
use crate::diagnostic::{Finding, quoted};
use crate::model::Term;
use crate::page::ElementId;
use crate::rdf::graph::{Graph, Node};
use crate::rdf::vocabulary::schema_name;
use crate::rdf::write::escape_iri;
use crate::value::is_absolute;

/// Vocabularies whose namespace cannot be told by cutting a type at its last `/` or `#`.
const VOCABULARIES: [(&str, &str); 3] = [
    ("http://schema.org/", "http://schema.org/"),
    ("https://schema.org/", "https://schema.org/"),
    ("http://microformats.org/profile/hcard", "http://microformats.org/profile/hcard#"),
];

/// The elements whose value is a URL, by the attribute that has it.
const LINKS: [(&str, &[&str]); 3] = [
    ("href", &["a", "area", "link"]),
    ("src", &["audio", "embed", "iframe", "img", "source", "track", "video"]),
    ("data", &["object"]),
];

/// What looking at one element costs, in the bytes of [`Dom::spend`]. `itemref` can make every item look at them all.
const VISIT: usize = 16;

/// An item whose properties have yet to be read.
struct Item {
    element: ElementId,
    subject: Node,
    /// That of its type, else of the item that it is a value of.
    namespace: Option<Rc<str>>,
}

struct Reader<'a, 'p> {
    dom: &'a Dom<'p>,
    graph: &'a mut Graph,
    by_id: FxHashMap<String, ElementId>,
    subjects: FxHashMap<ElementId, Node>,
    waiting: VecDeque<Item>,
    /// The elements that have been a property of some item.
    used: FxHashSet<ElementId>,
}

pub fn read(dom: &Dom<'_>, graph: &mut Graph) {
    let mut elements = Vec::new();
    let mut ahead = vec![Dom::ROOT];
    while let Some(element) = ahead.pop() {
        elements.push(element);
        ahead.extend(dom.children(element).into_iter().rev());
    }
    // Of two elements with one id, the first has it.
    let ids = elements.iter().rev().filter_map(|&element| Some((dom.attribute(element, "id")?.into_owned(), element)));
    let mut reader = Reader {
        dom,
        graph,
        by_id: ids.collect(),
        subjects: FxHashMap::default(),
        waiting: VecDeque::new(),
        used: FxHashSet::default(),
    };
    for &element in &elements {
        if reader.is_item(element) && !reader.is_property(element) {
            reader.subject(element, None);
        }
        while let Some(item) = reader.waiting.pop_front() {
            reader.read_properties(&item);
        }
    }
    let stray = elements.iter().find(|element| reader.is_property(**element) && !reader.used.contains(element));
    if let Some(&element) = stray.filter(|_| dom.spend(0)) {
        let finding =
            Finding::warning("bad-rdf", "this `itemprop` belongs to no item, so it and its like are left out");
        graph.report(
            finding.advise("put it inside an element with `itemscope`, or name it in `itemref`"),
            dom.span(element),
        );
    }
}

fn namespace_of(class: &str) -> Rc<str> {
    if let Some((_, namespace)) = VOCABULARIES.iter().find(|(start, _)| class.starts_with(start)) {
        return (*namespace).into();
    }
    match class.rfind('#').or_else(|| class.rfind('/')) {
        Some(last) => class[..=last].into(),
        None => format!("{class}#").into(),
    }
}

impl Reader<'_, '_> {
    fn is_item(&self, element: ElementId) -> bool {
        self.dom.attribute(element, "itemscope").is_some()
    }

    fn is_property(&self, element: ElementId) -> bool {
        ["itemprop", "itemprop-reverse"].iter().any(|name| self.dom.attribute(element, name).is_some())
    }

    /// The node of an item. The first time, its types are stated and its properties are put off until their turn.
    fn subject(&mut self, element: ElementId, outer: Option<&Rc<str>>) -> Node {
        if let Some(&known) = self.subjects.get(&element) {
            return known;
        }
        let span = self.dom.span(element);
        let subject = match self.dom.attribute(element, "itemid") {
            Some(id) => self.graph.iri(&self.dom.resolve(&id)),
            None => self.graph.blank(),
        };
        let mut namespace = None;
        for class in self.dom.attribute(element, "itemtype").unwrap_or_default().split_ascii_whitespace() {
            if !is_absolute(class) {
                let finding = Finding::warning("bad-rdf", "this `itemtype` is no absolute URL, so it is left out");
                self.graph.report(finding.advise("write it like `https://schema.org/Person`"), span);
                continue;
            }
            let class = escape_iri(class);
            namespace.get_or_insert_with(|| namespace_of(&class));
            let rdf_type = self.graph.rdf("type");
            let class = self.graph.iri(&class);
            self.graph.add(subject, rdf_type, class, span);
        }
        self.subjects.insert(element, subject);
        self.waiting.push_back(Item { element, subject, namespace: namespace.or(outer.cloned()) });
        subject
    }

    /// The elements that are properties of an item, in the order of the page.
    fn properties(&self, item: ElementId) -> Vec<ElementId> {
        let references = self.dom.attribute(item, "itemref").unwrap_or_default();
        let mut ahead = self.dom.children(item);
        ahead.extend(references.split_ascii_whitespace().filter_map(|id| self.by_id.get(id)));
        let mut seen = FxHashSet::from_iter([item]);
        let mut found = Vec::new();
        while let Some(element) = ahead.pop().filter(|_| self.dom.spend(VISIT)) {
            if !seen.insert(element) {
                continue;
            }
            if !self.is_item(element) {
                ahead.extend(self.dom.children(element));
            }
            found.extend(self.is_property(element).then_some(element));
        }
        found.sort_unstable();
        found
    }

    fn read_properties(&mut self, item: &Item) {
        let references = self.dom.attribute(item.element, "itemref").unwrap_or_default();
        if let Some(id) = references.split_ascii_whitespace().find(|id| !self.by_id.contains_key(*id)) {
            let finding =
                Finding::warning("bad-rdf", format!("no element has the id {} of this `itemref`", quoted(id)));
            self.graph.report(finding.advise("check its spelling"), self.dom.span(item.element));
        }
        for element in self.properties(item.element) {
            self.used.insert(element);
            let span = self.dom.span(element);
            let value = self.value(element, item);
            if !self.dom.spend(0) {
                return;
            }
            let is_literal = !matches!(self.graph.term(value), Term::Key(_));
            for name in self.dom.attribute(element, "itemprop").unwrap_or_default().split_ascii_whitespace() {
                let iri = self.predicate(name, item);
                let predicate = self.graph.iri(&iri);
                self.graph.add(item.subject, predicate, value, span);
                if schema_name(&iri) == Some("additionalType") && !is_literal {
                    let rdf_type = self.graph.rdf("type");
                    self.graph.add(item.subject, rdf_type, value, span);
                }
            }
            for name in self.dom.attribute(element, "itemprop-reverse").unwrap_or_default().split_ascii_whitespace() {
                if is_literal {
                    let finding = Finding::warning("bad-rdf", "a text cannot be the subject of `itemprop-reverse`");
                    self.graph.report(finding.advise("put it on an item or a link"), span);
                    break;
                }
                let predicate = self.graph.iri(&self.predicate(name, item));
                self.graph.add(value, predicate, item.subject, span);
            }
        }
    }

    fn predicate(&self, name: &str, item: &Item) -> String {
        let iri = match &item.namespace {
            _ if is_absolute(name) => name.into(),
            Some(namespace) => format!("{namespace}{name}"),
            None => format!("{}#{name}", self.dom.base()),
        };
        escape_iri(&iri).into_owned()
    }

    fn value(&mut self, element: ElementId, item: &Item) -> Node {
        let dom = self.dom;
        if self.is_item(element) {
            return self.subject(element, item.namespace.as_ref());
        }
        let link = LINKS.iter().find(|(_, elements)| dom.is(element, elements));
        if let Some(url) = link.and_then(|(attribute, _)| dom.attribute(element, attribute)) {
            return self.graph.iri(&dom.resolve(&url));
        }
        let language = dom.page.tree().lineage(element).find_map(|outer| dom.stated_language(outer));
        let language = language.as_deref();
        let term = if let Some(content) = dom.attribute(element, "content") {
            dom::plain(&content, language)
        } else if link.is_some() || dom.is(element, &["meta"]) {
            Term::Text("".into())
        } else if dom.is(element, &["data", "meter"]) {
            let text = dom.attribute(element, "value").unwrap_or_default();
            dom::typed_by_form(&text, &["integer", "double"]).unwrap_or_else(|| dom::plain(&text, None))
        } else if dom.is(element, &["time"]) {
            dom::time(&dom.attribute(element, "datetime").unwrap_or_else(|| dom.text(element).into()), language)
        } else {
            dom::plain(&dom.text(element), language)
        };
        self.graph.add_term(term)
    }
}
