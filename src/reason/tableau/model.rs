//! Classification and realisation: the questions that are put to a consistent theory.
//!
//! One model of a class bounds its subsumers from both sides. A class that is absent from the label is none, and one
//! that got there without a choice, as every told subsumer does, is one. Only those between need a test of their own.

use rustc_hash::{FxHashMap, FxHashSet};

use super::search::{NodeId, Probe, Scope, Tableau};
use super::theory::{Concept, Theory};
use super::{Deadline, Hierarchy, Limit, census};
use crate::model::{Symbol, Term};

/// What is known of the classes of an individual, or of every member of a class. They go by number.
#[derive(Default)]
struct Bounds {
    known: Vec<u32>,
    possible: Vec<u32>,
}

impl Bounds {
    fn of(tableau: &Tableau, node: NodeId) -> Self {
        let mut bounds = Self::default();
        for (class, is_certain) in tableau.classes(node) {
            if is_certain { bounds.known.push(class) } else { bounds.possible.push(class) }
        }
        bounds
    }

    /// Takes in what another model shows.
    fn narrow(&mut self, tableau: &Tableau, node: NodeId) {
        if !self.possible.is_empty() {
            let held: FxHashMap<u32, bool> = tableau.classes(node).collect();
            self.possible.retain(|class| held.contains_key(class));
            self.known.extend(self.possible.extract_if(.., |class| held[class]));
        }
    }

    /// The same for a model that was found under a further assumption, and so proves nothing.
    fn exclude(&mut self, tableau: &Tableau, node: NodeId) {
        if !self.possible.is_empty() {
            let held: FxHashMap<u32, bool> = tableau.classes(node).collect();
            self.possible.retain(|class| held.contains_key(class));
        }
    }
}

/// A theory that has a model, with the tableaux that answer questions about it.
pub struct Model<'t> {
    theory: &'t Theory,
    deadline: Deadline,
    /// The finished model of the facts. Most tests fit into it as it is.
    settled: Tableau<'t>,
    /// One without choices, made when it is first needed: for the axioms alone, and for the facts.
    fresh: [Option<Tableau<'t>>; 2],
    /// The subsumers of each class that is classified, sorted.
    above: Vec<Option<Vec<u32>>>,
    is_inhabited: Vec<bool>,
}

impl<'t> Model<'t> {
    pub(super) fn find(theory: &'t Theory, deadline: Deadline) -> Result<Option<Self>, Limit> {
        let Ok(mut settled) = Tableau::start(theory, Scope::Facts, deadline)? else { return Ok(None) };
        if census::refutes(theory, &mut settled)? || settled.complete()?.is_err() {
            return Ok(None);
        }
        let (above, is_inhabited) = (vec![None; theory.classes.len()], vec![false; theory.classes.len()]);
        Ok(Some(Self { theory, deadline, settled, fresh: [None, None], above, is_inhabited }))
    }

    /// Reads a model in which the probe holds, if there is one.
    fn ask<T>(&mut self, probe: &Probe, mut read: impl FnMut(&Tableau, NodeId) -> T) -> Result<Option<T>, Limit> {
        let is_about_facts = probe.subject.is_some() || probe.wishes.iter().any(|(individual, _)| individual.is_some());
        if self.theory.has_nominals && !is_about_facts {
            match self.settled.probe(probe, &mut read)? {
                Err(grounds) if !grounds.choices.is_empty() => {}
                found => return Ok(found.ok()),
            }
        }
        let has_facts = is_about_facts || self.theory.has_nominals;
        let fresh = &mut self.fresh[usize::from(has_facts)];
        if fresh.is_none() {
            *fresh =
                Tableau::start(self.theory, if has_facts { Scope::Facts } else { Scope::Axioms }, self.deadline)?.ok();
        }
        fresh.as_mut().map_or(Ok(None), |tableau| Ok(tableau.probe(probe, read)?.ok()))
    }

    fn complements(&self, classes: &[u32]) -> Vec<Concept> {
        classes.iter().map(|&class| !self.theory.classes[class as usize]).collect()
    }

    pub fn classes(&self) -> impl Iterator<Item = &'t Symbol> + use<'t> {
        self.theory.classes.keys()
    }

    /// Whether the class can have a member.
    pub fn is_satisfiable(&mut self, class: &Symbol) -> Result<bool, Limit> {
        let Some((number, _, &concept)) = self.theory.classes.get_full(class) else { return Ok(true) };
        if !self.is_inhabited[number]
            && let Some(Bounds { known, possible }) = self.ask(&Probe::of(vec![concept]), Bounds::of)?
        {
            known.into_iter().chain(possible).for_each(|class| self.is_inhabited[class as usize] = true);
        }
        Ok(self.is_inhabited[number])
    }

