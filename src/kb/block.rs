//! A block: some claims of one page, with each term and each id once.
//!
//! Its bytes are the ids of its predicates and scopes, its terms, and then its runs. A run is the claims of one
//! instance, or as many of them as the block has room for. All else is a position in the first two lists.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use super::term;
use crate::model::varint::{Cursor, put, put_bytes};
use crate::model::{Grounds, Term};

/// The most claims and runs in a block. A look-up reads a whole one.
pub const SIZE: usize = 96;

/// The flag of a claim whose last term is no argument, but its grounds.
const HAS_GROUNDS: usize = 2;

/// The claimant of the rows that follow it.
pub struct Run {
    pub claimant: usize,
    pub scope: i64,
    pub line: usize,
    /// It goes on with the last instance of the block before.
    pub is_sequel: bool,
    pub delegates: Vec<usize>,
}

pub struct Row {
    pub run: usize,
    pub predicate: i64,
    pub line: usize,
    pub arguments: SmallVec<[usize; 2]>,
    /// The term that has its grounds as JSON.
    grounds: Option<usize>,
}

/// A block whose terms are decoded only when they are wanted.
#[derive(Default)]
pub struct Block<'a> {
    terms: Vec<&'a [u8]>,
    pub runs: Vec<Run>,
    pub rows: Vec<Row>,
}

impl<'a> Block<'a> {
    pub fn parse(bytes: &'a [u8]) -> Option<Self> {
        let (mut cursor, mut block) = (Cursor(bytes), Self::default());
        let ids: SmallVec<[i64; 16]> = cursor.bytes()?.as_chunks().0.iter().copied().map(i64::from_le_bytes).collect();
        block.terms = (0..cursor.size()?).map(|_| cursor.bytes()).collect::<Option<_>>()?;
        block.rows.reserve(SIZE);
        while !cursor.0.is_empty() {
            let (kind, id, line) = (cursor.size()?, *ids.get(cursor.size()?)?, cursor.size()?);
            let mut terms: SmallVec<[usize; 2]> = (0..kind >> 2).map(|_| cursor.size()).collect::<Option<_>>()?;
            if kind & 1 == 0 {
                let grounds = if kind & HAS_GROUNDS == 0 { None } else { Some(terms.pop()?) };
                let run = block.runs.len().checked_sub(1)?;
                block.rows.push(Row { run, predicate: id, line, arguments: terms, grounds });
            } else {
                let (&claimant, delegates) = terms.split_first()?;
                block.runs.push(Run {
                    claimant,
                    scope: id,
                    line,
                    is_sequel: kind & 2 != 0,
                    delegates: delegates.into(),
                });
            }
        }
        Some(block)
    }

    pub fn term(&self, number: usize) -> Option<Term> {
        term::decode(self.terms.get(number)?)
    }

    pub fn key(&self, number: usize) -> Option<&'a str> {
        term::key(self.terms.get(number)?)
    }

    /// The outer `None` means that they make no sense.
    pub fn grounds(&self, row: &Row) -> Option<Option<Grounds>> {
        let Some(number) = row.grounds else { return Some(None) };
        serde_json::from_str(&self.term(number)?.text()).ok().map(|grounds| Some(Grounds::new(grounds)))
    }

    pub fn arguments(&self, row: &Row) -> Option<SmallVec<[Term; 2]>> {
        row.arguments.iter().map(|&number| self.term(number)).collect()
    }
}

#[derive(Default)]
pub struct Builder {
    ids: IndexSet<i64, FxBuildHasher>,
    terms: IndexSet<SmallVec<[u8; 48]>, FxBuildHasher>,
    body: Vec<u8>,
    scratch: Vec<u8>,
    pub len: usize,
}

impl Builder {
    /// `keys` are the claimant's and its delegates'.
    pub fn start_run(&mut self, scope: i64, line: usize, keys: &[Term], is_sequel: bool) {
        self.add(1 | usize::from(is_sequel) << 1, scope, line, keys);
    }

    pub fn add_claim(&mut self, predicate: i64, line: usize, arguments: &[Term], grounds: Option<&Grounds>) {
        match grounds.map(|grounds| Term::Text(super::packed::json(&**grounds).into())) {
            Some(grounds) => self.add(HAS_GROUNDS, predicate, line, &[arguments, &[grounds]].concat()),
            None => self.add(0, predicate, line, arguments),
        }
    }

    fn add(&mut self, flags: usize, id: i64, line: usize, terms: &[Term]) {
        for number in [terms.len() << 2 | flags, self.ids.insert_full(id).0, line] {
            put(&mut self.body, number as u64);
        }
        for term in terms {
            self.scratch.clear();
            term::encode(term, &mut self.scratch);
            let known = self.terms.get_index_of(&self.scratch[..]);
            put(&mut self.body, known.unwrap_or_else(|| self.terms.insert_full(self.scratch[..].into()).0) as u64);
        }
        self.len += 1;
    }

    /// The block's bytes. The builder is then empty again.
    pub fn finish(&mut self) -> Vec<u8> {
        let mut bytes = Vec::with_capacity(self.body.len() + 32 * self.terms.len());
        put_bytes(&mut bytes, &self.ids.drain(..).flat_map(i64::to_le_bytes).collect::<Vec<_>>());
        put(&mut bytes, self.terms.len() as u64);
        self.terms.drain(..).for_each(|term| put_bytes(&mut bytes, &term));
        bytes.append(&mut self.body);
        self.len = 0;
        bytes
    }
}
