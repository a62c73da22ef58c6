//! The RDF syntaxes: text to triples to a document whose names are not yet resolved, and claims and axioms to text.
//!
//! In: [`Syntax::detect`], then [`read`]; for a page, [`read_page`]. Out: a [`Writer`]. [`stated`] gives
//! the triples of a file that has been loaded.

mod datatype;
mod document;
#[cfg(feature = "studio")]
mod edit;
mod graph;
mod limits;
mod literal;
mod outline;
mod parse;
mod patched;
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
#[cfg(feature = "studio")]
pub use edit::Editor;
pub use graph::Graph;
pub use limits::ListedFaults;
pub use literal::{Suffix, retype, spell, tagged, typed};
pub use outline::Outline;
pub use parse::embedded::{Embedded, may_be_embedded};
pub use parse::{is_statement, parse};
pub use patched::Patched;
pub use stated::stated;
pub use syntax::Syntax;
pub use vocabulary::{OBJECTS, OWL, RDF, RDFS, is_built_in, is_early_word, other_scheme, schema_name};
pub use write::{ARGUMENT, RdfaTriple, Writer, escape_iri, flogic, rdfa_attribute, whole_namespace};

use self::parse::embedded;
use crate::diagnostic::{Finding, Source};
use crate::model::Triple;
use crate::page::Page;
use crate::value::Base;

/// Reads a decoded file, whose own absolute URL is `base`. Its faults are in [`Document::findings`].
pub fn read(source: &Arc<Source>, syntax: Syntax, base: &str) -> Document {
    let schema = (syntax == Syntax::RdfXml).then(|| document::of_schema(source, base)).flatten();
    schema.unwrap_or_else(|| Document::of(parse(source, syntax, base)))
}

/// The triples of a decoded file, with its faults. Its blank nodes have the keys that [`read`] gives them.
pub fn read_triples(source: &Arc<Source>, syntax: Syntax, base: &str) -> (Vec<Triple>, Vec<Finding>) {
    let mut graph = parse(source, syntax, base);
    if graph.speaks_of_names() {
        graph.label_blanks_by_text();
    }
    (graph.triples.iter().map(|triple| graph.spell_out(triple)).collect(), graph.findings)
}

/// The markup of a page to read besides its JSON-LD.
#[derive(Clone, Copy)]
pub struct Embedding<'a> {
    pub kinds: &'a [Embedded],
    /// Where the page was published, which all its relative IRIs are resolved against if any kind is read.
    pub address: &'a str,
}

/// Reads the JSON-LD scripts of the page at `address`, and its other markup. Every triple of a page is a claim.
pub fn read_page(page: &Page, address: &str, embedding: Embedding<'_>) -> Document {
    let base_at = |address: &str| {
        let stated = page.base_href().and_then(|href| Base::parse(address).ok()?.link(&href).ok());
        stated.unwrap_or_else(|| address.into())
    };
    // The triples of one page must meet, whichever markup has them.
    let address = if embedding.kinds.is_empty() { address } else { embedding.address };
    let mut graph = Graph::new(page.source(), &base_at(address));
    parse::read_scripts(page, &mut graph);
    if !embedding.kinds.is_empty() {
        embedded::read(page, embedding.kinds, embedding.address, &mut graph);
    }
    if may_be_embedded(page.source().text()) {
        graph.findings.extend(embedded::unread(page, embedding.kinds));
    }
    Document::of_data(graph)
}
