//! What the axioms of OWL tell apart: members of disjoint classes, the individuals of an `AllDifferent`, and things with
//! different values for a functional property.

use std::hash::BuildHasher;
use std::sync::Arc;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::diagnostic::Origin;
use crate::model::axiom::{Characteristic, Class, Statement};
use crate::model::{Claim, Ontology, Symbol, Term};

/// An axiom parts things into sides. Two that it puts on different sides, and on no common one, are two.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Side {
    axiom: usize,
    side: u64,
}

pub type Sides = SmallVec<[Side; 1]>;

#[derive(Default)]
pub struct Differences {
    axioms: Vec<Origin>,
    of_key: FxHashMap<Term, Sides>,
    /// Those that the axioms name, and then those of each claimed category with its ancestors.
    of_class: FxHashMap<Symbol, Sides>,
    of_claimed: FxHashMap<Symbol, Sides>,
    parents: FxHashMap<Symbol, Vec<Symbol>>,
    /// The axiom that makes each functional.
    functional: FxHashMap<Symbol, usize>,
}

impl Differences {
    pub fn new(ontologies: &[Arc<Ontology>]) -> Self {
        let mut all = Self::default();
        for stated in ontologies.iter().flat_map(|ontology| &ontology.axioms) {
            let axiom = all.axioms.len();
            match &stated.statement {
                Statement::Disjoint(classes) | Statement::Partition { parts: classes, .. } => {
                    for (class, side) in classes.iter().zip(0..) {
                        if let Class::Named(symbol) = class {
                            all.of_class.entry(symbol.clone()).or_default().push(Side { axiom, side });
                        }
                    }
                }
                Statement::Different(keys) => {
                    keys.iter()
                        .zip(0..)
                        .for_each(|(key, side)| all.of_key.entry(key.clone()).or_default().push(Side { axiom, side }));
                }
                Statement::Is(property, Characteristic::Functional) if !property.is_inverse => {
                    all.functional.insert(property.symbol.clone(), axiom);
                }
                _ => continue,
            }
            all.axioms.push(stated.origin.clone());
        }
        for category in ontologies.iter().flat_map(|ontology| &ontology.categories) {
            all.parents.entry(category.symbol.clone()).or_default().extend_from_slice(&category.parents);
        }
        all
    }

    pub fn is_empty(&self) -> bool {
        self.axioms.is_empty()
    }

    /// The sides on which a claim puts its first argument.
    pub fn sides(&mut self, claim: &Claim) -> Sides {
        let mut sides = claim.arguments.first().and_then(|key| self.of_key.get(key)).cloned().unwrap_or_default();
        match &claim.arguments[..] {
            [_] if claim.is_category => sides.extend_from_slice(self.of_category(&claim.symbol)),
            // Two keys as the values may yet be one.
            [_, Term::Key(_) | Term::Constant(_)] => {}
            [_, value] => {
                let side = |&axiom: &usize| Side { axiom, side: FxBuildHasher.hash_one(&*value.value()) };
                sides.extend(self.functional.get(&claim.symbol).map(side));
            }
            _ => {}
        }
        sides
    }

    fn of_category(&mut self, category: &Symbol) -> &[Side] {
        let Self { of_claimed, of_class, parents, .. } = self;
        of_claimed.entry(category.clone()).or_insert_with(|| {
            let mut sides = Sides::new();
            let mut seen = FxHashSet::default();
            let mut waiting = vec![category];
            while let Some(class) = waiting.pop() {
                if seen.insert(class) {
                    sides.extend(of_class.get(class).into_iter().flatten().copied());
                    waiting.extend(parents.get(class).into_iter().flatten());
                }
            }
            sides
        })
    }

    /// The place of an axiom that tells two things apart.
    pub fn between(&self, one: &[Side], other: &[Side]) -> Option<&Origin> {
        let agree_in = |axiom: usize| one.iter().any(|side| side.axiom == axiom && other.contains(side));
        let parts = |side: &&Side| other.iter().any(|it| it.axiom == side.axiom) && !agree_in(side.axiom);
        one.iter().find(parts).map(|side| &self.axioms[side.axiom])
    }
}

pub fn add_sides(known: &mut Sides, more: Sides) {
    for side in more {
        known.extend((!known.contains(&side)).then_some(side));
    }
}
