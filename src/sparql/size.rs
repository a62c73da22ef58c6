//! The limits on a query. The parser and the evaluator take frames of the stack for each level of its algebra.

use std::sync::Arc;

use spargebra::algebra::{Expression, GraphPattern};

use super::tokens::{Kind, Token, Within};
use super::walk;
use crate::diagnostic::{Finding, Source, Span, limits};

/// Brackets inside one another.
const NESTING: usize = 40;
/// Operators and patterns. The algebra is a tree that may be as deep.
const OPERATORS: usize = 500;
/// The arithmetic operators among them. In a debug build spareval's frame for each takes some 50 kB.
const ARITHMETIC: usize = if cfg!(debug_assertions) { 64 } else { OPERATORS };
/// Copies of one expression. spareval copies what stands before `IN` for each member of the list.
const COPIES: usize = 100_000;

pub fn check(tokens: &[Token<'_>], source: &Arc<Source>) -> Result<(), Finding> {
    let mut operators = 0;
    let mut arithmetic = 0;
    let mut clauses = 0;
    let mut describes = false;
    for (index, token) in tokens.iter().enumerate() {
        describes |= token.is("DESCRIBE");
        let is_described = describes && token.depth == 0 && matches!(token.kind, Kind::Iri | Kind::Name);
        operators += operators_of(token, &tokens[..index]);
        arithmetic += usize::from(token.within == Within::Expression && token.is_any(&["+", "-", "*", "/"]));
        clauses += usize::from(is_described || tokens.get(index + 1).is_some_and(|next| starts_clause(token, next)));
        let counts = [
            (token.depth, NESTING, "brackets inside one another"),
            (operators, OPERATORS, "operators and patterns"),
            (arithmetic, ARITHMETIC, "arithmetic operators"),
            (clauses, OPERATORS, "conditions, columns and things to describe"),
        ];
        if let Some((_, most, what)) = counts.into_iter().find(|(count, most, _)| count > most) {
            let place = source.at(Span::new(token.place.start, token.place.end));
            let finding = limits::exceeded(format!("a query may have {most} {what}"));
            return Err(finding.at(place).advise("list alternatives with `VALUES`"));
        }
    }
    Ok(())
}

/// An `IN` that stands before another multiplies its copies.
pub fn check_copies(root: &mut GraphPattern) -> Result<(), Finding> {
    let mut is_too_large = false;
    walk::each_expression(root, &mut |expression| {
        let Expression::In(member, list) = expression else { return };
        let mut copies = 1_usize;
        walk::each_operand(member, &mut |inner| {
            if let Expression::In(_, inner_list) = inner {
                copies = copies.saturating_mul(inner_list.len().max(1));
            }
        });
        is_too_large |= copies > 1 && copies.saturating_mul(list.len()) > COPIES;
    });
    if is_too_large {
        let finding = limits::exceeded("this query tests the result of one `IN` with too many others");
        return Err(finding.advise("give the inner one a variable with `BIND`"));
    }
    Ok(())
}

/// The levels that a token may add to the algebra.
fn operators_of(token: &Token<'_>, before: &[Token<'_>]) -> usize {
    let follows = |signs: &[&str]| before.last().is_some_and(|last| last.is_any(signs) || last.text == "^^");
    match token.within {
        Within::Data => 0,
        _ if token.is_any(&["{", "[", "||", "&&", "|", "+", "-", "*", "/", ";", "!", "."]) => 1,
        Within::Patterns => usize::from(token.is(",")),
        // A member of a collection is two triples.
        Within::List if token.kind == Kind::Suffix || follows(&["|", "/", "^", "!", "+", "-"]) => 0,
        Within::List if token.kind != Kind::Sign || token.is("(") => 2,
        _ => 0,
    }
}

/// Whether a token opens the expression of a `FILTER`, a `BIND`, a column, or a condition to group or order by.
fn starts_clause(token: &Token<'_>, next: &Token<'_>) -> bool {
    let opens_expression = next.within == Within::Expression || next.is(")");
    token.is("(") && matches!(token.within, Within::Clauses | Within::Patterns) && opens_expression
}
