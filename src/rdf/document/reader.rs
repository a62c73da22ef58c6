//! A graph indexed by the words of the ontology languages. Plain data is not indexed, so it costs one pass.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::diagnostic::{Finding, Span};
use crate::model::axiom::{Axiom, Kind, Statement, split_iri};
use crate::model::{OntologyName, Symbol, Term};
use crate::rdf::graph::{Graph, Node, Triple};
use crate::rdf::vocabulary::{self, OBJECTS, Word};
use crate::rdf::{limits, literal};

/// What stops an axiom from being read, in words.
pub type Fault = String;

pub struct Reader<'a> {
    pub graph: &'a Graph,
    pub name: OntologyName,
    pub is_daml: bool,
    pub has_objects: bool,
    /// For each triple, whether it has been accounted for.
    pub is_used: Vec<bool>,
    /// For each subject, its triples whose predicate is a word, and whose object is one too if that word is `type`.
    pub described: IndexMap<Node, SmallVec<[usize; 4]>, FxBuildHasher>,
    pub declared: IndexMap<(Node, Kind), Span, FxBuildHasher>,
    pub axioms: Vec<Axiom>,
    pub findings: Vec<Finding>,
    /// The triple that is being read.
    pub place: Span,
    pub parts_left: usize,
    words: Vec<Option<Word>>,
    symbols: FxHashMap<Node, Symbol>,
    /// The datatype of each node that has one for its type.
    value_types: FxHashMap<Node, Node>,
    stated: FxHashSet<Statement>,
}

impl<'a> Reader<'a> {
    pub fn new(graph: &'a Graph) -> Self {
        let iris = || graph.terms().iter().map(|term| if let Term::Key(iri) = term { &**iri } else { "" });
        let words: Vec<Option<Word>> = iris().map(|iri| if iri.is_empty() { None } else { Word::of(iri) }).collect();
        let mut reader = Self {
            graph,
            name: OntologyName::new(&graph.base, "1"),
            is_daml: iris().zip(&words).any(|(iri, word)| word.is_some() && vocabulary::is_daml(iri)),
            has_objects: iris()
                .zip(&words)
                .any(|(iri, word)| word.is_some() && iri.starts_with(OBJECTS.trim_end_matches('#'))),
            is_used: vec![false; graph.triples.len()],
            described: IndexMap::default(),
            declared: IndexMap::default(),
            axioms: Vec::new(),
            findings: Vec::new(),
            place: Span::default(),
            parts_left: limits::EXPRESSION_PARTS + 16 * graph.triples.len(),
            words,
            symbols: FxHashMap::default(),
            value_types: FxHashMap::default(),
            stated: FxHashSet::default(),
        };
        graph.triples.iter().enumerate().for_each(|(index, triple)| reader.index(index, triple));
        reader
    }

    fn index(&mut self, index: usize, triple: &Triple) {
        let is_indexed = match self.word(triple.predicate) {
            Some(Word::Type) if self.word(triple.object).is_some() => true,
            Some(Word::Type) if self.graph.is_blank(triple.subject) && self.datatype(triple.object).is_some() => {
                self.value_types.insert(triple.subject, triple.object);
                true
            }
            Some(Word::Type) => false,
            Some(_) => true,
            None => self.graph.is_blank(triple.subject) && self.datatype(triple.predicate).is_some(),
        };
        if is_indexed {
            self.described.entry(triple.subject).or_default().push(index);
        }
    }

    /// Whether it has words of DAML+OIL, and none of OWL.
    pub fn is_only_daml(&self) -> bool {
        let is_of_owl = |term: &Term| matches!(term, Term::Key(iri) if iri.starts_with(vocabulary::OWL));
        self.is_daml && !self.graph.terms().iter().any(is_of_owl)
    }

    /// Whether a node is a typed literal in the manner of DAML+OIL.
    pub fn is_value(&self, node: Node) -> bool {
        self.value_types.contains_key(&node) && self.has(node, Word::Value)
    }

    pub fn word(&self, node: Node) -> Option<Word> {
        self.words[node.index()]
    }

    pub fn datatype(&self, node: Node) -> Option<String> {
        vocabulary::datatype(self.graph.iri_of(node)?)
    }

    pub fn about(&self, subject: Node) -> impl Iterator<Item = (usize, &'a Triple)> {
        let triples = &self.graph.triples;
        self.described.get(&subject).into_iter().flatten().map(|&index| (index, &triples[index]))
    }

    pub fn has(&self, subject: Node, word: Word) -> bool {
        self.about(subject).any(|(_, triple)| self.word(triple.predicate) == Some(word))
    }

    pub fn types(&self, subject: Node) -> impl Iterator<Item = Word> {
        let typings = self.about(subject).filter(|(_, triple)| self.word(triple.predicate) == Some(Word::Type));
        typings.filter_map(|(_, triple)| self.word(triple.object))
    }

