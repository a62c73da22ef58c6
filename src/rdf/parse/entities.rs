//! The entities of an XML file. External ones are never loaded, and expansion is bounded.

use std::borrow::Cow;
use std::cell::Cell;

use rustc_hash::FxHashMap;

use crate::diagnostic::{Finding, limits::exceeded, quoted};
use crate::rdf::limits::{ENTITY_ALLOWANCE, ENTITY_DEPTH, ENTITY_GROWTH};

/// Each entity's text, or `None` for an external one.
type Declared<'a> = FxHashMap<&'a str, Option<&'a str>>;

pub struct Entities<'a> {
    declared: Declared<'a>,
    bytes_left: Cell<usize>,
}

/// The entities that a DOCTYPE declares, and the offset of the root element.
pub fn split_doctype(text: &str) -> (Declared<'_>, usize) {
    let (mut declared, mut at) = (Declared::default(), 0);
    while let Some(found) = text[at..].find('<') {
        at += found;
        let rest = &text[at..];
        let after = |mark: &str| rest.find(mark).map_or(rest.len(), |end| end + mark.len());
        at += match rest.as_bytes().get(1) {
            Some(b'?') => after("?>"),
            Some(b'!') if rest.starts_with("<!--") => after("-->"),
            Some(b'!') => {
                let length = declaration_length(rest);
                if let Some((name, value)) = rest[..length].strip_prefix("<!ENTITY").and_then(entity) {
                    declared.entry(name).or_insert(value);
                }
                length
            }
            _ => return (declared, at),
        };
    }
    (declared, text.len())
}

/// Through the `>` that ends it, or the `[` that opens an internal subset.
fn declaration_length(text: &str) -> usize {
    let mut quote = None;
    for (at, c) in text.char_indices() {
        match (quote, c) {
            (None, '>' | '[') => return at + 1,
            (None, '"' | '\'') => quote = Some(c),
            (Some(open), _) if open == c => quote = None,
            _ => {}
        }
    }
    text.len()
}

fn entity(declaration: &str) -> Option<(&str, Option<&str>)> {
    let (name, rest) = declaration.trim_start().split_once(char::is_whitespace)?;
    let rest = rest.trim_start();
    let quote = rest.chars().next().filter(|c| matches!(c, '"' | '\''));
    Some((name, quote.and_then(|quote| rest[1..].split(quote).next())))
}

impl<'a> Entities<'a> {
    pub fn new(declared: Declared<'a>, file_bytes: usize) -> Self {
        Self { declared, bytes_left: Cell::new(ENTITY_ALLOWANCE + ENTITY_GROWTH * file_bytes) }
    }

    pub fn expand<'t>(&self, text: &'t str) -> Result<Cow<'t, str>, Finding> {
        if memchr::memchr2(b'&', b'\r', text.as_bytes()).is_none() {
            return Ok(text.into());
        }
        let mut expanded = String::with_capacity(text.len());
        self.expand_into(&text.replace("\r\n", "\n").replace('\r', "\n"), &mut expanded, 0)?;
        Ok(expanded.into())
    }

    fn expand_into(&self, mut text: &str, expanded: &mut String, depth: usize) -> Result<(), Finding> {
        while let Some((before, rest)) = text.split_once('&') {
            expanded.push_str(before);
            let length = rest.find(|c: char| !c.is_alphanumeric() && !"#_-.:".contains(c)).unwrap_or(rest.len());
            // Files written by hand leave the `&` of a URL bare.
            let Some(after) = rest[length..].strip_prefix(';').filter(|_| length > 0) else {
                expanded.push('&');
                text = rest;
                continue;
            };
            self.reference(&rest[..length], expanded, depth)?;
            text = after;
        }
        expanded.push_str(text);
        Ok(())
    }

    fn reference(&self, name: &str, expanded: &mut String, depth: usize) -> Result<(), Finding> {
        let fault = |what: &str| Finding::error("bad-entity", format!("the entity {} {what}", quoted(name)));
        if let Some(digits) = name.strip_prefix('#') {
            let code =
                digits.strip_prefix(['x', 'X']).map_or_else(|| digits.parse(), |hex| u32::from_str_radix(hex, 16));
            let character = code.ok().and_then(char::from_u32);
            expanded.push(character.ok_or_else(|| fault("is no character").advise("write the character itself"))?);
            return Ok(());
        }
        match self.declared.get(name).filter(|_| !matches!(name, "amp" | "lt" | "gt" | "quot" | "apos")) {
            Some(Some(value)) => {
                let left = self.bytes_left.get().checked_sub(value.len() + 1).filter(|_| depth < ENTITY_DEPTH);
                let too_much = || {
                    exceeded(format!("the entity {} expands to too much text", quoted(name)))
                        .advise("look for entities that repeat or contain one another")
                };
                self.bytes_left.set(left.ok_or_else(too_much)?);
                self.expand_into(value, expanded, depth + 1)
            }
            Some(None) => Err(fault("is external, and is never loaded").advise("put its text in the file")),
            None => {
                let reference = format!("&{name};");
                let known = htmlize::unescape_attribute(&*reference);
                expanded.push_str(&known);
                let undeclared =
                    || fault("is not declared").advise("declare it in the DOCTYPE, or write `&` as `&amp;`");
                if known == reference { Err(undeclared()) } else { Ok(()) }
            }
        }
    }
}
