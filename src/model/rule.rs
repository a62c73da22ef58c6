//! Horn rules.

use std::cmp::Ordering;
use std::sync::Arc;

use super::{Symbol, Term};
use crate::diagnostic::Span;

/// A safe rule: every variable of its head and comparisons occurs in its body.
#[derive(Clone, Debug)]
pub struct Rule {
    pub body: Vec<Atom>,
    pub comparisons: Vec<Comparison>,
    pub head: Vec<Atom>,
    pub description: Option<String>,
    pub span: Span,
}

/// A category with one operand, or a relation with one for each argument.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Atom {
    pub symbol: Symbol,
    pub is_category: bool,
    pub operands: Vec<Operand>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Operand {
    Variable(Arc<str>),
    Term(Term),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Comparison {
    pub operator: Operator,
    pub operands: [Operand; 2],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operator {
    Equal,
    NotEqual,
    Greater,
    GreaterOrEqual,
    Less,
    LessOrEqual,
}

impl Operator {
    /// Each operator with its name in SHOE and its sign in a query.
    pub const ALL: [(Operator, &'static str, &'static str); 6] = [
        (Operator::Equal, "equal", "="),
        (Operator::NotEqual, "notEqual", "!="),
        (Operator::Greater, "greaterThan", ">"),
        (Operator::GreaterOrEqual, "greaterThanOrEqual", ">="),
        (Operator::Less, "lessThan", "<"),
        (Operator::LessOrEqual, "lessThanOrEqual", "<="),
    ];

    pub fn name(self) -> &'static str {
        Self::ALL[self as usize].1
    }

    pub fn sign(self) -> &'static str {
        Self::ALL[self as usize].2
    }

    /// Terms of different types are unequal, and neither is the greater.
    pub fn holds(self, left: &Term, right: &Term) -> bool {
        let order = left.compare(right);
        match self {
            Operator::Equal => order.is_some_and(Ordering::is_eq),
            Operator::NotEqual => order.is_none_or(Ordering::is_ne),
            Operator::Greater => order.is_some_and(Ordering::is_gt),
            Operator::GreaterOrEqual => order.is_some_and(Ordering::is_ge),
            Operator::Less => order.is_some_and(Ordering::is_lt),
            Operator::LessOrEqual => order.is_some_and(Ordering::is_le),
        }
    }
}
