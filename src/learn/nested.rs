//! Relearns a field that has `fields` of its own. Its items are learnt as a list, and then the fields inside them,
//! on a page that is made of those items alone.

use super::draft::Draft;
use super::letters::squeeze;
use super::probe::Layout;
use super::rule::Rule;
use super::study::Study;
use super::{Example, Lesson, Sample, Value, fit};
use crate::diagnostic::{Source, Span};
use crate::page::Page;

/// The places of an item's first value from which its others are sought.
const MOST_STARTS: usize = 200;
/// The most bytes between two values of one item.
const WIDEST_GAP: usize = 1000;
/// A tag that no page has.
const ITEM: &str = "shod-item";

/// Where an item's values stand closest together.
fn place(study: &Study<'_>, page: usize, item: &[Value]) -> Option<Span> {
    let spots = |value: &Value| study.spots(page, &value.text, None).into_iter().map(|spot| spot.span);
    let all: Vec<Vec<Span>> = item.iter().map(|value| spots(value).collect()).collect();
    let around = |&first: &Span| {
        let nearest = |spans: &Vec<Span>| spans.iter().copied().min_by_key(|span| span.start().abs_diff(first.start()));
        let spans: Vec<Span> = all.iter().map(nearest).collect::<Option<_>>()?;
        Some(Span::new(spans.iter().map(|at| at.start()).min()?, spans.iter().map(|at| at.end()).max()?))
    };
    all.first()?
        .iter()
        .take(MOST_STARTS)
        .filter_map(around)
        .min_by_key(|span| span.len())
        .filter(|at| at.len() < WIDEST_GAP)
}

/// The items as the page shows them, on separate lines. Each takes in the closing brackets after its last value.
pub fn spelling(study: &Study<'_>, page: usize, items: &[Vec<Value>]) -> Option<String> {
    let html = study.page(page);
    let text = |item: &Vec<Value>| {
        let span = place(study, page, item)?;
        let after = &html.source().text()[span.end()..];
        let closing = after.len() - after.trim_start_matches([')', ']']).len();
        Some(html.text(Span::new(span.start(), span.end() + closing)).into_owned())
    };
    Some(items.iter().map(text).collect::<Option<Vec<_>>>()?.join("\n"))
}

/// The locators of the fields inside the items that a field of a draft finds.
pub fn inner_fields(study: &Study<'_>, draft: &Draft, field: usize, items: &[Vec<Value>]) -> Option<Draft> {
    let mut sources = draft.clone();
    let rule = &draft.fields[field].1;
    // What an expression takes has no tags.
    let is_source = !rule.has_any(&["regex", "chars", "first", "split"]);
    sources.fields[field].1 = if is_source { rule.with("type", "html", 0.0) } else { rule.clone() };
    let html: String =
        sources.items(study, field).iter().map(|item| format!("<div><{ITEM}>{item}</{ITEM}></div>\n")).collect();
    let page = Page::new(Source::new("the nested records", html));
    let shown = squeeze(&page.text(page.span()));
    let mut examples: Vec<Example> = Vec::new();
    for item in items.iter().filter(|item| item.iter().any(|value| shown.contains(&squeeze(&value.text)))) {
        let is_same = |known: &Example| known.values.iter().map(|at| &at.text).eq(item.iter().map(|at| &at.text));
        if !examples.iter().any(is_same) {
            examples.push(Example { page: Some(0), values: item.clone() });
        }
    }
    let lesson = Lesson { pages: vec![Sample { page: &page, ..study.lesson.pages[0] }], examples, ..Lesson::default() };
    let inner = Study::new(&lesson).ok().filter(|inner| !inner.examples.is_empty())?;
    let mut draft = fit::under(&inner, &Layout::of(Rule::of("css", ITEM, 0.0)))?;
    // An item need not be an element, so its fields cannot be tied to one.
    draft.exchange_tangled(&inner).ok()?;
    Some(draft)
}
