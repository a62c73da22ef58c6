//! An HTTP answer as a server sent it or as a tool saved it.
//!
//! Archives hold the answers of servers that no strict parser accepts, and tools often undo a body's encoding and keep
//! its header. So a head is any run of `Name: value` lines, and an encoding is undone only if the body shows it.

use std::borrow::Cow;
use std::io::{self, Read};
use std::sync::LazyLock;

use flate2::read::{DeflateDecoder, MultiGzDecoder, ZlibDecoder};
use memchr::memmem::Finder;
use serde::{Deserialize, Serialize};

use super::{GZIP, robots, zstd};
use crate::diagnostic::limits;

/// The most bytes that a head may have.
pub const HEAD_BYTES: usize = 64 << 10;

/// A firewall's challenge is a page no longer than this.
const CHALLENGE_BYTES: usize = 32 << 10;
/// What the challenges of Cloudflare, AWS, Imperva, Sucuri, SiteGround and Anubis hold, and the pages behind them do not.
const CHALLENGE_MARKS: [&str; 7] = [
    "window._cf_chl_opt",
    "window.gokuProps",
    "<iframe src=\"/_Incapsula_Resource",
    "id=\"main-iframe\" src=\"/_Incapsula_Resource",
    "sucuri_cloudproxy_js=",
    "/.well-known/sgcaptcha/",
    "id=\"anubis_challenge\"",
];

/// Whether HTML breaks off in a tag or a script. A page's prose may well quote a firewall.
fn ends_in_markup(html: &[u8]) -> bool {
    let last = |text: &str| memchr::memmem::rfind(html, text.as_bytes());
    last("<") > last(">") || last("<script") > last("</script")
}

/// A body without its encodings.
pub struct Plain {
    pub bytes: Vec<u8>,
    /// An encoding broke off or was damaged, and these are the bytes before that.
    pub is_cut: bool,
}

/// What lets a server answer that a page has not changed.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Validators {
    pub tag: Option<String>,
    pub modified: Option<String>,
}

/// What Shod uses of an answer's status line and headers.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Head {
    /// 0 if there was no status line.
    pub status: u16,
    /// In lower case, without parameters.
    pub media: Option<String>,
    pub charset: Option<String>,
    pub location: Option<String>,
    pub validators: Validators,
    /// The rules of `X-Robots-Tag` that are for Shod, in lower case, each with a comma after it.
    pub robots: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub refresh: Option<String>,
    /// Each `Set-Cookie`. They are never written to a file.
    #[serde(skip)]
    pub cookies: Vec<String>,
    /// A firewall says that it has answered in the server's place.
    #[serde(skip)]
    pub is_from_firewall: bool,
    pub retry_after: Option<String>,
    pub is_no_store: bool,
    /// The content and transfer encodings that are still on the body, innermost first.
    pub encodings: Vec<String>,
    /// Of the whole body, by `Content-Range` or `Content-Length`.
    #[serde(skip)]
    pub length: usize,
}

/// The lines before the first blank one, and the length of them all with it.
pub fn lines(bytes: &[u8]) -> Option<(Cow<'_, str>, usize)> {
    let bytes = &bytes[..bytes.len().min(HEAD_BYTES)];
    let blank = |end: usize| [&b"\n"[..], b"\r\n"].into_iter().find(|blank| bytes[end + 1..].starts_with(blank));
    let (end, blank) = memchr::memchr_iter(b'\n', bytes).find_map(|end| Some((end, blank(end)?)))?;
    Some((String::from_utf8_lossy(&bytes[..end]), end + 1 + blank.len()))
}

pub fn field(line: &str) -> Option<(&str, &str)> {
    let (name, value) = line.split_once(':')?;
    let is_name = !name.is_empty() && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_.".contains(&byte));
    is_name.then(|| (name, value.trim()))
}

fn status(line: &str) -> Option<u16> {
    line.strip_prefix("HTTP/")?.split_whitespace().nth(1)?.parse().ok()
}

impl Head {
    /// The head of an answer that starts with a status line, and its length.
    pub fn parse(bytes: &[u8]) -> Option<(Self, usize)> {
        let (text, length) = lines(bytes).filter(|(text, _)| text.starts_with("HTTP/"))?;
        let head = Self::of_lines(&text);
        // An interim answer, such as 100 Continue, comes before the real one.
        let real = (head.status / 100 == 1).then(|| lines(&bytes[length..])).flatten();
        Some(real.map_or((head, length), |(text, more)| (Self::of_lines(&text), length + more)))
    }

