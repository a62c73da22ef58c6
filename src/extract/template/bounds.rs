//! Keeps a template from overflowing the stack. minijinja parses, compiles, prints and frees by recursion, and its own
//! limits are too wide for a small stack and miss chains such as `a + a + a`. So a template is measured by its tokens,
//! which takes no recursion, before it is parsed.

use minijinja::machinery::{Token, tokenize};
use minijinja::syntax::SyntaxConfig;
use minijinja::value::ValueKind;
use minijinja::{Error, ErrorKind, Value};

use crate::diagnostic::{Finding, limits};

/// Lists inside one another in a value.
pub const DEEPEST: usize = 32;

/// What a template may have, which depends on the stack that it runs on.
pub struct Limits {
    pub bytes: usize,
    /// Brackets and statements inside one another.
    pub depth: usize,
    /// Operators, filters, brackets and `elif`s that build on one another. All the calls of a macro or a loop that
    /// calls itself may have twice as many.
    pub links: usize,
    /// minijinja's measure of calls inside one another: a macro counts 5, and a loop 1.
    pub call_depth: usize,
    pub help: &'static str,
}

/// A wrapper's templates run on the threads of the library's callers.
const OF_WRAPPERS: Limits = Limits {
    bytes: 4096,
    depth: 32,
    links: 256,
    call_depth: 100,
    help: "compute it in steps, with `value` fields; a `map` can stand for many cases",
};

/// What the tokens of a template that is within the limits say about it.
#[derive(Default)]
pub struct Bounds {
    /// Texts to put into the source, with their offsets, so that all that a namespace keeps passes [`kept`].
    pub guards: Vec<(usize, &'static str)>,
    /// The most statements that are open at once.
    statements: usize,
    /// The links of the whole template.
    links: usize,
    calls: usize,
}

impl Bounds {
    /// Those of a value or a condition of a wrapper.
    pub fn of(source: &str, is_expression: bool) -> Result<Self, Finding> {
        Self::within(&OF_WRAPPERS, source, is_expression).map_err(|(finding, _)| finding)
    }

    /// A refusal comes with the offset at which the limit is passed. A fault of syntax ends the measuring, and is left
    /// to the parser, which stops there too.
    pub fn within(limits: &Limits, source: &str, is_expression: bool) -> Result<Self, (Finding, usize)> {
        let refusal =
            |what: String, offset| (limits::exceeded(format!("this template {what}")).advise(limits.help), offset);
        if source.len() > limits.bytes {
            return Err(refusal(format!("is longer than {} bytes", limits.bytes), 0));
        }
        let mut meter = Meter::default();
        for (token, span) in tokenize(source, is_expression, SyntaxConfig::default()).map_while(Result::ok) {
            meter.count(&token);
            meter.guard(&token, span.start_offset as usize..span.end_offset as usize);
            meter.check(limits).map_err(|what| refusal(what, span.start_offset as usize))?;
        }
        meter.bounds.calls = limits.call_depth.min(2 * limits.links / meter.bounds.links.max(1));
        Ok(meter.bounds)
    }

    /// The limit on calls inside one another. Each call may wrap a value in all the brackets of the template.
    pub fn recursion_limit(&self) -> usize {
        self.statements + 1 + self.calls
    }
}

#[derive(Default)]
struct Meter {
    bounds: Bounds,
    /// For each open statement, its `elif`s so far.
    open: Vec<usize>,
    brackets: usize,
    /// The links of the tag in hand, or of all tags once a name can carry a value from one to the next.
    chain: usize,
    binds_names: bool,
    /// The token before opened a statement.
    is_at_keyword: bool,
    setting: Option<Setting>,
}

/// A `set` whose end has not come yet.
#[derive(Default)]
struct Setting {
    is_of_namespace: bool,
    has_value: bool,
}

impl Meter {
    fn count(&mut self, token: &Token<'_>) {
        let is_keyword = std::mem::replace(&mut self.is_at_keyword, matches!(token, Token::BlockStart));
        match token {
            Token::BlockStart | Token::VariableStart if !self.binds_names => self.chain = 0,
            Token::Ident(keyword) if is_keyword => self.statement(keyword),
            Token::ParenOpen | Token::BracketOpen | Token::BraceOpen => {
                self.brackets += 1;
                self.link();
            }
            Token::ParenClose | Token::BracketClose | Token::BraceClose => {
                self.brackets = self.brackets.saturating_sub(1);
            }
            Token::Plus | Token::Minus | Token::Mul | Token::Div | Token::FloorDiv | Token::Pow | Token::Mod => {
                self.link()
            }
            Token::Dot | Token::Tilde | Token::Pipe | Token::Ident("and" | "or" | "not" | "if" | "is") => self.link(),
            _ => {}
        }
    }

    fn link(&mut self) {
        self.chain += 1;
        self.bounds.links += 1;
    }

    fn statement(&mut self, keyword: &str) {
        self.binds_names |= matches!(keyword, "set" | "with" | "for" | "macro" | "call");
        self.setting = (keyword == "set").then(Setting::default);
        match keyword {
            "elif" => self.open.last_mut().into_iter().for_each(|branches| *branches += 1),
            "if" | "for" | "with" | "set" | "filter" | "macro" | "call" | "block" | "autoescape" => self.open.push(0),
            _ if keyword.starts_with("end") => _ = self.open.pop(),
            _ => {}
        }
        self.bounds.statements = self.bounds.statements.max(self.open.len());
    }

    /// A namespace alone carries a value from one round of a loop to the next, where it could grow ever deeper.
    fn guard(&mut self, token: &Token<'_>, place: std::ops::Range<usize>) {
        let Some(setting) = &mut self.setting else { return };
        match token {
            Token::Dot if !setting.has_value => setting.is_of_namespace = true,
            Token::Assign if !setting.has_value && self.brackets == 0 => {
                setting.has_value = true;
                // With a value, a `set` has no `endset`.
                self.open.pop();
                self.bounds.guards.extend(setting.is_of_namespace.then_some((place.end, " (")));
            }
            Token::BlockEnd if setting.is_of_namespace => {
                self.bounds.guards.push((place.start, if setting.has_value { ") | _kept " } else { " | _kept " }));
            }
            _ => {}
        }
    }

    fn check(&self, limits: &Limits) -> Result<(), String> {
        if self.open.len() + self.brackets > limits.depth {
            return Err(format!("has over {} brackets and statements inside one another", limits.depth));
        }
        if self.chain + self.open.iter().sum::<usize>() > limits.links {
            return Err(format!("chains over {} operators, filters and `elif`s", limits.links));
        }
        Ok(())
    }
}

/// The filter `_kept`: a plain copy of a value, which holds no lazy view of another and no namespace, so no circle.
pub fn kept(value: Value) -> Result<Value, Error> {
    copy(value, DEEPEST, &mut (limits::VALUE_STEPS as usize))
}

fn copy(value: Value, depth_left: usize, items_left: &mut usize) -> Result<Value, Error> {
    if depth_left == 0 || *items_left == 0 {
        return Err(Error::new(ErrorKind::InvalidOperation, "nesting limit exceeded"));
    }
    *items_left -= 1;
    let mut inner = |value: Value| copy(value, depth_left - 1, items_left);
    match value.kind() {
        ValueKind::Seq | ValueKind::Iterable => value.try_iter()?.map(inner).collect(),
        ValueKind::Map => {
            let pairs = value.try_iter()?.map(|key| Ok((inner(key.clone())?, inner(value.get_item(&key)?)?)));
            Ok(Value::from_pairs(pairs.collect::<Result<Vec<_>, Error>>()?))
        }
        _ => Ok(value),
    }
}
