//! One transaction. All that a page brings, and all that it replaces, is in the same one.

use std::sync::Arc;
use std::time::{SystemTime, UNIX_EPOCH};

use rusqlite::{Connection, Result};
use rustc_hash::{FxHashMap, FxHashSet};

use super::block::Block;
use super::ontologies::{self, OntologyRow};
use super::packed::{Packed, spell};
use super::postings::{self, Posting};
use super::reader::read_ontology;
use super::sources::SourceRow;
use super::table::{BLOCKS, COUNTER, Edits, GAPS, NOTES, ONTOLOGIES, PREDICATES, SCOPES, SOURCES, Table};
use super::{Change, Listing};
use crate::model::Ontology;

/// What a writer has stored in its earlier transactions, and need not look at again.
#[derive(Default)]
pub struct Written {
    ontologies: FxHashSet<String>,
    scopes: FxHashSet<i64>,
}

/// How the uses of a predicate or a scope change.
#[derive(Default)]
struct Usage {
    /// Set if it may be new.
    spelling: Option<String>,
    change: i64,
}

pub struct Transaction<'a> {
    edits: Edits<'a>,
    written: &'a mut Written,
    /// The first whose postings are not yet written.
    first_block: i64,
    next_block: i64,
    /// The first block of a source that has come only in part.
    unfinished: Option<i64>,
    next_source: i64,
    postings: Vec<Posting>,
    predicates: FxHashMap<i64, Usage>,
    scopes: FxHashMap<i64, Usage>,
}

impl<'a> Transaction<'a> {
    pub fn begin(connection: &'a Connection, written: &'a mut Written) -> Result<Self> {
        connection.execute_batch("BEGIN IMMEDIATE")?;
        let mut edits = Edits::new(connection);
        let first_block = edits.take(COUNTER, "", (), |row| row.get(0))?.pop().ok_or_else(|| COUNTER.lacks_rows())?;
        Ok(Self {
            next_source: edits.next_id(SOURCES)?,
            edits,
            written,
            first_block,
            next_block: first_block,
            unfinished: None,
            postings: Vec::new(),
            predicates: FxHashMap::default(),
            scopes: FxHashMap::default(),
        })
    }

    pub fn apply(&mut self, change: Change) -> Result<()> {
        match change {
            Change::Store(page) => self.store(*page),
            Change::Part(part) => {
                self.unfinished.get_or_insert(self.next_block);
                self.add_claims(*part)
            }
            // The writer ends the transaction for it.
            Change::Abandon => Ok(()),
            Change::Forget(url) => self.forget(&url),
            Change::Remember { url, memo } => {
                let Some(mut source) = self.take_source(&url)? else { return Ok(()) };
                source.listing.memo = memo;
                self.put_source(&source)
            }
            Change::Note { key, value } => {
                self.edits.take(NOTES, "WHERE key = ?", [&key], |_| Ok(()))?;
                value.map_or(Ok(()), |value| self.edits.insert(NOTES, &[&key, &value]))
            }
        }
    }

    fn take_source(&mut self, url: &str) -> Result<Option<SourceRow>> {
        Ok(self.edits.take(SOURCES, "WHERE url = ?", [url], SourceRow::read)?.pop())
    }

    fn put_source(&mut self, SourceRow { id, listing, first_block, blocks }: &SourceRow) -> Result<()> {
        let Listing { url, name, claims, read_at, memo } = listing;
        let name = (name != url).then(|| name.clone());
        self.edits.insert(SOURCES, &[id, url, &name, read_at, claims, first_block, blocks, memo])
    }

    fn store(&mut self, mut page: Packed) -> Result<()> {
        self.forget(&page.url)?;
        let now = || SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default().as_secs() as i64;
        let read_at = page.captured.map_or_else(now, i64::from);
        let [url, name, memo] = [&mut page.url, &mut page.name, &mut page.memo].map(std::mem::take);
        let listing = Listing { url, name, claims: page.claims as i64, read_at, memo };
        let first_block = self.unfinished.take().unwrap_or(self.next_block);
        let blocks = self.next_block - first_block + page.blocks.len() as i64;
        let source = SourceRow { id: self.next_source, listing, first_block, blocks };
        self.put_source(&source)?;
        for ontology in &page.defined {
            self.keep(ontology)?;
            self.set_page("WHERE identity = ?", &ontologies::identity(ontology), Some(&source.listing.url))?;
        }
        self.add_claims(page)?;
        self.next_source += 1;
        Ok(())
    }