    fn of_lines(text: &str) -> Self {
        let mut head = Self { status: status(text).unwrap_or(0), ..Self::default() };
        text.lines().filter_map(field).for_each(|(name, value)| head.note(name, value));
        head
    }

    pub fn note(&mut self, name: &str, value: &str) {
        let is = |known: &str| name.eq_ignore_ascii_case(known);
        if is("content-type") {
            let value = value.to_ascii_lowercase();
            let word =
                |text: &str| text.split([';', ',']).next().map(|word| word.trim_matches([' ', '"', '\'']).into());
            self.media = word(&value).filter(|media: &String| !media.is_empty());
            self.charset = value.split_once("charset=").and_then(|(_, rest)| word(rest));
        } else if is("content-encoding") || is("transfer-encoding") {
            let at = if is("content-encoding") { 0 } else { self.encodings.len() };
            self.encodings.splice(at..at, value.split(',').map(|word| word.trim().to_ascii_lowercase()));
        } else if is("content-length") || is("content-range") {
            self.length = self.length.max(value.rsplit('/').next().and_then(|whole| whole.parse().ok()).unwrap_or(0));
        } else if is("etag") {
            self.validators.tag = Some(value.into());
        } else if is("last-modified") {
            self.validators.modified = Some(value.into());
        } else if is("location") {
            self.location = Some(value.into());
        } else if is("retry-after") {
            self.retry_after = Some(value.into());
        } else if is("x-robots-tag") {
            self.robots.extend(robots::rules_for_us(value).into_iter().map(|rule| rule + ","));
        } else if is("refresh") {
            self.refresh = Some(value.into());
        } else if is("set-cookie") {
            self.cookies.push(value.into());
        } else if is("x-amzn-waf-action") || is("cf-mitigated") {
            self.is_from_firewall = true;
        } else if is("cache-control") {
            self.is_no_store |= value.to_ascii_lowercase().contains("no-store");
        }
    }

