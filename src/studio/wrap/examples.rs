//! The `examples` of a wrapper that was made by pointing, which `shod test` checks and `learn --repair` learns from.

use std::path::Path;

use indexmap::IndexSet;
use serde::Deserialize;

use super::Draft;
use super::amending::Pages;
use super::pages::Opener;
use super::pointing::place;
use super::preview::{Trial, Tried};
use crate::diagnostic::{Error, Finding, Span};
use crate::extract::Datum;
use crate::input::{is_url, tidy};
use crate::learn::Sample;
use crate::learn::amend::renew_examples;
use crate::learn::job::relative;
use crate::shoe::has_top_key;
use crate::studio::Studio;
use crate::studio::folder::as_seen_from;
use crate::yaml::blocks::set_block;
use crate::yaml::edit::{Step::Key, append, quote};

const RECORDS: usize = 3;

/// A value that the user has pointed at.
#[derive(Deserialize)]
pub struct Pointed {
    pub page: String,
    start: usize,
    end: usize,
}

/// The draft's text with examples from those of these pages that give none yet.
pub fn added(studio: &Studio, draft: &Draft, pages: IndexSet<&str>, pointed: &[Pointed]) -> Result<String, Error> {
    let mut text = draft.text.clone();
    if pages.is_empty() || has_top_key(&text, "parts") {
        return Ok(text);
    }
    let wrapper = draft.compile(studio, draft.source(), None)?;
    let opener = Opener::new(studio, &wrapper);
    let has_example = |page: &str| wrapper.examples.iter().any(|example| tidy(&example.page) == tidy(Path::new(page)));
    let mut entries = Vec::new();
    for page in pages.into_iter().filter(|page| !is_url(page) && !has_example(page)) {
        let Ok(opened) = opener.open(page) else { continue };
        let places = pointed.iter().filter(|it| it.page == page).map(|it| place(&opened.page, [it.start, it.end]));
        let records = records(&Trial::new(&wrapper, &opened), &places.collect::<Vec<_>>());
        entries.extend((!records.is_empty()).then(|| (quote(&as_seen_from(&draft.path, page)), records)));
    }
    if entries.is_empty() || has_top_key(&text, "examples") {
        for (page, records) in entries {
            text = append(&text, &[Key("examples")], &format!("{{page: {page}, records: [{}]}}", records.join(", ")))?;
        }
        return Ok(text);
    }
    let block = |(page, records): &(String, Vec<String>)| {
        format!("  - page: {page}\n    records:\n      - {}", records.join("\n      - "))
    };
    Ok(set_block(&text, &[Key("examples")], &entries.iter().map(block).collect::<Vec<_>>().join("\n"))?)
}

/// A page's first records, and those that hold one of the places, in YAML.
fn records(trial: &Trial<'_>, places: &[Span]) -> Vec<String> {
    let spelt = |record: &Tried<'_>| {
        let values = trial.columns.iter().zip(&record.values);
        let members = values.filter_map(|(name, value)| Some(format!("{}: {}", quote(name), stable(&value.datum)?)));
        let members: Vec<String> = members.collect();
        (!record.is_rejected && !members.is_empty()).then(|| (record.span, format!("{{{}}}", members.join(", "))))
    };
    let is_pointed = |record: Span| places.iter().any(|place| record.range().contains(&place.start()));
    let all = trial.records.iter().filter_map(spelt).enumerate();
    all.filter(|(number, (span, _))| *number < RECORDS || is_pointed(*span)).map(|(_, (_, yaml))| yaml).collect()
}

/// A text, or a list of texts, in YAML. A link's value changes with `base`, so it would make a poor example.
fn stable(datum: &Datum<'_>) -> Option<String> {
    match datum {
        Datum::Text(text) if !text.is_empty() && !text.contains(":/") => Some(quote(text)),
        Datum::List(items) if !items.is_empty() => {
            let items: Vec<String> = items.iter().map(|item| stable(&item.datum)).collect::<Option<_>>()?;
            Some(format!("[{}]", items.join(", ")))
        }
        _ => None,
    }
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
