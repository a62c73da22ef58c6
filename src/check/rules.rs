//! What the rules of OWL 2 RL find, and what they cannot.

use std::sync::Arc;

use super::{Check, Evidence, classes, has_axioms};
use crate::diagnostic::Finding;
use crate::model::{Claim, Claims, Instance, Ontology};
use crate::rdf::{OWL, is_well_formed};
use crate::reason::owl;

/// Warns of the axioms that rules cannot evaluate.
pub struct Gaps;

impl Check for Gaps {
    fn finish(
        &mut self,
        Evidence { ontologies, .. }: &Evidence<'_>,
        findings: &mut Vec<Finding>,
    ) -> Result<(), Finding> {
        if has_axioms(ontologies) {
            findings.extend(owl::warnings(ontologies, &owl::beyond_rules(ontologies)));
        }
        Ok(())
    }
}

/// The claims that can be part of a contradiction where there is no axiom: those in OWL's own words, and those with an
/// ill-formed literal.
pub fn faultable_without_axioms(claims: &Claims) -> Claims {
    let is_faultable =
        |claim: &&Claim| claim.symbol.iri().starts_with(OWL) || !claim.arguments.iter().all(is_well_formed);
    let reduced = |instance: &Instance| Instance {
        key: Arc::clone(&instance.key),
        delegates: instance.delegates.clone(),
        scope: Arc::clone(&instance.scope),
        claims: instance.claims.iter().filter(is_faultable).cloned().collect(),
        span: instance.span,
    };
    Claims { source: Arc::clone(&claims.source), instances: claims.instances.iter().map(reduced).collect() }
}

pub struct Contradictions;

impl Check for Contradictions {
    fn needs_claims(&self, ontologies: &[Arc<Ontology>]) -> bool {
        owl::can_be_contradicted(ontologies)
    }

    fn finish(&mut self, evidence: &Evidence<'_>, findings: &mut Vec<Finding>) -> Result<(), Finding> {
        if has_axioms(&evidence.ontologies) {
            let mut found = owl::contradictions(&evidence.ontologies, &evidence.claims).unwrap_or_else(|it| vec![it]);
            // The tableau gives one contradiction, with all that it rests on.
            found.retain(|new| !findings.iter().any(|earlier| classes::covers(earlier, new)));
            findings.append(&mut found);
        }
        Ok(())
    }
}
