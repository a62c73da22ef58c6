//! JSON and JSON Lines as pages, whose arrays of objects are tables.

mod document;
mod path;
mod query;

use std::borrow::Cow;
use std::sync::Arc;

pub use document::{Document, Fault, Kind, ValueId, escape_at, unescape};
use indexmap::IndexMap;
pub use path::Path;
use rustc_hash::FxBuildHasher;

use super::table::too_large;
use super::{Page, Syntax, Table, collapse};
use crate::diagnostic::{Finding, Source, Span, limits};

/// Bytes of an object's name that are repeated in the names of its members.
const LONGEST_PREFIX: usize = 512;

impl Page {
    /// Reads a source as JSON. With `is_lines`, or if its first line is a whole value, a bad line costs no other.
    pub fn json(source: Arc<Source>, is_lines: bool) -> Result<Self, Finding> {
        let text = source.text();
        let placed = |(finding, span): Fault| finding.at(source.at(span));
        let starts_with_whole_line = || {
            let first = text
                .trim_start()
                .split_once('\n')
                .filter(|(first, rest)| first.starts_with('{') && rest.trim_start().starts_with('{'));
            first.is_some_and(|(first, _)| Document::parse(first).is_ok())
        };
        let spreads_over_lines =
            || text.trim_start().lines().next().is_some_and(|first| matches!(first.trim(), "{" | "["));
        let (document, faults) = if (is_lines && !spreads_over_lines()) || starts_with_whole_line() {
            Document::parse_lines(text)
        } else {
            match Document::parse(text) {
                Ok(document) => (document, Vec::new()),
                Err(_) if goes_on_as_lines(text) => Document::parse_lines(text),
                Err(fault) => return Err(placed(fault)),
            }
        };
        let faults = faults.into_iter().map(placed).collect();
        Ok(Self { faults, syntax: Syntax::Json(document), ..Self::plain(source, Vec::new()) })
    }

    pub fn as_json(&self) -> Option<&Document> {
        if let Syntax::Json(document) = &self.syntax { Some(document) } else { None }
    }

    /// A part of a text loses its escapes. An array or an object is shown as JSON.
    pub(super) fn json_text(&self, document: &Document, span: Span) -> Cow<'_, str> {
        let raw = &self.source.text()[span.range()];
        let holder = raw.starts_with(['[', '{']).then(|| document.at(span)).flatten();
        if let Some(id) = holder.filter(|&id| document[id].kind != Kind::Text) {
            return document.written(self.source.text(), id).into();
        }
        collapse(if raw.contains('\\') && document.is_in_text(span) { unescape(raw) } else { raw.into() })
    }

    /// The arrays of objects that are in no other such array.
    pub(super) fn json_tables(&self, document: &Document) -> Result<Vec<Table>, Finding> {
        let mut tables = Vec::new();
        let mut room = limits::SPANNED_SLOTS;
        let mut id = 0;
        while id < document.after(0) {
            if document.is_table(id) {
                tables.push(self.json_table(document, id, &mut room)?);
                id = document.after(id);
            } else {
                id += 1;
            }
        }
        Ok(tables)
    }

    /// `room` is how many empty slots may still be added.
    fn json_table(&self, document: &Document, array: ValueId, room: &mut usize) -> Result<Table, Finding> {
        let mut columns = Columns { document, text: self.source.text(), known: IndexMap::default(), cells: Vec::new() };
        let mut rows = Vec::new();
        for object in document.children(array).filter(|&item| document[item].kind == Kind::Object) {
            let first = columns.cells.len();
            columns.add_members(object, "");
            rows.push((document[object].span, first..columns.cells.len()));
        }
        let Columns { known, cells, .. } = columns;
        // A member that is `null` in some rows and an object in the others is no column beside those of its members.
        let is_kept = |column: &&Column| column.is_filled || !column.is_object;
        let mut table = Table::default();
        table.span = document[array].span;
        let mut places = Vec::new();
        let mut header = Vec::new();
        for (name, column) in &known {
            places.push(is_kept(&column).then_some(header.len()));
            if is_kept(&column) {
                header.push(Some(column.name));
                table.names.push(collapse(name.as_str().into()).into_owned());
            }
        }
        table.width = header.len();
        table.push_slots(Span::new(table.span.start(), table.span.start()), &header);
        let mut slots = Vec::new();
        for (span, range) in rows {
            slots.clear();
            for (place, cell) in cells[range.clone()].iter().filter_map(|&(column, cell)| Some((places[column]?, cell)))
            {
                slots.resize(slots.len().max(place + 1), None);
                slots[place] = Some(cell);
            }
            *room =
                room.checked_sub(slots.len().saturating_sub(range.len())).ok_or_else(|| too_large(self, table.span))?;
            table.push_slots(span, &slots);
        }
        Ok(table)
    }
}

