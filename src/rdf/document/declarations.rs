//! What a file says of itself and of its names, outside logic.

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::reader::Reader;
use crate::model::axiom::{Characteristic, Declaration, Header, Kind, split_iri};
use crate::model::{Literal, OntologyName, Symbol, Term};
use crate::rdf::graph::{Node, Triple};
use crate::rdf::vocabulary::{Word, is_built_in};

impl Reader<'_> {
    pub fn header(&mut self) -> Header {
        let is_ontology =
            |node: &Node| self.types(*node).any(|word| word == Word::Ontology) || self.has(*node, Word::Imports);
        let ontologies: Vec<Node> = self.described.keys().copied().filter(is_ontology).collect();
        let base = self.graph.base.split('#').next().unwrap_or_default();
        let namespace = self.main_namespace();
        // An RDFS file has no `Ontology`, and describes itself as `about=""`.
        let itself = self
            .graph
            .find(base)
            .filter(|node| namespace.is_some() || ontologies.contains(node) || self.has(*node, Word::VersionInfo));
        let main =
            ontologies.iter().copied().find(|&node| Some(node) == itself).or(ontologies.first().copied()).or(itself);
        let stated = main.and_then(|node| self.graph.iri_of(node)).filter(|iri| !iri.starts_with("file:"));
        let id = stated
            .or(namespace.as_deref().filter(|namespace| !namespace.starts_with("file:")))
            .unwrap_or(base)
            .trim_end_matches('#')
            .to_owned();
        let version =
            main.and_then(|node| self.take(node, Word::VersionInfo).first().map(|&version| self.text(version)));
        let version = version.map(|version| version.split_whitespace().collect::<Vec<_>>().join(" "));
        self.name = OntologyName::new(&id, version.as_deref().filter(|version| !version.is_empty()).unwrap_or("1"));

        let mut header =
            Header { base: base.into(), prefixes: self.graph.prefixes.clone(), ..Header::new(self.name.clone()) };
        (header.is_daml, header.has_objects) = (self.is_daml, self.has_objects);
        header.span = main.and_then(|node| self.about(node).next()).map(|(_, triple)| triple.span);
        let subjects: FxHashSet<Node> = ontologies.into_iter().chain(main).collect();
        if !subjects.is_empty() {
            for (index, triple) in
                self.graph.triples.iter().enumerate().filter(|(_, triple)| subjects.contains(&triple.subject))
            {
                self.header_entry(index, triple, Some(triple.subject) == main, &mut header);
            }
        }
        header
    }

    /// What is said of another ontology than the file's own stays a claim about that one.
    fn header_entry(&mut self, index: usize, triple: &Triple, is_own: bool, header: &mut Header) {
        let value = self.text(triple.object);
        match self.word(triple.predicate) {
            Some(Word::Imports) if is_built_in(&value) => {}
            Some(Word::Imports) => header.imports.push((value, triple.span)),
            Some(Word::CompatibleWith) => header.compatible_with.push(value),
            _ if is_own && self.is_annotation(triple) && !self.is_used[index] => {
                self.annotate(triple, &mut header.metadata)
            }
            _ => return,
        }
        self.is_used[index] = true;
    }

    /// The namespace of most of the names that axioms describe.
    fn main_namespace(&self) -> Option<String> {
        let mut counts = IndexMap::<&str, usize>::new();
        for &node in self.described.keys() {
            let is_name = self.types(node).any(|word| matches!(word, Word::Class | Word::Property | Word::Is(_)))
                || [Word::SubClassOf, Word::Domain, Word::Range].iter().any(|&word| self.has(node, word));
            if let Some(iri) = self.graph.iri_of(node).filter(|_| is_name) {
                *counts.entry(split_iri(iri).0).or_default() += 1;
            }
        }
        counts.into_iter().rev().max_by_key(|&(_, count)| count).map(|(namespace, _)| namespace.into())
    }

    /// A name may be an individual too, so a property that is declared to relate individuals still makes a claim.
    fn is_annotation(&self, triple: &Triple) -> bool {
        let relates = |word| matches!(word, Word::Is(Characteristic::Object | Characteristic::Data));
        match self.word(triple.predicate) {
            Some(word) => matches!(word, Word::Label | Word::Comment | Word::Annotation | Word::VersionInfo),
            None => !self.types(triple.predicate).any(relates),
        }
    }

    fn annotate(&mut self, triple: &Triple, annotations: &mut Vec<(Symbol, Term)>) {
        let is_bag = self.has(triple.object, Word::Item);
        let values = if is_bag { self.list(triple.object).unwrap_or_default() } else { vec![triple.object] };
        annotations.extend(values.into_iter().map(|value| (self.symbol(triple.predicate), self.term(value))));
    }

    pub fn declarations(&mut self) -> Vec<Declaration> {
        let mut annotations: FxHashMap<Node, Vec<(Symbol, Term)>> =
            self.declared.keys().map(|&(node, _)| (node, Vec::new())).collect();
        for (index, triple) in self.graph.triples.iter().enumerate() {
            if let Some(known) = annotations.get_mut(&triple.subject).filter(|_| self.is_annotation(triple)) {
                self.annotate(triple, known);
                self.is_used[index] = true;
            }
        }
        let is_class_too = |node| self.declared.contains_key(&(node, Kind::Datatype));
        let declared: Vec<_> = (self.declared.iter())
            .filter(|&(&(node, kind), _)| kind != Kind::Class || !is_class_too(node))
            .map(|(&(node, kind), &span)| (node, kind, span))
            .collect();
        let declaration = |(node, kind, span)| {
            let annotations = annotations.get(&node).cloned().unwrap_or_default();
            let (label, comment) = (preferred(&annotations, Word::Label), preferred(&annotations, Word::Comment));
            let is_described = self.described.contains_key(&node);
            Declaration { symbol: self.symbol(node), kind, is_described, label, comment, annotations, span }
        };
        declared.into_iter().map(declaration).collect()
    }
}

fn preferred(annotations: &[(Symbol, Term)], word: Word) -> Option<String> {
    let is_foreign = |term: &&Term| match term {
        Term::Literal(literal) => matches!(&**literal, Literal::Tagged { language, .. } if !language.starts_with("en")),
        _ => false,
    };
    let values = annotations.iter().filter(|(symbol, _)| Word::of(symbol.iri()) == Some(word)).map(|(_, term)| term);
    values.min_by_key(is_foreign).map(|term| term.text().trim().to_owned())
}
