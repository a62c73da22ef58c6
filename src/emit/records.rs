//! Records as CSV and JSON Lines.
//!
//! A CSV file has one header. Where the columns are known only from the pages, or differ between parts, the rows
//! wait in a spool until all columns are known, so that none is dropped or shifted.

use std::io::{self, Read, Seek, Write};

use indexmap::IndexSet;
use tempfile::SpooledTempFile;

use crate::diagnostic::Source;
use crate::extract::table::distinct;
use crate::extract::{Candidate, Datum, Plan, write_json_object};
use crate::model::Number;
use crate::value::holds_any;

/// Bytes of rows that wait in memory before they go to a temporary file.
const SPOOL: usize = 4 << 20;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum RecordFormat {
    #[default]
    Csv,
    Jsonl,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct RecordStyle {
    pub format: RecordFormat,
    /// The columns `page` and `line` come first.
    pub shows_source: bool,
    /// A spreadsheet must take no cell for a formula.
    pub is_for_spreadsheet: bool,
}

impl RecordStyle {
    /// A part's columns. A field that has the name of a column before it is numbered.
    fn columns(self, plan: &Plan, fields: &[String]) -> Vec<String> {
        let source = ["page", "line"].into_iter().filter(|_| self.shows_source);
        let leading = source.chain(names_parts(plan).then_some("part")).map(String::from);
        distinct(leading.chain(fields.iter().cloned()))
    }

    #[inline(always)]
    fn cell(self, text: &str, is_text: bool, out: &mut Vec<u8>) {
        if self.is_for_spreadsheet || holds_any(text, |block| block.any_of(b",\"\n\r")) {
            self.guarded_cell(text, is_text, out);
        } else {
            out.extend_from_slice(text.as_bytes());
        }
    }

    fn guarded_cell(self, text: &str, is_text: bool, out: &mut Vec<u8>) {
        let is_formula = self.is_for_spreadsheet && is_text && text.trim_start().starts_with(['=', '+', '-', '@']);
        // Where `;` or a tab separates cells, a spreadsheet would start a new cell at one outside quotes.
        let needs_quotes = holds_any(text, |block| block.any_of(b",\"\n\r;\t"));
        if needs_quotes {
            out.push(b'"');
        }
        if is_formula {
            out.push(b'\'');
        }
        for piece in text.as_bytes().split_inclusive(|&byte| byte == b'"') {
            out.extend_from_slice(piece);
            if piece.ends_with(b"\"") {
                out.push(b'"');
            }
        }
        if needs_quotes {
            out.push(b'"');
        }
    }

    /// Each cell comes with whether it is text.
    pub fn row<T: AsRef<str>>(self, cells: impl Iterator<Item = (T, bool)>, out: &mut Vec<u8>) {
        let start = out.len();
        for (index, (text, is_text)) in cells.enumerate() {
            if index > 0 {
                out.push(b',');
            }
            self.cell(text.as_ref(), is_text, out);
        }
        end_row(start, out);
    }

    #[inline]
    fn row_of_data<'d>(self, data: impl Iterator<Item = &'d Datum<'d>>, out: &mut Vec<u8>) {
        let start = out.len();
        for datum in data {
            match datum {
                Datum::Text(text) => self.cell(text, true, out),
                other => self.cell(&other.text(), !matches!(other, Datum::Number(_)), out),
            }
            out.push(b',');
        }
        out.truncate(start.max(out.len().saturating_sub(1)));
        end_row(start, out);
    }
}

/// An empty line would be no row.
fn end_row(start: usize, out: &mut Vec<u8>) {
    if out.len() == start {
        out.extend_from_slice(b"\"\"");
    }
    out.push(b'\n');
}

fn names_parts(plan: &Plan) -> bool {
    plan.parts.iter().any(|part| part.name.is_some())
}

/// The records of one page, in runs that have the same columns.
#[derive(Default)]
pub struct Rows {
    runs: Vec<Run>,
}

struct Run {
    /// The part whose own fields they are, which spares comparing their names for each record.
    part: Option<usize>,
    fields: Vec<String>,
    columns: Vec<String>,
    bytes: Vec<u8>,
}

