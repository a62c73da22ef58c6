//! RDF/XML, with the forms of 1999–2002: attributes without `rdf:`, `daml:collection` and `rdf:Resource`.
//! The grammar is read here, because a parser that rejects those forms also keeps no positions.

mod attributes;
mod grammar;
mod legacy;

use std::rc::Rc;

use oxiri::Iri;
use rustc_hash::FxHashSet;

use self::attributes::Attributes;
use self::grammar::Role;
use super::bad_syntax;
use super::xml::{Element, Fault, Item, Xml};
use crate::diagnostic::{Finding, Span, quoted};
use crate::model::Term;
use crate::model::axiom::split_iri;
use crate::rdf::graph::{Graph, Node};
use crate::rdf::literal;
use crate::rdf::vocabulary::{OWL, RDF, Word};

/// What an element inherits.
#[derive(Clone)]
struct Context {
    base: Rc<Iri<String>>,
    language: Option<Rc<str>>,
}

/// A property element, waiting for its value.
struct Link {
    subject: Node,
    predicate: Node,
    reified_as: Option<Node>,
    span: Span,
}

enum Frame {
    Root,
    Node { subject: Node, items: usize },
    Property { link: Link, object: Option<Node>, datatype: Option<String>, text: String },
    Collection { link: Link, members: Vec<(Node, Span)> },
}

struct Parser<'a> {
    xml: Xml<'a>,
    graph: &'a mut Graph,
    stack: Vec<(Frame, Context)>,
    rdf_type: Node,
    /// Each reference written as a bare name, and each name that its language lacks, with the IRI that it has as an `ID`.
    bare_names: Vec<(Node, String)>,
    /// What each `ID` so far has named.
    ids: FxHashSet<Node>,
}

pub fn read(text: &str, graph: &mut Graph) {
    let rdf_type = graph.rdf("type");
    let mut parser = Parser {
        xml: Xml::new(text),
        graph,
        stack: Vec::new(),
        rdf_type,
        bare_names: Vec::new(),
        ids: FxHashSet::default(),
    };
    if let Err((finding, span)) = parser.run() {
        parser.graph.report(finding, span);
    }
    legacy::join_bare_names(&parser.bare_names, parser.graph);
}

