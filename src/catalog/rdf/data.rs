//! RDF data to instances: one for each graph. Its names are looked up in the ontologies at hand, and stand even if
//! none defines them.

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::built_in;
use super::vocabulary::{add_import, namespace};
use crate::catalog::clauses::Faults;
use crate::catalog::names::fits;
use crate::diagnostic::{Finding, count, nearest, quoted};
use crate::model::axiom::{is_individual, split_iri};
use crate::model::{Claim, Definition, Instance, Ontology, OntologyName, Scope, Symbol, Term, Type};
use crate::rdf::{self, Document};
use crate::value;

/// Finds the ontology of a name that none of those at hand defines.
type Find<'a> = &'a mut dyn FnMut(&Symbol, &mut Vec<Finding>) -> Option<Arc<Ontology>>;

pub fn instances(
    document: Document,
    at_hand: Vec<Arc<Ontology>>,
    find: Find<'_>,
    findings: &mut Vec<Finding>,
) -> Vec<Instance> {
    let mut firsts = IndexMap::<(&Symbol, bool), &Claim, FxBuildHasher>::default();
    document.claims().for_each(|claim| _ = firsts.entry((&claim.symbol, claim.is_category)).or_insert(claim));
    let mut terms = Terms::default();
    at_hand.into_iter().for_each(|ontology| terms.add(ontology));
    let mut sought = Vec::new();
    for (symbol, _) in firsts.keys() {
        if terms.get(symbol).is_none() && !sought.contains(&symbol.ontology()) {
            sought.push(symbol.ontology());
            find(symbol, findings).into_iter().for_each(|ontology| terms.add(ontology));
        }
    }
    let mut faults = Faults { source: &document.source, findings };
    let undeclared: Vec<&Claim> = firsts.into_values().filter(|claim| terms.get(&claim.symbol).is_none()).collect();
    for claim in &undeclared {
        terms.misspelling(claim).into_iter().for_each(|finding| faults.report(finding, claim.span));
    }
    let mut imports = Vec::new();
    for ontology in terms.used.iter().chain(&terms.implied(&undeclared)) {
        add_import(&mut imports, ontology, &document.header);
    }
    let scope = Scope::new(imports);
    let instance = |assertions: rdf::Assertions| {
        let mut claims = assertions.claims;
        claims.retain_mut(|claim| terms.resolve(claim).map_err(|finding| faults.report(finding, claim.span)).is_ok());
        let key = assertions.graph.unwrap_or_else(|| document.header.base.as_str().into());
        let span = claims.first().map(|claim| claim.span).unwrap_or_default();
        Instance { key, delegates: Vec::new(), scope: Arc::clone(&scope), claims, span }
    };
    document.data.into_iter().map(instance).collect()
}

#[derive(Clone, Copy, PartialEq)]
enum Language {
    Shoe,
    Daml,
    Rdf,
}

/// What the ontologies in use define, by IRI.
#[derive(Default)]
struct Terms {
    used: Vec<Arc<Ontology>>,
    reached: Vec<Arc<Ontology>>,
    defined: FxHashMap<Symbol, (Definition, Language)>,
}

impl Terms {
    fn add(&mut self, ontology: Arc<Ontology>) {
        for inner in ontology.closure() {
            let language = inner
                .rdf
                .as_ref()
                .map_or(Language::Shoe, |rdf| if rdf.header.is_daml { Language::Daml } else { Language::Rdf });
            for definition in inner.names.values() {
                self.defined.entry(definition.symbol().clone()).or_insert_with(|| (definition.clone(), language));
            }
            self.reached.push(inner);
        }
        self.used.push(ontology);
    }

    fn get(&self, symbol: &Symbol) -> Option<&(Definition, Language)> {
        self.defined.get(symbol)
    }

    /// A warning for a name in the namespace of an ontology that does not define it.
    fn misspelling(&self, claim: &Claim) -> Option<Finding> {
        let (space, name) = split_iri(claim.symbol.iri());
        let owner = self.reached.iter().find(|ontology| match &ontology.rdf {
            Some(rdf) if rdf.is_implied || rdf.declarations.iter().all(|declared| !declared.is_described) => false,
            Some(rdf) => [Some(space.into()), rdf::other_scheme(space)].contains(&Some(namespace(rdf))),
            None => ontology.name == *claim.symbol.ontology(),
        })?;
        let wanted = if claim.is_category { "category" } else { "relation" };
        let fitting = owner.names.iter().filter(|(_, definition)| fits(definition, wanted)).map(|(name, _)| name);
        let help = nearest(name, fitting).map_or("declare it in the ontology".into(), |near| {
            if near == name {
                format!("did you mean <{}>?", owner.names[near].symbol().iri())
            } else {
                format!("did you mean `{near}`?")
            }
        });
        Some(
            Finding::warning("unknown-name", format!("`{}` has no {wanted} {}", owner.name.id, quoted(name)))
                .advise(help),
        )
    }

