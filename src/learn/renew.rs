//! Brings a wrapper's stored examples up to date, where a page keeps its design and only its data has changed.

use std::path::Path;

use super::job::relative;
use super::verify::{Comparison, entries, nearest, written};
use super::{Lesson, Sample};
use crate::diagnostic::{Finding, quoted};
use crate::wrapper::{Example, Wrapper};
use crate::yaml::edit::Step::{Index, Key};
use crate::yaml::{Node, edit};

/// A stored record that its page no longer gives.
pub struct Stale<'a> {
    /// The number of its page under `examples`, and its own under `records`.
    place: (usize, usize),
    record: &'a Node,
    /// The nearest record that is no other example.
    heir: Option<Comparison>,
}

/// Those of the lesson's pages, in the wrapper's order. The pages' names start from `folder`.
pub fn stale<'a>(old: &'a Wrapper, lesson: &Lesson<'_>, folder: &Path) -> Vec<Stale<'a>> {
    let on_page = |(index, example): (usize, &'a Example)| {
        let name = relative(&example.page, folder);
        Some(stale_on(old, index, *lesson.pages.iter().find(|sample| sample.name == name)?))
    };
    old.examples.iter().enumerate().filter_map(on_page).flatten().collect()
}

fn stale_on<'a>(old: &'a Wrapper, index: usize, sample: Sample<'_>) -> Vec<Stale<'a>> {
    let records = &old.examples[index].records;
    let found = nearest(old, records, sample, &[], &mut Vec::new());
    let given: Vec<Option<usize>> = found.into_iter().map(|at| Some(at.filter(Comparison::agrees)?.record)).collect();
    let mut taken: Vec<usize> = given.iter().flatten().copied().collect();
    let stale = (0..records.len()).filter(|&number| given[number].is_none()).map(|number| {
        let heir = nearest(old, &records[number..=number], sample, &taken, &mut Vec::new()).pop().flatten();
        taken.extend(heir.as_ref().map(|heir| heir.record));
        Stale { place: (index, number), record: &records[number], heir }
    });
    stale.collect()
}

impl Stale<'_> {
    /// Puts the heir's values in the wrapper's text; with no heir, removes the record.
    pub fn renew(&self, text: &str) -> Result<String, Finding> {
        let path = [Key("examples"), Index(self.place.0), Key("records"), Index(self.place.1)];
        if self.heir.is_none() {
            return edit::remove(text, &path);
        }
        let set = |text: String, (key, yaml)| edit::set(&text, &[&path[..], &[Key(key)]].concat(), yaml);
        self.changes().into_iter().try_fold(text.into(), set)
    }

    /// The fields that differ, each with its new value as YAML.
    fn changes(&self) -> Vec<(&str, &str)> {
        let Some(heir) = &self.heir else { return Vec::new() };
        let differing = entries(self.record).iter().enumerate().filter(|(field, _)| !heir.values[*field].0);
        differing.map(|(field, entry)| (entry.key.as_str(), heir.spelt[field].as_str())).collect()
    }

    pub fn warning(&self, old: &Wrapper) -> Finding {
        let changes: Vec<String> = self.changes().iter().map(|(key, yaml)| format!("`{key}: {yaml}`")).collect();
        let fate = if self.heir.is_none() { "is left out".into() } else { format!("now has {}", changes.join(", ")) };
        let message = format!("the page no longer gives {}, so this example {fate}", quoted(&written(self.record)));
        Finding::warning("stale-example", message)
            .at(old.source.at(self.record.span))
            .advise("check it against the page; if it is wrong, give the right record with `--examples`")
    }
}
