//! The triples that a file states.
//!
//! Reading parts a file in two. What it says of individuals becomes claims, one for each triple. If it defines names,
//! each other triple stays in its [`Vocabulary`](crate::model::axiom::Vocabulary). A knowledge base stores both, so
//! the triples can be put together again from files and from a store alike.

use std::sync::Arc;

use super::{ARGUMENT, RDF};
use crate::model::axiom::is_individual;
use crate::model::{Claim, Claims, Ontology, Term, Triple};

/// Every triple of a file, in the order of their places. `ontologies` are those that the file defines.
///
/// The claims of a wrapper or of SHOE markup come as the writers of RDF give them, but with their keys unresolved.
pub fn stated(ontologies: &[Arc<Ontology>], claims: &Claims) -> Vec<Triple> {
    let vocabularies = ontologies.iter().filter_map(|ontology| ontology.rdf.as_ref());
    let mut triples: Vec<Triple> =
        vocabularies.flat_map(|rdf| rdf.triples.iter().flat_map(|all| all.iter())).cloned().collect();
    let mut maker =
        TripleMaker { triples: &mut triples, rdf_type: format!("{RDF}type").into(), file: claims.source.name() };
    for instance in &claims.instances {
        instance.claims.iter().for_each(|claim| maker.add(claim, &instance.key));
    }
    triples.sort_by_key(|triple| triple.span.start());
    triples
}

struct TripleMaker<'a> {
    triples: &'a mut Vec<Triple>,
    rdf_type: Arc<str>,
    file: &'a str,
}

impl TripleMaker<'_> {
    /// A claim is in the graph of its claimant.
    fn add(&mut self, claim: &Claim, claimant: &Arc<str>) {
        let number = self.triples.len();
        let mut add = |subject: &Term, predicate: Arc<str>, object: &Term| {
            let graph = Some(Arc::clone(claimant));
            self.triples.push(Triple {
                subject: as_key(subject),
                predicate,
                object: as_key(object),
                graph,
                span: claim.span,
            });
        };
        let iri = claim.symbol.iri_in_rdf();
        match &claim.arguments[..] {
            [member] if claim.is_category => add(member, Arc::clone(&self.rdf_type), &Term::Key(iri.into())),
            [subject, object] if is_individual(subject) => add(subject, iri.into(), object),
            arguments => {
                let node = Term::Key(format!("_:{}#{number}", self.file).into());
                add(&node, Arc::clone(&self.rdf_type), &Term::Key(iri.into()));
                for (argument, position) in arguments.iter().zip(1..) {
                    add(&node, format!("{iri}{ARGUMENT}{position}").into(), argument);
                }
            }
        }
    }
}

fn as_key(term: &Term) -> Term {
    match term {
        Term::Constant(symbol) => Term::Key(symbol.iri().into()),
        other => other.clone(),
    }
}
