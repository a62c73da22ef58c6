//! Holds claims until all are known, to find what only inference shows.

use std::sync::Arc;
use std::time::Duration;

use indexmap::IndexMap;

use super::Observer;
use crate::diagnostic::Finding;
use crate::model::{Claims, Ontology};
use crate::pipeline::classes::{self, Subject};
use crate::reason::{Memory, owl};
use crate::wrapper::Wrapper;

#[derive(Default)]
pub struct Consistency {
    /// Those in use, with all that they use.
    ontologies: IndexMap<(String, String), Arc<Ontology>>,
    memory: Memory,
}

impl Consistency {
    pub fn use_ontologies<'a>(&mut self, ontologies: impl IntoIterator<Item = &'a Arc<Ontology>>) {
        let key = |ontology: &Ontology| (ontology.name.to_string(), ontology.origin.source.name().to_owned());
        for ontology in ontologies.into_iter().flat_map(Ontology::closure) {
            self.ontologies.entry(key(&ontology)).or_insert(ontology);
        }
    }

    pub fn ontologies(&self) -> Vec<Arc<Ontology>> {
        self.ontologies.values().cloned().collect()
    }

    /// Whether the claims of a wrapper need to be held.
    pub fn is_at_stake(&self) -> bool {
        owl::can_be_contradicted(&self.ontologies())
    }

    pub fn hold(&mut self, claims: &Claims) {
        self.memory.add(claims);
    }

    /// Tells of the axioms that rules cannot evaluate, and of every contradiction.
    pub fn report(&self, observer: &mut dyn Observer) {
        let ontologies = self.ontologies();
        if self.has_axioms() {
            let contradictions = owl::contradictions(&ontologies, &self.memory).unwrap_or_else(|finding| vec![finding]);
            let warnings = owl::warnings(&ontologies, &owl::beyond_rules(&ontologies));
            warnings.into_iter().chain(contradictions).for_each(|finding| observer.finding(finding));
        }
    }

    /// The tableau gives one contradiction, with all that it rests on. Rules add the others that they can see.
    pub fn report_completely(
        &self,
        wrappers: &[Wrapper],
        time_limit: Duration,
        observer: &mut dyn Observer,
    ) -> Result<(), Finding> {
        let ontologies = self.ontologies();
        let mut findings =
            classes::check(&Subject { ontologies: &ontologies, claims: &self.memory, time_limit }, wrappers)?;
        if self.has_axioms() {
            let mut others = owl::contradictions(&ontologies, &self.memory).unwrap_or_else(|finding| vec![finding]);
            others.retain(|other| !findings.iter().any(|finding| classes::covers(finding, other)));
            findings.append(&mut others);
        }
        findings.into_iter().for_each(|finding| observer.finding(finding));
        Ok(())
    }

    pub fn has_axioms(&self) -> bool {
        self.ontologies.values().any(|ontology| ontology.rdf.is_some())
    }
}
