//! The `examples` of a wrapper that was made by pointing, which `shod test` checks and `learn --repair` learns from.

use super::Draft;
use super::amending::Pages;
use super::pages::Opener;
use super::preview::{Trial, Tried};
use crate::diagnostic::{Error, Finding};
use crate::extract::Datum;
use crate::input::{is_url, tidy};
use crate::learn::Sample;
use crate::learn::amend::renew_examples;
use crate::learn::job::relative;
use crate::studio::Studio;
use crate::studio::folder::as_seen_from;
use crate::yaml::blocks::set_block;
use crate::yaml::edit::{Step::Key, quote};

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

/// A draft's text with its examples brought up to date.
pub struct Renewal {
    pub text: String,
    /// The examples that have changed.
    pub renewed: usize,
    /// Why others could not be looked at.
    pub failures: Vec<Finding>,
}

/// The draft with its examples as it now reads them, where its locators are not those on disk.
pub fn renewed(studio: &Studio, draft: &Draft) -> Result<Renewal, Error> {
    let (saved, _) = studio.folder.text(&draft.path)?;
    let wrapper = draft.compile(studio, draft.source(), None)?;
    let old = draft.compile(studio, saved, None)?;
    let opener = Opener::new(studio, &wrapper);
    let mut pages = Pages(Vec::new());
    let mut failures = Vec::new();
    for page in wrapper.examples.iter().map(|example| &example.page).filter(|page| !is_url(&page.to_string_lossy())) {
        match opener.open(&tidy(page).to_string_lossy()) {
            Ok(opened) => pages.0.push((relative(page, draft.folder()), opened)),
            Err(finding) => failures.push(finding),
        }
    }
    // An example that failed before the edit shows that its page has changed, which is for `shod test` to say.
    let has_held = |page: &Sample<'_>| matches!(renew_examples(&old, &[*page], draft.folder()), Ok((_, 0)));
    let pages: Vec<Sample<'_>> = pages.samples().into_iter().filter(has_held).collect();
    let (text, renewed) = renew_examples(&wrapper, &pages, draft.folder())?;
    Ok(Renewal { text, renewed, failures })
}
