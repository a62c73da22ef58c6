//! The triples that are about individuals, as claims; and the rest, as they stand.

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::{SmallVec, smallvec};

use super::Assertions;
use super::reader::Reader;
use crate::model::axiom::{DIFFERENT_FROM, SAME_AS, THING};
use crate::model::{self, Claim};
use crate::rdf::graph::{Graph, Node, Triple};
use crate::rdf::vocabulary::{OWL, RDFS, Word};
use crate::rdf::write::ARGUMENT;

/// The claims of a file, and which of its triples they stand for.
pub struct Parted {
    by_graph: IndexMap<Option<Node>, Vec<Claim>, FxBuildHasher>,
    is_claimed: Vec<bool>,
    /// How many triples of the default graph may be claims. Their list is made at once, since growing would copy it.
    in_default_graph: usize,
}

impl Parted {
    fn add(&mut self, index: usize, triple: &Triple, claim: Claim) {
        let room = if triple.graph.is_none() { self.in_default_graph } else { 0 };
        self.by_graph.entry(triple.graph).or_insert_with(|| Vec::with_capacity(room)).push(claim);
        self.is_claimed[index] = true;
    }

    /// The triples that no claim stands for.
    pub fn rest(&self, graph: &Graph) -> Arc<[model::Triple]> {
        let unclaimed = graph.triples.iter().zip(&self.is_claimed).filter(|(_, is_claimed)| !**is_claimed);
        unclaimed.map(|(triple, _)| graph.spell_out(triple)).collect()
    }

    pub fn assertions(self, graph: &Graph) -> Vec<Assertions> {
        let assertions =
            |(name, claims): (Option<Node>, _)| Assertions { graph: name.map(|name| graph.key(name)), claims };
        self.by_graph.into_iter().map(assertions).collect()
    }
}

impl Reader<'_> {
    pub fn claims(&mut self) -> Parted {
        let triples = &self.graph.triples;
        let in_default_graph =
            triples.iter().zip(&self.is_used).filter(|(triple, is_used)| triple.graph.is_none() && !**is_used).count();
        let mut parted =
            Parted { by_graph: IndexMap::default(), is_claimed: vec![false; triples.len()], in_default_graph };
        let mut wide = self.wide_claims(&mut parted.is_claimed);
        // A typed value is taken whole by the triple that points at it, wherever that stands.
        for triple in triples.iter().filter(|triple| self.graph.is_blank(triple.object)) {
            self.term(triple.object);
        }
        for (index, triple) in triples.iter().enumerate() {
            let claim = if self.is_used[index] { wide.remove(&index) } else { self.claim(triple) };
            if let Some(claim) = claim {
                parted.add(index, triple, claim);
            }
            if parted.is_claimed[index] && self.is_value(triple.object) {
                self.about(triple.object).for_each(|(part, _)| parted.is_claimed[part] |= self.is_used[part]);
            }
        }
        parted
    }

    /// A file that defines no name has no vocabulary to keep its other triples in, so they are claims too.
    pub fn claim_the_rest(&mut self, parted: &mut Parted) {
        let graph = self.graph;
        for (index, triple) in graph.triples.iter().enumerate() {
            if parted.is_claimed[index] {
                continue;
            }
            let subject = graph.term(triple.subject).clone();
            let claim = if self.word(triple.predicate) == Some(Word::Type) && graph.iri_of(triple.object).is_some() {
                Claim::category(self.symbol(triple.object), subject, triple.span)
            } else {
                let arguments = smallvec![subject, graph.term(triple.object).clone()];
                Claim::relation(self.symbol(triple.predicate), arguments, triple.span)
            };
            parted.add(index, triple, claim);
        }
    }

    fn claim(&mut self, triple: &Triple) -> Option<Claim> {
        use Word::{Annotation, Comment, First, Item, Label, Rest, Value, VersionInfo};
        let subject = self.graph.term(triple.subject).clone();
        let built_in = |iri| super::symbol(iri, None);
        match self.word(triple.predicate) {
            Some(Word::Type) if matches!(self.word(triple.object), Some(Word::Thing | Word::Individual)) => {
                let of_today = |iri: &&str| iri.starts_with(OWL) || iri.starts_with(RDFS);
                let class = self.graph.iri_of(triple.object).filter(of_today).unwrap_or(THING);
                Some(Claim::category(built_in(class), subject, triple.span))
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
    fn wide_claims(&mut self, is_claimed: &mut [bool]) -> FxHashMap<usize, Claim> {
        let graph = self.graph;
        // Some of a claim's arguments would pass for a claim with fewer.
        if graph.source.portion().is_some_and(|portion| portion.parts_nodes) {
            return FxHashMap::default();
        }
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
            for index in found.iter().map(|&(_, index)| index).chain([typing]) {
                self.is_used[index] = true;
                is_claimed[index] = true;
            }
            claims.insert(typing, Claim::relation(self.symbol(relation), terms, graph.triples[typing].span));
        }
        claims
    }
}
