//! The syntax of JSONPath (RFC 9535). The crates for it search serde_json's values, which have no places.

use regex::{Regex, RegexBuilder};

use super::unescape;
use crate::diagnostic::{Finding, limits, quoted};

/// Brackets inside one another. They are parsed and evaluated by recursion.
const DEPTH: usize = 32;
/// The RFC keeps an index within the integers that every reader of JSON holds exactly.
const LARGEST_INDEX: i64 = (1 << 53) - 1;

#[derive(Debug)]
pub struct Path {
    /// It starts at `@`, the value that a filter looks at.
    pub(super) is_relative: bool,
    pub(super) segments: Vec<Segment>,
    /// It ends in `~`, and gives the names of the members that it finds.
    pub(crate) gives_names: bool,
}

#[derive(Debug)]
pub(super) struct Segment {
    /// It follows `..`.
    pub is_deep: bool,
    pub selectors: Vec<Selector>,
}

#[derive(Debug)]
pub(super) enum Selector {
    Name(String),
    All,
    Index(i64),
    Slice { start: Option<i64>, end: Option<i64>, step: i64 },
    Filter(Test),
}

#[derive(Debug)]
pub(super) enum Test {
    Any(Vec<Test>),
    All(Vec<Test>),
    Not(Box<Test>),
    Exists(Path),
    Compare(Operand, &'static str, Operand),
    /// `match` if `is_whole`, else `search`. A pattern that is written out is compiled once.
    Fits {
        text: Operand,
        pattern: Operand,
        compiled: Option<Regex>,
        is_whole: bool,
    },
}

#[derive(Debug)]
pub(super) enum Operand {
    Null,
    Truth(bool),
    /// As it is spelt.
    Number(String),
    Text(String),
    /// What a path finds, if that is one value.
    Value(Path),
    Length(Box<Operand>),
    Count(Path),
}

impl Path {
    pub fn parse(text: &str) -> Result<Self, Finding> {
        let before_tilde = text.trim().strip_suffix('~');
        let mut parser = Parser { rest: before_tilde.unwrap_or(text.trim()), depth: 0 };
        let path = parser.path().filter(|path| !path.is_relative && parser.rest.is_empty());
        path.map(|path| Self { gives_names: before_tilde.is_some(), ..path }).ok_or_else(|| {
            let place =
                if parser.rest.is_empty() { "at its end".into() } else { format!("at {}", quoted(parser.rest)) };
            let help = match text.trim_start().starts_with('$') {
                true => "write it like `$.items[*].name`, `$[\"first-name\"]` or `$.items[?@.year > 1990]`",
                false => "start it with `$`, as in `$.name`",
            };
            Finding::error("bad-path", format!("{} is not a JSONPath, {place}", quoted(text))).advise(help)
        })
    }

    /// Whether it can find one value at most.
    pub fn is_singular(&self) -> bool {
        let is_single = |segment: &Segment| matches!(segment.selectors[..], [Selector::Name(_) | Selector::Index(_)]);
        self.segments.iter().all(|segment| !segment.is_deep && is_single(segment))
    }

    /// Whether its first step is to a member by name.
    pub fn starts_with_name(&self) -> bool {
        let is_name = |selector: &Selector| matches!(selector, Selector::Name(_));
        self.segments.first().is_some_and(|first| first.selectors.iter().all(is_name))
    }

    /// Whether it finds the same in the parts of an array as in the whole.
    pub fn ignores_positions(&self) -> bool {
        let is_local = |first: &Segment| match &first.selectors[..] {
            [Selector::All] => !first.is_deep,
            [Selector::Filter(test)] => !first.is_deep && !test.reads_root(),
            _ => self.starts_with_name(),
        };
        self.segments.first().is_none_or(is_local) && !self.has_filter_on_root()
    }

    fn has_filter_on_root(&self) -> bool {
        let mut selectors = self.segments.iter().flat_map(|segment| &segment.selectors);
        selectors.any(|selector| matches!(selector, Selector::Filter(test) if test.reads_root()))
    }

