//! Pairs the nodes of structures that have changed.
//!
//! A statement that few nodes share proposes them as a pair. The most similar pair is taken first, and then proposes
//! its neighbours. So pairing spreads from what has stayed, and reaches a change last, from all sides.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{Graph, Partners, blanks, view};
use crate::diff::statements::{Node, Statement};

/// A statement proposes no pair if it would propose more than this many.
const MOST_PAIRS: usize = 16;
/// Similarities and votes are in these parts of one.
const WHOLE: usize = 1000;

/// The nodes of each side, by a view that they share.
type Groups = IndexMap<u64, [Vec<usize>; 2], FxBuildHasher>;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Score {
    /// The part of their statements that two nodes share, whatever their blank neighbours are.
    similarity: usize,
    /// Each statement that proposes them adds one, divided by the pairs that it proposes.
    votes: usize,
}

struct Pairing<'g> {
    graph: &'g Graph<'g>,
    partners: &'g mut Partners,
    /// For each node, the views of its statements without their other blank nodes, in order.
    outlines: Vec<Vec<u64>>,
    scores: FxHashMap<[usize; 2], Score>,
    proposals: BinaryHeap<(Score, Reverse<[usize; 2]>)>,
}

pub fn pair(graph: &Graph<'_>, partners: &mut Partners) {
    let outline = |blank: usize| {
        let statements = graph.statements_of(blank).filter(|_| partners[blank].is_none());
        let mut views: Vec<u64> = statements.map(|statement| view(statement, blank, |_| None)).collect();
        views.sort_unstable();
        views
    };
    let outlines = (0..partners.len()).map(outline).collect();
    let mut pairing = Pairing { graph, partners, outlines, scores: FxHashMap::default(), proposals: BinaryHeap::new() };
    // What was common among all nodes may be rare among those that the first round leaves.
    for _ in 0..2 {
        pairing.propose(&pairing.by_statement());
        pairing.take_proposals();
    }
    pairing.take_in_order(pairing.by_all_statements());
    pairing.take_in_order(pairing.by_statement());
}

impl Pairing<'_> {
    fn is_free(&self, blank: usize) -> bool {
        self.partners[blank].is_none()
    }

    fn free(&self) -> impl Iterator<Item = usize> {
        (0..self.partners.len()).filter(|&blank| self.is_free(blank))
    }

    /// A paired node is known by the old one of its pair.
    fn view(&self, statement: &Statement, viewer: usize) -> u64 {
        view(statement, viewer, |blank| self.partners[blank].map(|partner| partner.min(blank)))
    }

    /// A link between two free nodes says nothing of which they are.
    fn by_statement(&self) -> Groups {
        let is_known = |node: &Node| !matches!(*node, Node::Blank(blank) if self.is_free(blank));
        let mut groups = Groups::default();
        for blank in self.free() {
            for statement in self.graph.statements_of(blank).filter(|it| it.arguments.iter().any(is_known)) {
                groups.entry(self.view(statement, blank)).or_default()[self.graph.side(blank)].push(blank);
            }
        }
        groups
    }

    fn by_all_statements(&self) -> Groups {
        let mut groups = Groups::default();
        for blank in self.free() {
            let views = self.graph.statements_of(blank).map(|statement| self.view(statement, blank));
            groups.entry(views.fold(0, u64::wrapping_add)).or_default()[self.graph.side(blank)].push(blank);
        }
        groups
    }

    fn propose(&mut self, groups: &Groups) {
        for [olds, news] in groups.values().filter(|[olds, news]| olds.len() * news.len() <= MOST_PAIRS) {
            for pair in olds.iter().flat_map(|&old| news.iter().map(move |&new| [old, new])) {
                let first = || Score { similarity: similarity(pair.map(|blank| &*self.outlines[blank])), votes: 0 };
                let score = self.scores.entry(pair).or_insert_with(first);
                score.votes += WHOLE / (olds.len() * news.len());
                self.proposals.push((*score, Reverse(pair)));
            }
        }
    }

    fn take_proposals(&mut self) {
        while let Some((_, Reverse(pair))) = self.proposals.pop() {
            if pair.iter().all(|&blank| self.is_free(blank)) {
                self.take(pair);
            }
        }
    }

    fn take(&mut self, pair @ [old, new]: [usize; 2]) {
        (self.partners[old], self.partners[new]) = (Some(new), Some(old));
        let mut groups = Groups::default();
        for statement in pair.into_iter().flat_map(|blank| self.graph.statements_of(blank)) {
            for neighbour in blanks(statement).filter(|&blank| self.is_free(blank)) {
                groups.entry(self.view(statement, neighbour)).or_default()[self.graph.side(neighbour)].push(neighbour);
            }
        }
        self.propose(&groups);
    }

    /// Where nothing tells many nodes apart, any pair is as good as another, if its neighbours then follow it.
    fn take_in_order(&mut self, mut groups: Groups) {
        groups.sort_by_key(|_, [olds, news]| olds.len() + news.len());
        for sides in groups.into_values() {
            let [mut olds, mut news] = sides.map(Vec::into_iter);
            while let (Some(old), Some(new)) = (olds.find(|&it| self.is_free(it)), news.find(|&it| self.is_free(it))) {
                self.take([old, new]);
                self.take_proposals();
            }
        }
    }
}

/// It takes as long as the shorter outline, since one node may have very many statements.
fn similarity(mut outlines: [&[u64]; 2]) -> usize {
    outlines.sort_by_key(|outline| outline.len());
    let [shorter, longer] = outlines;
    let in_longer = |view: u64| longer.partition_point(|&it| it <= view) - longer.partition_point(|&it| it < view);
    let shared: usize = shorter.chunk_by(|a, b| a == b).map(|run| run.len().min(in_longer(run[0]))).sum();
    2 * shared * WHOLE / (shorter.len() + longer.len())
}
