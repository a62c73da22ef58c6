//! Places that a job has named, and their file as the browser shows it.

use std::path::Path;
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use serde_json::json;

use super::reply::{Offsets, Reply};
use super::{Studio, wrap};
use crate::diagnostic::{Origin, Source, Span};
use crate::input::{Input, is_url};
use crate::open::{Format, Wanted};

/// A place in a file. Its ends count bytes of the text, since the text may no longer be at hand to count units in.
#[derive(Clone, Deserialize, Serialize)]
pub struct Spot {
    file: String,
    line: usize,
    bytes: [usize; 2],
}

impl Spot {
    pub fn of(origin: &Origin) -> Self {
        let span = origin.span_in_file();
        Self { file: origin.source.name().into(), line: origin.line(), bytes: [span.start(), span.end()] }
    }

    /// Its whole line, if the text is not what it was when the place was named.
    fn span_in(&self, source: &Source) -> Span {
        let [start, end] = self.bytes;
        let is_as_it_was = source.text().get(start..end).is_some() && source.line(start) == self.line;
        if is_as_it_was { Span::new(start, end) } else { source.line_span(self.line) }
    }
}

#[derive(Deserialize)]
pub struct Request {
    file: String,
    spots: Vec<Spot>,
}

pub fn passage(studio: &Studio, Request { file, spots }: Request) -> Reply {
    let format = Format::of(&Input::file(Path::new(&file)));
    let is_page = is_url(&file) || !(Wanted::RDF.has(format) || Wanted::YAML.has(format));
    let source = match wrap::open(studio, &file) {
        Ok(opened) => Arc::clone(opened.page.source()),
        Err(refusal) if is_page => return Err(refusal.into()),
        Err(_) => crate::open::text_file(studio.folder.access(), Path::new(&file))?.source,
    };
    let offsets = Offsets::new(source.text());
    let spans = spots.iter().map(|spot| {
        let [start, end] = offsets.units(spot.span_in(&source));
        json!({"start": start, "end": end})
    });
    Ok(json!({"text": source.text(), "spans": Vec::from_iter(spans), "isPage": is_page}))
}