    fn reads_root(&self) -> bool {
        !self.is_relative || self.has_filter_on_root()
    }
}

impl Test {
    fn reads_root(&self) -> bool {
        match self {
            Test::Any(tests) | Test::All(tests) => tests.iter().any(Test::reads_root),
            Test::Not(test) => test.reads_root(),
            Test::Exists(path) => path.reads_root(),
            Test::Compare(one, _, other) | Test::Fits { text: one, pattern: other, .. } => {
                one.reads_root() || other.reads_root()
            }
        }
    }
}

impl Operand {
    fn reads_root(&self) -> bool {
        match self {
            Operand::Value(path) | Operand::Count(path) => path.reads_root(),
            Operand::Length(operand) => operand.reads_root(),
            _ => false,
        }
    }
}

/// `None` if it is no regular expression, which the RFC lets match nothing.
pub(super) fn compile(pattern: &str, is_whole: bool) -> Option<Regex> {
    let pattern = if is_whole { format!(r"\A(?:{pattern})\z") } else { pattern.into() };
    RegexBuilder::new(&pattern).crlf(true).size_limit(limits::REGEX_BYTES).build().ok()
}

/// Each method gives `None` at a fault, and leaves `rest` there.
struct Parser<'t> {
    rest: &'t str,
    depth: usize,
}

impl<'t> Parser<'t> {
    /// Consumes a sign that follows at once.
    fn adjoins(&mut self, sign: &str) -> bool {
        self.rest.strip_prefix(sign).map(|rest| self.rest = rest).is_some()
    }

    /// Consumes a sign that follows after any white space.
    fn eat(&mut self, sign: &str) -> bool {
        self.rest.trim_ascii_start().strip_prefix(sign).map(|rest| self.rest = rest).is_some()
    }

    fn expect(&mut self, sign: &str) -> Option<()> {
        self.eat(sign).then_some(())
    }

