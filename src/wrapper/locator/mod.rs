//! A locator's keys to its steps, in the order in which they apply.

mod cell;
mod keys;

use regex::{Regex, RegexBuilder};

pub use self::cell::{Row, column_slot};
use self::keys::{KEYS, Reader};
pub use self::keys::{PLACE_KEYS, Stage, TEXT_KEYS};
use super::Compiler;
use crate::diagnostic::{Finding, limits, quoted};
use crate::extract::{Label, Locator, Reads, Step, Token, Tokens};
use crate::yaml::{Entry, Keys, Node};

/// Groups, repetitions and choices inside one another. They are compiled by recursion.
const REGEX_DEPTH: u32 = 250;

pub type Steps = Vec<(Step, String)>;

impl Compiler<'_> {
    /// A locator that stands alone, such as that of `begins`.
    pub(super) fn locator(&mut self, node: &Node, what: &str, mut row: Row<'_>) -> Locator {
        let keys = self.yaml.keys(node, what, &[PLACE_KEYS, TEXT_KEYS]);
        let steps = self.steps(keys, &[Stage::Place, Stage::Filter, Stage::Text], &mut row);
        Locator { steps, many: true, ..Locator::default() }
    }

    /// The steps of the keys that belong to some stages.
    pub(super) fn steps(&mut self, keys: Keys<'_>, stages: &[Stage], row: &mut Row<'_>) -> Steps {
        let names: Vec<&str> = KEYS.iter().filter(|key| stages.contains(&key.stage)).map(|key| key.name).collect();
        self.named_steps(keys, &names, row)
    }

    /// The steps of those of the named keys that are given.
    pub(super) fn named_steps(&mut self, keys: Keys<'_>, names: &[&str], row: &mut Row<'_>) -> Steps {
        let mut steps = Steps::new();
        for key in KEYS.iter().filter(|key| names.contains(&key.name)) {
            let Some(entry) = keys.entry(key.name) else { continue };
            let step = match key.reader {
                Reader::Text(parse) => self.parsed(keys, key.name, parse),
                Reader::Entry(compile) => compile(self, entry, keys, row),
            };
            steps.extend(step.map(|step| (step, spelling(entry))));
        }
        steps
    }

    pub(super) fn tokens(&mut self, keys: Keys<'_>) -> Option<Tokens> {
        let start = self.parsed(keys, "start", Token::parse);
        let end = self.parsed(keys, "end", Token::parse);
        (start.is_some() || end.is_some()).then_some(Tokens { start, end })
    }
}

/// A key as messages show it: with its value, unless that is a locator.
fn spelling(entry: &Entry) -> String {
    let texts: Vec<&str> = entry.node.items().iter().filter_map(Node::scalar).collect();
    match texts[..] {
        [] => entry.key.clone(),
        [text] => format!("{}: {text}", entry.key),
        _ => format!("{}: [{}]", entry.key, texts.join(", ")),
    }
}

fn preceding(compiler: &mut Compiler<'_>, entry: &Entry, _: Keys<'_>, _: &mut Row<'_>) -> Option<Step> {
    let inner = Locator { reads: Reads::Traced, ..compiler.locator(&entry.node, "`preceding`", None) };
    Some(Step::Preceding(Box::new(inner)))
}

/// `start` and `end` are one step, which `start` gives if both are there.
fn tokens(compiler: &mut Compiler<'_>, entry: &Entry, keys: Keys<'_>, _: &mut Row<'_>) -> Option<Step> {
    if entry.key == "end" && keys.has("start") { None } else { compiler.tokens(keys).map(Step::Tokens) }
}

fn refusal(text: &str, wanted: &str, help: &str) -> Finding {
    Finding::error("bad-setting", format!("{} is not {wanted}", quoted(text))).advise(help)
}

fn filled(text: &str) -> Result<&str, Finding> {
    let help = "give its text; a column without a header goes by its number";
    if text.trim().is_empty() { Err(refusal(text, "a name", help)) } else { Ok(text) }
}

fn label(text: &str) -> Result<Step, Finding> {
    if text.chars().all(|c| c.is_whitespace() || matches!(c, ':' | '：')) {
        return Err(refusal(text, "a label", "give the words before the colon; for any label, use `start: ':'`"));
    }
    Ok(Step::Label(Label::new(text)))
}

fn line(text: &str) -> Result<Step, Finding> {
    let number = text.parse().ok().filter(|&number| number != 0);
    number.map(Step::Line).ok_or_else(|| refusal(text, "a line's number", "count from 1, or back from -1"))
}

fn attribute(text: &str) -> Result<Step, Finding> {
    Ok(Step::Attribute(filled(text)?.trim().into()))
}

pub fn pattern(text: &str) -> Result<Regex, Finding> {
    RegexBuilder::new(text).size_limit(limits::REGEX_BYTES).nest_limit(REGEX_DEPTH).build().map_err(|error| match error
    {
        regex::Error::CompiledTooBig(limit) => {
            limits::exceeded(format!("this regular expression compiles to more than {} MiB", limit >> 20))
                .advise("use smaller counts in `{…}`, or `[0-9]` and `[A-Za-z]` for `\\d` and `\\w`")
        }
        regex::Error::Syntax(said) if said.contains("maximum number of nested") => {
            limits::exceeded(format!("this regular expression nests over {REGEX_DEPTH} levels deep"))
                .advise("take out the groups that it does not need")
        }
        error => {
            let said = error.to_string();
            let cause = said.rsplit("error: ").next().unwrap_or(&said);
            Finding::error("bad-regex", format!("this regular expression cannot be read: {cause}"))
                .advise("put it in single quotes; the syntax is Perl's, without look-around and back-references")
        }
    })
}
