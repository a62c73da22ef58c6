//! A law fires only on the claims of those who use its ontology.
//!
//! So a fact is worked out for an audience, a set of claimants' scopes, from their claims alone. A law concludes for an
//! audience what follows for the part of it that uses the law's ontology. Where everyone uses the same ontologies
//! there is one audience, and this costs nothing.

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::model::{Ontology, OntologyName, Scope};
use crate::reason::Theory;

pub const EVERYONE: usize = 0;

#[derive(PartialEq, Eq, Hash)]
struct Audience {
    /// For each scope, whether it is in the audience.
    members: Vec<bool>,
    /// Without it, each name stands for itself. That tells which facts need no equality.
    has_equality: bool,
}

pub struct Audiences {
    /// What each scope uses. After the claimants' scopes come those of the ontologies that state constants.
    uses: Vec<FxHashSet<OntologyName>>,
    audiences: IndexSet<Audience>,
    parts: FxHashMap<(usize, OntologyName), Option<usize>>,
}

impl Audiences {
    pub fn new(scopes: &[Arc<Scope>], theory: &Theory) -> Self {
        let names = |ontology: &Arc<Ontology>| ontology.closure().into_iter().map(|used| used.name.clone());
        let claimants = scopes.iter().map(|scope| scope.reached().iter().map(|used| used.name.clone()).collect());
        let stating = theory.ontologies().iter().filter(|ontology| !ontology.constants.is_empty());
        let mut uses: Vec<FxHashSet<_>> = claimants.chain(stating.map(|ontology| names(ontology).collect())).collect();
        for used in &mut uses {
            used.insert(OntologyName::base());
            // Whoever uses an earlier version counts as using the revision that takes it in.
            while let Some((later, _)) = theory
                .revisions
                .iter()
                .find(|(later, earlier)| used.contains(&earlier.name) && !used.contains(&later.name))
            {
                used.extend(names(later));
            }
        }
        let everyone = Audience { members: vec![true; uses.len()], has_equality: true };
        Self { audiences: IndexSet::from([everyone]), uses, parts: FxHashMap::default() }
    }

    /// For each scope, whether it is in the audience.
    pub fn members(&self, audience: usize) -> &[bool] {
        &self.audiences[audience].members
    }

    pub fn has_equality(&self, audience: usize) -> bool {
        self.audiences[audience].has_equality
    }

    pub fn without_equality(&mut self, audience: usize) -> usize {
        self.audiences.insert_full(Audience { members: self.members(audience).into(), has_equality: false }).0
    }

    /// The part of an audience that uses an ontology, unless it is empty.
    pub fn using(&mut self, audience: usize, ontology: Option<&OntologyName>) -> Option<usize> {
        let Some(ontology) = ontology else { return Some(audience) };
        *self.parts.entry((audience, ontology.clone())).or_insert_with(|| {
            let Audience { ref members, has_equality } = self.audiences[audience];
            let all = members.iter().zip(&self.uses);
            let part: Vec<bool> = all.map(|(&is_in, uses)| is_in && uses.contains(ontology)).collect();
            part.contains(&true).then(|| self.audiences.insert_full(Audience { members: part, has_equality }).0)
        })
    }
}
