//! A reader that can look ahead and go back, so that the search for the next sound record can start inside a damaged one.

use std::io::{self, BufRead, Read};

/// Bytes that are read at once.
const STEP: usize = 128 << 10;
/// How far back a mark is kept.
const REACH: usize = 16 << 20;

pub struct Buffer {
    reader: Box<dyn Read + Send>,
    /// Those from `at` to `end` are yet to be consumed.
    bytes: Vec<u8>,
    at: usize,
    end: usize,
    mark: Option<usize>,
    /// What stands after `end`. It is given once all before it is consumed; only damage has anything after it.
    fault: Option<io::Error>,
    is_ended: bool,
}

impl Buffer {
    pub fn new(reader: impl Read + Send + 'static) -> Self {
        Self { reader: Box::new(reader), bytes: Vec::new(), at: 0, end: 0, mark: None, fault: None, is_ended: false }
    }

    /// What lies ahead: at least `wanted` bytes, unless the end or a fault comes first.
    pub fn peek(&mut self, wanted: usize) -> &[u8] {
        while self.end - self.at < wanted && self.fault.is_none() && !self.is_ended {
            self.make_room();
            match self.reader.read(&mut self.bytes[self.end..]) {
                Ok(0) => self.is_ended = true,
                Ok(length) => self.end += length,
                Err(fault) if fault.kind() == io::ErrorKind::Interrupted => {}
                Err(fault) => (self.is_ended, self.fault) = (fault.kind() != io::ErrorKind::InvalidData, Some(fault)),
            }
        }
        &self.bytes[self.at..self.end]
    }

    fn make_room(&mut self) {
        if self.bytes.len() - self.end >= STEP / 2 {
            return;
        }
        self.mark.take_if(|mark| self.at - *mark > REACH);
        let done = self.mark.unwrap_or(self.at);
        if done > 0 {
            self.bytes.copy_within(done..self.end, 0);
        }
        (self.at, self.end, self.mark) = (self.at - done, self.end - done, self.mark.map(|_| 0));
        self.bytes.resize(self.bytes.len().max(self.end + STEP), 0);
    }

    pub fn mark(&mut self) {
        self.mark = Some(self.at);
    }

    /// Goes back to the mark, unless it is out of reach.
    pub fn rewind(&mut self) {
        self.at = self.mark.take().unwrap_or(self.at);
    }

    /// Moves to the next place where `needle` stands, and says whether there is one. A fault stops the search.
    pub fn seek(&mut self, needle: &[u8]) -> io::Result<bool> {
        loop {
            let ahead = self.peek(needle.len());
            let (length, found) = (ahead.len(), memchr::memmem::find(ahead, needle));
            if length < needle.len() {
                self.at = self.end;
                return self.fault.take().map_or(Ok(false), Err);
            }
            self.at += found.unwrap_or(length + 1 - needle.len());
            if found.is_some() {
                return Ok(true);
            }
        }
    }

    /// Consumes exactly `length` bytes, and keeps them if they are wanted.
    pub fn pass(&mut self, length: u64, is_wanted: bool) -> io::Result<Vec<u8>> {
        let (mut kept, mut left) = (Vec::new(), length);
        while left > 0 {
            let ahead = self.fill_buf()?;
            let part = &ahead[..left.min(ahead.len() as u64) as usize];
            if part.is_empty() {
                return Err(super::early_end("the file ends inside it"));
            }
            kept.extend_from_slice(if is_wanted { part } else { &[] });
            let length = part.len();
            (self.at, left) = (self.at + length, left - length as u64);
        }
        Ok(kept)
    }
}

impl BufRead for Buffer {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.peek(1).is_empty()
            && let Some(fault) = self.fault.take()
        {
            // What stands before a gap does not join what follows it.
            self.mark = None;
            return Err(fault);
        }
        Ok(&self.bytes[self.at..self.end])
    }

    fn consume(&mut self, length: usize) {
        self.at += length;
    }
}

impl Read for Buffer {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let length = self.fill_buf()?.read(out)?;
        self.consume(length);
        Ok(length)
    }
}
