//! Archives to the pages in them, one at a time, so that their size costs no memory.
//!
//! The content tells an archive's kind, since a pipe has no name.

mod buffer;
mod gzip;
mod jsonl;
mod tar;
mod warc;
mod zip;

use std::fs::File;
use std::io;
use std::path::PathBuf;

use self::buffer::Buffer;
use super::held::{Held, Provenance, below};
use super::{GZIP, Input, Supply, extension, read_limited, too_large, unreadable};
use crate::diagnostic::Finding;

/// The bytes that tell a file's kind.
const OPENING: usize = 8 << 10;

/// What an archive holds.
pub enum Entry {
    Page(Input),
    /// A record or file of another kind, such as an image or an answer 404.
    Skipped,
    /// A part of an archive that only describes others.
    Nothing,
    Damaged(Finding),
}

pub type Entries = Box<dyn Iterator<Item = Entry> + Send>;

/// Whether its name says that it is an archive.
pub fn is_named_archive(input: &Input) -> bool {
    matches!(extension(&input.relative).as_str(), "warc" | "zip" | "tar" | "tgz" | "jsonl" | "ndjson")
}

pub enum Unpacked {
    /// The input is no archive. If it can be read only once, it is now in memory.
    Page(Input),
    Archive(Entries),
}

/// Opens an archive for its pages that are of one of `kinds`.
pub fn unpack(input: &Input, kinds: &[&str]) -> Result<Unpacked, Finding> {
    let (kind, itself) = (extension(&input.relative), || Unpacked::Page(input.clone()));
    let is_file = || input.path.as_ref().is_some_and(|path| path.is_file());
    let is_named_page = input.path.is_some() && !kind.is_empty() && kind != "warc" && kinds.contains(&kind.as_str());
    if !matches!(input.supply, Supply::Local) || is_named_page {
        return Ok(itself());
    }
    super::fence::admit(input.path.as_deref().unwrap_or("".as_ref()))?;
    let failure = |cause: io::Error| unreadable(&input.name(), &cause);
    let mut source = match &input.path {
        Some(path) => Buffer::new(File::open(path).map_err(failure)?),
        None => Buffer::new(io::stdin()),
    };
    let is_compressed = source.peek(GZIP.len()).starts_with(GZIP);
    if is_compressed {
        source = Buffer::new(gzip::Members::new(source));
    }
    let archive = Archive { name: input.name().into(), kinds: kinds.iter().map(|&kind| kind.into()).collect() };
    let opening = source.peek(OPENING);
    Ok(Unpacked::Archive(if opening.starts_with(warc::START) || kind == "warc" {
        Box::new(warc::Records { archive, source, number: 0, is_lost: false })
    } else if opening.starts_with(zip::START) || kind == "zip" {
        let file = input.path.as_ref().filter(|_| is_file() && !is_compressed).and_then(|path| File::open(path).ok());
        Box::new(zip::files(archive, source, file).map_err(failure)?)
    } else if tar::header(opening).is_some() || matches!(kind.as_str(), "tar" | "tgz") {
        Box::new(tar::Files { archive, source, name: None, is_open: false })
    } else if jsonl::is_start(opening) || matches!(kind.as_str(), "jsonl" | "ndjson") {
        Box::new(jsonl::pages(archive, source))
    } else if is_file() {
        return Ok(itself());
    } else {
        let held = Held::new(Provenance::Local, input.accept(read_limited(source, 0))?);
        return Ok(Unpacked::Page(held.named(input.path.clone(), input.relative.clone())));
    }))
}

/// What the readers of all kinds share.
struct Archive {
    name: PathBuf,
    kinds: Vec<String>,
}

impl Archive {
    fn wants(&self, kind: &str) -> bool {
        kind != "warc" && self.kinds.iter().any(|wanted| wanted == kind)
    }

    /// As in a folder, hidden files are left out.
    fn wants_member(&self, name: &str) -> bool {
        let is_hidden = |part: &str| (part.starts_with('.') && part != "." && part != "..") || part == "__MACOSX";
        let kind = extension(name.strip_suffix(".gz").unwrap_or(name).as_ref());
        !name.split('/').any(is_hidden) && self.wants(kind.split('?').next().unwrap_or_default())
    }

    /// A file of a zip or tar archive, which counts as its folder. It has no body if it is too large.
    fn member(&self, name: &str, body: Option<Vec<u8>>) -> Entry {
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
        let finding = Finding::error("damaged-record", format!("{part} cannot be read: {fault}"));
        Entry::Damaged(finding.in_file(self.name.to_string_lossy()).advise("the rest is read; get this part again"))
    }
}
