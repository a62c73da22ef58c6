//! The one list of the locator keys. Fields, `begins`, `next`, `preceding`, the learner and the studio all go by it.
//!
//! A new key is a row here, and a file in `extract/locator` with a type that implements `Narrow`, as `chars` has.

use super::{Compiler, Row, attribute, cell, first, label, line, pattern, preceding, tokens};
use crate::diagnostic::Finding;
use crate::extract::{Characters, Step};
use crate::page::Selector;
use crate::page::json::Path;
use crate::yaml::{Entry, Form, Key, Keys, Section};

/// A locator that stands alone.
pub static LOCATOR: Section = Section { name: "locator", groups: &[&STEP_KEYS] };

const COUNT: usize = 14;

/// In the order in which they apply.
pub static KEYS: [LocatorKey; COUNT] = [
    LocatorKey {
        key: Key::optional(
            "preceding",
            Form::Map(&LOCATOR),
            "A locator. Its last match before the record is the value, such as the heading above it.",
        ),
        stage: Stage::Place,
        reader: Reader::Entry(preceding),
    },
    LocatorKey {
        key: Key::optional(
            "column",
            Form::TEXTS,
            "A row's cell, by its header's text or by number from 1. Of a list of names, the first that the table has.",
        ),
        stage: Stage::Place,
        reader: Reader::Entry(cell::column),
    },
    LocatorKey {
        key: Key::optional(
            "heading",
            Form::Choice(&cell::HEADINGS),
            "In a cross table, the heading of the cell's row or column.",
        ),
        stage: Stage::Place,
        reader: Reader::Entry(cell::heading),
    },
    LocatorKey {
        key: Key::optional(
            "label",
            Form::TEXTS,
            "The value after this label: the `DD` of a `DT`, the next cell, or the rest of the line.",
        ),
        stage: Stage::Place,
        reader: Reader::Entry(label),
    },
    LocatorKey {
        key: Key::optional("line", Form::Text, "The nth displayed line that is not blank. -1 is the last."),
        stage: Stage::Place,
        reader: Reader::Text(line),
    },
    LocatorKey {
        key: Key::optional("css", Form::Text, "A CSS selector for an element, which may be the record's own."),
        stage: Stage::Place,
        reader: Reader::Text(|text| Selector::parse(text).map(Step::Css)),
    },
    LocatorKey {
        key: Key::optional("start", Form::Text, "The token after which the value starts, such as `<TD>`."),
        stage: Stage::Place,
        reader: Reader::Entry(tokens),
    },
    LocatorKey {
        key: Key::optional("end", Form::Text, "The token before which the value ends."),
        stage: Stage::Place,
        reader: Reader::Entry(tokens),
    },
    LocatorKey {
        key: Key::optional("having", Form::Text, "A regular expression. Only the matches whose text fits it count."),
        stage: Stage::Filter,
        reader: Reader::Text(|text| pattern(text).map(Step::Having)),
    },
    LocatorKey {
        key: Key::optional("attr", Form::Text, "An attribute of the element found, such as `href`."),
        stage: Stage::Text,
        reader: Reader::Text(attribute),
    },
    LocatorKey {
        key: Key::optional(
            "json",
            Form::Text,
            "A JSONPath into the record, or into the JSON in the text found so far.",
        ),
        stage: Stage::Text,
        reader: Reader::Text(|text| Path::parse(text).map(Step::Json)),
    },
    LocatorKey {
        key: Key::optional("chars", Form::Text, "Character columns of a preformatted line: `37-47`, `48-`."),
        stage: Stage::Text,
        reader: Reader::Text(Characters::step),
    },
    LocatorKey {
        key: Key::optional(
            "regex",
            Form::Text,
            "A regular expression for the text found so far. It gives its first group that took part, else the whole match.",
        ),
        stage: Stage::Text,
        reader: Reader::Text(|text| pattern(text).map(Step::Regex)),
    },
    LocatorKey {
        key: Key::optional(
            "first",
            Form::List(&Form::Map(&LOCATOR)),
            "Locators to try in turn. The first that finds text gives the value.",
        ),
        stage: Stage::Choice,
        reader: Reader::Entry(first::first),
    },
];

pub struct LocatorKey {
    pub key: Key,
    pub stage: Stage,
    pub reader: Reader,
}

/// What a key works on. A field's `lines` and `split` cut the source after the first stage.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stage {
    /// It finds a place in the source.
    Place,
    /// It chooses among places.
    Filter,
    /// It narrows the text of a place, or that of a computed field.
    Text,
    /// It tries other locators on what the rest have found.
    Choice,
}

/// How a key's value becomes a step.
#[derive(Clone, Copy)]
pub enum Reader {
    /// The value is one text.
    Text(fn(&str) -> Result<Step, Finding>),
    /// The value is more than that, or needs the keys beside it or the table. The function reports its own faults.
    Entry(fn(&mut Compiler<'_>, &Entry, Keys<'_>, &mut Row<'_>) -> Option<Step>),
}

/// The names of the keys that work on the source.
pub const PLACE_NAMES: &[&str] = NAMES.split_at(FIRST_ON_TEXT).0;
/// The names of the other keys, which a computed field may have too.
pub const TEXT_NAMES: &[&str] = NAMES.split_at(FIRST_ON_TEXT).1;

/// The same keys, as a group of a section.
pub static STEP_KEYS: [Key; COUNT] = {
    let mut keys = [KEYS[0].key; COUNT];
    let mut index = 0;
    while index < COUNT {
        keys[index] = KEYS[index].key;
        index += 1;
    }
    keys
};

const NAMES: [&str; COUNT] = {
    let mut names = [""; COUNT];
    let mut index = 0;
    while index < COUNT {
        names[index] = KEYS[index].key.name;
        index += 1;
    }
    names
};

const FIRST_ON_TEXT: usize = {
    let mut index = 0;
    while !matches!(KEYS[index].stage, Stage::Text) {
        index += 1;
    }
    index
};

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_keys_are_listed_stage_by_stage() {
        assert!(KEYS.is_sorted_by_key(|key| key.stage as u8));
    }

    #[test]
    fn the_manual_lists_the_keys_in_their_order() {
        let manual = include_str!("../../../docs/wrappers.md");
        let (_, fields) = manual.split_once("## Fields").unwrap();
        let rows = fields.lines().skip_while(|line| !line.starts_with("| `")).take_while(|line| line.starts_with('|'));
        let cells: Vec<&str> = rows.filter_map(|row| row.split('|').nth(1)).collect();
        let listed: Vec<&str> = cells.iter().flat_map(|cell| cell.split('`').skip(1).step_by(2)).collect();
        assert_eq!(listed, NAMES);
    }
}
