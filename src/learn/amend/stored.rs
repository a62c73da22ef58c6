//! Keeps a wrapper's `examples` and `expect` in step with its fields.

use std::path::Path;

use super::Pick;
use super::outcome::Record;
use super::trial::{Candidate, Job};
use crate::diagnostic::Finding;
use crate::input::tidy;
use crate::learn::verify::{entries, nearest};
use crate::learn::{Lesson, Row, Sample, expectations, renew};
use crate::wrapper::Wrapper;
use crate::yaml::blocks::parse;
use crate::yaml::edit;
use crate::yaml::edit::Step::{Index, Key};

/// A text without what its `examples` and its `expect` say of a field.
pub fn without_field(yaml: &str, field: &str) -> Result<String, Finding> {
    let root = parse(yaml)?;
    let mut yaml = edit::remove(yaml, &[Key("expect"), Key("fields"), Key(field)])?;
    for (number, example) in root.get("examples").iter().flat_map(|all| all.items()).enumerate() {
        for record in 0..example.get("records").map_or(0, |records| records.items().len()) {
            yaml = edit::remove(&yaml, &[Key("examples"), Index(number), Key("records"), Index(record), Key(field)])?;
        }
    }
    Ok(yaml)
}

/// The records whose value of the named field is one of the wrapper's `examples`. A correction overrules those of its
/// own page, and says nothing against the others.
pub fn vouched(job: &Job<'_>, wrapper: &Wrapper, picks: &[Pick]) -> Vec<usize> {
    let (Some(field), Some(newest)) = (job.named, picks.last()) else { return Vec::new() };
    let mut vouched = Vec::new();
    for example in &wrapper.examples {
        let is_its_page = |sample: &Sample<'_>| tidy(Path::new(sample.name)) == tidy(&example.page);
        let Some(page) = job.amender.pages.iter().position(is_its_page).filter(|page| *page != newest.page) else {
            continue;
        };
        let found = nearest(wrapper, &example.records, job.amender.pages[page], &[], &mut Vec::new());
        vouched.extend(example.records.iter().zip(found).filter_map(|(stored, comparison)| {
            let place = entries(stored).iter().position(|entry| entry.key == field)?;
            let (agrees, _, span) = comparison?.values.swap_remove(place);
            let has_value = |it: &Record| it.page == page && it.get(field).is_some_and(|cell| cell.span == span);
            job.before.iter().position(has_value).filter(|_| agrees)
        }));
    }
    vouched
}

/// The wrapper's text with the examples on these pages as it now reads them, and how many that changes.
/// The pages' names start from `folder`.
pub fn renew_examples(wrapper: &Wrapper, pages: &[Sample<'_>], folder: &Path) -> Result<(String, usize), Finding> {
    let lesson = Lesson { pages: pages.to_vec(), ..Lesson::default() };
    let stale = renew::stale(wrapper, &lesson, folder);
    let yaml = stale.iter().rev().try_fold(wrapper.source.text().to_string(), |yaml, stale| stale.renew(&yaml))?;
    Ok((yaml, stale.len()))
}

/// Lets `expect` describe a corrected field's new values, if it would take them for drift.
pub fn expecting(job: &Job<'_>, field: &str, found: Candidate) -> Candidate {
    let place = ["expect", "fields", field];
    if found.text.get(&place).is_none() || drifts(job, &found.text.yaml) <= drifts(job, &job.text.yaml) {
        return found;
    }
    let rows = found.records.iter().map(|it| Row { page: it.page, span: it.span, cells: vec![it.get(field).cloned()] });
    let is_page = found.text.records().is_empty();
    let expected = expectations::of_field(&rows.collect::<Vec<_>>(), 0, &found.text.locator(field), is_page);
    match found.text.set(&place, &expected.to_string()) {
        Some(text) => Candidate { text, ..found },
        None => found,
    }
}

fn drifts(job: &Job<'_>, yaml: &str) -> usize {
    let Ok(wrapper) = (job.amender.compile)(yaml) else { return 0 };
    let mut findings = Vec::new();
    for sample in job.amender.pages {
        // A page that is refused is so before and after.
        let _ = wrapper.plan.read(sample.page, sample.url, &mut findings, &mut |_| {});
    }
    findings.iter().filter(|finding| ["drift", "odd-value"].contains(&finding.code())).count()
}
