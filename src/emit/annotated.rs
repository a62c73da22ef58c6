//! Puts markup into a page and leaves every other byte as it was.
//!
//! What is put in is ASCII, so it is right in any encoding. It stands between two comments, by which a later run
//! finds and replaces it. The part in the head adds no line, so the page's lines keep their numbers.

mod revised;

use std::fmt::Write;

use crate::diagnostic::Span;
use crate::page::{Decoded, Name, Page, Tag};

const BEGIN: &str = "<!-- shod:begin -->";
const END: &str = "<!-- shod:end -->";
pub const SHOE_META: &str = r#"<META HTTP-EQUIV="SHOE" CONTENT="VERSION=1.0">"#;

/// A page with the bytes that it was decoded from.
#[derive(Clone, Copy)]
pub struct Original<'a> {
    pub bytes: &'a [u8],
    pub decoded: &'a Decoded,
    pub page: &'a Page,
}

impl Original<'_> {
    /// Its bytes without the markup of an earlier run; `None` if it has none.
    pub fn stripped(self) -> Option<Vec<u8>> {
        let (mut begin, mut edits) = (None, Vec::new());
        for tag in self.page.tags().iter().filter(|tag| tag.is_comment()) {
            match &self.page.source().text()[tag.span().range()] {
                BEGIN => begin = Some(tag.span()),
                END => edits.extend(begin.take().map(|begin: Span| (begin.through(tag.span()), String::new()))),
                _ => {}
            }
        }
        (!edits.is_empty()).then(|| self.edited(&edits))
    }

    /// Its bytes with `head` at the end of the head, and the lines of `body` at the end of the body. Both are ASCII.
    pub fn with(self, head: &str, body: &str) -> Vec<u8> {
        let text = self.page.source().text();
        let line_end = text
            .find(['\r', '\n'])
            .map_or("\n", |at| ["\r\n", "\r"].into_iter().find(|end| text[at..].starts_with(end)).unwrap_or("\n"));
        let end = self.end_of_body();
        let before = |tag: &&Tag| tag.span().start() <= end && (tag.closes(Name::Head) || tag.opens(Name::Body));
        let place = self.page.tags().iter().find(before).map_or(end, |tag| tag.span().start());
        let head = (!head.is_empty()).then(|| (Span::new(place, place), format!("{BEGIN}{head}{END}")));
        let body = (Span::new(end, end), format!("{BEGIN}\n{body}{END}").replace('\n', line_end));
        self.edited(&head.into_iter().chain([body]).collect::<Vec<_>>())
    }

    fn end_of_body(self) -> usize {
        let closing = |name: Name| self.page.tags().iter().rfind(|tag| tag.closes(name));
        let closing = closing(Name::Body).or_else(|| closing(Name::Html));
        closing.map_or(self.page.end_of_markup(), |tag| tag.span().start())
    }

    fn edited(self, edits: &[(Span, String)]) -> Vec<u8> {
        let (mut edited, mut done) = (Vec::with_capacity(self.bytes.len()), 0);
        for (span, text) in edits {
            let [start, end] = [span.start(), span.end()].map(|offset| self.decoded.byte_offset(self.bytes, offset));
            edited.extend(&self.bytes[done..start.max(done)]);
            edited.extend(self.decoded.charset.encode_ascii(text));
            done = end.max(done);
        }
        edited.extend(&self.bytes[done..]);
        edited
    }
}

/// Markup with character references for all that is beyond ASCII.
pub fn in_ascii(markup: &str) -> String {
    markup.chars().fold(String::with_capacity(markup.len()), |mut ascii, c| {
        let _ = if c.is_ascii() { ascii.write_char(c) } else { write!(ascii, "&#{};", u32::from(c)) };
        ascii
    })
}

/// JSON with escapes for all that is beyond ASCII. A script's text has no character references.
pub fn json_in_ascii(json: &str) -> String {
    json.encode_utf16().fold(String::with_capacity(json.len()), |mut ascii, unit| {
        let _ = if unit < 0x80 { ascii.write_char(char::from(unit as u8)) } else { write!(ascii, "\\u{unit:04x}") };
        ascii
    })
}
