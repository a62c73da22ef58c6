//! Pairs the structures that differ only in their labels.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::colouring::{Colouring, Mark};
use super::{Graph, Partners, blanks};

/// Colours cannot tell some regular structures apart, so a search may have to go back. It is given up after looking at
/// this many statements, and this many more for each node.
const WORK: usize = 100_000;
const WORK_FOR_A_NODE: usize = 200;
/// How many structures with its colours one is tried against.
const ATTEMPTS: usize = 64;

pub fn pair(graph: &Graph<'_>, partners: &mut Partners) {
    let mut colouring = Colouring::of(graph);
    let mut by_colours = IndexMap::<Vec<usize>, [Vec<Vec<usize>>; 2], FxBuildHasher>::default();
    for mut nodes in structures(graph) {
        nodes.sort_by_key(|&blank| colouring.colour(blank));
        let colours = nodes.iter().map(|&blank| colouring.colour(blank)).collect();
        by_colours.entry(colours).or_default()[graph.side(nodes[0])].push(nodes);
    }
    for [olds, mut news] in by_colours.into_values() {
        for old in olds.iter().rev() {
            let mut candidates = news.iter().enumerate().rev().take(ATTEMPTS);
            if let Some((at, _)) = candidates.find(|(_, new)| pair_nodes(&mut colouring, old, new, partners)) {
                news.swap_remove(at);
            }
        }
    }
}

fn structures(graph: &Graph<'_>) -> Vec<Vec<usize>> {
    let mut is_met = vec![false; graph.around.len()];
    let mut meet = |blank: &usize| !std::mem::replace(&mut is_met[*blank], true);
    let mut all = Vec::new();
    for start in 0..graph.around.len() {
        let mut nodes = Vec::from_iter(Some(start).filter(&mut meet));
        let mut next = 0;
        while let Some(&blank) = nodes.get(next) {
            nodes.extend(graph.statements_of(blank).flat_map(blanks).filter(&mut meet));
            next += 1;
        }
        all.extend((!nodes.is_empty()).then_some(nodes));
    }
    all
}

/// The two structures have the same colours, in order.
fn pair_nodes(colouring: &mut Colouring<'_>, old: &[usize], new: &[usize], partners: &mut Partners) -> bool {
    let start = colouring.mark();
    let pairs: Vec<[usize; 2]> = old.iter().zip(new).map(|(&old, &new)| [old, new]).collect();
    // The search sees no other structure.
    let runs: Vec<_> = pairs.chunk_by(|a, b| colouring.colour(a[0]) == colouring.colour(b[0])).collect();
    runs.into_iter().for_each(|run| colouring.recolour(run.iter().flatten().copied()));
    let is_found = search(colouring, old);
    for &blank in old.iter().filter(|_| is_found) {
        let partner = colouring.alike(blank)[1][0];
        (partners[blank], partners[partner]) = (Some(partner), Some(blank));
    }
    colouring.undo(start);
    is_found
}

/// A node that had several possible partners.
struct Choice {
    /// Its place among the old nodes.
    at: usize,
    before: Mark,
    first: usize,
    /// The partners still to try. They are listed only if the first fails, which is rare.
    others: Option<Vec<usize>>,
}

/// Refines until each old node shares its colour with just one new node.
fn search(colouring: &mut Colouring<'_>, old: &[usize]) -> bool {
    let limit = colouring.work + WORK + old.len() * WORK_FOR_A_NODE;
    let mut choices = Vec::<Choice>::new();
    let mut at = 0;
    while let Some(&blank) = old.get(at) {
        if let [first, _, ..] = colouring.alike(blank)[1][..] {
            choices.push(Choice { at, before: colouring.mark(), first, others: None });
            let mut fits = colouring.single_out([blank, first]);
            while !fits {
                let Some(choice) = choices.last_mut().filter(|_| colouring.work < limit) else { return false };
                colouring.undo(choice.before);
                at = choice.at;
                let others = || colouring.alike(old[at])[1].iter().copied().filter(|&it| it != choice.first).collect();
                match choice.others.get_or_insert_with(others).pop() {
                    Some(other) => fits = colouring.single_out([old[at], other]),
                    None => _ = choices.pop(),
                }
            }
        }
        at += 1;
    }
    true
}
