//! schema.org's `domainIncludes` and `rangeIncludes`. They say what is expected, so going against them is a warning.

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::signature::of_schema;
use crate::diagnostic::{Finding, listing};
use crate::model::axiom::{Class, Statement, is_individual};
use crate::model::{Claims, Ontology, Symbol, Term, Type};

#[derive(Default)]
pub struct Expectations {
    /// For a property and the index of an argument, the classes that are expected there.
    expected: FxHashMap<(Symbol, usize), Vec<Symbol>>,
    parents: FxHashMap<Symbol, Vec<Symbol>>,
}

impl Expectations {
    pub fn of<'a>(ontologies: impl IntoIterator<Item = &'a Arc<Ontology>>) -> Self {
        let (mut all, ontologies) = (Self::default(), Vec::from_iter(ontologies));
        for axiom in ontologies.iter().flat_map(|ontology| &ontology.axioms) {
            let (property, index, class) = match &axiom.statement {
                Statement::DomainIncludes(property, Class::Named(class)) => (property, 0, class),
                Statement::RangeIncludes(property, Class::Named(class)) => (property, 1, class),
                _ => continue,
            };
            all.expected.entry((property.symbol.clone(), index)).or_default().push(class.clone());
        }
        for category in ontologies.iter().filter(|_| !all.expected.is_empty()).flat_map(|ontology| &ontology.categories)
        {
            all.parents.entry(category.symbol.clone()).or_default().extend_from_slice(&category.parents);
        }
        all
    }

    /// A warning, without a place, if an argument of a property is in `categories` and in none that is expected.
    pub fn of_member(&self, property: &Symbol, index: usize, categories: &[&Symbol]) -> Option<Finding> {
        let expected = self.expected.get(&(property.clone(), index))?;
        let mut above: Vec<&Symbol> =
            categories.iter().copied().filter(|&class| self.parents.contains_key(class)).collect();
        let (mut seen, is_known) = (FxHashSet::default(), !above.is_empty());
        while let Some(class) = above.pop() {
            // A role stands in for any value, and repeats its property.
            if expected.contains(class) || crate::rdf::schema_name(class.iri()) == Some("Role") {
                return None;
            }
            above.extend(self.parents.get(class).into_iter().flatten().filter(|&parent| seen.insert(parent)));
        }
        let names: IndexSet<&str> = categories.iter().map(|class| class.name()).collect();
        is_known.then(|| unexpected(property, index, &listing(names), expected))
    }

    /// schema.org allows a text wherever it expects a thing, so only other literals can be out of place.
    fn of_literal(&self, property: &Symbol, literal: &Term) -> Option<Finding> {
        let expected = self.expected.get(&(property.clone(), 1))?;
        let kind = match &*literal.value() {
            Term::Number(_) => Type::Number,
            Term::Date(_) => Type::Date,
            Term::Truth(_) => Type::Truth,
            _ => return None,
        };
        let mut kinds = expected.iter().filter_map(of_schema).map(|expected| expected.basic());
        let is_expected = kinds.any(|expected| expected == kind || expected == Type::String);
        (!is_expected).then(|| unexpected(property, 1, &format!("a {}", kind.name()), expected))
    }

    /// One warning for each kind of surprise in a file.
    pub fn check(&self, claims: &Claims) -> Vec<Finding> {
        let all =
            || claims.instances.iter().filter(|_| !self.expected.is_empty()).flat_map(|instance| &instance.claims);
        let mut categories = FxHashMap::<&Term, Vec<&Symbol>>::default();
        for claim in all().filter(|claim| claim.is_category) {
            categories.entry(&claim.arguments[0]).or_default().push(&claim.symbol);
        }
        let (mut findings, mut told) = (Vec::new(), FxHashSet::default());
        // schema.org does not keep to them in describing its own terms.
        let is_own = |term: &Term| crate::rdf::schema_name(&term.text()).is_some();
        for claim in all().filter(|claim| !claim.is_category && !is_own(&claim.arguments[0])) {
            for (index, term) in claim.arguments.iter().enumerate() {
                let finding = match categories.get(term) {
                    Some(categories) => self.of_member(&claim.symbol, index, categories),
                    None if is_individual(term) => None,
                    None => self.of_literal(&claim.symbol, term),
                };
                let finding = finding.filter(|finding| told.insert(finding.message().to_owned()));
                findings.extend(finding.map(|finding| finding.at(claims.source.at(claim.span))));
            }
        }
        findings
    }
}

fn unexpected(property: &Symbol, index: usize, found: &str, expected: &[Symbol]) -> Finding {
    let (name, expected) = (property.name(), listing(expected.iter().map(Symbol::name)));
    match index {
        0 => Finding::warning("unexpected-domain", format!("`{name}` is not expected on {found}"))
            .advise(format!("its `domainIncludes` lists {expected}")),
        _ => Finding::warning("unexpected-range", format!("{found} is not expected as a value of `{name}`"))
            .advise(format!("its `rangeIncludes` lists {expected}")),
    }
}
