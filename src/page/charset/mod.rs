//! Bytes to text, in the browser's order: byte order mark, HTTP header, `META`, then detection.
//!
//! Unlike a browser, Shod overrules a label that the bytes contradict, and says so.

mod guess;

use std::sync::Arc;

use encoding_rs::{Encoding, ISO_2022_JP, UTF_8, UTF_16BE, UTF_16LE};

pub(super) use self::guess::label;
use self::guess::{byte_order_mark, choose, is_binary, wide};
use crate::diagnostic::{Finding, Source, Span, count, quoted};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Charset {
    Web(&'static Encoding),
    Utf32 { big_endian: bool },
}

impl Charset {
    pub const UTF_8: Self = Self::Web(UTF_8);

    pub fn parse(label: &str) -> Result<Self, Finding> {
        let label = label.trim().to_lowercase();
        let web = |label: &str| Encoding::for_label_no_replacement(label.as_bytes()).map(Self::Web);
        let known = match label.replace(['-', '_'], "").as_str() {
            "utf32" | "utf32le" => Some(Self::Utf32 { big_endian: false }),
            "utf32be" => Some(Self::Utf32 { big_endian: true }),
            "utf16" => Some(Self::Web(UTF_16LE)),
            "macroman" => web("macintosh"),
            "cp932" => web("shift_jis"),
            bare => web(&label).or_else(|| web(bare)).or_else(|| web(&label.replace('_', "-"))),
        };
        known.ok_or_else(|| {
            Finding::error("charset", format!("{} is not an encoding that Shod knows", quoted(&label)))
                .advise("give a web name such as utf-8, windows-1252, iso-8859-2, koi8-r, shift_jis, utf-16 or utf-32")
        })
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Web(encoding) => encoding.name(),
            Self::Utf32 { big_endian: true } => "UTF-32BE",
            Self::Utf32 { big_endian: false } => "UTF-32LE",
        }
    }

    /// The bytes in a code unit, and whether the high one comes first.
    fn unit(self) -> (usize, bool) {
        match self {
            Self::Utf32 { big_endian } => (4, big_endian),
            Self::Web(encoding) if encoding == UTF_16LE || encoding == UTF_16BE => (2, encoding == UTF_16BE),
            Self::Web(_) => (1, false),
        }
    }

    pub fn encode_ascii(self, text: &str) -> Vec<u8> {
        let (width, big_endian) = self.unit();
        let place = if big_endian { width - 1 } else { 0 };
        text.bytes().flat_map(|byte| (0..width).map(move |at| if at == place { byte } else { 0 })).collect()
    }

    /// The text, and whether some bytes stood for no character.
    pub fn read(self, bytes: &[u8]) -> (String, bool) {
        match self {
            Self::Web(encoding) => {
                let (text, damaged) = encoding.decode_without_bom_handling(bytes);
                (text.into_owned(), damaged)
            }
            Self::Utf32 { big_endian } => {
                let number = if big_endian { u32::from_be_bytes } else { u32::from_le_bytes };
                let characters = bytes.chunks(4).map(|unit| char::from_u32(number(unit.try_into().ok()?)));
                let damaged = characters.clone().any(|c| c.is_none());
                (characters.map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)).collect(), damaged)
            }
        }
    }
}

pub struct Decoded {
    pub source: Arc<Source>,
    pub findings: Vec<Finding>,
    pub charset: Charset,
    /// The length of the byte order mark.
    mark: usize,
}

impl Decoded {
    /// For a text that Shod has made of a file.
    pub fn made(source: Arc<Source>, findings: Vec<Finding>) -> Self {
        Self { source, findings, charset: Charset::UTF_8, mark: 0 }
    }

    /// Where the character at `offset` of the text stands in the bytes that were decoded.
    pub fn byte_offset(&self, bytes: &[u8], offset: usize) -> usize {
        let Charset::Web(encoding) = self.charset else {
            return (self.mark + 4 * self.source.text()[..offset].chars().count()).min(bytes.len());
        };
        if bytes[self.mark..].starts_with(&self.source.text().as_bytes()[..offset]) {
            return self.mark + offset;
        }
        let (mut decoder, mut decoded, mut at) = (encoding.new_decoder_without_bom_handling(), 0, self.mark);
        while decoded < offset && at < bytes.len() {
            decoded += decoder.decode_to_utf8(&bytes[at..=at], &mut [0; 32], false).2;
            at += 1;
        }
        // A damaged sequence comes out together with the byte that follows it.
        let at = at - decoded.saturating_sub(offset).min(1);
        // ISO-2022-JP returns to ASCII with an escape that gives no text.
        if encoding == ISO_2022_JP && bytes[at..].starts_with(b"\x1B(") { (at + 3).min(bytes.len()) } else { at }
    }
}

#[cfg(test)]
fn decode(name: &str, bytes: Vec<u8>, forced: Option<Charset>) -> Decoded {
    decode_served(name, bytes, forced, None)
}

