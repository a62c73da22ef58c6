//! A macro's definition, a call of it, and its body with that call's arguments.

use std::ops::Range;

use minijinja::machinery::Token;

use super::tokens::{Lexeme, edited, lex, starts_value, tags};
use crate::diagnostic::{Finding, Origin, quoted};
use crate::yaml::{Entry, Reader};

pub struct Macro {
    pub parameters: Vec<String>,
    pub body: String,
    pub origin: Origin,
}

pub struct Call<'t> {
    pub name: &'t str,
    /// Where each stands in the text.
    pub arguments: Vec<Range<usize>>,
    /// In tokens.
    pub length: usize,
}

impl<'t> Call<'t> {
    /// The tokens start with its name and its opening bracket. `None` if that is never closed.
    pub fn read(name: &'t str, tokens: &[Lexeme<'t>]) -> Option<Self> {
        let mut arguments = Vec::new();
        let mut first = 2;
        let mut depth = 0;
        for (at, (token, _)) in tokens.iter().enumerate().skip(1) {
            match token {
                Token::ParenOpen | Token::BracketOpen | Token::BraceOpen => depth += 1,
                Token::ParenClose | Token::BracketClose | Token::BraceClose => depth -= 1,
                _ => {}
            }
            if depth == 0 || (depth == 1 && matches!(token, Token::Comma)) {
                arguments.extend((first < at).then(|| tokens[first].1.start..tokens[at - 1].1.end));
                first = at + 1;
            }
            if depth == 0 {
                return Some(Self { name, arguments, length: at + 1 });
            }
        }
        None
    }
}

/// A macro under its name, from `person(name): TEMPLATE`.
pub fn definition(entry: &Entry, yaml: &mut Reader) -> Option<(String, Macro)> {
    let (name, list) = entry.key.split_once('(').unwrap_or((&entry.key, ")"));
    let parameters =
        list.trim_end().strip_suffix(')').map(|list| list.split(',').map(str::trim).filter(|it| !it.is_empty()));
    let parameters: Option<Vec<String>> = parameters.map(|names| names.map(String::from).collect());
    let is_name = |text: &str| matches!(lex(text, true).as_deref(), Some([(Token::Ident(_), _)]));
    let Some(parameters) = parameters.filter(|names| is_name(name) && names.iter().all(|name| is_name(name))) else {
        let help = "write it like `person(name)`; inside `{…}`, put one with a comma in quotes";
        yaml.refuse(entry.key_span, format!("{} cannot name a macro", quoted(&entry.key)), help);
        return None;
    };
    let body = yaml.text(&entry.node)?.trim();
    if lex(body, false).is_none() {
        let finding = Finding::error("bad-template", "this template cannot be read");
        yaml.report(finding.advise("check its quotes and braces"), entry.node.span);
    }
    Some((name.trim().into(), Macro { parameters, body: body.into(), origin: yaml.at(entry.node.span) }))
}

/// A macro's body, with the arguments in place of its parameters.
pub fn bind(body: &str, parameters: &[String], arguments: &[String]) -> Result<String, Finding> {
    let tokens = lex(body, false).unwrap_or_default();
    if let Some(name) = bound_names(&tokens).find(|name| arguments.iter().any(|argument| has_name(argument, name))) {
        let finding =
            Finding::error("bad-template", format!("the macro has a `{name}` of its own, which would hide this one"));
        return Err(finding.advise("give the one in the macro another name"));
    }
    let is_path = |text: &str| text.chars().all(|c| c.is_alphanumeric() || c == '_' || c == '.');
    let edits = tokens.iter().enumerate().filter_map(|(at, (token, range))| {
        let Token::Ident(name) = token else { return None };
        let is_called = matches!(tokens.get(at + 1), Some((Token::ParenOpen, _)));
        let place = parameters.iter().position(|parameter| parameter == name);
        let argument = &arguments[place.filter(|_| starts_value(&tokens, at) && !is_called)?];
        Some((range.clone(), if is_path(argument) { argument.clone() } else { format!("({argument})") }))
    });
    edited(body, edits.collect())
}

/// The names that a template's `for`, `set` and `with` give values to.
fn bound_names<'t>(tokens: &[Lexeme<'t>]) -> impl Iterator<Item = &'t str> {
    let binding = tags(tokens)
        .filter(|tag| matches!(tag, [(Token::BlockStart, _), (Token::Ident("for" | "set" | "with"), _), ..]));
    let targets = binding
        .flat_map(|tag| tag[2..].iter().take_while(|(token, _)| !matches!(token, Token::Assign | Token::Ident("in"))));
    targets.filter_map(|(token, _)| if let Token::Ident(name) = token { Some(*name) } else { None })
}

fn has_name(expression: &str, name: &str) -> bool {
    let tokens = lex(expression, true).unwrap_or_default();
    (0..tokens.len()).any(|at| matches!(tokens[at].0, Token::Ident(own) if own == name) && starts_value(&tokens, at))
}
