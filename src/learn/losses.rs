//! Finds what looks like a record and is left out by the learnt `records`.

use super::draft::Draft;
use super::guard::{TELLING_FIELDS, place};
use super::layouts::is_long;
use super::likeness::Likeness;
use super::probe::{Layout, Unit, spread};
use super::rule::Rule;
use super::study::Study;
use super::weights::loss as weight;
use super::wholes::is_header_row;
use super::write::values;
use super::{Row, unread};
use crate::diagnostic::{Finding, Span, quoted};

/// The records whose values and places the others are compared with.
const MODELS: usize = 200;

/// The cells of a row of another table that are looked at.
const CELLS: usize = 12;

/// The key that leaves something out.
#[derive(Clone, Copy, PartialEq)]
enum Cause {
    Where,
    Within,
    Selector,
    Table,
    /// What opens a record: a bare tag, `start`, `begins` or `regex`.
    Layout,
}

/// A warning for each cause, with the number of such things and the first of them.
pub fn left_out(study: &Study<'_>, draft: &Draft, rows: &[Row]) -> Vec<Finding> {
    let rule = &draft.layout.rule;
    let is_one_table = study.all_pages().all(|page| study.tables(page).iter().any(|at| is_long(study.page(page), at)));
    let last_tag = rule.text("css").and_then(|css| {
        let tag = css.rsplit([' ', '>']).next()?.split(['.', '#', '[', ':']).next()?.to_string();
        (tag != css && !tag.is_empty()).then_some(tag)
    });
    let wider = [
        (Cause::Where, rule.has("where").then(|| rule.clone())),
        (Cause::Within, rule.has("within").then(|| rule.without("within"))),
        (Cause::Selector, last_tag.map(|tag| rule.with("css", &tag, 0.0))),
        (Cause::Table, (rule.has("table") && !is_one_table).then(|| rule.with("table", "table", 0.0))),
    ];
    let mut taken: Vec<(usize, Span)> = rows.iter().map(|row| (row.page, row.span)).collect();
    let mut findings = Vec::new();
    for (cause, rule) in wider {
        let Some(rule) = rule else { continue };
        // Another table may have other headers, so there a value may be in any cell.
        let is_any_cell = cause == Cause::Table;
        let layout = Layout { rule, columns: if is_any_cell { Vec::new() } else { draft.layout.columns.clone() } };
        let cells = (1..=CELLS).map(|column| Rule::default().with_yaml("column", column, 0.0));
        let rules = if is_any_cell { cells.collect() } else { draft.rules() };
        taken.sort_unstable();
        let mut units = layout.units(study, study.all_pages());
        units.retain(|unit| !meets_any(&taken, unit) && !is_header_row(study, unit.page, unit.outer));
        let lost = like_records(study, draft, rows, layout.rows(study, &rules, &units), cause);
        taken.extend(lost.iter().map(|row| (row.page, row.span)));
        findings.extend(lost.first().map(|first| warning(study, cause, first, lost.len())));
    }
    taken.sort_unstable();
    let told = |page: usize, line: Span| {
        let unit = Unit { page, number: 0, outer: line, inner: line };
        meets_any(&taken, &unit)
    };
    let lost = unread::like_first_lines(study, draft, rows, &told);
    findings.extend(lost.first().map(|first| warning(study, Cause::Layout, first, lost.len())));
    findings
}

/// Whether a unit overlaps one of some sorted places.
fn meets_any(taken: &[(usize, Span)], unit: &Unit) -> bool {
    let next = taken.partition_point(|(page, span)| (*page, span.start()) < (unit.page, unit.outer.end()));
    next.checked_sub(1).is_some_and(|last| taken[last].0 == unit.page && taken[last].1.end() > unit.outer.start())
}

fn like_records(study: &Study<'_>, draft: &Draft, rows: &[Row], mut others: Vec<Row>, cause: Cause) -> Vec<Row> {
    let is_any_cell = cause == Cause::Table;
    let models = spread(rows, MODELS);
    let is_usual = |field: &usize| {
        !draft.fields[*field].1.has_any(&["preceding", "fill"]) && 2 * values(&models, *field).len() > models.len()
    };
    let fields: Vec<(usize, Likeness)> =
        (0..draft.fields.len()).filter(is_usual).map(|field| (field, Likeness::new(values(&models, field)))).collect();
    let place_of = |row: &Row| Some(place(study.page(row.page), first_value(row)?.start()));
    let places: Vec<_> = models.iter().map(place_of).collect();
    others.retain(|row| {
        let mut used = Vec::new();
        for (field, likeness) in &fields {
            let mut cells = if is_any_cell { 0..row.cells.len() } else { *field..*field + 1 };
            let is_alike = |&cell: &usize| {
                !used.contains(&cell) && !row.text(cell).is_empty() && likeness.of(row.text(cell)) >= weight::ALIKE
            };
            used.extend(cells.find(is_alike));
        }
        let alike = used.len();
        let is_placed = alike >= TELLING_FIELDS || places.contains(&place_of(row));
        // A row that `where` or a region passes over may lack fields, so it is judged by those that it has.
        let is_filled = |(field, _): &&(usize, Likeness)| {
            !matches!(cause, Cause::Where | Cause::Within) || !row.text(*field).is_empty()
        };
        alike > 0 && alike as f32 >= weight::FIELDS * fields.iter().filter(is_filled).count() as f32 && is_placed
    });
    others
}

fn first_value(row: &Row) -> Option<Span> {
    row.cells.iter().flatten().find(|cell| !cell.text.is_empty()).map(|cell| cell.span)
}

fn warning(study: &Study<'_>, cause: Cause, first: &Row, number: usize) -> Finding {
    let page = study.page(first.page);
    let things = if number == 1 { "1 thing that looks".into() } else { format!("{number} things that look") };
    let cause = match cause {
        Cause::Where => "where",
        Cause::Within => "within",
        Cause::Selector => "css",
        Cause::Table => "table",
        Cause::Layout => "records",
    };
    let message = format!(
        "the learnt `{cause}` leaves out {things} like the records, such as {}",
        quoted(&page.text(first.span))
    );
    Finding::warning("left-out", message)
        .at(page.source().at(first_value(first).unwrap_or(first.span)))
        .advise("if that is a record, add it to the examples and learn again")
}
