//! A named text, and positions in it.

use std::borrow::Cow;
use std::fmt;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

/// A range of bytes in a [`Source`]. The page size limit keeps offsets within 32 bits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    start: u32,
    end: u32,
}

impl Span {
    /// An `end` before `start` gives the empty span at `start`.
    pub fn new(start: usize, end: usize) -> Self {
        Self { start: start as u32, end: end.max(start) as u32 }
    }

    pub fn start(self) -> usize {
        self.start as usize
    }

    pub fn end(self) -> usize {
        self.end as usize
    }

    pub fn range(self) -> Range<usize> {
        self.start()..self.end()
    }

    pub fn len(self) -> usize {
        self.end() - self.start()
    }

    pub fn is_empty(self) -> bool {
        self.start == self.end
    }

    pub fn covers(self, other: Span) -> bool {
        self.start <= other.start && other.end <= self.end
    }

    /// The part of this span that lies in `bounds`.
    pub fn within(self, bounds: Span) -> Span {
        Span { start: self.start.clamp(bounds.start, bounds.end), end: self.end.clamp(bounds.start, bounds.end) }
    }

    /// From the start of this span to the end of `last`.
    pub fn through(self, last: Span) -> Span {
        Span::new(self.start(), last.end())
    }
}

/// Characters are counted once for each block, so a column on a very long line costs little.
const BLOCK: usize = 1024;
/// How many bytes of a long line are shown on each side of a place.
const CONTEXT: usize = 120;

/// A run of whole lines out of a file that is too long to hold at once.
#[derive(Clone, Copy, Debug)]
pub struct Portion {
    pub lines_before: usize,
    pub is_last: bool,
    /// Whether the triples of one blank node may stand in several portions.
    pub parts_nodes: bool,
}

impl Portion {
    pub fn new(lines_before: usize, is_last: bool) -> Self {
        Self { lines_before, is_last, parts_nodes: false }
    }

    /// Whether its file has no other.
    pub fn is_whole(self) -> bool {
        self.lines_before == 0 && self.is_last
    }
}

/// A sheet in the text that stands for a workbook. There a row counts as a line, and tabs part its cells.
#[derive(Clone, Debug)]
pub struct Sheet {
    pub name: String,
    pub span: Span,
    pub is_hidden: bool,
}

/// A decoded file: a page, a wrapper, an ontology or a query.
pub struct Source {
    name: String,
    text: String,
    /// If the text is only a piece of one line of its file: the lines, and the characters of that line, before it.
    left_out: (usize, usize),
    /// If it is the excerpt of a place: that place's span in the whole text.
    excerpted: Option<Span>,
    line_starts: OnceLock<Vec<u32>>,
    characters_before_block: OnceLock<Vec<u32>>,
    portion: OnceLock<Portion>,
    /// Empty unless it is a workbook.
    sheets: Vec<Sheet>,
}

impl Source {
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Arc<Self> {
        Arc::new(Self::piece(name.into(), text.into(), (0, 0)))
    }

    fn piece(name: String, text: String, left_out: (usize, usize)) -> Self {
        Self {
            name,
            text,
            left_out,
            excerpted: None,
            line_starts: OnceLock::new(),
            characters_before_block: OnceLock::new(),
            portion: OnceLock::new(),
            sheets: Vec::new(),
        }
    }

    /// A cell may hold line ends, so the starts of the rows are given.
    pub fn of_workbook(name: String, text: String, row_starts: Vec<u32>, sheets: Vec<Sheet>) -> Arc<Self> {
        Arc::new(Self { line_starts: row_starts.into(), sheets, ..Self::piece(name, text, (0, 0)) })
    }

    /// From now on its lines are numbered as in the whole file.
    pub fn note_portion(&self, portion: Portion) {
        self.portion.get_or_init(|| portion);
    }

    pub fn portion(&self) -> Option<Portion> {
        self.portion.get().copied()
    }

