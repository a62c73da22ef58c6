//! What the attributes of one element name, and the value that it gives its properties.

use super::names::Resource;
use super::{Context, Reader};
use crate::diagnostic::{Finding, quoted};
use crate::page::ElementId;
use crate::rdf::graph::Node;
use crate::rdf::literal;
use crate::rdf::parse::embedded::dom;
use crate::rdf::vocabulary::RDF;
use crate::rdf::write::escape_iri;

/// An attribute that is absent is `None`. One that is there and names nothing is an empty list.
pub struct Attributes {
    /// Whether `about` is there, though it may name nothing.
    pub has_about: bool,
    pub about: Option<Node>,
    /// What `resource`, `href` or `src` names, in that order.
    pub target: Option<Node>,
    pub types: Option<Vec<Node>>,
    pub property: Option<Vec<Node>>,
    pub rel: Option<Vec<Node>>,
    pub rev: Option<Vec<Node>>,
    pub content: Option<String>,
    pub datatype: Option<String>,
    pub is_in_list: bool,
}

impl Reader<'_, '_> {
    pub(super) fn attributes(&mut self, element: ElementId, context: &Context) -> Attributes {
        let dom = self.dom;
        let get = |name: &str| dom.attribute(element, name);
        let about = get("about");
        let property = get("property");
        // Beside `property`, a bare word in `rel` is HTML's own, such as `nofollow`.
        let mut links = |name: &str| {
            let written = get(name)?;
            let words: Vec<&str> =
                written.split_ascii_whitespace().filter(|word| property.is_none() || word.contains(':')).collect();
            (property.is_none() || !words.is_empty()).then(|| self.predicates(&words, context))
        };
        let rel = links("rel");
        let rev = links("rev");
        let link = || get("href").or_else(|| get("src")).map(|url| dom.resolve(&url));
        let resource = get("resource").and_then(|resource| self.resource(&resource));
        Attributes {
            has_about: about.is_some(),
            about: about.and_then(|about| self.resource(&about)),
            target: resource.or_else(|| link().map(|iri| self.graph.iri(&iri))),
            types: get("typeof").map(|types| self.known_names(&types, element, context)),
            property: property.map(|names| {
                let mut nodes = self.known_names(&names, element, context);
                nodes.retain(|&node| !self.graph.is_blank(node));
                nodes
            }),
            rel,
            rev,
            content: get("content").map(String::from),
            datatype: get("datatype").map(|datatype| datatype.trim().into()),
            is_in_list: get("inlist").is_some(),
        }
    }

    fn node(&mut self, resource: Resource<'_>) -> Node {
        match resource {
            Resource::Iri(iri) => self.graph.iri(&escape_iri(&iri)),
            Resource::Blank(label) => self.graph.labelled(&format!("rdfa {label}")),
        }
    }

    /// A CURIE, with or without its square brackets, or an IRI: what `about` and `resource` take.
    fn resource(&mut self, text: &str) -> Option<Node> {
        let text = text.trim();
        let resource = match text.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')) {
            Some(safe) => self.prefixes.curie(safe)?,
            None => self.prefixes.curie(text).unwrap_or_else(|| Resource::Iri(self.dom.resolve(text))),
        };
        Some(self.node(resource))
    }

    fn name(&mut self, word: &str, context: &Context) -> Option<Node> {
        let resource = self.prefixes.name(word, context.vocabulary.as_deref())?;
        Some(self.node(resource))
    }

    /// A blank node cannot be a predicate.
    fn predicates(&mut self, words: &[&str], context: &Context) -> Vec<Node> {
        words.iter().filter(|word| !word.starts_with("_:")).filter_map(|word| self.name(word, context)).collect()
    }

    /// The names of an attribute that only RDFa has, so that one which means nothing is a fault of the page.
    fn known_names(&mut self, names: &str, element: ElementId, context: &Context) -> Vec<Node> {
        let mut nodes = Vec::new();
        for word in names.split_ascii_whitespace() {
            let node = self.name(word, context);
            if node.is_none() && self.unknown.insert(word.into()) {
                let finding =
                    Finding::warning("bad-rdf", format!("{} stands for no IRI, so it is left out", quoted(word)));
                self.graph
                    .report(finding.advise("give it a prefix, or put a `vocab` around it"), self.dom.span(element));
            }
            nodes.extend(node);
        }
        nodes
    }

    /// Step 11, with what HTML adds for `datetime` and `time`.
    pub(super) fn value(
        &mut self,
        element: ElementId,
        attributes: &Attributes,
        typed: Option<Node>,
        context: &Context,
    ) -> Node {
        let dom = self.dom;
        let language = context.language.as_deref();
        let datetime = dom.attribute(element, "datetime").map(String::from);
        let is_time = attributes.content.is_none() && (datetime.is_some() || dom.is(element, &["time"]));
        let text = || attributes.content.clone().or(datetime).unwrap_or_else(|| dom.text(element));
        let datatype = attributes.datatype.as_deref().and_then(|word| self.name(word, context));
        let has_links = attributes.rel.is_some() || attributes.rev.is_some();
        let term = match datatype.and_then(|node| self.graph.iri_of(node)) {
            Some(datatype) => match datatype.strip_prefix(RDF) {
                Some("XMLLiteral") => literal::typed(
                    &dom.xml(element, |prefix| self.prefixes.namespace(prefix).map(String::from)),
                    datatype,
                ),
                Some("HTML") => literal::typed(&dom.html(element), datatype),
                _ => literal::typed(&text(), datatype),
            },
            None if attributes.datatype.is_some() || attributes.content.is_some() => dom::plain(&text(), language),
            None if is_time => dom::time(&text(), language),
            None if let Some(target) = attributes.target.filter(|_| !has_links) => return target,
            None if let Some(typed) = typed.filter(|_| !attributes.has_about) => return typed,
            None => dom::plain(&text(), language),
        };
        self.graph.add_term(term)
    }
}
