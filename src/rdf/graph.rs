//! The triples of one file, over numbered nodes.

use std::hash::BuildHasher;
use std::sync::Arc;

use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::vocabulary::{RDF, Word};
use crate::diagnostic::{Finding, Source, Span};
use crate::model::{self, Term};

/// A term of one [`Graph`]. An IRI or a blank node has one number; a literal has one for each time it is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Node(u32);

impl Node {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Triple {
    pub subject: Node,
    pub predicate: Node,
    pub object: Node,
    pub graph: Option<Node>,
    pub span: Span,
}

/// IRIs and blank nodes are keys. A blank node's key starts with `_:` and is found in no other file.
#[derive(Debug)]
pub struct Graph {
    pub source: Arc<Source>,
    /// What its relative IRIs were resolved against.
    pub base: String,
    pub triples: Vec<Triple>,
    /// Each prefix with its namespace.
    pub prefixes: Vec<(String, String)>,
    pub findings: Vec<Finding>,
    terms: Vec<Term>,
    iris: HashTable<(Arc<str>, Node)>,
    labels: FxHashMap<String, Node>,
    file_mark: u64,
}

impl Graph {
    pub(super) fn new(source: &Arc<Source>, base: &str) -> Self {
        Self {
            source: Arc::clone(source),
            base: base.into(),
            triples: Vec::new(),
            prefixes: Vec::new(),
            findings: Vec::new(),
            terms: Vec::new(),
            iris: HashTable::new(),
            labels: FxHashMap::default(),
            file_mark: FxBuildHasher.hash_one((source.name(), base)) >> 16,
        }
    }

    /// Makes room for some triples, and for a literal in each.
    pub(super) fn reserve(&mut self, triples: usize) {
        self.triples.reserve(triples);
        self.terms.reserve(triples);
    }

    pub fn term(&self, node: Node) -> &Term {
        &self.terms[node.index()]
    }

    pub(super) fn terms(&self) -> &[Term] {
        &self.terms
    }

    /// The IRI of a node that is neither blank nor a literal.
    pub fn iri_of(&self, node: Node) -> Option<&str> {
        match self.term(node) {
            Term::Key(key) if !key.starts_with("_:") => Some(key),
            _ => None,
        }
    }

    /// The key of a node that is no literal.
    pub(super) fn key(&self, node: Node) -> Arc<str> {
        match self.term(node) {
            Term::Key(key) => Arc::clone(key),
            other => other.text().into(),
        }
    }

    /// A triple with terms in place of its nodes.
    pub fn spell_out(&self, triple: &Triple) -> model::Triple {
        model::Triple {
            subject: self.term(triple.subject).clone(),
            predicate: self.key(triple.predicate),
            object: self.term(triple.object).clone(),
            graph: triple.graph.map(|name| self.key(name)),
            span: triple.span,
        }
    }

    /// Whether it has a word that plain data has no use for, and so may be an ontology.
    pub(super) fn speaks_of_names(&self) -> bool {
        use Word::*;
        let is_of_data = |word| {
            let is_about_things =
                matches!(word, Type | Label | Comment | Value | SameAs | Individual | Thing | Annotation);
            is_about_things || matches!(word, First | Rest | Nil | Container | Item | Ontology | Imports)
        };
        self.iris.iter().filter_map(|(iri, _)| Word::of(iri)).any(|word| !is_of_data(word))
    }

    /// A knowledge base keeps an ontology's claims, and reads its other triples again from its text, under another
    /// path or base. The blank nodes of the two parts meet only if their labels depend on neither.
    pub(super) fn label_blanks_by_text(&mut self) {
        let file = self.source.name().rsplit(['/', '\\']).next();
        let mark = FxBuildHasher.hash_one((file, self.source.text())) >> 16;
        for (number, term) in self.terms.iter_mut().enumerate() {
            if matches!(term, Term::Key(key) if key.starts_with("_:")) {
                *term = blank_key(mark, number);
            }
        }
    }

    pub fn is_blank(&self, node: Node) -> bool {
        matches!(self.term(node), Term::Key(key) if key.starts_with("_:"))
    }

    pub(super) fn find(&self, iri: &str) -> Option<Node> {
        self.iris.find(FxBuildHasher.hash_one(iri), |(known, _)| &**known == iri).map(|&(_, node)| node)
    }

