//! Claims held in memory, each term once, so that the documents that they came from can be dropped as they are read.

use std::hash::{Hash, Hasher};
use std::sync::{Arc, OnceLock};

use indexmap::{Equivalent, IndexMap};
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::terms::{Id, Terms};
use crate::diagnostic::{Finding, Source, Span};
use crate::model::{
    Citation, Claim, ClaimSource, Claims, Grounds, OntologyName, Ordered, Predicate, Scope, Stored, Term,
};

type Shelves = IndexMap<Predicate, Shelf, FxBuildHasher>;

#[derive(Default)]
pub struct Memory {
    terms: Terms,
    shelves: Shelves,
    speakers: Vec<Speaker>,
    delegates: FxHashMap<Arc<str>, Vec<Arc<str>>>,
    scopes: Vec<Arc<Scope>>,
    scope_numbers: FxHashMap<Vec<(String, Option<OntologyName>)>, u32>,
    /// Most instances have the very scope of the one before.
    last_scope: Option<(Arc<Scope>, u32)>,
    sources: Vec<Arc<Source>>,
    /// By the ids of the claims that have any.
    grounds: FxHashMap<u64, Grounds>,
}

/// One instance of one file.
struct Speaker {
    key: Arc<str>,
    scope: u32,
    source: u32,
}

/// The claims of one predicate.
struct Shelf {
    arguments: Vec<Id>,
    /// The speaker and span of each.
    places: Vec<(u32, Span)>,
    /// For each position, every claim's term there and its number, in order.
    indexes: Vec<OnceLock<Vec<(Id, u32)>>>,
}

impl Memory {
    pub fn add(&mut self, claims: &Claims) {
        self.add_from(claims, Arc::clone(&claims.source));
    }

    /// Adds claims that no proof will cite, and so lets go of their file's text.
    pub fn add_uncited(&mut self, claims: &Claims) {
        self.add_from(claims, Source::new(claims.source.name(), ""));
    }

    /// How many pages and files it has been given.
    pub fn sources(&self) -> usize {
        self.sources.len()
    }

    fn add_from(&mut self, claims: &Claims, source: Arc<Source>) {
        for instance in &claims.instances {
            let scope = self.scope_number(&instance.scope);
            if !instance.delegates.is_empty() {
                self.delegates.entry(Arc::clone(&instance.key)).or_default().extend_from_slice(&instance.delegates);
            }
            let mut me = None;
            for claim in &instance.claims {
                let (number, shelf) = Self::shelf(&mut self.shelves, claim);
                if let Some(grounds) = claim.grounds.as_ref().filter(|_| Arc::ptr_eq(&source, &claims.source)) {
                    self.grounds.insert(id_of(number, shelf.places.len()), Arc::clone(grounds));
                }
                // Most claims are about their claimant, whose key is worth finding only once.
                shelf.arguments.extend(claim.arguments.iter().map(|term| match term {
                    Term::Key(key) if Arc::ptr_eq(key, &instance.key) => {
                        *me.get_or_insert_with(|| self.terms.intern(term))
                    }
                    _ => self.terms.intern(term),
                }));
                shelf.places.push((self.speakers.len() as u32, claim.span));
            }
            self.speakers.push(Speaker { key: Arc::clone(&instance.key), scope, source: self.sources.len() as u32 });
        }
        self.sources.push(source);
    }

    /// Its place in [`ClaimSource::scopes`], where it stands from now on.
    pub fn scope_number(&mut self, scope: &Arc<Scope>) -> u32 {
        if let Some((_, number)) = self.last_scope.as_ref().filter(|(last, _)| Arc::ptr_eq(last, scope)) {
            return *number;
        }
        let imports = scope.imports().iter();
        let names = imports.map(|used| (used.prefix.clone(), used.ontology.as_ref().map(|used| used.name.clone())));
        let number = *self.scope_numbers.entry(names.collect()).or_insert_with(|| {
            self.scopes.push(Arc::clone(scope));
            self.scopes.len() as u32 - 1
        });
        self.last_scope = Some((Arc::clone(scope), number));
        number
    }

    /// The shelf for a new claim and its number, without its indexes, which that claim would not be in.
    fn shelf<'a>(shelves: &'a mut Shelves, claim: &Claim) -> (usize, &'a mut Shelf) {
        let number = shelves.get_index_of(&Like(claim)).unwrap_or_else(|| {
            let indexes = vec![OnceLock::new(); claim.arguments.len()];
            shelves.insert_full(claim.into(), Shelf { arguments: Vec::new(), places: Vec::new(), indexes }).0
        });
        shelves[number].indexes.iter_mut().for_each(|index| drop(index.take()));
        (number, &mut shelves[number])
    }
}

