//! The inside of a tag: its name and its attributes, read from the source when they are asked for.

use std::borrow::Cow;

use memchr::memchr;

use crate::diagnostic::Span;

#[derive(Clone, Copy, Debug)]
pub struct Attribute<'a> {
    /// Empty for a bare quoted string, which SHOE 0.96 uses.
    pub name: &'a str,
    /// As written, without its quotes.
    pub value: Option<&'a str>,
    /// Of the value if there is one, else of the name.
    pub span: Span,
}

impl<'a> Attribute<'a> {
    /// The value with its entities decoded.
    pub fn text(&self) -> Cow<'a, str> {
        htmlize::unescape_attribute(self.value.unwrap_or_default())
    }
}

/// The attributes of one tag.
pub struct Attributes<'a> {
    /// Ends where the tag must end at the latest.
    text: &'a str,
    at: usize,
}

impl<'a> Attributes<'a> {
    pub(super) fn new(text: &'a str, tag: Span) -> Self {
        let text = &text[..tag.end()];
        Self { text, at: name_span(text.as_bytes(), tag.start()).end() }
    }

    /// Those of a tag whose end is not yet known, from the end of its name.
    pub(super) fn starting_at(text: &'a str, at: usize) -> Self {
        Self { text, at }
    }

    /// Once all are read, the place of the tag's `>`, or the end of the text.
    pub(super) fn place(&self) -> usize {
        self.at
    }

    fn skip(&mut self, passes: impl Fn(u8) -> bool) {
        self.at += self.text.as_bytes()[self.at..].iter().take_while(|&&byte| passes(byte)).count();
    }

    fn next_byte(&self) -> Option<u8> {
        self.text.as_bytes().get(self.at).copied()
    }

    fn quoted(&mut self, quote: u8) -> Span {
        let start = self.at + 1;
        let end = memchr(quote, &self.text.as_bytes()[start..]).map_or(self.text.len(), |length| start + length);
        self.at = (end + 1).min(self.text.len());
        Span::new(start, end)
    }

    /// A bare string counts only if it ends before the tag would, so that the tag ends where a browser ends it.
    fn bare_string(&mut self) -> Option<Span> {
        let quote = self.next_byte().filter(|byte| matches!(byte, b'"' | b'\''))?;
        let rest = &self.text.as_bytes()[self.at + 1..];
        (rest[memchr::memchr2(quote, b'>', rest)?] == quote).then(|| self.quoted(quote))
    }
}

impl<'a> Iterator for Attributes<'a> {
    type Item = Attribute<'a>;

    fn next(&mut self) -> Option<Attribute<'a>> {
        self.skip(|byte| byte.is_ascii_whitespace() || byte == b'/');
        self.next_byte().filter(|&byte| byte != b'>')?;
        if let Some(span) = self.bare_string() {
            return Some(Attribute { name: "", value: Some(&self.text[span.range()]), span });
        }
        let start = self.at;
        self.at += 1;
        self.skip(|byte| !ends_name(byte) && byte != b'=');
        let name = &self.text[start..self.at];
        self.skip(|byte| byte.is_ascii_whitespace());
        if self.next_byte() != Some(b'=') {
            return Some(Attribute { name, value: None, span: Span::new(start, start + name.len()) });
        }
        self.at += 1;
        self.skip(|byte| byte.is_ascii_whitespace());
        let span = match (self.next_byte(), self.at) {
            (Some(quote @ (b'"' | b'\'')), _) => self.quoted(quote),
            (_, start) => {
                self.skip(|byte| !byte.is_ascii_whitespace() && byte != b'>');
                Span::new(start, self.at)
            }
        };
        Some(Attribute { name, value: Some(&self.text[span.range()]), span })
    }
}

pub(super) fn ends_name(byte: u8) -> bool {
    byte.is_ascii_whitespace() || byte == b'>' || byte == b'/'
}

/// The name of the tag whose `<` is at `start`.
pub(super) fn name_span(bytes: &[u8], start: usize) -> Span {
    let start = (start + 1 + usize::from(bytes.get(start + 1) == Some(&b'/'))).min(bytes.len());
    Span::new(start, start + bytes[start..].iter().take_while(|&&byte| !ends_name(byte)).count())
}
