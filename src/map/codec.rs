//! Claims as bytes, for a job that sets them aside. Unlike a knowledge base's, these bytes keep spans, and mean nothing
//! without the codec that made them, which keeps the few things that many claims share.

use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};
use jiff::civil::DateTime;
use rustc_hash::FxBuildHasher;

use crate::diagnostic::Span;
use crate::model::varint::{Cursor, put, put_bytes};
use crate::model::{Claim, Date, Grounds, Literal, Number, Scope, Symbol, Term};

const CLAIMANT: u8 = 0;
const KEY: u8 = 1;
const TEXT: u8 = 2;
const NUMBER: u8 = 3;
const DAY: u8 = 4;
const MOMENT: u8 = 5;
const TRUE: u8 = 6;
const FALSE: u8 = 7;
const CONSTANT: u8 = 8;
const TAGGED: u8 = 9;
const TYPED: u8 = 10;

#[derive(Default)]
pub struct Codec {
    /// The two spellings of a term of schema.org are one symbol, and differ in their length.
    symbols: IndexSet<(Symbol, usize), FxBuildHasher>,
    /// By their addresses.
    scopes: IndexMap<usize, Arc<Scope>, FxBuildHasher>,
    grounds: IndexMap<usize, Grounds, FxBuildHasher>,
}

/// The number of something shared, which is kept from now on.
fn number_of<T>(known: &mut IndexMap<usize, Arc<T>, FxBuildHasher>, shared: &Arc<T>) -> usize {
    let entry = known.entry(Arc::as_ptr(shared).addr());
    let number = entry.index();
    entry.or_insert_with(|| Arc::clone(shared));
    number
}

pub fn put_span(out: &mut Vec<u8>, span: Span) {
    put(out, span.start() as u64);
    put(out, span.len() as u64);
}

pub fn span(cursor: &mut Cursor<'_>) -> Option<Span> {
    let start = cursor.size()?;
    Some(Span::new(start, start + cursor.size()?))
}

impl Codec {
    pub fn scope_number(&mut self, scope: &Arc<Scope>) -> usize {
        number_of(&mut self.scopes, scope)
    }

    pub fn scope(&self, number: usize) -> Option<Arc<Scope>> {
        self.scopes.get_index(number).map(|(_, scope)| Arc::clone(scope))
    }

    fn symbol_number(&mut self, symbol: &Symbol) -> u64 {
        self.symbols.insert_full((symbol.clone(), symbol.iri().len())).0 as u64
    }

    fn symbol(&self, cursor: &mut Cursor<'_>) -> Option<Symbol> {
        self.symbols.get_index(cursor.size()?).map(|(symbol, _)| symbol.clone())
    }

    /// All of it but its span and its grounds.
    pub fn put_statement(&mut self, out: &mut Vec<u8>, claim: &Claim, claimant: &Arc<str>) {
        put(out, self.symbol_number(&claim.symbol));
        put(out, (claim.arguments.len() as u64) << 1 | u64::from(claim.is_category));
        claim.arguments.iter().for_each(|term| self.put_term(out, term, claimant));
    }

    /// The claim has no place until [`Codec::place`] gives it one.
    pub fn statement(&self, cursor: &mut Cursor<'_>, claimant: &Arc<str>) -> Option<Claim> {
        let mut claim = Claim::relation(self.symbol(cursor)?, Default::default(), Span::default());
        let shape = cursor.size()?;
        claim.is_category = shape & 1 == 1;
        for _ in 0..shape >> 1 {
            claim.arguments.push(self.term(cursor, claimant)?);
        }
        Some(claim)
    }

    /// A claim's span and grounds.
    pub fn put_place(&mut self, out: &mut Vec<u8>, claim: &Claim) {
        put_span(out, claim.span);
        put(out, claim.grounds.as_ref().map_or(0, |grounds| number_of(&mut self.grounds, grounds) as u64 + 1));
    }

    pub fn place(&self, cursor: &mut Cursor<'_>, claim: &mut Claim) -> Option<()> {
        claim.span = span(cursor)?;
        if let Some(number) = cursor.size()?.checked_sub(1) {
            claim.grounds = Some(Arc::clone(self.grounds.get_index(number)?.1));
        }
        Some(())
    }

    fn put_term(&mut self, out: &mut Vec<u8>, term: &Term, claimant: &Arc<str>) {
        let mut put_texts = |kind: u8, texts: &[&str]| {
            out.push(kind);
            texts.iter().for_each(|text| put_bytes(out, text.as_bytes()));
        };
        match term {
            Term::Key(key) if Arc::ptr_eq(key, claimant) => put_texts(CLAIMANT, &[]),
            Term::Key(key) => put_texts(KEY, &[key]),
            Term::Text(text) => put_texts(TEXT, &[text]),
            Term::Number(number) => put_texts(NUMBER, &[number.as_str()]),
            Term::Truth(truth) => put_texts(if *truth { TRUE } else { FALSE }, &[]),
            Term::Literal(literal) => match &**literal {
                Literal::Tagged { text, language } => put_texts(TAGGED, &[text, language]),
                Literal::Typed { text, datatype } => put_texts(TYPED, &[text, datatype]),
            },
            Term::Constant(symbol) => {
                out.push(CONSTANT);
                put(out, self.symbol_number(symbol));
            }
            Term::Date(Date { moment, has_time }) => {
                out.push(if *has_time { MOMENT } else { DAY });
                put(out, u64::from(moment.year() as u16));
                out.extend(
                    [moment.month(), moment.day(), moment.hour(), moment.minute(), moment.second()].map(|it| it as u8),
                );
                put(out, moment.subsec_nanosecond() as u64);
            }
        }
    }

    fn term(&self, cursor: &mut Cursor<'_>, claimant: &Arc<str>) -> Option<Term> {
        Some(match *cursor.0.split_off_first()? {
            CLAIMANT => Term::Key(Arc::clone(claimant)),
            KEY => Term::Key(cursor.text()?.into()),
            TEXT => Term::Text(cursor.text()?.into()),
            NUMBER => Term::Number(Number::spelt(cursor.text()?)),
            kind @ (TRUE | FALSE) => Term::Truth(kind == TRUE),
            TAGGED => {
                Term::Literal(Literal::Tagged { text: cursor.text()?.into(), language: cursor.text()?.into() }.into())
            }
            TYPED => {
                Term::Literal(Literal::Typed { text: cursor.text()?.into(), datatype: cursor.text()?.into() }.into())
            }
            CONSTANT => Term::Constant(self.symbol(cursor)?),
            kind @ (DAY | MOMENT) => {
                let year = cursor.number()? as i16;
                let [month, day, hour, minute, second] = cursor.0.split_off(..5)?.first_chunk()?.map(|it| it as i8);
                let moment = DateTime::new(year, month, day, hour, minute, second, cursor.number()? as i32).ok()?;
                Term::Date(Date { moment, has_time: kind == MOMENT })
            }
            _ => return None,
        })
    }
}
