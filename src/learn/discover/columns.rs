//! The fields of a table: its columns under their headers, and the links in them.

use super::names;
use crate::learn::draft::Draft;
use crate::learn::probe::{Layout, Unit, spread};
use crate::learn::rule::Rule;
use crate::learn::study::Study;
use crate::learn::write::values;

/// The rows from which the fields are chosen.
const SAMPLE: usize = 200;

/// The most columns that become fields.
const WIDEST: usize = 200;

/// The locator of the link in a cell.
pub fn link(cell: &Rule) -> Rule {
    cell.with("css", "a[href]", 0.0).with("attr", "href", 0.0)
}

pub fn draft(study: &Study<'_>, layout: Layout, units: &[Unit]) -> Draft {
    let row = units.first().and_then(|unit| study.row_at(unit.page, unit.outer));
    let (width, sample, mut fields) =
        (row.map_or(0, |(table, _)| table.width.min(WIDEST)), spread(units, SAMPLE), Vec::new());
    let header = |column: usize| layout.columns.iter().find(|(_, place)| *place == column).map(|(name, _)| name);
    let cell = |column: usize| match header(column) {
        Some(name) => Rule::of("column", name, 0.0),
        None => Rule::default().with_yaml("column", column + 1, 0.0),
    };
    let rules: Vec<Rule> = (0..width).flat_map(|column| [cell(column), link(&cell(column))]).collect();
    let rows = layout.rows(study, &rules, &sample);
    for column in 0..width {
        let (texts, links) = (values(&rows, 2 * column), values(&rows, 2 * column + 1));
        let is_spanned = column > 0 && header(column).is_none() && texts == values(&rows, 2 * column - 2);
        let name = header(column).and_then(|name| names::from_text(name));
        let name = name.unwrap_or_else(|| match names::from_values(&texts) {
            "text" => format!("column_{}", column + 1),
            kind => kind.into(),
        });
        if !is_spanned && (header(column).is_some() || !texts.is_empty()) {
            names::add(&mut fields, &name, rules[2 * column].clone());
        }
        let repeats_text = links.iter().all(|link| {
            texts.contains(link)
                || (link.starts_with("mailto:") && names::from_values(&texts) == "email")
                || link.starts_with('#')
        });
        if !is_spanned && !repeats_text && 3 * links.len() >= rows.len() {
            names::add(&mut fields, &format!("{name}_link"), rules[2 * column + 1].clone());
        }
    }
    Draft::new(layout, fields)
}
