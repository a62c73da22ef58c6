//! A template as its tokens, and edits of its text.

use std::ops::Range;

use minijinja::machinery::{self, Token};
use minijinja::syntax::SyntaxConfig;

use crate::diagnostic::{Finding, limits};

/// The longest text that macros may make. Each may call another twice.
const LONGEST: usize = 1 << 16;

/// A token of a template, and where it stands.
pub type Lexeme<'t> = (Token<'t>, Range<usize>);

pub fn lex(text: &str, is_expression: bool) -> Option<Vec<Lexeme<'_>>> {
    let tokens = machinery::tokenize(text, is_expression, SyntaxConfig::default());
    tokens
        .map(|token| token.ok().map(|(token, at)| (token, at.start_offset as usize..at.end_offset as usize)))
        .collect()
}

/// Each `{{ … }}` and `{% … %}`, with its braces.
pub fn tags<'a, 't>(tokens: &'a [Lexeme<'t>]) -> impl Iterator<Item = &'a [Lexeme<'t>]> {
    let is_end = |(token, _): &Lexeme<'_>| matches!(token, Token::VariableEnd | Token::BlockEnd);
    tokens.split_inclusive(is_end).filter(move |run| run.last().is_some_and(is_end)).filter_map(|run| {
        let start = run.iter().position(|(token, _)| matches!(token, Token::VariableStart | Token::BlockStart))?;
        Some(&run[start..])
    })
}

/// Whether a name there would be a variable or a function, and no attribute, filter, test or keyword argument.
pub fn starts_value(tokens: &[Lexeme<'_>], at: usize) -> bool {
    let before = at.checked_sub(1).map(|before| &tokens[before].0);
    !matches!(before, Some(Token::Dot | Token::Pipe | Token::Ident("is")))
        && !matches!(tokens.get(at + 1), Some((Token::Assign, _)))
}

/// An expression that gives what a template prints; `None` if it has statements.
pub fn as_expression(template: &str) -> Option<String> {
    let mut parts = Vec::new();
    let mut start = 0;
    for (token, range) in lex(template, false)? {
        match token {
            Token::BlockStart => return None,
            Token::TemplateData(text) => parts.push(literal(text)),
            Token::VariableStart => start = range.end,
            Token::VariableEnd => parts.push(format!("({})", &template[start..range.start])),
            _ => {}
        }
    }
    Some(if parts.is_empty() { literal("") } else { format!("({})", parts.join(" ~ ")) })
}

pub fn literal(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

/// The edits are in order, and do not overlap.
pub fn edited(text: &str, edits: Vec<(Range<usize>, String)>) -> Result<String, Finding> {
    let mut result = String::new();
    let mut copied = 0;
    for (range, replacement) in edits {
        result.push_str(&text[copied..range.start]);
        result.push_str(&replacement);
        copied = range.end;
        if result.len() > LONGEST {
            return Err(limits::exceeded(format!("the macros make this template longer than {LONGEST} bytes"))
                .advise("give a part of it to a field, with `value`"));
        }
    }
    Ok(result + &text[copied..])
}

/// Whether a template would take some of a text for its own syntax.
pub fn could_open_tag(text: &str) -> bool {
    text.ends_with('{') || ["{{", "{%", "{#"].iter().any(|opening| text.contains(opening))
}
