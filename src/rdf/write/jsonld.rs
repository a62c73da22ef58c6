//! JSON-LD, a node a line. `<` is always escaped, so that the text is safe in any page.

use super::{Object, Row, TYPE, datatype_iri, escape, grouped};
use crate::rdf::literal::{Suffix, spell};
use crate::rdf::vocabulary::SCHEMA;

pub const HEADER: &str = "{\"@context\": {\"@vocab\": \"https://schema.org/\"}, \"@graph\": [";
pub const FOOTER: &str = "\n]}\n";

pub fn document(rows: &[Row<'_>]) -> String {
    let mut nodes = String::new();
    items(rows, &mut nodes);
    [HEADER, nodes.trim_start_matches(','), FOOTER].concat()
}

/// Each node starts with a comma, so that pages need not know which of them is the first.
pub fn items(rows: &[Row<'_>], out: &mut String) {
    for (subject, properties) in grouped(rows) {
        out.push_str(",\n{\"@id\": ");
        string(subject, out);
        for (predicate, rows) in properties {
            let is_type = predicate == TYPE && rows.iter().all(|row| matches!(row.object, Object::Node(_)));
            out.push_str(", ");
            string(if is_type { "@type" } else { short(predicate) }, out);
            out.push_str(if rows.len() == 1 { ": " } else { ": [" });
            for (index, row) in rows.iter().enumerate() {
                out.push_str(if index == 0 { "" } else { ", " });
                match &row.object {
                    Object::Node(class) if is_type => string(short(class), out),
                    object => value(object, out),
                }
            }
            out.push_str(if rows.len() == 1 { "" } else { "]" });
        }
        out.push('}');
    }
}

/// Search engines expect schema.org's names bare.
fn short(iri: &str) -> &str {
    iri.strip_prefix(SCHEMA).filter(|name| escape::is_plain_name(name)).unwrap_or(iri)
}

fn string(text: &str, out: &mut String) {
    escape::quoted(text, b'<', out);
}

fn value(object: &Object<'_>, out: &mut String) {
    let mut entry = |key: &str, text: &str| {
        out.push_str(key);
        string(text, out);
    };
    match object {
        Object::Node(iri) => entry("{\"@id\": ", iri),
        Object::Literal(term) => {
            let (text, suffix) = spell(term);
            if suffix == Suffix::None {
                return string(&text, out);
            }
            entry("{\"@value\": ", &text);
            match suffix {
                Suffix::Language(language) => entry(", \"@language\": ", language),
                _ => entry(", \"@type\": ", &datatype_iri(&suffix).unwrap_or_default()),
            }
        }
    }
    out.push('}');
}
