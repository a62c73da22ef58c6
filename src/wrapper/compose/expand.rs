//! Puts the values of `params` and the bodies of `macros` into the texts that name them.
//!
//! The result is the template that a user would have written out, so it is checked and compiled like any other, and a
//! key that a macro makes of an empty field is still empty.

use std::ops::Range;

use indexmap::{IndexMap, IndexSet};
use minijinja::machinery::Token;

use super::macros::{Call, Macro, bind, definition};
use super::tokens::{Lexeme, as_expression, could_open_tag, edited, lex, literal, starts_value, tags};
use crate::diagnostic::{Finding, circle, count, limits, nearest, quoted, suggestion};
use crate::model::Number;
use crate::yaml::{Entry, Node, Reader, Value};

/// Calls inside one another. They are expanded by recursion.
const DEEPEST: usize = 32;
/// The calls that one text may lead to.
const MOST_CALLS: usize = 1000;

struct Param {
    /// `None` if it must be given from outside.
    text: Option<String>,
    is_number: bool,
}

pub struct Expander {
    params: IndexMap<String, Param>,
    /// False if a field is called `params`.
    has_params: bool,
    macros: IndexMap<String, Macro>,
    read: IndexSet<String>,
    /// The macros whose bodies are being expanded.
    calls: Vec<String>,
    depth: usize,
    calls_made: usize,
}

impl Expander {
    /// `root` is a wrapper or a project, and `forced` the params of the command line.
    pub fn new(root: &Node, forced: &[(String, String)], yaml: &mut Reader) -> Self {
        let mut params = IndexMap::new();
        for entry in root.get("params").map(|node| yaml.entries(node, "`params`")).unwrap_or_default() {
            let text = if matches!(entry.node.value, Value::Blank) { None } else { yaml.text(&entry.node) };
            params.insert(entry.key.clone(), Param { text: text.map(String::from), is_number: entry.node.is_number() });
        }
        for (name, text) in forced {
            params.entry(name.clone()).or_insert(Param { text: None, is_number: false }).text = Some(text.clone());
        }
        let definitions = root.get("macros").map(|node| yaml.entries(node, "`macros`")).unwrap_or_default();
        let macros = definitions.iter().filter_map(|entry| definition(entry, yaml)).collect();
        Self {
            has_params: !params.is_empty(),
            params,
            macros,
            read: IndexSet::new(),
            calls: Vec::new(),
            depth: 0,
            calls_made: 0,
        }
    }

    /// From now on `params` is a name like any other.
    pub fn leave_params(&mut self) {
        self.has_params = false;
    }

    /// The names of the params that the texts have read.
    pub fn into_read(self) -> Vec<String> {
        self.read.into_iter().collect()
    }

    /// Expands every text of a tree.
    pub fn texts(&mut self, node: &mut Node, yaml: &mut Reader) {
        if self.has_params || !self.macros.is_empty() {
            self.node(node, false, yaml);
        }
    }

    fn entry(&mut self, entry: &mut Entry, yaml: &mut Reader) {
        self.node(&mut entry.node, matches!(entry.key.as_str(), "when" | "where"), yaml);
    }

    fn node(&mut self, node: &mut Node, is_condition: bool, yaml: &mut Reader) {
        match &mut node.value {
            Value::Map(entries) => entries.iter_mut().for_each(|entry| self.entry(entry, yaml)),
            Value::List(items) => items.iter_mut().for_each(|item| self.node(item, false, yaml)),
            Value::Scalar { text, .. } if is_condition || text.contains('{') => {
                let bare = text.trim().strip_prefix("{{").and_then(|rest| rest.strip_suffix("}}")).unwrap_or(text);
                let expanded = if is_condition { self.expression(bare) } else { self.template(text) };
                self.calls.clear();
                self.depth = 0;
                self.calls_made = 0;
                match expanded {
                    Ok(expanded) if is_condition && expanded == bare => {}
                    Ok(expanded) => *text = expanded,
                    Err(finding) => {
                        yaml.report(finding, node.span);
                        // Its fault is told, and must cause no other.
                        *text = if is_condition { "true" } else { "{{ '' }}" }.into();
                    }
                }
            }
            Value::Scalar { .. } | Value::Blank => {}
        }
    }

    /// A text that cannot be read stays as it is, for the compiler to refuse.
    fn template(&mut self, text: &str) -> Result<String, Finding> {
        let Some(tokens) = lex(text, false) else { return Ok(text.into()) };
        let mut edits = Vec::new();
        for tag in tags(&tokens) {
            let inner = &tag[1..tag.len() - 1];
            let whole = tag[0].1.start..tag[tag.len() - 1].1.end;
            let alone = if matches!(tag[0].0, Token::VariableStart) { self.printed_alone(text, inner)? } else { None };
            match alone {
                Some(replacement) => edits.push((whole, replacement)),
                None => edits.extend(self.edits(text, inner)?),
            }
        }
        edited(text, edits)
    }

