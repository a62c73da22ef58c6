//! Fetches from the source the claims that are wanted, and no others.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::Reasoner;
use super::fixpoint::Cause;
use crate::diagnostic::Finding;
use crate::model::{ClaimSource, Stored, Term, schema_org};
use crate::reason::terms::Terms;
use crate::reason::{Id, Theory};

/// Looking up one term costs about as much as reading this many claims.
const LOOK_UP: usize = 4;
/// A table is worked out in full once the terms wanted of it are more than these, and more than this part of all claims.
const MANY: (usize, usize) = (256, 32);

/// Terms, where a constant of an earlier version is the same as its successor, and a key as its canonical one.
#[derive(Default)]
pub struct Lexicon {
    pub terms: Terms,
    successors: FxHashMap<Id, Id>,
    /// The same, backwards.
    predecessors: FxHashMap<Id, SmallVec<[Id; 2]>>,
    /// Whether RDF's decimals and integers of one value are one term.
    pub merges_numbers: bool,
}

impl Lexicon {
    pub fn new(theory: &Theory) -> Self {
        let mut lexicon = Self::default();
        for (old, new) in &theory.successors {
            lexicon.succeed(&Term::Constant(old.clone()), &Term::Constant(new.clone()));
        }
        theory.canonical.pairs().iter().for_each(|(other, canonical)| lexicon.succeed(other, canonical));
        lexicon
    }

    fn succeed(&mut self, old: &Term, new: &Term) {
        let [old, new] = [old, new].map(|term| self.intern(term));
        if old != new {
            for id in self.predecessors.remove(&old).into_iter().flatten().chain([old]) {
                self.successors.insert(id, new);
                self.predecessors.entry(new).or_default().push(id);
            }
        }
    }

    pub fn intern(&mut self, term: &Term) -> Id {
        let id = match term {
            Term::Literal(literal) if self.merges_numbers && literal.is_decimal() => self.terms.intern(&term.value()),
            _ => self.terms.intern(term),
        };
        self.successors.get(&id).copied().unwrap_or(id)
    }

    /// An answer shows `3.50` as it was claimed, even if a rule or the query has said `3.5` first.
    fn intern_claimed(&mut self, term: &Term) -> Id {
        let id = self.intern(term);
        if matches!(term, Term::Number(_) | Term::Date(_)) {
            self.terms.respell(id, term);
        }
        id
    }

    /// The terms that a source may have for an id.
    pub fn spellings(&self, id: Id) -> SmallVec<[Term; 1]> {
        let mut spellings = SmallVec::new();
        for term in [id].iter().chain(self.predecessors(id)).map(|&id| self.terms.get(id)) {
            spellings.push(term.clone());
            if let Term::Key(key) = term {
                spellings.extend(schema_org::other_scheme(key).map(|twin| Term::Key(twin.into())));
            }
        }
        spellings
    }

    fn predecessors(&self, id: Id) -> &[Id] {
        self.predecessors.get(&id).map_or(&[], |ids| ids)
    }
}

/// The claimants, their delegates, and theirs; `None` for everyone.
pub fn speakers(source: &dyn ClaimSource, claimants: &[String]) -> Result<Option<FxHashSet<Arc<str>>>, Finding> {
    let mut waiting: Vec<Arc<str>> = claimants.iter().map(|key| key.as_str().into()).collect();
    let mut all = FxHashSet::default();
    while let Some(key) = waiting.pop() {
        if all.insert(Arc::clone(&key)) {
            waiting.extend(source.delegates(&key)?.unwrap_or_default());
        }
    }
    Ok(Some(all).filter(|all| !all.is_empty()))
}

impl Reasoner<'_> {
    pub(super) fn load_all(&mut self, table: usize) -> Result<(), Finding> {
        if std::mem::replace(&mut self.extent(table).is_loaded, true) {
            return Ok(());
        }
        let claims = self.program.entries[self.extents[&table].key.predicate].claims;
        if self.claimants.is_none() {
            self.tables[table].make_room(claims);
        }
        self.load(table, None)
    }

    /// Loads the claims for the rows of a demand from `first` on.
    pub(super) fn load_wanted(&mut self, demand: usize, first: usize, end: usize) -> Result<(), Finding> {
        let Some((table, column)) = self.histories[demand].wanted_of else { return Ok(()) };
        let extent = &self.extents[&table];
        let entry = &self.program.entries[extent.key.predicate];
        // The source finds a number only as it is spelt.
        let is_number = |row: usize| matches!(self.term(self.tables[demand].rows.get(row)[0]), Term::Number(_));
        let is_respelt = self.lexicon.merges_numbers
            && (first..end).any(is_number)
            && !self.predicate(extent.key).symbol.is_of_shoe();
        let other_keys = |row: usize| self.lexicon.predecessors(self.tables[demand].rows.get(row)[0]).len();
        let look_ups = end + (first..end).map(other_keys).sum::<usize>();
        let is_many = end > MANY.0 && end > self.program.claims / MANY.1;
        let is_derived_category = !entry.laws.is_empty() && extent.demands.len() == 1;
        if is_many && (is_derived_category || self.partition_made_by(table).is_some()) {
            self.want_all(table);
        } else if is_respelt || (look_ups > 1 && look_ups * LOOK_UP > entry.claims) {
            self.load_all(table)?;
        } else if !extent.is_loaded {
            for row in first..end {
                for term in self.lexicon.spellings(self.tables[demand].rows.get(row)[0]) {
                    self.load(table, Some((column, &term)))?;
                }
            }
        }
        Ok(())
    }

    fn load(&mut self, table: usize, bound: Option<(usize, &Term)>) -> Result<(), Finding> {
        let key = self.extents[&table].key;
        let (predicate, audience) = (self.program.predicate(key.predicate), self.audiences.members(key.audience));
        let (first, first_claim) = (self.tables[table].len(), self.histories[table].claims.len());
        let mut row = SmallVec::<[Id; 4]>::new();
        let mut take = |claim: Stored<'_>| {
            if audience[claim.scope] && self.claimants.as_ref().is_none_or(|keys| keys.contains(claim.claimant)) {
                row.clear();
                row.extend(claim.arguments.iter().map(|term| self.lexicon.intern_claimed(term)));
                if self.tables[table].rows.arity() > row.len() {
                    row = self.tables[table].row_of(&row);
                }
                if self.tables[table].insert(&row) {
                    self.histories[table].claims.push(claim.id);
                }
            }
        };
        predicate.spellings().try_for_each(|spelt| self.source.each(&spelt, bound, &mut take))?;
        self.note_growth(table, first, Cause::Claims(first_claim));
        Ok(())
    }
}
