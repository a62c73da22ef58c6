//! MHTML (RFC 2557), in which browsers save a page as one file: a MIME message whose first part is the page.

use std::io;

use base64::Engine;
use base64::engine::general_purpose::STANDARD_NO_PAD;
use memchr::memmem;

use super::{Archive, Buffer, Entries, Entry, damage};
use crate::input::message::{self, Head};
use crate::input::{Held, Input, Provenance, read_limited, too_large};
use crate::value::is_absolute;

/// Multiparts inside one another.
const DEPTH: usize = 8;

pub fn is_start(bytes: &[u8]) -> bool {
    Part::parse(without_mark(bytes)).is_some_and(|part| {
        part.field("mime-version").is_some() && part.head().media.as_deref() == Some("multipart/related")
    })
}

fn without_mark(bytes: &[u8]) -> &[u8] {
    bytes.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(bytes)
}

pub fn read(archive: Archive, source: Buffer) -> io::Result<Entries> {
    let entries = match read_limited(source, 0)? {
        Some(bytes) => entries(&archive, without_mark(&bytes)),
        None => vec![Entry::Damaged(too_large(&archive.name.to_string_lossy()))],
    };
    Ok(Box::new(entries.into_iter()))
}

fn entries(archive: &Archive, bytes: &[u8]) -> Vec<Entry> {
    let Some(message) = Part::parse(bytes).filter(|part| part.field("content-type").is_some()) else {
        if !bytes.trim_ascii_start().starts_with(b"<") {
            return vec![archive.damaged("this file", &damage("it does not start with the headers of a MIME message"))];
        }
        // Reports of old programs have this extension and are plain HTML.
        let Input { path, relative, .. } = Input::file(&archive.name);
        return vec![Entry::Page(Held::new(Provenance::Archive, bytes.into()).named(path, relative))];
    };
    let captured = message.date();
    let mut pages = Vec::new();
    message.add_pages(DEPTH, &mut pages);
    let mut entries = Vec::new();
    // The other pages are frames. Those of a frameset are the content; inline ones are most often advertisements.
    let mut takes_frames = archive.wanted.has_data();
    for (number, part) in pages.iter().enumerate() {
        entries.push(match part.decoded() {
            _ if number > 0 && !takes_frames => Entry::Skipped,
            Ok(body) if number == 0 && pages.len() > 1 && is_frameset(&body) => {
                takes_frames = true;
                Entry::Nothing
            }
            Ok(body) => Entry::Page(part.page(archive, body, number, captured)),
            Err(fault) => archive.damaged(&format!("page {}", number + 1), &fault),
        });
    }
    entries
}

fn is_frameset(body: &[u8]) -> bool {
    memmem::find(&body.to_ascii_lowercase(), b"<frameset").is_some()
}

struct Part<'a> {
    /// With each header on one line.
    headers: String,
    body: &'a [u8],
    /// No boundary follows it.
    is_cut: bool,
}

impl<'a> Part<'a> {
    fn parse(bytes: &'a [u8]) -> Option<Self> {
        let (text, length) = message::lines(bytes)?;
        let headers = text.replace("\r\n", "\n").replace("\n ", " ").replace("\n\t", " ");
        Some(Self { headers, body: &bytes[length..], is_cut: false })
    }

    fn field(&self, wanted: &str) -> Option<&str> {
        let mut fields = self.headers.lines().filter_map(message::field);
        fields.find(|(name, _)| name.eq_ignore_ascii_case(wanted)).map(|(_, value)| value)
    }

    fn head(&self) -> Head {
        let mut head = Head { status: 200, ..Head::default() };
        head.note("content-type", self.field("content-type").unwrap_or_default());
        head
    }

    /// When the page was saved, in seconds since 1970.
    fn date(&self) -> Option<u32> {
        let parser = jiff::fmt::rfc2822::DateTimeParser::new().relaxed_weekday(true);
        parser.parse_timestamp(self.field("date")?).ok()?.as_second().try_into().ok()
    }

    fn boundary(&self) -> Option<&str> {
        let kind = self.field("content-type")?;
        let value = kind[kind.to_ascii_lowercase().find("boundary=")? + "boundary=".len()..].trim_start();
        let boundary = value.strip_prefix('"').map_or(value.split(';').next(), |quoted| quoted.split('"').next());
        boundary.map(str::trim).filter(|boundary| !boundary.is_empty())
    }

    fn add_pages(self, depth: usize, pages: &mut Vec<Self>) {
        let Some(boundary) = self.boundary().filter(|_| depth > 0).map(|boundary| format!("--{boundary}")) else {
            let is_page = matches!(self.head().media.as_deref(), Some("text/html" | "application/xhtml+xml"));
            return pages.extend(is_page.then_some(self));
        };
        let body = self.body;
        let starts_line = |at: &usize| *at == 0 || body[at - 1] == b'\n';
        let mut edges = memmem::find_iter(body, boundary.as_bytes()).filter(starts_line).peekable();
        while let Some(edge) = edges.next() {
            let content = &body[edge + boundary.len()..edges.peek().copied().unwrap_or(body.len())];
            if let Some(part) = Part::parse(content.trim_ascii_start()).filter(|_| !content.starts_with(b"--")) {
                Part { is_cut: edges.peek().is_none(), ..part }.add_pages(depth - 1, pages);
            }
        }
    }

    fn decoded(&self) -> io::Result<Vec<u8>> {
        match self.field("content-transfer-encoding").unwrap_or_default().to_ascii_lowercase().as_str() {
            "quoted-printable" => Ok(unquoted(self.body)),
            "base64" => {
                let mut digits = self.body.to_vec();
                digits.retain(|&byte| !byte.is_ascii_whitespace() && byte != b'=');
                if self.is_cut {
                    digits.truncate(digits.len() / 4 * 4);
                }
                STANDARD_NO_PAD.decode(digits).map_err(|_| damage("its base64 is damaged"))
            }
            _ => Ok(self.body.into()),
        }
    }

    fn page(&self, archive: &Archive, body: Vec<u8>, number: usize, captured: Option<u32>) -> Input {
        let held = Held { head: self.head(), captured, ..Held::new(Provenance::Archive, body) };
        if self.is_cut {
            held.cut.get_or_init(|| ());
        }
        // A long address is folded over several lines.
        let location = self.field("content-location").map(|url| url.replace([' ', '\t'], ""));
        match location.filter(|url| is_absolute(url) && url.contains("://")) {
            Some(url) => held.at(&url),
            None => {
                let path = if number == 0 { archive.name.clone() } else { archive.name.join(format!("{number}.html")) };
                let Input { path, relative, .. } = Input::file(path);
                held.named(path, relative)
            }
        }
    }
}

/// Undoes quoted-printable. An `=` that starts no escape stays.
fn unquoted(mut rest: &[u8]) -> Vec<u8> {
    let mut plain = Vec::with_capacity(rest.len());
    let digit = |byte: Option<&u8>| char::from(*byte?).to_digit(16);
    while let Some(at) = memchr::memchr(b'=', rest) {
        plain.extend_from_slice(&rest[..at]);
        rest = &rest[at + 1..];
        if let Some((high, low)) = digit(rest.first()).zip(digit(rest.get(1))) {
            plain.push((high * 16 + low) as u8);
            rest = &rest[2..];
            continue;
        }
        let padding = rest.iter().take_while(|byte| b" \t\r".contains(byte)).count();
        match rest[padding..].strip_prefix(b"\n") {
            Some(next_line) => rest = next_line,
            None => plain.push(b'='),
        }
    }
    plain.extend_from_slice(rest);
    plain
}
