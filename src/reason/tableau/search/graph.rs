//! The completion graph: a model in the making. Every change is logged, so that the search can take it back.

use std::ops::Index;

use super::reasons::Reason;
use crate::reason::tableau::OrderedMap;
use crate::reason::tableau::theory::{Concept, Role};

/// Nodes are numbered by age, and the named individuals come first.
pub type NodeId = u32;

#[derive(Clone, Copy)]
pub struct Edge {
    pub to: NodeId,
    pub role: Role,
    pub reason: Reason,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Fate {
    #[default]
    Alive,
    Pruned,
    Merged(NodeId, Reason),
}

/// The concepts of a label that ask for more than unfolding.
#[derive(Clone, Copy)]
pub enum List {
    All,
    AtMost,
    AtLeast,
    Union,
}

#[derive(Default)]
pub struct Node {
    pub label: OrderedMap<Concept, Reason>,
    pub hash: u64,
    /// In both directions. Some lead to nodes that are gone.
    pub edges: Vec<Edge>,
    /// Two nodes are known to differ if they share a group.
    pub groups: OrderedMap<u32, Reason>,
    lists: [Vec<Concept>; 4],
    /// How many of each list are dealt with.
    done: [u32; 4],
    /// A node without one is a root: it stands for exactly one individual, and is never blocked.
    pub parent: Option<NodeId>,
    pub is_data: bool,
    pub fate: Fate,
}

impl Node {
    pub fn is_alive(&self) -> bool {
        self.fate == Fate::Alive
    }

    pub fn reason(&self, concept: Concept) -> Option<Reason> {
        if concept == Concept::TOP { Some(Reason::NONE) } else { self.label.get(&concept).copied() }
    }

    pub fn has(&self, concept: Concept) -> bool {
        self.reason(concept).is_some()
    }

    pub fn list(&self, list: List) -> &[Concept] {
        &self.lists[list as usize]
    }

    /// The first of a list that is not dealt with.
    pub fn pending(&self, list: List) -> Option<Concept> {
        self.list(list).get(self.done[list as usize] as usize).copied()
    }

    /// Why the two are known to differ.
    pub fn differs(&self, other: &Node) -> Option<[Reason; 2]> {
        let (few, many) = if self.groups.len() < other.groups.len() { (self, other) } else { (other, self) };
        few.groups.iter().find_map(|(group, &reason)| Some([reason, *many.groups.get(group)?]))
    }
}

enum Change {
    Born,
    Labelled,
    Linked,
    Grouped,
    Listed(List),
    Done(List, u32),
    Died,
    Uprooted(NodeId),
}

#[derive(Default)]
pub struct Graph {
    nodes: Vec<Node>,
    log: Vec<(NodeId, Change)>,
}

impl Index<NodeId> for Graph {
    type Output = Node;

    fn index(&self, node: NodeId) -> &Node {
        &self.nodes[node as usize]
    }
}

impl Graph {
    pub fn node_count(&self) -> NodeId {
        self.nodes.len() as NodeId
    }

    pub fn change_count(&self) -> usize {
        self.log.len()
    }

    fn change(&mut self, node: NodeId, change: Change) -> &mut Node {
        self.log.push((node, change));
        &mut self.nodes[node as usize]
    }

    pub fn add_node(&mut self, parent: Option<NodeId>, is_data: bool) -> NodeId {
        let node = self.node_count();
        self.nodes.push(Node { parent, is_data, ..Node::default() });
        self.log.push((node, Change::Born));
        node
    }

    /// Whether the concept is new to the node.
    pub fn label(&mut self, node: NodeId, concept: Concept, reason: Reason) -> bool {
        let Node { label, hash, .. } = &mut self.nodes[node as usize];
        let indexmap::map::Entry::Vacant(place) = label.entry(concept) else { return false };
        place.insert(reason);
        *hash = hash.wrapping_add(concept.scattered());
        self.log.push((node, Change::Labelled));
        true
    }

    pub fn link(&mut self, from: NodeId, edge: Edge) {
        self.change(from, Change::Linked).edges.push(edge);
    }

    /// The node must be new to the group.
    pub fn group(&mut self, node: NodeId, group: u32, reason: Reason) {
        self.change(node, Change::Grouped).groups.insert(group, reason);
    }

    pub fn enlist(&mut self, node: NodeId, list: List, concept: Concept) {
        self.change(node, Change::Listed(list)).lists[list as usize].push(concept);
    }

    /// Marks the first pending concept of a list as dealt with.
    pub fn advance(&mut self, node: NodeId, list: List) {
        self.change(node, Change::Done(list, self[node].done[list as usize])).done[list as usize] += 1;
    }

    pub fn reopen(&mut self, node: NodeId, list: List) {
        self.change(node, Change::Done(list, self[node].done[list as usize])).done[list as usize] = 0;
    }

    pub fn remove(&mut self, node: NodeId, fate: Fate) {
        self.change(node, Change::Died).fate = fate;
    }

    pub fn make_root(&mut self, node: NodeId) {
        if let Some(parent) = self[node].parent {
            self.change(node, Change::Uprooted(parent)).parent = None;
        }
    }

    /// The edges to living nodes.
    pub fn edges(&self, node: NodeId) -> impl Iterator<Item = Edge> {
        self[node].edges.iter().copied().filter(|edge| self[edge.to].is_alive())
    }

    /// Whether the later changes have left the earlier nodes as they were, but for new edges at roots.
    pub fn has_only_grown(&self, change_count: usize, node_count: NodeId) -> bool {
        let is_harmless = |(node, change): &(NodeId, Change)| {
            *node >= node_count || (matches!(change, Change::Linked) && self[*node].parent.is_none())
        };
        self.log[change_count..].iter().all(is_harmless)
    }

    /// Takes back all but the first changes.
    pub fn rewind(&mut self, change_count: usize) {
        for (id, change) in self.log.drain(change_count..).rev() {
            let node = &mut self.nodes[id as usize];
            match change {
                Change::Born => drop(self.nodes.pop()),
                Change::Labelled => {
                    let scattered = node.label.pop().map_or(0, |(concept, _)| concept.scattered());
                    node.hash = node.hash.wrapping_sub(scattered);
                }
                Change::Linked => drop(node.edges.pop()),
                Change::Grouped => drop(node.groups.pop()),
                Change::Listed(list) => drop(node.lists[list as usize].pop()),
                Change::Done(list, before) => node.done[list as usize] = before,
                Change::Died => node.fate = Fate::Alive,
                Change::Uprooted(parent) => node.parent = Some(parent),
            }
        }
    }
}