fn id_of(shelf: usize, row: usize) -> u64 {
    (shelf as u64) << 32 | row as u64
}

/// Finds a claim's predicate without building it.
struct Like<'a>(&'a Claim);

impl Hash for Like<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (&self.0.symbol, self.0.is_category, self.0.arguments.len()).hash(state);
    }
}

impl Equivalent<Predicate> for Like<'_> {
    fn equivalent(&self, Predicate { symbol, is_category, arity }: &Predicate) -> bool {
        (symbol, *is_category, *arity) == (&self.0.symbol, self.0.is_category, self.0.arguments.len())
    }
}

impl<'a> FromIterator<&'a Claims> for Memory {
    fn from_iter<T: IntoIterator<Item = &'a Claims>>(files: T) -> Self {
        let mut memory = Self::default();
        files.into_iter().for_each(|claims| memory.add(claims));
        memory
    }
}

impl Shelf {
    fn having(&self, position: usize, id: Id) -> impl Iterator<Item = usize> {
        let index = self.indexes[position].get_or_init(|| {
            let column = self.arguments.iter().skip(position).step_by(self.indexes.len());
            let mut index: Vec<(Id, u32)> = column.copied().zip(0..).collect();
            index.sort_unstable_by_key(|&(id, row)| u64::from(id.0) << 32 | u64::from(row));
            index
        });
        let rest = &index[index.partition_point(|&(other, _)| other < id)..];
        rest.iter().take_while(move |&&(other, _)| other == id).map(|&(_, row)| row as usize)
    }
}

impl ClaimSource for Memory {
    fn scopes(&self) -> &[Arc<Scope>] {
        &self.scopes
    }

    fn predicates(&self) -> Result<Vec<(Predicate, usize)>, Finding> {
        Ok(self.shelves.iter().map(|(predicate, shelf)| (predicate.clone(), shelf.places.len())).collect())
    }

    fn each(
        &self,
        predicate: &Predicate,
        bound: Option<(usize, &Term)>,
        visit: &mut dyn FnMut(Stored<'_>),
    ) -> Result<(), Finding> {
        let Some((number, _, shelf)) = self.shelves.get_full(predicate) else { return Ok(()) };
        let lend = |row: usize| {
            let ids = &shelf.arguments[row * predicate.arity..][..predicate.arity];
            let arguments: SmallVec<[&Term; 4]> = ids.iter().map(|&id| self.terms.get(id)).collect();
            let Speaker { key, scope, .. } = &self.speakers[shelf.places[row].0 as usize];
            let id = id_of(number, row);
            visit(Stored { id, arguments: &arguments, claimant: key, scope: *scope as usize });
        };
        match bound.map(|(position, term)| (position, self.terms.find(term))) {
            None => (0..shelf.places.len()).for_each(lend),
            Some((position, Some(id))) => shelf.having(position, id).for_each(lend),
            Some((_, None)) => {}
        }
        Ok(())
    }

    fn each_with_order(&self, visit: &mut dyn FnMut(Ordered<'_>)) -> Result<(), Finding> {
        for (Predicate { symbol, arity, .. }, shelf) in &self.shelves {
            for (row, &(speaker, span)) in shelf.places.iter().enumerate() {
                let ids = &shelf.arguments[row * arity..][..*arity];
                let arguments: SmallVec<[&Term; 4]> = ids.iter().map(|&id| self.terms.get(id)).collect();
                let source = self.speakers[speaker as usize].source as usize;
                let within_source = [speaker as usize, span.start()];
                visit(Ordered {
                    symbol,
                    arguments: &arguments,
                    file: self.sources[source].name(),
                    source,
                    within_source,
                });
            }
        }
        Ok(())
    }

    fn cite(&self, id: u64) -> Result<Citation, Finding> {
        let (speaker, span) = self.shelves[(id >> 32) as usize].places[id as u32 as usize];
        let Speaker { key, source, .. } = &self.speakers[speaker as usize];
        let source = &self.sources[*source as usize];
        let origin = source.at(span.within(source.span()));
        Ok(Citation { claimant: Arc::clone(key), origin, grounds: self.grounds.get(&id).cloned() })
    }

    fn delegates(&self, claimant: &str) -> Result<Option<Vec<Arc<str>>>, Finding> {
        let speaks = || self.speakers.iter().any(|speaker| *speaker.key == *claimant).then(Vec::new);
        Ok(self.delegates.get(claimant).cloned().or_else(speaks))
    }
}
