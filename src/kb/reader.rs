//! The claims of a knowledge base as they were when it was opened, whatever is written meanwhile.

use std::cell::RefCell;
use std::path::Path;
use std::sync::Arc;

use indexmap::IndexMap;
use rusqlite::{Connection, OptionalExtension};
use rustc_hash::{FxBuildHasher, FxHashMap};
use serde::de::DeserializeOwned;
use smallvec::SmallVec;

use super::block::{Block, Run};
use super::file::malformed;
use super::ontologies::{self, Shelf};
use super::packed::{StoredPredicate, predicate_id};
use super::postings::{self, Segment};
use super::{Base, term};
use crate::diagnostic::{Finding, Source, Span, count, limits};
use crate::model::{
    Citation, Claim, ClaimSource, Claims, Definition, Instance, Ontology, Predicate, Scope, Stored, Term,
};

/// The bits of a claim's id that give its place in its block.
const ROW_BITS: u32 = 8;

pub struct Reader {
    base: Base,
    segments: Vec<Segment>,
    /// By id, each with its number of claims.
    predicates: IndexMap<i64, (Predicate, usize), FxBuildHasher>,
    scopes: Vec<Arc<Scope>>,
    scope_numbers: FxHashMap<i64, usize>,
    shelf: Shelf,
    /// By the ids of sources.
    cited: RefCell<FxHashMap<i64, Arc<Source>>>,
}

/// The id, meaning and uses of each predicate or scope.
fn spelt<T: DeserializeOwned>(connection: &Connection, table: &str) -> rusqlite::Result<Vec<(i64, T, usize)>> {
    let mut statement = connection.prepare(&format!("SELECT id, spelling, uses FROM {table} ORDER BY spelling"))?;
    let read = |row: &rusqlite::Row<'_>| {
        let meaning = serde_json::from_str(row.get_ref(1)?.as_str()?).map_err(|_| malformed())?;
        Ok((row.get(0)?, meaning, row.get::<_, i64>(2)? as usize))
    };
    statement.query_map([], read)?.collect()
}

/// A page's text is not stored, so a text of empty lines stands for it.
fn blank_source(name: String, lines: usize) -> Arc<Source> {
    Source::new(name, "\n".repeat(lines.min(limits::PAGE_BYTES)))
}

fn span_of(line: usize) -> Span {
    Span::new(line.saturating_sub(1).min(limits::PAGE_BYTES), 0)
}

impl Reader {
    pub fn open(path: &Path) -> Result<Self, Finding> {
        let base = Base::open(path)?;
        let connection = &base.connection;
        base.accept(connection.execute_batch("BEGIN; PRAGMA cache_size = -65536"))?;
        let predicates = base.accept(spelt::<StoredPredicate<String>>(connection, "predicates"))?.into_iter();
        let predicates: IndexMap<_, _, _> = predicates.map(|(id, stored, uses)| (id, (stored.into(), uses))).collect();
        let mut shelf = Shelf::restore(base.accept(ontologies::rows(connection))?)?;
        let all: Vec<&Predicate> = predicates.values().map(|(predicate, _)| predicate).collect();
        let scopes = base.accept(spelt(connection, "scopes"))?.into_iter().enumerate();
        let (scopes, scope_numbers) = scopes.map(|(at, (id, scope, _))| (shelf.scope(scope, &all), (id, at))).unzip();
        let segments = base.accept(postings::segments(connection))?;
        Ok(Self { base, segments, predicates, scopes, scope_numbers, shelf, cited: RefCell::default() })
    }

    pub fn base(&self) -> &Base {
        &self.base
    }

    pub fn claims(&self) -> usize {
        self.predicates.values().map(|(_, claims)| claims).sum()
    }

    pub fn ontologies(&self) -> Vec<Arc<Ontology>> {
        self.shelf.all().cloned().collect()
    }

