//! The claims of a knowledge base as they were when it was opened, whatever is written meanwhile.

use std::cell::RefCell;
use std::path::Path;
use std::sync::Arc;

use indexmap::IndexMap;
use rusqlite::Row;
use rustc_hash::{FxBuildHasher, FxHashMap};
use serde::de::DeserializeOwned;
use smallvec::SmallVec;

use super::block::{self, Block, Run};
use super::ontologies::{OntologyRow, Shelf};
use super::packed::{StoredPredicate, predicate_id};
use super::postings::{self, Segment};

use super::sources::SourceRow;
use super::table::{BLOCKS, GAPS, ONTOLOGIES, PREDICATES, SCOPES, SOURCES, Table, Tables};
use super::{Base, term};
use crate::diagnostic::{Finding, Origin, Portion, Source, Span, count, limits};
use crate::model::{
    Citation, Claim, ClaimSource, Claims, Definition, Instance, Ontology, Ordered, Predicate, Scope, Stored, Term,
};

/// The bits of a claim's id that give its place in its block.
const ROW_BITS: u32 = 8;

/// A line beyond these is cited without those before it.
const BLANK_LINES: usize = 4 << 20;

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

/// A row of `predicates` or `scopes`.
struct Spelt<T> {
    id: i64,
    meaning: T,
    uses: usize,
}

fn spelt<T: DeserializeOwned>(tables: Tables<'_>, table: Table) -> rusqlite::Result<Vec<Spelt<T>>> {
    tables.all(table, "ORDER BY spelling", |row| {
        let meaning = serde_json::from_str(row.get_ref(1)?.as_str()?).map_err(|_| table.is_malformed())?;
        Ok(Spelt { id: row.get(0)?, meaning, uses: row.get::<_, i64>(2)? as usize })
    })
}

pub(super) fn read_ontology(row: &Row<'_>) -> rusqlite::Result<OntologyRow> {
    Ok(OntologyRow { identity: row.get(0)?, file: row.get(1)?, url: row.get(2)?, text: row.get(3)?, page: row.get(4)? })
}

/// A page's text is not stored, so a text of empty lines stands for it.
fn blank_source(name: String, lines_before: usize, last_line: usize) -> Arc<Source> {
    let source = Source::new(name, "\n".repeat(last_line.saturating_sub(lines_before).min(limits::PAGE_BYTES)));
    if lines_before > 0 {
        source.note_portion(Portion::new(lines_before, false));
    }
    source
}

fn span_of(line: usize) -> Span {
    Span::new(line.saturating_sub(1).min(limits::PAGE_BYTES), 0)
}

impl Reader {
    pub fn open(path: &Path) -> Result<Self, Finding> {
        let base = Base::open(path)?;
        let tables = base.tables();
        base.accept(base.connection.execute_batch("PRAGMA cache_size = -65536"))?;
        let predicates = base.accept(spelt::<StoredPredicate<String>>(tables, PREDICATES))?.into_iter();
        let predicates: IndexMap<_, _, _> = predicates.map(|it| (it.id, (it.meaning.into(), it.uses))).collect();
        let mut shelf = Shelf::restore(base.accept(tables.all(ONTOLOGIES, "ORDER BY identity", read_ontology))?);
        let all: Vec<&Predicate> = predicates.values().map(|(predicate, _)| predicate).collect();
        let scopes = base.accept(spelt(tables, SCOPES))?.into_iter().enumerate();
        let (scopes, scope_numbers) = scopes.map(|(at, it)| (shelf.scope(it.meaning, &all), (it.id, at))).unzip();
        let segments = base.accept(postings::segments(tables))?;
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
    pub fn pages(&self, mut take: impl FnMut(Claims)) -> Result<(), Finding> {
        self.parts(usize::MAX, |claims, _| {
            take(claims);
            true
        })
    }

    /// The same in parts of up to about `most` claims, each with whether it is its source's first, until `take` gives
    /// `false`. An instance may go on in the next part.
    pub fn parts(&self, most: usize, mut take: impl FnMut(Claims, bool) -> bool) -> Result<(), Finding> {
        let step = most.div_ceil(block::SIZE);
        let visit = |row: &Row<'_>| {
            let source = SourceRow::read(row)?;
            for first in (0..source.blocks).step_by(step) {
                if !take(self.part(&source, first, (source.blocks - first).min(step as i64))?, first == 0) {
                    return Ok(false);
                }
            }
            Ok(true)
        };
        self.base.accept(self.base.tables().scan_while(SOURCES, "ORDER BY url", visit))
    }

