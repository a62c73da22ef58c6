//! Terms as small numbers, so that a join never compares a text.

use std::hash::BuildHasher;
use std::sync::Arc;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use crate::model::{Term, schema_org};

/// A term, within one reasoner. Equal terms have one id: `2` and `2.0` do, so do a constant and its IRI, and so
/// do the two spellings of a term of schema.org.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Id(pub(super) u32);

#[derive(Default)]
pub struct Terms {
    terms: Vec<Term>,
    /// Each id with its hash, so that growing reads no text again.
    ids: HashTable<(Id, u32)>,
    /// Ids of keys, each at a hash of its text's address. Most keys come as copies of one `Arc`, and need not be read.
    by_address: Vec<Id>,
}

/// The most ids that are remembered by address.
const ADDRESSES: usize = 1 << 16;

impl Terms {
    #[inline]
    pub fn intern(&mut self, term: &Term) -> Id {
        let Term::Key(key) = term else { return self.intern_by_value(term) };
        if self.by_address.len() <= self.terms.len() && self.by_address.len() < ADDRESSES {
            self.by_address.resize((self.terms.len() * 4 + 1).next_power_of_two().min(ADDRESSES), Id::default());
        }
        let place = FxBuildHasher.hash_one(key.as_ptr().addr()) as usize & (self.by_address.len() - 1);
        let id = self.by_address[place];
        if matches!(self.terms.get(id.0 as usize), Some(Term::Key(known)) if Arc::ptr_eq(known, key)) {
            return id;
        }
        let id = self.intern_by_value(term);
        self.by_address[place] = id;
        id
    }

    fn intern_by_value(&mut self, term: &Term) -> Id {
        let hash = hash(term);
        self.search(term, hash).unwrap_or_else(|| {
            let id = Id(self.terms.len() as u32);
            self.terms.push(term.clone());
            self.ids.insert_unique(widen(hash), (id, hash), |&(_, hash)| widen(hash));
            id
        })
    }

    pub fn find(&self, term: &Term) -> Option<Id> {
        self.search(term, hash(term))
    }

    pub fn get(&self, id: Id) -> &Term {
        &self.terms[id.0 as usize]
    }

    /// Spells an id's term as an equal one is spelt.
    pub fn respell(&mut self, id: Id, term: &Term) {
        self.terms[id.0 as usize] = term.clone();
    }

    fn search(&self, term: &Term, hash: u32) -> Option<Id> {
        self.ids.find(widen(hash), |&(id, other)| other == hash && is_same(self.get(id), term)).map(|&(id, _)| id)
    }
}

fn key(term: &Term) -> Option<&str> {
    match term {
        Term::Key(key) => Some(schema_org::identity(key)),
        Term::Constant(symbol) => Some(schema_org::identity(symbol.iri())),
        _ => None,
    }
}

/// Whether two terms have one id.
pub fn is_same(one: &Term, other: &Term) -> bool {
    one == other || key(one).is_some_and(|one| Some(one) == key(other))
}

/// Terms that have one id share it.
pub fn hash(term: &Term) -> u32 {
    key(term).map_or_else(|| FxBuildHasher.hash_one(term), |key| FxBuildHasher.hash_one(key)) as u32
}

/// A hash table takes its bucket from the low bits, and its tag from the high ones.
pub(super) fn widen(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}
