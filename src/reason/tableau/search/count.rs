//! At-most restrictions. Where a node has too many neighbours, two of them must be one, or the graph clashes.
//!
//! A blocked node stands for endless copies of its blocker's tree, and a root that counts a neighbour in such a tree
//! would miss the copies. So that neighbour is made a root too, which is the purpose of SHOIQ's NN-rule.

use super::agenda::Task;
use super::graph::{Edge, List, Node, NodeId};
use super::reasons::Reason;
use super::{Guess, Halt, Step, Tableau};
use crate::reason::tableau::theory::{Concept, View};

/// Edges that a root may have had for each neighbour that it allows, before its strays are made roots with care.
const TURNOVER: usize = 4;

enum Need {
    Nothing,
    Root(Vec<NodeId>),
    /// All are one, given the restriction.
    Merge(Vec<Edge>),
    Guess(Guess),
}

impl Tableau<'_> {
    /// Does what needs no choice, and puts the rest on the agenda.
    pub(super) fn count(&mut self, node: NodeId, restriction: Concept) -> Step {
        match self.need(node, restriction)? {
            Need::Nothing => return Ok(()),
            Need::Guess(_) => {
                self.agenda.push(Task::Count(node, restriction));
                return Ok(());
            }
            Need::Root(strays) => strays.into_iter().for_each(|stray| self.make_root(stray)),
            Need::Merge(edges) => self.merge_all(node, restriction, &edges)?,
        }
        self.crowded.push((node, restriction));
        Ok(())
    }

    pub(super) fn thin_out(&mut self, node: NodeId, restriction: Concept) -> Step {
        match self.need(node, restriction)? {
            Need::Guess(guess) => return self.guess(guess),
            Need::Nothing => self.agenda.pop(),
            Need::Root(_) | Need::Merge(_) => self.crowded.push((node, restriction)),
        }
        Ok(())
    }

    fn need(&mut self, node: NodeId, restriction: Concept) -> Step<Need> {
        let (true, View::AtMost(most, role, filler)) = (self.graph[node].is_alive(), self.theory.view(restriction))
        else {
            return Ok(Need::Nothing);
        };
        let may_count = |edge: &Edge| self.theory.roles.implies(edge.role, role) && !self.graph[edge.to].has(!filler);
        let mut edges: Vec<Edge> = self.graph.edges(node).filter(may_count).collect();
        edges.sort_by_key(|edge| edge.to);
        edges.dedup_by_key(|edge| edge.to);
        let is_stray = |edge: &&Edge| self.is_stray(node, edge.to);
        if edges.len() <= most as usize && !edges.iter().any(|edge| is_stray(&edge)) {
            return Ok(Need::Nothing);
        }
        let (sure, unsure): (Vec<Edge>, Vec<Edge>) = edges.iter().partition(|edge| self.graph[edge.to].has(filler));
        let strays: Vec<NodeId> = sure.iter().filter(is_stray).map(|edge| edge.to).collect();
        if !strays.is_empty() {
            return Ok(self.settle(node, most, strays, &sure));
        }
        if sure.len() <= most as usize {
            let next = unsure.iter().find(is_stray).or(unsure.first());
            return Ok(next.map_or(Need::Nothing, |edge| Need::Guess(Guess::Member(edge.to, !filler))));
        }
        if most == 1 {
            return Ok(Need::Merge(sure));
        }
        self.pair(node, restriction, most as usize, sure).map(Need::Guess)
    }

    /// New roots could merge away and breed more without end. So once a root has seen many neighbours come and go, a
    /// stray must be one of the roots that it counts already, or differ from them all, which only `most` can do.
    fn settle(&self, node: NodeId, most: u32, mut strays: Vec<NodeId>, counted: &[Edge]) -> Need {
        if self.graph[node].edges.len() > TURNOVER * (most as usize + 1) {
            strays.truncate(1);
            let may_be = |other: &Node| other.parent.is_none() && other.differs(&self.graph[strays[0]]).is_none();
            if let Some(root) = counted.iter().find(|edge| may_be(&self.graph[edge.to])) {
                return Need::Guess(Guess::Same(strays[0], root.to));
            }
        }
        Need::Root(strays)
    }

    /// Two of too many neighbours that may be one. It is a clash if more than `most` of them all differ.
    fn pair(&mut self, node: NodeId, restriction: Concept, most: usize, edges: Vec<Edge>) -> Step<Guess> {
        let group = self.largest_group(edges.iter().map(|edge| edge.to)).map(|(group, _)| group);
        let membership = |edge: &Edge| self.graph[edge.to].groups.get(&group?).copied();
        let (mut apart, others): (Vec<Edge>, Vec<Edge>) =
            edges.into_iter().partition(|edge| membership(edge).is_some());
        apart.truncate(most + 1);
        let mut reasons: Vec<Reason> = apart.iter().filter_map(membership).collect();
        for edge in others.into_iter().rev() {
            if apart.len() > most {
                break;
            }
            let here = &self.graph[edge.to];
            let open = apart.iter().filter(|other| here.differs(&self.graph[other.to]).is_none());
            // A node that has taken in few others is the likeliest to take this one.
            if let Some(other) = open.min_by_key(|other| self.graph[other.to].groups.len()) {
                return Ok(Guess::Same(edge.to, other.to));
            }
            reasons.extend(apart.iter().filter_map(|other| here.differs(&self.graph[other.to])).flatten());
            apart.push(edge);
        }
        let counted = self.counted(node, restriction, &apart);
        Err(Halt::Clash(self.reasons.all(reasons.into_iter().chain([counted]))))
    }

    /// Why the restriction counts these neighbours.
    fn counted(&mut self, node: NodeId, restriction: Concept, edges: &[Edge]) -> Reason {
        let View::AtMost(_, _, filler) = self.theory.view(restriction) else { return Reason::NONE };
        let each = edges.iter().flat_map(|edge| [Some(edge.reason), self.graph[edge.to].reason(filler)]).flatten();
        self.reasons.all(each.chain([self.graph[node].label[&restriction]]))
    }

    fn merge_all(&mut self, node: NodeId, restriction: Concept, edges: &[Edge]) -> Step {
        let Some(&kept) = edges.iter().min_by_key(|edge| self.seniority(edge.to)) else { return Ok(()) };
        for &edge in edges {
            if self.graph[edge.to].is_alive() && self.graph[kept.to].is_alive() {
                let reason = self.counted(node, restriction, &[kept, edge]);
                self.merge(edge.to, kept.to, reason)?;
            }
        }
        Ok(())
    }

    /// Its parent becomes a stray neighbour: no witness any more, and perhaps to be made a root in turn.
    fn make_root(&mut self, node: NodeId) {
        self.graph.make_root(node);
        self.graph.reopen(node, List::AtLeast);
        self.revisit(node);
        self.crowded.extend(self.graph[node].list(List::AtMost).iter().map(|&restriction| (node, restriction)));
    }
}
