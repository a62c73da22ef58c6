//! Text, IRIs and labels in the forms that the syntaxes allow.

use std::borrow::Cow;
use std::fmt::Write;
use std::sync::LazyLock;

use crate::value::{Base, Block, first_in, holds_any, needs_no_escape};

/// Percent-encodes what no IRI may hold. The text may be relative.
pub fn escape_iri(text: &str) -> Cow<'_, str> {
    static ANY: LazyLock<Base> = LazyLock::new(|| Base::parse("http://base.invalid/").expect("the base is a constant"));
    if needs_no_escape(text) {
        return text.into();
    }
    // What a reader has taken for an IRI is written as it came.
    if oxiri::Iri::parse(text).is_ok() {
        return text.into();
    }
    // A base escapes an absolute key and does nothing else to it, so a relative one borrows a scheme.
    let borrowed = if crate::value::is_absolute(text) { "" } else { "x:/x" };
    match ANY.key(&format!("{borrowed}{text}")) {
        Ok(escaped) => escaped[borrowed.len()..].to_owned().into(),
        Err(_) => format!("urn:shoe-key:{}", crate::value::escape_part(text)).into(),
    }
}

/// An absolute IRI, or a blank node with a label that every syntax allows.
pub fn node(key: &str) -> Cow<'_, str> {
    match key.strip_prefix("_:") {
        None => escape_iri(key),
        Some(label) if label.starts_with('b') && label.bytes().all(|byte| byte.is_ascii_alphanumeric()) => key.into(),
        Some(label) => label.bytes().fold("_:x".to_owned(), |safe, byte| format!("{safe}{byte:02x}")).into(),
    }
}

/// Whether a name needs no escape after a prefix, in Turtle or in XML.
pub fn is_plain_name(name: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
        && !name.ends_with('.')
        && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_-.".contains(&byte))
}

/// A string of N-Triples, Turtle or JSON. `also` is one more byte to escape.
pub fn quoted(mut text: &str, also: u8, out: &mut String) {
    let is_escaped = |block: Block| block.any_of(&[b'"', b'\\', also]) | block.at_most(0x1F);
    out.push('"');
    while holds_any(text, is_escaped) {
        let at = first_in(text.as_bytes(), 0..text.len(), is_escaped);
        out.push_str(&text[..at]);
        match text.as_bytes()[at] {
            b'"' => out.push_str("\\\""),
            b'\\' => out.push_str("\\\\"),
            b'\n' => out.push_str("\\n"),
            b'\r' => out.push_str("\\r"),
            b'\t' => out.push_str("\\t"),
            b'<' => out.push_str("\\u003c"),
            byte => drop(write!(out, "\\u{byte:04X}")),
        }
        text = &text[at + 1..];
    }
    out.push_str(text);
    out.push('"');
}
