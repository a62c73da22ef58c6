//! What the user named, as a stream: each archive gives way to what it holds.
//!
//! The content tells an archive's kind, since a pipe has no name.

use std::iter::{Peekable, once};

use super::archive::{Archive, Buffer, Entries, Entry, OPENING, gzip};
use super::formats::Reader;
use super::{Format, Listed, Wanted};
use crate::diagnostic::Finding;
use crate::input::{Access, GZIP, Held, Input, Provenance, read_limited, unreadable};

pub enum Item {
    /// It may still have to be fetched.
    File(Input),
    /// Something in an archive that is not wanted.
    PassedOver,
    /// A fault of an archive, after which reading goes on.
    Fault(Finding),
    /// A file that cannot be read. The job is then not whole, and neither is it after an archive that breaks off.
    Unreadable(Finding),
    BrokenOff(Finding),
}

pub type Items = Box<dyn Iterator<Item = Item> + Send>;

pub enum Unpacked {
    /// The input is no archive. If it can be read only once, it is now in memory.
    File(Input),
    Archive(Items),
}

pub fn items(access: &Access, listed: &Listed, wanted: Wanted) -> Items {
    match listed.as_ref().map_err(Finding::clone).and_then(|input| unpack(access, input, wanted)) {
        Ok(Unpacked::File(input)) => Box::new(once(Item::File(input))),
        Ok(Unpacked::Archive(items)) => items,
        Err(finding) => Box::new(once(Item::Unreadable(finding))),
    }
}

/// Opens an input for its wanted files, if it is an archive.
pub fn unpack(access: &Access, input: &Input, wanted: Wanted) -> Result<Unpacked, Finding> {
    let named = Format::of(input);
    if input.provenance() != Provenance::Local || (wanted.has(named) && !Format::is_unnamed(input)) {
        return Ok(Unpacked::File(input.clone()));
    }
    let mut source = Buffer::new(access.stream(input)?);
    let is_compressed = source.peek(GZIP.len()).starts_with(GZIP);
    if is_compressed {
        source = Buffer::new(gzip::Members::new(source));
    }
    let opening = source.peek(OPENING);
    let is_named = |format: &Format| named.is_some_and(|named| std::ptr::eq(named, format));
    let format = Format::archives().find(|format| format.is_shown_by(opening) || is_named(format));
    let Some(Reader::Archive(reader)) = format.map(|format| format.reader) else {
        if !input.is_stream() {
            return Ok(Unpacked::File(input.clone()));
        }
        let held = Held::new(Provenance::Local, input.accept(read_limited(source, 0))?);
        return Ok(Unpacked::File(held.named(input.path.clone(), input.relative.clone())));
    };
    let plain_file = input.path.as_deref().filter(|_| !is_compressed && !input.is_stream() && input.held().is_none());
    let file = plain_file.and_then(|path| access.file(path).ok());
    let archive = Archive { name: input.name().into(), wanted, file };
    let entries = reader(archive, source).map_err(|cause| unreadable(&input.name(), &cause))?;
    let items = ArchiveItems { name: input.name(), wanted, entries: entries.peekable(), has_given: false };
    Ok(Unpacked::Archive(Box::new(items)))
}

struct ArchiveItems {
    name: String,
    wanted: Wanted,
    entries: Peekable<Entries>,
    /// Whether it has given a file or a finding.
    has_given: bool,
}

impl ArchiveItems {
    /// A record that claims to be longer than it is also runs into the end, but sound ones are then found after it.
    fn at_end(&mut self, finding: Finding) -> Item {
        while self.entries.next_if(|entry| matches!(entry, Entry::AtEnd(_))).is_some() {}
        if self.entries.peek().is_some() {
            return Item::Fault(finding);
        }
        Item::BrokenOff(finding.advise("the archive breaks off here, so all that followed is missing; get it again"))
    }

    fn no_pages(&self) -> Finding {
        let kinds = self.wanted.extensions();
        Finding::warning("no-pages", "this archive holds no page")
            .in_file(&self.name)
            .advise(format!("its successful answers and its files are read if they are of the kinds {kinds}"))
    }
}

impl Iterator for ArchiveItems {
    type Item = Item;

    fn next(&mut self) -> Option<Item> {
        let item = loop {
            match self.entries.next() {
                Some(Entry::Nothing) => {}
                Some(Entry::Skipped) => return Some(Item::PassedOver),
                Some(Entry::Page(input)) => break Item::File(input),
                Some(Entry::Damaged(finding)) => break Item::Fault(finding),
                Some(Entry::AtEnd(finding)) => break self.at_end(finding),
                None if self.has_given => return None,
                None => break Item::Fault(self.no_pages()),
            }
        };
        self.has_given = true;
        Some(item)
    }
}
