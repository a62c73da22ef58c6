//! Changes one pair's verdict in a `decisions` file, and no other byte.
//!
//! The file is the user's, and may have come from a spreadsheet: its encoding, separator, line ends, further columns
//! and other rows all stay.

use std::sync::Arc;

use encoding_rs::{UTF_16BE, UTF_16LE};
use serde::{Deserialize, Serialize};

use crate::diagnostic::{Finding, Span};
use crate::identity::Decision;
use crate::input::Input;
use crate::open;
use crate::page::{Charset, Decoded, Page};
use crate::project::DECISION_COLUMNS;

/// A cell that has one of these needs quotes, whichever of them separates the file's cells.
const SIGNS: [char; 7] = [',', ';', '\t', '|', '"', '\r', '\n'];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    Same,
    Different,
    Unsure,
    Blank,
}

impl Verdict {
    pub fn of(decision: &Decision) -> Self {
        if decision.is_same { Self::Same } else { Self::Different }
    }

    pub fn is_decision(self) -> bool {
        matches!(self, Self::Same | Self::Different)
    }

    fn word(self) -> &'static str {
        match self {
            Self::Same => "same",
            Self::Different => "different",
            Self::Unsure => "unsure",
            Self::Blank => "",
        }
    }

    fn parse(word: &str) -> Option<Self> {
        [Self::Same, Self::Different, Self::Unsure, Self::Blank]
            .into_iter()
            .find(|it| it.word().eq_ignore_ascii_case(word))
    }
}

pub struct DecisionsFile {
    bytes: Vec<u8>,
    decoded: Decoded,
    /// `None` for a file with nothing in it.
    header: Option<Header>,
    rows: Vec<Row>,
}

struct Header {
    /// Of `verdict`, `left` and `right`.
    places: [usize; 3],
    width: usize,
    separator: char,
}

struct Row {
    span: Span,
    cells: Vec<(Span, String)>,
}

/// A row that is about the pair in hand.
struct PairRow<'f> {
    row: &'f Row,
    verdict: Verdict,
    cell: Span,
}

impl Header {
    fn new() -> Self {
        Self { places: [0, 1, 2], width: DECISION_COLUMNS.len(), separator: ',' }
    }

    fn of(row: &Row, text: &str) -> Option<Self> {
        let place = |column| row.cells.iter().position(|(_, name)| name.eq_ignore_ascii_case(column));
        let [verdict, left, right] = DECISION_COLUMNS.map(place);
        let separator = text[row.cells[0].0.end()..].chars().find(|sign| !matches!(sign, '"' | ' '))?;
        Some(Self { places: [verdict?, left?, right?], width: row.cells.len(), separator })
    }

    fn line(&self, texts: [&str; 3]) -> String {
        let mut cells = vec![String::new(); self.width];
        for (place, text) in self.places.into_iter().zip(texts) {
            cells[place] =
                if text.contains(SIGNS) { format!("\"{}\"", text.replace('"', "\"\"")) } else { text.into() };
        }
        cells.join(&self.separator.to_string())
    }
}

impl DecisionsFile {
    pub fn read(path: &str, bytes: Vec<u8>) -> Result<Self, Finding> {
        let decoded = open::decode(&Input::file(path), bytes.clone(), None)?;
        let page = Page::sheet(Arc::clone(&decoded.source), None);
        let mut rows = Vec::new();
        for table in page.tables(true)? {
            for (number, row) in table.rows.iter().enumerate() {
                let cells = table.cells(number).map(|(_, cell)| (cell.span, page.text(cell.span).into_owned()));
                rows.push(Row { span: row.span, cells: cells.collect() });
            }
        }
        rows.retain(|row| row.cells.iter().any(|(_, text)| !text.is_empty()));
        let header = rows.first().map(|row| Header::of(row, decoded.source.text()).ok_or_else(|| unfit(path)));
        Ok(Self { header: header.transpose()?, bytes, decoded, rows })
    }

