//! zip, and so WACZ. Its directory is at its end, so one that comes through a pipe waits in a temporary file.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek};
use std::iter::once;

use zip::{CompressionMethod, ZipArchive};

use super::{Archive, Buffer, Entries, Entry, damage, inner_format};
use crate::input::read_limited;
use crate::open::foreign;

/// Workbooks and the documents of office programs are zip files too.
pub fn is_start(bytes: &[u8]) -> bool {
    bytes.starts_with(foreign::ZIP) && !foreign::starts_as_office_file(bytes)
}

pub fn read(mut archive: Archive, mut source: Buffer) -> io::Result<Entries> {
    let spool = || tempfile::tempfile().and_then(|mut spool| io::copy(&mut source, &mut spool).map(|_| spool));
    let file = archive.file.take().map_or_else(spool, Ok)?;
    let zip = ZipArchive::new(BufReader::new(file.try_clone()?))?;
    let mut files = Files { archive, file, zip, is_wacz: false };
    files.is_wacz = files.zip.index_for_name("datapackage.json").is_some()
        && (0..files.zip.len()).filter_map(|index| files.name(index)).any(|name| inner_format(&name).is_some());
    Ok(Box::new((0..files.zip.len()).flat_map(move |index| files.entries(index))))
}

struct Files {
    archive: Archive,
    file: File,
    zip: ZipArchive<BufReader<File>>,
    /// All but its WARC files only describe those.
    is_wacz: bool,
}

impl Files {
    fn name(&self, index: usize) -> Option<String> {
        self.zip.name_for_index(index).and_then(Result::ok).map(|name| name.replace('\\', "/"))
    }

    fn entries(&mut self, index: usize) -> Entries {
        let Some(name) = self.name(index) else {
            return Box::new(once(
                self.archive.damaged(&format!("file {}", index + 1), &damage("its header is damaged")),
            ));
        };
        let entry = match inner_format(&name) {
            _ if name.ends_with('/') => Ok(Entry::Nothing),
            Some(format) => match self.stream(index) {
                Ok(source) => return self.archive.inner(&name, format, source),
                Err(fault) => Err(fault),
            },
            None if self.is_wacz => Ok(Entry::Nothing),
            None if !self.archive.may_want_member(&name) => Ok(Entry::Skipped),
            None => self.member(index, &name),
        };
        // The directory is whole, so no fault of one file hides another.
        Box::new(once(entry.unwrap_or_else(|fault| self.unread(&name, &fault))))
    }

    fn unread(&self, name: &str, fault: &io::Error) -> Entry {
        match self.archive.damaged(&format!("`{name}`"), &damage(fault.to_string())) {
            Entry::Damaged(finding) if fault.kind() == io::ErrorKind::Unsupported => {
                Entry::Damaged(finding.advise("unpack the archive, or pack it again with deflate and no password"))
            }
            other => other,
        }
    }

    fn member(&mut self, index: usize, name: &str) -> io::Result<Entry> {
        let file = self.zip.by_index(index)?;
        if file.is_symlink() { Ok(Entry::Skipped) } else { Ok(self.archive.member(name, read_limited(file, 0)?)) }
    }

    /// A file of any size. The stream shares its position with `zip`, so it is done with before the next file is asked for.
    fn stream(&mut self, index: usize) -> io::Result<Buffer> {
        let member = self.zip.by_index(index)?;
        let start = member.data_start().ok_or_else(|| damage("its header is damaged"))?;
        let mut file = self.file.try_clone()?;
        file.seek(io::SeekFrom::Start(start))?;
        let packed = file.take(member.compressed_size());
        Ok(match member.compression() {
            CompressionMethod::Stored => Buffer::new(packed),
            _ => Buffer::new(flate2::read::DeflateDecoder::new(packed)),
        })
    }
}
