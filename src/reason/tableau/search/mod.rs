//! The search for a model.
//!
//! Rules that need no choice run first, to their end. Then one task of the agenda makes a choice or some nodes. Every
//! choice is between a statement and its negation (semantic branching), and a clash goes straight back to the last
//! choice that it rests on (backjumping). Nothing here recurses.

mod agenda;
mod blocking;
mod choose;
mod count;
mod data;
mod expand;
mod graph;
mod implied;
mod merge;
mod probe;
mod reasons;

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use self::agenda::{Agenda, Bookmark, Task};
use self::blocking::Blocking;
pub use self::graph::NodeId;
use self::graph::{Edge, Fate, Graph};
pub use self::probe::Probe;
pub use self::reasons::Grounds;
use self::reasons::{Reason, Reasons};
use super::theory::{Concept, Fact, Source, Theory};
use super::{Deadline, Limit};

/// Nodes that a model may have beyond those for the facts.
const NODES: usize = 1_000_000;
/// Changes that may stand in the graph at once, which bounds its memory to a few gigabytes.
const CHANGES: usize = 50_000_000;

/// Backjumps that undo several choices, before the search first starts over. It then knows better which guesses fail,
/// and is twice as patient.
const PATIENCE: u64 = 200;

enum Halt {
    Clash(Reason),
    Limit(Limit),
}

type Step<T = ()> = Result<T, Halt>;

#[derive(Clone, Copy)]
enum Event {
    Labelled(NodeId, Concept, Reason),
    Linked(NodeId, Edge),
}

#[derive(Clone, Copy)]
enum Guess {
    Member(NodeId, Concept),
    Same(NodeId, NodeId),
}

/// A state in which no event waits.
#[derive(Clone, Copy)]
struct Mark {
    changes: usize,
    reasons: usize,
    agenda: Bookmark,
}

/// What a search is started with.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Scope {
    Axioms,
    Facts,
    /// The facts, and a refutation names the statements that it uses.
    Traced,
}

pub struct Tableau<'t> {
    theory: &'t Theory,
    deadline: Deadline,
    is_traced: bool,
    graph: Graph,
    reasons: Reasons,
    events: VecDeque<Event>,
    /// At-most restrictions that have a new neighbour to count.
    crowded: Vec<(NodeId, Concept)>,
    agenda: Agenda,
    choices: Vec<(Guess, Mark)>,
    blocking: Blocking,
    /// The numbers of changes and nodes of the model that it stays in; zeros before that.
    finished: (usize, NodeId),
    wishes: FxHashMap<NodeId, Vec<Concept>>,
    /// How often each concept has been a wrong guess.
    failures: Vec<u32>,
    groups: u32,
    steps: u32,
}

impl<'t> Tableau<'t> {
    /// Draws the conclusions that need no choice. They may already be a refutation.
    pub fn start(theory: &'t Theory, scope: Scope, deadline: Deadline) -> Result<Result<Self, Grounds>, Limit> {
        let (graph, reasons, events, crowded, agenda, choices, blocking, finished, wishes, groups, steps) =
            Default::default();
        let (is_traced, failures) = (scope == Scope::Traced, vec![0; theory.concepts.count()]);
        #[rustfmt::skip]
        let mut tableau = Self {
            theory, deadline, is_traced, graph, reasons, events, crowded, agenda, choices, blocking, finished, wishes, failures, groups, steps,
        };
        let asserted = if scope == Scope::Axioms { Ok(()) } else { tableau.assert_facts() };
        match asserted.and_then(|()| tableau.propagate()) {
            Ok(()) => Ok(Ok(tableau)),
            Err(Halt::Clash(reason)) => Ok(Err(tableau.reasons.grounds(reason))),
            Err(Halt::Limit(limit)) => Err(limit),
        }
    }

    fn assert_facts(&mut self) -> Step {
        let theory = self.theory;
        for (_, nominal) in theory.individuals.values() {
            let node = self.add_node(None, false)?;
            self.add(node, *nominal, Reason::NONE)?;
        }
        for (fact, source) in &theory.facts {
            let reason = self.citing(Reason::NONE, *source);
            match fact {
                Fact::Member(individual, concept) => self.add(*individual, *concept, reason)?,
                Fact::Related(from, role, to) => self.link(*from, Edge { to: *to, role: *role, reason }),
                Fact::Different(individuals) => self.separate(individuals, reason)?,
            }
        }
        // No model is empty.
        if theory.individuals.is_empty() { self.add_node(None, false).map(drop) } else { Ok(()) }
    }

    /// Goes on to a model, in which it stays, or to a refutation. Later probes keep the model's choices.
    pub fn complete(&mut self) -> Result<Result<(), Grounds>, Limit> {
        let outcome = self.search(Ok(()));
        self.finished = (self.graph.change_count(), self.graph.node_count());
        outcome
    }