    pub fn page(&self, url: &str, mut take: impl FnMut(Claims)) -> Result<(), Finding> {
        if let Some(source) = self.base.accept(SourceRow::at(self.base.tables(), url))?.filter(|it| it.blocks > 0) {
            take(self.base.accept(self.part(&source, 0, source.blocks))?);
        }
        Ok(())
    }

    /// The claims of some blocks of a source, from its `first` on.
    fn part(&self, source: &SourceRow, first: i64, blocks: i64) -> rusqlite::Result<Claims> {
        let mut instances = Vec::new();
        let mut least = usize::MAX;
        let mut most = 0;
        let range = [source.first_block + first, blocks];
        let read = self.base.tables().select(BLOCKS, "WHERE id >= ?1 AND id < ?1 + ?2 ORDER BY id", range, |row| {
            visit_block(row, |_, block| {
                for line in block.rows.iter().map(|it| it.line).chain(block.runs.iter().map(|it| it.line)) {
                    least = least.min(line);
                    most = most.max(line);
                }
                self.unpack(block, &mut instances)
            })
        })?;
        if read.rows != blocks {
            return Err(BLOCKS.lacks_rows());
        }
        let lines_before = if first == 0 { 0 } else { least.saturating_sub(1) };
        if lines_before > 0 {
            let move_up = |span: &mut Span| *span = span_of((span.start() + 1).saturating_sub(lines_before));
            for instance in &mut instances {
                move_up(&mut instance.span);
                instance.claims.iter_mut().for_each(|claim| move_up(&mut claim.span));
            }
        }
        Ok(Claims { source: blank_source(source.listing.name.clone(), lines_before, most), instances })
    }

