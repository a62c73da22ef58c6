//! The formats by name.

use std::str::FromStr;

use crate::diagnostic::{Finding, quoted, suggestion};
use crate::rdf::Syntax;

/// How claims are written. It parses from the names that `--format` takes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// SHOE 1.0 in HTML.
    #[default]
    Shoe,
    /// SHOE 1.0 in XML.
    ShoeXml,
    /// SHOE 0.96, which has only binary relations.
    Shoe096,
    /// The page itself, with markup put in: JSON-LD if all its ontologies are in RDF, else SHOE 1.0.
    Annotated,
    /// N-Triples.
    NTriples,
    /// N-Quads, with a graph for each claimant.
    NQuads,
    /// Turtle.
    Turtle,
    /// JSON-LD.
    JsonLd,
    /// RDF/XML.
    RdfXml,
    /// The page itself, with RDFa around the values that were read.
    Rdfa,
}

impl Format {
    /// Each format with its name and the extension of its files; an annotated page keeps its own.
    pub(crate) const ALL: [(Format, &'static str, &'static str); 10] = [
        (Format::Shoe, "shoe", "html"),
        (Format::ShoeXml, "shoe-xml", "xml"),
        (Format::Shoe096, "shoe-0.96", "html"),
        (Format::Annotated, "annotated", ""),
        (Format::NTriples, "nt", "nt"),
        (Format::NQuads, "nq", "nq"),
        (Format::Turtle, "ttl", "ttl"),
        (Format::JsonLd, "jsonld", "jsonld"),
        (Format::RdfXml, "rdfxml", "rdf"),
        (Format::Rdfa, "rdfa", ""),
    ];

    pub(crate) fn extension(self) -> &'static str {
        Self::ALL[self as usize].2
    }

    pub(crate) fn syntax(self) -> Option<Syntax> {
        Syntax::named(Self::ALL[self as usize].1)
    }

    /// Whether it is the page itself, so that only `run` writes it, and one page makes one output.
    pub(crate) fn is_whole_page(self) -> bool {
        matches!(self, Format::Annotated | Format::Rdfa)
    }
}

impl FromStr for Format {
    type Err = Finding;

    fn from_str(name: &str) -> Result<Self, Finding> {
        let found = Self::ALL.iter().find(|(_, known, _)| *known == name).map(|(format, ..)| *format);
        found.ok_or_else(|| {
            Finding::error("usage", format!("{} is not a format", quoted(name))).advise(suggestion(
                name,
                "formats",
                Self::ALL.map(|(_, name, _)| name),
            ))
        })
    }
}