    /// The ontologies that stored pages define, whether or not a claim uses them.
    pub fn defined(&self) -> Vec<Arc<Ontology>> {
        self.shelf.defined().cloned().collect()
    }

    /// Warnings about the claims whose ontology has since been replaced by one without their name.
    pub fn stale(&self) -> Vec<Finding> {
        let stale = |(predicate, claims): &(Predicate, usize)| {
            let symbol = &predicate.symbol;
            let ontology = self.shelf.all().find(|it| it.name == *symbol.ontology() && it.rdf.is_none())?;
            let fits = match ontology.names.get(symbol.name()) {
                Some(Definition::Relation(it)) => !predicate.is_category && it.arguments.len() == predicate.arity,
                other => predicate.is_category && matches!(other, Some(Definition::Category(_))),
            };
            let (name, claims) = (symbol.name(), count(*claims, "stored claim"));
            let message = format!("`{}` has changed, and no longer fits {claims} of `{name}`", ontology.name);
            let help = "read their pages again, or drop them with `shod kb forget`";
            (!fits).then(|| {
                Finding::warning("stale-claims", message).in_file(self.base.path.to_string_lossy()).advise(help)
            })
        };
        self.predicates.values().filter_map(stale).collect()
    }

    /// Gives `take` the claims of each source that has some, in the order of their URLs.
    pub fn pages(&self, take: impl FnMut(Claims)) -> Result<(), Finding> {
        self.select("ORDER BY url", [], take)
    }

    pub fn page(&self, url: &str, take: impl FnMut(Claims)) -> Result<(), Finding> {
        self.select("AND url = ?", [url], take)
    }

    fn select(&self, rest: &str, values: impl rusqlite::Params, mut take: impl FnMut(Claims)) -> Result<(), Finding> {
        let query = format!("SELECT coalesce(name, url), first_block, blocks FROM sources WHERE blocks > 0 {rest}");
        let mut statement = self.base.accept(self.base.connection.prepare_cached(&query))?;
        for source in self.base.accept(statement.query_map(values, |row| <(String, i64, i64)>::try_from(row)))? {
            let ((name, first, blocks), mut instances) = (self.base.accept(source)?, Vec::new());
            let mut lines = 0;
            self.read(first..first.saturating_add(blocks), |_, _, block| {
                lines = block
                    .rows
                    .iter()
                    .map(|it| it.line)
                    .chain(block.runs.iter().map(|it| it.line))
                    .fold(lines, usize::max);
                self.unpack(block, &mut instances)
            })?;
            take(Claims { source: blank_source(name, lines), instances });
        }
        Ok(())
    }

    fn unpack(&self, block: &Block<'_>, instances: &mut Vec<Instance>) -> Option<()> {
        let mut rows = block.rows.iter().peekable();
        for (number, run) in block.runs.iter().enumerate() {
            if !run.is_sequel {
                let (key, delegates) = (block.key(run.claimant)?.into(), delegates(block, run)?);
                let scope = Arc::clone(&self.scopes[*self.scope_numbers.get(&run.scope)?]);
                instances.push(Instance { key, delegates, scope, claims: Vec::new(), span: span_of(run.line) });
            }
            while let Some(row) = rows.next_if(|row| row.run == number) {
                let (Predicate { symbol, is_category, arity }, _) = self.predicates.get(&row.predicate)?.clone();
                let arguments = block.arguments(row).filter(|arguments| arguments.len() == arity)?;
                instances.last_mut()?.claims.push(Claim { symbol, is_category, arguments, span: span_of(row.line) });
            }
        }
        Some(())
    }

