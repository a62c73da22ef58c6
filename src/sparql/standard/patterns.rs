//! The regular expressions of XPath, which `REGEX` and `REPLACE` take. spareval gives them to the regex crate as they are.

use oxrdf::vocab::xsd;
use oxrdf::{Literal, NamedNode, Term};
use spareval::QueryEvaluator;
use spargebra::algebra::{Expression, Function};

use super::call;
use super::xpath::{translate, xpath_regex};
use crate::diagnostic::limits;

const PATTERN: &str = "urn:shod:function:pattern";
const REPLACEMENT: &str = "urn:shod:function:replacement";
/// The groups that a pattern is taken to have if it is no constant.
const ONE_DIGIT: usize = 9;

fn text(expression: &Expression) -> Option<&str> {
    match expression {
        Expression::Literal(literal) if literal.datatype() == xsd::STRING => Some(literal.value()),
        _ => None,
    }
}

/// The flags of a call of `REGEX` or `REPLACE`, if they are a constant.
fn flags_of(expression: &Expression) -> Option<&str> {
    match expression {
        Expression::FunctionCall(Function::Regex, arguments) => arguments.get(2).map_or(Some(""), text),
        Expression::FunctionCall(Function::Replace, arguments) => arguments.get(3).map_or(Some(""), text),
        _ => None,
    }
}

/// The constant pattern of a call, and why it cannot be used.
pub fn pattern_fault(expression: &Expression) -> Option<(String, String)> {
    let Expression::FunctionCall(_, arguments) = expression else { return None };
    let (flags, pattern) = (flags_of(expression)?, text(arguments.get(1)?)?);
    Some((pattern.into(), xpath_regex(pattern, flags, limits::REGEX_BYTES).err()?.reason))
}

/// Spells the pattern and the replacement of a call as the regex crate does.
pub fn respell(expression: &mut Expression) {
    let Some(flags) = flags_of(expression).map(String::from) else { return };
    let Expression::FunctionCall(function, arguments) = expression else { return };
    let is_literal = flags.contains('q');
    if *function == Function::Replace {
        let regex = text(&arguments[1]).and_then(|pattern| xpath_regex(pattern, &flags, limits::REGEX_BYTES).ok());
        let groups = regex.map_or(ONE_DIGIT, |regex| regex.captures_len() - 1);
        arguments[2] = match text(&arguments[2]) {
            Some(written) if is_literal => Literal::from(written.replace('$', "$$")).into(),
            Some(written) => Literal::from(replacement(written, groups)).into(),
            None => call(REPLACEMENT, vec![arguments[2].clone()]),
        };
    }
    // With `x` the crate would also take `#` for a comment, and drop the spaces in brackets.
    let is_spaced = flags.contains('x');
    arguments[1] = match text(&arguments[1]) {
        _ if is_literal => return,
        Some(written) if is_spaced => Literal::from(format!("(?-x){}", translated(written, true))).into(),
        Some(written) => Literal::from(translated(written, false)).into(),
        None => call(PATTERN, vec![arguments[1].clone()]),
    };
}

pub fn with_functions(evaluator: QueryEvaluator) -> QueryEvaluator {
    let on_text = |change: fn(&str) -> String| {
        move |arguments: &[Term]| match arguments {
            [Term::Literal(text)] if text.datatype() == xsd::STRING => Some(Literal::from(change(text.value())).into()),
            _ => None,
        }
    };
    evaluator
        .with_custom_function(NamedNode::new_unchecked(PATTERN), on_text(|text| translated(text, false)))
        .with_custom_function(NamedNode::new_unchecked(REPLACEMENT), on_text(|text| replacement(text, ONE_DIGIT)))
}

/// In XPath `$1x` is a group and a letter, and `\$` is a dollar sign.
fn replacement(written: &str, groups: usize) -> String {
    let mut out = String::new();
    let mut signs = written.chars().peekable();
    let digit = |sign: char| sign as usize - '0' as usize;
    while let Some(sign) = signs.next() {
        match sign {
            '$' if let Some(first) = signs.next_if(char::is_ascii_digit) => {
                let mut group = digit(first);
                while let Some(next) =
                    signs.next_if(|next| next.is_ascii_digit() && group * 10 + digit(*next) <= groups)
                {
                    group = group * 10 + digit(next);
                }
                out += &format!("${{{group}}}");
            }
            '\\' if signs.next_if_eq(&'$').is_some() => out += "$$",
            '\\' if signs.next_if_eq(&'\\').is_some() => out.push('\\'),
            _ => out.push(sign),
        }
    }
    out
}

/// One that cannot be translated stays as it is, and the regex crate refuses it too.
fn translated(pattern: &str, drops_spaces: bool) -> String {
    translate(pattern, drops_spaces).unwrap_or_else(|_| pattern.into())
}
