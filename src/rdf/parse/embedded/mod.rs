//! RDFa and microdata, read from the tree of a page, so that each triple has the place of its element.

mod dom;
mod microdata;
mod rdfa;

use std::sync::LazyLock;

use memchr::memmem::Finder;

use self::dom::Dom;
use crate::diagnostic::Finding;
use crate::page::{Kind, Page};
use crate::rdf::graph::Graph;

/// A way of putting RDF in the attributes of a page. It parses from the names that `--embedded` takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Embedded {
    /// RDFa 1.1 in HTML.
    Rdfa,
    /// Microdata, as the W3C maps it to RDF.
    Microdata,
}

impl Embedded {
    pub const ALL: [Embedded; 2] = [Embedded::Rdfa, Embedded::Microdata];

    pub fn name(self) -> &'static str {
        match self {
            Embedded::Rdfa => "rdfa",
            Embedded::Microdata => "microdata",
        }
    }

    /// Whether an attribute shows that a page has such markup.
    fn is_shown_by(self, attribute: &str) -> bool {
        let signs: &[&str] = if self == Embedded::Rdfa { &["property", "typeof"] } else { &["itemscope"] };
        signs.iter().any(|sign| sign.eq_ignore_ascii_case(attribute))
    }
}

impl std::str::FromStr for Embedded {
    type Err = Finding;

    fn from_str(name: &str) -> Result<Self, Finding> {
        Self::ALL.into_iter().find(|known| known.name().eq_ignore_ascii_case(name.trim())).ok_or_else(|| {
            let message = format!("{} is no kind of embedded markup", crate::diagnostic::quoted(name));
            Finding::error("usage", message).advise("write `rdfa`, `microdata`, or both with a comma between")
        })
    }
}

/// Adds the triples of some kinds of markup. `address` is the page's own, and the graph's base is the one in force.
pub fn read(page: &Page, kinds: &[Embedded], address: &str, graph: &mut Graph) {
    let Some(dom) = Dom::new(page, &graph.base) else { return };
    if kinds.contains(&Embedded::Rdfa) {
        rdfa::read(&dom, address, graph);
    }
    if kinds.contains(&Embedded::Microdata) {
        microdata::read(&dom, graph);
    }
    graph.findings.extend(page.refusal().cloned().or_else(|| dom.refusal()));
}

/// A quick test that spares most pages a second reading.
pub fn may_be_embedded(text: &str) -> bool {
    static SIGNS: LazyLock<[Finder<'static>; 6]> =
        LazyLock::new(|| ["property", "PROPERTY", "typeof", "itemscope", "itemScope", "ITEMSCOPE"].map(Finder::new));
    SIGNS.iter().any(|sign| sign.find(text.as_bytes()).is_some())
}

/// One warning for a page that has markup of other kinds than those that are read.
pub fn unread(page: &Page, read: &[Embedded]) -> Option<Finding> {
    let first_sign = |kind: Embedded| {
        let mut tags = page.tags().iter().filter(|tag| tag.kind == Kind::Open);
        let tag = tags.find(|tag| page.attributes(tag).any(|attribute| kind.is_shown_by(attribute.name)))?;
        Some((kind, tag.span()))
    };
    let found: Vec<_> = Embedded::ALL.into_iter().filter(|kind| !read.contains(kind)).filter_map(first_sign).collect();
    let place = page.source().at(found.first()?.1);
    let titles: Vec<&str> =
        found.iter().map(|(kind, _)| if *kind == Embedded::Rdfa { "RDFa" } else { "microdata" }).collect();
    let names: Vec<&str> = read.iter().chain(found.iter().map(|(kind, _)| kind)).map(|kind| kind.name()).collect();
    let verb = if titles.len() > 1 { "are" } else { "is" };
    let finding =
        Finding::warning("embedded", format!("the {} of this page {verb} not read", titles.join(" and the ")));
    Some(finding.at(place).advise(format!("`--embedded {}` reads it", names.join(","))))
}