    /// Visits those of some blocks that still exist, each with its id and that of its source.
    fn read(
        &self,
        blocks: impl IntoIterator<Item = i64>,
        mut visit: impl FnMut(i64, i64, &Block<'_>) -> Option<()>,
    ) -> Result<(), Finding> {
        let query = "SELECT source, bytes FROM blocks WHERE id = ?";
        let mut statement = self.base.accept(self.base.connection.prepare_cached(query))?;
        self.base.accept(blocks.into_iter().try_for_each(|id| {
            let read = |row: &rusqlite::Row<'_>| {
                let (source, block) = (row.get(0)?, Block::parse(row.get_ref(1)?.as_blob()?));
                block.and_then(|block| visit(id, source, &block)).ok_or_else(malformed)
            };
            statement.query_row([id], read).optional().map(drop)
        }))
    }

    fn holding(&self, token: u64) -> Result<Vec<i64>, Finding> {
        self.base.accept(postings::find(&self.base.connection, &self.segments, token))
    }

    fn source(&self, id: i64, line: usize) -> Result<Arc<Source>, Finding> {
        let mut cited = self.cited.borrow_mut();
        if cited.get(&id).is_none_or(|source| source.text().len() < line) {
            let query = "SELECT coalesce(name, url) FROM sources WHERE id = ?";
            let name = self.base.accept(self.base.connection.query_row(query, [id], |row| row.get(0)))?;
            cited.insert(id, blank_source(name, line.saturating_mul(2)));
        }
        Ok(Arc::clone(&cited[&id]))
    }
}

fn delegates(block: &Block<'_>, run: &Run) -> Option<Vec<Arc<str>>> {
    run.delegates.iter().map(|&number| block.key(number).map(Arc::from)).collect()
}

impl ClaimSource for Reader {
    fn scopes(&self) -> &[Arc<Scope>] {
        &self.scopes
    }

    fn predicates(&self) -> Result<Vec<(Predicate, usize)>, Finding> {
        Ok(self.predicates.values().cloned().collect())
    }

    fn each(
        &self,
        predicate: &Predicate,
        bound: Option<(usize, &Term)>,
        visit: &mut dyn FnMut(Stored<'_>),
    ) -> Result<(), Finding> {
        let wanted = predicate_id(predicate);
        if !self.predicates.contains_key(&wanted) {
            return Ok(());
        }
        self.read(self.holding(term::claims_token(wanted, bound))?, |id, _, block| {
            for (place, row) in block.rows.iter().enumerate().filter(|(_, row)| row.predicate == wanted) {
                if let Some((position, term)) = bound
                    && !term::is_same(&block.term(*row.arguments.get(position)?)?, term)
                {
                    continue;
                }
                let terms = block.arguments(row).filter(|terms| terms.len() == predicate.arity)?;
                let (arguments, run) = (terms.iter().collect::<SmallVec<[&Term; 4]>>(), &block.runs[row.run]);
                let (claimant, scope) = (block.key(run.claimant)?, *self.scope_numbers.get(&run.scope)?);
                visit(Stored { id: (id as u64) << ROW_BITS | place as u64, arguments: &arguments, claimant, scope });
            }
            Some(())
        })
    }

    fn cite(&self, id: u64) -> Result<Citation, Finding> {
        let mut found = None;
        self.read([(id >> ROW_BITS) as i64], |_, source, block| {
            let row = block.rows.get(id as usize % (1 << ROW_BITS))?;
            found = Some((source, row.line, block.key(block.runs[row.run].claimant)?.into()));
            Some(())
        })?;
        let (source, line, claimant) = self.base.accept(found.ok_or_else(malformed))?;
        Ok(Citation { claimant, origin: self.source(source, line)?.at(span_of(line)) })
    }

    fn delegates(&self, claimant: &str) -> Result<Option<Vec<Arc<str>>>, Finding> {
        let mut found: Option<Vec<_>> = None;
        self.read(self.holding(term::claimant_token(claimant))?, |_, _, block| {
            for run in block.runs.iter().filter(|run| block.key(run.claimant) == Some(claimant)) {
                found.get_or_insert_default().extend(delegates(block, run)?);
            }
            Some(())
        })?;
        Ok(found)
    }
}
