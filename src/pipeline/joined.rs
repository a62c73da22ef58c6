//! The claims of files and those of a knowledge base as one source. The stored ones stay on disk until they are asked for.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::diagnostic::Finding;
use crate::kb::Reader;
use crate::model::{Citation, ClaimSource, Ordered, Predicate, Scope, Stored, Term};
use crate::reason::Memory;

/// Marks the id of a stored claim.
const STORED: u64 = 1 << 63;

pub struct Joined {
    memory: Arc<Memory>,
    reader: Option<Reader>,
    /// Those in memory, then the stored ones.
    scopes: Vec<Arc<Scope>>,
}

impl Joined {
    pub fn new(memory: Arc<Memory>, reader: Option<Reader>) -> Self {
        let scopes = [memory.scopes(), reader.as_ref().map_or(&[], Reader::scopes)].concat();
        Self { memory, reader, scopes }
    }
}

impl ClaimSource for Joined {
    fn scopes(&self) -> &[Arc<Scope>] {
        &self.scopes
    }

    fn predicates(&self) -> Result<Vec<(Predicate, usize)>, Finding> {
        let mut all = self.memory.predicates()?;
        let Some(reader) = &self.reader else { return Ok(all) };
        let places: FxHashMap<Predicate, usize> = all.iter().map(|(predicate, _)| predicate.clone()).zip(0..).collect();
        for (predicate, claims) in reader.predicates()? {
            match places.get(&predicate) {
                Some(&place) => all[place].1 += claims,
                None => all.push((predicate, claims)),
            }
        }
        Ok(all)
    }

    fn each(
        &self,
        predicate: &Predicate,
        bound: Option<(usize, &Term)>,
        visit: &mut dyn FnMut(Stored<'_>),
    ) -> Result<(), Finding> {
        self.memory.each(predicate, bound, visit)?;
        let (Some(reader), first) = (&self.reader, self.memory.scopes().len()) else { return Ok(()) };
        reader.each(predicate, bound, &mut |claim| {
            visit(Stored { id: claim.id | STORED, scope: first + claim.scope, ..claim })
        })
    }

    fn each_with_order(&self, visit: &mut dyn FnMut(Ordered<'_>)) -> Result<(), Finding> {
        self.memory.each_with_order(visit)?;
        let Some(reader) = &self.reader else { return Ok(()) };
        reader.each_with_order(&mut |claim| visit(Ordered { source: self.memory.sources() + claim.source, ..claim }))
    }

    fn cite(&self, id: u64) -> Result<Citation, Finding> {
        match &self.reader {
            Some(reader) if id & STORED != 0 => reader.cite(id ^ STORED),
            _ => self.memory.cite(id),
        }
    }

    fn sample(&self, step: u32) -> Result<Option<Box<dyn ClaimSource + '_>>, Finding> {
        self.reader.as_ref().map_or(Ok(None), |reader| reader.sample_among(&self.scopes, step))
    }

    fn delegates(&self, claimant: &str) -> Result<Option<Vec<Arc<str>>>, Finding> {
        let stored = self.reader.as_ref().map(|reader| reader.delegates(claimant)).transpose()?.flatten();
        Ok(self.memory.delegates(claimant)?.into_iter().chain(stored).reduce(|one, other| [one, other].concat()))
    }
}
