//! A field's `map`, from the page's texts to values.

use rustc_hash::FxHashMap;

use crate::diagnostic::{Finding, quoted, suggestion};

/// How many mapped texts are tried as the one that was meant.
const COMPARED: usize = 1000;

/// Letter case counts only between texts that differ in nothing else.
#[derive(Debug, Default)]
pub struct Table {
    exact: FxHashMap<String, String>,
    folded: FxHashMap<String, Option<String>>,
}

impl Table {
    /// Gives the value that the text had before.
    pub fn insert(&mut self, text: &str, value: &str) -> Option<String> {
        let text = crate::page::collapse(text.into());
        let folded = self.folded.entry(text.to_lowercase()).or_insert_with(|| Some(value.into()));
        folded.take_if(|other| other != value);
        self.exact.insert(text.into(), value.into())
    }

    pub fn values(&self) -> impl Iterator<Item = &str> {
        self.exact.values().map(String::as_str)
    }

    pub(super) fn get(&self, text: &str) -> Option<&str> {
        self.exact.get(text).or_else(|| self.folded.get(&text.to_lowercase())?.as_ref()).map(String::as_str)
    }

    /// The finding for a text that it does not hold.
    pub(super) fn unmapped(&self, text: &str) -> Finding {
        let mut known: Vec<&String> = self.exact.keys().take(COMPARED).collect();
        known.sort();
        let help =
            format!("{}\nadd it to `map`, or give the field a `default`", suggestion(text, "mapped texts", known));
        Finding::error("unmapped", format!("{} is not in this field's `map`", quoted(text))).advise(help)
    }
}
