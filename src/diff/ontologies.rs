//! Whether the ontologies of two sides differ. What they say is no claim, so it gets a warning and no row.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::rows::with_kind;
use crate::diagnostic::{Finding, quoted};
use crate::model::axiom::short;
use crate::model::{Ontology, OntologyName, Symbol, Term};
use crate::rdf::Outline;

/// The version of an RDF ontology that states none.
const UNSTATED_VERSION: &str = "1";

/// The ontologies of one side.
#[derive(Clone, Copy)]
pub struct Ontologies<'a> {
    /// Those that its own files define.
    pub defined: &'a [Arc<Ontology>],
    /// Those, and all that it uses.
    pub all: &'a [Arc<Ontology>],
}

/// A warning with one example, if the ontologies differ.
pub fn changed_ontologies(old: Ontologies<'_>, new: Ontologies<'_>) -> Option<Finding> {
    let (which, example) = match lacking(old, new) {
        Some(example) => ("old", example),
        None => ("new", lacking(new, old)?),
    };
    let message = format!("the two sides' ontologies differ: only the {which} one has {}", quoted(&example));
    let help = "only claims get rows: `shod ontology diff` compares the names and axioms of two ontologies";
    Some(Finding::warning("ontologies-differ", message).advise(help))
}

/// Something that the ontologies of `side` say, and those of `other` do not.
fn lacking(side: Ontologies<'_>, other: Ontologies<'_>) -> Option<String> {
    let is_compared = |ontology: &&Arc<Ontology>| {
        if side.defined.iter().any(|defined| defined.identity() == ontology.identity()) {
            !may_be_translated(ontology, other)
        } else {
            // Claims in RDF need not name the ontology that their wrapper used.
            other.all.iter().any(|it| is_written(it) && is_rdf(it) == is_rdf(ontology) && has_same_id(it, ontology))
        }
    };
    let own: BTreeSet<String> = side.all.iter().filter(is_compared).flat_map(|it| contents(it)).collect();
    if own.is_empty() {
        return None;
    }
    let others: BTreeSet<String> = other.all.iter().flat_map(|it| contents(it)).collect();
    own.difference(&others).next().cloned()
}

/// SHOE and RDF differ in what they can say, so an ontology is not compared with what may be its translation.
fn may_be_translated(ontology: &Ontology, other: Ontologies<'_>) -> bool {
    let has_same_language = other.all.iter().any(|it| is_written(it) && is_rdf(it) == is_rdf(ontology));
    let is_translation =
        |it: &Arc<Ontology>| is_rdf(it) != is_rdf(ontology) && (is_written(it) || has_same_id(it, ontology));
    !has_same_language && other.all.iter().any(is_translation)
}

fn is_rdf(ontology: &Ontology) -> bool {
    ontology.rdf.is_some()
}

fn has_same_id(one: &Ontology, other: &Ontology) -> bool {
    one.name.id == other.name.id
}

/// Whether a file defines it: it is neither built in nor only implied by the names that claims use.
fn is_written(ontology: &Ontology) -> bool {
    ontology.name != OntologyName::base() && !ontology.rdf.as_ref().is_some_and(|rdf| rdf.is_implied)
}

/// Its names, axioms, annotations and version, in words.
fn contents(ontology: &Ontology) -> Vec<String> {
    if !is_written(ontology) {
        return Vec::new();
    }
    let Outline { header, declarations, axioms, .. } = Outline::of(ontology);
    let mut contents: Vec<String> = axioms.iter().map(ToString::to_string).collect();
    if &*ontology.name.version != UNSTATED_VERSION {
        contents.push(format!("version {}", ontology.name.version));
    }
    contents.extend(header.metadata.iter().map(annotation));
    for declaration in declarations.iter().filter(|declaration| declaration.is_described) {
        let name = declaration.symbol.name();
        contents.push(name.to_owned());
        contents.extend(declaration.annotations.iter().map(|it| format!("{name} {}", annotation(it))));
        // A name of SHOE has only these two.
        if !is_rdf(ontology) {
            contents.extend(declaration.label.iter().map(|label| format!("{name} label {label:?}")));
            contents.extend(declaration.comment.iter().map(|comment| format!("{name} comment {comment:?}")));
        }
    }
    contents
}

/// The label of a blank node and the folder of a local file are no difference.
fn annotation((property, value): &(Symbol, Term)) -> String {
    let value = match value {
        Term::Key(key) if key.starts_with("_:") => "[]".to_owned(),
        Term::Key(key) if key.starts_with("file:") => short(value),
        _ => with_kind(value),
    };
    format!("{} {value}", property.name())
}
