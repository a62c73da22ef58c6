//! OWL Full: triples that treat classes, properties or the language's own words as things.

use super::reader::Reader;
use crate::model::axiom::{Characteristic, Kind, Statement};
use crate::rdf::graph::{Node, Triple};
use crate::rdf::vocabulary::Word;

impl Reader<'_> {
    /// Adds what a triple means besides its own axiom or claim, or notes that it means more than can be read.
    pub fn read_beyond_logic(&mut self, word: Word, &Triple { subject, predicate, object, .. }: &Triple) {
        let is_class = |node| self.is_class(node) || self.word(node) == Some(Word::Nothing);
        let is_property = |node| self.declared.contains_key(&(node, Kind::Property));
        let is_named = |node| self.graph.iri_of(node).is_some();
        let is_same = word == Word::SameAs && !self.is_daml && is_named(subject) && is_named(object);
        let statement = if is_same && (is_class(subject) || is_class(object)) {
            self.class(subject).and_then(|one| Ok(Statement::Equivalent(one, self.class(object)?)))
        } else if is_same && (is_property(subject) || is_property(object)) {
            self.property(subject).and_then(|one| Ok(Statement::EquivalentProperties(one, self.property(object)?)))
        } else if self.extends_language(word, subject, object) {
            Err("it makes a new word of the language, which only OWL Full allows".into())
        } else if matches!(word, Word::First | Word::Rest) && self.word(subject) == Some(Word::Nil) {
            Err("the empty list has no parts".into())
        } else {
            return;
        };
        match statement {
            Ok(statement) => self.state(statement),
            Err(fault) => self.give_up(predicate, &fault),
        }
    }

    /// Vocabularies often put a name under such a word for their readers' sake, so it counts only if the file uses it.
    fn extends_language(&self, word: Word, name: Node, above: Node) -> bool {
        use Word::*;
        let mut triples = self.graph.triples.iter();
        match (word, self.word(above)) {
            (
                SubPropertyOf | EquivalentProperty,
                Some(Type | SubClassOf | SubPropertyOf | EquivalentClass | DisjointWith | Domain | Range | InverseOf),
            ) => self.word(name).is_none() && triples.any(|triple| triple.predicate == name),
            (SubClassOf | EquivalentClass, Some(Is(kind))) => {
                !matches!(kind, Characteristic::Object | Characteristic::Data)
                    && self.word(name).is_none()
                    && triples.any(|triple| triple.object == name && self.word(triple.predicate) == Some(Type))
            }
            _ => false,
        }
    }
}
