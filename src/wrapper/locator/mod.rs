//! A locator's keys to its steps, in the order in which they apply.

mod cell;
mod first;
mod keys;

pub use self::cell::{Row, column_slot};
pub use self::first::searches_source;
use self::keys::{KEYS, LocatorKey, Reader};
pub use self::keys::{LOCATOR, PLACE_NAMES, STEP_KEYS, Stage, TEXT_NAMES};
use super::Compiler;
use crate::diagnostic::{Finding, quoted};
pub use crate::extract::pattern;
use crate::extract::{Label, Locator, Reads, Step, Token, Tokens};
use crate::page::collapse;
use crate::yaml::{Entry, Keys, Node};

pub type Steps = Vec<(Step, String)>;

impl Compiler<'_> {
    /// A locator that stands alone, such as that of `begins`.
    pub(super) fn locator(&mut self, node: &Node, what: &str, mut row: Row<'_>) -> Locator {
        let keys = self.yaml.keys(node, what, &LOCATOR);
        let steps = self.steps(keys, &[Stage::Place, Stage::Filter, Stage::Text, Stage::Choice], &mut row);
        Locator { steps, many: true, ..Locator::default() }
    }

    /// The steps of the keys that belong to some stages.
    pub(super) fn steps(&mut self, keys: Keys<'_>, stages: &[Stage], row: &mut Row<'_>) -> Steps {
        let names: Vec<&str> = KEYS.iter().filter(|row| stages.contains(&row.stage)).map(|row| row.key.name).collect();
        self.named_steps(keys, &names, row)
    }

    /// The steps of those of the named keys that are given.
    pub(super) fn named_steps(&mut self, keys: Keys<'_>, names: &[&str], row: &mut Row<'_>) -> Steps {
        let mut steps = Steps::new();
        for LocatorKey { key, reader, .. } in KEYS.iter().filter(|it| names.contains(&it.key.name)) {
            let Some(entry) = keys.entry(key.name) else { continue };
            let step = match *reader {
                Reader::Text(parse) => self.parsed(keys, key.name, parse),
                Reader::Entry(compile) => compile(self, entry, keys, row),
            };
            steps.extend(step.map(|step| (step, spelling(entry))));
        }
        // A regular expression may cut the JSON out of a script, or narrow one of its values. It depends on which is written first.
        let written_at = |name: &str| keys.entry(name).map(|entry| entry.key_span);
        let place = |wanted: fn(&Step) -> bool| steps.iter().position(|(step, _)| wanted(step));
        if let (Some(json), Some(regex)) =
            (place(|it| matches!(it, Step::Json(_))), place(|it| matches!(it, Step::Regex(_))))
            && written_at("regex") < written_at("json")
        {
            steps[json..=regex].rotate_right(1);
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

fn preceding(compiler: &mut Compiler<'_>, entry: &Entry, _: Keys<'_>, row: &mut Row<'_>) -> Option<Step> {
    let names_column = entry.node.get("column").is_some();
    let row = row.as_mut().filter(|_| names_column).map(|(table, is_optional)| (&mut **table, *is_optional));
    let inner = compiler.locator(&entry.node, "`preceding`", row);
    // A cell is read as any field reads it, while the page is searched for all matches.
    let inner = if names_column { Locator { many: false, ..inner } } else { Locator { reads: Reads::Traced, ..inner } };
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

fn label(compiler: &mut Compiler<'_>, entry: &Entry, _: Keys<'_>, _: &mut Row<'_>) -> Option<Step> {
    let check = |text: &str| match text.chars().all(|c| c.is_whitespace() || matches!(c, ':' | '：')) {
        true => Err(refusal(text, "a label", "give the words before the colon; for any label, use `start: ':'`")),
        false => Ok(()),
    };
    Some(Step::Label(Label::new(&names(compiler, entry, check)?)))
}

/// The one name or the list of names that a key gives.
fn names(compiler: &mut Compiler<'_>, entry: &Entry, check: fn(&str) -> Result<(), Finding>) -> Option<Vec<String>> {
    if entry.node.items().is_empty() {
        compiler.yaml.refuse(entry.key_span, "a value is missing here", "give a name, or several as `[Year, Class]`");
        return None;
    }
    let name = |node: &Node| {
        let text = compiler.yaml.text(node)?;
        compiler.yaml.accept(check(text), node.span).map(|()| collapse(text.into()).into_owned())
    };
    entry.node.items().iter().map(name).collect()
}

fn line(text: &str) -> Result<Step, Finding> {
    let number = text.parse().ok().filter(|&number| number != 0);
    number.map(Step::Line).ok_or_else(|| refusal(text, "a line's number", "count from 1, or back from -1"))
}

fn attribute(text: &str) -> Result<Step, Finding> {
    Ok(Step::Attribute(filled(text)?.trim().into()))
}
