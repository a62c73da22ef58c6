//! Triples in a form that two readings of a file can be compared by, whatever labels their blank nodes got.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::model::Term;
use crate::rdf::Graph;

/// A subject, a predicate and an object. A blank node starts with `_:`, and a literal with a quote.
pub type Spelt = [String; 3];

pub fn spelt(graph: &Graph) -> Vec<Spelt> {
    let spell = |node| match graph.term(node) {
        Term::Key(key) => key.to_string(),
        literal => format!("\"{:?}", crate::rdf::spell(literal)),
    };
    graph.triples.iter().map(|triple| [triple.subject, triple.predicate, triple.object].map(spell)).collect()
}

/// The triples that blank nodes connect form a structure, and each other triple is one by itself.
///
/// A structure numbers its blank nodes in the order of first use. So equal results prove that two graphs are the same,
/// and moving a whole structure within a file changes nothing.
pub fn structures<'a>(triples: impl IntoIterator<Item = &'a Spelt>) -> FxHashSet<BTreeSet<Spelt>> {
    let triples: Vec<&Spelt> = triples.into_iter().collect();
    let blanks = |index: usize| triples[index].iter().filter(|term| term.starts_with("_:"));
    let mut uses: FxHashMap<&String, Vec<usize>> = FxHashMap::default();
    for index in 0..triples.len() {
        blanks(index).for_each(|blank| uses.entry(blank).or_default().push(index));
    }
    let mut is_taken = vec![false; triples.len()];
    let mut all = FxHashSet::default();
    for first in 0..triples.len() {
        let mut members = BTreeSet::new();
        let mut waiting = vec![first];
        while let Some(index) = waiting.pop() {
            if !std::mem::replace(&mut is_taken[index], true) {
                members.insert(index);
                waiting.extend(blanks(index).filter_map(|blank| uses.remove(blank)).flatten());
            }
        }
        if !members.is_empty() {
            all.insert(renumbered(members.into_iter().map(|index| triples[index])));
        }
    }
    all
}

fn renumbered<'a>(triples: impl Iterator<Item = &'a Spelt>) -> BTreeSet<Spelt> {
    let mut blanks = indexmap::IndexSet::new();
    let mut rename = |term: &'a String| match term.starts_with("_:") {
        true => format!("_:{}", blanks.insert_full(term).0),
        false => term.clone(),
    };
    triples.map(|triple| triple.each_ref().map(&mut rename)).collect()
}
