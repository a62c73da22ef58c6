//! Edits of a wrapper that start a new map as a block, one key a line, as a person would write it.

use super::edit::{self, Step, quote};
use crate::diagnostic::{Finding, Source};
use crate::yaml::{self, Node};

pub fn parse(text: &str) -> Result<Node, Finding> {
    yaml::parse(&Source::new("the wrapper", text), &mut Vec::new())
}

/// Whether a text has a value at a path, and it passes a test.
fn has(text: &str, path: &[Step<'_>], test: fn(&yaml::Value) -> bool) -> bool {
    let Ok(root) = parse(text) else { return false };
    let found = path.iter().try_fold(&root, |node, step| match *step {
        Step::Key(key) => node.get(key),
        Step::Index(index) => node.items().get(index),
    });
    found.is_some_and(|node| test(&node.value))
}

/// Sets a key of the map at a path.
pub fn set_in(text: &str, map: &[Step<'_>], key: &str, value: &str) -> Result<String, Finding> {
    let (path, indent) = ([map, &[Step::Key(key)]].concat(), "  ".repeat(map.len()));
    // Inside brackets, or under another depth of indentation, a block would mean something else.
    let as_block = (!has(text, map, |value| matches!(value, yaml::Value::Map(entries) if !entries.is_empty())))
        .then(|| set_block(text, map, &format!("{indent}{}: {value}", quote(key))));
    as_block
        .and_then(Result::ok)
        .filter(|edited| has(edited, &path, |_| true))
        .map_or_else(|| edit::set(text, &path, value), Ok)
}

/// Gives a path indented lines as its value.
pub fn set_block(text: &str, path: &[Step<'_>], lines: &str) -> Result<String, Finding> {
    Ok(edit::set(text, path, &format!("\n{lines}"))?.replacen(&format!(": \n{lines}"), &format!(":\n{lines}"), 1))
}
