//! Keeps the spelling of literals through `STR`, `DATATYPE`, `STRDT`, `IF`, `COALESCE` and the aggregates that choose a value.
//!
//! In an expression spareval has only the value of a literal whose datatype it knows: `19.90` is `19.9` there. So where
//! the spelling counts, a literal is wrapped: its datatype gets a prefix, which makes it one that spareval passes on
//! untouched. The dataset unwraps what comes back to it.

use std::cmp::Ordering;
use std::sync::{Arc, Mutex, PoisonError};

use oxrdf::vocab::xsd;
use oxrdf::{Literal, NamedNode, Term};
use oxsdatatypes::{Decimal, Double};
use spareval::{AggregateFunctionAccumulator, ExpressionTerm, QueryEvaluator};
use spargebra::algebra::{AggregateExpression, AggregateFunction, Expression, Function, GraphPattern};

use super::call;
use crate::model;
use crate::sparql::terms::{to_model, to_rdf};

/// Before the datatype of a literal that is one term only with those that are spelt like it.
const LITERAL: &str = "urn:shod:literal:";
/// Before the datatype of a number or date of SHOE, which is one term however it is spelt.
const VALUE: &str = "urn:shod:value:";

const WRAP: &str = "urn:shod:function:wrap";
const DATATYPE: &str = "urn:shod:function:datatype";
const TYPED: &str = "urn:shod:function:typed";
const MIN: &str = "urn:shod:function:min";
const MAX: &str = "urn:shod:function:max";

/// The term of the variable that an expression read last. A function is called right after its one argument is read,
/// and finds here what the argument was before it became a value.
#[derive(Clone, Default)]
pub struct LastRead(Arc<Mutex<Option<model::Term>>>);

impl LastRead {
    pub fn set(&self, term: &model::Term) {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner) = Some(term.clone());
    }

    fn take(&self) -> Option<model::Term> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).take()
    }
}

fn has_datatype(literal: &Literal) -> bool {
    literal.language().is_none() && literal.datatype() != xsd::STRING
}

fn wrapped(literal: &Literal, prefix: &str) -> Literal {
    Literal::new_typed_literal(
        literal.value(),
        NamedNode::new_unchecked([prefix, literal.datatype().as_str()].concat()),
    )
}

/// The datatype of a literal that may be wrapped.
fn real_datatype(literal: &Literal) -> &str {
    let datatype = literal.datatype().as_str();
    datatype.strip_prefix(LITERAL).or_else(|| datatype.strip_prefix(VALUE)).unwrap_or(datatype)
}

/// The term that an expression has given.
pub fn unwrap(term: &Term) -> model::Term {
    match term {
        Term::Literal(literal) if has_datatype(literal) => {
            let spelt = crate::rdf::typed(literal.value(), real_datatype(literal));
            if literal.datatype().as_str().starts_with(VALUE) { spelt.value().into_owned() } else { spelt }
        }
        other => to_model(other.as_ref()),
    }
}

pub fn with_functions(evaluator: QueryEvaluator, last_read: &LastRead) -> QueryEvaluator {
    let last_read = last_read.clone();
    let wrap = move |arguments: &[Term]| match arguments.first()? {
        Term::Literal(value) if has_datatype(value) => {
            let term = last_read.take()?;
            let Term::Literal(spelt) = to_rdf(&term) else { return None };
            Some(wrapped(&spelt, if matches!(term, model::Term::Literal(_)) { LITERAL } else { VALUE }).into())
        }
        other => Some(other.clone()),
    };
    let datatype = |arguments: &[Term]| match arguments.first()? {
        Term::Literal(literal) => Some(NamedNode::new_unchecked(real_datatype(literal)).into()),
        _ => None,
    };
    let typed = |arguments: &[Term]| match arguments {
        [Term::Literal(text), Term::NamedNode(datatype)] if text.datatype() == xsd::STRING => {
            let literal = Literal::new_typed_literal(text.value(), datatype.clone());
            Some(if has_datatype(&literal) { wrapped(&literal, LITERAL) } else { literal }.into())
        }
        _ => None,
    };
    let name = NamedNode::new_unchecked;
    evaluator
        .with_custom_function(name(WRAP), wrap)
        .with_custom_function(name(TYPED), typed)
        .with_custom_function(name(DATATYPE), datatype)
        .with_custom_aggregate_function(name(MIN), || Box::new(Extreme { wanted: Ordering::Less, best: None }))
        .with_custom_aggregate_function(name(MAX), || Box::new(Extreme { wanted: Ordering::Greater, best: None }))
}

/// Makes an expression give wrapped literals wherever it only passes one on.
fn wrap_result(expression: &mut Expression) {
    match expression {
        Expression::Variable(_) => *expression = call(WRAP, vec![expression.clone()]),
        Expression::Literal(literal)
            if has_datatype(literal) && real_datatype(literal) == literal.datatype().as_str() =>
        {
            *literal = wrapped(literal, LITERAL);
        }
        Expression::FunctionCall(function @ Function::StrDt, _) => {
            *function = Function::Custom(NamedNode::new_unchecked(TYPED));
        }
        Expression::If(_, then, otherwise) => [then, otherwise].into_iter().for_each(|branch| wrap_result(branch)),
        Expression::Coalesce(choices) => choices.iter_mut().for_each(wrap_result),
        _ => {}
    }
}