    /// Whether an answer only puts its client off, and so says nothing about the page that was asked for.
    pub fn is_challenge(&self, body: &[u8]) -> bool {
        static MARKS: LazyLock<[Finder<'static>; CHALLENGE_MARKS.len()]> =
            LazyLock::new(|| CHALLENGE_MARKS.map(Finder::new));
        let has_mark = |mark: &Finder<'_>| mark.find_iter(body).any(|at| ends_in_markup(&body[..=at]));
        self.is_from_firewall
            || (self.status == 202 && body.trim_ascii().is_empty())
            || (body.len() <= CHALLENGE_BYTES && MARKS.iter().any(has_mark))
    }

    /// `None` if it is larger than a page may be.
    pub fn decode(&self, body: &[u8]) -> io::Result<Option<Plain>> {
        self.decode_within(body, limits::PAGE_BYTES)
    }

    /// As in a browser, what stands before a fault counts. `None` if there are more than `most` bytes.
    pub fn decode_within(&self, body: &[u8], most: usize) -> io::Result<Option<Plain>> {
        let mut body = Cow::Borrowed(body);
        let mut is_cut = false;
        for encoding in self.encodings.iter().rev() {
            let is_text = || body.trim_ascii_start().starts_with(b"<");
            let is_zlib = || matches!(body[..], [a, b, ..] if a & 15 == 8 && u16::from_be_bytes([a, b]) % 31 == 0);
            let reader: Box<dyn Read> = match encoding.as_str() {
                "chunked" => {
                    if let Some(joined) = unchunk(&body) {
                        is_cut |= joined.is_cut;
                        body = joined.bytes.into();
                    }
                    continue;
                }
                "gzip" | "x-gzip" | "deflate" if body.starts_with(GZIP) => Box::new(MultiGzDecoder::new(&body[..])),
                "deflate" if is_zlib() => Box::new(ZlibDecoder::new(&body[..])),
                "deflate" if !is_text() => Box::new(DeflateDecoder::new(&body[..])),
                "br" if !is_text() => Box::new(brotli_decompressor::Decompressor::new(&body[..], 4096)),
                "zstd" if zstd::is_start(&body) => Box::new(zstd::Frames::new(&body[..])),
                "compress" | "x-compress" if !is_text() => {
                    return Err(io::Error::other(format!("its encoding `{encoding}` is not one that Shod reads")));
                }
                _ => continue,
            };
            let mut plain = Vec::new();
            match reader.take((most as u64).saturating_add(1)).read_to_end(&mut plain) {
                _ if plain.len() > most => return Ok(None),
                Ok(_) => {}
                // A tool has undone the encoding of JSON or CSV, which no first byte tells from raw deflate or Brotli.
                Err(_) if str::from_utf8(&body).is_ok() => continue,
                Err(fault) if plain.is_empty() => return Err(fault),
                Err(_) => is_cut = true,
            }
            body = plain.into();
        }
        Ok(Some(Plain { bytes: body.into_owned(), is_cut }))
    }
}

/// `None` if the body is not in chunks.
fn unchunk(mut rest: &[u8]) -> Option<Plain> {
    let mut bytes = Vec::with_capacity(rest.len());
    loop {
        let size = httparse::parse_chunk_size(rest).ok().filter(|_| rest.first().is_some_and(u8::is_ascii_hexdigit));
        let Some(httparse::Status::Complete((start, size))) = size else {
            return (!bytes.is_empty()).then_some(Plain { bytes, is_cut: !rest.is_empty() });
        };
        if size == 0 {
            return Some(Plain { bytes, is_cut: false });
        }
        let Some((chunk, after)) = rest[start..].split_at_checked(size as usize) else {
            bytes.extend_from_slice(&rest[start..]);
            return Some(Plain { bytes, is_cut: true });
        };
        bytes.extend_from_slice(chunk);
        rest = after.strip_prefix(b"\r\n").or(after.strip_prefix(b"\n")).unwrap_or(after);
    }
}

/// The head that a saved page begins with, and its length. Of several, as after redirects, the last counts.
pub fn saved_head(bytes: &[u8]) -> Option<(Head, usize)> {
    let mark = if bytes.starts_with(b"\xEF\xBB\xBF") { 3 } else { 0 };
    let (text, length) =
        bytes.get(mark).filter(|first| first.is_ascii_alphabetic()).and_then(|_| lines(&bytes[mark..]))?;
    let mut head = Head::of_lines(&text);
    let is_header = |line: &str| field(line).is_some() || line.starts_with([' ', '\t']);
    if head.status == 0 && !(head.media.is_some() && text.lines().all(is_header)) {
        return None;
    }
    let mut length = mark + length;
    while let Some((later, more)) = Head::parse(&bytes[length..]) {
        (head, length) = (later, length + more);
    }
    Some((head, length))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_encoding_that_a_tool_has_undone_is_not_undone_again() {
        let (head, _) =
            Head::parse(b"HTTP/1.1 200 OK\nTransfer-Encoding: chunked\nContent-Encoding: gzip\n\n").unwrap();
        assert_eq!(head.encodings, ["gzip", "chunked"]);
        assert_eq!(head.decode(b"<p>a\r\n").unwrap().unwrap().bytes, b"<p>a\r\n");
        assert_eq!(head.decode(b"2;x=y\r\n<p\r\n1\r\n>\r\n0\r\n\r\n").unwrap().unwrap().bytes, b"<p>");
        let cut = head.decode(b"2\r\n<p\r\nffffffffffff\r\n>").unwrap().unwrap();
        assert_eq!((&cut.bytes[..], cut.is_cut), (&b"<p>"[..], true));
    }

    #[test]
    fn only_headers_with_a_status_or_a_type_are_a_head() {
        assert!(saved_head(b"Name: Ada\nPhone: 1\n\nName: Ned").is_none());
        let (head, length) =
            saved_head(b"Server: CERN/3.0\r\nContent-type: Text/HTML; charset=\"KOI8-R\"\r\n\r\n<p>").unwrap();
        assert_eq!((head.media.as_deref(), head.charset.as_deref(), length), (Some("text/html"), Some("koi8-r"), 63));
        let (head, _) = saved_head(b"HTTP/1.1 301 Moved\nLocation: /a\n\nHTTP/2 200\n\n<p>").unwrap();
        assert_eq!(head.status, 200);
    }
}
