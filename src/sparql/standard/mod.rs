//! Rewrites the algebra of a query where spareval would not answer it as the standard says.

mod arithmetic;
mod graphs;
mod patterns;
mod spelling;
mod xpath;

use std::hash::{BuildHasher, RandomState};

use oxrdf::vocab::xsd;
use oxrdf::{BlankNode, Literal, NamedNode, Term, Variable};
use spareval::{ExpressionTerm, QueryEvaluator};
use spargebra::algebra::{Expression, Function, GraphPattern, PropertyPathExpression as Path};
use spargebra::term::{GroundTerm, TermPattern};

pub use self::graphs::answer_each_graph;
pub use self::patterns::pattern_fault;
pub use self::spelling::{LastRead, unwrap};
pub use self::xpath::xpath_regex;
use super::walk;

/// The node that a text names in a row.
const BLANK_NODE: &str = "urn:shod:function:blank-node";
/// False, or an error if its arguments are times that are not known to differ.
const UNEQUAL: &str = "urn:shod:function:unequal";

fn call(function: &str, arguments: Vec<Expression>) -> Expression {
    Expression::FunctionCall(Function::Custom(NamedNode::new_unchecked(function)), arguments)
}

/// An evaluator that has the functions which a rewritten query calls.
pub fn evaluator(last_read: &LastRead) -> QueryEvaluator {
    let hasher = RandomState::new();
    let blank_node = move |arguments: &[Term]| match arguments {
        [Term::BlankNode(row), Term::Literal(text)] if text.datatype() == xsd::STRING => {
            Some(BlankNode::new_unchecked(format!("{}n{:x}", row.as_str(), hasher.hash_one(text.value()))).into())
        }
        _ => None,
    };
    let evaluator = patterns::with_functions(arithmetic::with_functions(QueryEvaluator::new()));
    spelling::with_functions(evaluator, last_read)
        .with_custom_function(NamedNode::new_unchecked(BLANK_NODE), blank_node)
        .with_custom_function(NamedNode::new_unchecked(UNEQUAL), unequal)
}

pub fn rewrite(root: &mut GraphPattern) {
    let mut rows = 0;
    walk::each_pattern(root, &mut |pattern| {
        mend_path(pattern);
        spelling::keep_in_pattern(pattern);
    });
    name_blank_nodes(root, &mut rows);
    walk::each_expression(root, &mut |expression| {
        spelling::keep_in_expression(expression);
        arithmetic::replace(expression);
        patterns::respell(expression);
        doubt_equal_times(expression);
        name_blank_node(expression, &Expression::FunctionCall(Function::BNode, Vec::new()));
    });
}

/// Alternatives are a union, so two that lead to one term give two rows. spareval gives one.
fn mend_path(pattern: &mut GraphPattern) {
    let GraphPattern::Path { subject, path: Path::Alternative(one, other), object } = pattern else {
        return add_empty_path(pattern);
    };
    let [left, right] = [one, other].map(|path| {
        let mut branch =
            GraphPattern::Path { subject: subject.clone(), path: (**path).clone(), object: object.clone() };
        mend_path(&mut branch);
        Box::new(branch)
    });
    *pattern = GraphPattern::Union { left, right };
}

/// A path of no steps leads from a term of the query to itself. spareval has it only for the terms of the data.
fn add_empty_path(pattern: &mut GraphPattern) {
    let GraphPattern::Path { subject, path, object } = pattern else { return };
    if !may_be_empty(path) {
        return;
    }
    let constant = |end: &TermPattern| match end {
        TermPattern::NamedNode(node) => Some((GroundTerm::from(node.clone()), Expression::from(node.clone()))),
        TermPattern::Literal(literal) => Some((literal.clone().into(), literal.clone().into())),
        _ => None,
    };
    match (&*subject, &*object) {
        (start, end) if start == end && constant(start).is_some() => *pattern = GraphPattern::default(),
        (TermPattern::Variable(variable), other) | (other, TermPattern::Variable(variable)) => {
            let Some((term, written)) = constant(other) else { return };
            let is_itself = Expression::SameTerm(Box::new(variable.clone().into()), written.into());
            let itself = GraphPattern::Values { variables: vec![variable.clone()], bindings: vec![vec![Some(term)]] };
            let others =
                GraphPattern::Filter { expr: Expression::Not(is_itself.into()), inner: std::mem::take(pattern).into() };
            *pattern = GraphPattern::Union { left: itself.into(), right: others.into() };
        }
        _ => {}
    }
}

