//! zip. Its directory is at its end, so one that comes through a pipe waits in a temporary file.

use std::io::{self, BufReader};

use zip::ZipArchive;

use super::{Archive, Buffer, Entries, Entry, damage};
use crate::input::read_limited;

pub fn is_start(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04")
}

pub fn read(mut archive: Archive, mut source: Buffer) -> io::Result<Entries> {
    let spool = || tempfile::tempfile().and_then(|mut spool| io::copy(&mut source, &mut spool).map(|_| spool));
    let mut zip = ZipArchive::new(BufReader::new(archive.file.take().map_or_else(spool, Ok)?))?;
    Ok(Box::new((0..zip.len()).map(move |index| {
        let name = zip.name_for_index(index).and_then(Result::ok).map(|name| name.replace('\\', "/"));
        let mut read = |name: &str| {
            let file = zip.by_index(index)?;
            if file.is_symlink() { Ok(Entry::Nothing) } else { Ok(archive.member(name, read_limited(file, 0)?)) }
        };
        match name {
            Some(name) if name.ends_with('/') => Entry::Nothing,
            Some(name) if !archive.may_want_member(&name) => Entry::Skipped,
            Some(name) => {
                // The directory is whole, so no fault of one file hides another.
                read(&name).unwrap_or_else(|fault: io::Error| {
                    archive.damaged(&format!("`{name}`"), &damage(fault.to_string()))
                })
            }
            None => archive.damaged(&format!("file {}", index + 1), &damage("its header is damaged")),
        }
    })))
}