    /// They belong to the next source.
    fn add_claims(&mut self, page: Packed) -> Result<()> {
        let first_block = self.next_block;
        for bytes in &page.blocks {
            self.edits.insert(BLOCKS, &[&self.next_block, &self.next_source, bytes])?;
            self.next_block += 1;
        }
        self.postings.extend(page.tokens.iter().map(|&(token, block)| (token, first_block + block as i64)));
        for used in &page.predicates {
            let usage = self.predicates.entry(used.id).or_default();
            usage.spelling.get_or_insert_with(|| spell(&used.what));
            usage.change += used.uses;
        }
        for used in page.scopes {
            let (scope, spelling) = used.what;
            if self.written.scopes.insert(used.id) {
                scope.ontologies().try_for_each(|ontology| self.keep(ontology))?;
            }
            let usage = self.scopes.entry(used.id).or_default();
            usage.spelling = Some(spelling);
            usage.change += used.uses;
        }
        Ok(())
    }

    /// Stores an ontology with all that it uses. Within one job, the first ontology of an identity is the one.
    fn keep(&mut self, ontology: &Arc<Ontology>) -> Result<()> {
        for used in ontology.closure() {
            let is_new = self.written.ontologies.insert(ontologies::identity(&used));
            let Some(mut new) = is_new.then(|| OntologyRow::of(&used)).flatten() else { continue };
            let old = self.edits.tables.first(ONTOLOGIES, "WHERE identity = ?", [&new.identity], read_ontology)?;
            if old.as_ref().is_none_or(|old| old.url != new.url || old.text != new.text) {
                self.edits.take(ONTOLOGIES, "WHERE identity = ?", [&new.identity], |_| Ok(()))?;
                new.page = old.and_then(|old| old.page);
                self.put_ontology(&new)?;
            }
        }
        Ok(())
    }

    fn put_ontology(&mut self, OntologyRow { identity, file, url, text, page }: &OntologyRow) -> Result<()> {
        self.edits.insert(ONTOLOGIES, &[identity, file, url, text, page])
    }

    /// Says which source defines the ontologies that a clause chooses by one value.
    fn set_page(&mut self, clause: &str, value: &str, page: Option<&str>) -> Result<()> {
        for row in self.edits.take(ONTOLOGIES, clause, [value], read_ontology)? {
            self.put_ontology(&OntologyRow { page: page.map(String::from), ..row })?;
        }
        Ok(())
    }

    fn forget(&mut self, url: &str) -> Result<()> {
        let Some(SourceRow { first_block, blocks, .. }) = self.take_source(url)? else { return Ok(()) };
        let taken = self.edits.take(BLOCKS, "WHERE id >= ?1 AND id < ?1 + ?2", [first_block, blocks], |row| {
            let block = Block::parse(row.get_ref(2)?.as_blob()?).ok_or_else(|| BLOCKS.is_malformed())?;
            block.rows.iter().for_each(|row| self.predicates.entry(row.predicate).or_default().change -= 1);
            block.runs.iter().for_each(|run| self.scopes.entry(run.scope).or_default().change -= 1);
            Ok(())
        })?;
        if taken.len() as i64 != blocks {
            return Err(BLOCKS.lacks_rows());
        }
        if blocks > 0 {
            self.edits.insert(GAPS, &[&first_block, &blocks])?;
        }
        self.set_page("WHERE page = ?", url, None)
    }

    /// Whether it holds a part of a source, and so must not be committed.
    pub fn is_unfinished(&self) -> bool {
        self.unfinished.is_some()
    }

    /// Moves the postings so far out of memory.
    pub fn write_postings(&mut self) -> Result<()> {
        postings::append(&mut self.edits, self.first_block, &mut self.postings)?;
        self.postings.clear();
        self.first_block = self.next_block;
        // The next to append scans the segments, and checks them against their total.
        self.edits.write_totals()
    }

    pub fn roll_back(self) -> Result<()> {
        *self.written = Written::default();
        self.edits.tables.connection.execute_batch("ROLLBACK")
    }

    pub fn commit(mut self) -> Result<()> {
        postings::append(&mut self.edits, self.first_block, &mut self.postings)?;
        count_uses(&mut self.edits, PREDICATES, self.predicates)?;
        count_uses(&mut self.edits, SCOPES, self.scopes)?;
        self.edits.insert(COUNTER, &[&self.next_block])?;
        let connection = self.edits.tables.connection;
        self.edits.write_totals()?;
        connection.execute_batch("COMMIT")
    }
}

/// A predicate or scope that nothing uses any more is dropped.
fn count_uses(edits: &mut Edits<'_>, table: Table, usages: FxHashMap<i64, Usage>) -> Result<()> {
    for (id, usage) in usages.into_iter().filter(|(_, usage)| usage.change != 0) {
        let stored: Option<(String, i64)> =
            edits.take(table, "WHERE id = ?", [id], |row| Ok((row.get(1)?, row.get(2)?)))?.pop();
        let (spelling, before) = stored.or(usage.spelling.map(|new| (new, 0))).ok_or_else(|| table.lacks_rows())?;
        match before + usage.change {
            0 => {}
            uses @ 1.. => edits.insert(table, &[&id, &spelling, &uses])?,
            _ => return Err(table.lacks_rows()),
        }
    }
    Ok(())
}
