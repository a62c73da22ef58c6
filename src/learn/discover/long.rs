//! A page that is one long table under headers. Its locators are read off a few rows, and run once over all of them.
//!
//! If that run meets a row that may be no record, the usual search takes over.

use super::{columns, repeats};
use crate::learn::doubt::Doubt;
use crate::learn::draft::Draft;
use crate::learn::guard::Verdicts;
use crate::learn::letters::same;
use crate::learn::probe::{Layout, Unit};
use crate::learn::rule::Rule;
use crate::learn::study::{Known, Spot, Study};
use crate::learn::{Extent, Learnt, Row, layouts, noise, write};
use crate::page::Table;

pub fn learn(study: &Study<'_>) -> Option<Learnt> {
    let page = study.page(0);
    let is_one_list = study.lesson.pages.len() == 1 && study.lesson.extent != Some(Extent::One);
    if !is_one_list || page.tags().len() < layouts::LONG_TABLE || !study.lesson.wrong.is_empty() {
        return None;
    }
    let table = study.tables(0).iter().find(|table| layouts::is_long(page, table))?;
    if !noise::selectors(page).is_empty() {
        return None;
    }
    let mut draft = if study.examples.is_empty() { of_all_columns(study, table)? } else { of_examples(study, table)? };
    let mut lenient = draft.clone();
    lenient.fields.iter_mut().for_each(|(_, rule)| *rule = rule.with_yaml("optional", true, 0.0));
    let (rows, faults) = lenient.run(study).ok()?;
    draft.allow_gaps(&rows);
    holds(study, &draft, &rows).then(|| write::finish_run(study, draft, rows, faults))
}

fn unit(table: &Table, row: usize, number: usize) -> Unit {
    Unit { page: 0, number, outer: table.rows[row].span, inner: table.rows[row].span }
}

fn of_all_columns(study: &Study<'_>, table: &Table) -> Option<Draft> {
    let layout = repeats::tables(study, 0).into_iter().next().filter(|layout| layout.columns.len() > 1)?;
    let units: Vec<Unit> = (1..table.rows.len()).map(|row| unit(table, row, row - 1)).collect();
    Some(columns::draft(study, layout, &units))
}

fn of_examples(study: &Study<'_>, table: &Table) -> Option<Draft> {
    let layout = layouts::of_long_table(study)?;
    let homes: Vec<usize> = study.examples.iter().map(|known| home(table, known)).collect::<Option<_>>()?;
    let field = |field: usize| Some((study.fields[field].clone(), locator(study, table, &layout, &homes, field)?));
    let fields: Vec<(String, Rule)> = (0..study.fields.len()).map(field).collect::<Option<_>>()?;
    let homes = homes.iter().map(|&row| unit(table, row, row.saturating_sub(1))).collect();
    Some(Draft { homes, ..Draft::new(layout, fields) })
}

/// The first row that holds all of an example's values.
fn home(table: &Table, known: &Known<'_>) -> Option<usize> {
    let filled = || known.spots.iter().filter(|spots| !spots.is_empty());
    let row_of = |spot: &Spot| table.rows.partition_point(|row| row.span.end() < spot.span.end());
    let holds_all = |&row: &usize| {
        let holds = |spot: &Spot| {
            spot.doubt == Doubt::NONE && table.rows.get(row).is_some_and(|row| row.span.covers(spot.span))
        };
        filled().all(|spots| spots.iter().any(holds))
    };
    filled().min_by_key(|spots| spots.len())?.iter().map(row_of).find(holds_all)
}

/// The locator of the only column whose text, or whose link, is a field's value in every example that has one.
fn locator(study: &Study<'_>, table: &Table, layout: &Layout, homes: &[usize], field: usize) -> Option<Rule> {
    let filled = || study.examples.iter().zip(homes).filter(|(known, _)| known.is_filled(field));
    let gives = |column: usize, attribute: Option<&str>| {
        filled().all(|(known, &row)| {
            let is_in_cell = |spot: &Spot| table.cell(row, column).is_some_and(|cell| cell.span.covers(spot.span));
            let mut whole = known.spots[field].iter().filter(|spot| spot.doubt == Doubt::NONE);
            whole.any(|spot| is_in_cell(spot) && spot.attribute.as_ref().map(|(_, name)| name.as_str()) == attribute)
        })
    };
    filled().next()?;
    let mut fitting = Vec::new();
    for (name, column) in &layout.columns {
        let cell = Rule::of("column", name, 0.0);
        fitting.extend(gives(*column, Some("href")).then(|| columns::link(&cell)));
        fitting.extend(gives(*column, None).then_some(cell));
    }
    fitting.pop().filter(|_| fitting.is_empty())
}

/// Whether the rows give the examples, and all are records.
fn holds(study: &Study<'_>, draft: &Draft, rows: &[Row]) -> bool {
    if study.examples.is_empty() {
        let is_filled = |field: usize| rows.iter().all(|row| !row.text(field).is_empty());
        return !rows.is_empty() && (0..draft.fields.len()).any(is_filled);
    }
    let fields: Vec<usize> = (0..study.fields.len()).collect();
    let is_given = |(example, known): (usize, &Known<'_>)| {
        let gives = |row: &Row| fields.iter().all(|&at| known.text(at).is_none_or(|text| same(row.text(at), text)));
        draft.row_of(example, rows).is_some_and(|row| gives(&rows[row]))
    };
    study.examples.iter().enumerate().all(is_given)
        && Verdicts::new(study, &fields, &draft.rules(), rows).0.iter().all(|&worth| worth > 0.0)
}
