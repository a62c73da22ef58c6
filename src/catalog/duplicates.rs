//! Two ontologies under one id and version. A copy, in any syntax, is harmless.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::diagnostic::Finding;
use crate::model::{Atom, Ontology, Operand, Rule};

/// `is_named` says whether the job names a file itself. It is an error to name both of two that differ.
pub fn compare(first: &Arc<Ontology>, second: &Arc<Ontology>, is_named: impl Fn(&str) -> bool) -> Option<Finding> {
    // Files of axioms that add to one RDF vocabulary all go by its name.
    if Arc::ptr_eq(first, second) || second.name.id.is_empty() || second.rdf.is_some() {
        return None;
    }
    let is_one_file = Arc::ptr_eq(&first.origin.source, &second.origin.source);
    // Which is loaded first is chance on many threads.
    let mut both = [first, second];
    both.sort_by_key(|ontology| ontology.origin.source.name());
    let [one, other] = both.map(|ontology| statements(ontology));
    let difference = other.difference(&one).chain(one.difference(&other)).next();
    let is_copy = match first.rdf {
        Some(_) => first.names.keys().eq(second.names.keys()),
        None => difference.is_none(),
    };
    if is_copy && !is_one_file {
        return None;
    }
    let are_named = first.rdf.is_none() && both.iter().all(|ontology| is_named(ontology.origin.source.name()));
    let new = if is_one_file || are_named { Finding::error } else { Finding::warning };
    let mut finding = new("duplicate-ontology", format!("the ontology `{}` is defined twice", second.name))
        .at(both[1].origin.clone())
        .also(both[0].origin.clone(), "the first")
        .advise("give each revision a VERSION of its own");
    if let Some((subject, _)) = difference {
        finding = finding.labelled(format!("they differ in {subject}"));
    }
    Some(finding)
}

/// All that an ontology means, each statement with what it is about. Order and descriptions mean nothing.
fn statements(ontology: &Ontology) -> BTreeSet<(String, String)> {
    let mut all = BTreeSet::new();
    let mut state = |name: &str, statement: String| all.insert((format!("`{name}`"), statement));
    for (name, definition) in &ontology.names {
        state(name, format!("{} {:?}", definition.kind(), definition.symbol()));
    }
    for category in &ontology.categories {
        for parent in &category.parents {
            state(category.symbol.name(), format!("under {parent:?}"));
        }
    }
    for relation in &ontology.relations {
        state(relation.symbol.name(), format!("takes {:?}", Vec::from_iter(relation.kinds())));
    }
    for constant in &ontology.constants {
        for category in &constant.categories {
            state(constant.symbol.name(), format!("in {category:?}"));
        }
    }
    all.extend(ontology.rules.iter().map(|rule| ("a rule".into(), spelling(rule))));
    all.extend(ontology.compatible_with.iter().map(|version| ("their compatibility".into(), version.clone())));
    all
}

/// With its variables numbered, since their names mean nothing.
fn spelling(rule: &Rule) -> String {
    let mut numbers = FxHashMap::default();
    let mut spell = |operands: &[Operand]| {
        let spell_one = |operand: &Operand| match operand {
            Operand::Variable(name) => {
                let next = numbers.len();
                format!("?{}", numbers.entry(Arc::clone(name)).or_insert(next))
            }
            Operand::Term(term) => format!("{term:?}"),
        };
        operands.iter().map(spell_one).collect::<Vec<_>>()
    };
    let mut spell_atoms = |atoms: &[Atom]| {
        let mut sorted: Vec<&Atom> = atoms.iter().collect();
        sorted.sort_by_key(|atom| atom.symbol.iri());
        sorted.iter().map(|atom| format!("{:?}{:?}", atom.symbol, spell(&atom.operands))).collect::<Vec<_>>()
    };
    let body = spell_atoms(&rule.body);
    let head = spell_atoms(&rule.head);
    let comparisons = rule.comparisons.iter().map(|it| format!("{:?}{:?}", it.operator, spell(&it.operands)));
    format!("{body:?} {:?} {head:?}", BTreeSet::from_iter(comparisons))
}