    pub(super) fn iri(&mut self, iri: &str) -> Node {
        self.find(iri).unwrap_or_else(|| {
            let key: Arc<str> = iri.into();
            let node = self.add_term(Term::Key(Arc::clone(&key)));
            let hash = FxBuildHasher.hash_one(iri);
            self.iris.insert_unique(hash, (key, node), |(key, _)| FxBuildHasher.hash_one(&**key));
            node
        })
    }

    pub(super) fn rdf(&mut self, name: &str) -> Node {
        self.iri(&format!("{RDF}{name}"))
    }

    pub(super) fn blank(&mut self) -> Node {
        self.add_term(blank_key(self.file_mark, self.terms.len()))
    }

    pub(super) fn labelled(&mut self, label: &str) -> Node {
        self.labels.get(label).copied().unwrap_or_else(|| {
            let node = if self.source.is_partial() {
                self.add_term(labelled_key(self.file_mark, label))
            } else {
                self.blank()
            };
            self.labels.insert(label.into(), node);
            node
        })
    }

    pub(super) fn add_term(&mut self, term: Term) -> Node {
        self.terms.push(term);
        Node(self.terms.len() as u32 - 1)
    }

    pub(super) fn add(&mut self, subject: Node, predicate: Node, object: Node, span: Span) {
        self.triples.push(Triple { subject, predicate, object, graph: None, span });
    }

    /// States a list of some members, each with its place, and gives its first cell.
    pub(super) fn list(&mut self, members: Vec<(Node, Span)>) -> Node {
        let [first, rest, mut list] = ["first", "rest", "nil"].map(|name| self.rdf(name));
        for (member, span) in members.into_iter().rev() {
            let cell = self.blank();
            self.add(cell, first, member, span);
            self.add(cell, rest, list, span);
            list = cell;
        }
        list
    }

    pub(super) fn add_quad(&mut self, quad: &oxrdf::Quad, span: Span) {
        let subject = match &quad.subject {
            oxrdf::NamedOrBlankNode::NamedNode(node) => self.iri(node.as_str()),
            oxrdf::NamedOrBlankNode::BlankNode(node) => self.labelled(node.as_str()),
        };
        let predicate = self.iri(quad.predicate.as_str());
        let object = match &quad.object {
            oxrdf::Term::NamedNode(node) => self.iri(node.as_str()),
            oxrdf::Term::BlankNode(node) => self.labelled(node.as_str()),
            oxrdf::Term::Literal(literal) => self.add_term(match literal.language() {
                Some(language) => super::literal::tagged(literal.value(), language),
                None => super::literal::typed(literal.value(), literal.datatype().as_str()),
            }),
        };
        let graph = match &quad.graph_name {
            oxrdf::GraphName::NamedNode(node) => Some(self.iri(node.as_str())),
            oxrdf::GraphName::BlankNode(node) => Some(self.labelled(node.as_str())),
            oxrdf::GraphName::DefaultGraph => None,
        };
        self.triples.push(Triple { subject, predicate, object, graph, span });
    }

    pub(super) fn add_prefix(&mut self, prefix: &str, namespace: &str) {
        if self.prefixes.len() < super::limits::PREFIXES && self.prefixes.iter().all(|(known, _)| known != prefix) {
            self.prefixes.push((prefix.into(), namespace.into()));
        }
    }

    /// Past a limit, one last finding says that there are more.
    pub(super) fn report(&mut self, finding: Finding, span: Span) {
        let finding = match self.findings.len().cmp(&super::limits::SYNTAX_FINDINGS) {
            std::cmp::Ordering::Less => finding,
            std::cmp::Ordering::Equal => super::limits::further_faults(),
            std::cmp::Ordering::Greater => return,
        };
        let text = self.source.text();
        let span = Span::new(text.floor_char_boundary(span.start()), text.floor_char_boundary(span.end()));
        self.findings.push(finding.at(self.source.at(span)));
    }
}

fn blank_key(file_mark: u64, number: usize) -> Term {
    Term::Key(format!("_:b{file_mark:x}n{number}").into())
}

/// The same in each portion of a file.
fn labelled_key(file_mark: u64, label: &str) -> Term {
    let mut key = format!("_:b{file_mark:x}l");
    for byte in label.bytes() {
        match byte {
            b'a'..=b'y' | b'A'..=b'Z' | b'0'..=b'9' => key.push(byte.into()),
            _ => key += &format!("z{byte:02x}"),
        }
    }
    Term::Key(key.into())
}
