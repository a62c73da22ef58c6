//! A long file of JSON Lines as runs of whole lines, so that its size costs no memory.

use std::io::{self, BufRead, Read};

use super::archive::Buffer;
use super::{Item, Items};
use crate::diagnostic::{Portion, limits};
use crate::input::{Held, Input, Provenance, too_large, unreadable};
use crate::page::json::Document;

const PORTION_BYTES: usize = 512 << 10;

/// Whether a stream is longer than one portion, and starts with two lines that are an object each.
pub fn is_worthwhile(source: &mut Buffer) -> bool {
    let ahead = source.peek(PORTION_BYTES + 1);
    let start = ahead.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(ahead);
    let mut lines = start.split(|&byte| byte == b'\n').map(<[u8]>::trim_ascii).filter(|line| !line.is_empty());
    let is_object = |line: &[u8]| line.starts_with(b"{") && Document::parse(&String::from_utf8_lossy(line)).is_ok();
    ahead.len() > PORTION_BYTES && lines.next().is_some_and(is_object) && lines.next().is_some_and(is_object)
}

pub fn read(file: &Input, source: Buffer) -> Items {
    Box::new(Portions { file: file.clone(), source, lines_before: 0, is_ended: false, fault: None })
}

struct Portions {
    file: Input,
    source: Buffer,
    lines_before: usize,
    is_ended: bool,
    /// It is told after the lines before it.
    fault: Option<Item>,
}

impl Portions {
    /// Says whether more follows.
    fn fill(&mut self, bytes: &mut Vec<u8>) -> io::Result<bool> {
        self.source.by_ref().take(PORTION_BYTES as u64).read_to_end(bytes)?;
        self.source.by_ref().take(limits::PAGE_BYTES as u64).read_until(b'\n', bytes)?;
        Ok(!self.source.fill_buf()?.is_empty())
    }
}

impl Iterator for Portions {
    type Item = Item;

    fn next(&mut self) -> Option<Item> {
        if self.is_ended {
            return self.fault.take();
        }
        let mut bytes = Vec::with_capacity(PORTION_BYTES + PORTION_BYTES / 8);
        let filled = self.fill(&mut bytes);
        self.fault = match &filled {
            Ok(_) if bytes.len() > limits::PAGE_BYTES => Some(Item::BrokenOff(too_large(&self.file.name()))),
            Ok(_) => None,
            Err(cause) => Some(Item::BrokenOff(unreadable(&self.file.name(), cause))),
        };
        if self.fault.is_some() {
            bytes.truncate(memchr::memrchr(b'\n', &bytes).map_or(0, |end| end + 1));
        }
        self.is_ended = self.fault.is_some() || !filled.unwrap_or(false);
        let portion = Some(Portion::new(self.lines_before, self.is_ended));
        self.lines_before += memchr::memchr_iter(b'\n', &bytes).count();
        let held = Held { portion, ..Held::new(Provenance::Local, bytes) };
        Some(Item::File(held.named(self.file.path.clone(), self.file.relative.clone())))
    }
}
