//! The claims that the checks judge at the end. The first are held in memory. Once wrappers have given many, the rest
//! are set aside with the texts of their pages, and only what a check asks for is read again.

use std::cell::{OnceCell, RefCell};

use std::ops::Range;
use std::sync::{Arc, Weak};

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use crate::diagnostic::{Finding, Portion, Source};
use crate::input::Spill;
use crate::map::Codec;
use crate::model::varint::{Cursor, put, put_bytes};
use crate::model::{Citation, Claim, ClaimSource, Claims, Ordered, Predicate, Scope, Stored, Term};
use crate::reason::Memory;
use crate::reason::terms::{hash, is_same};

/// Claims of wrappers that are held in memory.
const HELD: usize = if cfg!(test) { 20 } else { 100_000 };

/// A row starts within the first `1 << ROW_BITS` bytes of its chunk.
const ROW_BITS: u32 = 12;

/// Marks the id of a claim that is set aside. The rest of it is the number of its chunk, and its start there.
const SET_ASIDE: u64 = 1 << 62;

/// A longer page has been in memory whole, and stays.
const LONGEST_PAGE: usize = 16 << 20;

#[derive(Default)]
pub struct Holdings {
    memory: Memory,
    from_wrappers: usize,
    codec: Codec,
    spill: Spill,
    by_predicate: IndexMap<Predicate, PredicateRows, FxBuildHasher>,
    chunks: Vec<Chunk>,
    pages: Vec<Page>,
    last_page: Weak<Source>,
    /// The pages that have been read again, by their numbers.
    cited: RefCell<FxHashMap<usize, Arc<Source>>>,
    /// The keys that a claimant lets speak for it, where those claims are set aside.
    delegates: FxHashMap<Arc<str>, Vec<Arc<str>>>,
    row: Vec<u8>,
}

/// The claims of one predicate.
struct PredicateRows {
    claims: usize,
    chunks: Vec<usize>,
    /// For each position, a hash of every claim's term there and its id, in order.
    indexes: Vec<OnceCell<Vec<(u32, u64)>>>,
}

/// Some rows of one predicate.
enum Chunk {
    Open(Vec<u8>),
    SetAside(Range<u64>),
}

enum Page {
    Held(Arc<Source>),
    SetAside { name: String, text: Range<u64>, portion: Option<Portion> },
}

struct Row {
    claimant: Arc<str>,
    scope: usize,
    page: usize,
    claim: Claim,
}

impl Holdings {
    /// Adds the claims of a file that is in memory anyway. They come before those of wrappers.
    pub fn hold(&mut self, claims: &Claims) {
        self.memory.add(claims);
    }

    /// Adds what a wrapper gave for a page, or for a part of one.
    pub fn add(&mut self, claims: &Claims) {
        self.from_wrappers += claims.count();
        if self.from_wrappers <= HELD {
            return self.memory.add(claims);
        }
        let page = self.page_number(&claims.source);
        for instance in &claims.instances {
            let scope = self.memory.scope_number(&instance.scope);
            if !instance.delegates.is_empty() {
                self.delegates.entry(Arc::clone(&instance.key)).or_default().extend_from_slice(&instance.delegates);
            }
            for claim in &instance.claims {
                self.row.clear();
                put_bytes(&mut self.row, instance.key.as_bytes());
                put(&mut self.row, scope.into());
                put(&mut self.row, page as u64);
                self.codec.put_statement(&mut self.row, claim, &instance.key);
                self.codec.put_place(&mut self.row, claim);
                self.add_row(claim.into());
            }
        }
    }

    fn page_number(&mut self, source: &Arc<Source>) -> usize {
        let weak = Arc::downgrade(source);
        if !self.last_page.ptr_eq(&weak) {
            self.last_page = weak;
            self.pages.push(if source.text().len() > LONGEST_PAGE || !source.sheets().is_empty() {
                Page::Held(Arc::clone(source))
            } else {
                let text = self.spill.push(source.text().as_bytes());
                Page::SetAside { name: source.name().into(), text, portion: source.portion() }
            });
        }
        self.pages.len() - 1
    }

