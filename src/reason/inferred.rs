//! All that follows from some claims, as further claims.

use std::sync::Arc;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::{Id, Reasoner, Theory};
use crate::diagnostic::{Finding, Source, Span};
use crate::model::axiom::{SAME_AS, is_individual};
use crate::model::{Claim, Claims, Import, Instance, OntologyName, Scope, Term};

/// Who claims them. No page said these things, so no page's key is put to them.
const CLAIMANT: &str = "urn:shod:inferred";

/// The facts that are not among the claims: one instance, or none if there are none.
pub fn inferred(reasoner: &mut Reasoner<'_>, theory: &Theory, stated: &[Claims]) -> Result<Claims, Finding> {
    let instances = stated.iter().flat_map(|file| &file.instances);
    let mut known = FxHashSet::default();
    for claim in instances.clone().flat_map(|instance| &instance.claims) {
        let ids: SmallVec<[Id; 4]> = claim.arguments.iter().map(|term| reasoner.intern(term)).collect();
        known.insert((claim.symbol.clone(), ids));
    }
    let (mut claims, span) = (Vec::new(), Span::default());
    for predicate in reasoner.predicates() {
        let (symbol, is_category) = (&predicate.symbol, predicate.is_category);
        for row in reasoner.facts(&predicate, &[])?.iter().filter(|&row| !known.contains(&(symbol.clone(), row.into())))
        {
            let arguments: SmallVec<[Term; 2]> = row.iter().map(|&id| reasoner.term(id).clone()).collect();
            // A range makes a member even of a literal, which RDF cannot say.
            let is_sayable = is_individual(&arguments[0]) || (symbol.is_of_shoe() && !is_category);
            if is_sayable && !(symbol.iri() == SAME_AS && row.first() == row.last()) {
                claims.push(Claim { symbol: symbol.clone(), is_category, arguments, span, grounds: None });
            }
        }
    }
    let familiar: Vec<&Import> = instances.take(1).flat_map(|instance| instance.scope.imports()).collect();
    let instance =
        Instance { key: CLAIMANT.into(), delegates: Vec::new(), scope: scope(theory, &familiar), claims, span };
    Ok(Claims {
        source: Source::new("inferred", ""),
        instances: Vec::from_iter(Some(instance).filter(|it| !it.claims.is_empty())),
    })
}

/// Every ontology of the theory, under the prefix that it is known by if that is free.
fn scope(theory: &Theory, familiar: &[&Import]) -> Arc<Scope> {
    let bindings = familiar.iter().copied().chain(theory.ontologies().iter().flat_map(|it| it.scope.imports()));
    let mut imports: Vec<Import> = Vec::new();
    for ontology in theory.ontologies().iter().filter(|ontology| ontology.name != OntologyName::base()) {
        let known = bindings.clone().find(|it| it.ontology.as_ref().is_some_and(|used| used.name == ontology.name));
        let mut prefixes =
            known.map(|it| it.prefix.clone()).into_iter().chain((1..).map(|number| format!("o{number}")));
        let prefix = prefixes.find(|prefix| imports.iter().all(|it| it.prefix != *prefix)).unwrap_or_default();
        imports.push(Import { prefix, url: known.and_then(|it| it.url.clone()), ontology: Some(Arc::clone(ontology)) });
    }
    Scope::new(imports)
}
