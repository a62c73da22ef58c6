//! The locator of a link to the next page.

use super::field;
use crate::diagnostic::{Finding, Span};
use crate::learn::probe::Layout;
use crate::learn::rule::Rule;
use crate::learn::selectors::attribute;
use crate::learn::study::Study;
use crate::learn::{Cell, Example, Lesson, Sample, Value};
use crate::page::Page;

/// The value of `next` for the link whose `href` stands at a place.
pub fn next_locator(sample: Sample<'_>, href: Span) -> Result<String, Finding> {
    let address = sample.page.text(href);
    let value = Value { field: "next".into(), text: address.to_string(), span: Some(href), origin: None };
    let examples = vec![Example { page: Some(0), values: vec![value] }];
    let lesson = Lesson { pages: vec![sample], examples, ..Lesson::default() };
    let rule = Study::new(&lesson).ok().and_then(|study| {
        let whole = Layout::default();
        let rules = by_meaning(sample.page, href);
        let found = whole.read(&study, &rules, &whole.units(&study, [0]));
        let leads_there = |cells: &[Option<Cell>]| cells.iter().flatten().any(|cell| cell.text == address);
        let meant = rules.into_iter().zip(found).find(|(_, cells)| leads_there(cells)).map(|(rule, _)| rule);
        meant.or_else(|| field::rivals(&study, &whole, &[]).into_iter().next().map(|rival| rival.rule))
    });
    rule.map(|rule| rule.to_string()).ok_or_else(|| {
        Finding::error("not-learnt", "no locator was found for this link")
            .advise("write `next: {css: …}` in the wrapper")
    })
}

/// By what the link says. Its position is a poor guide, since later pages also have a link back.
fn by_meaning(page: &Page, href: Span) -> Vec<Rule> {
    let Some(link) = page.tree().opened_by(page.tag_index(href.start())) else { return Vec::new() };
    let text = page.text(page.tree()[link].inner);
    let links = Rule::of("css", "a", 0.0).with("attr", "href", 0.0);
    let mut rules = Vec::new();
    if attribute(page, link, "rel").is_some_and(|rel| rel.split_whitespace().any(|word| word == "next")) {
        rules.push(links.with("css", "a[rel~=next]", 0.0));
    }
    if text.contains(|c: char| !c.is_numeric()) {
        let words: Vec<String> = text.split(|c: char| c.is_ascii_digit()).map(regex::escape).collect();
        let mut pattern = words.join(r"\d+");
        while pattern.contains(r"\d+\d+") {
            pattern = pattern.replace(r"\d+\d+", r"\d+");
        }
        rules.push(links.with("having", &format!("^{pattern}$"), 0.0));
    }
    rules
}
