//! The laws that depend on what is claimed: the facts in ontologies, `owl:Thing`, and `owl:sameAs`.

use std::sync::Arc;

use indexmap::IndexSet;

use super::rules::{Body, Rules, member, relation, x};
use crate::diagnostic::{Finding, Origin, Source, Span};
use crate::model::axiom::{DIFFERENT_FROM, SAME_AS, THING};
use crate::model::{Atom, Claim, ClaimSource, Ontology, Operand, Operator, Predicate};
use crate::reason::equality::Equality;
use crate::reason::theory::open;
use crate::reason::{Law, LawKind, Theory};

/// Whether the source has a fact from an ontology's own file. Its claimant may be any of that file's graphs.
fn is_claimed(fact: &Claim, ontology: &Ontology, source: &dyn ClaimSource) -> Result<bool, Finding> {
    let mut ids = Vec::new();
    source.each(&fact.into(), Some((0, &fact.arguments[0])), &mut |claim| ids.push(claim.id))?;
    for id in ids {
        if source.cite(id)?.origin.source.name() == ontology.origin.source.name() {
            return Ok(true);
        }
    }
    Ok(false)
}

/// The place of OWL's own laws.
fn in_owl() -> Origin {
    Source::new("OWL", "").at(Span::default())
}

impl Rules<'_> {
    pub fn complete(
        &mut self,
        ontologies: &[Arc<Ontology>],
        source: &dyn ClaimSource,
        theory: &Theory,
    ) -> Result<(), Finding> {
        let mut given: IndexSet<Predicate> = source.predicates()?.into_iter().map(|(predicate, _)| predicate).collect();
        for ontology in ontologies {
            // The facts of a file that was read as data are among the claims.
            let Some(rdf) = ontology.rdf.as_ref().filter(|rdf| !rdf.facts.is_empty()) else { continue };
            if source.delegates(&rdf.header.base)?.is_some() || is_claimed(&rdf.facts[0], ontology, source)? {
                continue;
            }
            for claim in &rdf.facts {
                given.insert(claim.into());
                let fact = Atom {
                    operands: claim.arguments.iter().cloned().map(Operand::Term).collect(),
                    ..open(&claim.into())
                };
                self.laws.push(Law::new(
                    LawKind::Constant,
                    Vec::new(),
                    vec![fact],
                    ontology.origin.source.at(claim.span),
                ));
            }
        }
        let laws = self.laws.iter().chain(theory.laws.iter().map(Arc::as_ref));
        let concluded: IndexSet<Predicate> = laws.flat_map(|law| &law.head).map(Predicate::from).collect();
        if ontologies.iter().any(|ontology| ontology.rdf.is_some()) {
            self.everything(&given);
        }
        if given.iter().chain(&concluded).any(|predicate| predicate.symbol.iri() == SAME_AS) {
            self.sameness();
        }
        self.state("what is said to be different is not the same");
        let different = relation(&crate::rdf::symbol(DIFFERENT_FROM, None), vec![x(1), x(2)]);
        self.forbid_sameness(Body::of([different.clone()]).comparing(1, Operator::NotEqual, 2));
        let itself = Body::of([Atom { operands: vec![x(1), x(1)], ..different }]);
        self.forbid(itself, vec![x(1)], |terms| format!("{} is different from itself", terms[0]));
        Ok(())
    }

    /// The laws that follow are OWL's own.
    fn state(&mut self, words: &str) {
        self.place = Some((in_owl(), words.into(), None));
    }

    fn everything(&mut self, given: &IndexSet<Predicate>) {
        self.state("every instance is a Thing");
        let thing = crate::rdf::symbol(THING, None);
        for predicate in given {
            for at in 1..=predicate.arity {
                self.conclude(Body::of([open(predicate)]).with_individual(at), member(&thing, x(at)));
            }
        }
        self.hidden.push(thing);
    }

    fn sameness(&mut self) {
        // The members of a list of different instances must stay apart, to be compared.
        let lists = self.hidden.iter().filter(|symbol| symbol.name() == super::statements::LISTED).cloned();
        let of_names = lists.chain([crate::rdf::symbol(DIFFERENT_FROM, None)]).collect();
        self.equality = Some(Equality::new(&in_owl(), of_names));
    }
}
