//! Lists a page's tables, lists and preformatted blocks: what a wrapper could take records from.

use serde::Serialize;

use super::pages::parse;
use crate::diagnostic::{Finding, Span};
use crate::extract::table::{Grid, main_table};
use crate::input::Input;
use crate::page::{Charset, ElementId, Name, Page, decode};

/// Bytes of source that are read for one sample text. A layout cell may hold the whole page.
const SAMPLE: usize = 2000;
/// Columns of which a sample is shown.
const COLUMNS: usize = 50;

#[derive(Serialize)]
pub struct Inspection {
    pub page: String,
    pub encoding: &'static str,
    pub structures: Vec<Structure>,
}

#[derive(Default, Serialize)]
pub struct Structure {
    /// `table`, or the name of the element.
    pub kind: &'static str,
    /// From 1, among those of its kind.
    pub number: usize,
    pub line: usize,
    /// The nearest heading above it.
    pub heading: Option<String>,
    /// Rows below the header, items or lines.
    pub size: usize,
    /// Of a table.
    pub columns: Option<usize>,
    pub header: Vec<String>,
    /// It is the table that `table: auto` takes when no column is named.
    pub is_main: bool,
    /// It holds other tables, so it probably only lays the page out.
    pub is_layout: bool,
    pub first: Vec<Vec<String>>,
    /// A `records` locator for it.
    pub records: String,
    #[serde(skip)]
    start: usize,
}

/// `shown` is how many rows or items of each are kept.
pub fn inspect(
    input: &Input,
    encoding: Option<Charset>,
    shown: usize,
    findings: &mut Vec<Finding>,
) -> Result<Inspection, Finding> {
    let decoded = decode(&input.name(), input.read()?, encoding);
    let page = parse(&decoded, input, true, None);
    findings.extend(decoded.findings.iter().chain(page.findings()).cloned());
    let mut structures = tables(&page, shown)?;
    let elements: Vec<ElementId> = page.elements_in(page.span()).collect();
    page.refusal().cloned().map_or(Ok(()), Err)?;
    structures.extend(elements.iter().filter_map(|&id| list(&page, id, shown)));
    structures.sort_by_key(|structure| structure.start);
    let tree = page.tree();
    let headings: Vec<Span> =
        elements.iter().filter(|&&id| tree[id].name.is_heading()).map(|&id| tree[id].inner).collect();
    let mut numbers = rustc_hash::FxHashMap::default();
    for structure in &mut structures {
        structure.number = *numbers.entry(structure.kind).and_modify(|number| *number += 1).or_insert(1);
        structure.line = page.source().line(structure.start);
        let heading = headings[..headings.partition_point(|heading| heading.start() < structure.start)].last();
        structure.heading = heading.map(|span| sample(&page, span.within(Span::new(0, structure.start))));
    }
    Ok(Inspection { page: input.name(), encoding: decoded.charset.name(), structures })
}

fn sample(page: &Page, span: Span) -> String {
    let end = page.source().text().floor_char_boundary(span.end().min(span.start() + SAMPLE));
    page.text(Span::new(span.start(), end)).into_owned()
}

fn tables(page: &Page, shown: usize) -> Result<Vec<Structure>, Finding> {
    let tables = page.tables(false)?;
    let grids = tables.iter().map(|table| Grid { view: page.view(), table });
    let main = main_table(grids.clone()).map(|grid| grid.table.span);
    let describe = |(index, grid): (usize, Grid<'_>)| {
        let (table, header) = (grid.table, grid.marked_header().or_else(|| grid.evident_header()).unwrap_or_default());
        let rows = (header.rows.end..table.rows.len()).filter(|&row| !grid.is_blank(row));
        let text = |row, column| table.cell(row, column).map(|cell| sample(page, cell.span)).unwrap_or_default();
        let texts = |row| (0..table.width.min(COLUMNS)).map(|column| text(row, column)).collect();
        Structure {
            kind: "table",
            size: rows.clone().count(),
            columns: Some(table.width),
            header: header.names().take(COLUMNS).collect(),
            is_main: main == Some(table.span),
            is_layout: tables.get(index + 1).is_some_and(|next| next.span.start() < table.span.end()),
            first: rows.take(shown).map(texts).collect(),
            records: format!("{{table: {}}}", index + 1),
            start: table.span.start(),
            ..Structure::default()
        }
    };
    Ok(grids.enumerate().map(describe).collect())
}

fn list(page: &Page, id: ElementId, shown: usize) -> Option<Structure> {
    let (tree, element) = (page.tree(), &page.tree()[id]);
    let item = if element.name == Name::Dl { Name::Dt } else { Name::Li };
    let (items, records): (Vec<Span>, String) = if element.name.is_preformatted() {
        (page.view().lines(element.inner), format!("{{css: {}, lines: true}}", element.name.text()))
    } else if element.name.is_list() {
        let (mut waiting, mut items) = (vec![id], Vec::new());
        // Sloppy pages put items inside FONT and the like.
        while let Some(parent) = waiting.pop() {
            for child in tree.children(parent).filter(|&child| !tree[child].name.is_list()) {
                if tree[child].name == item { items.push(tree[child].inner) } else { waiting.push(child) }
            }
        }
        items.sort();
        (items, format!("{{start: <{}>}}", item.text().to_uppercase()))
    } else {
        return None;
    };
    (!items.is_empty()).then(|| Structure {
        kind: element.name.text(),
        size: items.len(),
        first: items.iter().take(shown).map(|&item| vec![sample(page, item)]).collect(),
        records,
        start: element.outer().start(),
        ..Structure::default()
    })
}
