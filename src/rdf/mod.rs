//! The RDF syntaxes: text to triples to a document whose names are not yet resolved, and claims and axioms to text.
//!
//! In: [`Syntax::detect`], then [`read`]; for a page, [`read_page`]. Out: a [`Writer`]. [`stated`] gives
//! the triples of a file that has been loaded.

mod datatype;
mod document;
mod graph;
mod limits;
mod literal;
mod outline;
mod parse;
mod patched;
#[allow(dead_code)]
mod stated;
mod syntax;
#[cfg(test)]
mod tests;
mod vocabulary;
mod write;
mod xml_literal;

use std::sync::Arc;

pub use datatype::{cast, fits, integer_bounds, is_datatype, is_well_formed};
pub use document::{Assertions, Document, symbol};
pub use graph::Graph;
pub use literal::{Suffix, retype, spell, tagged, typed};
pub use outline::Outline;
pub use parse::parse;
pub use patched::Patched;
#[allow(unused_imports)]
pub use stated::stated;
pub use syntax::Syntax;
pub use vocabulary::{OBJECTS, OWL, RDF, RDFS, is_built_in, is_early_word, other_scheme, schema_name};
pub use write::{ARGUMENT, Writer, escape_iri, flogic};

use crate::diagnostic::Source;
use crate::page::{self, Page};
use crate::value::Base;

/// Reads a decoded file, whose own absolute URL is `base`. Its faults are in [`Document::findings`].
pub fn read(source: &Arc<Source>, syntax: Syntax, base: &str) -> Document {
    let schema = (syntax == Syntax::RdfXml).then(|| document::of_schema(source, base)).flatten();
    schema.unwrap_or_else(|| Document::of(parse(source, syntax, base)))
}

/// Reads the JSON-LD scripts of a page, if it has any.
pub fn read_page(page: &Page, base: &str) -> Option<Document> {
    let text = page.source().text();
    let is_json_ld = |tag: &page::Tag| {
        let written = text[tag.span().range()].to_ascii_lowercase();
        written.starts_with("<script") && written.contains("application/ld+json")
    };
    let scripts: Vec<_> = (page.tags().windows(2))
        .filter(|pair| pair[1].kind == page::Kind::Skipped && is_json_ld(&pair[0]))
        .map(|pair| pair[1].span())
        .filter(|span| !text[span.range()].trim().is_empty())
        .collect();
    scripts.first()?;
    let stated = page.base_href().and_then(|href| Base::parse(base).ok()?.link(&href).ok());
    Some(Document::of(parse::parse_scripts(page.source(), &scripts, stated.as_deref().unwrap_or(base))))
}
