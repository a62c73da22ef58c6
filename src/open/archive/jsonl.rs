//! JSON Lines: an object a line, with a page's `url` and `html`.

use std::io::{self, BufRead, Read};

use encoding_rs::{Decoder, Encoding};
use serde::Deserialize;

use super::{Archive, Buffer, Entries, Entry, damage, early_end};
use crate::diagnostic::{limits, quoted};
use crate::input::{Head, Held, Provenance};
use crate::value::is_absolute;

#[derive(Deserialize)]
struct Line {
    url: String,
    html: String,
}

/// Whether one of a file's first lines is a page. Other JSON Lines are records.
pub fn is_start(bytes: &[u8]) -> bool {
    let (text, ..) = encoding_rs::UTF_8.decode(bytes);
    let text = text.trim_start();
    let is_page = |line: &str| match serde_json::from_str::<Line>(line) {
        _ if !line.starts_with('{') || line.contains("\"@context\"") => false,
        Ok(_) => true,
        // A page is often longer than the bytes that are at hand.
        Err(error) => error.is_eof() && has_html_at_top(line),
    };
    // JSON that is spread over lines has objects on lines of their own too, but not on its first.
    text.starts_with('{') && text.lines().next().is_some_and(|line| line.contains('"')) && text.lines().any(is_page)
}

/// Whether the object that a text starts has a text `html` of its own.
fn has_html_at_top(start: &str) -> bool {
    start.match_indices("\"html\"").any(|(at, name)| {
        let is_text =
            start[at + name.len()..].trim_start().strip_prefix(':').is_some_and(|it| it.trim_start().starts_with('"'));
        is_text && serde_json::from_str::<serde::de::IgnoredAny>(&format!("{}\"\":0}}", &start[..at])).is_ok()
    })
}

pub fn read(archive: Archive, mut source: Buffer) -> io::Result<Entries> {
    if let Some((encoding, _)) = Encoding::for_bom(source.peek(3)) {
        source = Buffer::new(Transcoded { source, decoder: encoding.new_decoder() });
    }
    let mut line = Vec::new();
    Ok(Box::new((1..).map_while(move |number: usize| {
        line.clear();
        let entry = match source.by_ref().take(limits::PAGE_BYTES as u64).read_until(b'\n', &mut line) {
            Ok(0) => return None,
            Ok(limits::PAGE_BYTES) => source.skip_until(b'\n').and(Err(damage("it is too long for a page"))),
            Ok(_) if line.trim_ascii().is_empty() => Ok(Entry::Nothing),
            Ok(_) => page(&line),
            Err(fault) => Err(fault),
        };
        Some(entry.unwrap_or_else(|fault| archive.damaged(&format!("line {number}"), &fault)))
    })))
}

fn page(line: &[u8]) -> io::Result<Entry> {
    let Line { url, html } = serde_json::from_slice(line).map_err(|error| {
        if error.is_eof() && !line.ends_with(b"\n") {
            return early_end("the file ends inside it");
        }
        let said = error.to_string();
        let said = said.split(" at line ").next().unwrap_or(&said);
        damage(format!("it is no JSON object in UTF-8 with the texts `url` and `html` ({said})"))
    })?;
    if !is_absolute(url.trim()) {
        return Err(damage(format!("its `url`, {}, is not absolute", quoted(&url))));
    }
    let head = Head { media: Some("text/html".into()), charset: Some("utf-8".into()), ..Head::default() };
    Ok(Entry::Page(Held { head, ..Held::new(Provenance::Archive, html.into()) }.at(url.trim())))
}

/// A file with a byte order mark, as UTF-8 without one.
struct Transcoded {
    source: Buffer,
    decoder: Decoder,
}

impl Read for Transcoded {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        loop {
            let (_, read, written, _) = self.decoder.decode_to_utf8(self.source.fill_buf()?, out, false);
            self.source.consume(read);
            if written > 0 || read == 0 {
                return Ok(written);
            }
        }
    }
}
