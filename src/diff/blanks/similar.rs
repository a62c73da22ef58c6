//! Pairs the nodes of structures that have changed.
//!
//! A statement that few nodes share proposes them as a pair. The surest pair is taken first, and then proposes its
//! neighbours. So pairing spreads from what has stayed, and reaches a change last, from all sides.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{Graph, Partners, blanks, view};
use crate::diff::statements::{Node, Statement};

/// A statement proposes no pair if it would propose more than this many.
const MOST_PAIRS: usize = 16;
/// Similarities are in these parts of one.
const WHOLE: usize = 1000;

/// The nodes of each side, by a hash that they share.
type Groups = IndexMap<u64, Group, FxBuildHasher>;

#[derive(Default)]
struct Group {
    sides: [Vec<usize>; 2],
    /// They are values of one subject that is known, so they can only be each other's partners.
    are_siblings: bool,
}

/// The greatest is taken first, and the fields count in their order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Score {
    /// Whether what proposes the pair proposes no other partner that is as good.
    is_sure: bool,
    has_same_content: bool,
    are_siblings: bool,
    /// The part of their statements that two nodes share, whatever their blank neighbours are.
    similarity: usize,
}

struct Pairing<'g> {
    graph: &'g Graph<'g>,
    partners: &'g mut Partners,
    /// For each node, the views of its statements without their other blank nodes, in order.
    outlines: Vec<Vec<u64>>,
    contents: Vec<u64>,
    similarities: FxHashMap<[usize; 2], usize>,
    proposals: BinaryHeap<(Score, Reverse<[usize; 2]>)>,
}

pub fn pair(graph: &Graph<'_>, partners: &mut Partners) {
    if partners.iter().all(Option::is_some) {
        return;
    }
    let outline = |blank: usize| {
        let statements = graph.statements_of(blank).filter(|_| partners[blank].is_none());
        let mut views: Vec<u64> = statements.map(|statement| view(statement, blank, |_| None)).collect();
        views.sort_unstable();
        views
    };
    let outlines = (0..partners.len()).map(outline).collect();
    let (similarities, proposals) = Default::default();
    let mut pairing = Pairing { graph, partners, outlines, contents: contents(graph), similarities, proposals };
    // What was common among all nodes may be rare among those that the first round leaves.
    for _ in 0..2 {
        pairing.propose(pairing.by_content());
        pairing.propose(pairing.by_statement());
        pairing.take_proposals();
    }
    pairing.take_in_order(pairing.by_content());
    pairing.take_in_order(pairing.by_statement());
}

/// For each node, a hash of all that is said of it and of the nodes below it. A circle is cut where it closes.
fn contents(graph: &Graph<'_>) -> Vec<u64> {
    let own = |blank: usize| graph.statements_of(blank).filter(move |it| it.arguments[0] == Node::Blank(blank));
    let mut contents = vec![0; graph.around.len()];
    let mut is_entered = vec![false; graph.around.len()];
    let mut waiting: Vec<(usize, bool)> = (0..graph.around.len()).map(|blank| (blank, false)).collect();
    while let Some((blank, has_parts)) = waiting.pop() {
        if has_parts {
            let views = own(blank).map(|statement| view(statement, blank, |part| Some(contents[part] as usize)));
            contents[blank] = views.fold(0, u64::wrapping_add);
        } else if !std::mem::replace(&mut is_entered[blank], true) {
            waiting.push((blank, true));
            waiting.extend(own(blank).flat_map(blanks).map(|part| (part, false)));
        }
    }
    contents
}

impl Pairing<'_> {
    fn is_free(&self, blank: usize) -> bool {
        self.partners[blank].is_none()
    }

    fn free(&self) -> impl Iterator<Item = usize> {
        (0..self.partners.len()).filter(|&blank| self.is_free(blank))
    }

    /// A paired node is known by the old one of its pair.
    fn add_viewer(&self, groups: &mut Groups, statement: &Statement, viewer: usize) {
        let view = view(statement, viewer, |blank| self.partners[blank].map(|partner| partner.min(blank)));
        let group = groups.entry(view).or_default();
        group.sides[self.graph.side(viewer)].push(viewer);
        group.are_siblings = self.is_known(statement.arguments[0]);
    }

    fn is_known(&self, node: Node) -> bool {
        !matches!(node, Node::Blank(blank) if self.is_free(blank))
    }

    /// A link between two free nodes says nothing of which they are.
    fn by_statement(&self) -> Groups {
        let is_telling = |statement: &&Statement| statement.arguments.iter().any(|&node| self.is_known(node));
        let mut groups = Groups::default();
        for blank in self.free() {
            self.graph.statements_of(blank).filter(is_telling).for_each(|it| self.add_viewer(&mut groups, it, blank));
        }
        groups
    }

    fn by_content(&self) -> Groups {
        self.with_same_content(self.free())
    }

    fn with_same_content(&self, nodes: impl Iterator<Item = usize>) -> Groups {
        let mut groups = Groups::default();
        nodes.for_each(|blank| {
            groups.entry(self.contents[blank]).or_default().sides[self.graph.side(blank)].push(blank)
        });
        groups
    }

    fn propose(&mut self, groups: Groups) {
        for Group { mut sides, are_siblings } in groups.into_values() {
            if are_siblings && sides.iter().any(|side| side.len() > 1) {
                sides = self.propose_twins(sides);
            }
            let pairs = sides[0].len() * sides[1].len();
            for &old in sides[0].iter().filter(|_| pairs <= MOST_PAIRS) {
                sides[1].iter().for_each(|&new| self.propose_pair([old, new], pairs == 1, are_siblings));
            }
        }
    }

    /// Of siblings with the same content, any is as good as another. Gives back those that have no such partner.
    fn propose_twins(&mut self, siblings: [Vec<usize>; 2]) -> [Vec<usize>; 2] {
        let mut rest = [Vec::new(), Vec::new()];
        for Group { sides: [olds, news], .. } in self.with_same_content(siblings.into_iter().flatten()).into_values() {
            olds.iter().zip(&news).for_each(|(&old, &new)| self.propose_pair([old, new], true, true));
            rest[0].extend(olds.iter().skip(news.len()));
            rest[1].extend(news.iter().skip(olds.len()));
        }
        rest
    }

    fn propose_pair(&mut self, pair @ [old, new]: [usize; 2], is_sure: bool, are_siblings: bool) {
        let outlines = pair.map(|blank| &*self.outlines[blank]);
        let similarity = *self.similarities.entry(pair).or_insert_with(|| similarity(outlines));
        let has_same_content = self.contents[old] == self.contents[new];
        self.proposals.push((Score { is_sure, has_same_content, are_siblings, similarity }, Reverse(pair)));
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
            blanks(statement).filter(|&it| self.is_free(it)).for_each(|it| self.add_viewer(&mut groups, statement, it));
        }
        self.propose(groups);
    }

    /// Where nothing tells many nodes apart, any pair is as good as another, if its neighbours then follow it.
    fn take_in_order(&mut self, mut groups: Groups) {
        groups.sort_by_key(|_, group| group.sides[0].len() + group.sides[1].len());
        for group in groups.into_values() {
            let [mut olds, mut news] = group.sides.map(Vec::into_iter);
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
