//! WARC (ISO 28500): the `response` and `resource` records that hold pages, and the `revisit` records that refer to them.

use std::io::{self, BufRead};

use super::capture::{Capture, is_page};
use super::{Archive, Buffer, Entries, Entry, damage, early_end};
use crate::diagnostic::quoted;
use crate::input::message::{self, HEAD_BYTES, Head};
use crate::open::revisits::{Referent, Revisit};

const START: &[u8] = b"WARC/";

pub fn is_start(bytes: &[u8]) -> bool {
    bytes.starts_with(START)
}

pub fn read(archive: Archive, source: Buffer) -> io::Result<Entries> {
    Ok(Box::new(Records { archive, source, number: 0, is_lost: false }))
}

struct Records {
    archive: Archive,
    source: Buffer,
    number: usize,
    /// The last record was damaged, so the next has to be searched for.
    is_lost: bool,
}

#[derive(Default)]
struct Header {
    kind: String,
    url: String,
    length: Option<u64>,
    media: String,
    captured: Option<u32>,
    is_partial: bool,
    id: Option<String>,
    /// Of its content.
    digest: Option<String>,
    /// Those of the record that it refers to.
    earlier_id: Option<String>,
    earlier_url: Option<String>,
    earlier_date: Option<u32>,
}

impl Header {
    fn parse(text: &str) -> Self {
        let mut header = Self::default();
        for (name, value) in text.lines().filter_map(message::field) {
            let is = |known: &str| name.eq_ignore_ascii_case(known);
            if is("content-length") {
                header.length = value.parse().ok();
            } else if is("warc-type") {
                header.kind = value.to_ascii_lowercase();
            } else if is("warc-target-uri") {
                // Version 1.0's grammar puts it in angle brackets, and wget does.
                header.url = value.trim_matches(['<', '>']).into();
            } else if is("warc-date") {
                header.captured = seconds(value);
            } else if is("warc-record-id") {
                header.id = Some(value.into());
            } else if is("warc-payload-digest") {
                header.digest = Some(value.to_ascii_lowercase());
            } else if is("warc-refers-to") {
                header.earlier_id = Some(value.into());
            } else if is("warc-refers-to-target-uri") {
                header.earlier_url = Some(value.trim_matches(['<', '>']).into());
            } else if is("warc-refers-to-date") {
                header.earlier_date = seconds(value);
            } else if is("content-type") {
                header.media = value.into();
            }
            header.is_partial |= is("warc-truncated") || is("warc-segment-number");
        }
        header
    }

    /// The names by which a revisit may refer to it.
    fn aliases(&self) -> Vec<String> {
        let dated = self.captured.map(|date| format!("{date} {}", self.url));
        [self.id.clone(), self.digest.clone(), dated, Some(self.url.clone())].into_iter().flatten().collect()
    }

    /// Its head is optional, and may be that of a 304.
    fn revisit(&self, block: &[u8], archive: &Archive) -> Entry {
        let mut head = Head::parse(block).map(|(head, _)| head).unwrap_or_default();
        if matches!(head.status, 0 | 304) {
            head.status = 200;
        }
        if self.url.is_empty() || !is_page(&head, &self.url, archive.wanted) {
            return Entry::Skipped;
        }
        let url = self.earlier_url.as_ref().unwrap_or(&self.url);
        let dated = self.earlier_date.map(|date| format!("{date} {url}"));
        let aliases: Vec<String> =
            [self.earlier_id.clone(), self.digest.clone(), dated].into_iter().flatten().collect();
        // A URL may have had other contents, so it counts only if the record says no more.
        let refers_to = if aliases.is_empty() { Referent::LatestOf(url.clone()) } else { Referent::Aliases(aliases) };
        Entry::Revisit(Revisit { url: self.url.clone(), captured: self.captured, refers_to })
    }

    /// The head of its page and that head's length in the block, if it is of a type that holds a page.
    fn head(&self, block: &[u8]) -> Option<(Head, usize)> {
        let is_web = ["http:", "https:", "ftp:", "file:"].iter().any(|scheme| self.url.starts_with(scheme));
        match self.kind.as_str() {
            "response" if block.starts_with(b"HTTP/") => Head::parse(block),
            "response" | "resource" if is_web => {
                let mut head = Head { status: 200, ..Head::default() };
                // An answer of HTTP/0.9 has no head.
                if !self.media.starts_with("application/http") {
                    head.note("content-type", &self.media);
                }
                Some((head, 0))
            }
            _ => None,
        }
    }
}

