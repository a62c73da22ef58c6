//! What calamine does not give of an OpenDocument workbook: its merged cells, and its size before it is in memory.

use std::io::{BufReader, Cursor};
use std::ops::Range;

use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};
use rustc_hash::FxHashMap;
use zip::ZipArchive;

use super::damaged;
use crate::diagnostic::{Finding, limits};
use crate::page::{Merge, Workbook};

/// Rows that are repeated more often than this are the empty rest of a sheet.
const REPEATS: usize = 10_000;

/// A count that is 1 unless an attribute gives it.
fn number(tag: &BytesStart<'_>, name: &str) -> usize {
    let value = tag.try_get_attribute(name).ok().flatten();
    value.and_then(|attribute| str::from_utf8(&attribute.value).ok()?.parse::<u32>().ok()).unwrap_or(1).max(1) as usize
}

/// The merged cells by the names of their sheets. A workbook whose repeated rows and cells pass a limit is refused.
pub fn merges(bytes: &[u8]) -> Result<FxHashMap<String, Vec<Merge>>, Finding> {
    let mut zip = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut reader = Reader::from_reader(BufReader::new(zip.by_name("content.xml").map_err(damaged)?));
    let mut survey = Survey::default();
    let mut buffer = Vec::new();
    loop {
        buffer.clear();
        match reader.read_event_into(&mut buffer).map_err(damaged)? {
            Event::Start(tag) | Event::Empty(tag) if tag.name().as_ref() == b"table:table" => {
                let name = tag.try_get_attribute("table:name").map_err(damaged)?;
                let name = name.map(|name| name.decode_and_unescape_value(reader.decoder())).transpose();
                survey.start_sheet(name.map_err(damaged)?.unwrap_or_default().into_owned());
            }
            Event::Start(tag) | Event::Empty(tag) => survey.start(&tag),
            Event::Text(text) if !text.trim_ascii().is_empty() => survey.add_text(text.len()),
            Event::Eof => return Ok(survey.merges),
            _ => {}
        }
        if survey.cells() > limits::WORKBOOK_CELLS || survey.bytes > limits::PAGE_BYTES {
            return Err(Workbook::too_large());
        }
    }
}

#[derive(Default)]
struct Survey {
    merges: FxHashMap<String, Vec<Merge>>,
    sheet: String,
    /// Those that the row in hand, and the cell in hand, are repeated over.
    rows: Range<usize>,
    columns: Range<usize>,
    /// Of the part of this sheet that holds values.
    height: usize,
    width: usize,
    /// The cells of earlier sheets, and one for each merge.
    other_cells: usize,
    bytes: usize,
}

impl Survey {
    fn cells(&self) -> usize {
        self.other_cells.saturating_add(self.height.saturating_mul(self.width))
    }

    fn start_sheet(&mut self, name: String) {
        self.other_cells = self.cells();
        self.sheet = name;
        (self.rows, self.height, self.width) = (0..0, 0, 0);
    }

    fn add_text(&mut self, length: usize) {
        let copies = self.rows.len().saturating_mul(self.columns.len());
        self.bytes = self.bytes.saturating_add(length.saturating_mul(copies));
    }

    fn start(&mut self, tag: &BytesStart<'_>) {
        match tag.name().as_ref() {
            b"table:table-row" => {
                self.rows = self.rows.end..self.rows.end + number(tag, "table:number-rows-repeated");
                self.columns = 0..0;
            }
            b"table:table-cell" | b"table:covered-table-cell" => {
                self.columns = self.columns.end..self.columns.end + number(tag, "table:number-columns-repeated");
                self.add_cell(tag);
            }
            b"text:s" => self.add_text(number(tag, "text:c")),
            _ => {}
        }
    }

    fn add_cell(&mut self, tag: &BytesStart<'_>) {
        let mut attributes = tag.attributes().flatten();
        if attributes.any(|it| it.key.as_ref().starts_with(b"office:") || it.key.as_ref() == b"table:formula") {
            self.height = self.rows.end;
            self.width = self.width.max(self.columns.end);
            self.add_text(tag.try_get_attribute("office:string-value").ok().flatten().map_or(0, |it| it.value.len()));
        }
        let height = number(tag, "table:number-rows-spanned");
        let width = number(tag, "table:number-columns-spanned");
        if height > 1 || width > 1 {
            let column = self.columns.start;
            // A row that is repeated has its merges each time.
            let rows = self.rows.clone().take(if height == 1 { REPEATS } else { 1 });
            self.other_cells += rows.len();
            let merges = rows.map(|row| Merge { rows: row..=row + height - 1, columns: column..=column + width - 1 });
            self.merges.entry(self.sheet.clone()).or_default().extend(merges);
        }
    }
}
