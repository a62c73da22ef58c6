//! RDFa 1.1 in HTML. The numbered steps are those of "RDFa Core 1.1", section 7.5.

mod names;
mod patterns;
mod values;

use std::rc::Rc;

use indexmap::IndexMap;
use oxiri::Iri;
use rustc_hash::{FxBuildHasher, FxHashSet};

use self::names::{Prefixes, RDFA};
use self::values::Attributes;
use super::dom::{self, Dom};
use crate::diagnostic::Finding;
use crate::diagnostic::Span;
use crate::page::ElementId;
use crate::rdf::graph::{Graph, Node};

/// What an element inherits.
#[derive(Clone)]
struct Context {
    parent_subject: Node,
    parent_object: Option<Node>,
    /// The links from the parent subject that wait for the next subject.
    hanging: Rc<[Link]>,
    language: Option<Rc<str>>,
    vocabulary: Option<Rc<str>>,
}

#[derive(Clone, Copy)]
struct Link {
    predicate: Node,
    direction: Direction,
}

#[derive(Clone, Copy, PartialEq)]
enum Direction {
    Forward,
    Reverse,
    /// Into a list, which is among the open ones at this depth.
    Listed(usize),
}

/// The members of each list with their places, by its subject and predicate.
type Lists = IndexMap<(Node, Node), Vec<(Node, Span)>, FxBuildHasher>;

/// The resources that an element settles.
#[derive(Default)]
struct Focus {
    subject: Option<Node>,
    object: Option<Node>,
    typed: Option<Node>,
    /// It says nothing, and hands on what it inherited.
    is_skipped: bool,
}

/// A page may nest deeper than the stack allows, so the walk keeps its own.
enum Step {
    Enter(ElementId, Context),
    /// With how many prefixes and sets of lists were open before the element.
    Leave {
        element: ElementId,
        prefixes: usize,
        lists: usize,
    },
}

struct Reader<'a, 'p> {
    dom: &'a Dom<'p>,
    graph: &'a mut Graph,
    /// The page's own address, which `base` does not change.
    address: Option<Iri<String>>,
    document: Node,
    prefixes: Prefixes,
    /// One set for each open element that has a subject of its own.
    lists: Vec<Lists>,
    /// The names that have been reported as meaning nothing.
    unknown: FxHashSet<String>,
}

pub fn read(dom: &Dom<'_>, address: &str, graph: &mut Graph) {
    let first = graph.triples.len();
    let document = graph.iri(dom.base());
    let mut reader = Reader {
        dom,
        graph,
        address: Iri::parse(address.to_owned()).ok(),
        document,
        prefixes: Prefixes::default(),
        lists: Vec::new(),
        unknown: FxHashSet::default(),
    };
    let context = Context {
        parent_subject: document,
        parent_object: None,
        hanging: Rc::default(),
        language: None,
        vocabulary: None,
    };
    let mut steps = vec![Step::Enter(Dom::ROOT, context)];
    while let Some(step) = steps.pop().filter(|_| dom.spend(0)) {
        match step {
            Step::Enter(element, context) => {
                steps.push(Step::Leave { element, prefixes: reader.prefixes.count(), lists: reader.lists.len() });
                let inner = reader.enter(element, context);
                steps.extend(dom.children(element).into_iter().rev().map(|child| Step::Enter(child, inner.clone())));
            }
            Step::Leave { element, prefixes, lists } => {
                reader.prefixes.truncate(prefixes);
                reader
                    .lists
                    .split_off(lists)
                    .into_iter()
                    .for_each(|lists| reader.state_lists(lists, dom.span(element)));
            }
        }
    }
    patterns::copy(dom, graph, first);
}

impl Reader<'_, '_> {
    /// States what an element says, and gives what its children inherit.
    fn enter(&mut self, element: ElementId, mut context: Context) -> Context {
        let span = self.dom.span(element);
        self.read_declarations(element, &mut context);
        let attributes = self.attributes(element, &context);
        let mut focus = self.focus(element, &attributes, &context);
        let Some(subject) = focus.subject.filter(|_| !focus.is_skipped) else { return context };
        // Step 12 comes first here, so that a list has its members in the order of the page.
        for link in context.hanging.iter() {
            self.link(context.parent_subject, *link, subject, span);
        }
        if let Some(typed) = focus.typed {
            let rdf_type = self.graph.rdf("type");
            attributes.types.iter().flatten().for_each(|&class| self.graph.add(typed, rdf_type, class, span));
        }
        if Some(subject) != context.parent_object {
            self.lists.push(Lists::default());
        }
        let forward = if attributes.is_in_list { Direction::Listed(self.lists.len() - 1) } else { Direction::Forward };
        let rels = attributes.rel.iter().flatten().map(|&predicate| Link { predicate, direction: forward });
        let revs = attributes.rev.iter().flatten().map(|&predicate| Link { predicate, direction: Direction::Reverse });
        let mut links: Vec<Link> = rels.chain(revs).collect();
        if let Some(object) = focus.object {
            links.drain(..).for_each(|link| self.link(subject, link, object, span));
        } else if !links.is_empty() {
            focus.object = Some(self.graph.blank());
            for link in &links {
                if let Direction::Listed(depth) = link.direction {
                    self.lists[depth].entry((subject, link.predicate)).or_default();
                }
            }
        }
        if let Some(properties) = attributes.property.as_ref().filter(|properties| !properties.is_empty()) {
            let value = self.value(element, &attributes, focus.typed, &context);
            for &predicate in properties.iter().filter(|_| self.dom.spend(0)) {
                self.link(subject, Link { predicate, direction: forward }, value, span);
            }
        }
        Context {
            parent_subject: subject,
            parent_object: focus.object.or(Some(subject)),
            hanging: links.into(),
            ..context
        }
    }

