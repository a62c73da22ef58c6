//! The fields of records that are a line with an indented block below it.
//!
//! Such a record reaches back to the block before it, and so may hold a heading too. Its own line is the last one.

use super::names;
use crate::learn::draft::Draft;
use crate::learn::layouts::INDENT_END;
use crate::learn::probe::{Layout, Unit, spread};
use crate::learn::rule::{Rule, variable};
use crate::learn::study::Study;
use crate::learn::weights::unaided::ONE_LINE_ABOVE;
use crate::learn::write::values;
use crate::page::Name;

/// The records on which the locators are tried.
const SAMPLE: usize = 120;

/// The layout that ends each record with its block, if that is the given one or parts what that one joins.
fn by_blocks(study: &Study<'_>, given: &Layout, units: &[Unit]) -> Option<Layout> {
    if given.rule.text("end").is_some_and(|token| token == INDENT_END) {
        return Some(given.clone());
    }
    // An entry that lacks the link or the style which opens the others joins the one before it.
    let token = given.rule.text("start")?;
    let opens_block = Name::of(token.trim_matches(['<', '>']).as_bytes()).is_block();
    let blocks_in =
        |unit: &Unit| study.page(unit.page).tags_in(unit.inner).filter(|(_, tag)| tag.opens(Name::Blockquote)).count();
    let joins_records = !opens_block && units.iter().map(blocks_in).sum::<usize>() > units.len();
    joins_records.then(|| Layout::of(given.rule.without("start").without("where").with("end", INDENT_END, 0.0)))
}

/// `None` for records of another kind, or if they have several lines above their blocks.
pub fn draft(study: &Study<'_>, given: &Layout, units: &[Unit]) -> Option<Draft> {
    let layout = by_blocks(study, given, units)?;
    let units = &layout.units(study, study.all_pages());
    let above = |line: i32| Rule::of("drop", "blockquote", 0.0).with_yaml("line", line, 0.0);
    let link = above(-1).with("css", "a", 0.0).with("attr", "href", 0.0);
    let rules = [above(-1), Rule::of("css", "blockquote", 0.0), link, above(2)];
    let mut rows = layout.rows(study, &rules, &spread(units, SAMPLE));
    rows.retain(|row| !row.text(1).is_empty());
    let [lines, blocks, links, second_lines] = [0, 1, 2, 3].map(|field| values(&rows, field));
    if (lines.len().saturating_sub(second_lines.len()) as f32) <= ONE_LINE_ABOVE * rows.len() as f32 {
        return None;
    }

    let [line, block, link, _] = rules;
    let mut fields = Vec::new();
    names::add(&mut fields, if names::from_values(&lines) == "name" { "name" } else { "title" }, line);
    names::add(&mut fields, if names::from_values(&blocks) == "description" { "description" } else { "text" }, block);
    // What follows the last block is the page's foot.
    let rule = layout.rule.with("where", &variable(&fields[1].0), 0.0);
    if !links.is_empty() {
        names::add(&mut fields, "link", link);
    }
    let mut draft = Draft::new(Layout::of(rule), fields);
    let mut rows = draft.layout.rows(study, &draft.rules(), units);
    rows.retain(|row| !row.text(1).is_empty());
    draft.allow_gaps(&rows);
    Some(draft)
}
