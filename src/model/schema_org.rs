//! schema.org declares its `http` and `https` terms to be one vocabulary, and pages use both. So symbols and keys keep
//! their spelling, and are compared without it.

pub const NAMESPACE: &str = "https://schema.org/";
const PLAIN_NAMESPACE: &str = "http://schema.org/";

/// The local name of a term of schema.org.
#[inline]
pub fn name(iri: &str) -> Option<&str> {
    iri.strip_prefix(NAMESPACE).or_else(|| iri.strip_prefix(PLAIN_NAMESPACE))
}

/// `docs/faq.html` is a page of the site, and no term.
fn is_path(name: &str) -> bool {
    name.bytes().any(|byte| byte == b'/' || byte == b'.')
}

/// A term of schema.org in its other spelling.
pub fn other_scheme(iri: &str) -> Option<String> {
    let namespace = if iri.starts_with(NAMESPACE) { PLAIN_NAMESPACE } else { NAMESPACE };
    Some([namespace, name(iri).filter(|name| !is_path(name))?].concat())
}

/// What tells an IRI from all others: itself, or for a term of schema.org the part that both its spellings share.
#[inline]
pub fn identity(iri: &str) -> &str {
    match name(iri) {
        Some(name) if !name.is_empty() && !is_path(name) => &iri[iri.len() - name.len() - "://schema.org/".len()..],
        _ => iri,
    }
}