    /// What stands for `{{ params.site }}` or `{{ person(name) }}`, if a tag is just that.
    fn printed_alone(&mut self, text: &str, tokens: &[Lexeme<'_>]) -> Result<Option<String>, Finding> {
        if let Some((name, _)) = self.param_at(tokens).filter(|(_, length)| *length == tokens.len()) {
            let (value, _) = self.value(&name)?;
            return Ok(Some(value).filter(|value| !could_open_tag(value)));
        }
        match self.call_at(tokens)? {
            Some(call) if call.length == tokens.len() => self.body(text, &call).map(Some),
            _ => Ok(None),
        }
    }

    fn expression(&mut self, text: &str) -> Result<String, Finding> {
        let Some(tokens) = lex(text, true) else { return Ok(text.into()) };
        edited(text, self.edits(text, &tokens)?)
    }

    /// For each param and call among the tokens of an expression, the expression that stands for it.
    fn edits(&mut self, text: &str, tokens: &[Lexeme<'_>]) -> Result<Vec<(Range<usize>, String)>, Finding> {
        let mut edits = Vec::new();
        let mut at = 0;
        while at < tokens.len() {
            let rest = &tokens[at..];
            let found = if !starts_value(tokens, at) {
                None
            } else if let Some((name, length)) = self.param_at(rest) {
                let (value, is_number) = self.value(&name)?;
                Some((
                    if is_number || matches!(value.as_str(), "true" | "false") { value } else { literal(&value) },
                    length,
                ))
            } else if let Some(call) = self.call_at(rest)? {
                let body = self.body(text, &call)?;
                Some((as_expression(&body).ok_or_else(|| self.has_statements(call.name))?, call.length))
            } else {
                None
            };
            let length = found.as_ref().map_or(1, |(_, length)| *length);
            edits.extend(found.map(|(replacement, _)| (rest[0].1.start..rest[length - 1].1.end, replacement)));
            at += length;
        }
        Ok(edits)
    }

    /// The name in `params.site` or `params['site']`, and the number of those tokens.
    fn param_at(&self, tokens: &[Lexeme<'_>]) -> Option<(String, usize)> {
        match tokens {
            _ if !self.has_params => None,
            [(Token::Ident("params"), _), (Token::Dot, _), (Token::Ident(name), _), ..] => Some(((*name).into(), 3)),
            [
                (Token::Ident("params"), _),
                (Token::BracketOpen, _),
                (Token::Str(name), _),
                (Token::BracketClose, _),
                ..,
            ] => Some(((*name).into(), 4)),
            _ => None,
        }
    }

    /// A param's text, and whether it is a number.
    fn value(&mut self, name: &str) -> Result<(String, bool), Finding> {
        let unknown = |message: String| Finding::error("unknown-param", message);
        let Some(param) = self.params.get(name) else {
            let help = suggestion(name, "params", self.params.keys());
            return Err(unknown(format!("there is no param {}", quoted(name))).advise(help));
        };
        let Some(text) = param.text.clone() else {
            let help = format!("add `--param {name}=…`, or give it a value under `params`");
            return Err(unknown(format!("the param {} has no value", quoted(name))).advise(help));
        };
        // `007` and `1.10` would lose digits as numbers.
        let is_number = param.is_number && Number::parse(&text).is_some_and(|number| number.canonical() == text);
        self.read.insert(name.into());
        Ok((text, is_number))
    }

    fn call_at<'t>(&self, tokens: &[Lexeme<'t>]) -> Result<Option<Call<'t>>, Finding> {
        let [(Token::Ident(name), _), (Token::ParenOpen, _), ..] = tokens else { return Ok(None) };
        if self.macros.contains_key(*name) {
            return Ok(Call::read(name, tokens));
        }
        let is_built_in = ["range", "dict", "namespace", "not", "and", "or", "in", "if", "else"].contains(name);
        match nearest(name, self.macros.keys()).filter(|_| !is_built_in) {
            Some(meant) => Err(Finding::error("bad-template", format!("there is no macro {}", quoted(name)))
                .advise(format!("did you mean `{meant}`?"))),
            None => Ok(None),
        }
    }

    /// The template that a call stands for. `text` holds the call.
    fn body(&mut self, text: &str, call: &Call<'_>) -> Result<String, Finding> {
        self.depth += 1;
        self.calls_made += 1;
        if self.depth > DEEPEST || self.calls_made > MOST_CALLS {
            return Err(limits::exceeded(format!(
                "this leads to over {MOST_CALLS} calls of macros, or {DEEPEST} inside one another"
            ))
            .advise("give a part of it to a field, with `value`"));
        }
        let arguments = call.arguments.iter().map(|range| self.expression(&text[range.clone()]));
        let arguments = arguments.collect::<Result<Vec<_>, _>>()?;
        let Macro { parameters, body, origin } = &self.macros[call.name];
        let fault = |finding: Finding| finding.also(origin.clone(), "the macro");
        if arguments.len() != parameters.len() {
            let wanted = count(parameters.len(), "argument");
            let message = format!("`{}` takes {wanted}, not {}", call.name, arguments.len());
            let help = format!("call it as `{}({})`", call.name, parameters.join(", "));
            return Err(fault(Finding::error("wrong-arity", message).advise(help)));
        }
        let start = self.calls.iter().position(|waiting| waiting == call.name);
        if let Some(start) = start {
            let message = format!("these macros call one another in a circle: {}", circle(&self.calls[start..]));
            return Err(fault(Finding::error("circle", message).advise("write one of them out")));
        }
        let bound = bind(body, parameters, &arguments).map_err(fault)?;
        self.calls.push(call.name.into());
        let expanded = self.template(&bound)?;
        self.calls.pop();
        self.depth -= 1;
        Ok(expanded)
    }

    fn has_statements(&self, name: &str) -> Finding {
        Finding::error("bad-template", format!("`{name}` has `{{% … %}}`, so it cannot be a part of an expression"))
            .also(self.macros[name].origin.clone(), "the macro")
            .advise(format!("call it alone, as `{{{{ {name}(…) }}}}`, or write `a if condition else b` in it"))
    }
}
