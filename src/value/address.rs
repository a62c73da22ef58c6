//! One address has two spellings: a link gives `Br%C3%BCck`, and a template `Brück`. As keys they are two things.

use std::borrow::Cow;
use std::fmt::Write;
use std::ops::AddAssign;

use rustc_hash::FxHashMap;

use super::holds_any;
use super::key::is_international;
use crate::diagnostic::{Finding, quoted};

/// The most addresses that are remembered, to find one in two spellings.
const REMEMBERED: usize = 200_000;

/// How keys and links are spelt.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Addresses {
    /// A link is escaped as a browser escapes it, and a key stays as it is written.
    #[default]
    AsWritten,
    /// Both have letters in their host, path and fragment, and escapes in their query.
    Iri,
}

impl Addresses {
    #[inline]
    pub fn spell(self, address: Cow<'_, str>) -> Cow<'_, str> {
        if self == Addresses::Iri && may_vary(&address) { as_iri(&address).into() } else { address }
    }
}

#[inline]
fn may_vary(address: &str) -> bool {
    holds_any(address, |block| block.equal(b'%') | block.beyond_ascii()) || has_coded_host(address)
}

#[inline]
fn has_coded_host(address: &str) -> bool {
    holds_any(address, |block| block.equal(b'-')) && address.contains("xn--")
}

/// Whether an address has letters beyond ASCII, in any spelling. `%20` alone is no reason to remember it.
fn has_letters(address: &str) -> bool {
    let is_escaped_letter = |three: &[u8]| escaped_byte(three).is_some_and(|byte| !byte.is_ascii());
    !address.is_ascii() || has_coded_host(address) || address.as_bytes().windows(3).any(is_escaped_letter)
}

fn as_iri(address: &str) -> String {
    let (resource, fragment) = address.split_at(address.find('#').unwrap_or(address.len()));
    let (path, query) = resource.split_at(resource.find('?').unwrap_or(resource.len()));
    let mut iri = String::with_capacity(address.len());
    respell(&with_host_in_letters(path), is_letter, &mut iri);
    // The escapes of a query stand for bytes in its page's encoding, which only the server can read.
    respell(query, |_| false, &mut iri);
    respell(fragment, is_letter, &mut iri);
    iri
}

/// RFC 3987 keeps the characters that cannot be seen escaped.
fn is_letter(character: char) -> bool {
    let is_unseen = matches!(character, '\u{AD}' | '\u{61C}' | '\u{200B}' | '\u{200E}' | '\u{200F}' | '\u{202A}'..='\u{202E}' | '\u{2060}'..='\u{2069}' | '\u{FEFF}');
    is_international(character) && !character.is_whitespace() && !is_unseen
}

fn with_host_in_letters(address: &str) -> Cow<'_, str> {
    let Some((scheme, rest)) = address.split_once("://") else { return address.into() };
    let (host, path) = rest.split_at(rest.find([':', '/']).unwrap_or(rest.len()));
    match has_coded_host(host).then(|| url::quirks::domain_to_unicode(host)) {
        Some(letters) if !letters.is_empty() && !letters.contains(char::REPLACEMENT_CHARACTER) => {
            format!("{scheme}://{letters}{path}").into()
        }
        _ => address.into(),
    }
}

/// Writes the characters beyond ASCII as letters or as escapes, whichever they were. Escapes are put in upper case,
/// and those of ASCII stay unless they are needless, as `%7E` is.
fn respell(part: &str, keeps: fn(char) -> bool, iri: &mut String) {
    let escape = |bytes: &[u8], iri: &mut String| bytes.iter().for_each(|byte| _ = write!(iri, "%{byte:02X}"));
    let mut rest = part;
    while let Some(first) = rest.chars().next() {
        let escapes = rest.as_bytes().chunks(3).map_while(escaped_byte);
        let mut bytes: Vec<u8> = escapes.collect();
        if bytes.is_empty() && first.is_ascii() {
            iri.push(first);
            rest = &rest[1..];
            continue;
        }
        let length = if bytes.is_empty() { first.len_utf8() } else { 3 * bytes.len() };
        if bytes.is_empty() {
            bytes.extend(&rest.as_bytes()[..length]);
        }
        for chunk in bytes.utf8_chunks() {
            for character in chunk.valid().chars() {
                if character.is_ascii_alphanumeric() || "-_~".contains(character) || keeps(character) {
                    iri.push(character);
                } else {
                    escape(character.encode_utf8(&mut [0; 4]).as_bytes(), iri);
                }
            }
            escape(chunk.invalid(), iri);
        }
        rest = &rest[length..];
    }
}

fn escaped_byte(three: &[u8]) -> Option<u8> {
    let [b'%', high, low] = three else { return None };
    Some((char::from(*high).to_digit(16)? * 16 + char::from(*low).to_digit(16)?) as u8)
}

/// The keys of a run that could be spelt in another way.
#[derive(Clone, Debug, Default)]
pub struct Spellings {
    /// For each address as an IRI, the spelling that came first.
    first: FxHashMap<Box<str>, Box<str>>,
    /// The least pair of spellings of one address, so that the same pages always name the same.
    clash: Option<[Box<str>; 2]>,
}

impl Spellings {
    #[inline]
    pub fn note(&mut self, key: &str) {
        if may_vary(key) && has_letters(key) {
            self.insert(as_iri(key).into(), key.into());
        }
    }

    fn insert(&mut self, iri: Box<str>, spelling: Box<str>) {
        match self.first.get(&iri) {
            Some(first) if *first != spelling => {
                let mut pair = [first.clone(), spelling];
                pair.sort();
                self.clash = self.clash.take().into_iter().chain([pair]).min();
            }
            None if self.first.len() < REMEMBERED => _ = self.first.insert(iri, spelling),
            _ => {}
        }
    }

    /// The warning, if an address came in two spellings. It has no place.
    pub fn warning(&self) -> Option<Finding> {
        let [one, other] = self.clash.as_ref()?;
        let message = format!("{} and {} are one address, and two keys", quoted(one), quoted(other));
        Some(
            Finding::warning("two-spellings", message)
                .advise("to make them one key, add `addresses: iri` to the wrapper"),
        )
    }
}

impl AddAssign for Spellings {
    fn add_assign(&mut self, other: Self) {
        self.clash = self.clash.take().into_iter().chain(other.clash).min();
        other.first.into_iter().for_each(|(iri, spelling)| self.insert(iri, spelling));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_of_an_address_gives_one_iri() {
        let iri = "http://bücher.example/~a/Brück%20%2F%FC%C2%A0?q=%C3%BC#é";
        let others = [
            "http://xn--bcher-kva.example/%7Ea/Br%c3%bcck%20%2f%fc%C2%A0?q=%c3%bc#%C3%A9",
            "http://bücher.example/~a/Brück%20%2F%FC\u{A0}?q=ü#é",
        ];
        for spelling in others.into_iter().chain([iri]) {
            assert_eq!(Addresses::Iri.spell(spelling.into()), iri);
        }
        assert_eq!(Addresses::Iri.spell("http://a.example/%2E%2E/100%".into()), "http://a.example/%2E%2E/100%");
    }
}
