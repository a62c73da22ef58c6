//! Questions to a tableau, and reading the models that answer them.

use super::agenda::Task;
use super::reasons::Reason;
use super::{Grounds, NodeId, Step, Tableau};
use crate::reason::tableau::Limit;
use crate::reason::tableau::theory::{Concept, View};

/// A question that is put to a tableau, and leaves no trace in it.
#[derive(Default)]
pub struct Probe {
    /// A named individual; by default, a new one.
    pub subject: Option<NodeId>,
    /// What the subject must be.
    pub concepts: Vec<Concept>,
    /// What individuals should be if they can, which makes a model tell more.
    pub wishes: Vec<(Option<NodeId>, Vec<Concept>)>,
}

impl Probe {
    pub fn of(concepts: Vec<Concept>) -> Self {
        Self { concepts, ..Self::default() }
    }
}

impl Tableau<'_> {
    /// Looks for a model, and reads it. A refutation whose grounds have choices holds only for this tableau's model.
    pub fn probe<T>(
        &mut self,
        probe: &Probe,
        read: impl FnOnce(&Self, NodeId) -> T,
    ) -> Result<Result<T, Grounds>, Limit> {
        let (mark, choices) = (self.mark(), self.choices.len());
        let subject = probe.subject.unwrap_or(self.graph.node_count());
        let posed = self.pose(probe, subject);
        let outcome = self.search(posed).map(|found| found.map(|()| read(self, subject)));
        self.wishes.clear();
        self.choices.truncate(choices);
        self.rewind(mark);
        outcome
    }

    fn pose(&mut self, probe: &Probe, subject: NodeId) -> Step {
        if probe.subject.is_none() {
            self.add_node(None, false)?;
        }
        let (node, reason) = self.resolve(subject);
        probe.concepts.iter().try_for_each(|&concept| self.add(node, concept, reason))?;
        self.propagate()?;
        self.agenda.push(Task::Visit(self.survivor(subject).0));
        for (individual, concepts) in &probe.wishes {
            let node = self.survivor(individual.unwrap_or(subject)).0;
            self.wishes.entry(node).or_default().extend(concepts);
            self.agenda.push(Task::Visit(node));
        }
        Ok(())
    }

    /// The named classes of a root in this model, each with whether that rests on no choice.
    pub fn classes(&self, node: NodeId) -> impl Iterator<Item = (u32, bool)> {
        let (node, merges) = self.survivor(node);
        let is_certain = merges.iter().all(|&reason| reason == Reason::NONE);
        self.graph[node].label.iter().filter_map(move |(&concept, &reason)| match self.theory.view(concept) {
            View::Class(class) => Some((class, is_certain && reason == Reason::NONE)),
            _ => None,
        })
    }
}
