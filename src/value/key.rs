//! Keys, which are IRIs, and links, which are URLs as a browser reads them.

use std::borrow::Cow;
use std::fmt::Write;

use encoding_rs::{EncoderResult, Encoding};
use oxiri::Iri;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;
use url::Url;

use super::{Block, first_in};
use crate::diagnostic::{Finding, quoted};

/// The bytes that an IRI may hold only in some places, or nowhere.
#[inline(always)]
fn iri_signs(block: Block) -> u32 {
    block.any_of(b"\"<>\\^`{|}[]%#\x7F") | block.at_most(b' ') | block.beyond_ascii()
}

/// Whether a text, absolute or not, has no such byte but the `#` of its fragment.
pub fn needs_no_escape(text: &str) -> bool {
    let bytes = text.as_bytes();
    let next_sign = |from: usize| first_in(bytes, from..bytes.len(), iri_signs);
    let first = next_sign(0);
    first == bytes.len() || (bytes[first] == b'#' && next_sign(first + 1) == bytes.len())
}

/// An absolute address that relative keys and links are resolved against.
#[derive(Clone, Debug)]
pub struct Base {
    iri: Iri<String>,
    url: Url,
}

impl Base {
    pub fn parse(text: &str) -> Result<Self, Finding> {
        let text = as_iri(text.trim());
        match (Iri::parse(text.to_string()), Url::parse(&text)) {
            (Ok(iri), Ok(url)) => Ok(Self { iri, url }),
            _ => Err(Finding::error("bad-url", format!("{} is not an absolute URL", quoted(&text)))
                .advise("write it in full, such as http://example.edu/people/")),
        }
    }

    pub fn as_str(&self) -> &str {
        self.iri.as_str()
    }

    /// Resolves a key by RFC 3987. An absolute key is kept as written, but for characters that no IRI may hold.
    pub fn key<'a>(&self, text: &'a str) -> Result<Cow<'a, str>, Finding> {
        if is_ordinary_iri(text) {
            return Ok(text.into());
        }
        let escaped = as_iri(text.trim());
        let resolved = if is_absolute(&escaped) {
            Iri::parse(escaped.as_ref()).map(drop).map(|()| escaped)
        } else {
            self.iri.resolve(&escaped).map(|iri| iri.into_inner().into())
        };
        resolved.map_err(|error| {
            Finding::error("bad-key", format!("{} cannot be a key: {error}", quoted(text)))
                .advise("pass the page's text through a filter: `{{ name | iri }}` or `{{ name | slug }}`")
        })
    }

    /// The base that a page at this address declares with `BASE`, if that is a URL.
    pub fn declared(&self, href: &str) -> Option<Self> {
        Self::parse(&self.link(href).ok()?).ok()
    }

    /// The base within elements that each declare one, outermost first.
    pub fn within(&self, declared: &[Cow<'_, str>]) -> Cow<'_, Self> {
        declared.iter().fold(Cow::Borrowed(self), |outer, href| outer.declared(href).map_or(outer, Cow::Owned))
    }

    /// Resolves a link as a browser does.
    pub fn link(&self, text: &str) -> Result<String, Finding> {
        self.link_in(text, || encoding_rs::UTF_8)
    }

    /// The same for a link of a page, whose encoding a browser escapes the query in. That is asked for only if it counts.
    pub fn link_in(&self, text: &str, encoding: impl FnOnce() -> &'static Encoding) -> Result<String, Finding> {
        let joined = if text.is_ascii() {
            self.url.join(text)
        } else {
            let encoding = encoding().output_encoding();
            let encode = as_override(|query| encoded(query, encoding).into());
            Url::options().base_url(Some(&self.url)).encoding_override(Some(&encode)).parse(text)
        };
        joined.map(String::from).map_err(|error| {
            Finding::error("bad-url", format!("{} is not a URL: {error}", quoted(text)))
                .advise("mend it with `map` or `regex`, or list it under `missing`")
        })
    }
}

/// Tells the compiler that a closure's result may borrow from its argument.
fn as_override<F: Fn(&str) -> Cow<'_, [u8]>>(encode: F) -> F {
    encode
}

/// A query's bytes. A character that the encoding lacks becomes an escaped entity, as the URL standard says.
fn encoded(query: &str, encoding: &'static Encoding) -> Vec<u8> {
    let mut encoder = encoding.new_encoder();
    let mut bytes = Vec::new();
    let mut rest = query;
    loop {
        bytes.reserve(rest.len() + 16);
        let (result, read) = encoder.encode_from_utf8_to_vec_without_replacement(rest, &mut bytes, true);
        rest = &rest[read..];
        match result {
            EncoderResult::InputEmpty => return bytes,
            EncoderResult::OutputFull => {}
            EncoderResult::Unmappable(character) => bytes.extend(format!("%26%23{}%3B", u32::from(character)).bytes()),
        }
    }
}

/// Whether a text starts with a scheme.
pub fn is_absolute(text: &str) -> bool {
    scheme_end(text).is_some()
}

/// The place of the colon after a text's scheme.
fn scheme_end(text: &str) -> Option<usize> {
    let is_in_scheme = |byte: u8| byte.is_ascii_alphanumeric() || matches!(byte, b'+' | b'-' | b'.');
    let length = text.bytes().position(|byte| !is_in_scheme(byte))?;
    (text.as_bytes()[0].is_ascii_alphabetic() && text.as_bytes()[length] == b':').then_some(length)
}