/// Version 1.1 lets a date end after its year, month or day.
fn seconds(date: &str) -> Option<u32> {
    let rest = "0000-01-01T00:00:00Z".get(date.len()..).filter(|_| date.len() <= 10).unwrap_or_default();
    format!("{date}{rest}").parse::<jiff::Timestamp>().ok()?.as_second().try_into().ok()
}

impl Records {
    /// Moves to the start of a record, and says whether there is one.
    fn advance(&mut self) -> io::Result<bool> {
        while std::mem::take(&mut self.is_lost) && self.source.seek(START)? {
            self.is_lost = !matches!(self.source.peek(9), [_, _, _, _, _, b'0' | b'1', b'.', _, b'\r' | b'\n', ..]);
            self.source.consume(self.is_lost.into());
        }
        while let Some(b'\r' | b'\n') = self.source.fill_buf()?.first() {
            self.source.consume(1);
        }
        Ok(!self.source.peek(1).is_empty())
    }

    fn header(&mut self) -> io::Result<Header> {
        let mut wanted = START.len();
        loop {
            let ahead = self.source.peek(wanted);
            let (known, is_record) = (ahead.len(), ahead.starts_with(START));
            if let Some((text, length)) = message::lines(ahead).filter(|_| is_record) {
                if text.lines().skip(1).any(|line| line.ends_with("WARC/1.0") || line.ends_with("WARC/1.1")) {
                    self.source.consume(1);
                    return Err(damage("its header breaks off"));
                }
                let header = Header::parse(&text);
                self.source.consume(length);
                return Ok(header);
            }
            if known < wanted {
                self.source.consume(known);
                self.source.fill_buf()?;
                return Err(early_end("the file ends inside it"));
            }
            if !is_record || known >= HEAD_BYTES {
                self.source.consume(1);
                return Err(damage("it does not start with a WARC header"));
            }
            wanted = known + 1;
        }
    }

    fn block(&mut self, header: &Header) -> io::Result<Entry> {
        self.source.mark();
        let length = header.length.ok_or_else(|| damage("it gives no Content-Length"))?;
        let reach = length.min(HEAD_BYTES as u64) as usize;
        let ahead = self.source.peek(reach);
        let opening = &ahead[..reach.min(ahead.len())];
        let entry = match header.head(opening) {
            Some((head, head_length)) => {
                self.source.consume(head_length);
                let Header { url, captured, is_partial, .. } = header;
                let capture =
                    Capture { url, head, captured: *captured, is_partial: *is_partial, aliases: header.aliases() };
                capture.read(self.archive.wanted, &mut self.source, length - head_length as u64)?
            }
            None => {
                let entry = match header.kind.as_str() {
                    "revisit" => header.revisit(opening, &self.archive),
                    "response" => Entry::Skipped,
                    _ => Entry::Nothing,
                };
                self.source.pass(length, false)?;
                entry
            }
        };
        let after = self.source.peek(16);
        let next = after.trim_ascii_start();
        if !START.starts_with(&next[..next.len().min(START.len())]) && !after.starts_with(b"\r\n\r\n") {
            return Err(damage("it is not as long as its Content-Length says"));
        }
        match entry {
            Entry::Page(_) if header.url.is_empty() => Err(damage("it has no WARC-Target-URI")),
            Entry::Skipped if header.kind == "resource" => Ok(Entry::Nothing),
            entry => Ok(entry),
        }
    }
}

impl Iterator for Records {
    type Item = Entry;

    fn next(&mut self) -> Option<Entry> {
        let header = match self.advance() {
            Ok(false) => return None,
            Ok(true) => self.header(),
            Err(fault) => Err(fault),
        };
        self.number += 1;
        let (fault, url) = match header {
            Ok(header) => match self.block(&header) {
                Ok(entry) => return Some(entry),
                Err(fault) => {
                    self.source.rewind();
                    (fault, header.url)
                }
            },
            Err(fault) => (fault, String::new()),
        };
        self.is_lost = true;
        let about = if url.is_empty() { url } else { format!(" ({})", quoted(&url)) };
        Some(self.archive.damaged(&format!("record {}{about}", self.number), &fault))
    }
}
