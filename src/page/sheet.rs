//! CSV, TSV and plain text as pages. The csv crate gives no place for a cell, so cells are found here.

use std::sync::Arc;

use super::{Kind, Name, Page, Syntax, Table, Tag};
use crate::diagnostic::{Finding, Source, Span};

const SEPARATORS: [u8; 4] = [b'\t', b';', b',', b'|'];
/// How much of a file shows which separator it uses.
const SAMPLE: usize = 64 << 10;

impl Page {
    /// Reads a source as text without markup, which keeps its lines and spaces.
    pub fn plain_text(source: Arc<Source>) -> Self {
        Self::plain(source, Vec::new())
    }

    /// Reads a source as one table of separated values.
    pub fn sheet(source: Arc<Source>, separator: Option<u8>) -> Self {
        // DOS ended a file with this byte.
        let text = source.text().trim_end_matches('\x1A');
        let (declared, start) = declaration(text).unzip();
        let start = start.unwrap_or(0);
        let (separator, rival) = separator.or(declared).map_or_else(|| likeliest(text), |given| (given, None));
        let mut scan = Scan::new(text, separator, start);
        scan.table.span = source.span();
        let mut faults: Vec<Finding> = scan.unclosed.iter().map(|&span| unclosed().at(source.at(span))).collect();
        if let Some(rival) = rival {
            let [one, other] = [separator, rival].map(|sign| char::from(sign).escape_default());
            let finding = Finding::warning(
                "separator",
                format!("this file could be separated by `{one}` or by `{other}`; `{one}` was taken"),
            );
            faults.push(
                finding
                    .at(source.at(source.line_span(1)))
                    .advise("say which with `separator` at the top of the wrapper"),
            );
        }
        let Scan { table, tags, .. } = scan;
        Self { faults, syntax: Syntax::Separated(table), ..Self::plain(source, tags) }
    }

    /// Whether it is anything but markup. It then has no entities, and keeps its lines.
    #[inline]
    pub fn is_plain(&self) -> bool {
        !matches!(self.syntax, Syntax::Html | Syntax::Xml(_))
    }

    /// Whether it has tables that are no elements.
    pub fn is_sheet(&self) -> bool {
        matches!(self.syntax, Syntax::Separated(_) | Syntax::Json(_) | Syntax::Workbook { .. })
    }

    /// Whether it is CSV or the like.
    pub fn is_separated(&self) -> bool {
        matches!(self.syntax, Syntax::Separated(_))
    }
}

fn unclosed() -> Finding {
    Finding::warning("unclosed", "this quote does not close a cell, so it is read as text")
        .advise("if it should, mend the file")
}

/// Excel's `sep=;` line, and where the data starts.
fn declaration(text: &str) -> Option<(u8, usize)> {
    match text.as_bytes() {
        [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', sign, rest @ ..] if sign.is_ascii() => {
            let line_end = ["\r\n", "\n", "\r"].into_iter().find(|end| rest.starts_with(end.as_bytes()))?;
            Some((*sign, "sep=;".len() + line_end.len()))
        }
        _ => None,
    }
}

/// The separator that gives the most rows of one width, and another that does just as well.
fn likeliest(text: &str) -> (u8, Option<u8>) {
    let sample = &text[..text.floor_char_boundary(SAMPLE)];
    let fits = SEPARATORS.map(|separator| (fit(sample, separator), separator));
    // A tab is seldom part of a text, so it wins any tie.
    let rank = |&&(Fit { rows, width }, separator): &&(Fit, u8)| (rows, separator == b'\t', width);
    let Some(&(best, separator)) = fits.iter().rev().max_by_key(rank).filter(|(fit, _)| fit.rows > 0) else {
        return (b',', None);
    };
    let is_as_good = |fit: Fit| fit == best || (fit.rows == best.rows && fit.rows > 1 && fit.width * 2 > best.width);
    let rival = fits.iter().find(|&&(fit, other)| is_as_good(fit) && other != separator && separator != b'\t');
    (separator, rival.map(|&(_, other)| other))
}

/// The commonest width that a separator gives, and how many rows speak for it.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Fit {
    rows: usize,
    width: usize,
}

fn fit(sample: &str, separator: u8) -> Fit {
    let Scan { table, unclosed, .. } = Scan::new(sample, separator, 0);
    let mut widths: Vec<usize> = (0..table.rows.len()).map(|row| table.cells(row).count()).collect();
    widths.retain(|&width| width > 1);
    widths.sort_unstable();
    let (rows, width) = widths.chunk_by(|a, b| a == b).map(|run| (run.len(), run[0])).max().unwrap_or((0, 0));
    // A sign that few lines hold, and no two alike, is part of their text.
    let filled = table.rows.iter().filter(|row| !row.span.is_empty()).count();
    let is_stray = separator != b',' && rows < 2 && widths.len() * 2 < filled;
    Fit { rows: if is_stray { 0 } else { rows.saturating_sub(unclosed.len()) }, width }
}

