//! What the bytes of a file say of their encoding: by a mark, by a label, or by their looks.

use std::sync::LazyLock;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, ISO_2022_JP, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252, X_USER_DEFINED};
use regex::bytes::Regex;

use super::Charset;

/// How far into a file a label is looked for. Old pages put it after long comments and scripts.
const LABEL_REACH: usize = 16 << 10;
/// Fewer characters beyond ASCII than this say little about their encoding.
const EVIDENCE: usize = 8;

pub fn byte_order_mark(bytes: &[u8]) -> Option<(Charset, usize)> {
    match bytes {
        [0xFF, 0xFE, 0, 0, ..] => Some((Charset::Utf32 { big_endian: false }, 4)),
        [0, 0, 0xFE, 0xFF, ..] => Some((Charset::Utf32 { big_endian: true }, 4)),
        _ => Encoding::for_bom(bytes).map(|(encoding, length)| (Charset::Web(encoding), length)),
    }
}

/// UTF-16 or UTF-32 without a mark, told by where the zero bytes of its ASCII fall.
pub fn wide(bytes: &[u8]) -> Option<Charset> {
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

pub fn label(bytes: &[u8]) -> Option<Charset> {
    let labels = LABEL.captures_iter(&bytes[..bytes.len().min(LABEL_REACH)]).filter_map(|found| found.get(1));
    let charset = labels.filter_map(|label| Charset::parse(&String::from_utf8_lossy(label.as_bytes())).ok()).next()?;
    // So says the HTML standard, since pages that are labelled so are Western.
    Some(if charset == Charset::Web(X_USER_DEFINED) { Charset::Web(WINDOWS_1252) } else { charset })
}

/// The charset of bytes in which ASCII is ASCII, and what is doubtful about it.
pub fn choose(bytes: &[u8], served: Option<Charset>) -> (Charset, Option<String>) {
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
        None if found == WINDOWS_1252 && is_garbled(bytes) => {
            Some("this file names no encoding, and reads oddly as windows-1252".into())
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

/// Whether bytes would be unlikely text in Windows-1252: signs of another script in a row, or `JosŽ`.
fn is_garbled(bytes: &[u8]) -> bool {
    let is_foreign_run = |run: &[u8]| run.iter().all(|&byte| byte > 0x7F && byte != 0xA0) && run[0] != run[1];
    let is_odd_in_word = |pair: &[u8]| {
        pair[0].is_ascii_lowercase() && b"\x81\x83\x88\x8A\x8C\x8D\x8E\x8F\x90\x9D\x9F".contains(&pair[1])
    };
    bytes.windows(4).any(is_foreign_run) || bytes.windows(2).any(is_odd_in_word)
}

/// Whether bytes in which ASCII would be ASCII hold control codes as no text does.
pub fn is_binary(bytes: &[u8]) -> bool {
    let start = &bytes[..bytes.len().min(1024)];
    let codes = start.iter().filter(|&&byte| byte < b' ' && !byte.is_ascii_whitespace() && byte != 0x1B).count();
    codes > 4 && codes * 20 > start.len()
}