    /// Adds the row in hand.
    fn add_row(&mut self, predicate: Predicate) {
        let new = |predicate: &Predicate| PredicateRows {
            claims: 0,
            chunks: Vec::new(),
            indexes: vec![OnceCell::new(); predicate.arity],
        };
        let rows = self.by_predicate.entry(predicate).or_insert_with_key(new);
        rows.claims += 1;
        if rows.chunks.last().is_none_or(|&last| matches!(self.chunks[last], Chunk::SetAside(_))) {
            rows.chunks.push(self.chunks.len());
            self.chunks.push(Chunk::Open(Vec::new()));
        }
        let chunk = &mut self.chunks[rows.chunks[rows.chunks.len() - 1]];
        if let Chunk::Open(bytes) = chunk {
            put_bytes(bytes, &self.row);
            if bytes.len() >= 1 << ROW_BITS {
                *chunk = Chunk::SetAside(self.spill.push(bytes));
            }
        }
    }

    fn read_chunk(&self, number: usize, bytes: &mut Vec<u8>) -> Result<(), Finding> {
        match &self.chunks[number] {
            Chunk::Open(open) => bytes.clone_from(open),
            Chunk::SetAside(place) => self.spill.read(place.clone(), bytes)?,
        }
        Ok(())
    }

    /// Visits the bytes of a predicate's rows, each with its id.
    fn scan(&self, rows: &PredicateRows, mut visit: impl FnMut(u64, &[u8]) -> Option<()>) -> Result<(), Finding> {
        let mut bytes = Vec::new();
        for &number in &rows.chunks {
            self.read_chunk(number, &mut bytes)?;
            let mut cursor = Cursor(&bytes);
            while !cursor.0.is_empty() {
                let id = SET_ASIDE | (number as u64) << ROW_BITS | (bytes.len() - cursor.0.len()) as u64;
                cursor.bytes().and_then(|row| visit(id, row)).ok_or_else(Spill::lost)?;
            }
        }
        Ok(())
    }

    fn decode(&self, bytes: &[u8]) -> Option<Row> {
        let mut cursor = Cursor(bytes);
        let claimant = cursor.text()?.into();
        let scope = cursor.size()?;
        let page = cursor.size()?;
        let mut claim = self.codec.statement(&mut cursor, &claimant)?;
        self.codec.place(&mut cursor, &mut claim)?;
        Some(Row { claimant, scope, page, claim })
    }

    fn row(&self, id: u64) -> Result<Row, Finding> {
        let mut bytes = Vec::new();
        self.read_chunk(((id ^ SET_ASIDE) >> ROW_BITS) as usize, &mut bytes)?;
        let mut cursor = Cursor(&bytes[id as usize % (1 << ROW_BITS)..]);
        cursor.bytes().and_then(|row| self.decode(row)).ok_or_else(Spill::lost)
    }

    fn index<'h>(&self, rows: &'h PredicateRows, position: usize) -> Result<&'h [(u32, u64)], Finding> {
        if let Some(index) = rows.indexes[position].get() {
            return Ok(index);
        }
        let mut index = Vec::with_capacity(rows.claims);
        self.scan(rows, |id, row| self.decode(row).map(|row| index.push((hash(&row.claim.arguments[position]), id))))?;
        index.sort_unstable();
        Ok(rows.indexes[position].get_or_init(|| index))
    }

    fn source(&self, page: usize) -> Result<Arc<Source>, Finding> {
        let (name, text, portion) = match &self.pages[page] {
            Page::Held(source) => return Ok(Arc::clone(source)),
            Page::SetAside { name, text, portion } => (name, text, portion),
        };
        if let Some(source) = self.cited.borrow().get(&page) {
            return Ok(Arc::clone(source));
        }
        let mut bytes = Vec::new();
        self.spill.read(text.clone(), &mut bytes)?;
        let source = Source::new(name, String::from_utf8(bytes).map_err(|_| Spill::lost())?);
        portion.iter().for_each(|&portion| source.note_portion(portion));
        self.cited.borrow_mut().insert(page, Arc::clone(&source));
        Ok(source)
    }
}

impl Row {
    fn lend(&self, id: u64, visit: &mut dyn FnMut(Stored<'_>)) {
        let arguments: SmallVec<[&Term; 4]> = self.claim.arguments.iter().collect();
        visit(Stored { id, arguments: &arguments, claimant: &self.claimant, scope: self.scope });
    }
}

impl ClaimSource for Holdings {
    fn scopes(&self) -> &[Arc<Scope>] {
        self.memory.scopes()
    }

    fn predicates(&self) -> Result<Vec<(Predicate, usize)>, Finding> {
        let mut all: IndexMap<Predicate, usize> = self.memory.predicates()?.into_iter().collect();
        self.by_predicate
            .iter()
            .for_each(|(predicate, rows)| *all.entry(predicate.clone()).or_default() += rows.claims);
        Ok(all.into_iter().collect())
    }

