//! The one list of the locator keys. Fields, `begins`, `next`, `preceding`, the learner and the studio all go by it.
//!
//! A new key is a line here, and a file in `extract/locator` with a type that implements `Narrow`, as `chars` has.

use super::{Compiler, Row, attribute, cell, first, label, line, pattern, preceding, tokens};
use crate::diagnostic::Finding;
use crate::extract::{Characters, Step};
use crate::page::Selector;
use crate::page::json::Path;
use crate::yaml::{Entry, Keys};

/// In the order in which they apply.
pub const KEYS: &[LocatorKey] = &[
    key("preceding", Stage::Place, Reader::Entry(preceding)),
    key("column", Stage::Place, Reader::Entry(cell::column)),
    key("heading", Stage::Place, Reader::Entry(cell::heading)),
    key("label", Stage::Place, Reader::Entry(label)),
    key("line", Stage::Place, Reader::Text(line)),
    key("css", Stage::Place, Reader::Text(|text| Selector::parse(text).map(Step::Css))),
    key("start", Stage::Place, Reader::Entry(tokens)),
    key("end", Stage::Place, Reader::Entry(tokens)),
    key("having", Stage::Filter, Reader::Text(|text| pattern(text).map(Step::Having))),
    key("attr", Stage::Text, Reader::Text(attribute)),
    key("json", Stage::Text, Reader::Text(|text| Path::parse(text).map(Step::Json))),
    key("chars", Stage::Text, Reader::Text(Characters::step)),
    key("regex", Stage::Text, Reader::Text(|text| pattern(text).map(Step::Regex))),
    key("first", Stage::Choice, Reader::Entry(first::first)),
];

pub struct LocatorKey {
    pub name: &'static str,
    pub stage: Stage,
    pub reader: Reader,
}

const fn key(name: &'static str, stage: Stage, reader: Reader) -> LocatorKey {
    LocatorKey { name, stage, reader }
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
pub const PLACE_KEYS: &[&str] = NAMES.split_at(FIRST_ON_TEXT).0;
/// The names of the other keys, which a computed field may have too.
pub const TEXT_KEYS: &[&str] = NAMES.split_at(FIRST_ON_TEXT).1;

const NAMES: [&str; KEYS.len()] = {
    let mut names = [""; KEYS.len()];
    let mut index = 0;
    while index < KEYS.len() {
        names[index] = KEYS[index].name;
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
