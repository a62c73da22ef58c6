//! The `examples` of a wrapper that was made by pointing, which `shod test` checks and `learn --repair` learns from.

use super::Draft;
use super::blocks::{parse, set_block};
use super::preview::{Trial, Tried};
use crate::diagnostic::{Error, Finding};
use crate::extract::Datum;
use crate::input::is_url;
use crate::studio::Studio;
use crate::studio::folder::as_seen_from;
use crate::yaml::edit::Step::{Index, Key};
use crate::yaml::edit::{self, quote};

const RECORDS: usize = 3;

/// The draft's text with the first records of its page as examples. `None` if it has some, or can have none.
pub fn added(studio: &Studio, draft: &Draft) -> Result<Option<String>, Error> {
    if is_url(&draft.page) || ["examples", "parts"].iter().any(|key| crate::shoe::has_top_key(&draft.text, key)) {
        return Ok(None);
    }
    let wrapper = draft.compile(studio, draft.source(), None)?;
    let opened = draft.open(studio, &wrapper)?;
    let trial = Trial::new(&wrapper, &opened);
    let line = |record: &Tried<'_>| {
        // A link's value changes with `base`, so it would make a poor example.
        let is_stable =
            |datum: &Datum<'_>| matches!(datum, Datum::Text(text) if !text.is_empty() && !text.contains(":/"));
        let values = trial.columns.iter().zip(&record.values).filter(|(_, value)| is_stable(&value.datum));
        let members: Vec<_> =
            values.map(|(name, value)| format!("{}: {}", quote(name), quote(&value.datum.text()))).collect();
        (!record.is_rejected && !members.is_empty()).then(|| format!("\n      - {{{}}}", members.join(", ")))
    };
    let records: String = trial.records.iter().filter_map(line).take(RECORDS).collect();
    let lines = format!("  - page: {}\n    records:{records}", quote(&as_seen_from(&draft.path, &draft.page)));
    Ok((!records.is_empty()).then(|| set_block(&draft.text, &[Key("examples")], &lines)).transpose()?)
}

/// A text without what its `examples` and its `expect` say of a field.
pub fn without(text: &str, field: &str) -> Result<String, Finding> {
    let (root, mut text) = (parse(text)?, edit::remove(text, &[Key("expect"), Key("fields"), Key(field)])?);
    for (number, example) in root.get("examples").iter().flat_map(|all| all.items()).enumerate() {
        for record in 0..example.get("records").map_or(0, |records| records.items().len()) {
            text = edit::remove(&text, &[Key("examples"), Index(number), Key("records"), Index(record), Key(field)])?;
        }
    }
    Ok(text)
}
