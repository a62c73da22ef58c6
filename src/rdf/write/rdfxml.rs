//! RDF/XML, the one syntax that cannot hold every triple.

use super::escape::is_plain_name;
use super::{Object, Row, datatype_iri, grouped};
use crate::diagnostic::{Finding, Span, quoted};
use crate::rdf::literal::{Suffix, spell};
use crate::rdf::vocabulary::{RDF, SYNTAX_NAMES};

pub fn header(prefixes: &[(String, String)]) -> String {
    let mut out = String::from("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<rdf:RDF");
    for (prefix, namespace) in prefixes {
        out.push_str("\n   ");
        attribute(&format!("xmlns:{prefix}"), namespace, &mut out);
    }
    out + ">\n"
}

pub fn descriptions(rows: &[Row<'_>], prefixes: &[(String, String)], out: &mut String) -> Vec<(Finding, Span)> {
    let mut faults = Vec::new();
    for (subject, properties) in grouped(rows) {
        out.push_str("  <rdf:Description");
        reference("rdf:about", subject, out);
        out.push_str(">\n");
        for row in properties.values().flatten() {
            let start = out.len();
            if let Err(cause) = property(row, prefixes, out) {
                out.truncate(start);
                let finding = Finding::error("unwritable", format!("RDF/XML cannot hold this claim: {cause}"));
                faults.push((finding.advise("use `--format ttl`, `nt` or `jsonld`"), row.span));
            }
        }
        out.push_str("  </rdf:Description>\n");
    }
    faults
}

fn property(row: &Row<'_>, prefixes: &[(String, String)], out: &mut String) -> Result<(), String> {
    let iri = &*row.predicate;
    if iri.strip_prefix(RDF).is_some_and(|name| SYNTAX_NAMES.contains(&name) || matches!(name, "li" | "Description")) {
        return Err(format!("{} is a word of its syntax", quoted(iri)));
    }
    let mut names = prefixes.iter().filter_map(|(prefix, namespace)| Some((prefix, iri.strip_prefix(namespace)?)));
    let (tag, namespace) = match names.find(|(_, name)| is_plain_name(name)) {
        Some((prefix, name)) => (format!("{prefix}:{name}"), None),
        None => {
            let (namespace, name) = split(iri).ok_or_else(|| format!("{} does not end in an XML name", quoted(iri)))?;
            (name.into(), Some(namespace))
        }
    };
    out.extend(["    <", &tag]);
    if let Some(namespace) = namespace {
        attribute("xmlns", namespace, out);
    }
    let (text, suffix) = match &row.object {
        Object::Literal(term) => spell(term),
        Object::Node(object) => {
            reference("rdf:resource", object, out);
            out.push_str("/>\n");
            return Ok(());
        }
    };
    let is_forbidden = |&c: &char| (c < ' ' && !"\t\n\r".contains(c)) || matches!(c, '\u{FFFE}' | '\u{FFFF}');
    if let Some(c) = text.chars().find(is_forbidden) {
        return Err(format!("XML forbids the character U+{:04X}", u32::from(c)));
    }
    if let Suffix::Language(language) = suffix {
        attribute("xml:lang", language, out);
    } else if let Some(datatype) = datatype_iri(&suffix) {
        attribute("rdf:datatype", &datatype, out);
    }
    out.push('>');
    escaped(&text, out);
    out.extend(["</", &tag, ">\n"]);
    Ok(())
}

/// Before the longest ending that is an XML name.
fn split(iri: &str) -> Option<(&str, &str)> {
    let starts = |c: char| c.is_ascii_alphabetic() || c == '_' || (c >= 'À' && c.is_alphabetic());
    let ending = iri.trim_end_matches(|c: char| starts(c) || c.is_ascii_digit() || "-.".contains(c)).len();
    // The digits of a percent escape must stay with their sign.
    let ending = if iri[..ending].ends_with('%') { ending + 2 } else { ending };
    Some(iri.split_at(ending + iri.get(ending..)?.find(starts)?))
}

fn reference(name: &str, node: &str, out: &mut String) {
    match node.strip_prefix("_:") {
        Some(label) => attribute("rdf:nodeID", label, out),
        None => attribute(name, node, out),
    }
}

fn attribute(name: &str, value: &str, out: &mut String) {
    out.extend([" ", name, "=\""]);
    escaped(value, out);
    out.push('"');
}

fn escaped(text: &str, out: &mut String) {
    for c in text.chars() {
        match c {
            '&' => out.push_str("&amp;"),
            '<' => out.push_str("&lt;"),
            '>' => out.push_str("&gt;"),
            '"' => out.push_str("&quot;"),
            // A parser would turn a bare one into a line feed.
            '\r' => out.push_str("&#13;"),
            _ => out.push(c),
        }
    }
}