    /// The distinct objects of a word, whose triples are then accounted for.
    pub fn take(&mut self, subject: Node, word: Word) -> Vec<Node> {
        let found: Vec<_> =
            self.about(subject).filter(|(_, triple)| self.word(triple.predicate) == Some(word)).collect();
        found.iter().for_each(|&(index, _)| self.is_used[index] = true);
        let mut seen = FxHashSet::default();
        found.iter().map(|(_, triple)| triple.object).filter(|&node| seen.insert(self.graph.term(node))).collect()
    }

    pub fn take_one(&mut self, subject: Node, word: Word, what: &str) -> Result<Node, Fault> {
        match self.take(subject, word)[..] {
            [object] => Ok(object),
            [] => Err(format!("it has no {what}")),
            _ => Err(format!("it has more than one {what}")),
        }
    }

    /// The members of a list or a bag.
    pub fn list(&mut self, mut cell: Node) -> Result<Vec<Node>, Fault> {
        if self.has(cell, Word::Item) {
            self.take(cell, Word::Type);
            return Ok(self.take(cell, Word::Item));
        }
        let (mut members, mut seen) = (Vec::new(), FxHashSet::default());
        while self.word(cell) != Some(Word::Nil) && !self.types(cell).any(|word| word == Word::Nil) {
            if !seen.insert(cell) {
                return Err("its list runs in a circle".into());
            }
            self.spend()?;
            members.push(self.take_one(cell, Word::First, "`first` in a cell of its list")?);
            cell = self.take_one(cell, Word::Rest, "`rest` in a cell of its list")?;
        }
        Ok(members)
    }

    pub fn spend(&mut self) -> Result<(), Fault> {
        self.parts_left = self.parts_left.checked_sub(1).ok_or("the file's expressions are too large")?;
        Ok(())
    }

    /// A node as a term. DAML+OIL writes a typed literal as a node with a datatype for its type and a `value`.
    pub fn term(&mut self, node: Node) -> Term {
        if let Some(&datatype) = self.value_types.get(&node)
            && self.has(node, Word::Value)
        {
            self.take(node, Word::Type);
            let value = self.take(node, Word::Value)[0];
            return literal::typed(self.text(value).trim(), &self.text(datatype));
        }
        self.graph.term(node).clone()
    }

    pub fn text(&self, node: Node) -> String {
        literal::spell(self.graph.term(node)).0.into_owned()
    }

    pub fn symbol(&mut self, node: Node) -> Symbol {
        if let Some(symbol) = self.symbols.get(&node) {
            return symbol.clone();
        }
        let iri = self.text(node);
        let is_own =
            self.described.contains_key(&node) && !self.graph.source.is_partial() && !iri.starts_with("urn:shoe:");
        let mut symbol = symbol(&iri, is_own.then_some(&self.name));
        // Early namespaces, such as Dublin Core's, end in no sign.
        let unended = self.graph.prefixes.iter().filter(|(_, namespace)| namespace.ends_with(char::is_alphanumeric));
        let mut names = unended.filter_map(|(_, namespace)| iri.strip_prefix(namespace));
        if let Some(name) = names.find(|name| !name.is_empty() && name.len() < symbol.name().len()) {
            symbol = Symbol::with_iri(iri.clone(), symbol.ontology(), name);
        }
        self.symbols.insert(node, symbol.clone());
        symbol
    }

    pub fn declare(&mut self, node: Node, kind: Kind) {
        if self.graph.iri_of(node).is_some() {
            self.declared.entry((node, kind)).or_insert(self.place);
        }
    }

    pub fn state(&mut self, statement: Statement) {
        if self.stated.insert(statement.clone()) {
            self.axioms.push(Axiom { statement, origin: self.graph.source.at(self.place) });
        }
    }

    /// Keeps what could not be read as an axiom of its own, so that no verdict overlooks it.
    pub fn give_up(&mut self, word: Node, fault: &str) {
        let what = format!("`{}` is not understood: {fault}", split_iri(&self.text(word)).1);
        self.axioms.push(Axiom { statement: Statement::NotUnderstood(what), origin: self.graph.source.at(self.place) });
    }
}

/// Without an ontology, the one that the IRI's namespace suggests.
pub fn symbol(iri: &str, ontology: Option<&OntologyName>) -> Symbol {
    let (namespace, name) = split_iri(iri);
    let guessed = || {
        let namespace = namespace.trim_end_matches('#');
        match namespace.strip_prefix("urn:shoe:").and_then(|rest| rest.split_once(':')) {
            Some((id, version)) => OntologyName::new(&unescaped(id), &unescaped(version)),
            None => OntologyName::new(namespace, "1"),
        }
    };
    Symbol::with_iri(iri.into(), &ontology.cloned().unwrap_or_else(guessed), name)
}

fn unescaped(part: &str) -> String {
    url::form_urlencoded::parse(part.as_bytes()).map(|(text, _)| text).collect()
}
