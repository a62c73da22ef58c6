//! A visit to a node: the choice of a part of each union, then the neighbours that the label asks for.

use rustc_hash::FxHashMap;

use super::agenda::Task;
use super::graph::{Edge, List, NodeId};
use super::{Guess, Halt, Step, Tableau};
use crate::reason::tableau::theory::{Concept, Role, View};

/// The edges of a node among which a value is looked for.
const SEARCHED_VALUES: usize = 256;

impl Tableau<'_> {
    pub(super) fn visit(&mut self, node: NodeId) -> Step {
        if !self.graph[node].is_alive() {
            self.agenda.pop();
            return Ok(());
        }
        if let Some(concept) = self.next_wish(node).or_else(|| self.next_part(node)) {
            return self.guess(Guess::Member(node, concept));
        }
        self.agenda.pop();
        if self.lack(node).is_none() || self.seems_blocked(node) {
            return Ok(());
        }
        while let Some(restriction) = self.lack(node) {
            self.graph.advance(node, List::AtLeast);
            self.generate(node, restriction)?;
        }
        Ok(())
    }

    fn next_wish(&self, node: NodeId) -> Option<Concept> {
        let here = &self.graph[node];
        self.wishes.get(&node)?.iter().copied().find(|&wish| !here.has(wish) && !here.has(!wish))
    }

    /// The most promising part of the first union that does not hold yet.
    fn next_part(&mut self, node: NodeId) -> Option<Concept> {
        loop {
            let here = &self.graph[node];
            if let View::NotAll(parts) = self.theory.view(here.pending(List::Union)?)
                && !parts.iter().any(|&part| here.has(!part))
            {
                let open = parts.iter().filter(|&&part| !here.has(part));
                return open.map(|&part| !part).min_by_key(|&part| self.cost(part));
            }
            self.graph.advance(node, List::Union);
        }
    }

    /// A part is the dearer, the more it adds to the graph and the more often it has failed.
    fn cost(&self, concept: Concept) -> u32 {
        let growth = match self.theory.view(concept) {
            View::Excluded | View::Test(..) => 0,
            View::All(..) => 1,
            View::AtMost(..) => 2,
            View::Class(_) | View::Marker => 3,
            View::AtLeast(..) => 5,
            _ => 4,
        };
        growth + self.failures[concept.index()].min(1 << 30)
    }

    /// The first at-least restriction that the node's neighbours do not meet.
    pub(super) fn lack(&mut self, node: NodeId) -> Option<Concept> {
        loop {
            let restriction = self.graph[node].pending(List::AtLeast)?;
            match self.theory.view(restriction) {
                View::AtLeast(number, role, filler) if !self.has_enough(node, number, role, filler) => {
                    return Some(restriction);
                }
                _ => self.graph.advance(node, List::AtLeast),
            }
        }
    }

    fn has_enough(&self, node: NodeId, number: u32, role: Role, filler: Concept) -> bool {
        // A node in another's tree may end up blocked, and so outside the model.
        let is_witness = |edge: &Edge| {
            self.theory.roles.implies(edge.role, role)
                && self.graph[edge.to].has(filler)
                && !self.is_stray(node, edge.to)
        };
        // A value that is not found is made anew, which is never wrong, and quicker than to search a long list for each.
        let is_one_value = number == 1 && self.theory.roles.is_data(role);
        let searched = self.graph[node].edges.iter().take(if is_one_value { SEARCHED_VALUES } else { usize::MAX });
        let mut witnesses =
            searched.copied().filter(|edge| self.graph[edge.to].is_alive()).filter(is_witness).map(|edge| edge.to);
        if number == 1 {
            return witnesses.next().is_some();
        }
        let mut witnesses: Vec<NodeId> = witnesses.collect();
        witnesses.sort_unstable();
        witnesses.dedup();
        self.largest_group(witnesses.into_iter()).is_some_and(|(_, size)| size >= number as usize)
    }

    /// Whether a neighbour of a root hangs in the tree of another node.
    pub(super) fn is_stray(&self, node: NodeId, neighbour: NodeId) -> bool {
        self.graph[node].parent.is_none() && self.graph[neighbour].parent.is_some_and(|parent| parent != node)
    }

    /// The group that holds most of the nodes, and how many.
    pub(super) fn largest_group(&self, nodes: impl Iterator<Item = NodeId>) -> Option<(u32, usize)> {
        let mut sizes = FxHashMap::<u32, usize>::default();
        nodes.flat_map(|node| self.graph[node].groups.keys()).for_each(|&group| *sizes.entry(group).or_default() += 1);
        sizes.into_iter().max_by_key(|&(group, size)| (size, group))
    }

    fn generate(&mut self, node: NodeId, restriction: Concept) -> Step {
        let theory = self.theory;
        let View::AtLeast(number, role, filler) = theory.view(restriction) else { return Ok(()) };
        let here = &self.graph[node];
        let reason = here.label[&restriction];
        let forbids = |bound: &&Concept| {
            matches!(theory.view(**bound), View::AtMost(most, over, counted)
                if most < number && theory.roles.implies(role, over) && [Concept::TOP, filler].contains(&counted))
        };
        if let Some(bound) = here.list(List::AtMost).iter().find(forbids) {
            return Err(Halt::Clash(self.reasons.both(reason, here.label[bound])));
        }
        if number > 1 && theory.roles.is_data(role) {
            self.agenda.push(Task::Assign(node));
        }
        let mut children = Vec::new();
        for _ in 0..number {
            let child = self.add_node(Some(node), theory.roles.is_data(role))?;
            self.link(node, Edge { to: child, role, reason });
            self.add(child, filler, reason)?;
            self.tick()?;
            children.push(child);
        }
        if number > 1 { self.separate(&children, reason) } else { Ok(()) }
    }

    /// Brings back work at a node that was passed over.
    pub(super) fn revisit(&mut self, node: NodeId) {
        self.agenda.push(Task::Visit(node));
    }
}