/// Whether a text is JSON Lines whose first line is bad: its second and its last line are an object each.
fn goes_on_as_lines(text: &str) -> bool {
    let lines = || text.lines().map(str::trim).filter(|line| !line.is_empty());
    let is_object = |line: &str| line.starts_with('{') && Document::parse(line).is_ok();
    let is_array = text.trim_start().starts_with('[');
    !is_array && lines().nth(1).is_some_and(is_object) && lines().next_back().is_some_and(is_object)
}

impl Document {
    /// Whether a value is an array of objects, among which `null` may stand.
    pub fn is_table(&self, id: ValueId) -> bool {
        let mut kinds = self.children(id).map(|item| self[item].kind).filter(|&kind| kind != Kind::Null).peekable();
        self[id].kind == Kind::Array && kinds.peek().is_some() && kinds.all(|kind| kind == Kind::Object)
    }

    /// The JSONPath from a value to one inside it.
    pub fn path(&self, text: &str, mut from: ValueId, to: ValueId) -> String {
        let mut path = String::from("$");
        while from != to
            && let Some((index, child)) = self.children(from).enumerate().find(|&(_, child)| to < self.after(child))
        {
            path += &self.step(text, from, index, child);
            from = child;
        }
        path
    }

    /// The part of a JSONPath that leads from a value to its child at an index.
    pub fn step(&self, text: &str, parent: ValueId, index: usize, child: ValueId) -> String {
        let name = unescape(&text[self[child].name.range()]);
        let is_word = name.starts_with(char::is_alphabetic) && name.chars().all(|c| c.is_alphanumeric() || c == '_');
        match self[parent].kind {
            Kind::Array => format!("[{index}]"),
            _ if is_word => format!(".{name}"),
            _ => format!("[{}]", serde_json::Value::from(name)),
        }
    }
}

struct Column {
    /// Where its name first stands.
    name: Span,
    is_filled: bool,
    is_object: bool,
}

/// The columns of a table in the order of their first use, and each cell with its column.
struct Columns<'a> {
    document: &'a Document,
    text: &'a str,
    known: IndexMap<String, Column, FxBuildHasher>,
    cells: Vec<(usize, Span)>,
}

impl Columns<'_> {
    /// The members of an inner object are columns too, such as `address.city`.
    fn add_members(&mut self, object: ValueId, prefix: &str) {
        for id in self.document.children(object) {
            let member = self.document[id];
            let mut name = unescape(&self.text[member.name.range()]);
            if !prefix.is_empty() {
                name = format!("{}.{name}", &prefix[..prefix.floor_char_boundary(LONGEST_PREFIX)]).into();
            }
            let index = self.known.get_index_of(&*name).unwrap_or_else(|| {
                let column = Column { name: member.name, is_filled: false, is_object: false };
                self.known.insert_full(name.to_string(), column).0
            });
            if member.kind == Kind::Object {
                self.known[index].is_object = true;
                self.add_members(id, &name);
            } else {
                self.known[index].is_filled |= member.kind != Kind::Null;
                self.cells.push((index, member.span));
            }
        }
    }
}
