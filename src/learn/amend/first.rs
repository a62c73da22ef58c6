//! The first value of a wrapper, which also decides what a record is.
//!
//! One value fits many ways to cut a page, and the finest of them always finds most values. But later fields must lie
//! in the same records, so the page's own repeated structure is asked first, and the value only has to fit it.

use super::field::{self, Rival};
use super::text::{Text, optional};
use super::trial::{Candidate, Job};
use super::{Pick, hidden, recut};
use crate::diagnostic::Span;
use crate::learn::discover::repeats;
use crate::learn::letters::squeeze;
use crate::learn::probe::{Layout, Unit};
use crate::learn::rule::{Rule, variable};
use crate::learn::study::Study;
use crate::learn::{Cell, Example, Extent, Lesson, Value, fit, twins, wholes};
use crate::page::{Name, Page};

/// The most regular layouts around the value under which a locator is sought.
const LAYOUTS: usize = 2;
/// The likeness from which a text may be another value of the field.
const ALIKE: f32 = 0.4;
/// A shorter value may be in the page's title by chance.
const SHORTEST_TITLE: usize = 8;
/// A unit looks like a record if neither it nor the usual record has more than so many times the other's text.
const SIZE_RATIO: usize = 2;
const LONGEST_LABEL: usize = 30;
/// With so many rows or items in it, a piece of the page is a section and no record.
const SECTION_ITEMS: usize = 3;

pub fn learn(job: &Job<'_>, pick: &Pick, extent: Option<Extent>) -> Option<Candidate> {
    let example = field::example(job, pick)?;
    let own_page = Lesson {
        pages: vec![job.shown[pick.page]],
        examples: vec![Example { page: Some(0), ..example.clone() }],
        ..Lesson::default()
    };
    let study = Study::new(&own_page).ok()?;
    let as_page = || whole_page(job, &example);
    let as_list = || structures(job, &study, pick.span).iter().find_map(|(layout, _)| list(job, &study, layout));
    let as_learnt = || learnt(job, pick, &example, extent);
    match extent {
        Some(Extent::One) => as_page(),
        Some(Extent::Many) => as_list().or_else(as_learnt),
        None if is_headline(&study, pick.span) || is_labelled(job, &study, pick.span) => as_page().or_else(as_learnt),
        None => as_list().or_else(as_learnt).or_else(as_page),
    }
}

/// Whether a value is what its page is about.
fn is_headline(study: &Study<'_>, value: Span) -> bool {
    let page = study.page(0);
    let named = |name: Name| page.elements_in(page.span()).map(|id| &page.tree()[id]).filter(move |it| it.name == name);
    let text = squeeze(&page.text(value));
    let is_in_title =
        named(Name::Title).any(|title| squeeze(&page.source().text()[title.inner.range()]).contains(&text));
    let is_main_heading = named(Name::H1).count() < SECTION_ITEMS && named(Name::H1).any(|it| it.inner.covers(value));
    is_main_heading || (is_in_title && text.len() >= SHORTEST_TITLE)
}

/// Whether a value follows a label that the page has once. A list would have it in each record, or above them all.
fn is_labelled(job: &Job<'_>, study: &Study<'_>, value: Span) -> bool {
    let (page, letters) = (study.page(0), &study.shown[0]);
    let run = letters.run_at(value.start());
    let own = letters.runs.get(run).filter(|run| run.start() < value.start());
    let before =
        own.map(|own| Span::new(own.start(), value.start())).or_else(|| letters.runs.get(run.checked_sub(1)?).copied());
    let Some(place) = before else { return false };
    let label = letters.text(place);
    let is_label =
        label.ends_with(':') && (2..LONGEST_LABEL).contains(&label.len()) && !label.contains(char::is_numeric);
    let heads_list = || structures(job, study, value).first().is_some_and(|(_, home)| !home.outer.covers(place));
    is_label && letters.find(label, page.span()).count() == 1 && !heads_list()
}

/// The page's regular layouts that have a value in one of their records, each with that record.
fn structures(job: &Job<'_>, study: &Study<'_>, value: Span) -> Vec<(Layout, Unit)> {
    let bounds = job.text.records();
    let mut found = Vec::new();
    for layout in repeats::ranked(study) {
        // Any text falls into lines.
        if layout.rule.has("lines") && !layout.rule.has_any(&["within", "css"]) {
            continue;
        }
        let layout = Layout { rule: layout.rule.merged(&bounds), ..layout };
        let units = layout.units(study, [0]);
        let home = units.into_iter().filter(|unit| unit.outer.covers(value)).min_by_key(|unit| unit.outer.len());
        let is_record = |home: &Unit| match layout.rule.has("table") {
            true => wholes::is_whole(study, &layout, home),
            false => !is_section(study.page(0), home, value),
        };
        found.extend(home.filter(is_record).map(|home| (layout.clone(), home)));
        if found.len() == LAYOUTS {
            break;
        }
    }
    found
}

