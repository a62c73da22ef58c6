//! zip. Its directory is at its end, so one that comes through a pipe waits in a temporary file.

use std::fs::File;
use std::io::{self, BufReader};

use zip::ZipArchive;

use super::buffer::Buffer;
use super::{Archive, Entry};
use crate::input::read_limited;

pub const START: &[u8] = b"PK\x03\x04";

/// `file` is the one that `source` reads, if that is a plain one.
pub fn files(archive: Archive, mut source: Buffer, file: Option<File>) -> io::Result<impl Iterator<Item = Entry>> {
    let spool = || tempfile::tempfile().and_then(|mut spool| io::copy(&mut source, &mut spool).map(|_| spool));
    let mut zip = ZipArchive::new(BufReader::new(file.map_or_else(spool, Ok)?))?;
    Ok((0..zip.len()).map(move |index| {
        let name = zip.name_for_index(index).and_then(Result::ok).map(|name| name.replace('\\', "/"));
        let mut read = |name: &str| {
            let file = zip.by_index(index)?;
            if file.is_symlink() { Ok(Entry::Nothing) } else { Ok(archive.member(name, read_limited(file, 0)?)) }
        };
        match name {
            Some(name) if name.ends_with('/') => Entry::Nothing,
            Some(name) if !archive.wants_member(&name) => Entry::Skipped,
            Some(name) => read(&name).unwrap_or_else(|fault| archive.damaged(&format!("`{name}`"), &fault)),
            None => archive.damaged(&format!("file {}", index + 1), &io::Error::other("its header is damaged")),
        }
    }))
}
