//! The oldest blocks of a knowledge base, as a source of their own.

use std::sync::Arc;

use super::Reader;
use super::table::BLOCKS;
use crate::diagnostic::Finding;
use crate::model::{Citation, ClaimSource, Ordered, Predicate, Scope, Stored, Term};

/// The blocks of the first sample.
const FIRST: i64 = if cfg!(test) { 4 } else { 32 };

/// Each sample is this many times the one before, and the whole is at least as many times the last.
const GROWTH: i64 = if cfg!(test) { 3 } else { 16 };

struct Sample<'r> {
    reader: &'r Reader,
    /// Those of the reader come last.
    scopes: &'r [Arc<Scope>],
    /// The id of the first block that it lacks.
    end: i64,
    /// How many times larger the whole is.
    scale: usize,
}

impl Reader {
    /// As [`ClaimSource::sample`], for a source whose `scopes` end with this one's.
    pub fn sample_among<'r>(
        &'r self,
        scopes: &'r [Arc<Scope>],
        step: u32,
    ) -> Result<Option<Box<dyn ClaimSource + 'r>>, Finding> {
        let base = self.base();
        let all = base.accept(base.tables().total(BLOCKS))?.rows;
        let blocks = GROWTH.saturating_pow(step).saturating_mul(FIRST);
        if blocks > all / GROWTH {
            return Ok(None);
        }
        let end = base.tables().first(BLOCKS, "ORDER BY id LIMIT 1 OFFSET ?", [blocks], |row| row.get(0));
        let sample = |end| Sample { reader: self, scopes, end, scale: (all / blocks) as usize };
        Ok(base.accept(end)?.map(|end| Box::new(sample(end)) as _))
    }
}

impl ClaimSource for Sample<'_> {
    fn scopes(&self) -> &[Arc<Scope>] {
        self.scopes
    }

    fn predicates(&self) -> Result<Vec<(Predicate, usize)>, Finding> {
        let all = self.reader.predicates()?.into_iter();
        Ok(all.map(|(predicate, claims)| (predicate, claims.div_ceil(self.scale))).collect())
    }

    fn each(
        &self,
        predicate: &Predicate,
        bound: Option<(usize, &Term)>,
        visit: &mut dyn FnMut(Stored<'_>),
    ) -> Result<(), Finding> {
        let first = self.scopes.len() - self.reader.scopes().len();
        self.reader
            .each_before(self.end, predicate, bound, &mut |claim| visit(Stored { scope: first + claim.scope, ..claim }))
    }

    /// The order of reading is that of the whole.
    fn each_with_order(&self, visit: &mut dyn FnMut(Ordered<'_>)) -> Result<(), Finding> {
        self.reader.each_with_order(visit)
    }

    fn cite(&self, id: u64) -> Result<Citation, Finding> {
        self.reader.cite(id)
    }

    fn delegates(&self, claimant: &str) -> Result<Option<Vec<Arc<str>>>, Finding> {
        self.reader.delegates(claimant)
    }
}