/// Whether a value stands in one of several rows or items that a unit holds.
fn is_section(page: &Page, unit: &Unit, value: Span) -> bool {
    let tree = page.tree();
    let item = tree.around(value.start()).find(|&id| matches!(tree[id].name, Name::Li | Name::Tr));
    item.filter(|&id| unit.inner.covers(tree[id].outer()))
        .is_some_and(|id| page.tags_in(unit.inner).filter(|(_, tag)| tag.opens(tree[id].name)).count() >= SECTION_ITEMS)
}

fn list(job: &Job<'_>, study: &Study<'_>, layout: &Layout) -> Option<Candidate> {
    let Rival { rule, cells } = field::rivals(study, layout, &[]).into_iter().next()?;
    let texts = || cells.iter().map(|(_, cell)| cell.as_ref().map_or("", |cell| &cell.text));
    let alike = texts().filter(|text| !text.is_empty() && study.likeness[0].of(text) >= ALIKE).count();
    let with_text = cells.iter().filter(|(unit, _)| !study.shown[0].range(unit.outer).is_empty()).count();
    if alike < 2 || 2 * alike < with_text {
        return None;
    }
    let field = &study.fields[0];
    let records = without_strangers(study, &layout.rule, &cells);
    let rule = if cells.iter().any(|(_, cell)| cell.is_none()) { optional(&rule) } else { rule };
    job.attempt(written(job, &records, field, &rule)?)
}

/// Passes over the units that lack the value, unless they look like records: the locator may be what is at fault.
fn without_strangers(study: &Study<'_>, records: &Rule, cells: &[(Unit, Option<Cell>)]) -> Rule {
    let sizes = |is_filled: bool| -> Vec<usize> {
        let wanted = cells.iter().filter(|(_, cell)| cell.as_ref().is_some_and(|it| !it.text.is_empty()) == is_filled);
        wanted.map(|(unit, _)| study.shown[0].range(unit.outer).len()).collect()
    };
    let gaps = sizes(false);
    let mut filled = sizes(true);
    filled.sort_unstable();
    let usual = filled[filled.len() / 2];
    let like = gaps.iter().filter(|&&size| size.max(usual) <= SIZE_RATIO * size.min(usual)).count();
    let with_text = gaps.iter().filter(|&&size| size > 0).count();
    if gaps.is_empty() || records.has("where") {
        records.clone()
    } else if 2 * like <= with_text {
        records.with("where", &variable(&study.fields[0]), 0.0)
    } else if with_text < gaps.len() && !records.has_any(&["table", "having"]) {
        records.with("having", r"\S", 0.0)
    } else {
        records.clone()
    }
}

fn whole_page(job: &Job<'_>, example: &Example) -> Option<Candidate> {
    let lesson = job.lesson_with_peers(vec![example.clone()]);
    let study = Study::new(&lesson).ok()?;
    let records = job.text.records();
    let rivals = field::rivals(&study, &Layout::of(records.clone()), &[]);
    rivals.iter().find_map(|rival| job.attempt(written(job, &records, &study.fields[0], &rival.rule)?))
}

/// What the learner makes of the value. Where no other page shows what varies, the texts in like places are examples too.
fn learnt(job: &Job<'_>, pick: &Pick, example: &Example, extent: Option<Extent>) -> Option<Candidate> {
    let page = job.shown[pick.page].page;
    let twin = |span: Span| {
        let value = Value { text: page.text(span).into(), span: Some(span), ..example.values[0].clone() };
        Example { page: Some(pick.page), values: vec![value] }
    };
    let is_alone = job.amender.peers.is_empty() || extent == Some(Extent::Many);
    let twins = if is_alone { twins(page, pick.span) } else { Vec::new() };
    let attempt = |examples: Vec<Example>| {
        let lesson = Lesson { extent, ..job.lesson_with_peers(examples) };
        let draft = fit::best(&Study::new(&lesson).ok()?).ok()?;
        let (field, rule) = draft.fields.first()?;
        let records = recut::naming_no_value(&draft.layout.rule).merged(&job.text.records());
        job.attempt(written(job, &records, field, rule)?)
    };
    let with_twins = (!twins.is_empty()).then(|| std::iter::once(example.clone()).chain(twins.into_iter().map(twin)));
    with_twins.and_then(|examples| attempt(examples.collect())).or_else(|| attempt(vec![example.clone()]))
}

fn written(job: &Job<'_>, records: &Rule, field: &str, rule: &Rule) -> Option<Text> {
    job.text.with_records(&hidden::keeping(job, records))?.with_locator(field, rule)
}
