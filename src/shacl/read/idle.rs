//! Well-formed words and shapes that stand where they can have no effect.

use rustc_hash::FxHashSet;

use super::syntax::Syntax;
use crate::diagnostic::{Finding, count, listing};
use crate::model::Term;
use crate::shacl::graph::{Node, Triple};
use crate::shacl::shape::{Shape, ShapeId};
use crate::shacl::wording::short_name;

/// Words that only qualify another, each with those of which its shape needs one.
const COMPANIONS: [(&str, &[&str]); 4] = [
    ("flags", &["pattern"]),
    ("ignoredProperties", &["closed"]),
    ("qualifiedValueShape", &["qualifiedMinCount", "qualifiedMaxCount"]),
    ("qualifiedValueShapesDisjoint", &["qualifiedValueShape"]),
];
const SWITCHES: [&str; 4] = ["closed", "uniqueLang", "deactivated", "qualifiedValueShapesDisjoint"];
const VALIDATORS: [&str; 3] = ["validator", "nodeValidator", "propertyValidator"];

pub fn warnings(syntax: Syntax<'_>, shapes: &[Shape]) -> Vec<Finding> {
    let is_active = |shape: &&Shape| syntax.is_set(shape.node, "deactivated").is_ok_and(|is_off| !is_off);
    let active: Vec<&Shape> = shapes.iter().filter(is_active).collect();
    let triples = active.iter().flat_map(|shape| syntax.graph.about(shape.node));
    let mut findings: Vec<Finding> = triples.filter_map(|triple| idle_word(syntax, triple)).collect();
    findings.extend(untyped_components(syntax));
    // If no shape has a target, one warning says that.
    if shapes.iter().any(|shape| !shape.targets.is_empty()) {
        findings.extend(unused(syntax, shapes, &active));
    }
    findings
}

fn idle_word(syntax: Syntax<'_>, triple: &Triple) -> Option<Finding> {
    let name = syntax.word_of(triple.predicate)?;
    let is_value_of = |words: &[&str]| {
        let mut mentions = syntax.graph.mentioning(triple.subject).filter_map(|it| syntax.word_of(it.predicate));
        mentions.any(|word| words.contains(&word))
    };
    let object = syntax.graph.term(triple.object);
    let help = match name {
        "select" | "ask" if !is_value_of(&["sparql"]) && !is_value_of(&VALIDATORS) => {
            "write a query inside `sh:sparql [ sh:select … ]`".into()
        }
        "inversePath" | "alternativePath" | "zeroOrMorePath" | "oneOrMorePath" | "zeroOrOnePath" => {
            format!("write it inside `sh:path [ sh:{name} … ]`")
        }
        _ if SWITCHES.contains(&name) && *object != Term::Truth(true) && *object.value() == Term::Truth(true) => {
            "only the spelling `true` turns it on".into()
        }
        _ => {
            let (_, companions) = COMPANIONS.iter().find(|(word, _)| *word == name)?;
            // Without a count, it may still rule values out for a sibling.
            let is_for_siblings =
                name == "qualifiedValueShape" && !syntax.all(triple.subject, "qualifiedValueShapesDisjoint").is_empty();
            if is_for_siblings || companions.iter().any(|word| !syntax.all(triple.subject, word).is_empty()) {
                return None;
            }
            format!("add {}", Vec::from_iter(companions.iter().map(|word| format!("`sh:{word}`"))).join(" or "))
        }
    };
    Some(syntax.at(Finding::warning("idle-shape", format!("`sh:{name}` has no effect here")).advise(help), triple))
}

fn untyped_components(syntax: Syntax<'_>) -> Vec<Finding> {
    let mut passed = FxHashSet::from_iter(syntax.instances("ConstraintComponent"));
    let validators = VALIDATORS.iter().flat_map(|word| syntax.uses(word));
    let untyped = validators.filter(|it| syntax.word_of(it.subject).is_none() && passed.insert(it.subject));
    let warning = |triple| {
        let finding = Finding::warning("idle-shape", "this validator belongs to no constraint component");
        syntax.at(finding.advise("add `a sh:ConstraintComponent` beside it"), triple)
    };
    untyped.map(warning).collect()
}

/// One warning for all the shapes that have a constraint, and that no target and no other shape leads to.
fn unused(syntax: Syntax<'_>, shapes: &[Shape], active: &[&Shape]) -> Option<Finding> {
    let others = |(id, shape): (ShapeId, &Shape)| Vec::from_iter(shape.referred().filter(move |&other| other != id));
    let referred: FxHashSet<Node> = shapes.iter().enumerate().flat_map(others).map(|id| shapes[id].node).collect();
    // A deactivated shape is not read, and a parameter is a property shape that only describes.
    let is_mentioned = |node: Node| {
        let mut mentions =
            syntax.graph.mentioning(node).filter(|it| !active.iter().any(|shape| shape.node == it.subject));
        mentions.any(|it| matches!(syntax.word_of(it.predicate), Some("parameter" | "property" | "node" | "not")))
    };
    let is_unused = |shape: &&&Shape| {
        shape.targets.is_empty()
            && !shape.constraints.is_empty()
            && !referred.contains(&shape.node)
            && !is_mentioned(shape.node)
    };
    let unused: Vec<Node> = active.iter().filter(is_unused).map(|shape| shape.node).collect();
    let first = syntax.graph.about(*unused.first()?).iter().min_by_key(|triple| triple.place)?;
    let name = |&node: &Node| syntax.graph.iri(node).map_or("[]".into(), |_| short_name(syntax.graph.term(node)));
    let message = format!(
        "no target and no other shape leads to {}: {}",
        count(unused.len(), "shape"),
        listing(unused.iter().map(name))
    );
    let help =
        "give each an `sh:targetClass`; a shape is its own target only if a file of shapes says that it is a class";
    Some(syntax.at(Finding::warning("idle-shape", message).advise(help), first))
}