    /// Whether it is one of several portions of its file.
    pub fn is_partial(&self) -> bool {
        self.portion().is_some_and(|portion| !portion.is_whole())
    }

    pub fn sheets(&self) -> &[Sheet] {
        &self.sheets
    }

    pub fn sheet_at(&self, offset: usize) -> Option<&Sheet> {
        self.sheets[..self.sheets.partition_point(|sheet| sheet.span.start() <= offset)].last()
    }

    /// Its name; for a workbook with the sheet that holds an offset, as in `staff.xlsx#North`.
    pub fn name_at(&self, offset: usize) -> Cow<'_, str> {
        self.sheet_at(offset).map_or(self.name.as_str().into(), |sheet| format!("{}#{}", self.name, sheet.name).into())
    }

    /// The cell of a workbook that holds an offset, such as `C7`.
    pub fn cell_at(&self, offset: usize) -> Option<String> {
        self.sheet_at(offset).map(|_| cell_name(self.line(offset), self.column(offset)))
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// A source that only stands for a file, as a knowledge base's do, has nothing but line ends.
    pub fn has_text(&self) -> bool {
        self.text.bytes().any(|byte| byte != b'\n')
    }

    pub fn span(&self) -> Span {
        Span::new(0, self.text.len())
    }

    pub fn at(self: &Arc<Self>, span: Span) -> Origin {
        Origin { source: Arc::clone(self), span }
    }

    /// The line, from 1, that holds an offset. LF, CR LF and a lone CR each end a line. In a workbook it is the
    /// row of its sheet.
    pub fn line(&self, offset: usize) -> usize {
        let in_earlier_sheets = self.sheet_at(offset).map_or(0, |sheet| self.line_in_text(sheet.span.start()) - 1);
        self.line_in_text(offset) - in_earlier_sheets + self.portion().map_or(0, |portion| portion.lines_before)
    }

    fn line_in_text(&self, offset: usize) -> usize {
        self.line_starts().partition_point(|&start| start as usize <= offset)
    }

    /// The line that holds an offset, without its line end.
    pub fn line_around(&self, offset: usize) -> Span {
        self.line_span(self.line_in_text(offset))
    }

    /// The line of a span's first character that is no white space.
    pub fn first_line(&self, span: Span) -> usize {
        let text = self.text.get(span.range()).unwrap_or_default();
        self.line(span.start() + text.find(|c: char| !c.is_whitespace()).unwrap_or(0))
    }

    /// The column, from 1 and in characters, of an offset. In a workbook it counts cells.
    pub fn column(&self, offset: usize) -> usize {
        let start = self.line_around(offset).start();
        if !self.sheets.is_empty() {
            return 1 + memchr::memchr_iter(b'\t', &self.text.as_bytes()[start..offset.min(self.text.len())]).count();
        }
        self.characters_before(offset) - self.characters_before(start) + 1
    }

    /// A line without its line end; an empty span at the end of the text if there is no such line.
    pub fn line_span(&self, line: usize) -> Span {
        let offset = |index: usize| self.line_starts().get(index).map_or(self.text.len(), |&start| start as usize);
        let start = offset(line.saturating_sub(1));
        Span::new(start, start + self.text[start..offset(line.max(1))].trim_end_matches(['\r', '\n']).len())
    }

    /// The offset of a line and a column, both from 1.
    pub fn offset(&self, line: usize, column: usize) -> usize {
        let line = self.line_span(line);
        let found = self.text[line.range()].char_indices().nth(column.saturating_sub(1));
        found.map_or(line.end(), |(offset, _)| line.start() + offset)
    }

    fn line_starts(&self) -> &[u32] {
        self.line_starts.get_or_init(|| {
            let bytes = self.text.as_bytes();
            let ends = memchr::memchr2_iter(b'\n', b'\r', bytes).filter(|&at| !bytes[at..].starts_with(b"\r\n"));
            std::iter::once(0).chain(ends.map(|at| at as u32 + 1)).collect()
        })
    }

    fn characters_before(&self, offset: usize) -> usize {
        let characters = |bytes: &[u8]| bytes.iter().filter(|&&byte| byte & 0xC0 != 0x80).count();
        let bytes = self.text.as_bytes();
        let totals = self.characters_before_block.get_or_init(|| {
            let sums = bytes.chunks(BLOCK).scan(0, |sum, block| {
                *sum += characters(block) as u32;
                Some(*sum)
            });
            std::iter::once(0).chain(sums).collect()
        });
        let offset = offset.min(bytes.len());
        totals[offset / BLOCK] as usize + characters(&bytes[offset / BLOCK * BLOCK..offset])
    }
}

