//! A locator's keys to its steps, in the order in which they apply.

use std::ops::Range;

use regex::{Regex, RegexBuilder};

use super::Compiler;
use crate::diagnostic::{Finding, limits, quoted};
use crate::extract::table::{Column, ColumnKey, Layout, TableLocator};
use crate::extract::{Label, Locator, Reads, Step, Token, Tokens};
use crate::page::Selector;
use crate::yaml::{Keys, Node};

/// The keys that find a place in the source.
pub const PLACE_KEYS: &[&str] = &["preceding", "column", "heading", "label", "line", "css", "start", "end", "having"];
/// The keys that narrow the text of a place.
pub const TEXT_KEYS: &[&str] = &["attr", "chars", "regex"];

pub type Steps = Vec<(Step, String)>;

/// The table whose row a locator searches, and whether a column may be absent from it.
pub type Row<'a> = Option<(&'a mut TableLocator, bool)>;

impl Compiler<'_> {
    /// A locator that stands alone, such as that of `begins`.
    pub(super) fn locator(&mut self, node: &Node, what: &str, row: Row<'_>) -> Locator {
        let keys = self.yaml.keys(node, what, &[PLACE_KEYS, TEXT_KEYS]);
        let mut steps = self.place_steps(keys, row);
        steps.extend(self.having(keys));
        steps.extend(self.text_steps(keys));
        Locator { steps, many: true, ..Locator::default() }
    }

    /// All that come before `having`.
    pub(super) fn place_steps(&mut self, keys: Keys<'_>, row: Row<'_>) -> Steps {
        let mut steps = Steps::new();
        if let Some(node) = keys.get("preceding") {
            let inner = Locator { reads: Reads::Traced, ..self.locator(node, "`preceding`", None) };
            steps.push((Step::Preceding(Box::new(inner)), "preceding".into()));
        }
        let rivals: Vec<_> = ["preceding", "column", "heading"].iter().filter_map(|key| keys.entry(key)).collect();
        if let [one, other, ..] = rivals[..] {
            let message = format!("`{}` and `{}` name different places", one.key, other.key);
            self.yaml.refuse(other.key_span, message, "keep one of them");
        }
        steps.extend(self.cell(keys, row));
        steps.extend(self.step(keys, "label", label));
        steps.extend(self.step(keys, "line", |text| line(text).map(Step::Line)));
        steps.extend(self.span_steps(keys));
        steps
    }

    /// `css`, then `start` and `end`.
    pub(super) fn span_steps(&mut self, keys: Keys<'_>) -> Steps {
        let element = self.step(keys, "css", |text| Selector::parse(text).map(Step::Css));
        let tokens = self
            .tokens(keys)
            .map(|tokens| (Step::Tokens(tokens), spelling(keys, if keys.has("start") { "start" } else { "end" })));
        element.into_iter().chain(tokens).collect()
    }

    pub(super) fn having(&mut self, keys: Keys<'_>) -> Option<(Step, String)> {
        self.step(keys, "having", |text| pattern(text).map(Step::Having))
    }

    pub(super) fn text_steps(&mut self, keys: Keys<'_>) -> Steps {
        let steps = [
            self.step(keys, "attr", |text| filled(text).map(|name| Step::Attribute(name.trim().into()))),
            self.step(keys, "chars", |text| characters(text).map(Step::Characters)),
            self.step(keys, "regex", |text| pattern(text).map(Step::Regex)),
        ];
        steps.into_iter().flatten().collect()
    }

    pub(super) fn tokens(&mut self, keys: Keys<'_>) -> Option<Tokens> {
        let (start, end) = (self.parsed(keys, "start", Token::parse), self.parsed(keys, "end", Token::parse));
        (start.is_some() || end.is_some()).then_some(Tokens { start, end })
    }

    fn step(
        &mut self,
        keys: Keys<'_>,
        key: &str,
        parse: impl FnOnce(&str) -> Result<Step, Finding>,
    ) -> Option<(Step, String)> {
        self.parsed(keys, key, parse).map(|step| (step, spelling(keys, key)))
    }

    fn cell(&mut self, keys: Keys<'_>, row: Row<'_>) -> Option<(Step, String)> {
        let entry = keys.any(&["column", "heading"])?;
        let step = match (entry.key.as_str(), row) {
            ("column", Some((table, is_optional))) => {
                let key = match entry.node.is_number() {
                    true => ColumnKey::Number(self.yaml.number(&entry.node, 1)?),
                    false => ColumnKey::Name(self.parsed(keys, "column", |text| filled(text).map(String::from))?),
                };
                let slot = column_slot(table, key, is_optional);
                table.columns[slot].attributes.extend(keys.get("attr").and_then(Node::scalar).map(String::from));
                Step::Column(slot)
            }
            ("heading", Some((TableLocator { layout: Layout::Cross, .. }, _))) => {
                match self.yaml.choice(&entry.node, &[("row", true), ("column", false)])? {
                    true => Step::RowHeading,
                    false => Step::ColumnHeading,
                }
            }
            (key, _) => {
                let needed = if key == "column" { "table: auto" } else { "table: auto, cross: true" };
                let message = format!("`{key}` needs records that come from a table");
                self.yaml.refuse(entry.key_span, message, format!("write `records: {{{needed}}}`"));
                return None;
            }
        };
        Some((step, spelling(keys, &entry.key)))
    }
}

/// The place of a column among those that a table locator binds.
pub fn column_slot(table: &mut TableLocator, key: ColumnKey, is_optional: bool) -> usize {
    let slot = table.columns.iter().position(|column| column.key == key).unwrap_or_else(|| {
        table.columns.push(Column { key, is_optional, attributes: Vec::new() });
        table.columns.len() - 1
    });
    table.columns[slot].is_optional &= is_optional;
    slot
}

fn spelling(keys: Keys<'_>, key: &str) -> String {
    format!("{key}: {}", keys.get(key).and_then(Node::scalar).unwrap_or_default())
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

fn line(text: &str) -> Result<isize, Finding> {
    let number = text.parse().ok().filter(|&number| number != 0);
    number.ok_or_else(|| refusal(text, "a line's number", "count from 1, or back from -1"))
}

fn characters(text: &str) -> Result<Range<usize>, Finding> {
    let (first, last) = text.split_once(['-', '–']).unwrap_or((text, text));
    let bound = |text: &str, open: usize| if text.trim().is_empty() { Some(open) } else { text.trim().parse().ok() };
    let bounds = bound(first, 1).zip(bound(last, usize::MAX)).filter(|&(first, last)| (1..=last).contains(&first));
    let help = "count from 1, and write `37-47`, or `48-` for the rest of the line";
    bounds.map(|(first, last)| first - 1..last).ok_or_else(|| refusal(text, "a range of characters", help))
}

pub fn pattern(text: &str) -> Result<Regex, Finding> {
    RegexBuilder::new(text).size_limit(limits::REGEX_BYTES).build().map_err(|error| match error {
        regex::Error::CompiledTooBig(limit) => {
            limits::exceeded(format!("this regular expression compiles to more than {} MiB", limit >> 20))
                .advise("use smaller counts in `{…}`, or `[0-9]` and `[A-Za-z]` for `\\d` and `\\w`")
        }
        error => {
            let said = error.to_string();
            let cause = said.rsplit("error: ").next().unwrap_or(&said);
            Finding::error("bad-regex", format!("this regular expression cannot be read: {cause}"))
                .advise("put it in single quotes; the syntax is Perl's, without look-around and back-references")
        }
    })
}
