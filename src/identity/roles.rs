//! What the claims of each category and relation mean to the rules of a project.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Rule;
use crate::model::axiom::{DIFFERENT_FROM, SAME_AS, THING};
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
            let role = roles.entry((column.relation.clone(), false)).or_default();
            role.values.push((number, place));
            role.members.extend((rule.category.iri() == THING).then_some((column.position, number)));
        }
    }
    for (iri, is_same) in [(SAME_AS, true), (DIFFERENT_FROM, false)] {
        roles.entry((crate::rdf::symbol(iri, None), false)).or_default().is_same = Some(is_same);
    }
    roles
}

/// A category and all below it.
pub fn descendants(top: &Symbol, ontologies: &[Arc<Ontology>]) -> FxHashSet<Symbol> {
    let mut children: FxHashMap<&Symbol, Vec<&Symbol>> = FxHashMap::default();
    for category in ontologies.iter().flat_map(|ontology| &ontology.categories) {
        category.parents.iter().for_each(|parent| children.entry(parent).or_default().push(&category.symbol));
    }
    let mut found = FxHashSet::default();
    let mut waiting = vec![top];
    while let Some(category) = waiting.pop() {
        if found.insert(category.clone()) {
            waiting.extend(children.get(category).into_iter().flatten());
        }
    }
    found
}
