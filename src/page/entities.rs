//! HTML's entities. A few are nearly all that pages use, and are read here; htmlize reads a text that has any other.

use std::borrow::Cow;

use crate::value::{first_in, holds_any};

const COMMON: [(&str, &str); 7] = [
    ("&amp;", "&"),
    ("&nbsp;", "\u{A0}"),
    ("&quot;", "\""),
    ("&lt;", "<"),
    ("&gt;", ">"),
    ("&#39;", "'"),
    ("&#x27;", "'"),
];

pub(super) fn unescape_text(raw: &str) -> Cow<'_, str> {
    with_common(raw, |_| false).unwrap_or_else(|| htmlize::unescape(raw))
}

#[inline]
pub(super) fn unescape_attribute(raw: &str) -> Cow<'_, str> {
    if !holds_any(raw, |block| block.equal(b'&')) {
        return raw.into();
    }
    with_common(raw, names_parameter).unwrap_or_else(|| htmlize::unescape_attribute(raw))
}

/// In an attribute `&copy=1` is no entity, so that queries keep their parameters.
fn names_parameter(after_ampersand: &[u8]) -> bool {
    after_ampersand.iter().find(|byte| !byte.is_ascii_alphanumeric()) == Some(&b'=')
}

/// `None` if an `&` starts no common entity, unless what follows it shows that it `is_itself`.
fn with_common(raw: &str, is_itself: fn(&[u8]) -> bool) -> Option<Cow<'_, str>> {
    let bytes = raw.as_bytes();
    let next_ampersand = |from: usize| first_in(bytes, from..bytes.len(), |block| block.equal(b'&'));
    let mut text = String::new();
    let mut copied = 0;
    let mut at = next_ampersand(0);
    while at < bytes.len() {
        if let Some((entity, character)) = COMMON.iter().find(|(entity, _)| bytes[at..].starts_with(entity.as_bytes()))
        {
            text.reserve(raw.len() - copied);
            text.push_str(&raw[copied..at]);
            text.push_str(character);
            copied = at + entity.len();
        } else if !is_itself(&bytes[at + 1..]) {
            return None;
        }
        at = next_ampersand(at + 1);
    }
    Some(if copied == 0 { raw.into() } else { (text + &raw[copied..]).into() })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn common_entities_read_as_htmlize_reads_them() {
        let mut pieces = vec!["&", "amp", "copy", "=", ";", "é", " ", "#", "39", "a", "&eacute;", "&AMP;"];
        pieces.extend(COMMON.map(|(entity, _)| entity));
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..3000 {
            let raw: String = (0..rng.usize(..7)).map(|_| *rng.choice(&pieces).unwrap()).collect();
            assert_eq!(unescape_text(&raw), htmlize::unescape(&raw), "{raw}");
            assert_eq!(unescape_attribute(&raw), htmlize::unescape_attribute(&raw), "{raw}");
        }
    }
}