impl Parser<'_> {
    fn run(&mut self) -> Result<(), Fault> {
        while let Some(item) = self.xml.next()? {
            match (item, self.stack.last_mut()) {
                (Item::Open(element), _) => self.open(element)?,
                (Item::Close, _) => self.close(),
                (Item::Text(more, _), Some((Frame::Property { object: None, text, .. }, _))) => text.push_str(&more),
                (Item::Text(text, _), _) if text.trim().is_empty() => {}
                (Item::Text(text, span), _) => {
                    let cause = format!("the text {} is the value of no property", quoted(text.trim()));
                    self.graph
                        .report(bad_syntax("RDF/XML", cause).advise("put it in a property element of its own"), span);
                }
            }
        }
        Ok(())
    }

    fn open(&mut self, mut element: Element) -> Result<(), Fault> {
        let mut attributes = Attributes::sort(std::mem::take(&mut element.attributes));
        let mut context = match self.stack.last() {
            Some((_, context)) => context.clone(),
            None => self.root_context(&element, attributes.base.is_some())?,
        };
        if let Some(base) = attributes.base.take() {
            context.base = Rc::new(Iri::parse_unchecked(attributes::resolve(&context.base, &base)));
        }
        if let Some(language) = attributes.language.take() {
            context.language = (!language.is_empty()).then(|| language.into());
        }
        let role = match self.stack.last() {
            None if element.name.local() == "RDF" => Role::Root,
            Some((Frame::Node { .. }, _)) => Role::Property,
            _ => Role::Node,
        };
        for fault in grammar::faults(&element.name, role, &attributes) {
            self.graph.report(fault, element.span);
        }
        let frame = match self.stack.last_mut() {
            None => {
                self.graph.base = context.base.as_str().into();
                if role == Role::Root { Some(Frame::Root) } else { Some(self.node(&element, attributes, &context)) }
            }
            Some((Frame::Node { subject, items }, _)) => {
                let is_item = element.name.namespace() == RDF && element.name.local() == "li";
                *items += usize::from(is_item);
                let (subject, item) = (*subject, is_item.then_some(*items));
                self.property(subject, item, &element, attributes, &context)?
            }
            Some(_) => Some(self.node(&element, attributes, &context)),
        };
        self.stack.extend(frame.map(|frame| (frame, context)));
        Ok(())
    }

    fn root_context(&mut self, root: &Element, has_base: bool) -> Result<Context, Fault> {
        if root.name.local() == "Ontology" && self.graph.source.text().contains("<Declaration>") {
            return Err((
                bad_syntax("RDF/XML", "it is OWL/XML").advise("save the ontology as RDF/XML or Turtle"),
                root.span,
            ));
        }
        for (prefix, namespace) in &self.xml.namespaces[1..] {
            self.graph.add_prefix(prefix, namespace);
        }
        let home = if has_base { None } else { legacy::home(self.graph) };
        let base = Iri::parse(home.unwrap_or_else(|| self.graph.base.clone())).map_err(|error| {
            (
                bad_syntax("readable", format!("its base is no IRI: {error}")).advise("give an absolute `--base`"),
                root.span,
            )
        })?;
        Ok(Context { base: Rc::new(base), language: None })
    }

    fn node(&mut self, element: &Element, attributes: Attributes, context: &Context) -> Frame {
        let span = element.span;
        let subject = match (&attributes.about, &attributes.id, &attributes.node_id) {
            (Some(about), ..) => self.reference(about, context),
            (_, Some(id), _) => self.identified(id, context, span),
            (.., Some(label)) => self.graph.labelled(label),
            // Early files name a node with `resource`.
            _ => match &attributes.resource {
                Some(resource) => self.reference(resource, context),
                None => self.graph.blank(),
            },
        };
        match self.stack.last_mut() {
            Some((Frame::Collection { members, .. }, _)) => members.push((subject, span)),
            Some((Frame::Property { link, object, text, .. }, _)) => {
                // A second node is read as a second value, as early parsers did.
                self.graph.add(link.subject, link.predicate, subject, link.span);
                if object.replace(subject).is_some() {
                    let finding = Finding::warning("bad-rdf", "this property has a value already; both are read");
                    self.graph.report(finding.advise("give each value a property element of its own"), span);
                }
                if !text.trim().is_empty() {
                    let finding = bad_syntax("RDF/XML", "a property holds both text and elements");
                    self.graph
                        .report(finding.advise("add `rdf:parseType=\"Literal\"` to keep markup as text"), link.span);
                    text.clear();
                }
            }
            _ => {}
        }
        if element.name.local() != "Description"
            || !(element.name.namespace().is_empty() || element.name.namespace() == RDF)
        {
            let class = self.named(&element.name.iri, context);
            self.graph.add(subject, self.rdf_type, class, span);
        }
        self.describe(subject, attributes.properties, context, span);
        // DAML+OIL's `Disjoint` holds its members directly.
        if attributes.parse_type.is_some_and(|kind| kind.ends_with("ollection")) {
            let link = Link { subject, predicate: self.graph.iri(&format!("{OWL}members")), reified_as: None, span };
            return Frame::Collection { link, members: Vec::new() };
        }
        Frame::Node { subject, items: 0 }
    }

    fn property(
        &mut self,
        subject: Node,
        item: Option<usize>,
        element: &Element,
        attributes: Attributes,
        context: &Context,
    ) -> Result<Option<Frame>, Fault> {
        let predicate = match item {
            Some(item) => self.graph.rdf(&format!("_{item}")),
            None => self.named(&element.name.iri, context),
        };
        let reified_as = attributes.id.as_ref().map(|id| self.identified(id, context, element.span));
        let link = Link { subject, predicate, reified_as, span: element.span };
        Ok(match attributes.parse_type.as_deref().map(|kind| kind.rsplit(':').next().unwrap_or(kind)) {
            Some("Collection" | "collection") => Some(Frame::Collection { link, members: Vec::new() }),
            Some("Resource") => {
                let subject = self.graph.blank();
                self.finish(&link, subject);
                Some(Frame::Node { subject, items: 0 })
            }
            Some(_) => {
                let markup = literal::typed(&self.xml.canonical_content()?, &format!("{RDF}XMLLiteral"));
                let object = self.graph.add_term(markup);
                self.finish(&link, object);
                None
            }
            None => {
                let object = match (attributes.resource.as_ref().or(attributes.about.as_ref()), &attributes.node_id) {
                    (Some(resource), _) => Some(self.reference(resource, context)),
                    (_, Some(label)) => Some(self.graph.labelled(label)),
                    _ => (!attributes.properties.is_empty()).then(|| self.graph.blank()),
                };
                if let Some(object) = object {
                    self.graph.add(subject, predicate, object, link.span);
                    self.describe(object, attributes.properties, context, link.span);
                }
                let datatype = attributes.datatype.map(|datatype| attributes::resolve(&context.base, &datatype));
                Some(Frame::Property { link, object, datatype, text: String::new() })
            }
        })
    }

    fn close(&mut self) {
        match self.stack.pop() {
            Some((Frame::Property { link, object: Some(object), .. }, _)) => self.reify(&link, object),
            Some((Frame::Property { link, datatype, text, .. }, context)) => {
                let term = datatype.map_or_else(|| plain(&text, &context), |datatype| literal::typed(&text, &datatype));
                let object = self.graph.add_term(term);
                self.finish(&link, object);
            }
            Some((Frame::Collection { link, members }, _)) => {
                let list = self.graph.list(members);
                self.finish(&link, list);
            }
            _ => {}
        }
    }

    fn finish(&mut self, link: &Link, object: Node) {
        self.graph.add(link.subject, link.predicate, object, link.span);
        self.reify(link, object);
    }

    fn reify(&mut self, link: &Link, object: Node) {
        let Some(statement) = link.reified_as else { return };
        let class = self.graph.rdf("Statement");
        for (name, value) in
            [("type", class), ("subject", link.subject), ("predicate", link.predicate), ("object", object)]
        {
            let predicate = self.graph.rdf(name);
            self.graph.add(statement, predicate, value, link.span);
        }
    }

    /// The properties that are written as attributes.
    fn describe(&mut self, subject: Node, properties: Vec<(String, String)>, context: &Context, span: Span) {
        for (iri, value) in properties {
            let predicate = self.named(&iri, context);
            let is_type = predicate == self.rdf_type;
            let object =
                if is_type { self.reference(&value, context) } else { self.graph.add_term(plain(&value, context)) };
            self.graph.add(subject, predicate, object, span);
        }
    }

    /// The name of an element or attribute. One in no namespace is a name of this file.
    fn named(&mut self, iri: &str, context: &Context) -> Node {
        if Word::of(iri) == Some(Word::Unknown) {
            let own = attributes::resolve(&context.base, &format!("#{}", split_iri(iri).1));
            self.bare_names.push((self.graph.iri(iri), own));
        }
        if iri.contains([':', '#', '/']) {
            self.reference(iri, context)
        } else {
            self.reference(&format!("#{iri}"), context)
        }
    }

    /// What an `ID` names. Files written by hand repeat one to say more of its resource.
    fn identified(&mut self, id: &str, context: &Context, span: Span) -> Node {
        let node = self.reference(&format!("#{id}"), context);
        if !self.ids.insert(node) {
            let finding =
                Finding::warning("bad-rdf", format!("the ID {} is given twice; both name one thing", quoted(id)));
            self.graph.report(finding.advise(format!("write `rdf:about=\"#{id}\"` here")), span);
        }
        node
    }

    fn reference(&mut self, written: &str, context: &Context) -> Node {
        if let Some(known) = self.graph.find(written) {
            return known;
        }
        if legacy::is_generated(written) {
            return self.graph.labelled(written);
        }
        let node = self.graph.iri(&attributes::resolve(&context.base, written));
        if !written.is_empty() && !written.contains([':', '#', '/']) {
            self.bare_names.push((node, attributes::resolve(&context.base, &format!("#{written}"))));
        }
        node
    }
}

fn plain(text: &str, context: &Context) -> Term {
    context.language.as_ref().map_or_else(|| Term::Text(text.into()), |language| literal::tagged(text, language))
}
