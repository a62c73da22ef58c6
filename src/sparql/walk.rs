//! Walks over the algebra of a query.

use indexmap::IndexSet;
use oxrdf::vocab::rdf;
use spargebra::Query;
use spargebra::algebra::{Expression, GraphPattern, PropertyPathExpression as Path};
use spargebra::term::{NamedNodePattern, TermPattern};

pub fn root(query: &mut Query) -> &mut GraphPattern {
    let (Query::Select { pattern, .. }
    | Query::Construct { pattern, .. }
    | Query::Describe { pattern, .. }
    | Query::Ask { pattern, .. }) = query;
    pattern
}

/// The patterns directly inside one, but for those in its expressions.
pub fn parts(pattern: &mut GraphPattern) -> Vec<&mut GraphPattern> {
    use GraphPattern::*;
    match pattern {
        Join { left, right } | LeftJoin { left, right, .. } | Union { left, right } | Minus { left, right } => {
            vec![left, right]
        }
        Filter { inner, .. }
        | Graph { inner, .. }
        | Extend { inner, .. }
        | OrderBy { inner, .. }
        | Project { inner, .. }
        | Distinct { inner }
        | Reduced { inner }
        | Slice { inner, .. }
        | Group { inner, .. } => vec![inner],
        Bgp { .. } | Path { .. } | Values { .. } | Service { .. } => Vec::new(),
    }
}

/// The IRIs that a pattern uses as properties and as classes.
pub fn names(pattern: &mut GraphPattern) -> IndexSet<String> {
    let mut found = IndexSet::new();
    match pattern {
        GraphPattern::Bgp { patterns } => {
            for triple in patterns {
                match (&triple.predicate, &triple.object) {
                    (NamedNodePattern::NamedNode(property), TermPattern::NamedNode(class))
                        if *property == rdf::TYPE =>
                    {
                        found.insert(class.as_str().to_owned());
                    }
                    (NamedNodePattern::NamedNode(property), _) => drop(found.insert(property.as_str().to_owned())),
                    _ => {}
                }
            }
        }
        GraphPattern::Path { path, .. } => path_names(path, &mut found),
        GraphPattern::Filter { expr: expression, .. }
        | GraphPattern::Extend { expression, .. }
        | GraphPattern::LeftJoin { expression: Some(expression), .. } => expression_names(expression, &mut found),
        _ => {}
    }
    found.extend(parts(pattern).into_iter().flat_map(names));
    found
}

fn path_names(path: &Path, found: &mut IndexSet<String>) {
    match path {
        Path::NamedNode(property) => drop(found.insert(property.as_str().to_owned())),
        Path::Reverse(inner) | Path::ZeroOrMore(inner) | Path::OneOrMore(inner) | Path::ZeroOrOne(inner) => {
            path_names(inner, found)
        }
        Path::Sequence(a, b) | Path::Alternative(a, b) => [a, b].into_iter().for_each(|inner| path_names(inner, found)),
        Path::NegatedPropertySet(_) => {}
    }
}

fn expression_names(expression: &mut Expression, found: &mut IndexSet<String>) {
    match expression {
        Expression::Exists(pattern) => found.extend(names(pattern)),
        Expression::Not(inner) | Expression::If(inner, ..) => expression_names(inner, found),
        Expression::And(a, b) | Expression::Or(a, b) => {
            [a, b].into_iter().for_each(|inner| expression_names(inner, found))
        }
        _ => {}
    }
}
