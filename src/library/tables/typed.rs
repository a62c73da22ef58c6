//! The values of columns that have a type.
//!
//! A wrapper is written with a part for each such column, so a cell is read, and refused, just as a field is.

use std::path::Path;

use rustc_hash::FxHashMap;

use super::options::ColumnChoice;
use super::{Table, TableOptions};
use crate::diagnostic::{Finding, Source, quoted};
use crate::extract::Candidate;
use crate::extract::table::Whole;
use crate::learn::inferred_type;
use crate::open::Opened;
use crate::pipeline::loader::Loader;
use crate::pipeline::settings::Settings;
use crate::records::{Field, Value};
use crate::wrapper::Wrapper;
use crate::yaml::edit::quote;

/// What findings call the wrapper.
const NAME: &str = "types";

struct TypedColumn {
    table: usize,
    column: usize,
    keys: String,
    /// No one asked for its type, so it stays text if a cell does not fit.
    is_inferred: bool,
    values: Vec<Value>,
    findings: Vec<Finding>,
}

/// There is a table for each whole.
pub fn add_values(
    settings: &Settings,
    options: &TableOptions,
    opened: &Opened,
    wholes: &[Whole<'_>],
    tables: &mut [Table],
) -> Result<(), Vec<Finding>> {
    let mut columns = typed_columns(options, opened, wholes);
    if columns.is_empty() {
        return Ok(());
    }
    let source = Source::new(NAME, wrapper_text(options, wholes, &columns));
    let wrapper = Wrapper::compile(source, Path::new(""), Loader::new(settings, None).surroundings(), Vec::new())?;
    let rows_by_start: Vec<FxHashMap<usize, usize>> = wholes.iter().map(data_rows).collect();
    let mut take = |record: Candidate<'_, '_>| {
        let column = &mut columns[record.part];
        let Some(&row) = rows_by_start[column.table].get(&record.context.span.start()) else { return };
        if let Some(found) = record.values.first().filter(|found| !record.is_rejected() && !found.datum.is_empty()) {
            column.values[row] = Field::new(found, opened.page.source()).value().clone();
        }
        // The wrapper counts the header among its records.
        let label = || format!("column {}", quoted(&wholes[column.table].names[column.column]));
        column.findings.extend(record.findings.into_iter().map(|finding| finding.labelled(label())));
    };
    // The tables have their own warnings about rows and cells already.
    wrapper.plan.read(&opened.page, &opened.url, &mut Vec::new(), &mut take).map_err(|refusal| vec![refusal])?;
    for typed in columns.into_iter().filter(|typed| !typed.is_inferred || typed.findings.is_empty()) {
        let table = &mut tables[typed.table];
        table.columns[typed.column].values = Some(typed.values);
        table.findings.extend(typed.findings);
    }
    Ok(())
}

fn typed_columns(options: &TableOptions, opened: &Opened, wholes: &[Whole<'_>]) -> Vec<TypedColumn> {
    let mut columns = Vec::new();
    for (table, whole) in wholes.iter().enumerate() {
        for (column, name) in whole.names.iter().enumerate() {
            let asked = options.types.iter().find(|(choice, _)| match choice {
                ColumnChoice::Named(wanted) => wanted == name,
                ColumnChoice::At(place) => *place == column,
            });
            let infer = || {
                let cells = whole.rows.iter().zip(&whole.columns[column]).filter(|(row, _)| !row.is_section);
                let is_value = |text: &&str| !text.is_empty() && !options.missing.iter().any(|other| other == text);
                let texts: Vec<&str> = cells.map(|(_, text)| text.as_ref()).filter(is_value).collect();
                inferred_type(&opened.page, name, &texts, options.locale.as_deref())
            };
            let keys = asked.map(|(_, keys)| keys.clone()).or_else(|| options.infers_types.then(infer).flatten());
            columns.extend(keys.map(|keys| TypedColumn {
                table,
                column,
                keys,
                is_inferred: asked.is_none(),
                values: vec![Value::Absent; whole.rows.len()],
                findings: Vec::new(),
            }));
        }
    }
    columns
}

fn wrapper_text(options: &TableOptions, wholes: &[Whole<'_>], columns: &[TypedColumn]) -> String {
    let missing: Vec<String> = options.missing.iter().map(|text| quote(text)).collect();
    let drop = options.drop.as_ref().map(|selector| format!(", drop: {}", quote(selector))).unwrap_or_default();
    let hidden = options.rules.keeps_hidden;
    let mut text = String::from("wrapper: 1\naddresses: iri\n");
    text.extend(options.locale.as_ref().map(|locale| format!("locale: {}\n", quote(locale))));
    text.extend((!missing.is_empty()).then(|| format!("missing: [{}]\n", missing.join(", "))));
    text += "parts:\n";
    for TypedColumn { table, column, keys, .. } in columns {
        let whole = &wholes[*table];
        let name = quote(&whole.names[*column]);
        text += &format!("  - records: {{table: {}, header: false, hidden: {hidden}{drop}}}\n", whole.number);
        text += &format!("    fields:\n      ? {name}\n      : {{{keys}, column: {}, optional: true}}\n", column + 1);
    }
    text
}

/// The rows that head no section, by where they start.
fn data_rows(whole: &Whole<'_>) -> FxHashMap<usize, usize> {
    let rows = whole.rows.iter().enumerate().filter(|(_, row)| !row.is_section);
    rows.map(|(index, row)| (row.span.start(), index)).collect()
}
