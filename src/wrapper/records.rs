//! The `records` section.

use std::sync::Arc;

use super::Compiler;
use super::field::Fields;
use super::locator::pattern;
use crate::extract::table::{Choice, HeaderRule, Layout, TableLocator};
use crate::extract::{Locator, RecordLocator, SheetChoice, Step, Within};
use crate::page::Selector;
use crate::yaml::{Keys, Node};

const KEYS: &[&str] = &[
    "sheet", "within", "start", "end", "css", "lines", "having", "attr", "json", "regex", "begins", "where", "drop",
    "hidden",
];
/// `table`, and the keys that need it.
pub const TABLE_KEYS: &[&str] = &["table", "header", "sideways", "cross", "sections"];

impl Compiler<'_> {
    /// Records that have no fields yet, and the section's keys.
    pub(super) fn records<'n>(&mut self, node: Option<&'n Node>) -> (Fields, Option<Keys<'n>>) {
        let Some(node) = node else { return (Fields::default(), None) };
        let keys = self.yaml.keys(node, "`records`", &[KEYS, TABLE_KEYS]);
        let mut steps = self.named_steps(keys, &["css", "start", "end"], &mut None);
        steps.extend(self.yaml.flag(keys, "lines").then(|| (Step::Lines, "lines".into())));
        steps.extend(self.named_steps(keys, &["having", "attr", "json"], &mut None));
        if let Some(entry) = keys.entry("attr").filter(|_| !keys.has("json")) {
            self.yaml.refuse(entry.key_span, "under `records`, `attr` needs `json`", "read an attribute in a field");
        }
        self.refuse_together(keys, "json", &["regex"], "cut the JSON out of a script with `start` and `end`");
        if keys.has("json") {
            let help = "the JSON in a page is read by paths: write `json: '$[*]'`, and give each field a `json`";
            self.refuse_together(keys, "table", &["css", "start", "end", "attr"], help);
        }
        let mut table = self.table(keys);
        self.refuse_together(keys, "table", &["lines", "regex", "having"], "to choose among rows, use `where`");
        self.refuse_together(keys, "regex", &["begins"], "let the expression match the whole record");
        self.refuse_together(keys, "cross", &["sideways", "begins"], "in a cross table each cell is a record");
        let begins =
            keys.get("begins").map(|node| self.locator(node, "`begins`", table.as_mut().map(|at| (at, false))));
        let drop = self.dropped(keys, None);
        let records = RecordLocator {
            sheet: keys.get("sheet").and_then(|node| self.sheet(node)),
            within: keys.get("within").map(|node| self.within(node)),
            matches: Locator { steps, many: true, ..Locator::default() },
            table,
            pattern: self.parsed(keys, "regex", pattern),
            begins,
            drop: drop.as_ref().map(|(_, selector)| Arc::clone(selector)),
            keeps_hidden: self.yaml.flag(keys, "hidden"),
        };
        (Fields { records, drop, ..Fields::default() }, Some(keys))
    }

    pub(super) fn refuse_together(&mut self, keys: Keys<'_>, key: &str, others: &[&str], help: &str) {
        if let Some(other) = keys.any(others).filter(|_| keys.has(key)) {
            self.yaml.refuse(other.key_span, format!("`{}` does not go with `{key}`", other.key), help);
        }
    }

    fn sheet(&mut self, node: &Node) -> Option<SheetChoice> {
        match node.is_number() {
            true => self.yaml.number(node, 1).map(SheetChoice::Number),
            false => self.yaml.text(node).map(|name| SheetChoice::Name(name.into())),
        }
    }

    fn within(&mut self, node: &Node) -> Within {
        let keys = self.yaml.keys(node, "`within`", &[&["start", "end", "css"]]);
        Within { css: self.parsed(keys, "css", Selector::parse), tokens: self.tokens(keys) }
    }

    pub(super) fn table(&mut self, keys: Keys<'_>) -> Option<TableLocator> {
        // A sheet is a table, unless its records are found in another way.
        let is_sheet = keys.has("sheet") && keys.any(&["lines", "regex", "start", "end", "json"]).is_none();
        if !keys.has("table") && !is_sheet {
            if let Some(entry) = keys.any(TABLE_KEYS) {
                self.yaml.refuse(entry.key_span, format!("`{}` needs `table`", entry.key), "add `table: auto`");
            }
            return None;
        }
        let choice = keys.get("table").and_then(|node| match self.yaml.text(node) {
            Some(text) if text.parse::<i64>().is_ok() => self.yaml.number(node, 1).map(Choice::Nth),
            Some(text) if !["auto", "true"].contains(&text) => {
                self.yaml.accept(Selector::parse(text), node.span).map(Choice::Matching)
            }
            _ => None,
        });
        let header = match keys.get("header") {
            Some(node) if node.is_number() => HeaderRule::Rows(self.yaml.number(node, 0).unwrap_or(0)),
            Some(node) if node.scalar() != Some("auto") => HeaderRule::Rows(self.yaml.flag(keys, "header").into()),
            _ => HeaderRule::Auto,
        };
        let layout = match (self.yaml.flag(keys, "sideways"), self.yaml.flag(keys, "cross")) {
            (true, _) => Layout::Sideways,
            (_, true) => Layout::Cross,
            _ => Layout::Upright,
        };
        Some(TableLocator {
            choice: choice.unwrap_or(Choice::Auto),
            header,
            layout,
            // A row across the table may well be what begins a record, or belong to one.
            keeps_sections: self.yaml.flag(keys, "sections") || (keys.has("begins") && !keys.has("sections")),
            columns: Vec::new(),
            takes_all: false,
        })
    }

    /// The `drop` here together with the one that holds around it, as text and compiled.
    pub(super) fn dropped(&mut self, keys: Keys<'_>, outer: Option<&Dropped>) -> Option<Dropped> {
        let Some(node) = keys.get("drop") else { return outer.cloned() };
        let own = self.yaml.texts(node).join(", ");
        self.yaml.accept(Selector::parse(&own), node.span)?;
        let text = outer.map_or(own.clone(), |(outer, _)| format!("{own}, {outer}"));
        let selector = self.yaml.accept(Selector::parse(&text), node.span)?;
        Some((text, Arc::new(selector)))
    }
}

pub type Dropped = (String, Arc<Selector>);