    pub fn hierarchy(&mut self) -> Result<Hierarchy, Limit> {
        let universal = self.subsumers(Concept::TOP)?.unwrap_or_default();
        for (class, &concept) in self.theory.classes.values().enumerate() {
            self.above[class] = self.subsumers(concept)?;
        }
        Ok(Hierarchy::new(&self.classes().collect::<Vec<_>>(), &self.above, &universal))
    }

    /// `None` if the concept is empty.
    fn subsumers(&mut self, concept: Concept) -> Result<Option<Vec<u32>>, Limit> {
        let Some(mut bounds) = self.ask(&Probe::of(vec![concept]), Bounds::of)? else { return Ok(None) };
        self.inherit(&mut bounds);
        if bounds.possible.len() > 1 {
            let probe = Probe { wishes: vec![(None, self.complements(&bounds.possible))], ..Probe::of(vec![concept]) };
            self.ask(&probe, |tableau, node| bounds.narrow(tableau, node))?;
            self.inherit(&mut bounds);
        }
        while let Some(candidate) = self.next_candidate(&mut bounds) {
            let wishes = vec![(None, self.complements(&bounds.possible))];
            let probe = Probe { wishes, ..Probe::of(vec![concept, !self.theory.classes[candidate as usize]]) };
            if self.ask(&probe, |tableau, node| bounds.exclude(tableau, node))?.is_none() {
                bounds.known.push(candidate);
            }
            self.inherit(&mut bounds);
        }
        bounds.known.sort_unstable();
        Ok(Some(bounds.known))
    }

    /// The deepest, since it brings its own subsumers with it.
    fn next_candidate(&self, bounds: &mut Bounds) -> Option<u32> {
        let depth = |at: &usize| self.above[bounds.possible[*at] as usize].as_ref().map_or(0, Vec::len);
        (0..bounds.possible.len()).max_by_key(depth).map(|at| bounds.possible.swap_remove(at))
    }

    /// Settles the candidates that the classes classified so far can settle.
    fn inherit(&self, bounds: &mut Bounds) {
        if bounds.possible.is_empty() {
            return;
        }
        let above = |class: &u32| self.above[*class as usize].iter().flatten();
        let implied: FxHashSet<u32> = bounds.known.iter().flat_map(above).copied().collect();
        bounds.known.extend(bounds.possible.extract_if(.., |class| implied.contains(class)));
        let held: FxHashSet<u32> = bounds.known.iter().chain(&bounds.possible).copied().collect();
        bounds.possible.retain(|class| above(class).all(|subsumer| held.contains(subsumer)));
    }

    /// Every individual with all the named classes that it is in. It is quicker after [`Self::hierarchy`].
    pub fn memberships(&mut self) -> Result<Vec<(&'t Term, Vec<&'t Symbol>)>, Limit> {
        let theory = self.theory;
        let mut all: Vec<Bounds> =
            (0..theory.individuals.len() as NodeId).map(|node| Bounds::of(&self.settled, node)).collect();
        let open = |all: &[Bounds]| all.iter().map(|bounds| bounds.possible.len()).sum::<usize>();
        // Models that avoid as many candidates as they can settle most of them together.
        let mut before = usize::MAX;
        while (2..before).contains(&open(&all)) {
            before = open(&all);
            let probe = Probe { wishes: self.avoidance(&all), ..Probe::default() };
            self.ask(&probe, |tableau, _| (0..).zip(&mut all).for_each(|(node, bounds)| bounds.narrow(tableau, node)))?;
            all.iter_mut().for_each(|bounds| self.inherit(bounds));
        }
        for individual in 0..all.len() {
            while let Some(candidate) = self.next_candidate(&mut all[individual]) {
                let probe = Probe { subject: Some(individual as NodeId), ..Probe::of(self.complements(&[candidate])) };
                let exclude =
                    |tableau: &Tableau, _| (0..).zip(&mut all).for_each(|(node, bounds)| bounds.exclude(tableau, node));
                if self.ask(&probe, exclude)?.is_none() {
                    all[individual].known.push(candidate);
                }
                self.inherit(&mut all[individual]);
            }
        }
        let named = |mut bounds: Bounds| {
            bounds.known.sort_unstable();
            bounds.known.iter().filter_map(|&class| Some(theory.classes.get_index(class as usize)?.0)).collect()
        };
        Ok(theory.individuals.values().zip(all).map(|((term, _), bounds)| (term, named(bounds))).collect())
    }

    fn avoidance(&self, all: &[Bounds]) -> Vec<(Option<NodeId>, Vec<Concept>)> {
        let open = (0..).zip(all).filter(|(_, bounds)| !bounds.possible.is_empty());
        open.map(|(node, bounds)| (Some(node), self.complements(&bounds.possible))).collect()
    }
}
