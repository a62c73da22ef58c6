//! OWL Full: triples that treat classes, properties or the language's own words as things.

use std::cell::LazyCell;

use rustc_hash::FxHashSet;

use super::reader::Reader;
use crate::model::axiom::{Characteristic, Kind, Statement};
use crate::rdf::graph::{Node, Triple};
use crate::rdf::vocabulary::Word;

impl Reader<'_> {
    /// Adds what triples mean besides their own axioms or claims, or notes that they mean more than can be read.
    pub fn read_beyond_logic(&mut self) {
        let graph = self.graph;
        let used = LazyCell::new(|| {
            let is_typing = |triple: &&Triple| graph.iri_of(triple.predicate).and_then(Word::of) == Some(Word::Type);
            let classes = graph.triples.iter().filter(is_typing).map(|triple| (triple.object, Kind::Class));
            classes
                .chain(graph.triples.iter().map(|triple| (triple.predicate, Kind::Property)))
                .collect::<FxHashSet<_>>()
        });
        // With no class and no property declared, as in most data, `sameAs` is about individuals.
        let may_equate = !self.is_daml && !self.declared.is_empty();
        for &Triple { subject, predicate, object, span, .. } in &graph.triples {
            let Some(word) = self.word(predicate) else { continue };
            self.place = span;
            let is = |node: Node, kind: Kind| {
                let is_extreme = kind == Kind::Class && matches!(self.word(node), Some(Word::Thing | Word::Nothing));
                is_extreme || self.declared.contains_key(&(node, kind)) || used.contains(&(node, kind))
            };
            let are_same = |kind| word == Word::SameAs && may_equate && is(subject, kind) && is(object, kind);
            let statement = if are_same(Kind::Class) {
                self.class(subject).and_then(|one| Ok(Statement::Equivalent(one, self.class(object)?)))
            } else if are_same(Kind::Property) {
                self.property(subject).and_then(|one| Ok(Statement::EquivalentProperties(one, self.property(object)?)))
            } else if self.new_word(word, subject, object).is_some_and(|kind| used.contains(&(subject, kind))) {
                Err("it makes a new word of the language, which only OWL Full allows".into())
            } else if matches!(word, Word::First | Word::Rest) && self.word(subject) == Some(Word::Nil) {
                Err("the empty list has no parts".into())
            } else {
                continue;
            };
            match statement {
                Ok(statement) => self.state(statement),
                Err(fault) => self.give_up(predicate, &fault),
            }
        }
    }

    /// The kind of a name that is put under a word of the language. Vocabularies often do so only for their readers.
    fn new_word(&self, word: Word, name: Node, above: Node) -> Option<Kind> {
        use Word::*;
        match (word, self.word(above)?) {
            _ if self.word(name).is_some() => None,
            (
                SubPropertyOf | EquivalentProperty,
                Type | SubClassOf | SubPropertyOf | EquivalentClass | DisjointWith | Domain | Range | InverseOf,
            ) => Some(Kind::Property),
            (_, Is(Characteristic::Object | Characteristic::Data)) => None,
            (SubClassOf | EquivalentClass, Is(_)) => Some(Kind::Class),
            _ => None,
        }
    }
}
