//! Walks over the algebra of a query.

use indexmap::IndexSet;
use oxrdf::Variable;
use oxrdf::vocab::rdf;
use spargebra::Query;
use spargebra::algebra::{
    AggregateExpression, Expression, Function, GraphPattern, OrderExpression, PropertyPathExpression as Path,
};
use spargebra::term::{NamedNodePattern, TermPattern, TriplePattern};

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
        | Group { inner, .. }
        | Service { inner, .. } => vec![inner],
        Bgp { .. } | Path { .. } | Values { .. } => Vec::new(),
    }
}

/// The expressions that a pattern itself has.
fn expressions(pattern: &mut GraphPattern) -> Vec<&mut Expression> {
    match pattern {
        GraphPattern::Filter { expr: expression, .. }
        | GraphPattern::Extend { expression, .. }
        | GraphPattern::LeftJoin { expression: Some(expression), .. } => vec![expression],
        GraphPattern::OrderBy { expression: keys, .. } => {
            keys.iter_mut().map(|(OrderExpression::Asc(key) | OrderExpression::Desc(key))| key).collect()
        }
        GraphPattern::Group { aggregates, .. } => {
            let calls = aggregates.iter_mut().filter_map(|(_, aggregate)| match aggregate {
                AggregateExpression::FunctionCall { expr, .. } => Some(expr),
                AggregateExpression::CountSolutions { .. } => None,
            });
            calls.collect()
        }
        _ => Vec::new(),
    }
}

fn operands(expression: &mut Expression) -> Vec<&mut Expression> {
    use Expression::*;
    match expression {
        Or(a, b)
        | And(a, b)
        | Equal(a, b)
        | SameTerm(a, b)
        | Greater(a, b)
        | GreaterOrEqual(a, b)
        | Less(a, b)
        | LessOrEqual(a, b)
        | Add(a, b)
        | Subtract(a, b)
        | Multiply(a, b)
        | Divide(a, b) => vec![a, b],
        UnaryPlus(inner) | UnaryMinus(inner) | Not(inner) => vec![inner],
        If(condition, then, otherwise) => vec![condition, then, otherwise],
        In(member, list) => std::iter::once(&mut **member).chain(list).collect(),
        Coalesce(list) | FunctionCall(_, list) => list.iter_mut().collect(),
        NamedNode(_) | Literal(_) | Variable(_) | Bound(_) | Exists(_) => Vec::new(),
    }
}

/// Visits an expression and all its operands, the inner ones first. It does not enter the pattern of an `EXISTS`.
pub fn each_operand(expression: &mut Expression, visit: &mut dyn FnMut(&mut Expression)) {
    for operand in operands(expression) {
        each_operand(operand, visit);
    }
    visit(expression);
}

/// Visits a pattern and all those in it or in its expressions, the inner ones first.
pub fn each_pattern(pattern: &mut GraphPattern, visit: &mut dyn FnMut(&mut GraphPattern)) {
    for part in parts(pattern) {
        each_pattern(part, visit);
    }
    for expression in expressions(pattern) {
        each_operand(expression, &mut |operand| {
            if let Expression::Exists(inner) = operand {
                each_pattern(inner, visit);
            }
        });
    }
    visit(pattern);
}

/// Visits every expression in a pattern, the inner ones first.
pub fn each_expression(pattern: &mut GraphPattern, visit: &mut dyn FnMut(&mut Expression)) {
    each_pattern(pattern, &mut |part| expressions(part).into_iter().for_each(|whole| each_operand(whole, visit)));
}

pub fn join(left: GraphPattern, right: GraphPattern) -> GraphPattern {
    GraphPattern::Join { left: left.into(), right: right.into() }
}

/// Whether it is a call that gives something else each time.
pub fn is_chance(expression: &Expression) -> bool {
    use Function::{BNode, Now, Rand, StrUuid, Uuid};
    matches!(expression, Expression::FunctionCall(BNode | Now | Rand | StrUuid | Uuid, _))
}

/// The variable that a term is, or that a blank node stands for.
pub fn variable_of(term: &TermPattern) -> Option<Variable> {
    match term {
        TermPattern::Variable(variable) => Some(variable.clone()),
        // No variable of the query can have this name.
        TermPattern::BlankNode(node) => Some(Variable::new_unchecked(node.to_string())),
        TermPattern::NamedNode(_) | TermPattern::Literal(_) => None,
    }
}

/// The variables that the blank nodes in a pattern stand for.
pub fn blank_nodes(pattern: &mut GraphPattern) -> Vec<Variable> {
    let mut found = Vec::new();
    each_pattern(pattern, &mut |part| {
        each_term(part, &mut |term| {
            found.extend(variable_of(term).filter(|_| matches!(term, TermPattern::BlankNode(_))))
        });
    });
    found
}

/// Visits the subjects and objects that a pattern itself has.
pub fn each_term(pattern: &mut GraphPattern, visit: &mut dyn FnMut(&mut TermPattern)) {
    match pattern {
        GraphPattern::Bgp { patterns } => {
            patterns.iter_mut().flat_map(|triple| [&mut triple.subject, &mut triple.object]).for_each(visit);
        }
        GraphPattern::Path { subject, object, .. } => [subject, object].into_iter().for_each(visit),
        _ => {}
    }
}

/// The IRIs that a pattern uses as properties and as classes.
pub fn names(pattern: &mut GraphPattern) -> IndexSet<String> {
    let mut found = IndexSet::new();
    each_pattern(pattern, &mut |part| match part {
        GraphPattern::Bgp { patterns } => found.extend(patterns.iter().filter_map(name_in).map(String::from)),
        GraphPattern::Path { path, .. } => path_names(path, &mut found),
        _ => {}
    });
    found
}

fn name_in(triple: &TriplePattern) -> Option<&str> {
    match (&triple.predicate, &triple.object) {
        (NamedNodePattern::NamedNode(property), TermPattern::NamedNode(class)) if *property == rdf::TYPE => {
            Some(class.as_str())
        }
        (NamedNodePattern::NamedNode(property), _) => Some(property.as_str()),
        (NamedNodePattern::Variable(_), _) => None,
    }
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
