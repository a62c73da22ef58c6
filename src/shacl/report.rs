//! The W3C's validation report, in Turtle.

use std::fmt::Write;

use super::SH;
use super::graph::{Graph, Node};
use super::path::Path;
use super::query::QuerySource;
use super::shape::Condition;
use super::validator::Breach;
use crate::diagnostic::Finding;
use crate::model::Term;
use crate::sparql::written;

/// The report of the findings that are results of shapes. Each result also says where it is, in a comment.
///
/// `None` if it would say that the claims conform, though an error has kept some from the shapes.
pub fn report(findings: &[Finding]) -> Option<String> {
    let results: Vec<&Finding> = findings.iter().filter(|finding| !finding.result().is_empty()).collect();
    if results.is_empty() && findings.iter().any(Finding::leaves_something_out) {
        return None;
    }
    let mut text = format!("@prefix sh: <{SH}> .\n\n[] a sh:ValidationReport ;\n  sh:conforms {}", results.is_empty());
    for finding in results {
        text.push_str(" ;\n  sh:result [\n    a sh:ValidationResult");
        for (name, object) in finding.result() {
            let _ = write!(text, " ;\n    sh:{name} {object}");
        }
        if finding.result().iter().all(|(name, _)| *name != "resultMessage") {
            let _ = write!(text, " ;\n    sh:resultMessage {}", written(&Term::Text(finding.message().into())));
        }
        let place = finding.origin().map(|origin| origin.to_string().replace(char::is_control, " "));
        let _ = write!(text, "\n    # {}\n  ]", place.unwrap_or_default());
    }
    Some(text + " .\n")
}

/// The properties of a result, each by its name in SHACL and with its object in Turtle.
pub fn properties(breach: &Breach<'_>, messages: &[Term], graph: &Graph) -> Vec<(&'static str, String)> {
    let Breach { shape, constraint, focus, fault, .. } = breach;
    let node = |node: Node| written(graph.term(node));
    let path = fault.path.as_ref().map(written).or_else(|| Some(turtle(shape.path.as_ref()?, &node)));
    let name = constraint.condition.name();
    let own_component = format!("sh:{}{}ConstraintComponent", name[..1].to_uppercase(), &name[1..]);
    let (component, query) = match &constraint.condition {
        Condition::Query(query) => match query.source {
            QuerySource::Component(component) => (node(component), None),
            QuerySource::Constraint(query) => ("sh:SPARQLConstraintComponent".into(), Some(node(query))),
        },
        _ => (own_component, None),
    };
    let properties = [
        ("focusNode", Some(node(focus.node))),
        ("resultPath", path),
        ("value", fault.value.as_ref().map(written)),
        ("resultSeverity", Some(shape.severity.map_or("sh:Violation".into(), node))),
        ("sourceShape", Some(node(shape.node))),
        ("sourceConstraintComponent", Some(component)),
        ("sourceConstraint", query),
    ];
    let given = properties.into_iter().filter_map(|(name, object)| Some((name, object?)));
    given.chain(messages.iter().map(|message| ("resultMessage", written(message)))).collect()
}

fn turtle(path: &Path, node: &dyn Fn(Node) -> String) -> String {
    let list = |paths: &[Path]| format!("( {} )", Vec::from_iter(paths.iter().map(|it| turtle(it, node))).join(" "));
    let form = |name: &str, inner: &Path| format!("[ sh:{name} {} ]", turtle(inner, node));
    match path {
        Path::Predicate(predicate) => node(*predicate),
        Path::Sequence(steps) => list(steps),
        Path::Alternative(ways) => format!("[ sh:alternativePath {} ]", list(ways)),
        Path::Inverse(inner) => form("inversePath", inner),
        Path::ZeroOrMore(inner) => form("zeroOrMorePath", inner),
        Path::OneOrMore(inner) => form("oneOrMorePath", inner),
        Path::ZeroOrOne(inner) => form("zeroOrOnePath", inner),
    }
}
