//! N-Triples, N-Quads and Turtle.

use super::escape::{is_plain_name, quoted};
use super::{Object, Row, TYPE, datatype_iri, grouped};
use crate::rdf::literal::{Suffix, spell};

type Prefixes = [(String, String)];

pub const DELETE: u8 = 0x7F;

pub fn header(prefixes: &Prefixes) -> String {
    prefixes.iter().map(|(prefix, namespace)| format!("@prefix {prefix}: <{namespace}> .\n")).collect()
}

pub fn lines(rows: &[Row<'_>], graph: Option<&str>, out: &mut String) {
    for row in rows {
        node(&row.subject, &[], out);
        out.push(' ');
        node(&row.predicate, &[], out);
        out.push(' ');
        object(&row.object, &[], out);
        if let Some(graph) = graph {
            out.push(' ');
            node(graph, &[], out);
        }
        out.push_str(" .\n");
    }
}

pub fn blocks(rows: &[Row<'_>], prefixes: &Prefixes, out: &mut String) {
    for (subject, properties) in grouped(rows) {
        out.push('\n');
        node(subject, prefixes, out);
        for (index, (predicate, rows)) in properties.into_iter().enumerate() {
            out.push_str(if index == 0 { " " } else { " ;\n    " });
            if predicate == TYPE {
                out.push('a')
            } else {
                node(predicate, prefixes, out)
            }
            for (index, row) in rows.into_iter().enumerate() {
                out.push_str(if index == 0 { " " } else { ", " });
                object(&row.object, prefixes, out);
            }
        }
        out.push_str(" .\n");
    }
}

pub fn node(iri: &str, prefixes: &Prefixes, out: &mut String) {
    let mut names = prefixes.iter().filter_map(|(prefix, namespace)| Some((prefix, iri.strip_prefix(namespace)?)));
    match names.find(|(_, name)| is_plain_name(name)) {
        Some((prefix, name)) => out.extend([prefix, ":", name]),
        None if iri.starts_with("_:") => out.push_str(iri),
        None => {
            out.push('<');
            out.push_str(iri);
            out.push('>');
        }
    }
}

fn object(object: &Object<'_>, prefixes: &Prefixes, out: &mut String) {
    let (text, suffix) = match object {
        Object::Node(iri) => return node(iri, prefixes, out),
        Object::Literal(term) => spell(term),
    };
    quoted(&text, DELETE, out);
    if let Suffix::Language(language) = suffix {
        out.extend(["@", language]);
    } else if let Some(datatype) = datatype_iri(&suffix) {
        out.push_str("^^");
        node(&datatype, prefixes, out);
    }
}