    fn search(&mut self, mut step: Step) -> Result<Result<(), Grounds>, Limit> {
        let kept = self.choices.len() as u32;
        let (mut setbacks, mut patience) = (0, PATIENCE);
        loop {
            step = match step.and_then(|()| self.work()) {
                Ok(true) => Ok(()),
                Ok(false) => return Ok(Ok(())),
                Err(Halt::Limit(limit)) => return Err(limit),
                Err(Halt::Clash(reason)) => {
                    let mut grounds = self.reasons.grounds(reason);
                    match grounds.choices.pop_if(|last| *last > kept) {
                        Some(_) if setbacks > patience => {
                            (setbacks, patience) = (0, patience * 2);
                            self.retract(kept + 1);
                            Ok(())
                        }
                        Some(last) => {
                            setbacks += u64::from((last as usize) < self.choices.len());
                            self.backjump(last, &grounds)
                        }
                        None => return Ok(Err(grounds)),
                    }
                }
            };
        }
    }

    /// Whether there was anything left to do.
    fn work(&mut self) -> Step<bool> {
        self.propagate()?;
        self.tick()?;
        match self.agenda.peek() {
            Some(Task::Visit(node)) => self.visit(node)?,
            Some(Task::Count(node, restriction)) => self.thin_out(node, restriction)?,
            Some(Task::Assign(node)) => {
                self.agenda.pop();
                self.check_distinct_values(self.graph.edges(node).map(|edge| edge.to).collect())?;
            }
            None => {
                // What a probe has not touched was judged when the model was finished.
                let (changes, nodes) = self.finished;
                let first = if nodes > 0 && self.graph.has_only_grown(changes, nodes) { nodes } else { 0 };
                if !self.unblock(first)? {
                    return self.check_distinct_values((first..self.graph.node_count()).collect()).map(|()| false);
                }
            }
        }
        Ok(true)
    }

    fn guess(&mut self, guess: Guess) -> Step {
        self.choices.push((guess, self.mark()));
        let reason = self.reasons.choice(self.choices.len() as u32);
        match guess {
            Guess::Member(node, concept) => self.add(node, concept, reason),
            Guess::Same(a, b) => self.merge(a, b, reason),
        }
    }

    /// Takes back a choice and all after it.
    fn retract(&mut self, choice: u32) -> Guess {
        let (guess, mark) = self.choices[choice as usize - 1];
        self.choices.truncate(choice as usize - 1);
        self.rewind(mark);
        guess
    }

    /// The opposite of a wrong choice follows from the other grounds of the clash.
    fn backjump(&mut self, choice: u32, others: &Grounds) -> Step {
        let guess = self.retract(choice);
        let reason = self.reasons.of(others);
        match guess {
            Guess::Member(node, concept) => {
                self.failures[concept.index()] = self.failures[concept.index()].saturating_add(1);
                self.add(node, !concept, reason)
            }
            Guess::Same(a, b) => self.separate(&[a, b], reason),
        }
    }

    fn mark(&self) -> Mark {
        Mark { changes: self.graph.change_count(), reasons: self.reasons.count(), agenda: self.agenda.bookmark() }
    }

    fn rewind(&mut self, mark: Mark) {
        self.graph.rewind(mark.changes);
        self.reasons.truncate(mark.reasons);
        self.agenda.rewind(mark.agenda);
        self.events.clear();
        self.crowded.clear();
    }

    fn tick(&mut self) -> Step {
        self.steps = self.steps.wrapping_add(1);
        if !self.steps.is_multiple_of(256) {
            return Ok(());
        }
        if self.graph.change_count().max(self.reasons.count()) > CHANGES {
            return Err(Halt::Limit(Limit::Size));
        }
        self.deadline.check().map_err(Halt::Limit)
    }

    /// Adds a statement to a reason, if statements are traced.
    fn citing(&mut self, reason: Reason, source: Source) -> Reason {
        let Some(source) = source.filter(|_| self.is_traced) else { return reason };
        let cited = self.reasons.statement(source);
        self.reasons.both(reason, cited)
    }

    /// The node that a root has been merged into, and the reasons for that.
    fn survivor(&self, mut node: NodeId) -> (NodeId, Vec<Reason>) {
        let mut reasons = Vec::new();
        while let Fate::Merged(into, reason) = self.graph[node].fate {
            reasons.push(reason);
            node = into;
        }
        (node, reasons)
    }

    fn resolve(&mut self, node: NodeId) -> (NodeId, Reason) {
        let (node, reasons) = self.survivor(node);
        (node, self.reasons.all(reasons))
    }
}
