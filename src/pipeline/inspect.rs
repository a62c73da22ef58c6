//! Lists a page's tables, lists and preformatted blocks: what a wrapper could take records from.

use rustc_hash::FxHashMap;
use serde::Serialize;

use super::settings::Settings;
use crate::diagnostic::{Finding, Span};
use crate::extract::repeated::Repeated;
use crate::extract::table::{Grid, main_table};
use crate::input::Input;
use crate::open::{self, Opened, PageOptions};
use crate::page::json::{self, Document};
use crate::page::{ElementId, Name, Page};
use crate::yaml::edit::quote;

/// Bytes of source that are read for one sample text. A layout cell may hold the whole page.
const SAMPLE: usize = 2000;
/// Columns of which a sample is shown.
const COLUMNS: usize = 50;
/// The most elements that a suggested selector names.
const PATH: usize = 24;
const LISTS: [&str; 10] = ["ul", "ol", "dl", "dir", "menu", "pre", "listing", "xmp", "plaintext", "textarea"];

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
    settings: &Settings,
    input: &Input,
    shown: usize,
    findings: &mut Vec<Finding>,
) -> Result<Inspection, Finding> {
    let opened =
        open::page(&settings.access, input, &PageOptions { wants_table: true, ..settings.page_options(None) })?;
    findings.extend(opened.findings());
    let Opened { page, decoded, .. } = opened;
    let mut structures = tables(&page, shown)?;
    if page.is_xml() {
        structures.extend(Repeated::all(&page).iter().map(|kind| repeated(&page, kind, shown)));
    }
    structures.extend(page.as_json().into_iter().flat_map(|document| arrays(&page, document, shown)));
    let elements: Vec<ElementId> = page.elements_in(page.span()).collect();
    page.refusal().cloned().map_or(Ok(()), Err)?;
    let paths = Paths::new(&page, &elements);
    structures.extend(elements.iter().filter_map(|&id| list(&page, id, &paths, shown)));
    structures.sort_by_key(|structure| structure.start);
    let tree = page.tree();
    let headings: Vec<Span> =
        elements.iter().filter(|&&id| tree[id].name.is_heading()).map(|&id| tree[id].inner).collect();
    let mut numbers = FxHashMap::default();
    for structure in &mut structures {
        structure.number = *numbers.entry(structure.kind).and_modify(|number| *number += 1).or_insert(1);
        structure.line = page.source().line(structure.start);
        let heading = headings[..headings.partition_point(|heading| heading.start() < structure.start)].last();
        let heading = heading.map(|span| sample(&page, span.within(Span::new(0, structure.start))));
        structure.heading = heading.or_else(|| Some(page.source().sheet_at(structure.start)?.name.clone()));
    }
    Ok(Inspection { page: input.name(), encoding: decoded.charset.name(), structures })
}

fn sample(page: &Page, span: Span) -> String {
    let end = page.source().text().floor_char_boundary(span.end().min(span.start() + SAMPLE));
    page.text(Span::new(span.start(), end)).into_owned()
}

fn tables(page: &Page, shown: usize) -> Result<Vec<Structure>, Finding> {
    let tables = page.tables(!page.source().sheets().is_empty())?;
    let grids = tables.iter().map(|table| Grid { view: page.view(), table });
    let is_shown =
        |grid: &Grid<'_>| page.source().sheet_at(grid.table.span.start()).is_none_or(|sheet| !sheet.is_hidden);
    let shown_grids: Vec<Grid<'_>> = grids.clone().filter(is_shown).collect();
    let main = main_table(shown_grids.into_iter()).map(|grid| grid.table.span);
    let describe = |(index, grid): (usize, Grid<'_>)| {
        let (table, header) = (grid.table, grid.declared_header().unwrap_or_default());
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
            records: table_locator(page, table.span, index + 1),
            start: table.span.start(),
            ..Structure::default()
        }
    };
    Ok(grids.enumerate().map(describe).collect())
}

fn table_locator(page: &Page, table: Span, number: usize) -> String {
    let source = page.source();
    let path = page.as_json().and_then(|document| Some(document.path(source.text(), 0, document.at(table)?)));
    match (source.sheet_at(table.start()), path) {
        (Some(sheet), _) => format!("{{sheet: {}}}", quote(&sheet.name)),
        (_, Some(path)) if path != "$" => format!("{{json: {}, table: auto}}", quote(&path)),
        _ => format!("{{table: {number}}}"),
    }
}

