//! What is stored about the sources, apart from their claims.

use std::path::Path;

use rusqlite::OptionalExtension;
use serde::Serialize;

use super::Base;
use crate::diagnostic::Finding;

pub struct Listing {
    pub url: String,
    /// Its file, or else its URL.
    pub name: String,
    pub claims: i64,
    /// When it was read, or captured for its archive, in seconds since 1970.
    pub read_at: i64,
    pub memo: String,
}

#[derive(Serialize)]
pub struct Counts {
    pub sources: i64,
    pub claims: i64,
    pub ontologies: i64,
}

const COLUMNS: &str = "SELECT url, coalesce(name, url), claims, read_at, memo FROM sources";

fn listing(row: &rusqlite::Row<'_>) -> rusqlite::Result<Listing> {
    Ok(Listing { url: row.get(0)?, name: row.get(1)?, claims: row.get(2)?, read_at: row.get(3)?, memo: row.get(4)? })
}

/// Finds sources by their URLs, while a job writes.
pub struct Index(Base);

impl Index {
    /// `None` if there is no source.
    pub fn open(path: &Path) -> Result<Option<Self>, Finding> {
        let base = Base::open(path)?;
        Ok(base.has_sources()?.then_some(Self(base)))
    }

    pub fn source(&self, url: &str) -> Result<Option<Listing>, Finding> {
        let mut statement = self.0.accept(self.0.connection.prepare_cached(&format!("{COLUMNS} WHERE url = ?")))?;
        self.0.accept(statement.query_row([url], listing).optional())
    }
}

impl Base {
    /// Visits the sources in the order of their URLs.
    pub fn sources<E: From<Finding>>(&self, mut visit: impl FnMut(Listing) -> Result<(), E>) -> Result<(), E> {
        let mut statement = self.accept(self.connection.prepare(&format!("{COLUMNS} ORDER BY url")))?;
        self.accept(statement.query_map([], listing))?.try_for_each(|source| visit(self.accept(source)?))
    }

    pub fn has_sources(&self) -> Result<bool, Finding> {
        self.accept(self.connection.query_row("SELECT EXISTS (SELECT 1 FROM sources)", [], |row| row.get(0)))
    }

    pub fn counts(&self) -> Result<Counts, Finding> {
        let query = "SELECT (SELECT count(*) FROM sources), (SELECT coalesce(sum(uses), 0) FROM predicates),
            (SELECT count(*) FROM ontologies)";
        let counts = |(sources, claims, ontologies)| Counts { sources, claims, ontologies };
        self.accept(self.connection.query_row(query, [], |row| row.try_into().map(counts)))
    }

    /// The notes whose keys start with `prefix`, each under the rest of its key.
    pub fn notes(&self, prefix: &str) -> Result<Vec<(String, Vec<u8>)>, Finding> {
        let query = "SELECT substr(key, length(?1) + 1), value FROM notes WHERE substr(key, 1, length(?1)) = ?1";
        let mut statement = self.accept(self.connection.prepare(query))?;
        self.accept(statement.query_map([prefix], |row| row.try_into()).and_then(Iterator::collect))
    }
}
