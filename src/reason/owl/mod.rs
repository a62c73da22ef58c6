//! The axioms of RDFS, DAML+OIL and OWL 2 RL as laws, and the contradictions that those laws bring out.
//!
//! `statements` and `classes` turn axioms into laws. An axiom that forbids something concludes a hidden predicate,
//! whose facts `consistency` traces back to claims.

mod classes;
mod consistency;
mod equality;
mod existence;
mod horn;
mod lower;
mod ranges;
mod rules;
mod statements;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

pub use self::consistency::{contradictions, contradictions_of_merges};
pub use self::lower::lower;
use self::rules::Rules;
use super::{Inference, Law, Theory};
use crate::diagnostic::{Finding, count, listing};
use crate::model::axiom::Axiom;
use crate::model::{ClaimSource, Ontology};

/// Adds to a theory what its RDF ontologies lay down. Gives a warning for each that has axioms beyond rules.
pub fn extend(theory: &mut Theory, source: &dyn ClaimSource, is_perspective: bool) -> Result<Vec<Finding>, Finding> {
    let ontologies = theory.ontologies().to_vec();
    let mut rules = Rules::of(&ontologies, !is_perspective && !source.scopes().is_empty());
    rules.complete(&ontologies, source, theory)?;
    install(&mut rules, theory);
    Ok(warnings(&ontologies, &rules.beyond))
}

/// The theory already has the parents and argument types of these ontologies.
fn install(rules: &mut Rules<'_>, theory: &mut Theory) {
    let known = theory.laws.clone();
    let known: FxHashSet<_> = known.iter().map(|law| (&law.body, &law.head, &law.ontology)).collect();
    let is_new = |law: &Law| !known.contains(&(&law.body, &law.head, &law.ontology));
    rules.laws.drain(..).filter(is_new).for_each(|law| theory.add(law));
    rules.hidden.drain(..).for_each(|symbol| theory.hide(symbol));
    theory.equality = rules.equality.take().filter(|_| theory.inference() == Inference::Full);
}

/// Whether claims that each fit their relation's types can still contradict these ontologies together.
pub fn can_be_contradicted(ontologies: &[Arc<Ontology>]) -> bool {
    Rules::of(ontologies, false).checks.iter().any(|check| !check.is_in_types)
}

/// The axioms that rules evaluate only in part, or not at all.
pub fn beyond_rules(ontologies: &[Arc<Ontology>]) -> Vec<&Axiom> {
    Rules::of(ontologies, false).beyond
}

/// One warning for each ontology that has such axioms.
pub fn warnings(ontologies: &[Arc<Ontology>], beyond: &[&Axiom]) -> Vec<Finding> {
    let mut by_file = FxHashMap::<_, Vec<&Axiom>>::default();
    beyond.iter().for_each(|axiom| by_file.entry(Arc::as_ptr(&axiom.origin.source)).or_default().push(axiom));
    let warning = |ontology: &Arc<Ontology>| {
        let own = by_file.get(&Arc::as_ptr(&ontology.origin.source))?;
        let first = own.first()?;
        let (number, names) = (count(own.len(), "axiom"), listing(own.iter().map(ToString::to_string)));
        let finding =
            Finding::warning("unevaluated", format!("{number} outside OWL 2 RL may give fewer conclusions: {names}"));
        let help = "`shod ontology show` lists them all, and `shod check --complete` reasons with those about classes";
        Some(finding.at(first.origin.clone()).advise(help))
    };
    ontologies.iter().filter_map(warning).collect()
}
