//! An input's bytes to its text.

use std::path::Path;

use super::{Format, Kind, foreign, workbook};
use crate::diagnostic::{Finding, codes};
use crate::input::message::Plain;
use crate::input::{Access, Input, Provenance, saved_head, truncated};
use crate::page::{Charset, Decoded, decode_served};

/// Reads and decodes an input. `forced` overrules whatever it says of its encoding.
pub fn text(access: &Access, input: &Input, forced: Option<Charset>) -> Result<Decoded, Finding> {
    decode(input, access.read(input)?, forced)
}

pub fn text_file(access: &Access, path: &Path) -> Result<Decoded, Finding> {
    text(access, &Input::file(path), None)
}

/// The text in the bytes of an input, by the charset that came with them.
pub fn decode(input: &Input, bytes: Vec<u8>, forced: Option<Charset>) -> Result<Decoded, Finding> {
    without_head(input, bytes)?.decode(input, forced)
}

impl Body {
    pub(super) fn decode(self, input: &Input, forced: Option<Charset>) -> Result<Decoded, Finding> {
        foreign::refuse(input, &self.bytes)?;
        if workbook::is_start(&self.bytes) {
            let finding = Finding::error(codes::UNREADABLE, "this file is a workbook, where text is needed");
            return Err(finding
                .in_file(input.name())
                .advise("a wrapper reads its sheets; for any other use, save it as CSV"));
        }
        let served = self.charset.and_then(|label| Charset::parse(&label).ok());
        let held = input.held();
        // A program's own text has been decoded before.
        let own = held.filter(|held| held.provenance == Provenance::Local).and_then(|held| held.head.charset.as_ref());
        let forced = own.and_then(|label| Charset::parse(label).ok()).or(forced);
        let mut decoded = decode_served(&input.name(), self.bytes, forced, served);
        if self.is_cut || held.is_some_and(|held| held.cut.get().is_some()) {
            decoded.findings.push(truncated(&input.name()));
        }
        if let Some(portion) = held.and_then(|held| held.portion) {
            decoded.source.note_portion(portion);
        }
        Ok(decoded)
    }
}

pub struct Body {
    pub bytes: Vec<u8>,
    /// As its server named it.
    charset: Option<String>,
    /// The encoding that its saved head names breaks off.
    is_cut: bool,
}

/// The HTTP headers of a saved page are no part of it. Before markup they turn to spaces, so that its lines and
/// offsets stay those of the file.
pub fn without_head(input: &Input, mut bytes: Vec<u8>) -> Result<Body, Finding> {
    if let Some(answer) = input.held().filter(|held| held.url.is_some() && held.provenance != Provenance::Local) {
        return Ok(Body { bytes, charset: answer.head.charset.clone(), is_cut: false });
    }
    let Some((head, length)) = saved_head(&bytes) else { return Ok(Body { bytes, charset: None, is_cut: false }) };
    if head.status >= 300 {
        let finding = Finding::error("http-status", format!("this is a saved answer {}, and no page", head.status));
        return Err(finding.in_file(input.name()).advise("save the page again"));
    }
    let Plain { bytes: body, is_cut } = input.accept(head.decode(&bytes[length..]))?;
    let is_marked_or_wide = matches!(body[..], [0xEF, 0xBB, ..] | [0xFE | 0xFF, ..] | [0, ..] | [_, 0, ..]);
    let is_html = Format::of_media_type(&head).is_none_or(|format| format.kind == Kind::Html);
    if body != bytes[length..] || is_marked_or_wide || !is_html {
        return Ok(Body { bytes: body, charset: head.charset, is_cut });
    }
    let start = if bytes[0].is_ascii() { 0 } else { "\u{FEFF}".len() };
    bytes[start..length].iter_mut().filter(|byte| !b"\r\n".contains(byte)).for_each(|byte| *byte = b' ');
    Ok(Body { bytes, charset: head.charset, is_cut })
}
