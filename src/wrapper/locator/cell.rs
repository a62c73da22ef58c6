//! The keys that name a cell of a table: `column` and `heading`.

use super::{Compiler, filled, names};
use crate::extract::Step;
use crate::extract::table::{Column, ColumnKey, Layout, TableLocator};
use crate::yaml::{Entry, Keys, Node};

/// Each with whether it is that of the row.
pub const HEADINGS: [(&str, bool); 2] = [("row", true), ("column", false)];

/// The table whose row a locator searches, and whether a column may be absent from it.
pub type Row<'a> = Option<(&'a mut TableLocator, bool)>;

pub fn column(compiler: &mut Compiler<'_>, entry: &Entry, keys: Keys<'_>, row: &mut Row<'_>) -> Option<Step> {
    check_alone(compiler, entry, keys, &["preceding"])?;
    let Some((table, is_optional)) = row else { return needs_table(compiler, entry, "table: auto") };
    if let Some(number) = entry.node.items().iter().find(|item| item.is_number() && !entry.node.is_number()) {
        let help =
            "put a header's text in quotes; to fall back on a number, write `first: [{column: Year}, {column: 3}]`";
        compiler.yaml.refuse(number.span, "a list of columns holds names alone", help);
    }
    let key = match entry.node.is_number() {
        true => ColumnKey::Number(compiler.yaml.number(&entry.node, 1)?),
        false => ColumnKey::Name(names(compiler, entry, |text| filled(text).map(drop))?),
    };
    let slot = column_slot(table, key, *is_optional);
    table.columns[slot].attributes.extend(keys.get("attr").and_then(Node::scalar).map(String::from));
    Some(Step::Column(slot))
}

pub fn heading(compiler: &mut Compiler<'_>, entry: &Entry, keys: Keys<'_>, row: &mut Row<'_>) -> Option<Step> {
    check_alone(compiler, entry, keys, &["preceding", "column"])?;
    if !row.as_ref().is_some_and(|(table, _)| table.layout == Layout::Cross) {
        return needs_table(compiler, entry, "table: auto, cross: true");
    }
    let is_of_row = compiler.yaml.choice(&entry.node, &HEADINGS)?;
    Some(if is_of_row { Step::RowHeading } else { Step::ColumnHeading })
}

fn check_alone(compiler: &mut Compiler<'_>, entry: &Entry, keys: Keys<'_>, rivals: &[&str]) -> Option<()> {
    let Some(rival) = keys.any(rivals) else { return Some(()) };
    let message = format!("`{}` and `{}` name different places", rival.key, entry.key);
    compiler.yaml.refuse(entry.key_span, message, "keep one of them");
    None
}

fn needs_table(compiler: &mut Compiler<'_>, entry: &Entry, records: &str) -> Option<Step> {
    let message = format!("`{}` needs records that come from a table", entry.key);
    compiler.yaml.refuse(entry.key_span, message, format!("write `records: {{{records}}}`"));
    None
}

/// The place of a column among those that a table locator binds.
pub fn column_slot(table: &mut TableLocator, key: ColumnKey, is_optional: bool) -> usize {
    let slot = table.columns.iter().position(|column| column.key == key).unwrap_or_else(|| {
        table.columns.push(Column { key, is_optional, attributes: Vec::new() });
        table.columns.len() - 1
    });
    table.columns[slot].is_optional &= is_optional;
    slot
}
