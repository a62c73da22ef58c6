//! Puts markup into a page and leaves every other byte as it was.
//!
//! What is put in is ASCII, so it is right in any encoding. It stands between two comments, by which a later run
//! finds and replaces it. The part in the head adds no line, so the page's lines keep their numbers.

mod rdfa;
mod revised;

use std::fmt::Write;

use encoding_rs::{UTF_16BE, UTF_16LE};

pub use self::rdfa::Mark;
use crate::diagnostic::Span;
use crate::page::{Charset, Decoded, Name, Page, Tag};

const BEGIN: &str = "<!-- shod:begin -->";
const END: &str = "<!-- shod:end -->";
pub const SHOE_META: &str = r#"<META HTTP-EQUIV="SHOE" CONTENT="VERSION=1.0">"#;

/// Whether a run has put RDFa around some of the values in a page's bytes.
pub fn has_wrapped_values(bytes: &[u8]) -> bool {
    memchr::memmem::find(bytes, rdfa::CLOSING_MARK.as_bytes()).is_some()
}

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
        let written = |tag: &Tag| &self.page.source().text()[tag.span().range()];
        let mut begin: Option<Span> = None;
        let mut edits = Vec::new();
        let mut last: Option<&Tag> = None;
        for tag in self.page.tags() {
            let dropped = match written(tag) {
                BEGIN if tag.is_comment() => {
                    begin = Some(tag.span());
                    None
                }
                END if tag.is_comment() => begin.take().map(|begin| begin.through(tag.span())),
                _ if begin.is_some() => None,
                rdfa::CLOSING_MARK => {
                    last.filter(|last| last.closes(Name::Span)).map(|last| last.span().through(tag.span()))
                }
                other => (tag.opens(Name::Span) && other.starts_with(rdfa::OPENING)).then(|| tag.span()),
            };
            edits.extend(dropped.map(|span| (span, String::new())));
            last = Some(tag);
        }
        (!edits.is_empty()).then(|| self.edited(&edits))
    }

    /// Its bytes with `head` at the end of the head, and the lines of `body` at the end of the body. Both are ASCII.
    pub fn with(self, head: &str, body: &str) -> Vec<u8> {
        let end = self.end_of_body();
        let before = |tag: &&Tag| tag.span().start() <= end && (tag.closes(Name::Head) || tag.opens(Name::Body));
        let place = self.page.tags().iter().find(before).map_or(end, |tag| tag.span().start());
        let head = (!head.is_empty()).then(|| (Span::new(place, place), format!("{BEGIN}{head}{END}")));
        self.edited(&head.into_iter().chain([self.at_end_of_body(body)]).collect::<Vec<_>>())
    }

    /// The edit that adds some lines, with the page's own line ends.
    fn at_end_of_body(self, lines: &str) -> (Span, String) {
        let text = self.page.source().text();
        let line_end = text
            .find(['\r', '\n'])
            .map_or("\n", |at| ["\r\n", "\r"].into_iter().find(|end| text[at..].starts_with(end)).unwrap_or("\n"));
        let end = self.end_of_body();
        (Span::new(end, end), format!("{BEGIN}\n{lines}{END}").replace('\n', line_end))
    }

    /// In ISO-2022-JP the bytes of ASCII mean other characters in the middle of a text.
    fn takes_tags_anywhere(self) -> bool {
        !matches!(self.decoded.charset, Charset::Web(encoding) if encoding == encoding_rs::ISO_2022_JP)
    }

    fn end_of_body(self) -> usize {
        let closing = |name: Name| self.page.tags().iter().rfind(|tag| tag.closes(name));
        let closing = closing(Name::Body).or_else(|| closing(Name::Html));
        closing.map_or(self.page.end_of_markup(), |tag| tag.span().start())
    }

    fn edited(self, edits: &[(Span, String)]) -> Vec<u8> {
        let (mut edited, mut done) = (Vec::with_capacity(self.bytes.len()), 0);
        let mut known = Position { text: 0, bytes: self.decoded.byte_offset(self.bytes, 0) };
        for (span, text) in edits {
            let [start, end] = [span.start(), span.end()].map(|offset| self.advance(&mut known, offset));
            edited.extend(&self.bytes[done..start.max(done)]);
            edited.extend(self.decoded.charset.encode_ascii(text));
            done = end.max(done);
        }
        edited.extend(&self.bytes[done..]);
        edited
    }

    /// The offset in the bytes of an offset in the text. It is found from the last one, since a page may have an edit
    /// for each value; only a page with damaged characters is decoded from its start again.
    fn advance(self, known: &mut Position, offset: usize) -> usize {
        let rest = &self.bytes[known.bytes..];
        let between = self.page.source().text().get(known.text..offset).filter(|_| self.takes_tags_anywhere());
        let length = between.and_then(|text| match self.decoded.charset {
            Charset::Web(encoding) if encoding.is_single_byte() => Some(text.chars().count()),
            Charset::Web(encoding) if [UTF_16LE, UTF_16BE].contains(&encoding) => Some(2 * text.encode_utf16().count()),
            Charset::Web(encoding) => {
                Some(encoding.encode(text).0).filter(|it| rest.starts_with(it)).map(|it| it.len())
            }
            _ => Some(4 * text.chars().count()),
        });
        let bytes = length.map_or_else(|| self.decoded.byte_offset(self.bytes, offset), |length| known.bytes + length);
        *known = Position { text: offset, bytes: bytes.min(self.bytes.len()) };
        known.bytes
    }
}

/// One place, as an offset in a page's text and in its bytes.
struct Position {
    text: usize,
    bytes: usize,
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
