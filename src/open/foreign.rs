//! Files that Shod cannot read, told by their first bytes, so that none is taken for text.

use super::workbook;
use crate::diagnostic::{Finding, codes};
use crate::input::Input;

pub const ZIP: &[u8] = b"PK\x03\x04";
/// Microsoft's compound file, which holds the documents of Office before 2007, and the encrypted ones since.
pub const COMPOUND: &[u8] = b"\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1";

pub const CONVERT: &str = "save it as HTML, or its tables as CSV or xlsx";
const NO_TEXT: &str = "it holds no text to read; name the page that shows it";
const UNPACK: &str = "unpack it, or pack it as zip, tar, gzip or zstd";

/// What a file is, and what the user can do.
#[derive(Clone, Copy)]
pub struct Foreign(pub &'static str, pub &'static str);

/// The offset of a mark, the mark, and what it shows.
const MARKS: &[(usize, &[u8], Foreign)] = &[
    (0, b"%PDF-", Foreign("a PDF document", "convert it first, as with `pdftotext -layout` or `pdftohtml`")),
    (0, b"%!PS", Foreign("a PostScript document", "convert it first, as with `ps2ascii`")),
    (0, b"{\\rtf", Foreign("an RTF document", CONVERT)),
    (0, b"\xFFWPC", Foreign("a WordPerfect document", CONVERT)),
    (0, b"\xF7\x02\x01\x83", Foreign("a DVI document", CONVERT)),
    (0, b"\x89PNG\r\n", Foreign("a PNG image", NO_TEXT)),
    (0, b"\xFF\xD8\xFF", Foreign("a JPEG image", NO_TEXT)),
    (0, b"GIF87a", Foreign("a GIF image", NO_TEXT)),
    (0, b"GIF89a", Foreign("a GIF image", NO_TEXT)),
    (0, b"II*\0", Foreign("a TIFF image", NO_TEXT)),
    (0, b"MM\0*", Foreign("a TIFF image", NO_TEXT)),
    (8, b"WEBPVP8", Foreign("a WebP image", NO_TEXT)),
    (8, b"WAVEfmt ", Foreign("a WAV sound", NO_TEXT)),
    (8, b"AVI LIST", Foreign("an AVI video", NO_TEXT)),
    (0, b"OggS\0", Foreign("an Ogg sound or video", NO_TEXT)),
    (0, b"\x1A\x45\xDF\xA3", Foreign("a WebM or Matroska video", NO_TEXT)),
    (0, b"\x7FELF", Foreign("a program", NO_TEXT)),
    (0, b"MZ\x90\0", Foreign("a program", NO_TEXT)),
    (
        0,
        b"SQLite format 3\0",
        Foreign(
            "an SQLite database",
            "give a knowledge base with `--kb`, or ask a `KnowledgeBase` itself; export other tables as CSV",
        ),
    ),
    (4, b"Standard Jet DB", Foreign("an Access database", "export its tables as CSV")),
    (4, b"Standard ACE DB", Foreign("an Access database", "export its tables as CSV")),
    (0, b"7z\xBC\xAF\x27\x1C", Foreign("a 7z archive", UNPACK)),
    (0, b"Rar!\x1A\x07", Foreign("a RAR archive", UNPACK)),
    (0, b"\xFD7zXZ\0", Foreign("compressed with xz", UNPACK)),
    (4, b"1AY&SY", Foreign("compressed with bzip2", UNPACK)),
    (0, b"\x1F\x9D", Foreign("compressed with Unix compress", UNPACK)),
];

pub fn kind_of(bytes: &[u8]) -> Option<Foreign> {
    match bytes {
        [b'B', b'M', _, _, _, _, 0, 0, 0, 0, ..] => Some(Foreign("a BMP image", NO_TEXT)),
        [0, 0, 1, 0, 1..=255, 0, ..] => Some(Foreign("an icon", NO_TEXT)),
        [0, 0, 0, _, b'f', b't', b'y', b'p', ..] => Some(Foreign("an MP4 video, or a HEIF or AVIF image", NO_TEXT)),
        [b'I', b'D', b'3', 2..=4, ..] => Some(Foreign("an MP3 sound", NO_TEXT)),
        _ => {
            let mut marks = MARKS.iter();
            marks.find(|(at, mark, _)| bytes.get(*at..).is_some_and(|rest| rest.starts_with(mark))).map(|found| found.2)
        }
    }
}

impl Foreign {
    pub fn refusal(self, name: &str) -> Finding {
        let Self(what, help) = self;
        Finding::error(codes::UNREADABLE, format!("this file is {what}, which Shod cannot read"))
            .in_file(name)
            .advise(help)
    }
}

/// Whether the first file in a zip file is one that office programs put there.
pub fn starts_as_office_file(bytes: &[u8]) -> bool {
    /// The length of the header before a file's name.
    const HEADER: usize = 30;
    let starts = ["[Content_Types].xml", "_rels/", "docProps/", "xl/", "word/", "ppt/", "mimetype"];
    bytes.starts_with(ZIP)
        && bytes.get(HEADER..).is_some_and(|name| starts.iter().any(|start| name.starts_with(start.as_bytes())))
}

/// Refuses a file that is neither text nor a workbook.
pub fn refuse(input: &Input, bytes: &[u8]) -> Result<(), Finding> {
    let office_file = || workbook::is_start(bytes).then(|| workbook::content(bytes).err()).flatten();
    kind_of(bytes).or_else(office_file).map_or(Ok(()), |foreign| Err(foreign.refusal(&input.name())))
}
