//! A term as bytes, and the tokens by which the claims that hold it are found.

use std::sync::Arc;

use crate::model::varint::{Cursor, put_bytes};
use crate::model::{Date, Literal, Number, OntologyName, Symbol, Term};

/// Two tokens that are equal by chance only cost the reading of a block.
const TOKEN_BITS: u32 = 40;

/// A letter for its kind, then its texts.
pub fn encode(term: &Term, out: &mut Vec<u8>) {
    let mut put = |kind: u8, texts: &[&str]| {
        out.push(kind);
        texts.iter().for_each(|text| put_bytes(out, text.as_bytes()));
    };
    match term {
        Term::Key(key) => put(b'k', &[key]),
        Term::Text(text) => put(b's', &[text]),
        Term::Number(number) => put(b'n', &[number.as_str()]),
        Term::Date(date) => put(if date.has_time { b'm' } else { b'd' }, &[&date.moment.to_string()]),
        Term::Truth(truth) => put(if *truth { b't' } else { b'f' }, &[]),
        Term::Constant(symbol) => {
            put(b'c', &[symbol.iri(), &symbol.ontology().id, &symbol.ontology().version, symbol.name()])
        }
        Term::Literal(literal) => match &**literal {
            Literal::Tagged { text, language } => put(b'l', &[text, language]),
            Literal::Typed { text, datatype } => put(b'y', &[text, datatype]),
        },
    }
}

pub fn decode(bytes: &[u8]) -> Option<Term> {
    let (kind, rest) = bytes.split_first()?;
    let mut cursor = Cursor(rest);
    let mut text = || cursor.text();
    Some(match kind {
        b'k' => Term::Key(text()?.into()),
        b's' => Term::Text(text()?.into()),
        b'n' => Term::Number(Number::parse(text()?)?),
        b'm' | b'd' => Term::Date(Date { moment: text()?.parse().ok()?, has_time: *kind == b'm' }),
        b't' | b'f' => Term::Truth(*kind == b't'),
        b'c' => Term::Constant(Symbol::with_iri(text()?.into(), &OntologyName::new(text()?, text()?), text()?)),
        b'l' => Term::Literal(Arc::new(Literal::Tagged { text: text()?.into(), language: text()?.into() })),
        b'y' => Term::Literal(Arc::new(Literal::Typed { text: text()?.into(), datatype: text()?.into() })),
        _ => return None,
    })
}

/// The text of a key, without making a term of it.
pub fn key(bytes: &[u8]) -> Option<&str> {
    Cursor(bytes.strip_prefix(b"k")?).text()
}

/// Whether a reasoner takes two terms for one: a constant is its IRI.
pub fn is_same(one: &Term, other: &Term) -> bool {
    let is_key = |term: &Term| matches!(term, Term::Key(_) | Term::Constant(_));
    one == other || (is_key(one) && is_key(other) && one.text() == other.text())
}

/// FNV-1a. It is written out here because it is part of the file's format, and must never change with a crate.
fn hash(text: &str) -> u64 {
    text.bytes().fold(0xCBF2_9CE4_8422_2325, |sum, byte| (sum ^ u64::from(byte)).wrapping_mul(0x0100_0000_01B3))
}

fn token(seed: u64, text: &str) -> u64 {
    let mixed = (hash(text) ^ seed).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    (mixed ^ mixed >> 32).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (64 - TOKEN_BITS)
}

/// For the claims of a predicate: all, or those that have a term at a position. Terms that are the same share one.
pub fn claims_token(predicate: i64, bound: Option<(usize, &Term)>) -> u64 {
    let Some((position, term)) = bound else { return token(predicate as u64, "") };
    let seed = (predicate as u64).wrapping_add(position as u64 + 1);
    match term {
        Term::Number(number) => token(seed, number.canonical()),
        Term::Date(date) => token(seed, &date.moment.to_string()),
        other => token(seed, &other.text()),
    }
}

/// For the instances of a claimant.
pub fn claimant_token(key: &str) -> u64 {
    token(0, key)
}
