//! A server's answer as a web archive keeps it.

use std::io;

use super::{Buffer, Entry};
use crate::diagnostic::{Finding, limits};
use crate::input::{Head, Held, Provenance, too_large};
use crate::open::{Format, Wanted, foreign};

pub struct Capture<'a> {
    pub url: &'a str,
    pub head: Head,
    pub captured: Option<u32>,
    /// The archive says that it holds only the start.
    pub is_partial: bool,
    /// As for a [`Held`].
    pub aliases: Vec<String>,
}

/// Whether an answer's head promises a page of a wanted kind. 204 and 205 say that there is no content.
pub fn is_page(head: &Head, url: &str, wanted: Wanted) -> bool {
    head.status / 100 == 2 && !matches!(head.status, 204 | 205) && wanted.has(Format::of_answer(head, url))
}

impl Capture<'_> {
    /// Consumes its body.
    pub fn read(self, wanted: Wanted, source: &mut Buffer, length: u64) -> io::Result<Entry> {
        let Self { url, head, captured, is_partial, aliases } = self;
        let is_page = is_page(&head, url, wanted);
        let fits = length <= limits::PAGE_BYTES as u64;
        let body = source.pass(length, is_page && fits)?;
        if is_page && !fits {
            return Ok(Entry::Damaged(too_large(url)));
        }
        if is_page && head.is_challenge(&body) {
            let finding = Finding::warning(
                "challenge",
                "this capture is a firewall's challenge or an empty promise, and no page",
            );
            return Ok(Entry::Damaged(finding.in_file(url).advise("it is passed over; capture the page again")));
        }
        if !is_page || foreign::kind_of(&body).is_some() {
            return Ok(Entry::Skipped);
        }
        let is_short = head.encodings.iter().all(|name| name == "identity") && body.len() < head.length;
        let held = Held { head, captured, aliases, ..Held::new(Provenance::Archive, body) };
        if is_partial || is_short {
            held.cut.get_or_init(|| ());
        }
        Ok(Entry::Page(held.at(url)))
    }
}