    /// Those with a decision, if the pair has any. A row whose verdict is misspelt is left alone.
    fn rows_of(&self, keys: [&str; 2]) -> Vec<PairRow<'_>> {
        let Some(Header { places: [verdict, left, right], .. }) = self.header else { return Vec::new() };
        let mut found = Vec::new();
        for row in &self.rows[1..] {
            let key = |place: usize| row.cells.get(place).map_or("", |(_, text)| bare(text));
            if (keys == [key(left), key(right)] || keys == [key(right), key(left)])
                && let Some((cell, word)) = row.cells.get(verdict)
                && let Some(verdict) = Verdict::parse(word)
            {
                found.push(PairRow { row, verdict, cell: *cell });
            }
        }
        match found.iter().any(|it| it.verdict.is_decision()) {
            true => found.retain(|it| it.verdict.is_decision()),
            false => found.truncate(1),
        }
        found
    }

    /// `None` if the pair has no row.
    pub fn verdict(&self, keys: [&str; 2]) -> Option<Verdict> {
        self.rows_of(keys).first().map(|row| row.verdict)
    }

    /// The file's bytes with this verdict on a pair. With `None` its row goes, or stays as `unsure` if it says more.
    pub fn with(&self, keys: [&str; 2], verdict: Option<Verdict>) -> Result<Vec<u8>, Finding> {
        let rows = self.rows_of(keys);
        let mut edits: Vec<(Span, String)> = rows.iter().map(|row| self.rewritten(row, verdict)).collect();
        edits.extend(verdict.filter(|_| rows.is_empty()).map(|verdict| self.appended(keys, verdict)));
        let mut bytes = self.bytes.clone();
        for (span, text) in edits.iter().rev() {
            let [start, end] = [span.start(), span.end()].map(|at| self.decoded.byte_offset(&self.bytes, at));
            bytes.splice(start..end, self.encoded(text));
        }
        // An old encoding may lack a letter of a key, and a file's separator and encoding are only guessed.
        let path = self.decoded.source.name();
        let written = Self::read(path, bytes)?;
        let decision = |verdict: Option<Verdict>| verdict.filter(|verdict| verdict.is_decision());
        if decision(written.verdict(keys)) == decision(verdict) { Ok(written.bytes) } else { Err(unfit(path)) }
    }

    fn rewritten(&self, PairRow { row, cell, .. }: &PairRow<'_>, verdict: Option<Verdict>) -> (Span, String) {
        let has_notes = row.cells.iter().filter(|(_, text)| !text.is_empty()).count() > DECISION_COLUMNS.len();
        match verdict.or(has_notes.then_some(Verdict::Unsure)) {
            Some(verdict) => (*cell, verdict.word().into()),
            None => {
                let after = &self.decoded.source.text()[row.span.end()..];
                let line_end = ["\r\n", "\n", "\r"].into_iter().find(|end| after.starts_with(end));
                (Span::new(row.span.start(), row.span.end() + line_end.map_or(0, str::len)), String::new())
            }
        }
    }

    fn appended(&self, keys: [&str; 2], verdict: Verdict) -> (Span, String) {
        // DOS ended a file with this byte.
        let text = self.decoded.source.text().trim_end_matches('\x1A');
        let line_end = ["\r\n", "\n", "\r"].into_iter().find(|end| text.contains(end)).unwrap_or("\n");
        let [left, right] = keys.map(harmless);
        let row = [verdict.word(), &left, &right];
        let lines = match &self.header {
            Some(header) => header.line(row),
            None => [DECISION_COLUMNS, row].map(|texts| Header::new().line(texts)).join(line_end),
        };
        let gap = if text.is_empty() || text.ends_with(['\r', '\n']) { "" } else { line_end };
        (Span::new(text.len(), text.len()), format!("{gap}{lines}{line_end}"))
    }

    fn encoded(&self, text: &str) -> Vec<u8> {
        match self.decoded.charset {
            Charset::Web(encoding) if encoding == UTF_16LE => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            Charset::Web(encoding) if encoding == UTF_16BE => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            Charset::Web(_) if self.bytes.is_ascii() => text.into(),
            Charset::Web(encoding) => encoding.encode(text).0.into_owned(),
            wide => wide.encode_ascii(text),
        }
    }
}

fn bare(key: &str) -> &str {
    key.strip_prefix('<').and_then(|rest| rest.strip_suffix('>')).unwrap_or(key)
}

/// In brackets, a key that starts with a sign is no formula to a spreadsheet.
fn harmless(key: &str) -> String {
    if key.starts_with(|first: char| first.is_alphanumeric() || first == '_') { key.into() } else { format!("<{key}>") }
}

fn unfit(path: &str) -> Finding {
    Finding::error("bad-decision", format!("this decision cannot be written into `{path}` as that file is"))
        .advise("nothing was written; save it as CSV in UTF-8, with the columns `verdict`, `left` and `right`")
}

#[cfg(test)]
mod tests {
    use super::*;

    const KEYS: [&str; 2] = ["http://a.example/é", "http://a.example/b,c"];

    fn with(bytes: &[u8], verdict: Option<Verdict>) -> Vec<u8> {
        DecisionsFile::read("people.csv", bytes.into()).unwrap().with(KEYS, verdict).unwrap()
    }

    #[test]
    fn an_empty_file_gets_its_header() {
        let expected = "verdict,left,right\nsame,http://a.example/é,\"http://a.example/b,c\"\n";
        assert_eq!(with(b"", Some(Verdict::Same)), expected.as_bytes());
    }

    #[test]
    fn a_row_is_added_in_the_form_of_the_file_and_taken_out_without_a_trace() {
        let text = "\"Note\";Right;Left;Verdict\r\n\"Bär; the\r\nelder\";x:a;x:b;same\r\n";
        let added = format!("{text};\"http://a.example/b,c\";http://a.example/é;different\r\n");
        let encodings: [fn(&str) -> Vec<u8>; 4] = [
            |text| text.into(),
            |text| format!("\u{FEFF}{text}").into(),
            |text| encoding_rs::WINDOWS_1252.encode(text).0.into(),
            |text| format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        ];
        for encode in encodings {
            assert_eq!(with(&encode(text), Some(Verdict::Different)), encode(&added));
            assert_eq!(with(&encode(&added), None), encode(text));
        }
    }

    #[test]
    fn a_row_that_is_there_keeps_its_notes() {
        let file = |verdict: &str| {
            format!("verdict,left,right,note\n{verdict},\"http://a.example/b,c\",<http://a.example/é>,ask Bo")
                .into_bytes()
        };
        assert_eq!(with(&file("unsure"), Some(Verdict::Same)), file("same"));
        assert_eq!(with(&file(""), Some(Verdict::Same)), file("same"));
        assert_eq!(with(&file("SAME"), None), file("unsure"));
    }

    #[test]
    fn a_key_that_the_encoding_cannot_hold_is_refused() {
        let file = DecisionsFile::read("people.csv", b"verdict,left,right,note\nsame,x:a,x:b,B\xE4r\n".into()).unwrap();
        assert_eq!(file.with(["x:日本", "x:c"], Some(Verdict::Same)).unwrap_err().code(), "bad-decision");
    }

    #[test]
    fn no_key_is_written_as_a_formula() {
        let written = DecisionsFile::read("people.csv", Vec::new()).unwrap().with(["=1+1", "x:c"], Some(Verdict::Same));
        assert!(written.unwrap().ends_with(b"same,<=1+1>,x:c\n"));
    }
}