struct Scan<'a> {
    bytes: &'a [u8],
    separator: u8,
    table: Table,
    /// Separators and quotes, which the text of a span leaves out.
    tags: Vec<Tag>,
    unclosed: Vec<Span>,
}

impl<'a> Scan<'a> {
    fn new(text: &'a str, separator: u8, mut at: usize) -> Self {
        let bytes = text.as_bytes();
        let mut scan = Self { bytes, separator, table: Table::default(), tags: Vec::new(), unclosed: Vec::new() };
        let (mut cells, mut row_start) = (Vec::new(), at);
        while at < bytes.len() || !cells.is_empty() {
            let (cell, end) = scan.cell(at);
            if !text[cell.range()].trim().is_empty() {
                scan.table.width = scan.table.width.max(cells.len() + 1);
            }
            cells.push(cell);
            if bytes.get(end) == Some(&separator) {
                scan.tags.push(Tag::new(Kind::Close, Name::Td, Span::new(end, end + 1)));
                at = end + 1;
            } else {
                scan.table.push_row(Span::new(row_start, end), &cells);
                cells.clear();
                at = end + if bytes[end..].starts_with(b"\r\n") { 2 } else { 1 };
                row_start = at;
            }
        }
        scan
    }

    /// The content of the cell that starts here, and the place of what ends it.
    fn cell(&mut self, start: usize) -> (Span, usize) {
        let first = self.after_spaces(start);
        if self.bytes.get(first) == Some(&b'"') {
            let known = self.tags.len();
            if let Some(quoted) = self.quoted(first) {
                return quoted;
            }
            self.tags.truncate(known);
            self.unclosed.push(Span::new(first, first + 1));
        }
        let end = memchr::memchr3(self.separator, b'\n', b'\r', &self.bytes[start..])
            .map_or(self.bytes.len(), |length| start + length);
        (Span::new(start, end), end)
    }

    fn quoted(&mut self, open: usize) -> Option<(Span, usize)> {
        let mut at = open;
        loop {
            self.leave_out(at);
            at += 1 + memchr::memchr(b'"', &self.bytes[at + 1..])?;
            if self.bytes.get(at + 1) != Some(&b'"') {
                break;
            }
            at += 1;
        }
        self.leave_out(at);
        let end = self.after_spaces(at + 1);
        let ends_cell = self.bytes.get(end).is_none_or(|&byte| self.is_edge(byte));
        (ends_cell && !self.are_ditto_marks(&self.bytes[open + 1..at])).then(|| (Span::new(open + 1, at), end))
    }

    fn is_edge(&self, byte: u8) -> bool {
        byte == self.separator || byte == b'\n' || byte == b'\r'
    }

    /// Whether the quotes around this are each a cell of their own.
    fn are_ditto_marks(&self, between: &[u8]) -> bool {
        let is_apart = [between.first(), between.last()].iter().all(|end| end.is_some_and(|&byte| self.is_edge(byte)));
        let has_cells = self.separator == b'\t' || between.contains(&b'\n') || between.contains(&b'\r');
        is_apart && has_cells && between.contains(&self.separator)
    }

    fn leave_out(&mut self, quote: usize) {
        self.tags.push(Tag::new(Kind::Skipped, Name::Other, Span::new(quote, quote + 1)));
    }

    fn after_spaces(&self, at: usize) -> usize {
        at + self.bytes[at..].iter().take_while(|&&byte| byte == b' ' && self.separator != b' ').count()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn grid(text: &str) -> Vec<Vec<String>> {
        let page = Page::sheet(Source::new("a.csv", text), None);
        let table = &page.tables(false).unwrap()[0];
        (0..table.rows.len())
            .map(|row| table.cells(row).map(|(_, cell)| page.text(cell.span).into()).collect())
            .collect()
    }

    #[test]
    fn quotes_hold_separators_line_ends_and_quotes() {
        assert_eq!(
            grid("a,b\r\n\"x,\n\"\"y\"\"\",&amp;<b>\r\n\"\","),
            [["a", "b"], ["x, \"y\"", "&amp;<b>"], ["", ""]]
        );
    }

    #[test]
    fn the_separator_is_the_one_that_gives_even_rows() {
        assert_eq!(grid("Item;Price\nA, big;1,5\nB, small;2,5")[1], ["A, big", "1,5"]);
        assert_eq!(grid("a, b\tc\nd, e\tf")[1], ["d, e", "f"]);
        assert_eq!(grid("sep=|\na|b,c")[0], ["a", "b,c"]);
    }

    #[test]
    fn a_stray_quote_swallows_nothing() {
        assert_eq!(grid("a,b\n\"5 inch,c\nd,\"e\""), [["a", "b"], ["\"5 inch", "c"], ["d", "e"]]);
    }
}