    fn unpack(&self, block: &Block<'_>, instances: &mut Vec<Instance>) -> Option<()> {
        let mut rows = block.rows.iter().peekable();
        for (number, run) in block.runs.iter().enumerate() {
            if !run.is_sequel || instances.is_empty() {
                let (key, delegates) = (block.key(run.claimant)?.into(), delegates(block, run)?);
                let scope = Arc::clone(&self.scopes[*self.scope_numbers.get(&run.scope)?]);
                instances.push(Instance { key, delegates, scope, claims: Vec::new(), span: span_of(run.line) });
            }
            while let Some(row) = rows.next_if(|row| row.run == number) {
                let (Predicate { symbol, is_category, arity }, _) = self.predicates.get(&row.predicate)?.clone();
                let arguments = block.arguments(row).filter(|arguments| arguments.len() == arity)?;
                let claim =
                    Claim { symbol, is_category, arguments, span: span_of(row.line), grounds: block.grounds(row)? };
                instances.last_mut()?.claims.push(claim);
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
        let tables = self.base.tables();
        let mut gap = 0..0;
        self.base.accept(blocks.into_iter().try_for_each(|id| {
            let read = |row: &Row<'_>| visit_block(row, |source, block| visit(id, source, block));
            if gap.contains(&id) || tables.first(BLOCKS, "WHERE id = ?", [id], read)?.is_some() {
                return Ok(());
            }
            let read_gap = |row: &Row<'_>| Ok(row.get::<_, i64>(0)?..row.get::<_, i64>(0)?.saturating_add(row.get(1)?));
            gap =
                tables.first(GAPS, "WHERE first_block <= ? ORDER BY first_block DESC", [id], read_gap)?.unwrap_or(0..0);
            if gap.contains(&id) { Ok(()) } else { Err(BLOCKS.lacks_rows()) }
        }))
    }

    /// As [`ClaimSource::each`], in the blocks whose ids are below `end`.
    pub(super) fn each_before(
        &self,
        end: i64,
        predicate: &Predicate,
        bound: Option<(usize, &Term)>,
        visit: &mut dyn FnMut(Stored<'_>),
    ) -> Result<(), Finding> {
        let wanted = predicate_id(predicate);
        if !self.predicates.contains_key(&wanted) {
            return Ok(());
        }
        self.read(self.holding(term::claims_token(wanted, bound), end)?, |id, _, block| {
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

    fn holding(&self, token: u64, end: i64) -> Result<Vec<i64>, Finding> {
        self.base.accept(postings::find(self.base.tables(), &self.segments, token, end))
    }

    fn origin(&self, id: i64, line: usize) -> Result<Origin, Finding> {
        let name = || {
            let found = self.base.tables().first(SOURCES, "WHERE id = ?", [id], SourceRow::read);
            Ok::<_, Finding>(
                self.base.accept(found.and_then(|found| found.ok_or_else(|| SOURCES.lacks_rows())))?.listing.name,
            )
        };
        if line > BLANK_LINES {
            return Ok(blank_source(name()?, line - 1, line).at(span_of(1)));
        }
        let mut cited = self.cited.borrow_mut();
        if cited.get(&id).is_none_or(|source| source.text().len() < line) {
            cited.insert(id, blank_source(name()?, 0, line.saturating_mul(2)));
        }
        Ok(cited[&id].at(span_of(line)))
    }
}

/// `visit` gets a row's block with the id of its source, and gives `None` if the block makes no sense.
fn visit_block(row: &Row<'_>, visit: impl FnOnce(i64, &Block<'_>) -> Option<()>) -> rusqlite::Result<()> {
    let source = row.get(1)?;
    Block::parse(row.get_ref(2)?.as_blob()?)
        .and_then(|block| visit(source, &block))
        .ok_or_else(|| BLOCKS.is_malformed())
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
        self.each_before(i64::MAX, predicate, bound, visit)
    }

    fn each_with_order(&self, visit: &mut dyn FnMut(Ordered<'_>)) -> Result<(), Finding> {
        let mut source = 0;
        self.pages(|page| {
            for (number, instance) in page.instances.iter().enumerate() {
                for (place, Claim { symbol, arguments, .. }) in instance.claims.iter().enumerate() {
                    let arguments: SmallVec<[&Term; 4]> = arguments.iter().collect();
                    let file = page.source.name();
                    visit(Ordered { symbol, arguments: &arguments, file, source, within_source: [number, place] });
                }
            }
            source += 1;
        })
    }

    fn cite(&self, id: u64) -> Result<Citation, Finding> {
        let mut found = None;
        self.read([(id >> ROW_BITS) as i64], |_, source, block| {
            let row = block.rows.get(id as usize % (1 << ROW_BITS))?;
            found = Some((source, row.line, block.key(block.runs[row.run].claimant)?.into(), block.grounds(row)?));
            Some(())
        })?;
        let (source, line, claimant, grounds) = self.base.accept(found.ok_or_else(|| BLOCKS.lacks_rows()))?;
        Ok(Citation { claimant, origin: self.origin(source, line)?, grounds })
    }

    fn delegates(&self, claimant: &str) -> Result<Option<Vec<Arc<str>>>, Finding> {
        let mut found: Option<Vec<_>> = None;
        self.read(self.holding(term::claimant_token(claimant), i64::MAX)?, |_, _, block| {
            for run in block.runs.iter().filter(|run| block.key(run.claimant) == Some(claimant)) {
                found.get_or_insert_default().extend(delegates(block, run)?);
            }
            Some(())
        })?;
        Ok(found)
    }
}
