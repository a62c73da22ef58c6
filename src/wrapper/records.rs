//! The `records` section.

use std::sync::Arc;

use super::Compiler;
use super::field::Fields;
use super::locator::{LOCATOR, pattern};
use crate::extract::table::{Choice, HeaderRule, Layout, TableLocator};
use crate::extract::{Locator, RecordLocator, SheetChoice, Step, Within};
use crate::page::Selector;
use crate::yaml::{Form, Key, Keys, Node, Section};

pub static RECORDS: Section = Section { name: "records", groups: &[KEYS, TABLE_KEYS] };

static KEYS: &[Key] = &[
    Key::optional("sheet", Form::Text, "A workbook's sheet, by name or by number from 1. It is a table."),
    Key::optional("within", Form::Map(&WITHIN), "The region of the page to search."),
    Key::optional("start", Form::Text, "The token at which each record starts, such as `<TR>`."),
    Key::optional("end", Form::Text, "The token at which a record ends, unless the next `start` comes first."),
    Key::optional("css", Form::Text, "A CSS selector. Each matching element is a record."),
    Key::optional("lines", Form::Flag, "Each displayed line that is not blank is a record."),
    Key::optional("having", Form::Text, "A regular expression. Only the matches whose text fits it are records."),
    Key::optional("attr", Form::Text, "The attribute that holds the JSON which `json` searches."),
    Key::optional("json", Form::Text, "A JSONPath. Each value that it finds is a record."),
    Key::optional(
        "regex",
        Form::Text,
        "A regular expression. Each match in the source is a record, and its named groups are fields.",
    ),
    Key::optional(
        "begins",
        Form::Map(&LOCATOR),
        "A locator. A row, line or element in which it finds text opens a record, and those that follow join it.",
    ),
    Key::optional("where", Form::Text, "A condition on the fields. Other records are passed over, and counted."),
    Key::optional(
        "drop",
        Form::TEXTS,
        "CSS selectors for parts to leave out of all fields. Rows that they match are no records.",
    ),
    Key::optional("hidden", Form::Flag, "Keeps the records that the page hides."),
];

/// `table`, and the keys that need it.
pub static TABLE_KEYS: &[Key] = &[
    Key::optional(
        "table",
        Form::Text,
        "The data rows of tables are records: `auto` for those with the named columns, a number from 1, or a CSS selector.",
    ),
    Key::optional(
        "header",
        Form::Either(&[Form::Number(0), Form::Flag, Form::Choice(&[("auto", ())])]),
        "How many rows the header has. With `false`, every row is data.",
    ),
    Key::optional("sideways", Form::Flag, "A record is a column of the table, and `column` names a row."),
    Key::optional("cross", Form::Flag, "A record is a cell that is not blank, as in a timetable."),
    Key::optional("sections", Form::Flag, "A row that is one cell across the table is a record too."),
];

static WITHIN: Section = Section {
    name: "within",
    groups: &[&[
        Key::optional("start", Form::Text, "The token after which the region starts. It must be found."),
        Key::optional("end", Form::Text, "The token before which the region ends. It must be found."),
        Key::optional("css", Form::Text, "A CSS selector. Each matching element is a region."),
    ]],
};

impl Compiler<'_> {
    /// Records that have no fields yet, and the section's keys.
    pub(super) fn records<'n>(&mut self, node: Option<&'n Node>) -> (Fields, Option<Keys<'n>>) {
        let Some(node) = node else { return (Fields::default(), None) };
        let keys = self.yaml.keys(node, "`records`", &RECORDS);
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
        let keys = self.yaml.keys(node, "`within`", &WITHIN);
        Within { css: self.parsed(keys, "css", Selector::parse), tokens: self.tokens(keys) }
    }

    pub(super) fn table(&mut self, keys: Keys<'_>) -> Option<TableLocator> {
        // A sheet is a table, unless its records are found in another way.
        let is_sheet = keys.has("sheet") && keys.any(&["lines", "regex", "start", "end", "json"]).is_none();
        if !keys.has("table") && !is_sheet {
            if let Some(entry) = keys.any_of(TABLE_KEYS) {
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
