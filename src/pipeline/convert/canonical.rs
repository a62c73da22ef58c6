//! Puts claims under canonical keys.

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::FxHashSet;
use smallvec::smallvec;

use super::Target;
use crate::diagnostic::Span;
use crate::emit::Format;
use crate::model::axiom::SAME_AS;
use crate::model::{Claim, Claims, Instance, Term};
use crate::rdf;
use crate::reason::Canonical;

/// Afterwards each claim is there once, or once for each claimant if the target names those. In RDF each other key
/// is `sameAs` its canonical one, where it was first used.
pub fn rename(files: &mut [Claims], canonical: &Canonical, target: Target) {
    let names_claimants = target.is_shoe() || target == Target::Claims(Format::NQuads);
    let mut renaming = Renaming { canonical, needs_link: vec![!target.is_shoe(); canonical.pairs().len()] };
    let mut seen = FxHashSet::default();
    for file in files.iter_mut() {
        let mut merged = IndexMap::<_, Instance>::new();
        for mut instance in std::mem::take(&mut file.instances) {
            let had_claims = !instance.claims.is_empty();
            renaming.instance(&mut instance);
            let claimant = names_claimants.then(|| Arc::clone(&instance.key));
            instance.claims.retain(|it| seen.insert((claimant.clone(), it.symbol.clone(), it.arguments.clone())));
            let identity = (Arc::clone(&instance.key), Arc::as_ptr(&instance.scope));
            if let Some(first) = merged.get_mut(&identity) {
                first.claims.append(&mut instance.claims);
                first.delegates.append(&mut instance.delegates);
            } else if !(had_claims && instance.claims.is_empty() && instance.delegates.is_empty()) {
                merged.insert(identity, instance);
            }
        }
        file.instances = merged.into_values().collect();
    }
    // These keys are only in the ontologies.
    if let Some(last) = files.iter_mut().flat_map(|file| &mut file.instances).next_back() {
        last.claims.extend((0..canonical.pairs().len()).filter_map(|place| renaming.link(place, last.span)));
    }
}

struct Renaming<'a> {
    canonical: &'a Canonical,
    /// For each of its pairs.
    needs_link: Vec<bool>,
}

impl Renaming<'_> {
    fn instance(&mut self, instance: &mut Instance) {
        for key in std::iter::once(&mut instance.key).chain(&mut instance.delegates) {
            if let Some(Term::Key(canonical)) = self.canonical.key_for(&Term::Key(Arc::clone(key))) {
                *key = Arc::clone(canonical);
            }
        }
        instance.delegates.retain(|delegate| *delegate != instance.key);
        let mut links = Vec::new();
        instance.claims.retain_mut(|claim| {
            let mut is_renamed = false;
            for term in &mut claim.arguments {
                let Some(place) = self.canonical.place_of(term) else { continue };
                *term = self.canonical.pairs()[place].1.clone();
                links.extend(self.link(place, claim.span));
                is_renamed = true;
            }
            !(is_renamed && claim.symbol.iri_in_rdf() == SAME_AS && claim.arguments.first() == claim.arguments.last())
        });
        instance.claims.append(&mut links);
    }

    /// A blank node is no name that anyone could look up.
    fn link(&mut self, place: usize, span: Span) -> Option<Claim> {
        let (other, canonical) = &self.canonical.pairs()[place];
        let is_needed = std::mem::take(&mut self.needs_link[place]) && !other.text().starts_with("_:");
        is_needed
            .then(|| Claim::relation(rdf::symbol(SAME_AS, None), smallvec![other.clone(), canonical.clone()], span))
    }
}