    fn run_of(&mut self, fits: impl Fn(char) -> bool) -> &'t str {
        let (run, rest) = self.rest.split_at(self.rest.find(|c| !fits(c)).unwrap_or(self.rest.len()));
        self.rest = rest;
        run
    }

    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        self.depth += 1;
        let parsed = if self.depth > DEPTH { None } else { parse(self) };
        self.depth -= 1;
        parsed
    }

    fn list<T>(&mut self, separator: &str, parse: impl Fn(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        let mut items = vec![parse(self)?];
        while self.eat(separator) {
            items.push(parse(self)?);
        }
        Some(items)
    }

    fn path(&mut self) -> Option<Path> {
        let is_relative = self.eat("@");
        if !is_relative {
            self.expect("$")?;
        }
        let mut segments = Vec::new();
        loop {
            let is_deep = self.eat("..");
            let selectors = if (is_deep && self.adjoins("[")) || (!is_deep && self.eat("[")) {
                let selectors = self.list(",", Self::selector)?;
                self.expect("]")?;
                selectors
            } else if is_deep || self.eat(".") {
                vec![self.shorthand()?]
            } else {
                return Some(Path { is_relative, segments, gives_names: false });
            };
            segments.push(Segment { is_deep, selectors });
        }
    }

    fn shorthand(&mut self) -> Option<Selector> {
        if self.adjoins("*") {
            return Some(Selector::All);
        }
        let starts_name = |c: char| c.is_ascii_alphabetic() || c == '_' || !c.is_ascii();
        self.rest
            .starts_with(starts_name)
            .then(|| Selector::Name(self.run_of(|c| starts_name(c) || c.is_ascii_digit()).into()))
    }

    fn selector(&mut self) -> Option<Selector> {
        if self.eat("*") {
            return Some(Selector::All);
        }
        if self.eat("?") {
            return self.test().map(Selector::Filter);
        }
        if self.rest.trim_ascii_start().starts_with(['"', '\'']) {
            return self.text().map(Selector::Name);
        }
        let start = self.index()?;
        if !self.eat(":") {
            return start.map(Selector::Index);
        }
        let end = self.index()?;
        let step = if self.eat(":") { self.index()? } else { None };
        Some(Selector::Slice { start, end, step: step.unwrap_or(1) })
    }

    /// One that may be left out.
    fn index(&mut self) -> Option<Option<i64>> {
        self.rest = self.rest.trim_ascii_start();
        let digits = self.run_of(|c| c.is_ascii_digit() || c == '-');
        let is_plain = |index: &i64| index.to_string() == digits && index.unsigned_abs() <= LARGEST_INDEX as u64;
        if digits.is_empty() { Some(None) } else { digits.parse().ok().filter(is_plain).map(Some) }
    }

    fn text(&mut self) -> Option<String> {
        self.rest = self.rest.trim_ascii_start();
        let quote = *self.rest.as_bytes().first()?;
        let mut end = 1;
        while *self.rest.as_bytes().get(end)? != quote {
            end += if self.rest.as_bytes()[end] == b'\\' { 2 } else { 1 };
        }
        let text = unescape(&self.rest[1..end]).into_owned();
        self.rest = &self.rest[end + 1..];
        Some(text)
    }

    fn test(&mut self) -> Option<Test> {
        self.nested(|parser| parser.list("||", |parser| parser.list("&&", Self::basic_test).map(Test::All)))
            .map(Test::Any)
    }

    fn basic_test(&mut self) -> Option<Test> {
        let is_negated = self.eat("!");
        let test = if self.eat("(") {
            let inner = self.test()?;
            self.expect(")").map(|()| inner)?
        } else if self.eat("match(") {
            self.fit(true)?
        } else if self.eat("search(") {
            self.fit(false)?
        } else {
            self.comparison(!is_negated)?
        };
        Some(if is_negated { Test::Not(test.into()) } else { test })
    }

    fn fit(&mut self, is_whole: bool) -> Option<Test> {
        let text = self.operand()?;
        self.expect(",")?;
        let pattern = self.operand()?;
        self.expect(")")?;
        let compiled = if let Operand::Text(pattern) = &pattern { compile(pattern, is_whole) } else { None };
        Some(Test::Fits { text, pattern, compiled, is_whole })
    }

    /// Or a path alone, which asks whether it finds anything.
    fn comparison(&mut self, may_compare: bool) -> Option<Test> {
        let left = if self.starts_path() {
            let path = self.path()?;
            if !self.rest.trim_ascii_start().starts_with(['=', '!', '<', '>']) {
                return Some(Test::Exists(path));
            }
            Operand::Value(Some(path).filter(Path::is_singular)?)
        } else {
            self.operand()?
        };
        let operator = ["==", "!=", "<=", ">=", "<", ">"].into_iter().find(|sign| may_compare && self.eat(sign))?;
        Some(Test::Compare(left, operator, self.operand()?))
    }

    fn starts_path(&self) -> bool {
        self.rest.trim_ascii_start().starts_with(['@', '$'])
    }

    fn operand(&mut self) -> Option<Operand> {
        self.rest = self.rest.trim_ascii_start();
        if self.starts_path() {
            return self.path().filter(Path::is_singular).map(Operand::Value);
        }
        if self.rest.starts_with(['"', '\'']) {
            return self.text().map(Operand::Text);
        }
        let word = self.run_of(|c| c.is_ascii_alphanumeric() || "+-.".contains(c));
        let call = match word {
            "null" => return Some(Operand::Null),
            "true" | "false" => return Some(Operand::Truth(word == "true")),
            _ if !self.adjoins("(") => {
                return word.parse::<serde_json::Number>().ok().map(|_| Operand::Number(word.into()));
            }
            "length" => Operand::Length(self.nested(Self::operand)?.into()),
            "count" => Operand::Count(self.path()?),
            "value" => Operand::Value(self.path()?),
            _ => return None,
        };
        self.expect(")").map(|()| call)
    }
}
