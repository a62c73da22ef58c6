//! Which of SHACL's words a file uses, and which of them Shod evaluates.

use rustc_hash::FxHashSet;

use super::syntax::{Syntax, bad};
use crate::diagnostic::{Finding, nearest};
use crate::model::{Claim, Ontology, Term, Triple};
use crate::rdf::{OWL, RDF};
use crate::shacl::SH;
use crate::shacl::graph::Node;

pub const TARGETS: [&str; 4] = ["targetNode", "targetClass", "targetSubjectsOf", "targetObjectsOf"];
/// The properties that are evaluated, and then those that by the standard have no effect.
const KNOWN: &str = "targetNode targetClass targetSubjectsOf targetObjectsOf path inversePath alternativePath \
    zeroOrMorePath oneOrMorePath zeroOrOnePath severity message deactivated class datatype nodeKind minCount maxCount \
    minExclusive minInclusive maxExclusive maxInclusive minLength maxLength pattern flags languageIn uniqueLang equals \
    disjoint lessThan lessThanOrEquals not and or xone node property qualifiedValueShape qualifiedMinCount \
    qualifiedMaxCount qualifiedValueShapesDisjoint closed ignoredProperties hasValue in sparql select ask prefixes \
    declare prefix namespace parameter optional validator nodeValidator propertyValidator \
    name description order group defaultValue labelTemplate shapesGraph suggestedShapesGraph shapesGraphWellFormed \
    conforms result focusNode resultPath value sourceShape sourceConstraint sourceConstraintComponent resultSeverity \
    resultMessage detail";

/// The classes that decide what is read.
const CLASSES: [&str; 3] = ["NodeShape", "PropertyShape", "ConstraintComponent"];
/// How many wrong letters a misspelt class may have. Other classes of SHACL differ by more.
const SLIPS: usize = 2;

/// The name of one of SHACL's terms, also if its namespace is written with `https`, or without `www.` or `#`.
fn word_in_any_spelling(iri: &str) -> Option<&str> {
    let host = iri.strip_prefix("http://").or_else(|| iri.strip_prefix("https://"))?;
    let rest = host.trim_start_matches("www.").strip_prefix("w3.org/ns/shacl")?;
    let name = rest.trim_start_matches(['#', '/']);
    (iri.starts_with(SH) || CLASSES.contains(&name) || KNOWN.split(' ').any(|known| known == name)).then_some(name)
}

/// Whether a claim is made in SHACL's words.
pub fn speaks_shacl(claim: &Claim) -> bool {
    word_in_any_spelling(claim.symbol.iri()).is_some()
}

/// Whether the file of an ontology has a shape that could apply to something.
pub fn has_targets(ontology: &Ontology) -> bool {
    let Some(rdf) = &ontology.rdf else { return false };
    rdf.facts.iter().any(|fact| is_target_word(fact.symbol.iri()))
        || rdf.triples.iter().flat_map(|triples| triples.iter()).any(is_targeting)
}

/// A shape may be a class, and so its own target.
pub fn is_targeting(triple: &Triple) -> bool {
    let is_shape = matches!(&triple.object, Term::Key(key) if is_target_word(key));
    is_target_word(&triple.predicate) || (is_shape && triple.predicate.strip_prefix(RDF) == Some("type"))
}

fn is_target_word(iri: &str) -> bool {
    word_in_any_spelling(iri)
        .is_some_and(|name| matches!(name, "NodeShape" | "PropertyShape") || name.starts_with("target"))
}

/// A finding for the first use of each word that has no effect here though its writer expects one, and for each import
/// that is not among the files.
pub fn not_evaluated(syntax: Syntax<'_>) -> Vec<Finding> {
    let graph = syntax.graph;
    let imports = graph.find_iri(&format!("{OWL}imports"));
    let mut met = FxHashSet::default();
    let mut findings = Vec::from_iter(misspelt_namespace(syntax));
    for triple in graph.triples() {
        let finding = match syntax.word_of(triple.predicate) {
            Some(_) if !met.insert(triple.predicate) => continue,
            Some("entailment") => bad("`sh:entailment` is not supported").advise("remove it, and give `--inference`"),
            Some(name) if KNOWN.split(' ').all(|known| known != name) => unknown_word(name),
            None if Some(triple.predicate) == imports && graph.about(triple.object).is_empty() => {
                let Some(iri) = graph.iri(triple.object).filter(|iri| !SH.starts_with(iri)) else { continue };
                Finding::warning("unsupported-shape", format!("<{iri}> is imported, and any shapes in it are not read"))
                    .advise("if it has some, name its file with `--shapes` too")
            }
            None if triple.predicate == Node::TYPE && met.insert(triple.object) => {
                let Some(finding) = syntax.word_of(triple.object).and_then(misspelt_class) else { continue };
                finding
            }
            _ => continue,
        };
        findings.push(syntax.at(finding, triple));
    }
    findings
}

fn misspelt_namespace(syntax: Syntax<'_>) -> Option<Finding> {
    syntax.graph.triples().iter().find_map(|triple| {
        let iri = syntax.graph.iri(triple.predicate).filter(|iri| !iri.starts_with(SH))?;
        let namespace = iri.strip_suffix(word_in_any_spelling(iri)?)?;
        let finding = bad(format!("<{namespace}> is not SHACL's namespace")).advise(format!("write <{SH}>"));
        Some(syntax.at(finding, triple))
    })
}

fn misspelt_class(name: &str) -> Option<Finding> {
    let near = CLASSES.iter().find(|class| (1..=SLIPS).contains(&strsim::osa_distance(class, name)))?;
    let finding = Finding::warning("unsupported-shape", format!("`sh:{name}` is no class of SHACL"));
    Some(finding.advise(format!("did you mean `sh:{near}`?")))
}

fn unknown_word(name: &str) -> Finding {
    let help = match nearest(name, KNOWN.split(' ')) {
        Some(near) if !["target", "rule", "js", "values", "expression"].contains(&name) => {
            format!("did you mean `sh:{near}`?")
        }
        _ => "Shod evaluates SHACL Core and SHACL-SPARQL, and none of the advanced features".into(),
    };
    Finding::warning("unsupported-shape", format!("`sh:{name}` is not evaluated")).advise(help)
}
