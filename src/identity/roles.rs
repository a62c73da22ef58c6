//! What the claims of each category and relation mean to the rules of a project.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Rule;
use crate::model::axiom::{DIFFERENT_FROM, SAME_AS, Statement, THING};
use crate::model::{Ontology, Symbol, Type};

/// What one claim says. Rules and columns go by their numbers, and arguments by their positions.
#[derive(Default)]
pub struct Role {
    /// An argument, with a rule whose category it is thereby a member of.
    pub members: Vec<(usize, usize)>,
    /// A rule, with the column of which the claim is a value.
    pub values: Vec<(usize, usize)>,
    /// Set if it says that its two arguments are the same, or that they are not.
    pub is_same: Option<bool>,
}

/// By the symbol, and whether it is a category. One that means nothing to any rule is left out.
pub fn roles(rules: &[Rule], ontologies: &[Arc<Ontology>]) -> FxHashMap<(Symbol, bool), Role> {
    let mut roles: FxHashMap<(Symbol, bool), Role> = FxHashMap::default();
    for (number, rule) in rules.iter().enumerate() {
        let categories = descendants(&rule.category, ontologies);
        for relation in ontologies.iter().flat_map(|ontology| &ontology.relations) {
            for (position, kind) in relation.kinds().enumerate() {
                if matches!(kind, Type::Category(category) if categories.contains(category)) {
                    roles.entry((relation.symbol.clone(), false)).or_default().members.push((position, number));
                }
            }
        }
        for category in categories {
            roles.entry((category, true)).or_default().members.push((0, number));
        }
        for (place, column) in rule.columns.iter().enumerate() {
            for relation in below(&column.relation, subproperties(ontologies)) {
                let role = roles.entry((relation, false)).or_default();
                role.values.push((number, place));
                role.members.extend((rule.category.iri() == THING).then_some((column.position, number)));
            }
        }
    }
    let [same, different] = [SAME_AS, DIFFERENT_FROM].map(|iri| crate::rdf::symbol(iri, None));
    for (symbol, is_same) in [(same, true), (Symbol::alias(), true), (different, false)] {
        roles.entry((symbol, false)).or_default().is_same = Some(is_same);
    }
    roles
}

/// A category and all below it.
pub fn descendants(top: &Symbol, ontologies: &[Arc<Ontology>]) -> FxHashSet<Symbol> {
    let categories = ontologies.iter().flat_map(|ontology| &ontology.categories);
    below(top, categories.flat_map(|category| category.parents.iter().map(|parent| (&category.symbol, parent))))
}

/// Each property with one that it implies.
fn subproperties(ontologies: &[Arc<Ontology>]) -> impl Iterator<Item = (&Symbol, &Symbol)> {
    let pairs = ontologies.iter().flat_map(|ontology| &ontology.axioms).flat_map(|axiom| match &axiom.statement {
        Statement::SubProperty(child, parent) => vec![(child, parent)],
        Statement::EquivalentProperties(one, other) => vec![(one, other), (other, one)],
        _ => Vec::new(),
    });
    pairs
        .filter(|(child, parent)| child.is_inverse == parent.is_inverse)
        .map(|(child, parent)| (&child.symbol, &parent.symbol))
}

/// A symbol and all below it, by some links from a child to its parent.
fn below<'a>(top: &'a Symbol, links: impl Iterator<Item = (&'a Symbol, &'a Symbol)>) -> FxHashSet<Symbol> {
    let mut children: FxHashMap<&Symbol, Vec<&Symbol>> = FxHashMap::default();
    links.for_each(|(child, parent)| children.entry(parent).or_default().push(child));
    let mut found = FxHashSet::default();
    let mut waiting = vec![top];
    while let Some(category) = waiting.pop() {
        if found.insert(category.clone()) {
            waiting.extend(children.get(category).into_iter().flatten());
        }
    }
    found
}
