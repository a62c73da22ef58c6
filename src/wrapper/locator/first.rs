//! The key `first`: locators that are tried in turn.

use super::{Compiler, PLACE_NAMES, Row};
use crate::extract::{First, Step};
use crate::yaml::{Entry, Keys, Node};

pub fn first(compiler: &mut Compiler<'_>, entry: &Entry, keys: Keys<'_>, row: &mut Row<'_>) -> Option<Step> {
    if entry.node.items().is_empty() {
        compiler.yaml.refuse(
            entry.key_span,
            "`first` is empty",
            "list locators: `first: [{label: Advisor}, {css: i}]`",
        );
    }
    if let Some(rival) = keys.any(&["value", "attr", "chars", "regex"]).filter(|_| searches_source(&entry.node)) {
        let message = format!("`{}` comes before `first`, and leaves it no source to search", rival.key);
        let help = format!("move `{}` into each locator of `first`", rival.key);
        let help = if rival.key == "value" { "narrow a computed text with `regex` alone".into() } else { help };
        compiler.yaml.refuse(rival.key_span, message, help);
    }
    let mut locators = Vec::new();
    for node in entry.node.items() {
        // The next locator stands in for a column that a table lacks.
        let row = row.as_mut().map(|(table, _)| (&mut **table, true));
        locators.push(compiler.locator(node, "a locator of `first`", row).steps);
    }
    Some(Step::First(First { locators, missing: compiler.missing(keys) }))
}

/// Whether one of the locators of a `first` works on the source, and not only on text.
pub fn searches_source(locators: &Node) -> bool {
    locators.items().iter().any(|locator| {
        PLACE_NAMES.iter().chain(&["attr", "json"]).any(|key| locator.get(key).is_some())
            || locator.get("first").is_some_and(searches_source)
    })
}