    /// Ontologies for the names that none defines, so that a query can use them and SHOE can spell them.
    fn implied(&self, undeclared: &[&Claim]) -> Vec<Arc<Ontology>> {
        let mut definitions = IndexMap::<&OntologyName, Vec<Definition>>::new();
        for claim in undeclared {
            let kinds =
                claim.arguments.iter().enumerate().map(|(index, term)| match index == 0 && is_individual(term) {
                    true => Type::Instance,
                    false => Type::Any,
                });
            definitions.entry(claim.symbol.ontology()).or_default().push(match claim.is_category {
                true => Definition::Category(claim.symbol.clone()),
                false => built_in::relation(claim.symbol.clone(), kinds.collect()),
            });
        }
        let ontology = |(name, definitions): (&OntologyName, _)| {
            let is_taken = self.reached.iter().any(|ontology| ontology.name == *name);
            built_in::implied(
                if is_taken { OntologyName::new(&name.id, "undeclared") } else { name.clone() },
                definitions,
            )
        };
        definitions.into_iter().map(ontology).collect()
    }

    fn resolve(&self, claim: &mut Claim) -> Result<(), Finding> {
        let Some((definition, language)) = self.get(&claim.symbol) else { return Ok(()) };
        // A term of schema.org keeps the scheme that it was written with.
        if claim.symbol.iri() == definition.symbol().iri() {
            claim.symbol = definition.symbol().clone();
        }
        for term in
            claim.arguments.iter_mut().filter(|term| matches!(term, Term::Key(key) if key.starts_with("urn:shoe:")))
        {
            if let Some((Definition::Constant(symbol), Language::Shoe)) = self.get(&rdf::symbol(&term.text(), None)) {
                *term = Term::Constant(symbol.clone());
            }
        }
        match (definition, language) {
            (Definition::Relation(relation), Language::Shoe) if !claim.is_category => {
                if relation.arguments.len() != claim.arguments.len() {
                    let message = format!("`{relation}` is given {}", count(claim.arguments.len(), "argument"));
                    let help = "write it as a blank node of that type, with a property `NAME.argN` for each argument";
                    return Err(Finding::error("wrong-arity", message).advise(help));
                }
                claim.arguments.iter_mut().zip(relation.kinds()).try_for_each(|(term, kind)| to_shoe(term, kind))
            }
            (Definition::Category(_), Language::Shoe) if claim.is_category => Ok(()),
            (_, Language::Shoe) => {
                let wanted = if claim.is_category { "category" } else { "relation" };
                crate::catalog::names::wrong_kind(claim.symbol.name(), definition, wanted).map_or(Ok(()), Err)
            }
            (Definition::Relation(relation), Language::Daml) => {
                for (term, kind) in claim.arguments.iter_mut().zip(relation.kinds()) {
                    if let (Term::Text(_), Type::Datatype(datatype)) = (&*term, kind) {
                        *term = rdf::retype(term, datatype.iri());
                    }
                }
                Ok(())
            }
            _ => Ok(()),
        }
    }
}

/// Makes a term one of a SHOE type.
fn to_shoe(term: &mut Term, kind: &Type) -> Result<(), Finding> {
    let value = term.value().into_owned();
    *term = match (kind, &value) {
        (Type::Category(_), Term::Key(_) | Term::Constant(_))
        | (Type::Number, Term::Number(_))
        | (Type::Date, Term::Date(_))
        | (Type::Truth, Term::Truth(_))
        | (Type::String | Type::Other(_), Term::Text(_) | Term::Literal(_))
        | (Type::Instance | Type::Datatype(_) | Type::Any, _) => value,
        (Type::String | Type::Other(_), _) => Term::Text(rdf::spell(term).0.into()),
        (Type::Category(_), _) => {
            let message = format!("{} is a literal, and a {} belongs here", quoted(&term.text()), kind.name());
            return Err(Finding::error("wrong-type", message).advise("name the instance by its IRI"));
        }
        _ => value::literal(&term.text(), kind)?,
    };
    Ok(())
}
