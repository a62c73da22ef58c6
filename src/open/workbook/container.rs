//! What a zip file or a compound file holds: a workbook, or a document of another office program.

use std::io::{Cursor, Read};

use memchr::memmem;
use zip::ZipArchive;

use super::damaged;
use crate::diagnostic::{Finding, limits};
use crate::open::foreign::{COMPOUND, CONVERT, Foreign, ZIP};

/// Bytes that are unpacked at once.
const STEP: usize = 256 << 10;
/// What an xlsx file with merged cells holds. Any other is spared the second reading that finds them.
const MERGE_MARK: &[u8] = b"mergeCell";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Content {
    Xlsx,
    Xlsb,
    Xls,
    Ods,
}

/// Whether a file may be a workbook.
pub fn is_start(bytes: &[u8]) -> bool {
    bytes.starts_with(ZIP) || bytes.starts_with(COMPOUND)
}

pub fn content(bytes: &[u8]) -> Result<Content, Foreign> {
    if bytes.starts_with(COMPOUND) { compound_content(bytes) } else { zip_content(bytes) }
}

/// The directory spells the names of its streams in UTF-16.
fn compound_content(bytes: &[u8]) -> Result<Content, Foreign> {
    let has = |stream: &str| {
        let name: Vec<u8> = stream.bytes().chain([0]).flat_map(|letter| [letter, 0]).collect();
        // An entry of the directory has 128 bytes, and starts with its name.
        memmem::find_iter(bytes, &name).any(|at| at % 128 == 0)
    };
    // A document may hold a workbook as a picture of it.
    match () {
        () if has("EncryptedPackage") => Err(Foreign("locked with a password", "save a copy without its password")),
        () if has("PowerPoint Document") => Err(Foreign("a PowerPoint presentation", CONVERT)),
        () if has("WordDocument") => Err(Foreign("a Word document", CONVERT)),
        () if has("Workbook") || has("Book") || has("WORKBOOK") || has("BOOK") => Ok(Content::Xls),
        () => Err(Foreign("a damaged workbook, or another program's document", CONVERT)),
    }
}

fn zip_content(bytes: &[u8]) -> Result<Content, Foreign> {
    let mut zip =
        ZipArchive::new(Cursor::new(bytes)).map_err(|_| Foreign("a damaged workbook or zip file", "get it again"))?;
    let mut media = String::new();
    if let Ok(file) = zip.by_name("mimetype") {
        let _ = file.take(STEP as u64).read_to_string(&mut media);
    }
    let has = |name: &str| zip.index_for_name(name).is_some();
    match () {
        () if has("xl/workbook.xml") || has("xl\\workbook.xml") => Ok(Content::Xlsx),
        () if has("xl/workbook.bin") => Ok(Content::Xlsb),
        () if media.contains("opendocument.spreadsheet") => Ok(Content::Ods),
        () if has("word/document.xml") => Err(Foreign("a Word document", CONVERT)),
        () if has("ppt/presentation.xml") => Err(Foreign("a PowerPoint presentation", CONVERT)),
        () if media.contains("opendocument") => Err(Foreign("an OpenDocument text or presentation", CONVERT)),
        () if media.contains("epub") => Err(Foreign("an EPUB book", "unpack it, and name its pages")),
        () => Err(Foreign("an archive in the place of a page", "save it, and name the saved file")),
    }
}

/// Refuses a zip file that unpacks to too much, before calamine holds any of it. Says whether it may have merged cells.
pub fn survey(bytes: &[u8]) -> Result<bool, Finding> {
    let too_large = || {
        let finding = limits::exceeded(format!("this workbook unpacks to over {} MiB", limits::WORKBOOK_BYTES >> 20));
        finding.advise("split it, or save its sheets as CSV")
    };
    let mut zip = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    if zip.decompressed_size().is_some_and(|size| size > u128::from(limits::WORKBOOK_BYTES)) {
        return Err(too_large());
    }
    let mut room = limits::WORKBOOK_BYTES;
    let mut has_merges = false;
    let mut piece = Vec::new();
    for index in 0..zip.len() {
        let mut file = zip.by_index(index).map_err(damaged)?;
        while let length @ 1.. = file.by_ref().take(STEP as u64).read_to_end(&mut piece).map_err(damaged)? {
            room = room.checked_sub(length as u64).ok_or_else(too_large)?;
            has_merges |= memmem::find(&piece, MERGE_MARK).is_some();
            // A mark may lie across two pieces.
            piece.drain(..piece.len().saturating_sub(MERGE_MARK.len()));
        }
    }
    Ok(has_merges)
}