impl Rows {
    pub fn add(&mut self, style: RecordStyle, plan: &Plan, source: &Source, record: &Candidate<'_, '_>) {
        let part = std::ptr::eq(record.names, &plan.parts[record.part].group.names[..]).then_some(record.part);
        let goes_on = |run: &Run| (part.is_some() && run.part == part) || run.fields == record.names;
        if !self.runs.last().is_some_and(goes_on) {
            let bytes = Vec::with_capacity(if self.runs.is_empty() { source.text().len() / 2 } else { 0 });
            self.runs.push(Run {
                part,
                fields: record.names.into(),
                columns: style.columns(plan, record.names),
                bytes,
            });
        }
        let Some(run) = self.runs.last_mut() else { return };
        let mut leading = Vec::new();
        if style.shows_source {
            let line = Number::parse(&source.first_line(record.context.span).to_string());
            leading.extend([
                Datum::Text(source.name_at(record.context.span.start())),
                line.map_or(Datum::Absent, Datum::Number),
            ]);
        }
        if names_parts(plan) {
            leading
                .push(plan.parts[record.part].name.as_deref().map_or(Datum::Absent, |name| Datum::Text(name.into())));
        }
        let data = leading.iter().chain(record.values.iter().map(|value| &value.datum));
        match style.format {
            RecordFormat::Csv => style.row_of_data(data, &mut run.bytes),
            RecordFormat::Jsonl => {
                write_json_object(run.columns.iter().map(String::as_str).zip(data), &mut run.bytes);
                run.bytes.push(b'\n');
            }
        }
    }
}

/// All the records of a job.
pub struct Sheet {
    style: RecordStyle,
    columns: IndexSet<String>,
    is_started: bool,
    spool: Option<SpooledTempFile>,
    /// For each run in the spool, its length and the place of each of its columns.
    waiting: Vec<(u64, Vec<usize>)>,
}

impl Sheet {
    /// `plans` are all that may give records.
    pub fn new<'a>(style: RecordStyle, plans: impl IntoIterator<Item = &'a Plan>) -> Self {
        let (mut columns, mut parts, mut is_open) = (IndexSet::new(), 0, false);
        for (plan, part) in plans.into_iter().flat_map(|plan| plan.parts.iter().map(move |part| (plan, part))) {
            let takes_all = part.group.records.table.as_ref().is_some_and(|table| table.takes_all);
            columns.extend(style.columns(plan, if takes_all { &[] } else { &part.group.names }));
            (parts, is_open) = (parts + 1, is_open || takes_all);
        }
        let spool = (style.format == RecordFormat::Csv && (is_open || parts > 1)).then(|| SpooledTempFile::new(SPOOL));
        Self { style, columns, is_started: false, spool, waiting: Vec::new() }
    }

    pub fn add(&mut self, rows: Rows, out: &mut dyn Write) -> io::Result<()> {
        for run in rows.runs {
            let Some(spool) = &mut self.spool else {
                self.start(out)?;
                out.write_all(&run.bytes)?;
                continue;
            };
            spool.write_all(&run.bytes)?;
            let places: Vec<usize> = run.columns.into_iter().map(|name| self.columns.insert_full(name).0).collect();
            match self.waiting.last_mut() {
                Some((length, same)) if *same == places => *length += run.bytes.len() as u64,
                _ => self.waiting.push((run.bytes.len() as u64, places)),
            }
        }
        Ok(())
    }

    fn start(&mut self, out: &mut dyn Write) -> io::Result<()> {
        if std::mem::replace(&mut self.is_started, true) || self.style.format != RecordFormat::Csv {
            return Ok(());
        }
        // Without the byte order mark, Excel reads UTF-8 as a legacy charset.
        let mut header = Vec::from(if self.style.is_for_spreadsheet { "\u{FEFF}" } else { "" });
        if !self.columns.is_empty() {
            self.style.row(self.columns.iter().map(|name| (name, true)), &mut header);
        }
        out.write_all(&header)
    }

    pub fn finish(mut self, out: &mut dyn Write) -> io::Result<()> {
        self.start(out)?;
        let Some(mut spool) = self.spool else { return Ok(()) };
        spool.rewind()?;
        for (length, places) in &self.waiting {
            let mut run = Read::by_ref(&mut spool).take(*length);
            if places.iter().copied().eq(0..self.columns.len()) {
                io::copy(&mut run, out)?;
                continue;
            }
            for record in csv::ReaderBuilder::new().has_headers(false).flexible(true).from_reader(run).records() {
                let (record, mut cells, mut row) = (record?, vec![""; self.columns.len()], Vec::new());
                places.iter().zip(&record).for_each(|(&place, cell)| cells[place] = cell);
                self.style.row(cells.into_iter().map(|cell| (cell, false)), &mut row);
                out.write_all(&row)?;
            }
        }
        Ok(())
    }
}