    /// Steps 2 to 4: the vocabulary, the prefixes and the language.
    fn read_declarations(&mut self, element: ElementId, context: &mut Context) {
        if let Some(vocabulary) = self.dom.attribute(element, "vocab") {
            context.vocabulary = (!vocabulary.trim().is_empty()).then(|| self.dom.resolve(&vocabulary).into());
            if let Some(vocabulary) = &context.vocabulary {
                if vocabulary.ends_with(char::is_alphanumeric) && self.unknown.insert(vocabulary.to_string()) {
                    let finding = Finding::warning("bad-rdf", "names are joined to this `vocab` with nothing between");
                    self.graph.report(finding.advise("end it with `/` or `#`"), self.dom.span(element));
                }
                let uses = self.graph.iri(&format!("{RDFA}usesVocabulary"));
                let vocabulary = self.graph.iri(vocabulary);
                self.graph.add(self.document, uses, vocabulary, self.dom.span(element));
            }
        }
        for (name, namespace) in self.dom.attributes(element) {
            if let Some((_, prefix)) = name.split_once(':').filter(|(start, _)| start.eq_ignore_ascii_case("xmlns")) {
                self.declare(prefix, &namespace);
            }
        }
        let declarations = self.dom.attribute(element, "prefix").unwrap_or_default();
        let mut words = declarations.split_ascii_whitespace();
        while let Some(word) = words.next() {
            if let Some(prefix) = word.strip_suffix(':') {
                words.next().into_iter().for_each(|namespace| self.declare(prefix, namespace));
            }
        }
        if let Some(language) = self.dom.stated_language(element) {
            context.language = Some(language.as_ref().into());
        }
    }

    fn declare(&mut self, prefix: &str, namespace: &str) {
        let namespace = self.address.as_ref().map_or(namespace.into(), |address| dom::resolve(address, namespace));
        self.prefixes.declare(prefix, &namespace);
        self.graph.add_prefix(prefix, &namespace);
    }

    /// Steps 5 and 6.
    fn focus(&mut self, element: ElementId, attributes: &Attributes, context: &Context) -> Focus {
        let Attributes { about, target, .. } = *attributes;
        let has_types = attributes.types.is_some();
        let own = about.or((element == Dom::ROOT).then_some(self.document));
        let inherited = own.or(context.parent_object);
        let has_links = attributes.rel.is_some() || attributes.rev.is_some();
        let takes_resource =
            attributes.property.is_some() && attributes.content.is_none() && attributes.datatype.is_none();
        if has_links {
            let describes_object = has_types && about.is_none() && !attributes.has_about;
            let object = target.or_else(|| describes_object.then(|| self.graph.blank()));
            let typed = if describes_object { object } else { inherited.filter(|_| has_types) };
            return Focus { subject: inherited, object, typed, is_skipped: false };
        }
        if takes_resource {
            let typed = has_types.then(|| own.or(target).unwrap_or_else(|| self.graph.blank()));
            return Focus { subject: inherited, object: typed, typed, is_skipped: false };
        }
        let is_page_itself = element == Dom::ROOT || self.dom.is(element, &["head", "body"]);
        let stated = about.or(target).or(inherited.filter(|_| is_page_itself));
        let subject = stated.or_else(|| has_types.then(|| self.graph.blank()));
        Focus {
            subject: subject.or(inherited),
            typed: subject.filter(|_| has_types),
            is_skipped: subject.is_none() && attributes.property.is_none(),
            ..Focus::default()
        }
    }

    fn link(&mut self, subject: Node, Link { predicate, direction }: Link, object: Node, span: Span) {
        match direction {
            Direction::Forward => self.graph.add(subject, predicate, object, span),
            Direction::Reverse => self.graph.add(object, predicate, subject, span),
            Direction::Listed(depth) => self.lists[depth].entry((subject, predicate)).or_default().push((object, span)),
        }
    }

    /// Step 14.
    fn state_lists(&mut self, lists: Lists, owner: Span) {
        for ((subject, predicate), members) in lists {
            let span = members.first().map_or(owner, |&(_, span)| span);
            let list = self.graph.list(members);
            self.graph.add(subject, predicate, list, span);
        }
    }
}
