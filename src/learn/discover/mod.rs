//! With no examples: finds a page's main table or repeated structure, or what varies between pages of one template.

mod columns;
pub mod data;
mod indented;
mod json;
pub mod long;
mod names;
mod parts;
pub mod repeats;
pub mod segments;
mod slots;
pub mod typed;

use super::draft::Draft;
use super::probe::Unit;
use super::study::Study;
use super::weights::unaided::FRAGILE;
use super::{Extent, Lesson, Row, fit, guard};
use crate::diagnostic::Finding;
use crate::page::Kind;

/// The best layouts that are tried, until one gives records.
const LAYOUTS: usize = 4;

pub fn draft(study: &Study<'_>) -> Result<Draft, Vec<Finding>> {
    let extent = study.lesson.extent;
    let layouts = if extent == Some(Extent::One) { Vec::new() } else { repeats::ranked(study) };
    let list = layouts.into_iter().take(LAYOUTS).find_map(|layout| {
        let units = layout.units(study, study.all_pages());
        let mut draft = if layout.rule.has("table") {
            columns::draft(study, layout, &units)
        } else {
            parts::draft(study, layout, &units)
        };
        let mut rows = draft.layout.rows(study, &draft.rules(), &units);
        pass_over_blanks(&mut draft, &mut rows);
        draft.allow_gaps(&rows);
        (!draft.fields.is_empty() && !rows.is_empty()).then_some((draft, rows, units))
    });
    let rows = list.as_ref().map_or(&[][..], |(_, rows, _)| rows);
    let is_list = extent == Some(Extent::Many) || (study.lesson.pages.len() == 1 && !rows.is_empty());
    let examples = if is_list { Vec::new() } else { slots::examples(study, rows) };
    if !examples.is_empty() {
        let lesson = Lesson { examples, ..study.lesson.clone() };
        let mut draft = Study::new(&lesson).ok().and_then(|study| fit::of_pages(&study)).unwrap_or_default();
        draft.fields.retain(|(_, rule)| rule.cost < FRAGILE);
        if !draft.fields.is_empty() {
            return Ok(Draft { homes: Vec::new(), ..draft });
        }
    }
    let refined = list.map(|(plain, _, units)| {
        indented::draft(study, &plain.layout, &units).or_else(|| of_typed_list(study, &plain, &units)).unwrap_or(plain)
    });
    refined.ok_or_else(|| {
        let finding =
            Finding::error("not-learnt", "there is no table, list or labelled value here to take for records");
        let help = "give two or three records with `--examples`, or several pages of one template";
        vec![finding.in_file(study.page(0).source().name()).advise(help)]
    })
}

/// A draft from the pieces of the records' texts, unless headers or classes already say what the fields are.
fn of_typed_list(study: &Study<'_>, plain: &Draft, units: &[Unit]) -> Option<Draft> {
    let has_classes = |unit: &&Unit| {
        let page = study.page(unit.page);
        page.tags_in(unit.inner).any(|(_, tag)| tag.kind == Kind::Open && page.attribute(tag, "class").is_some())
    };
    let has_header = plain.layout.rule.has("table") || plain.layout.rule.has("having");
    if has_header || 2 * units.iter().filter(has_classes).count() > units.len() {
        return None;
    }
    let lesson = Lesson { examples: typed::examples(study, units), extent: Some(Extent::Many), ..study.lesson.clone() };
    let taught = Study::new(&lesson).ok().filter(|taught| !taught.examples.is_empty())?;
    // The examples' values all stand in their records, so a layout that reads one from above has cut them apart.
    let is_whole = |draft: &Draft| draft.fields.iter().all(|(_, rule)| !rule.has("preceding"));
    let fitted = fit::of_all_lists(&taught).filter(is_whole).or_else(|| fit::under(&taught, &plain.layout))?;
    let mut draft = Draft { homes: Vec::new(), ..fitted };
    draft.untangle(study, true).ok()?;
    let (rows, _) = draft.run(study).ok()?;
    // What only the rows that are passed over have is no field.
    let mut are_found = (0..draft.fields.len()).map(|field| rows.iter().any(|row| !row.text(field).is_empty()));
    let condition = draft.layout.rule.text("where").unwrap_or_default();
    draft.fields.retain(|(name, _)| are_found.next() == Some(true) || condition.contains(name.as_str()));
    (!rows.is_empty()).then_some(draft)
}

/// Where rows have next to nothing, adds a `where` on the field that most others have.
fn pass_over_blanks(draft: &mut Draft, rows: &mut Vec<Row>) {
    let fields = 0..draft.fields.len();
    let has = |row: &Row, field: usize| !row.text(field).is_empty();
    let Some(fullest) = fields.clone().rev().max_by_key(|&field| rows.iter().filter(|row| has(row, field)).count())
    else {
        return;
    };
    let lacking: Vec<&Row> = rows.iter().filter(|row| !has(row, fullest)).collect();
    if !lacking.is_empty()
        && !draft.layout.rule.has("where")
        && lacking.iter().all(|row| 3 * fields.clone().filter(|&field| has(row, field)).count() < fields.len())
    {
        draft.layout.rule =
            draft.layout.rule.with("where", &guard::any_filled(draft, fullest, lacking.into_iter()), 0.0);
        rows.retain(|row| has(row, fullest));
    }
}