/// Whether a text is an absolute IRI for certain, as most keys are: it has no sign that needs a parser's judgement.
pub fn is_ordinary_iri(text: &str) -> bool {
    let Some(colon) = scheme_end(text).filter(|_| needs_no_escape(text)) else { return false };
    let bytes = text.as_bytes();
    if !bytes[colon..].starts_with(b"://") {
        return true;
    }
    // A user or a port has rules of its own.
    let host_end = first_in(bytes, colon + "://".len()..bytes.len(), |block| block.any_of(b"/?#:@"));
    !matches!(bytes.get(host_end), Some(b':' | b'@'))
}

/// RFC 3987's `ucschar`.
pub(super) fn is_international(c: char) -> bool {
    let plane = matches!(c, '\u{A0}'..='\u{D7FF}' | '\u{F900}'..='\u{FDCF}' | '\u{FDF0}'..='\u{FFEF}');
    plane || (matches!(c, '\u{10000}'..='\u{DFFFD}' | '\u{E1000}'..='\u{EFFFD}') && u32::from(c) & 0xFFFE != 0xFFFE)
}

/// Escapes what no IRI may hold where it stands.
fn as_iri(text: &str) -> Cow<'_, str> {
    if needs_no_escape(text) {
        return text.into();
    }
    let fragment = text.find('#');
    // Brackets belong only around an IPv6 host.
    let opening = text.find('[').filter(|&at| text[..at].ends_with("//"));
    let closing = opening.and_then(|opening| Some(opening + text[opening..].find(']')?));
    escape(text, |at, c| match c {
        '%' => text.as_bytes().get(at + 1..at + 3).is_some_and(|digits| digits.iter().all(u8::is_ascii_hexdigit)),
        '#' => Some(at) == fragment,
        '[' => Some(at) == opening,
        ']' => Some(at) == closing,
        '"' | '<' | '>' | '\\' | '^' | '`' | '{' | '|' | '}' => false,
        _ => c.is_ascii_graphic() || is_international(c),
    })
}

/// Percent-encodes the characters that `keeps`, given the offset of each, does not keep.
fn escape(text: &str, keeps: impl Fn(usize, char) -> bool) -> Cow<'_, str> {
    let kept = |&(at, c): &(usize, char)| c.is_ascii_alphanumeric() || keeps(at, c);
    if text.char_indices().all(|found| kept(&found)) {
        return text.into();
    }
    let mut escaped = String::with_capacity(text.len() + 8);
    for (at, c) in text.char_indices() {
        if kept(&(at, c)) {
            escaped.push(c);
        } else {
            for byte in c.encode_utf8(&mut [0; 4]).bytes() {
                let _ = write!(escaped, "%{byte:02X}");
            }
        }
    }
    escaped.into()
}

/// Escapes one part of a key, so that nothing in it has a meaning in the IRI.
pub fn escape_part(text: &str) -> Cow<'_, str> {
    // As a part of a path, these would lead to another folder.
    let is_step = matches!(text, "." | "..");
    escape(text, |_, c| !is_step && ("-._~".contains(c) || is_international(c)))
}

/// `Zoë O'Rook` as `zoe-o-rook`.
pub fn slug(text: &str) -> String {
    let plain: String = text.nfkd().filter(|&c| !is_combining_mark(c)).flat_map(char::to_lowercase).collect();
    plain.split(|c: char| !c.is_alphanumeric()).filter(|run| !run.is_empty()).collect::<Vec<_>>().join("-")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keys_keep_their_letters_and_absolute_ones_their_spelling() {
        let base = Base::parse("http://example.edu/people/a.html").unwrap();
        let cases = [
            ("#zoë", "http://example.edu/people/a.html#zoë"),
            ("../Ada Quill", "http://example.edu/Ada%20Quill"),
            ("HTTP://Example.EDU:80/a/../b", "HTTP://Example.EDU:80/a/../b"),
            ("100% [x]#a#b", "http://example.edu/people/100%25%20%5Bx%5D#a%23b"),
            ("http://[::1]/a", "http://[::1]/a"),
        ];
        for (text, key) in cases {
            assert_eq!(base.key(text).unwrap(), key);
        }
    }

    #[test]
    fn an_ordinary_iri_is_one_that_the_parser_takes() {
        let pieces = ["http:", "a", "//", "/", ":", "@", "?", "#", "8", "%", "[", " ", "é", "~!$&'()*+,;=", "."];
        let mut rng = fastrand::Rng::with_seed(1);
        let texts = (0..20_000).map(|_| (0..rng.usize(..7)).map(|_| rng.choice(pieces).unwrap()).collect::<String>());
        let ordinary: Vec<String> = texts.filter(|text| is_ordinary_iri(text)).collect();
        assert!(ordinary.len() > 100);
        ordinary.iter().for_each(|text| assert!(Iri::parse(text.as_str()).is_ok(), "{text}"));
    }

    #[test]
    fn filters_make_parts_of_keys() {
        assert_eq!(escape_part("Études R&D #2/100%"), "Études%20R%26D%20%232%2F100%25");
        assert_eq!(escape_part(".."), "%2E%2E");
        assert_eq!(slug(" Zoë O'Rook, ﬁrst "), "zoe-o-rook-first");
    }
}
