//! Triples as the attributes of RDFa. Each names its own subject, so it means the same wherever in a page it stands.

use std::fmt::Write;

use super::{Object, Row, TYPE, datatype_iri};
use crate::diagnostic::Span;
use crate::rdf::literal::{Suffix, spell};

/// One triple, for one element.
pub struct RdfaTriple {
    /// With a space before each, and in ASCII. They give all but the text and the language of a literal.
    pub attributes: String,
    /// The text of a literal, which the element must hold or give as its `content`.
    pub text: Option<String>,
    /// For a literal without a datatype: its language, which may be empty.
    pub language: Option<String>,
    /// The place of its claim.
    pub span: Span,
}

impl RdfaTriple {
    pub(super) fn of(row: &Row<'_>) -> Self {
        let mut triple =
            Self { attributes: attribute("about", &row.subject), text: None, language: None, span: row.span };
        match &row.object {
            Object::Node(class) if &*row.predicate == TYPE => triple.attributes += &attribute("typeof", class),
            Object::Node(object) => {
                triple.attributes += &(attribute("property", &row.predicate) + &attribute("resource", object));
            }
            Object::Literal(term) => {
                let (text, suffix) = spell(term);
                triple.attributes += &attribute("property", &row.predicate);
                triple.text = Some(text.into_owned());
                match (&suffix, datatype_iri(&suffix)) {
                    (Suffix::Language(language), _) => triple.language = Some((*language).into()),
                    (_, Some(datatype)) => triple.attributes += &attribute("datatype", &datatype),
                    (_, None) => triple.language = Some(String::new()),
                }
            }
        }
        triple
    }
}

/// ` name="value"`, with character references for all but plain ASCII, so that it is right in any encoding.
pub fn attribute(name: &str, value: &str) -> String {
    let mut written = format!(" {name}=\"");
    for c in value.chars() {
        match c {
            '&' => written.push_str("&amp;"),
            '"' => written.push_str("&quot;"),
            '<' => written.push_str("&lt;"),
            '>' => written.push_str("&gt;"),
            ' '..='~' => written.push(c),
            _ => drop(write!(written, "&#{};", u32::from(c))),
        }
    }
    written + "\""
}