fn may_be_empty(path: &Path) -> bool {
    match path {
        Path::ZeroOrMore(_) | Path::ZeroOrOne(_) => true,
        Path::Reverse(inner) | Path::OneOrMore(inner) => may_be_empty(inner),
        Path::Sequence(first, second) => may_be_empty(first) && may_be_empty(second),
        Path::Alternative(one, other) => may_be_empty(one) || may_be_empty(other),
        Path::NamedNode(_) | Path::NegatedPropertySet(_) => false,
    }
}

/// `BNODE(text)` is one node within a row, and another in each other row. So the rows under a run of `BIND`s or of
/// columns that use it get a node of their own, from which the others are made.
fn name_blank_nodes(pattern: &mut GraphPattern, rows: &mut usize) {
    // No query can write this name.
    let row = Variable::new_unchecked(format!("row {rows}"));
    let mut is_used = false;
    let mut below = pattern;
    while let GraphPattern::Extend { inner, expression, .. } = below {
        walk::each_operand(expression, &mut |part| is_used |= name_blank_node(part, &row.clone().into()));
        below = inner;
    }
    *rows += usize::from(is_used);
    walk::parts(below).into_iter().for_each(|part| name_blank_nodes(part, rows));
    if is_used {
        let expression = Expression::FunctionCall(Function::BNode, Vec::new());
        *below = GraphPattern::Extend { inner: std::mem::take(below).into(), variable: row, expression };
    }
}

/// Whether the expression was a `BNODE(text)`.
fn name_blank_node(expression: &mut Expression, row: &Expression) -> bool {
    let Expression::FunctionCall(Function::BNode, arguments) = expression else { return false };
    let Some(text) = arguments.pop() else { return false };
    *expression = call(BLANK_NODE, vec![row.clone(), text]);
    true
}

/// A time without a zone is neither equal to a near one that has a zone, nor different from it.
fn doubt_equal_times(expression: &mut Expression) {
    let Expression::Equal(left, right) = expression else { return };
    if may_be_time(left) && may_be_time(right) {
        let unequal = call(UNEQUAL, vec![(**left).clone(), (**right).clone()]);
        let equal = std::mem::replace(expression, Literal::from(false).into());
        *expression = Expression::Or(equal.into(), unequal.into());
    }
}

/// The pairs of operands that must be equal for a rewritten condition to hold.
pub fn equalities(condition: &Expression) -> Vec<[&Expression; 2]> {
    let is_doubt = |other: &Expression| matches!(other, Expression::FunctionCall(Function::Custom(name), _) if name.as_str() == UNEQUAL);
    match condition {
        Expression::Equal(left, right) | Expression::SameTerm(left, right) => vec![[left, right]],
        Expression::Or(equal, other) if is_doubt(other) => equalities(equal),
        Expression::And(left, right) => [equalities(left), equalities(right)].concat(),
        _ => Vec::new(),
    }
}

/// Only what is cheap to work out twice: a variable, a constant, or a cast of either.
fn may_be_time(operand: &Expression) -> bool {
    let is_time = |datatype: oxrdf::NamedNodeRef<'_>| [xsd::DATE, xsd::DATE_TIME, xsd::TIME].contains(&datatype);
    match operand {
        Expression::Variable(_) => true,
        Expression::Literal(literal) => is_time(literal.datatype()),
        Expression::FunctionCall(Function::Custom(cast), arguments) => {
            is_time(cast.as_ref()) && matches!(arguments[..], [Expression::Variable(_) | Expression::Literal(_)])
        }
        _ => false,
    }
}

fn unequal(arguments: &[Term]) -> Option<Term> {
    use ExpressionTerm::{DateLiteral, DateTimeLiteral, TimeLiteral};
    let [left, right] = arguments else { return None };
    let is_known = match (left.clone().into(), right.clone().into()) {
        (DateLiteral(left), DateLiteral(right)) => left.partial_cmp(&right).is_some(),
        (DateTimeLiteral(left), DateTimeLiteral(right)) => left.partial_cmp(&right).is_some(),
        (TimeLiteral(left), TimeLiteral(right)) => left.partial_cmp(&right).is_some(),
        _ => true,
    };
    is_known.then(|| Literal::from(false).into())
}
