//! Absorption: inclusions become rules that fire only where their premises are in a node's label.
//!
//! Read naively, every inclusion is a choice to make at every node. Here a premise such as `eats some Plant` gets a
//! marker, which rules put wherever the premise holds, so that most inclusions need no choice at all. Both directions
//! of a definition are absorbed, so a model's node is in a named class exactly when its label says so.

use rustc_hash::FxHashMap;

use super::concept::{Concept, Concepts, View};
use super::roles::Role;

/// The number of the statement that something comes from; none for what defines a marker.
pub type Source = Option<u32>;

#[derive(Clone, Copy)]
pub struct Rule {
    /// A second premise, or `TOP`.
    pub with: Concept,
    pub then: Concept,
    pub source: Source,
}

#[derive(Default)]
pub struct Rules {
    /// By premise. Those of `TOP` hold for every individual.
    pub unfoldings: FxHashMap<Concept, Vec<Rule>>,
    /// What holds for whatever has a value for the role.
    pub domains: FxHashMap<Role, Vec<Rule>>,
}

/// A name, marker or nominal that is in the label of every node that satisfies some concept.
#[derive(Clone, Copy)]
struct Trigger {
    sign: Concept,
    /// It is there for no other reason.
    is_exact: bool,
}

#[derive(Default)]
pub struct Absorber {
    pub rules: Rules,
    triggers: FxHashMap<Concept, Option<Trigger>>,
    pairs: FxHashMap<(Concept, Concept), Concept>,
}

impl Absorber {
    pub fn include(&mut self, concepts: &mut Concepts, below: Concept, above: Concept, source: Source) {
        match (concepts.view(below), concepts.view(above)) {
            (View::Bottom, _) | (_, View::Top) => {}
            (View::AtLeast(1, role, Concept::TOP), _) => self.domain(role, above, source),
            (View::NotAll(_), _) => {
                concepts.conjuncts(!below).into_iter().for_each(|part| self.include(concepts, !part, above, source));
            }
            (View::Top | View::Class(_), View::And(_)) => {
                concepts.conjuncts(above).into_iter().for_each(|part| self.include(concepts, below, part, source));
            }
            (View::Top, View::All(role, filler)) => self.domain(role.inverse(), filler, source),
            (View::Top, View::AtMost(_, role, _)) => self.domain(role, above, source),
            (View::Class(_), View::Excluded) => {
                self.rule(below, Concept::TOP, above, source);
                self.rule(!above, Concept::TOP, !below, source);
            }
            (View::Class(_) | View::Nominal(_), view) if !matches!(view, View::NotAll(_)) => {
                self.rule(below, Concept::TOP, above, source);
            }
            _ => self.clause(concepts, below, above, source),
        }
    }

    fn clause(&mut self, concepts: &mut Concepts, below: Concept, above: Concept, source: Source) {
        let (premises, conclusions) = (concepts.conjuncts(below), concepts.conjuncts(!above));
        let (mut signs, mut rest) = (Vec::new(), Vec::new());
        for (place, &part) in premises.iter().chain(&conclusions).enumerate() {
            // Markers are not worth their rules for a conclusion that is already guarded.
            let is_wanted = place < premises.len() || signs.is_empty() || matches!(concepts.view(part), View::Class(_));
            let trigger = if is_wanted { self.trigger(concepts, part) } else { None };
            signs.extend(trigger.map(|trigger| trigger.sign));
            rest.extend(trigger.is_none_or(|trigger| !trigger.is_exact).then_some(!part));
        }
        let last = signs.pop().unwrap_or(Concept::TOP);
        let (others, then) = (self.conjoin(concepts, &signs), concepts.or(rest));
        self.rule(last, others, then, source);
    }

    fn trigger(&mut self, concepts: &mut Concepts, concept: Concept) -> Option<Trigger> {
        if let Some(&known) = self.triggers.get(&concept) {
            return known;
        }
        let trigger = match concepts.view(concept) {
            View::Class(_) | View::Marker | View::Nominal(_) => Some(Trigger { sign: concept, is_exact: true }),
            View::And(_) => self.intersection(concepts, concept),
            View::NotAll(_) => self.union(concepts, concept),
            View::AtLeast(number, role, filler) => {
                let (sign, inner) = (concepts.marker(), self.trigger(concepts, filler));
                match inner {
                    Some(inner) => self.rule(inner.sign, Concept::TOP, concepts.all(role.inverse(), sign), None),
                    None => self.domain(role, sign, None),
                }
                Some(Trigger { sign, is_exact: number == 1 && inner.map_or(filler == Concept::TOP, |it| it.is_exact) })
            }
            _ => None,
        };
        self.triggers.insert(concept, trigger);
        trigger
    }

    fn intersection(&mut self, concepts: &mut Concepts, concept: Concept) -> Option<Trigger> {
        let parts: Vec<_> = concepts.conjuncts(concept).into_iter().map(|part| self.trigger(concepts, part)).collect();
        let signs: Vec<Concept> = parts.iter().flatten().map(|trigger| trigger.sign).collect();
        let is_exact = parts.iter().all(|part| part.is_some_and(|trigger| trigger.is_exact));
        (!signs.is_empty()).then(|| Trigger { sign: self.conjoin(concepts, &signs), is_exact })
    }

    fn union(&mut self, concepts: &mut Concepts, concept: Concept) -> Option<Trigger> {
        let parts = concepts.conjuncts(!concept).into_iter().map(|part| self.trigger(concepts, !part));
        let parts: Vec<Trigger> = parts.collect::<Option<_>>()?;
        let sign = concepts.marker();
        parts.iter().for_each(|part| self.rule(part.sign, Concept::TOP, sign, None));
        Some(Trigger { sign, is_exact: parts.iter().all(|part| part.is_exact) })
    }

    /// One sign for all of several.
    fn conjoin(&mut self, concepts: &mut Concepts, signs: &[Concept]) -> Concept {
        let both = |a: Concept, b: Concept| {
            self.pairs.get(&(a, b)).copied().unwrap_or_else(|| {
                let sign = concepts.marker();
                self.rule(a, b, sign, None);
                self.pairs.insert((a, b), sign);
                sign
            })
        };
        signs.iter().copied().reduce(both).unwrap_or(Concept::TOP)
    }

    fn rule(&mut self, on: Concept, with: Concept, then: Concept, source: Source) {
        self.rules.unfoldings.entry(on).or_default().push(Rule { with, then, source });
        if with != Concept::TOP {
            self.rules.unfoldings.entry(with).or_default().push(Rule { with: on, then, source });
        }
    }

    fn domain(&mut self, role: Role, then: Concept, source: Source) {
        self.rules.domains.entry(role).or_default().push(Rule { with: Concept::TOP, then, source });
    }
}
