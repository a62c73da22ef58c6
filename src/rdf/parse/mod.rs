//! Text to triples. A fault is a finding in the graph, and reading goes on where the syntax allows.

pub(super) mod embedded;
mod entities;
mod jsonld;
mod lines;
mod rdfxml;
mod turtle;
pub(super) mod xml;

use std::sync::Arc;

pub(super) use entities::split_doctype;
pub use lines::is_statement;

use super::{Graph, Syntax};
use crate::diagnostic::{Finding, Source, Span};
use crate::page::{Kind, Name, Page, Tag};

/// The code of a fault of syntax.
pub(super) const BAD_RDF: &str = "bad-rdf";

/// The triples of a file. `base` is the file's own absolute URL.
pub fn parse(source: &Arc<Source>, syntax: Syntax, base: &str) -> Graph {
    let mut graph = Graph::new(source, base);
    match syntax {
        Syntax::NTriples | Syntax::NQuads => lines::read(source.text(), &mut graph),
        Syntax::Turtle => turtle::read(source.text(), &mut graph),
        Syntax::JsonLd => jsonld::read_file(source.text(), source.span(), &mut graph),
        Syntax::RdfXml => rdfxml::read(source.text(), &mut graph),
    }
    graph
}

/// Adds the triples of the JSON-LD scripts of a page.
pub fn read_scripts(page: &Page, graph: &mut Graph) {
    let text = page.source().text();
    let is_json_ld = |tag: &Tag| {
        tag.opens(Name::Script) && text[tag.span().range()].to_ascii_lowercase().contains("application/ld+json")
    };
    for pair in page.tags().windows(2).filter(|pair| pair[1].kind == Kind::Skipped && is_json_ld(&pair[0])) {
        if !text[pair[1].span().range()].trim().is_empty() {
            jsonld::read_script(text, pair[1].span(), graph);
        }
    }
}

fn bad_syntax(language: &str, cause: impl std::fmt::Display) -> Finding {
    Finding::error(BAD_RDF, format!("this is not {language}: {cause}"))
}

/// The span of `line`, which starts at `start`, without the white space around it.
fn trimmed(line: &str, start: usize) -> Span {
    Span::new(start + line.len() - line.trim_start().len(), start + line.trim_end().len())
}

/// Each line with its line end, which is LF or a lone CR, and the offset at which it starts.
fn lines_of(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let mut start = if text.starts_with('\u{FEFF}') { '\u{FEFF}'.len_utf8() } else { 0 };
    let bytes = text.as_bytes();
    let ends = memchr::memchr2_iter(b'\n', b'\r', bytes).filter(|&at| !bytes[at..].starts_with(b"\r\n"));
    ends.map(|at| at + 1).chain([text.len()]).map(move |end| {
        let start = std::mem::replace(&mut start, end);
        (start, &text[start..end])
    })
}
