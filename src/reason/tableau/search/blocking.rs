//! Blocking, which makes the search end: a tree node grows no children if an older node anywhere can stand in for it.
//!
//! It can if their labels are equal and their parents count towards the same restrictions in them. Labels keep
//! changing, so while the search runs a node is only put aside, and before a model is announced all are judged anew.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::graph::{List, NodeId};
use super::{Step, Tableau};
use crate::reason::tableau::theory::{Concept, View};

#[derive(Default)]
pub struct Blocking {
    /// A node that once grew children, by the hash of its outlook then. It may be gone since.
    grown: FxHashMap<u64, NodeId>,
    grown_as: Vec<u64>,
    /// Nodes that were put aside, and proved not to be blocked.
    unblocked: FxHashSet<NodeId>,
}

/// What a node's children depend on, besides its label.
#[derive(PartialEq, Eq)]
struct Outlook {
    /// The restrictions in the label that its parent counts towards, or may.
    upward: SmallVec<[Concept; 4]>,
    /// That parent, if it is a root and there are any.
    root: Option<NodeId>,
    hash: u64,
}

impl Tableau<'_> {
    fn outlook(&self, node: NodeId, parent: NodeId) -> Outlook {
        let (here, above) = (&self.graph[node], &self.graph[parent]);
        let roles: SmallVec<[_; 4]> =
            here.edges.iter().filter(|edge| edge.to == parent).map(|edge| edge.role).collect();
        let reaches = |role| roles.iter().any(|&up| self.theory.roles.implies(up, role));
        let is_upward = |restriction: &Concept| match self.theory.view(*restriction) {
            View::AtLeast(_, role, filler) => reaches(role) && above.has(filler),
            View::AtMost(_, role, filler) => reaches(role) && !above.has(!filler),
            _ => false,
        };
        let restrictions = here.list(List::AtLeast).iter().chain(here.list(List::AtMost));
        let mut upward: SmallVec<_> = restrictions.copied().filter(is_upward).collect();
        upward.sort_unstable();
        let root = (above.parent.is_none() && !upward.is_empty()).then_some(parent);
        let hash = upward.iter().fold(here.hash, |hash, concept: &Concept| hash.rotate_left(5) ^ concept.scattered());
        Outlook { upward, root, hash: hash.wrapping_add(root.map_or(0, |root| u64::from(root) + 1)) }
    }

    /// Whether to put aside a node that lacks neighbours. If not, it is remembered as one that grew them.
    pub(super) fn seems_blocked(&mut self, node: NodeId) -> bool {
        let Some(parent) = self.graph[node].parent else { return false };
        let hash = self.outlook(node, parent).hash;
        let Blocking { grown, grown_as, unblocked } = &mut self.blocking;
        let stands_in =
            |&other: &NodeId| other < node && grown_as[other as usize] == hash && self.graph[other].is_alive();
        if !unblocked.remove(&node) && grown.get(&hash).is_some_and(stands_in) {
            return true;
        }
        grown.insert(hash, node);
        grown_as.resize(grown_as.len().max(node as usize + 1), 0);
        grown_as[node as usize] = hash;
        false
    }

    /// Brings back the nodes from `first` on that lack neighbours and are not blocked, and tells whether there were any.
    pub(super) fn unblock(&mut self, first: NodeId) -> Step<bool> {
        let mut is_blocked = vec![false; self.graph.node_count() as usize];
        let mut blockers = FxHashMap::default();
        self.blocking.unblocked.clear();
        for node in first..self.graph.node_count() {
            let here = &self.graph[node];
            let Some(parent) = here.parent.filter(|_| here.is_alive() && !here.is_data) else { continue };
            is_blocked[node as usize] = is_blocked[parent as usize] || self.finds_blocker(node, parent, &mut blockers);
            if !is_blocked[node as usize] && self.lack(node).is_some() {
                self.blocking.unblocked.insert(node);
                self.revisit(node);
            }
            self.tick()?;
        }
        Ok(!self.blocking.unblocked.is_empty())
    }

    /// A node that finds none becomes one.
    fn finds_blocker(&self, node: NodeId, parent: NodeId, blockers: &mut FxHashMap<u64, (NodeId, Outlook)>) -> bool {
        let (here, outlook) = (&self.graph[node], self.outlook(node, parent));
        let is_found = blockers.get(&outlook.hash).is_some_and(|(other, theirs)| {
            let label = &self.graph[*other].label;
            *theirs == outlook && label.len() == here.label.len() && label.keys().all(|&held| here.has(held))
        });
        if !is_found {
            blockers.insert(outlook.hash, (node, outlook));
        }
        is_found
    }
}
