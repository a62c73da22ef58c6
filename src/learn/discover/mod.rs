//! With no examples: finds a page's main table or repeated structure, or what varies between pages of one template.

mod columns;
pub mod data;
mod names;
mod parts;
mod repeats;
mod slots;

use super::draft::Draft;
use super::rule::variable;
use super::study::Study;
use super::{Lesson, Row, fit};
use crate::diagnostic::Finding;

/// The cost from which a locator is too fragile for a field that no one asked for.
const FRAGILE: f32 = 6.0;

pub fn draft(study: &Study<'_>) -> Result<Draft, Vec<Finding>> {
    let list = repeats::ranked(study).into_iter().take(4).find_map(|layout| {
        let units = layout.units(study, study.all_pages());
        let mut draft = if layout.rule.has("table") {
            columns::draft(study, layout, &units)
        } else {
            parts::draft(study, layout, &units)
        };
        let mut rows = draft.layout.rows(study, &draft.rules(), &draft.layout.units(study, study.all_pages()));
        pass_over_blanks(&mut draft, &mut rows);
        draft.allow_gaps(&rows);
        (!draft.fields.is_empty() && !rows.is_empty()).then_some((draft, rows))
    });
    let examples = slots::examples(study, list.as_ref().map_or(&[], |(_, rows)| rows));
    if !examples.is_empty() {
        let lesson = Lesson { examples, ..study.lesson.clone() };
        let mut draft = Study::new(&lesson).ok().and_then(|study| fit::of_pages(&study)).unwrap_or_default();
        draft.fields.retain(|(_, rule)| rule.cost < FRAGILE);
        if !draft.fields.is_empty() {
            return Ok(Draft { homes: Vec::new(), ..draft });
        }
    }
    list.map(|(draft, _)| draft).ok_or_else(|| {
        let finding =
            Finding::error("not-learnt", "there is no table, list or labelled value here to take for records");
        let help = "give two or three records with `--examples`, or several pages of one template";
        vec![finding.in_file(study.page(0).source().name()).advise(help)]
    })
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
        draft.layout.rule = draft.layout.rule.with("where", &variable(&draft.fields[fullest].0), 0.0);
        rows.retain(|row| has(row, fullest));
    }
}
