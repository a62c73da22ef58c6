//! The options that say what a field's text means: `type`, `missing` and `map`.

use super::Compiler;
use crate::diagnostic::{Finding, Origin, quoted};
use crate::extract::ValueTable;
use crate::extract::template::{Kind, Shape};
use crate::open;
use crate::page::{Page, collapse};
use crate::value::{self, Author};
use crate::yaml::{Keys, Node, Value};

pub const KINDS: [(&str, Kind); 7] = [
    ("text", Kind::Text),
    ("url", Kind::Url),
    ("number", Kind::Number),
    ("date", Kind::Date),
    ("duration", Kind::Duration),
    ("truth", Kind::Truth),
    ("html", Kind::Html),
];

/// The values that a wrapper itself gives to a field, each with its place, so that they can be checked at once.
pub type Mapped = Vec<(String, Origin)>;

impl Compiler<'_> {
    pub(super) fn shape(&mut self, name: &str, keys: Keys<'_>) -> Shape {
        let kind = keys.get("type").and_then(|node| self.yaml.choice(node, &KINDS)).unwrap_or_default();
        Shape { kind, ..Shape::text(name, &self.conventions(keys, kind)) }
    }

    /// Those given here, and those of the top level.
    pub(super) fn missing(&mut self, keys: Keys<'_>) -> Vec<String> {
        let own = keys.get("missing").map(|node| self.yaml.texts(node)).unwrap_or_default();
        own.into_iter().map(|text| collapse(text.into()).into_owned()).chain(self.missing.iter().cloned()).collect()
    }

    pub(super) fn value_table(&mut self, node: &Node) -> (ValueTable, Mapped) {
        let pairs =
            if node.scalar().is_some() { self.pairs_in_file(node).unwrap_or_default() } else { self.pairs(node) };
        let (mut table, mut mapped) = (ValueTable::default(), Mapped::new());
        for (text, value, origin) in pairs {
            if let Some(other) = table.insert(&text, &value).filter(|other| *other != value) {
                let message = format!("{} is mapped to both {} and {}", quoted(&text), quoted(&other), quoted(&value));
                self.yaml.findings.push(Finding::error("bad-setting", message).at(origin.clone()).advise("keep one"));
            }
            mapped.push((value, origin));
        }
        // The first row of a file may be a header, whose cell is no value.
        let first = usize::from(node.scalar().is_some()).min(mapped.len());
        (table, mapped.split_off(first))
    }

    fn pairs(&mut self, node: &Node) -> Vec<(String, String, Origin)> {
        let entries = self.yaml.entries(node, "`map`").iter();
        let pairs = entries.filter_map(|entry| {
            let value = if matches!(entry.node.value, Value::Blank) { "" } else { self.yaml.text(&entry.node)? };
            Some((entry.key.clone(), value.into(), self.yaml.at(entry.node.span)))
        });
        pairs.collect()
    }

    fn pairs_in_file(&mut self, node: &Node) -> Option<Vec<(String, String, Origin)>> {
        let path = self.needed_file(node)?;
        let decoded = self.yaml.accept(open::text_file(self.surroundings.access, &path), node.span)?;
        let page = Page::sheet(decoded.source, None);
        self.yaml.findings.extend(decoded.findings.into_iter().chain(page.findings().iter().cloned()));
        let table = self.yaml.accept(page.tables(true), node.span)?.pop()?;
        let mut pairs = Vec::new();
        for row in 0..table.rows.len() {
            let cells: Vec<_> = table.cells(row).map(|(_, cell)| (page.text(cell.span), cell.span)).collect();
            match &cells[..] {
                _ if cells.iter().all(|(text, _)| text.is_empty()) => {}
                [(text, _), (value, span), rest @ ..] if rest.iter().all(|(text, _)| text.is_empty()) => {
                    pairs.push((text.to_string(), value.to_string(), page.source().at(*span)));
                }
                _ => self.yaml.findings.push(
                    Finding::error("bad-setting", "a row of a `map` file must have two cells")
                        .at(page.source().at(table.rows[row].span))
                        .advise("give the page's text, then the value; put a text with a comma in double quotes"),
                ),
            }
        }
        Some(pairs)
    }

    /// A `default` or a mapped value that does not fit the field's type would fail on some page, so it fails here.
    pub(super) fn check_constants(&mut self, mapped: &Mapped, shape: &Shape) {
        for (text, origin) in mapped.iter().filter(|(text, _)| !text.is_empty()) {
            let conventions = shape.conventions.for_text(text, Author::Wrapper);
            let fault = match shape.kind {
                Kind::Number => {
                    value::number(text, &conventions).err().or_else(|| shape.conventions.doubt_about_constant(text))
                }
                Kind::Date => value::written_date(text, &conventions).err(),
                Kind::Duration => value::duration(text, &conventions).err(),
                Kind::Truth => value::truth(text).err(),
                _ => None,
            };
            self.yaml.findings.extend(fault.map(|finding| finding.at(origin.clone())));
        }
    }
}
