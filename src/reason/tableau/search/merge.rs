//! Making two nodes one, and keeping nodes apart.

use super::graph::{Edge, Fate, NodeId};
use super::reasons::Reason;
use super::{Halt, Step, Tableau};

impl Tableau<'_> {
    /// Of two nodes that merge, a root outlives a tree node and the older the younger. That keeps the trees trees.
    pub(super) fn seniority(&self, node: NodeId) -> (bool, NodeId) {
        (self.graph[node].parent.is_some(), node)
    }

    pub(super) fn merge(&mut self, a: NodeId, b: NodeId, reason: Reason) -> Step {
        if a == b {
            return Ok(());
        }
        if let Some([one, other]) = self.graph[a].differs(&self.graph[b]) {
            return Err(Halt::Clash(self.reasons.all([reason, one, other])));
        }
        let (kept, gone) = if self.seniority(a) < self.seniority(b) { (a, b) } else { (b, a) };
        for at in 0..self.graph[gone].label.len() {
            if let Some((&concept, &held)) = self.graph[gone].label.get_index(at)
                && !self.graph[kept].has(concept)
            {
                let reason = self.reasons.both(reason, held);
                self.add(kept, concept, reason)?;
            }
        }
        for (group, held) in self.graph[gone].groups.clone() {
            let reason = self.reasons.both(reason, held);
            self.graph.group(kept, group, reason);
        }
        self.prune(gone);
        let edges: Vec<Edge> = self.graph.edges(gone).collect();
        self.graph.remove(gone, Fate::Merged(kept, reason));
        for edge in edges {
            let (to, reason) = (if edge.to == gone { kept } else { edge.to }, self.reasons.both(reason, edge.reason));
            self.link(kept, Edge { to, reason, ..edge });
        }
        Ok(())
    }

    /// Removes the tree below a node. The node that takes its label grows what is needed again.
    fn prune(&mut self, top: NodeId) {
        let mut waiting = vec![top];
        while let Some(node) = waiting.pop() {
            for at in 0..self.graph[node].edges.len() {
                let child = self.graph[node].edges[at].to;
                if self.graph[child].parent == Some(node) && self.graph[child].is_alive() {
                    self.graph.remove(child, Fate::Pruned);
                    waiting.push(child);
                }
            }
        }
    }

    /// Records that no two of the nodes are one.
    pub(super) fn separate(&mut self, nodes: &[NodeId], reason: Reason) -> Step {
        self.groups = self.groups.checked_add(1).ok_or(Halt::Limit(crate::reason::tableau::Limit::Size))?;
        for &node in nodes {
            if self.graph[node].groups.contains_key(&self.groups) {
                return Err(Halt::Clash(reason));
            }
            self.graph.group(node, self.groups, reason);
        }
        Ok(())
    }
}