fn cell_name(row: usize, mut column: usize) -> String {
    let mut name = row.to_string();
    while column > 0 {
        name.insert(0, char::from(b'A' + ((column - 1) % 26) as u8));
        column = (column - 1) / 26;
    }
    name
}

impl fmt::Debug for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name)
    }
}

/// A span together with the file that it is in. It prints as `file:line`.
#[derive(Clone, Debug)]
pub struct Origin {
    pub source: Arc<Source>,
    pub span: Span,
}

impl Origin {
    /// A place in a file whose text is not at hand.
    pub fn without_text(file: &str, line: usize, column: usize) -> Self {
        Arc::new(Source::piece(file.into(), String::new(), (line - 1, column - 1))).at(Span::default())
    }

    /// The same place, with no more of its file's text than a finding shows.
    pub fn excerpt(&self) -> Self {
        let text = self.source.text();
        let line = self.source.line_around(self.span.start());
        let marked = self.span.within(line);
        let start = text.floor_char_boundary(marked.start());
        let end = text.floor_char_boundary(marked.end().min(start + CONTEXT));
        let from = text.floor_char_boundary(start.saturating_sub(CONTEXT).max(line.start()));
        let to = text.floor_char_boundary((end + CONTEXT).min(line.end()));
        let left_out = (self.line() - 1, self.source.at(Span::new(from, from)).column() - 1);
        // Only a cell of a workbook has line ends within a line.
        let mut piece = Source::piece(self.source.name.clone(), text[from..to].replace(['\n', '\r'], " "), left_out);
        piece.sheets =
            Vec::from_iter(self.source.sheet_at(start).map(|sheet| Sheet { span: piece.span(), ..sheet.clone() }));
        piece.excerpted = Some(self.span_in_file());
        Arc::new(piece).at(Span::new(start - from, end - from))
    }

    /// Its span in the whole text of its file, though it may hold only an excerpt.
    pub fn span_in_file(&self) -> Span {
        self.source.excerpted.unwrap_or(self.span)
    }

    /// With its sheet, if it is in a workbook.
    pub fn file(&self) -> Cow<'_, str> {
        self.source.name_at(self.span.start())
    }

    /// In a workbook, its cell, such as `C7`.
    pub fn cell(&self) -> Option<String> {
        self.source.sheet_at(self.span.start()).map(|_| cell_name(self.line(), self.column()))
    }

    pub fn line(&self) -> usize {
        self.source.left_out.0 + self.source.line(self.span.start())
    }

    pub fn column(&self) -> usize {
        self.source.left_out.1 + self.source.column(self.span.start())
    }
}

impl fmt::Display for Origin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.file(), self.line())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_kind_of_line_end_counts_once() {
        let source = Source::new("a", "a\nb\r\nc\rd");
        assert_eq!([0, 2, 5, 7].map(|offset| source.line(offset)), [1, 2, 3, 4]);
        assert_eq!(&source.text()[source.line_span(2).range()], "b");
    }

    #[test]
    fn columns_count_characters_across_blocks() {
        let source = Source::new("a", format!("x\n{}!", "é".repeat(3000)));
        assert_eq!(source.column(6002), 3001);
        assert_eq!(source.offset(2, 3001), 6002);
    }
}
