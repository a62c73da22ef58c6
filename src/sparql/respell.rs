//! Spells a query so that spargebra reads it by the standard, and in linear time.
//!
//! spargebra tries one form of a call after another, and reads all the arguments again for each, so nested calls double
//! its time at every level. It has one form for `COALESCE`. So those calls go through the parser as a `COALESCE` whose
//! first argument names the real function, and are then put back.

use spargebra::algebra::{Expression, Function};

use super::tokens::{Kind, Token, Within};
use crate::model::axiom::XSD;
use crate::rdf::Patched;

/// What the first argument of a stand-in starts with.
const CALL: &str = "urn:shod:call:";

pub fn respell<'a>(text: &'a str, tokens: &[Token<'_>]) -> Patched<'a> {
    let mut patched = Patched::new(text);
    if text.starts_with('\u{FEFF}') {
        patched.replace(0..'\u{FEFF}'.len_utf8(), "");
    }
    // The depth of each `!` whose operand has yet to close.
    let mut negations = Vec::new();
    let mut is_grouping = false;
    for (index, token) in tokens.iter().enumerate() {
        let after = &tokens[index + 1..];
        let bracket = after.first().filter(|next| next.is("("));
        let end = token.place.end;
        is_grouping = token.is("GROUP") || (is_grouping && !token.is_any(&["{", "}"]));
        match (token.kind, bracket) {
            (Kind::Word, _) if token.is_any(&["true", "false"]) => {
                patched.replace(token.place.clone(), &token.text.to_ascii_lowercase());
            }
            (Kind::Word, Some(bracket)) if token.is_any(&["REPLACE", "REGEX", "SUBSTR"]) => {
                let name = token.text.to_ascii_uppercase();
                patched.replace(token.place.start..bracket.place.end, &format!("COALESCE(<{CALL}{name}>,"));
            }
            // The parser allows no space after these.
            (Kind::Word, Some(bracket)) if token.is_any(&["CONCAT", "COALESCE", "BNODE"]) => {
                patched.replace(end..bracket.place.start, "");
            }
            (Kind::Iri | Kind::Name, Some(bracket)) if token.within == Within::Expression && has_arguments(after) => {
                let call = format!(" COALESCE(<{CALL}IRI>,{},", with_dots_escaped(token));
                patched.replace(token.place.start..bracket.place.end, &call);
            }
            // The parser forgets the new name of `GROUP BY (?v AS ?k)`.
            (Kind::Variable, _) if is_grouping && index > 0 && tokens[index - 1].is("(") && is_renamed(after) => {
                patched.replace(token.place.clone(), &format!("COALESCE({})", token.text));
            }
            // `:p +1` has a number, and the parser would take its sign for that of a path.
            (Kind::Sign, _) if let Some(number) = signed_object(token, after) => {
                let datatype = match number.text {
                    digits if digits.contains(['e', 'E']) => "double",
                    digits if digits.contains('.') => "decimal",
                    _ => "integer",
                };
                patched
                    .replace(token.place.start..number.place.end, &format!(" '+{}'^^<{XSD}{datatype}> ", number.text));
            }
            (Kind::Name, _) if token.text.contains('.') => {
                patched.replace(token.place.clone(), &with_dots_escaped(token))
            }
            _ if token.is("!") && token.within == Within::Expression && starts_with_brackets(after) => {
                patched.replace(token.place.clone(), &format!(" COALESCE(<{CALL}NOT>,"));
                negations.push(token.depth);
            }
            _ if token.closes() && negations.pop_if(|depth| *depth == token.depth).is_some() => {
                patched.replace(end..end, ")");
            }
            _ => {}
        }
    }
    patched
}

/// The digits that stand right after a plus in a pattern.
fn signed_object<'t, 'a>(sign: &Token<'_>, after: &'t [Token<'a>]) -> Option<&'t Token<'a>> {
    let is_number = |next: &&Token<'_>| next.kind == Kind::Literal && !next.text.starts_with(['"', '\'']);
    let number = after.first().filter(|_| sign.is("+") && sign.within == Within::Patterns).filter(is_number)?;
    (number.place.start == sign.place.end).then_some(number)
}

fn is_renamed(after: &[Token<'_>]) -> bool {
    after.first().is_some_and(|next| next.is("AS"))
}

fn has_arguments(call: &[Token<'_>]) -> bool {
    call.get(1).is_some_and(|first| !first.is(")"))
}

/// Whether an operand is in brackets, or is a call.
fn starts_with_brackets(operand: &[Token<'_>]) -> bool {
    let is_name = |token: &&Token<'_>| matches!(token.kind, Kind::Word | Kind::Iri | Kind::Name);
    operand.iter().take(3).find(|token| !is_name(token)).is_some_and(Token::opens)
}

/// The parser takes only one run of dots in a local name, unless they are escaped.
fn with_dots_escaped(token: &Token<'_>) -> String {
    match token.text.split_once(':') {
        Some((prefix, local)) if token.kind == Kind::Name && prefix != "_" => {
            format!("{prefix}:{}", local.replace("\\.", ".").replace('.', "\\."))
        }
        _ => token.text.into(),
    }
}

/// Puts a call back in place of its stand-in. Fails with the name of a function that has the wrong number of arguments.
pub fn restore(expression: &mut Expression) -> Result<(), String> {
    let Expression::Coalesce(list) = expression else { return Ok(()) };
    let Some(Expression::NamedNode(first)) = list.first() else { return Ok(()) };
    let Some(name) = first.as_str().strip_prefix(CALL).map(String::from) else { return Ok(()) };
    let mut arguments = list.split_off(1);
    *expression = match (name.as_str(), &arguments[..]) {
        ("REPLACE", all) if matches!(all.len(), 3 | 4) => Expression::FunctionCall(Function::Replace, arguments),
        ("REGEX", all) if matches!(all.len(), 2 | 3) => Expression::FunctionCall(Function::Regex, arguments),
        ("SUBSTR", all) if matches!(all.len(), 2 | 3) => Expression::FunctionCall(Function::SubStr, arguments),
        ("NOT", [_]) => Expression::Not(arguments.remove(0).into()),
        ("IRI", [Expression::NamedNode(function), ..]) => {
            Expression::FunctionCall(Function::Custom(function.clone()), arguments.split_off(1))
        }
        _ => return Err(name),
    };
    Ok(())
}