pub fn keep_in_expression(expression: &mut Expression) {
    if let Expression::FunctionCall(function @ (Function::Str | Function::Datatype), arguments) = expression {
        arguments.iter_mut().for_each(wrap_result);
        if *function == Function::Datatype {
            *function = Function::Custom(NamedNode::new_unchecked(DATATYPE));
        }
    }
}

pub fn keep_in_pattern(pattern: &mut GraphPattern) {
    match pattern {
        GraphPattern::Extend { expression: choice @ (Expression::If(..) | Expression::Coalesce(_)), .. } => {
            wrap_result(choice)
        }
        GraphPattern::Extend { expression: typed @ Expression::FunctionCall(Function::StrDt, _), .. } => {
            wrap_result(typed)
        }
        GraphPattern::Group { aggregates, .. } => {
            aggregates.iter_mut().for_each(|(_, aggregate)| keep_in_aggregate(aggregate))
        }
        _ => {}
    }
}

fn keep_in_aggregate(aggregate: &mut AggregateExpression) {
    let AggregateExpression::FunctionCall { name, expr, .. } = aggregate else { return };
    match name {
        AggregateFunction::Min => *name = AggregateFunction::Custom(NamedNode::new_unchecked(MIN)),
        AggregateFunction::Max => *name = AggregateFunction::Custom(NamedNode::new_unchecked(MAX)),
        AggregateFunction::Sample => {}
        // It joins the texts of any terms, and its result has no language.
        AggregateFunction::GroupConcat { .. } => {
            return *expr = Expression::FunctionCall(Function::Str, vec![expr.clone()]);
        }
        _ => return,
    }
    wrap_result(expr);
}

/// `MIN` or `MAX`, which gives one of its terms as it came.
struct Extreme {
    /// How a better term stands to the best so far.
    wanted: Ordering,
    best: Option<Candidate>,
}

struct Candidate {
    term: Term,
    value: ExpressionTerm,
}

impl AggregateFunctionAccumulator for Extreme {
    fn accumulate(&mut self, term: Term) {
        let value = match &term {
            Term::Literal(literal) if has_datatype(literal) => Term::from(Literal::new_typed_literal(
                literal.value(),
                NamedNode::new_unchecked(real_datatype(literal)),
            )),
            other => other.clone(),
        };
        let next = Candidate { term, value: value.into() };
        if self.best.as_ref().is_none_or(|best| order(&next, best) == self.wanted) {
            self.best = Some(next);
        }
    }

    fn finish(&mut self) -> Option<Term> {
        self.best.take().map(|best| best.term)
    }
}

/// The order of `ORDER BY`: by value where two have one, else by kind and text.
fn order(one: &Candidate, other: &Candidate) -> Ordering {
    fn rank(term: &Term) -> (u8, &str) {
        match term {
            Term::BlankNode(node) => (0, node.as_str()),
            Term::NamedNode(node) => (1, node.as_str()),
            Term::Literal(literal) => (2, literal.value()),
        }
    }
    by_value(&one.value, &other.value).unwrap_or_else(|| rank(&one.term).cmp(&rank(&other.term)))
}

fn by_value(one: &ExpressionTerm, other: &ExpressionTerm) -> Option<Ordering> {
    use ExpressionTerm::*;
    let exact = |term: &ExpressionTerm| match *term {
        IntegerLiteral(number) => Some(Decimal::from(number)),
        DecimalLiteral(number) => Some(number),
        _ => None,
    };
    let rounded = |term: &ExpressionTerm| match *term {
        FloatLiteral(number) => Some(Double::from(number)),
        DoubleLiteral(number) => Some(number),
        _ => exact(term).map(Double::from),
    };
    let duration = |term: &ExpressionTerm| match *term {
        DurationLiteral(length) => Some(length),
        YearMonthDurationLiteral(length) => Some(length.into()),
        DayTimeDurationLiteral(length) => Some(length.into()),
        _ => None,
    };
    match (one, other) {
        (BooleanLiteral(one), BooleanLiteral(other)) => one.partial_cmp(other),
        (DateTimeLiteral(one), DateTimeLiteral(other)) => one.partial_cmp(other),
        (DateLiteral(one), DateLiteral(other)) => one.partial_cmp(other),
        (TimeLiteral(one), TimeLiteral(other)) => one.partial_cmp(other),
        _ if let (Some(one), Some(other)) = (exact(one), exact(other)) => one.partial_cmp(&other),
        _ if let (Some(one), Some(other)) = (duration(one), duration(other)) => one.partial_cmp(&other),
        _ => rounded(one)?.partial_cmp(&rounded(other)?),
    }
}
