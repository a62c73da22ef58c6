//! Archives to the pages in them, one at a time, so that their size costs no memory.

mod buffer;
pub mod gzip;
pub mod jsonl;
pub mod tar;
pub mod warc;
pub mod zip;

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

pub use self::buffer::Buffer;
use super::{Format, Wanted};
use crate::diagnostic::Finding;
use crate::input::{Held, Input, Provenance, below, too_large};

/// The bytes that tell a file's format.
pub const OPENING: usize = 8 << 10;

/// What an archive holds.
pub enum Entry {
    Page(Input),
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

impl Archive {
    /// Whether a file of a zip or tar archive is worth reading. As in a folder, hidden files are left out.
    fn may_want_member(&self, name: &str) -> bool {
        let is_hidden = |part: &str| (part.starts_with('.') && part != "." && part != "..") || part == "__MACOSX";
        let format = Format::of_name(Path::new(name));
        !name.split('/').any(is_hidden) && (format.is_none() || self.wanted.has(format))
    }

    /// A file of a zip or tar archive, which counts as its folder. It has no body if it is too large.
    fn member(&self, name: &str, body: Option<Vec<u8>>) -> Entry {
        let opening = body.as_deref().map_or(&[][..], |body| &body[..body.len().min(OPENING)]);
        if Format::of_name(Path::new(name)).is_none() && !Format::sniffs_page(opening) {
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
