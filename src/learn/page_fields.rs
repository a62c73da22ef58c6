//! Relearns the fields under `page`. No example stores them, so their values are taken from where they can be had.

use super::fit;
use super::letters::same;
use super::rule::Rule;
use super::section::Section;
use super::study::Study;
use super::verify::entries;
use super::{Example, Lesson, Value};
use crate::extract::Field;
use crate::input::{Access, Input};
use crate::open;
use crate::wrapper::Wrapper;

/// What a column of the user's examples starts with if it is for a field of the page.
pub const PREFIX: &str = "page.";
/// The wrapper's own pages that are read for values.
const OLD_PAGES: usize = 3;

pub enum Outcome {
    Intact,
    Relearnt(Rule),
    Lost,
}

pub fn mend(access: &Access, old: &Wrapper, sections: &[Section<'_>], field: &Field, lesson: &Lesson<'_>) -> Outcome {
    let name = &field.shape.name;
    let read = |sample: &super::Sample<'_>| {
        let found = field.read_from(sample.page, sample.url);
        (!found.datum.is_empty()).then(|| [found.datum.text().into_owned(), sample.page.text(found.span).into_owned()])
    };
    let present: Vec<Option<[String; 2]>> = lesson.pages.iter().map(read).collect();
    let pages = Study::of_pages(lesson);
    let is_shown = |text: &String| pages.all_pages().any(|page| !pages.spots(page, text, None).is_empty());
    let mut known = given(lesson, name);
    if known.is_empty() {
        known =
            stored(old, sections, name).into_iter().chain(on_old_pages(access, old, field)).filter(is_shown).collect();
    }
    known.sort_unstable();
    known.dedup();
    let is_given = |text: &String| present.iter().flatten().flatten().any(|own| same(own, text));
    if known.iter().all(is_given)
        && (field.is_optional || field.default.is_some() || present.iter().all(Option::is_some))
    {
        return Outcome::Intact;
    }
    let example =
        |text: String| Example { page: None, values: vec![Value { field: name.clone(), text, ..Value::default() }] };
    let taught = Lesson { examples: known.into_iter().map(example).collect(), ..lesson.clone() };
    let study = Study::new(&taught).ok().filter(|study| !study.examples.is_empty());
    let Some((_, rule)) = study.and_then(|study| fit::of_pages(&study)?.fields.pop()) else { return Outcome::Lost };
    // The page's fields are read in turn too.
    Outcome::Relearnt(if rule.reads_in_turn() && old.plan.page.len() > 1 {
        rule.with("css", "html", 0.0)
    } else {
        rule
    })
}

fn given(lesson: &Lesson<'_>, name: &str) -> Vec<String> {
    let values = lesson.examples.iter().flat_map(|example| &example.values);
    let own = values.filter(|value| value.field.strip_prefix(PREFIX) == Some(name) && !value.text.is_empty());
    own.map(|value| value.text.clone()).collect()
}

/// The stored values of the records' fields that only repeat the page's.
fn stored(old: &Wrapper, sections: &[Section<'_>], name: &str) -> Vec<String> {
    let template = format!("{{{{{PREFIX}{name}}}}}");
    let fields = sections.iter().flat_map(|section| section.fields().into_iter().flat_map(entries));
    let copies =
        fields.filter(|entry| entry.node.get("value").and_then(|at| at.scalar()).is_some_and(|at| same(at, &template)));
    let records = || old.examples.iter().flat_map(|example| &example.records);
    copies.flat_map(|copy| records().filter_map(|record| Some(record.get(&copy.key)?.scalar()?.into()))).collect()
}

fn on_old_pages(access: &Access, old: &Wrapper, field: &Field) -> Vec<String> {
    let pages = old.examples.iter().map(|example| &example.page).chain(&old.pages).filter(|page| page.is_file());
    let opened =
        pages.take(OLD_PAGES).filter_map(|page| open::page(access, &Input::file(page), &old.page_options()).ok());
    let values = opened.filter_map(|opened| {
        let found = field.read_from(&opened.page, &opened.url);
        let text = found.datum.text().into_owned();
        let shown = opened.page.text(found.span).into_owned();
        // A typed value is sought as the page spelt it.
        (!text.is_empty()).then(|| if shown.contains(&text) { text } else { shown })
    });
    values.collect()
}