/// Decodes a file that came with an HTTP header's charset, or with none. `forced` overrules whatever it says of itself.
pub fn decode_served(name: &str, mut bytes: Vec<u8>, forced: Option<Charset>, served: Option<Charset>) -> Decoded {
    let marked =
        byte_order_mark(&bytes).filter(|(marked, _)| forced.is_none_or(|forced| forced.unit().0 == marked.unit().0));
    let mark = marked.map_or(0, |(_, length)| length);
    bytes.drain(..mark);
    // The mark settles the byte order that a bare `utf-16` leaves open.
    let certain = forced.filter(|forced| forced.unit().0 == 1).or(marked.map(|(charset, _)| charset)).or(forced);
    let (charset, doubt) = match certain.or_else(|| wide(&bytes)) {
        Some(charset) => (charset, None),
        None => choose(&bytes, served),
    };
    let is_text = charset.unit().0 > 1 || !is_binary(&bytes);
    let (text, damaged) = match charset {
        Charset::Web(encoding) if encoding == UTF_8 || (encoding.is_ascii_compatible() && bytes.is_ascii()) => {
            String::from_utf8(bytes).map_or_else(|error| charset.read(error.as_bytes()), |text| (text, false))
        }
        _ => charset.read(&bytes),
    };
    let source = Source::new(name, text);
    let findings = if is_text { faults(&source, charset, doubt, damaged) } else { vec![binary(name)] };
    Decoded { source, findings, charset, mark }
}

fn binary(name: &str) -> Finding {
    let finding = Finding::warning("binary", "this file is binary, not text").in_file(name);
    finding.advise("save a table as CSV or xlsx, and a document as HTML")
}

fn faults(source: &Arc<Source>, charset: Charset, doubt: Option<String>, damaged: bool) -> Vec<Finding> {
    let first = |wanted: fn(char) -> bool| {
        let found = source.text().char_indices().find(|&(_, c)| wanted(c));
        source.at(found.map_or(Span::default(), |(at, c)| Span::new(at, at + c.len_utf8())))
    };
    let doubt = doubt.map(|doubt| Finding::warning("charset", doubt).at(first(|c| !c.is_ascii())));
    let damage = damaged.then(|| {
        let places = count(source.text().matches(char::REPLACEMENT_CHARACTER).count(), "place");
        let message = format!("bytes in {places} are not {}, and read as `�`", charset.name());
        Finding::warning("undecodable", message).at(first(|c| c == char::REPLACEMENT_CHARACTER))
    });
    let help = "if the text looks wrong, give the right encoding with `--encoding`";
    doubt.into_iter().chain(damage).map(|finding| finding.advise(help)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(bytes: &[u8]) -> (String, Vec<&'static str>) {
        let decoded = decode("a.html", bytes.to_vec(), None);
        (decoded.source.text().into(), decoded.findings.iter().map(Finding::code).collect())
    }

    #[test]
    fn wide_encodings_are_read_with_or_without_a_mark() {
        for text in ["<p>Zoë 漢字</p>", "\u{FEFF}<p>Zoë 漢字</p>"] {
            let forms: [Vec<u8>; 4] = [
                text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
                text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
                text.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(),
                text.chars().flat_map(|c| u32::from(c).to_be_bytes()).collect(),
            ];
            for bytes in forms {
                assert_eq!(read(&bytes), ("<p>Zoë 漢字</p>".into(), vec![]));
            }
        }
    }

    #[test]
    fn a_label_that_the_bytes_contradict_is_overruled_with_a_warning() {
        assert_eq!(read("<meta charset=latin1>Zoë".as_bytes()), ("<meta charset=latin1>Zoë".into(), vec!["charset"]));
        assert_eq!(read(b"<meta charset=utf-8>Zo\xEB"), ("<meta charset=utf-8>Zoë".into(), vec!["charset"]));
    }

    #[test]
    fn a_label_in_a_comment_is_none_and_a_header_comes_before_a_label() {
        assert!(read(b"<!-- <meta charset=koi8-r> --><meta charset=iso-8859-2>\xB3").0.ends_with('ł'));
        let served = decode_served("a", b"<meta charset=koi8-r>\xB3".to_vec(), None, Charset::parse("latin2").ok());
        assert!(served.source.text().ends_with('ł'));
    }

    #[test]
    fn a_stray_byte_in_utf8_is_a_finding() {
        assert_eq!(read(b"Zo\xC3\xAB \xC3\xA9 \xFF"), ("Zoë é �".into(), vec!["undecodable"]));
    }

    #[test]
    fn an_unlikely_guess_and_a_binary_file_are_named() {
        assert_eq!(read(b"<p>Jos\x8E M\x9Fller").1, ["charset"]);
        assert_eq!(read(&encoding_rs::SHIFT_JIS.encode("<p>山田太郎です").0).1, ["charset"]);
        assert_eq!(read(b"PK\x03\x04\x14\0\x06\0\x08\0\0\0!\0\xDF\xA4").1, ["binary"]);
    }

    #[test]
    fn a_few_accents_are_western() {
        assert_eq!(read(b"Pe\xF1a \xE8 \xA35"), ("Peña è £5".into(), vec![]));
    }

    #[test]
    fn offsets_in_the_text_lead_back_to_the_bytes() {
        let bytes = encoding_rs::SHIFT_JIS.encode("<meta charset=sjis>漢字</body>").0;
        let decoded = decode("a", bytes.to_vec(), None);
        assert_eq!(&bytes[decoded.byte_offset(&bytes, decoded.source.text().len() - 7)..], b"</body>");
    }
}
