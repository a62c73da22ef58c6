//! Puts the values of `params` and the bodies of `macros` into the texts that name them.
//!
//! The result is the template that a user would have written out, so it is checked and compiled like any other, and a
//! key that a macro makes of an empty field is still empty.

use std::ops::Range;

use indexmap::{IndexMap, IndexSet};
use minijinja::machinery::{self, Token};
use minijinja::syntax::SyntaxConfig;

use crate::diagnostic::{Finding, Origin, count, limits, nearest, quoted, suggestion};
use crate::model::Number;
use crate::yaml::{Entry, Node, Reader, Value};

/// The longest text that macros may make. Each may call another twice.
const LONGEST: usize = 1 << 16;
/// Calls inside one another. They are expanded by recursion.
const DEEPEST: usize = 32;
/// The calls that one text may lead to.
const MOST_CALLS: usize = 1000;

struct Param {
    /// `None` if it must be given from outside.
    text: Option<String>,
    is_number: bool,
}

struct Macro {
    parameters: Vec<String>,
    body: String,
    origin: Origin,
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

/// A token of a template, and where it stands.
type Lexeme<'t> = (Token<'t>, Range<usize>);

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

    /// Expands every text below an entry.
    pub fn entry(&mut self, entry: &mut Entry, yaml: &mut Reader) {
        if self.has_params || !self.macros.is_empty() {
            self.node(&mut entry.node, matches!(entry.key.as_str(), "when" | "where"), yaml);
        }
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
            return Ok(Some(value).filter(|value| !value.contains(['{', '}'])));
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
                Some((if is_number { value } else { literal(&value) }, length))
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
        self.calls.push(call.name.into());
        if let Some(start) = start {
            let message = format!("these macros call one another in a circle: {}", self.calls[start..].join(" → "));
            return Err(fault(Finding::error("circle", message).advise("write one of them out")));
        }
        let bound = bind(body, parameters, &arguments)?;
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

struct Call<'t> {
    name: &'t str,
    /// Where each stands in the text.
    arguments: Vec<Range<usize>>,
    /// In tokens.
    length: usize,
}

impl<'t> Call<'t> {
    /// The tokens start with its name and its opening bracket. `None` if that is never closed.
    fn read(name: &'t str, tokens: &[Lexeme<'t>]) -> Option<Self> {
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
fn definition(entry: &Entry, yaml: &mut Reader) -> Option<(String, Macro)> {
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

fn lex(text: &str, is_expression: bool) -> Option<Vec<Lexeme<'_>>> {
    let tokens = machinery::tokenize(text, is_expression, SyntaxConfig::default());
    tokens
        .map(|token| token.ok().map(|(token, at)| (token, at.start_offset as usize..at.end_offset as usize)))
        .collect()
}

/// Each `{{ … }}` and `{% … %}`, with its braces.
fn tags<'a, 't>(tokens: &'a [Lexeme<'t>]) -> impl Iterator<Item = &'a [Lexeme<'t>]> {
    let is_end = |(token, _): &Lexeme<'_>| matches!(token, Token::VariableEnd | Token::BlockEnd);
    tokens.split_inclusive(is_end).filter(move |run| run.last().is_some_and(is_end)).filter_map(|run| {
        let start = run.iter().position(|(token, _)| matches!(token, Token::VariableStart | Token::BlockStart))?;
        Some(&run[start..])
    })
}

/// Whether a name there would be a variable or a function, and no attribute, filter, test or keyword argument.
fn starts_value(tokens: &[Lexeme<'_>], at: usize) -> bool {
    let before = at.checked_sub(1).map(|before| &tokens[before].0);
    !matches!(before, Some(Token::Dot | Token::Pipe | Token::Ident("is")))
        && !matches!(tokens.get(at + 1), Some((Token::Assign, _)))
}

/// A macro's body, with the arguments in place of its parameters.
fn bind(body: &str, parameters: &[String], arguments: &[String]) -> Result<String, Finding> {
    let tokens = lex(body, false).unwrap_or_default();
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

/// An expression that gives what a template prints; `None` if it has statements.
fn as_expression(template: &str) -> Option<String> {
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

fn literal(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

/// The edits are in order, and do not overlap.
fn edited(text: &str, edits: Vec<(Range<usize>, String)>) -> Result<String, Finding> {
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
