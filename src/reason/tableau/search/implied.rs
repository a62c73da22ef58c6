//! What follows without any choice, for the counting arguments.

use super::graph::{Edge, NodeId};
use super::reasons::Reason;
use super::{Halt, Step, Tableau};
use crate::reason::tableau::Limit;
use crate::reason::tableau::theory::{Concept, Role};

impl Tableau<'_> {
    pub fn label(&self, node: NodeId) -> Vec<Concept> {
        self.graph[self.survivor(node).0].label.keys().copied().collect()
    }

    /// Concepts that hold for every member of this one.
    pub fn implied_by(&mut self, concept: Concept) -> Result<Vec<Concept>, Limit> {
        self.suppose(|tableau, node| tableau.add(node, concept, Reason::NONE))
    }

    /// Concepts that hold for whatever has a value for the role.
    pub fn implied_by_holding(&mut self, role: Role) -> Result<Vec<Concept>, Limit> {
        self.suppose(|tableau, node| {
            let to = tableau.add_node(None, false)?;
            tableau.link(node, Edge { to, role, reason: Reason::NONE });
            Ok(())
        })
    }

    fn suppose(&mut self, describe: impl FnOnce(&mut Self, NodeId) -> Step) -> Result<Vec<Concept>, Limit> {
        let (mark, node) = (self.mark(), self.graph.node_count());
        let implied =
            match self.add_node(None, false).and_then(|_| describe(self, node)).and_then(|()| self.propagate()) {
                Ok(()) => Ok(self.label(node)),
                Err(Halt::Clash(_)) => Ok(vec![Concept::BOTTOM]),
                Err(Halt::Limit(limit)) => Err(limit),
            };
        self.rewind(mark);
        implied
    }
}