/// The outermost arrays that have items and are no tables.
fn arrays(page: &Page, document: &Document, shown: usize) -> Vec<Structure> {
    let mut structures = Vec::new();
    let mut id = 0;
    while id < document.after(0) && structures.len() < COLUMNS {
        let is_array = document[id].kind == json::Kind::Array;
        if is_array && !document.is_table(id) && document.children(id).next().is_some() {
            let path = document.path(page.source().text(), 0, id);
            structures.push(Structure {
                kind: "array",
                size: document.children(id).count(),
                first: document.children(id).take(shown).map(|item| vec![sample(page, document[item].span)]).collect(),
                records: format!("{{json: {}}}", quote(&format!("{path}[*]"))),
                start: document[id].span.start(),
                ..Structure::default()
            });
        }
        id = if is_array { document.after(id) } else { id + 1 };
    }
    structures
}

fn repeated(page: &Page, kind: &Repeated, shown: usize) -> Structure {
    let texts = |&element: &ElementId| kind.parts.iter().map(|part| part.values(page, element).join("; ")).collect();
    Structure {
        kind: "element",
        size: kind.elements.len(),
        header: kind.parts.iter().map(|part| part.title()).collect(),
        first: kind.elements.iter().take(shown).map(texts).collect(),
        records: format!("{{css: {}}}", quote(&kind.selector)),
        start: page.tree()[kind.elements[0]].outer().start(),
        ..Structure::default()
    }
}

fn list(page: &Page, id: ElementId, paths: &Paths, shown: usize) -> Option<Structure> {
    let element = &page.tree()[id];
    let kind = LISTS.into_iter().find(|kind| kind.eq_ignore_ascii_case(element.name.text()))?;
    let path = paths.to(page, id);
    let (items, records) = match element.name {
        name if name.is_preformatted() => (page.view().lines(element.inner), format!("{{css: '{path}', lines: true}}")),
        Name::Dl => (items(page, id, Name::Dt), format!("{{within: {{css: '{path}'}}, start: <DT>}}")),
        _ => (items(page, id, Name::Li), format!("{{within: {{css: '{path}'}}, start: <LI>}}")),
    };
    (!items.is_empty()).then(|| Structure {
        kind,
        size: items.len(),
        first: items.iter().take(shown).map(|&item| vec![sample(page, item)]).collect(),
        records,
        start: element.outer().start(),
        ..Structure::default()
    })
}

/// A list's own items, which sloppy pages put inside `FONT` and the like.
fn items(page: &Page, list: ElementId, item: Name) -> Vec<Span> {
    let (tree, mut waiting, mut items) = (page.tree(), vec![list], Vec::new());
    while let Some(parent) = waiting.pop() {
        for child in tree.children(parent).filter(|&child| !tree[child].name.is_list()) {
            if tree[child].name == item { items.push(tree[child].inner) } else { waiting.push(child) }
        }
    }
    items.sort();
    items
}

/// Spells a selector that matches one element alone.
struct Paths {
    /// For each element, its place from 1 among its siblings of the same name; among all, for an unknown name.
    places: Vec<usize>,
    /// How many elements of each name the page has.
    totals: [usize; Name::COUNT],
}

impl Paths {
    fn new(page: &Page, elements: &[ElementId]) -> Self {
        let (mut paths, mut seen) = (Self { places: Vec::new(), totals: [0; Name::COUNT] }, FxHashMap::default());
        for element in elements.iter().map(|&id| &page.tree()[id]) {
            let mut count = |name| *seen.entry((element.parent(), name)).and_modify(|seen| *seen += 1).or_insert(1);
            let (among_all, among_namesakes) = (count(None), count(Some(element.name as usize)));
            paths.places.push(if element.name == Name::Other { among_all } else { among_namesakes });
            paths.totals[element.name as usize] += 1;
        }
        paths
    }

    fn to(&self, page: &Page, id: ElementId) -> String {
        let mut steps = Vec::new();
        for id in page.tree().lineage(id).take(PATH) {
            let (name, place) = (page.tree()[id].name, self.places[id as usize]);
            let is_alone = name != Name::Other && self.totals[name as usize] == 1;
            steps.push(match name.text().to_lowercase() {
                text if is_alone => text,
                text if text.is_empty() => format!(":nth-child({place})"),
                text => format!("{text}:nth-of-type({place})"),
            });
            if is_alone {
                break;
            }
        }
        steps.reverse();
        steps.join(" > ")
    }
}
