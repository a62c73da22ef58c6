//! The triples that no axiom or declaration accounts for.

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::{SmallVec, smallvec};

use super::Assertions;
use super::reader::Reader;
use crate::model::Claim;
use crate::model::axiom::{DIFFERENT_FROM, SAME_AS, THING};
use crate::rdf::graph::{Node, Triple};
use crate::rdf::vocabulary::Word;
use crate::rdf::write::ARGUMENT;

impl Reader<'_> {
    pub fn claims(&mut self) -> Vec<Assertions> {
        let triples = &self.graph.triples;
        let mut wide = self.wide_claims();
        // A typed value is taken whole by the triple that points at it, wherever that stands.
        for triple in triples.iter().filter(|triple| self.graph.is_blank(triple.object)) {
            self.term(triple.object);
        }
        let mut graphs = IndexMap::<Option<Node>, Vec<Claim>, FxBuildHasher>::default();
        for (index, triple) in triples.iter().enumerate() {
            let claim = if self.is_used[index] { wide.remove(&index) } else { self.claim(triple) };
            if let Some(claim) = claim {
                graphs.entry(triple.graph).or_default().push(claim);
            }
        }
        let name = |node: Node| Arc::from(self.text(node));
        graphs.into_iter().map(|(graph, claims)| Assertions { graph: graph.map(name), claims }).collect()
    }

    fn claim(&mut self, triple: &Triple) -> Option<Claim> {
        use Word::{Annotation, Comment, First, Item, Label, Rest, Value, VersionInfo};
        let subject = self.graph.term(triple.subject).clone();
        let built_in = |iri| super::symbol(iri, None);
        match self.word(triple.predicate) {
            Some(Word::Type) if matches!(self.word(triple.object), Some(Word::Thing | Word::Individual)) => {
                Some(Claim::category(built_in(THING), subject, triple.span))
            }
            Some(word @ (Word::SameAs | Word::SameIndividualAs | Word::DifferentFrom)) => {
                let symbol = built_in(if word == Word::DifferentFrom { DIFFERENT_FROM } else { SAME_AS });
                Some(Claim::relation(symbol, smallvec![subject, self.term(triple.object)], triple.span))
            }
            Some(Word::Type) => Some(Claim::category(self.symbol(triple.object), subject, triple.span)),
            None | Some(Label | Comment | Annotation | VersionInfo | Value | First | Rest | Item) => {
                Some(Claim::relation(
                    self.symbol(triple.predicate),
                    smallvec![subject, self.term(triple.object)],
                    triple.span,
                ))
            }
            Some(_) => {
                self.place = triple.span;
                self.give_up(triple.predicate, "it is no part of a whole axiom");
                None
            }
        }
    }

    /// The claims that are written as a blank node of type `r` with `r.arg1`, `r.arg2` and so on, by the triple that
    /// gives the type.
    fn wide_claims(&mut self) -> FxHashMap<usize, Claim> {
        let graph = self.graph;
        let mut arguments = FxHashMap::<(Node, Node), Vec<(usize, usize)>>::default();
        let mut typings = FxHashMap::default();
        for (index, triple) in graph.triples.iter().enumerate().filter(|(_, triple)| graph.is_blank(triple.subject)) {
            if self.word(triple.predicate) == Some(Word::Type) {
                typings.insert((triple.subject, triple.object), index);
            } else if let Some((relation, position)) =
                graph.iri_of(triple.predicate).and_then(|iri| iri.rsplit_once(ARGUMENT))
                && let (Some(relation), Ok(position)) = (graph.find(relation), position.parse())
            {
                arguments.entry((triple.subject, relation)).or_default().push((position, index));
            }
        }
        let mut claims = FxHashMap::default();
        for (key @ (_, relation), mut found) in arguments {
            found.sort_unstable();
            let is_whole = found.iter().map(|&(position, _)| position).eq(1..=found.len());
            let Some(&typing) = typings.get(&key).filter(|_| is_whole) else { continue };
            let terms: SmallVec<_> = found.iter().map(|&(_, index)| self.term(graph.triples[index].object)).collect();
            found.iter().map(|&(_, index)| index).chain([typing]).for_each(|index| self.is_used[index] = true);
            claims.insert(typing, Claim::relation(self.symbol(relation), terms, graph.triples[typing].span));
        }
        claims
    }
}
