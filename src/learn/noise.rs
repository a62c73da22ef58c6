//! Sort keys and footnote marks, which stand in a value's element and are no part of the value.

use super::draft::Draft;
use super::selectors::attribute;
use super::study::Study;
use crate::page::{ElementId, Kind, Name, Page};

/// The classes that mark them.
const CLASSES: &[&str] = &["sortkey", "sort-key", "reference", "footnote", "footnote-ref", "fnref", "noprint"];
/// A raised link within the page.
const FOOTNOTE: &str = "sup:has(a[href^=\"#\"])";
/// The most letters in a footnote mark. A `reference` with more is a citation, and is wanted.
const LONGEST_MARK: usize = 12;

/// Adds a `drop` for those in the records, if it changes some value, empties none and keeps the examples.
pub fn leave_out(study: &Study<'_>, draft: &mut Draft) {
    let mut selectors: Vec<String> = study.all_pages().flat_map(|page| selectors(study.page(page))).collect();
    selectors.sort_unstable();
    selectors.dedup();
    if selectors.is_empty() {
        return;
    }
    let Ok((rows, _)) = draft.run(study) else { return };
    for field in 0..draft.fields.len() {
        let mut tried = draft.clone();
        tried.fields[field].1 = draft.fields[field].1.with("drop", &selectors.join(", "), 0.0);
        let Ok((clean, _)) = tried.run(study) else { continue };
        let changed = || (0..rows.len()).filter(|&row| rows[row].text(field) != clean[row].text(field));
        let is_example =
            |row: usize| (0..study.examples.len()).any(|example| draft.row_of(example, &rows) == Some(row));
        let is_harmless =
            clean.len() == rows.len() && !changed().any(|row| is_example(row) || clean[row].text(field).is_empty());
        if is_harmless && changed().next().is_some() && !draft.fields[field].1.has("drop") {
            *draft = tried;
        }
    }
}

/// The selectors for those on a page.
pub fn selectors(page: &Page) -> Vec<String> {
    let may_be_noise = |name: Name| matches!(name, Name::Span | Name::Other | Name::A | Name::Small);
    let opened = page.tags().iter().enumerate().filter(|(_, tag)| tag.kind == Kind::Open && may_be_noise(tag.name));
    let marked = opened
        .filter(|(_, tag)| page.name_of(tag).eq_ignore_ascii_case("sup") || page.attribute(tag, "class").is_some());
    marked.filter_map(|(index, _)| selector(page, page.tree().opened_by(index)?)).collect()
}

fn selector(page: &Page, id: ElementId) -> Option<String> {
    let is_short = || page.text(page.tree()[id].inner).chars().count() <= LONGEST_MARK;
    let classes = attribute(page, id, "class").unwrap_or_default();
    if let Some(class) = classes.split_whitespace().find(|class| CLASSES.contains(class)) {
        return (class.starts_with("sort") || is_short()).then(|| format!(".{class}"));
    }
    let is_raised = super::selectors::tag_name(page, id) == "sup";
    let mut links = page.tree().children(id).filter_map(|child| attribute(page, child, "href"));
    (is_raised && links.any(|link| link.starts_with('#')) && is_short()).then(|| FOOTNOTE.into())
}
