//! An ontology in SHOE 0.96, which has categories, binary relations and renames, and nothing else.

use std::cell::Cell;

use super::element::{Element, Syntax};
use super::markup::{heading, uses};
use super::speller::Speller;
use crate::diagnostic::{Finding, Span};
use crate::model::{Definition, Ontology, OntologyName, Symbol, Type};

/// The prefix for the base ontology, which version 0.96 does not reach by a leading dot.
const BASE: &str = "base-ontology";

/// The ONTOLOGY element. What it cannot say goes to `findings`.
pub fn old_markup(ontology: &Ontology, findings: &mut Vec<Finding>) -> String {
    let speller = &Speller::new(ontology);
    let needs_base = Cell::new(false);
    let prefixed = |name: String| {
        needs_base.set(needs_base.get() || name.starts_with('.'));
        if name.starts_with('.') { format!("{BASE}{name}") } else { name }
    };
    let name = |symbol: &Symbol| prefixed(speller.name(symbol));
    let kind = |kind: &Type| match (kind.takes_keys(), speller.kind(kind)) {
        (true, symbol) => name(&symbol),
        (false, symbol) if *symbol.ontology() == OntologyName::base() => symbol.name().into(),
        (false, _) => "STRING".into(),
    };
    let renames = ontology.renames.iter().filter(|rename| ontology.names.get(&rename.to).is_some_and(is_sayable));
    let mut parts: Vec<Element> = renames
        .map(|rename| {
            Element::new("ONTDEF").with("RENAME", prefixed(speller.original(&rename.from))).with("TO", &rename.to)
        })
        .collect();
    parts.extend(speller.categories().iter().map(|category| {
        Element::new("ONTDEF")
            .with("CATEGORY", name(&category.symbol))
            .listing("ISA", category.parents.iter().map(name))
    }));
    let binary = ontology.relations.iter().filter(|it| it.arguments.len() == 2 && speller.is_own(&it.symbol));
    parts.extend(binary.map(|relation| {
        Element::new("ONTDEF").with("RELATION", name(&relation.symbol)).listing("ARGS", relation.kinds().map(kind))
    }));
    let base = OntologyName::base();
    let base = Element::new("ONTOLOGY-EXTENDS").with("", base.id).with("VERSION", base.version).with("PREFIX", BASE);
    let extended = uses(ontology, "ONTOLOGY-EXTENDS", "").chain(needs_base.get().then_some(base));
    for (what, span) in losses(ontology) {
        let finding = speller.loss(format!("SHOE 0.96 cannot say {what}, so it is left out"), span);
        findings.push(finding.advise("`--format shoe` keeps it"));
    }
    findings.extend(speller.lost_axioms());
    let mut text = String::new();
    heading(ontology, "").holding(extended.chain(parts)).write(Syntax::Html, 0, &mut text);
    text
}

fn is_sayable(definition: &Definition) -> bool {
    match definition {
        Definition::Category(_) => true,
        Definition::Relation(relation) => relation.arguments.len() == 2,
        Definition::Constant(_) | Definition::Type(..) => false,
    }
}

fn losses(ontology: &Ontology) -> Vec<(String, Span)> {
    let whole = ontology.origin.span;
    let wide = ontology.relations.iter().filter(|relation| relation.arguments.len() != 2);
    let mut lost: Vec<_> = wide.map(|it| (format!("`{it}`, which is not a binary relation"), it.span)).collect();
    lost.extend(ontology.constants.iter().map(|it| (format!("the constant `{}`", it.symbol.name()), it.span)));
    lost.extend(ontology.rules.iter().map(|rule| ("this rule".into(), rule.span)));
    let renames = ontology.renames.iter().filter(|rename| !ontology.names.get(&rename.to).is_some_and(is_sayable));
    lost.extend(renames.map(|rename| (format!("the rename `{}`", rename.to), whole)));
    let types = ontology.types.iter().map(|kind| kind.symbol.name());
    lost.extend(types.map(|name| (format!("the type `{name}`, whose values become STRING"), whole)));
    let categories = ontology.categories.iter().flat_map(|it| [&it.description, &it.short]);
    let relations = ontology.relations.iter().flat_map(|relation| {
        relation.arguments.iter().map(|argument| &argument.short).chain([&relation.description, &relation.short])
    });
    if categories.chain(relations).chain([&ontology.description, &ontology.declarators]).any(Option::is_some) {
        lost.push(("the wording of DESCRIPTION, SHORT and DECLARATORS".into(), whole));
    }
    lost.sort_by_key(|(_, span)| *span);
    lost
}
