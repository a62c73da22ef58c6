//! The rules that need no choice: lazy unfolding, intersections, universal restrictions, and unions of which one part
//! is left.

use super::agenda::Task;
use super::graph::{Edge, List, NodeId};
use super::reasons::Reason;
use super::{Event, Halt, NODES, Step, Tableau};
use crate::reason::tableau::Limit;
use crate::reason::tableau::theory::{Concept, Role, Rule, View};

impl Tableau<'_> {
    pub(super) fn add_node(&mut self, parent: Option<NodeId>, is_data: bool) -> Step<NodeId> {
        if self.graph.node_count() as usize > NODES + 8 * self.theory.facts.len() {
            return Err(Halt::Limit(Limit::Size));
        }
        let node = self.graph.add_node(parent, is_data);
        if !is_data {
            self.fire(node, &self.theory.entry(Concept::TOP).rules, Reason::NONE)?;
        }
        Ok(node)
    }

    pub(super) fn add(&mut self, node: NodeId, concept: Concept, reason: Reason) -> Step {
        if concept == Concept::TOP || !self.graph.label(node, concept, reason) {
            return Ok(());
        }
        if let Some(opposite) = self.graph[node].reason(!concept) {
            return Err(Halt::Clash(self.reasons.both(reason, opposite)));
        }
        self.events.push_back(Event::Labelled(node, concept, reason));
        Ok(())
    }

    /// As `add`, without building the reason for what is already known.
    fn derive(&mut self, node: NodeId, concept: Concept, [a, b]: [Reason; 2]) -> Step {
        if self.graph[node].has(concept) {
            return Ok(());
        }
        let reason = self.reasons.both(a, b);
        self.add(node, concept, reason)
    }

    pub(super) fn link(&mut self, from: NodeId, edge: Edge) {
        let back = Edge { to: from, role: edge.role.inverse(), ..edge };
        let ends = [(from, edge), (edge.to, back)];
        let (node, half) = ends[usize::from(self.graph[from].edges.len() > self.graph[edge.to].edges.len())];
        if self.graph[node].edges.iter().any(|known| known.to == half.to && known.role == half.role) {
            return;
        }
        for (node, half) in ends {
            self.graph.link(node, half);
            self.events.push_back(Event::Linked(node, half));
        }
    }

    pub(super) fn propagate(&mut self) -> Step {
        loop {
            match self.events.pop_front() {
                Some(Event::Labelled(node, concept, reason)) if self.graph[node].is_alive() => {
                    self.expand(node, concept, reason)?;
                }
                Some(Event::Linked(node, edge)) if self.graph[node].is_alive() && self.graph[edge.to].is_alive() => {
                    self.follow(node, edge)?;
                }
                Some(_) => {}
                None => match self.crowded.pop() {
                    Some((node, restriction)) => self.count(node, restriction)?,
                    None => return Ok(()),
                },
            }
            self.tick()?;
        }
    }

    fn fire(&mut self, node: NodeId, rules: &[Rule], reason: Reason) -> Step {
        for rule in rules {
            if let Some(other) = self.graph[node].reason(rule.with) {
                let reason = self.citing(reason, rule.source);
                self.derive(node, rule.then, [reason, other])?;
            }
        }
        Ok(())
    }

    fn expand(&mut self, node: NodeId, concept: Concept, reason: Reason) -> Step {
        let theory = self.theory;
        let entry = theory.entry(concept);
        self.fire(node, &entry.rules, reason)?;
        self.narrow_all(node, &entry.narrows)?;
        match theory.view(concept) {
            View::And(parts) => parts.iter().try_for_each(|&part| self.add(node, part, reason))?,
            View::NotAll(_) => {
                self.schedule(node, List::Union, concept);
                self.narrow(node, concept)?;
            }
            View::All(..) => {
                self.graph.enlist(node, List::All, concept);
                for at in 0..self.graph[node].edges.len() {
                    self.impose(node, concept, self.graph[node].edges[at])?;
                }
            }
            View::AtLeast(number, role, filler) => self.require(node, concept, (number, role, filler), reason),
            View::AtMost(..) => {
                self.graph.enlist(node, List::AtMost, concept);
                self.crowded.push((node, concept));
            }
            View::Nominal(individual) => {
                let (named, merged) = self.resolve(individual);
                let reason = self.reasons.both(reason, merged);
                self.merge(node, named, reason)?;
            }
            View::Test(..) => self.check_value(node)?,
            View::Top | View::Bottom | View::Class(_) | View::Marker | View::Excluded => {}
        }
        Ok(())
    }

    fn schedule(&mut self, node: NodeId, list: List, concept: Concept) {
        self.graph.enlist(node, list, concept);
        self.agenda.push(Task::Visit(node));
    }

    /// A named value needs no new node, so it is linked at once.
    fn require(
        &mut self,
        node: NodeId,
        concept: Concept,
        (number, role, filler): (u32, Role, Concept),
        reason: Reason,
    ) {
        if let (1, View::Nominal(individual)) = (number, self.theory.view(filler)) {
            let (to, merged) = self.resolve(individual);
            let reason = self.reasons.both(reason, merged);
            self.link(node, Edge { to, role, reason });
        }
        self.schedule(node, List::AtLeast, concept);
    }

    fn follow(&mut self, node: NodeId, edge: Edge) -> Step {
        let theory = self.theory;
        self.fire(node, theory.domain(edge.role), edge.reason)?;
        for at in 0..self.graph[node].list(List::All).len() {
            self.impose(node, self.graph[node].list(List::All)[at], edge)?;
        }
        for &restriction in self.graph[node].list(List::AtMost) {
            let counts =
                matches!(theory.view(restriction), View::AtMost(_, role, _) if theory.roles.implies(edge.role, role));
            if counts && self.crowded.last() != Some(&(node, restriction)) {
                self.crowded.push((node, restriction));
            }
        }
        Ok(())
    }

    /// Applies a universal restriction along an edge.
    fn impose(&mut self, node: NodeId, restriction: Concept, edge: Edge) -> Step {
        let theory = self.theory;
        let View::All(role, filler) = theory.view(restriction) else { return Ok(()) };
        if !theory.roles.implies(edge.role, role) || !self.graph[edge.to].is_alive() {
            return Ok(());
        }
        let reasons = [self.graph[node].label[&restriction], edge.reason];
        self.derive(edge.to, filler, reasons)?;
        let mut spreads =
            theory.entry(restriction).spreads.iter().filter(|(over, _)| theory.roles.implies(edge.role, *over));
        spreads.try_for_each(|&(_, spread)| self.derive(edge.to, spread, reasons))
    }

    /// Looks again at those of the unions, which are sorted, that the node has.
    fn narrow_all(&mut self, node: NodeId, unions: &[Concept]) -> Step {
        let listed = self.graph[node].list(List::Union).len();
        if unions.len() <= listed {
            return unions.iter().try_for_each(|&union| self.narrow(node, union));
        }
        for at in 0..listed {
            let union = self.graph[node].list(List::Union)[at];
            if unions.binary_search(&union).is_ok() {
                self.narrow(node, union)?;
            }
        }
        Ok(())
    }

    /// If all parts of a union but one are ruled out, that one holds.
    fn narrow(&mut self, node: NodeId, union: Concept) -> Step {
        let here = &self.graph[node];
        let (Some(reason), View::NotAll(parts)) = (here.reason(union), self.theory.view(union)) else { return Ok(()) };
        let mut open = parts.iter().filter(|&&part| !here.has(part));
        let last = match (open.next(), open.next()) {
            (None, _) => Concept::BOTTOM,
            (Some(&part), None) if !here.has(!part) => !part,
            _ => return Ok(()),
        };
        let reason = self.reasons.all(parts.iter().filter_map(|&part| here.reason(part)).chain([reason]));
        self.add(node, last, reason)
    }
}
