//! Archives to the pages in them, one at a time, so that their size costs no memory.

pub mod arc;
mod buffer;
mod capture;
pub mod gzip;
pub mod jsonl;
pub mod mhtml;
pub mod tar;
pub mod warc;
pub mod zip;

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

pub use self::buffer::Buffer;
use super::formats::Reader;
use super::revisits::Revisit;
use super::{Format, Kind, Wanted, foreign};
use crate::diagnostic::Finding;
use crate::input::{GZIP, Held, Input, Provenance, below, too_large, zstd};

/// The bytes that tell a file's format.
pub const OPENING: usize = 8 << 10;

/// What an archive holds.
pub enum Entry {
    Page(Input),
    Revisit(Revisit),
    /// A record or file of another kind, such as an image or an answer 404.
    Skipped,
    /// A part of an archive that only describes others.
    Nothing,
    Damaged(Finding),
    /// A part that runs into the end of what can be read.
    AtEnd(Finding),
}

pub type Entries = Box<dyn Iterator<Item = Entry> + Send>;

/// What the readers of all formats share.
pub struct Archive {
    pub name: PathBuf,
    pub wanted: Wanted,
    /// Set if it is a plain file, in which a reader may jump about.
    pub file: Option<File>,
}

/// A stream without its gzip or zstd, and whether it had either.
pub fn decompressed(mut source: Buffer) -> (Buffer, bool) {
    match source.peek(4) {
        opening if opening.starts_with(GZIP) => (Buffer::new(gzip::Members::new(source)), true),
        opening if zstd::is_start(opening) => (Buffer::new(zstd::Frames::new(source)), true),
        _ => (source, false),
    }
}

/// As in a folder, such files are left out.
fn is_hidden(name: &str) -> bool {
    name.split('/').any(|part| (part.starts_with('.') && part != "." && part != "..") || part == "__MACOSX")
}

/// The format of a file in a zip or tar archive that is a web archive. No other is opened there, so nesting ends.
fn inner_format(name: &str) -> Option<&'static Format> {
    Format::of_name(Path::new(name)).filter(|format| format.kind == Kind::Warc && !is_hidden(name))
}

impl Archive {
    /// Whether a file of a zip or tar archive is worth reading.
    fn may_want_member(&self, name: &str) -> bool {
        let format = Format::of_name(Path::new(name));
        !is_hidden(name) && (format.is_none_or(|it| it.kind == Kind::Workbook) || self.wanted.has(format))
    }

    /// What a web archive inside this one holds.
    fn inner(&self, name: &str, format: &Format, source: Buffer) -> Entries {
        let Reader::Archive(reader) = format.reader else { return Box::new(std::iter::empty()) };
        let archive = Archive { name: self.name.join(below(name.split('/'))), wanted: self.wanted, file: None };
        reader(archive, decompressed(source).0).unwrap_or_else(|fault| {
            Box::new(std::iter::once(self.damaged(&format!("`{name}`"), &damage(fault.to_string()))))
        })
    }

    /// A file of a zip or tar archive, which counts as its folder. It has no body if it is too large.
    fn member(&self, name: &str, body: Option<Vec<u8>>) -> Entry {
        let opening = body.as_deref().map_or(&[][..], |body| &body[..body.len().min(OPENING)]);
        let is_wanted = self.wanted.has(Format::of_name(Path::new(name))) || Format::sniffs_page(opening);
        if !is_wanted || body.as_deref().and_then(foreign::kind_of).is_some() {
            return Entry::Skipped;
        }
        let parts = name.split('/').filter(|part| !matches!(*part, "" | "." | ".."));
        let is_portable = cfg!(unix) && !name.contains('\0');
        let path = self.name.join(if is_portable { parts.collect() } else { below(parts) });
        let Input { path, relative, .. } = Input::below(&self.name, path);
        match body {
            Some(body) => Entry::Page(Held::new(Provenance::Archive, body).named(path, relative)),
            None => Entry::Damaged(too_large(&path.unwrap_or_default().to_string_lossy())),
        }
    }

    fn damaged(&self, part: &str, fault: &io::Error) -> Entry {
        let finding = Finding::error("damaged-record", format!("{part} cannot be read: {fault}"))
            .in_file(self.name.to_string_lossy())
            .advise("the rest is read; get this part again");
        // Only after `InvalidData` does a reader go on.
        if fault.kind() == io::ErrorKind::InvalidData { Entry::Damaged(finding) } else { Entry::AtEnd(finding) }
    }
}

/// A fault of one part, after which others may follow.
fn damage(what: impl Into<String>) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, what.into())
}

/// The end of the file where more should follow.
fn early_end(what: &str) -> io::Error {
    io::Error::new(io::ErrorKind::UnexpectedEof, what)
}
