//! The inside of a tag: its name and its attributes, read from the source when they are asked for.

use std::borrow::Cow;

use super::entities::unescape_attribute;
use crate::diagnostic::Span;
use crate::value::{Block, first_in};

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
        unescape_attribute(self.value.unwrap_or_default())
    }
}

/// The attributes of one tag.
pub struct Attributes<'a> {
    text: &'a str,
    at: usize,
    /// Where the tag must end at the latest.
    end: usize,
}

impl<'a> Attributes<'a> {
    #[inline]
    pub(super) fn new(text: &'a str, tag: Span) -> Self {
        Self { text, at: name_span(&text.as_bytes()[..tag.end()], tag.start()).end(), end: tag.end() }
    }

    /// Those of a tag whose end is not yet known, from the end of its name.
    pub(super) fn starting_at(text: &'a str, at: usize) -> Self {
        Self { text, at, end: text.len() }
    }

    /// Once all are read, the place of the tag's `>`, or the end of the text.
    pub(super) fn place(&self) -> usize {
        self.at
    }

    #[inline]
    fn skip(&mut self, passes: impl Fn(u8) -> bool) {
        while self.next_byte().is_some_and(&passes) {
            self.at += 1;
        }
    }

    /// Goes to the next of some signs, or to white space.
    #[inline(always)]
    fn skip_word<const N: usize>(&mut self, signs: &[u8; N]) {
        loop {
            self.at = self.first_from(self.at, |block| block.any_of(signs) | block.at_most(b' '));
            if self.next_byte().is_none_or(|byte| byte >= b' ' || byte.is_ascii_whitespace()) {
                return;
            }
            self.at += 1;
        }
    }

    #[inline(always)]
    fn first_from(&self, from: usize, test: impl Fn(Block) -> u32) -> usize {
        first_in(self.text.as_bytes(), from..self.end, test)
    }

    #[inline]
    fn next_byte(&self) -> Option<u8> {
        self.text.as_bytes().get(self.at).copied().filter(|_| self.at < self.end)
    }

    #[inline]
    fn quoted(&mut self, quote: u8) -> Span {
        let start = self.at + 1;
        let end = self.first_from(start, |block| block.equal(quote));
        self.at = (end + 1).min(self.end);
        Span::new(start, end)
    }

    /// A bare string counts only if it ends before the tag would, so that the tag ends where a browser ends it.
    fn bare_string(&mut self, quote: u8) -> Option<Span> {
        let end = self.first_from(self.at + 1, |block| block.any_of(&[quote, b'>']));
        (end < self.end && self.text.as_bytes()[end] == quote).then(|| self.quoted(quote))
    }
}

impl<'a> Iterator for Attributes<'a> {
    type Item = Attribute<'a>;

    #[inline(always)]
    fn next(&mut self) -> Option<Attribute<'a>> {
        self.skip(|byte| byte.is_ascii_whitespace() || byte == b'/');
        let first = self.next_byte().filter(|&byte| byte != b'>')?;
        if matches!(first, b'"' | b'\'')
            && let Some(span) = self.bare_string(first)
        {
            return Some(Attribute { name: "", value: Some(&self.text[span.range()]), span });
        }
        let start = self.at;
        self.at += 1;
        self.skip_word(b"=>/");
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
                self.skip_word(b">");
                Span::new(start, self.at)
            }
        };
        Some(Attribute { name, value: Some(&self.text[span.range()]), span })
    }
}

#[inline]
pub(super) fn ends_name(byte: u8) -> bool {
    byte.is_ascii_whitespace() || byte == b'>' || byte == b'/'
}

/// The name of the tag whose `<` is at `start`.
#[inline]
pub(super) fn name_span(bytes: &[u8], start: usize) -> Span {
    let start = (start + 1 + usize::from(bytes.get(start + 1) == Some(&b'/'))).min(bytes.len());
    Span::new(start, start + bytes[start..].iter().take_while(|&&byte| !ends_name(byte)).count())
}
