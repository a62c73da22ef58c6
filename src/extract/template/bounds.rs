//! Keeps a template from overflowing the stack. minijinja parses, compiles, prints and frees by recursion, and its own
//! limits are too wide for a small stack and miss chains such as `a + a + a`. So a template is measured by its tokens,
//! which takes no recursion, before it is parsed.

use minijinja::machinery::{Token, tokenize};
use minijinja::syntax::SyntaxConfig;
use minijinja::value::ValueKind;
use minijinja::{Error, ErrorKind, Value};

use crate::diagnostic::{Finding, limits};

/// Bytes in a template.
const LONGEST: usize = 4096;
/// Brackets and statements inside one another, and lists inside one another in a value.
pub const DEEPEST: usize = 32;
/// Operators, filters, brackets and `elif`s that build on one another.
const LINKS: usize = 256;
/// The same, over all the calls of a macro or a loop that calls itself.
const LINKS_OVER_CALLS: usize = 512;
/// minijinja's measure of calls inside one another: a macro counts 5, and a loop 1.
const CALL_DEPTH: usize = 100;

/// What the tokens of a template that is within the limits say about it.
#[derive(Default)]
pub struct Bounds {
    /// Texts to put into the source, with their offsets, so that all that a namespace keeps passes [`kept`].
    pub guards: Vec<(usize, &'static str)>,
    /// The most statements that are open at once.
    statements: usize,
    /// The links of the whole template.
    links: usize,
}

impl Bounds {
    /// A fault of syntax ends the measuring, and is left to the parser, which stops there too.
    pub fn of(source: &str, is_expression: bool) -> Result<Self, Finding> {
        if source.len() > LONGEST {
            return Err(exceeded(format!("this template is longer than {LONGEST} bytes")));
        }
        let mut meter = Meter::default();
        for (token, span) in tokenize(source, is_expression, SyntaxConfig::default()).map_while(Result::ok) {
            meter.count(&token);
            meter.guard(&token, span.start_offset as usize..span.end_offset as usize);
            meter.check()?;
        }
        Ok(meter.bounds)
    }

    /// The limit on calls inside one another. Each call may wrap a value in all the brackets of the template.
    pub fn recursion_limit(&self) -> usize {
        self.statements + 1 + CALL_DEPTH.min(LINKS_OVER_CALLS / self.links.max(1))
    }
}

fn exceeded(message: String) -> Finding {
    limits::exceeded(message).advise("compute it in steps, with `value` fields; a `map` can stand for many cases")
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

    fn check(&self) -> Result<(), Finding> {
        if self.open.len() + self.brackets > DEEPEST {
            return Err(exceeded(format!(
                "this template has over {DEEPEST} brackets and statements inside one another"
            )));
        }
        if self.chain + self.open.iter().sum::<usize>() > LINKS {
            return Err(exceeded(format!("this template chains over {LINKS} operators, filters and `elif`s")));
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
