//! Bytes to text, in the browser's order: byte order mark, HTTP header, `META`, then detection.
//!
//! Unlike a browser, Shod overrules a label that the bytes contradict, and says so.

use std::sync::{Arc, LazyLock};

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, ISO_2022_JP, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use regex::bytes::Regex;

use crate::diagnostic::{Finding, Source, Span, count, quoted};

/// How far into a file a label is looked for. Old pages put it after long comments and scripts.
const LABEL_REACH: usize = 16 << 10;
/// Fewer characters beyond ASCII than this say little about their encoding.
const EVIDENCE: usize = 8;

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
    fn read(self, bytes: &[u8]) -> (String, bool) {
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

/// Decodes a file. `forced` overrules whatever it says of itself.
pub fn decode(name: &str, bytes: Vec<u8>, forced: Option<Charset>) -> Decoded {
    decode_served(name, bytes, forced, None)
}

/// Decodes a file that came with an HTTP header's charset.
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
    let (text, damaged) = match charset {
        Charset::Web(encoding) if encoding == UTF_8 => {
            String::from_utf8(bytes).map_or_else(|error| charset.read(error.as_bytes()), |text| (text, false))
        }
        _ => charset.read(&bytes),
    };
    let source = Source::new(name, text);
    let first = |wanted: fn(char) -> bool| {
        let (at, c) = source.text().char_indices().find(|&(_, c)| wanted(c)).unwrap_or((0, '\0'));
        source.at(Span::new(at, (at + c.len_utf8()).min(source.text().len())))
    };
    let help = "if the text looks wrong, give the right encoding with `--encoding`";
    let mut findings = Vec::new();
    if let Some(doubt) = doubt {
        findings.push(Finding::warning("charset", doubt).at(first(|c| !c.is_ascii())).advise(help));
    }
    if damaged {
        let places = count(source.text().matches(char::REPLACEMENT_CHARACTER).count(), "place");
        let finding =
            Finding::warning("undecodable", format!("bytes in {places} are not {}, and read as `�`", charset.name()));
        findings.push(finding.at(first(|c| c == char::REPLACEMENT_CHARACTER)).advise(help));
    }
    Decoded { source, findings, charset, mark }
}

fn byte_order_mark(bytes: &[u8]) -> Option<(Charset, usize)> {
    match bytes {
        [0xFF, 0xFE, 0, 0, ..] => Some((Charset::Utf32 { big_endian: false }, 4)),
        [0, 0, 0xFE, 0xFF, ..] => Some((Charset::Utf32 { big_endian: true }, 4)),
        _ => Encoding::for_bom(bytes).map(|(encoding, length)| (Charset::Web(encoding), length)),
    }
}

/// UTF-16 or UTF-32 without a mark, told by where the zero bytes of its ASCII fall.
fn wide(bytes: &[u8]) -> Option<Charset> {
    let start = &bytes[..bytes.len().min(512)];
    memchr::memchr(0, start)?;
    let candidates = [true, false].map(|big_endian| Charset::Utf32 { big_endian });
    candidates.into_iter().chain([UTF_16LE, UTF_16BE].map(Charset::Web)).find(|charset| {
        let (width, big_endian) = charset.unit();
        let is_ascii = |unit: &&[u8]| {
            unit.iter().enumerate().all(|(at, &byte)| (byte != 0) == (at == if big_endian { width - 1 } else { 0 }))
        };
        2 * start.chunks_exact(width).filter(is_ascii).count() > start.len() / width
    })
}

static LABEL: LazyLock<Regex> = LazyLock::new(|| {
    let pattern =
        r#"(?isx-u) <!--.*?--> | (?: <meta\s[^>]*?charset | \A\s*<\?xml\s[^>]*?encoding ) \s*=\s*["']?\s* ([\w.:-]+)"#;
    Regex::new(pattern).expect("the pattern is a constant")
});

fn label(bytes: &[u8]) -> Option<Charset> {
    let labels = LABEL.captures_iter(&bytes[..bytes.len().min(LABEL_REACH)]).filter_map(|found| found.get(1));
    labels.filter_map(|label| Charset::parse(&String::from_utf8_lossy(label.as_bytes())).ok()).next()
}

/// The charset of bytes in which ASCII is ASCII, and what is doubtful about it.
fn choose(bytes: &[u8], served: Option<Charset>) -> (Charset, Option<String>) {
    if bytes.is_ascii() {
        let is_japanese = memchr::memmem::find(bytes, b"\x1B$").is_some();
        return (Charset::Web(if is_japanese { ISO_2022_JP } else { UTF_8 }), None);
    }
    let is_valid = Encoding::utf8_valid_up_to(bytes) == bytes.len();
    // A label that can be read as ASCII is wrong if it says UTF-16, and browsers then take UTF-8.
    let said = match served.or_else(|| label(bytes)) {
        Some(charset @ Charset::Web(encoding)) if charset.unit().0 == 1 => Some(encoding),
        _ => None,
    };
    if is_valid && said.is_none_or(|said| said == UTF_8) {
        return (Charset::UTF_8, None);
    }
    let (good, bad) = bytes.utf8_chunks().fold((0, 0), |(good, bad), chunk| {
        (good + chunk.valid().chars().filter(|c| !c.is_ascii()).count(), bad + usize::from(!chunk.invalid().is_empty()))
    });
    let fits = |encoding: &'static Encoding| !encoding.decode_without_bom_handling(bytes).1;
    let found = match said {
        Some(said) if is_valid && (said.is_single_byte() || good >= EVIDENCE || !fits(said)) => UTF_8,
        Some(said) if said != UTF_8 && fits(said) => said,
        Some(said) if said != UTF_8 => {
            Some(detect(bytes)).filter(|found| !found.is_single_byte() && fits(found)).unwrap_or(said)
        }
        _ if good >= bad => UTF_8,
        _ => detect(bytes),
    };
    let doubt = match said {
        Some(said) if said != found => {
            Some(format!("this file is labelled {}, but its bytes are {}", said.name(), found.name()))
        }
        None if found != UTF_8 && found != WINDOWS_1252 => {
            Some(format!("this file names no encoding, and seems to be {}", found.name()))
        }
        _ => None,
    };
    (Charset::Web(found), doubt)
}

fn detect(bytes: &[u8]) -> &'static Encoding {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, true);
    let guess = detector.guess(None, Utf8Detection::Deny);
    // A few accented letters fit many code pages, and the Western one is by far the likeliest.
    let high: Vec<u8> = bytes.iter().copied().filter(|byte| !byte.is_ascii()).take(EVIDENCE).collect();
    let is_run = bytes.windows(3).any(|run| run.iter().all(|byte| !byte.is_ascii()));
    let is_western = |c: char| c >= 'À' || "£€©®°§½¼¾«»·\u{A0}".contains(c);
    let in_word = |pair: &[u8]| (0xA1..0xC0).contains(&pair[0]) && pair[1].is_ascii_alphabetic();
    let plausible =
        WINDOWS_1252.decode_without_bom_handling(&high).0.chars().all(is_western) && !bytes.windows(2).any(in_word);
    if high.len() < EVIDENCE && !is_run && plausible { WINDOWS_1252 } else { guess }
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
