//! RDF data to instances: one for each graph. Its names are looked up in the ontologies at hand, and stand even if
//! none defines them.

use std::sync::{Arc, Mutex, PoisonError};

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::built_in;
use super::vocabulary::Imports;
use crate::catalog::clauses::Faults;
use crate::catalog::names::fits;
use crate::diagnostic::{Finding, count, nearest, quoted};
use crate::model::axiom::{is_individual, split_iri};
use crate::model::{Claim, Definition, Instance, Ontology, OntologyName, Scope, Symbol, Term, Type};
use crate::rdf::{self, Document};
use crate::value;

/// Finds the ontology of a name that none of those at hand defines.
type Find<'a> = &'a mut dyn FnMut(&Symbol, &mut Vec<Finding>) -> Option<Arc<Ontology>>;

pub fn instances(document: Document, mut terms: Terms, find: Find<'_>, findings: &mut Vec<Finding>) -> Vec<Instance> {
    let mut firsts = IndexMap::<(&Symbol, bool), &Claim, FxBuildHasher>::default();
    document.claims().for_each(|claim| _ = firsts.entry((&claim.symbol, claim.is_category)).or_insert(claim));
    let mut sought = Vec::new();
    for (symbol, _) in firsts.keys() {
        if terms.get(symbol).is_none() && !sought.contains(&symbol.ontology()) {
            sought.push(symbol.ontology());
            terms.add(Vec::from_iter(find(symbol, findings)));
        }
    }
    let mut faults = Faults { source: &document.source, findings };
    let undeclared: Vec<&Claim> = firsts.into_values().filter(|claim| terms.get(&claim.symbol).is_none()).collect();
    for claim in &undeclared {
        terms.misspelling(claim).into_iter().for_each(|finding| faults.report(finding, claim.span));
    }
    let scope = terms.scope(&terms.implied(&undeclared), &document.header.prefixes);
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

/// Each prefix that a file binds, with its namespace.
type Prefixes = Vec<(String, String)>;

/// What the ontologies in use define, by IRI.
#[derive(Default)]
pub struct Terms {
    /// Those of the ontologies that every file uses. They come first.
    shared: Option<Arc<Terms>>,
    used: Vec<Arc<Ontology>>,
    reached: Vec<Arc<Ontology>>,
    defined: FxHashMap<Symbol, (Definition, Language)>,
    /// The scope of the last file that used just these, and the prefixes that it was made for.
    last_scope: Mutex<Option<(Prefixes, Arc<Scope>)>>,
}

impl Terms {
    pub(super) fn of(shared: Option<Arc<Terms>>, ontologies: Vec<Arc<Ontology>>) -> Self {
        let mut terms = Self { shared, ..Self::default() };
        terms.add(ontologies);
        terms
    }

    fn add(&mut self, mut ontologies: Vec<Arc<Ontology>>) {
        let shared = self.shared.as_ref().map_or(&[][..], |shared| &shared.used);
        ontologies.retain(|ontology| !shared.iter().any(|known| Arc::ptr_eq(known, ontology)));
        for inner in Ontology::closure_of(&ontologies) {
            let language = match &inner.rdf {
                None => Language::Shoe,
                Some(rdf) if rdf.header.is_daml => Language::Daml,
                Some(_) => Language::Rdf,
            };
            for (_, definition) in inner.names.own() {
                self.defined.entry(definition.symbol().clone()).or_insert_with(|| (definition.clone(), language));
            }
            self.reached.push(inner);
        }
        self.used.append(&mut ontologies);
    }

    fn get(&self, symbol: &Symbol) -> Option<&(Definition, Language)> {
        self.shared.as_ref().and_then(|shared| shared.defined.get(symbol)).or_else(|| self.defined.get(symbol))
    }

    fn reached(&self) -> impl Iterator<Item = &Arc<Ontology>> {
        self.shared.iter().flat_map(|shared| &shared.reached).chain(&self.reached)
    }

    fn scope(&self, implied: &[Arc<Ontology>], prefixes: &Prefixes) -> Arc<Scope> {
        let make = || {
            let mut imports = Imports::new(prefixes);
            imports.extend(self.shared.iter().flat_map(|shared| &shared.used).chain(&self.used).chain(implied));
            Scope::new(imports.and_missing([]))
        };
        let Some(shared) = self.shared.as_ref().filter(|_| self.used.is_empty() && implied.is_empty()) else {
            return make();
        };
        let mut last = shared.last_scope.lock().unwrap_or_else(PoisonError::into_inner);
        last.take_if(|(known, _)| known != prefixes);
        Arc::clone(&last.get_or_insert_with(|| (prefixes.clone(), make())).1)
    }

    /// A warning for a name in the namespace of an ontology that does not define it.
    fn misspelling(&self, claim: &Claim) -> Option<Finding> {
        let (space, name) = split_iri(claim.symbol.iri());
        let owner = self.reached().find(|ontology| match &ontology.rdf {
            Some(rdf) if rdf.is_implied || rdf.declarations.iter().all(|declared| !declared.is_described) => false,
            Some(rdf) => [Some(space.into()), rdf::other_scheme(space)].contains(&Some(rdf.namespace.clone())),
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
            let is_taken = self.reached().any(|ontology| ontology.name == *name);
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

#[cfg(test)]
mod tests {
    use crate::catalog::Catalog;
    use crate::diagnostic::Source;
    use crate::input::Input;

    #[test]
    fn a_file_states_its_schema_and_its_data_in_order_and_as_spelt() {
        let text = "@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
<urn:x> <urn:size> 007 .
<urn:A> rdfs:subClassOf <urn:B> .
<urn:x> a <urn:A> .";
        let catalog = Catalog::new(&Default::default(), &[], false).unwrap();
        let loaded = catalog.load(&Input::file("a.ttl"), Source::new("a.ttl", text));
        let triples = crate::rdf::stated(&loaded.ontologies, &loaded.claims);
        let lines = triples.iter().map(|triple| text[..triple.span.end()].lines().count());
        assert_eq!(Vec::from_iter(lines), [2, 3, 4]);
        assert_eq!(Vec::from_iter(triples.iter().map(|triple| triple.object.text())), ["007", "urn:B", "urn:A"]);
    }
}
