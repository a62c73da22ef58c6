//! One transaction. All that a page brings, and all that it replaces, is in the same one.

use std::sync::Arc;
use std::time::{SystemTime, UNIX_EPOCH};

use rusqlite::{Connection, OptionalExtension, Result};
use rustc_hash::{FxHashMap, FxHashSet};

use super::block::Block;
use super::file::malformed;
use super::packed::{Packed, spell};
use super::postings::{self, Posting};
use super::{Change, ontologies};
use crate::model::Ontology;

/// What a writer has stored in its earlier transactions, and need not look at again.
#[derive(Default)]
pub struct Stored {
    ontologies: FxHashSet<String>,
    scopes: FxHashSet<i64>,
}

/// How the uses of each predicate or scope change, and its spelling if it may be new.
type Tally = FxHashMap<i64, (String, i64)>;

pub struct Transaction<'a> {
    connection: &'a Connection,
    stored: &'a mut Stored,
    first_block: i64,
    next_block: i64,
    postings: Vec<Posting>,
    predicates: Tally,
    scopes: Tally,
}

impl<'a> Transaction<'a> {
    pub fn begin(connection: &'a Connection, stored: &'a mut Stored) -> Result<Self> {
        connection.execute_batch("BEGIN IMMEDIATE")?;
        let first_block = connection.query_row("SELECT next_block FROM counter", [], |row| row.get(0))?;
        let (postings, predicates, scopes) = Default::default();
        Ok(Self { connection, stored, first_block, next_block: first_block, postings, predicates, scopes })
    }

    fn execute(&self, statement: &str, values: impl rusqlite::Params) -> Result<()> {
        self.connection.prepare_cached(statement)?.execute(values).map(drop)
    }

    pub fn apply(&mut self, change: Change) -> Result<()> {
        match change {
            Change::Store(page) => self.store(*page),
            Change::Forget(url) => self.forget(&url),
            Change::Remember { url, memo } => self.execute("UPDATE sources SET memo = ? WHERE url = ?", (memo, url)),
            Change::Note { key, value: Some(value) } => self.execute("REPLACE INTO notes VALUES (?, ?)", (key, value)),
            Change::Note { key, value: None } => self.execute("DELETE FROM notes WHERE key = ?", [key]),
        }
    }

    fn store(&mut self, page: Packed) -> Result<()> {
        self.forget(&page.url)?;
        let now = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default().as_secs() as i64;
        let (name, first) = (Some(&page.name).filter(|name| **name != page.url), self.next_block);
        let values = (
            &page.url,
            name,
            page.captured.map_or(now, i64::from),
            page.claims as i64,
            first,
            page.blocks.len() as i64,
            &page.memo,
        );
        self.execute("INSERT INTO sources VALUES (NULL, ?, ?, ?, ?, ?, ?, ?)", values)?;
        let source = self.connection.last_insert_rowid();
        for bytes in &page.blocks {
            self.execute("INSERT INTO blocks VALUES (?, ?, ?)", (self.next_block, source, bytes))?;
            self.next_block += 1;
        }
        self.postings.extend(page.tokens.iter().map(|&(token, block)| (token, first + block as i64)));
        for used in &page.predicates {
            self.predicates.entry(used.id).or_insert_with(|| (spell(&used.what), 0)).1 += used.uses;
        }
        for ontology in &page.defined {
            self.keep(ontology)?;
            self.execute(
                "UPDATE ontologies SET page = ? WHERE identity = ?",
                (&page.url, ontologies::identity(ontology)),
            )?;
        }
        for used in page.scopes {
            let (scope, spelling) = used.what;
            if self.stored.scopes.insert(used.id) {
                scope.ontologies().try_for_each(|ontology| self.keep(ontology))?;
            }
            self.scopes.entry(used.id).or_insert((spelling, 0)).1 += used.uses;
        }
        Ok(())
    }

    /// Within one job, the first ontology of an identity is the one.
    fn keep(&mut self, ontology: &Arc<Ontology>) -> Result<()> {
        let mut new =
            ontology.closure().into_iter().filter(|it| self.stored.ontologies.insert(ontologies::identity(it)));
        new.try_for_each(|ontology| ontologies::store(self.connection, &ontology))
    }

    fn forget(&mut self, url: &str) -> Result<()> {
        let mut find = self.connection.prepare_cached("SELECT id, first_block, blocks FROM sources WHERE url = ?")?;
        let found: Option<(i64, i64, i64)> = find.query_row([url], |row| row.try_into()).optional()?;
        let Some((source, first, count)) = found else { return Ok(()) };
        let mut select = self.connection.prepare_cached("SELECT bytes FROM blocks WHERE id >= ?1 AND id < ?1 + ?2")?;
        let mut rows = select.query([first, count])?;
        while let Some(row) = rows.next()? {
            let block = Block::parse(row.get_ref(0)?.as_blob()?).ok_or_else(malformed)?;
            block.rows.iter().for_each(|row| self.predicates.entry(row.predicate).or_default().1 -= 1);
            block.runs.iter().for_each(|run| self.scopes.entry(run.scope).or_default().1 -= 1);
        }
        if count > 0 {
            self.execute("DELETE FROM blocks WHERE id >= ?1 AND id < ?1 + ?2", [first, count])?;
            self.execute("INSERT INTO gaps VALUES (?, ?)", [first, count])?;
        }
        self.execute("UPDATE ontologies SET page = NULL WHERE page = ?", [url])?;
        self.execute("DELETE FROM sources WHERE id = ?", [source])
    }

    pub fn commit(mut self) -> Result<()> {
        for (table, tally) in [("predicates", &self.predicates), ("scopes", &self.scopes)] {
            let upsert = format!("INSERT INTO {table} VALUES (?1, ?2, ?3) ON CONFLICT DO UPDATE SET uses = uses + ?3");
            for (id, (spelling, uses)) in tally {
                self.execute(&upsert, (id, spelling, uses))?;
                self.execute(&format!("DELETE FROM {table} WHERE id = ? AND uses = 0"), [id])?;
            }
        }
        postings::append(self.connection, self.first_block, &mut self.postings)?;
        self.execute("UPDATE counter SET next_block = ?", [self.next_block])?;
        self.connection.execute_batch("COMMIT")
    }
}
