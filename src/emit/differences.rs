//! What differs between two sources, as a table, CSV or JSON Lines.

use std::borrow::Cow;
use std::io::{self, Write};

use rustc_hash::FxHashMap;
use serde_json::Value;

use super::RecordStyle;
use super::answers::table;
use crate::diff::Difference;
use crate::model::axiom::split_iri;
use crate::rdf::RDF;

const COLUMNS: [&str; 7] = ["change", "key", "name", "old", "new", "old_at", "new_at"];
/// The columns that come last, and only on request.
const PLACES: usize = 2;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DifferenceFormat {
    Table,
    Csv,
    JsonLines,
}

#[derive(Clone, Copy, Debug)]
pub struct DifferenceStyle {
    pub format: DifferenceFormat,
    pub shows_source: bool,
    /// A spreadsheet must take no cell for a formula.
    pub is_for_spreadsheet: bool,
}

impl DifferenceStyle {
    pub fn write(self, rows: &[Difference], out: &mut dyn Write) -> io::Result<()> {
        match self.format {
            DifferenceFormat::Table if rows.is_empty() => Ok(()),
            DifferenceFormat::Table => self.table(rows, out),
            DifferenceFormat::Csv => self.csv(rows, out),
            DifferenceFormat::JsonLines => rows.iter().try_for_each(|row| {
                let cells = self.columns().iter().zip(cells(row));
                let members: Vec<_> = cells.map(|(name, cell)| format!("\"{name}\":{}", Value::from(cell))).collect();
                writeln!(out, "{{{}}}", members.join(","))
            }),
        }
    }

    fn columns(self) -> &'static [&'static str] {
        &COLUMNS[..COLUMNS.len() - if self.shows_source { 0 } else { PLACES }]
    }

    fn csv(self, rows: &[Difference], out: &mut dyn Write) -> io::Result<()> {
        let style = RecordStyle { is_for_spreadsheet: self.is_for_spreadsheet, ..RecordStyle::default() };
        let mut line = Vec::from(if self.is_for_spreadsheet { "\u{FEFF}" } else { "" });
        style.row(self.columns().iter().map(|name| (name, true)), &mut line);
        out.write_all(&line)?;
        rows.iter().try_for_each(|row| {
            let [old, new] = row.are_numbers();
            let are_texts = [true, true, true, !old, !new, true, true];
            line.clear();
            style.row(
                cells(row).into_iter().map(Option::unwrap_or_default).zip(are_texts).take(self.columns().len()),
                &mut line,
            );
            out.write_all(&line)
        })
    }

    /// A relation or a category goes by its own name, unless another in the table has that too.
    fn table(self, rows: &[Difference], out: &mut dyn Write) -> io::Result<()> {
        let is_category = |row: &Difference| row.name().strip_prefix(RDF) == Some("type");
        let mut meanings = FxHashMap::<&str, Option<&str>>::default();
        for row in rows {
            let iris = if is_category(row) { [row.old_value(), row.new_value()] } else { [Some(row.name()), None] };
            for iri in iris.into_iter().flatten() {
                meanings.entry(split_iri(iri).1).or_insert(Some(iri)).take_if(|known| *known != iri);
            }
        }
        let shorten = |cell: &mut Cow<'_, str>| {
            let name = split_iri(cell).1;
            if !name.is_empty() && meanings.get(name) == Some(&Some(cell)) {
                *cell = name.to_owned().into();
            }
        };
        let shown = |row| {
            let mut cells = cells(row).map(|cell| cell.map(show_spaces).unwrap_or_default());
            let [_, _, name, old, new, ..] = &mut cells;
            if is_category(row) {
                *name = "category".into();
                [old, new].into_iter().for_each(shorten);
            } else {
                shorten(name);
            }
            cells.into_iter().take(self.columns().len())
        };
        let columns: Vec<String> = self.columns().iter().map(ToString::to_string).collect();
        table(&columns, || rows.iter().map(shown), out)
    }
}

/// In a table, only quotes can show a text that is empty or has a space at an end.
fn show_spaces(text: Cow<'_, str>) -> Cow<'_, str> {
    if text.is_empty() || text.trim().len() < text.len() { format!("{text:?}").into() } else { text }
}

fn cells(row: &Difference) -> [Option<Cow<'_, str>>; 7] {
    let texts = [Some(row.key()), Some(row.name()), row.old_value(), row.new_value(), row.old_place(), row.new_place()];
    let [key, name, old, new, old_at, new_at] = texts.map(|text| text.map(Cow::from));
    [Some(row.change().to_string().into()), key, name, old, new, old_at, new_at]
}
