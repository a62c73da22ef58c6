//! Products and quotients. oxsdatatypes has none for decimals whose result it would have to round, nor for `0 / 1.5`.

use oxrdf::{NamedNode, Term};
use oxsdatatypes::{Decimal, Double, Float};
use spareval::{ExpressionTerm, QueryEvaluator};
use spargebra::algebra::Expression;

use super::call;

const MULTIPLY: &str = "urn:shod:function:multiply";
const DIVIDE: &str = "urn:shod:function:divide";
/// A decimal is a whole number of such places.
const PLACES: u32 = 18;
const ONE: u128 = 10_u128.pow(PLACES);

pub fn replace(expression: &mut Expression) {
    let (function, left, right) = match expression {
        Expression::Multiply(left, right) => (MULTIPLY, left, right),
        Expression::Divide(left, right) => (DIVIDE, left, right),
        _ => return,
    };
    let take = |operand: &mut Expression| std::mem::replace(operand, Expression::Coalesce(Vec::new()));
    *expression = call(function, vec![take(left), take(right)]);
}

pub fn with_functions(evaluator: QueryEvaluator) -> QueryEvaluator {
    evaluator
        .with_custom_function(NamedNode::new_unchecked(MULTIPLY), |arguments| multiply(arguments).map(Term::from))
        .with_custom_function(NamedNode::new_unchecked(DIVIDE), |arguments| divide(arguments).map(Term::from))
}

/// Two numbers, as the wider of their types.
enum Operands {
    Exact(Decimal, Decimal),
    Float(Float, Float),
    Double(Double, Double),
}

impl Operands {
    fn of(left: &ExpressionTerm, right: &ExpressionTerm) -> Option<Self> {
        let exact = |term: &ExpressionTerm| match *term {
            ExpressionTerm::IntegerLiteral(number) => Some(Decimal::from(number)),
            ExpressionTerm::DecimalLiteral(number) => Some(number),
            _ => None,
        };
        let float = |term: &ExpressionTerm| match *term {
            ExpressionTerm::FloatLiteral(number) => Some(number),
            _ => exact(term).map(Float::from),
        };
        let double = |term: &ExpressionTerm| match *term {
            ExpressionTerm::DoubleLiteral(number) => Some(number),
            ExpressionTerm::FloatLiteral(number) => Some(number.into()),
            _ => exact(term).map(Double::from),
        };
        (exact(left).zip(exact(right)).map(|(left, right)| Self::Exact(left, right)))
            .or_else(|| Some(Self::Float(float(left)?, float(right)?)))
            .or_else(|| Some(Self::Double(double(left)?, double(right)?)))
    }
}

fn values(arguments: &[Term]) -> Option<(ExpressionTerm, ExpressionTerm)> {
    let [left, right] = arguments else { return None };
    Some((left.clone().into(), right.clone().into()))
}

fn multiply(arguments: &[Term]) -> Option<ExpressionTerm> {
    let (left, right) = values(arguments)?;
    if let (ExpressionTerm::IntegerLiteral(left), ExpressionTerm::IntegerLiteral(right)) = (&left, &right) {
        return left.checked_mul(*right).map(ExpressionTerm::IntegerLiteral);
    }
    Some(match Operands::of(&left, &right)? {
        Operands::Exact(left, right) => ExpressionTerm::DecimalLiteral(with_signs(left, right, product)?),
        Operands::Float(left, right) => ExpressionTerm::FloatLiteral(left * right),
        Operands::Double(left, right) => ExpressionTerm::DoubleLiteral(left * right),
    })
}

fn divide(arguments: &[Term]) -> Option<ExpressionTerm> {
    let (left, right) = values(arguments)?;
    Some(match Operands::of(&left, &right)? {
        Operands::Exact(left, right) => ExpressionTerm::DecimalLiteral(with_signs(left, right, quotient)?),
        Operands::Float(left, right) => ExpressionTerm::FloatLiteral(left / right),
        Operands::Double(left, right) => ExpressionTerm::DoubleLiteral(left / right),
    })
}

/// Applies an operation to the sizes of two decimals, each counted in its last place.
fn with_signs(left: Decimal, right: Decimal, operation: fn(u128, u128) -> Option<u128>) -> Option<Decimal> {
    let [left, right] = [left, right].map(|number| i128::from_be_bytes(number.to_be_bytes()));
    let size = i128::try_from(operation(left.unsigned_abs(), right.unsigned_abs())?).ok()?;
    Some(Decimal::from_be_bytes((size * left.signum() * right.signum()).to_be_bytes()))
}

/// Rounded to the nearest.
fn product(left: u128, right: u128) -> Option<u128> {
    let fraction = left % ONE;
    let last_places = (fraction * (right % ONE) + ONE / 2) / ONE;
    (left / ONE).checked_mul(right)?.checked_add(fraction.checked_mul(right / ONE)?)?.checked_add(last_places)
}

/// Cut off after the last place.
fn quotient(left: u128, right: u128) -> Option<u128> {
    let mut result = left.checked_div(right)?;
    let mut remainder = left % right;
    for _ in 0..PLACES {
        remainder = remainder.checked_mul(10)?;
        result = result.checked_mul(10)?.checked_add(remainder / right)?;
        remainder %= right;
    }
    Some(result)
}