    fn each(
        &self,
        predicate: &Predicate,
        bound: Option<(usize, &Term)>,
        visit: &mut dyn FnMut(Stored<'_>),
    ) -> Result<(), Finding> {
        self.memory.each(predicate, bound, visit)?;
        let Some(rows) = self.by_predicate.get(predicate) else { return Ok(()) };
        let Some((position, term)) = bound else {
            return self.scan(rows, |id, row| self.decode(row).map(|row| row.lend(id, visit)));
        };
        let index = self.index(rows, position)?;
        let wanted = hash(term);
        let rest = &index[index.partition_point(|&(other, _)| other < wanted)..];
        for &(_, id) in rest.iter().take_while(|&&(other, _)| other == wanted) {
            let row = self.row(id)?;
            if is_same(&row.claim.arguments[position], term) {
                row.lend(id, visit);
            }
        }
        Ok(())
    }

    fn each_with_order(&self, visit: &mut dyn FnMut(Ordered<'_>)) -> Result<(), Finding> {
        self.memory.each_with_order(visit)?;
        let mut lend = |_, row: &[u8]| {
            let Row { page, claim, .. } = self.decode(row)?;
            let arguments: SmallVec<[&Term; 4]> = claim.arguments.iter().collect();
            let file = match &self.pages[page] {
                Page::Held(source) => source.name(),
                Page::SetAside { name, .. } => name,
            };
            let source = self.memory.sources() + page;
            visit(Ordered {
                symbol: &claim.symbol,
                arguments: &arguments,
                file,
                source,
                within_source: [0, claim.span.start()],
            });
            Some(())
        };
        self.by_predicate.values().try_for_each(|rows| self.scan(rows, &mut lend))
    }

    fn cite(&self, id: u64) -> Result<Citation, Finding> {
        if id & SET_ASIDE == 0 {
            return self.memory.cite(id);
        }
        let Row { claimant, page, claim, .. } = self.row(id)?;
        let source = self.source(page)?;
        Ok(Citation { claimant, origin: source.at(claim.span.within(source.span())), grounds: claim.grounds })
    }

    fn delegates(&self, claimant: &str) -> Result<Option<Vec<Arc<str>>>, Finding> {
        let known = self.memory.delegates(claimant)?.into_iter().chain(self.delegates.get(claimant).cloned());
        if let Some(all) = known.reduce(|one, other| [one, other].concat()) {
            return Ok(Some(all));
        }
        let mut speaks = false;
        for rows in self.by_predicate.values() {
            self.scan(rows, |_, row| Cursor(row).bytes().map(|key| speaks |= key == claimant.as_bytes()))?;
        }
        Ok(speaks.then(Vec::new))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::map::gathering::tests::instances;

    /// All that a source tells of some claims.
    fn told(source: &dyn ClaimSource, predicate: &Predicate, bound: Option<(usize, &Term)>) -> Vec<String> {
        let mut lines = Vec::new();
        let mut tell = |claim: Stored<'_>| {
            let citation = source.cite(claim.id).unwrap();
            let text = citation.origin.source.text();
            lines.push(format!("{:?} {} {} {citation:?} {text}", claim.arguments, claim.claimant, claim.scope));
        };
        source.each(predicate, bound, &mut tell).unwrap();
        lines
    }

    #[test]
    fn claims_that_are_set_aside_are_found_and_cited_as_those_in_memory() {
        let mut rng = fastrand::Rng::with_seed(2);
        let page = |number: usize| {
            let source = Source::new(format!("p{number}"), number.to_string().repeat(90));
            Claims { source, instances: instances(&mut rng, 9, 30) }
        };
        let pages: Vec<Claims> = (0..40).map(page).collect();
        let plain = Memory::from_iter(&pages);
        let mut holdings = Holdings::default();
        pages.iter().for_each(|claims| holdings.add(claims));
        assert!(holdings.chunks.iter().any(|chunk| matches!(chunk, Chunk::SetAside(_))));
        assert_eq!(holdings.predicates().unwrap(), plain.predicates().unwrap());
        for (predicate, _) in plain.predicates().unwrap() {
            assert_eq!(told(&holdings, &predicate, None), told(&plain, &predicate, None));
        }
        for instance in &pages[7].instances {
            assert_eq!(holdings.delegates(&instance.key).unwrap(), plain.delegates(&instance.key).unwrap());
            for claim in &instance.claims {
                let bound = claim.arguments.iter().enumerate().next_back();
                assert_eq!(told(&holdings, &claim.into(), bound), told(&plain, &claim.into(), bound));
            }
        }
    }
}
