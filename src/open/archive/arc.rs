//! ARC, which the Internet Archive wrote from 1996 until WARC: a line about each answer, and then the answer.

use std::io::{self, BufRead, Read};

use super::capture::Capture;
use super::{Archive, Buffer, Entries, Entry, OPENING, damage, early_end};
use crate::diagnostic::quoted;
use crate::input::message::{HEAD_BYTES, Head};
use crate::value::is_absolute;

pub fn is_start(bytes: &[u8]) -> bool {
    bytes.starts_with(b"filedesc://")
}

pub fn read(archive: Archive, mut source: Buffer) -> io::Result<Entries> {
    // A packer of the 1980s has the same extension.
    if source.peek(1).first() == Some(&0x1A) {
        return Ok(Box::new(std::iter::once(Entry::Skipped)));
    }
    Ok(Box::new(Records { archive, source, number: 0, is_lost: false }))
}

struct Records {
    archive: Archive,
    source: Buffer,
    number: usize,
    /// The last record was damaged, so lines are passed over until one starts a record.
    is_lost: bool,
}

/// `URL ADDRESS DATE TYPE … LENGTH`. The URLs of early files may hold spaces.
struct Header {
    url: String,
    captured: Option<u32>,
    media: String,
    length: u64,
}

impl Header {
    fn parse(line: &str) -> Option<Self> {
        let words: Vec<&str> = line.split_ascii_whitespace().collect();
        let is_date = |word: &&str| (8..=16).contains(&word.len()) && word.bytes().all(|byte| byte.is_ascii_digit());
        let date = 2 + words.get(2..words.len().checked_sub(1)?)?.iter().position(is_date)?;
        let moment = jiff::civil::DateTime::strptime("%Y%m%d%H%M%S", &format!("{:0<14}", words[date])[..14]);
        let moment = moment.and_then(|moment| jiff::tz::Offset::UTC.to_timestamp(moment)).ok();
        Some(Self {
            url: Some(words[..date - 1].join("%20")).filter(|url| is_absolute(url))?,
            captured: moment.and_then(|moment| moment.as_second().try_into().ok()),
            media: words[date + 1].into(),
            length: words.last()?.parse().ok()?,
        })
    }
}

impl Records {
    fn header(&mut self) -> io::Result<Option<Header>> {
        let mut line = Vec::new();
        loop {
            line.clear();
            if self.source.by_ref().take(HEAD_BYTES as u64).read_until(b'\n', &mut line)? == 0 {
                return Ok(None);
            }
            match Header::parse(&String::from_utf8_lossy(&line)) {
                Some(header) => return Ok(Some(header)),
                None if self.is_lost || line.trim_ascii().is_empty() => {}
                None if self.source.peek(1).is_empty() => return Err(early_end("the file ends inside it")),
                None => return Err(damage("it does not start with an ARC header")),
            }
        }
    }

    fn block(&mut self, header: &Header) -> io::Result<Entry> {
        self.source.mark();
        if !["http:", "https:", "ftp:"].iter().any(|scheme| header.url.starts_with(scheme)) {
            // Writers disagree on whether the length of the first record counts the blank line after it.
            return self.source.pass(header.length, false).map(|_| Entry::Nothing);
        }
        let reach = header.length.min(HEAD_BYTES as u64) as usize;
        let ahead = self.source.peek(reach);
        let (head, head_length) = Head::parse(&ahead[..reach.min(ahead.len())]).unwrap_or_else(|| {
            let mut head = Head { status: 200, ..Head::default() };
            if header.media.contains('/') {
                head.note("content-type", &header.media);
            }
            (head, 0)
        });
        self.source.consume(head_length);
        let capture =
            Capture { url: &header.url, head, captured: header.captured, is_partial: false, aliases: Vec::new() };
        let entry = capture.read(self.archive.wanted, &mut self.source, header.length - head_length as u64)?;
        let after = self.source.peek(OPENING);
        let next = after.trim_ascii_start().split(|&byte| byte == b'\n').next().unwrap_or_default();
        if !next.is_empty() && !after.starts_with(b"\n") && Header::parse(&String::from_utf8_lossy(next)).is_none() {
            return Err(damage("it is not as long as its header says"));
        }
        Ok(entry)
    }
}

impl Iterator for Records {
    type Item = Entry;

    fn next(&mut self) -> Option<Entry> {
        self.number += 1;
        let (fault, about) = match self.header().transpose()? {
            Ok(header) => match self.block(&header) {
                Ok(entry) => {
                    self.is_lost = false;
                    return Some(entry);
                }
                Err(fault) => {
                    self.source.rewind();
                    (fault, format!(" ({})", quoted(&header.url)))
                }
            },
            Err(fault) => (fault, String::new()),
        };
        self.is_lost = true;
        Some(self.archive.damaged(&format!("record {}{about}", self.number), &fault))
    }
}
