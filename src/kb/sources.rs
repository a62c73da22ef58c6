//! What is stored about the sources, apart from their claims.

use std::path::Path;

use rusqlite::{Result, Row};

use super::table::{NOTES, ONTOLOGIES, PREDICATES, SOURCES, Tables};
use super::{Base, Counts, Listing};
use crate::diagnostic::Finding;

/// A row of `sources`.
pub(super) struct SourceRow {
    pub id: i64,
    pub listing: Listing,
    pub first_block: i64,
    pub blocks: i64,
}

impl SourceRow {
    pub fn read(row: &Row<'_>) -> Result<Self> {
        let url: String = row.get(1)?;
        let name = row.get::<_, Option<String>>(2)?.unwrap_or_else(|| url.clone());
        let listing = Listing { url, name, read_at: row.get(3)?, claims: row.get(4)?, memo: row.get(7)? };
        Ok(Self { id: row.get(0)?, listing, first_block: row.get(5)?, blocks: row.get(6)? })
    }

    pub fn at(tables: Tables<'_>, url: &str) -> Result<Option<Self>> {
        tables.first(SOURCES, "WHERE url = ?", [url], Self::read)
    }
}

/// Finds sources by their URLs while a job writes. It holds no view of the file, which would keep the log growing.
pub struct Index(Base);

impl Index {
    /// `None` if there is no source. Only a [`super::Writer`] checks the file's own index, so one must be opened before an answer counts.
    pub fn open(path: &Path) -> Result<Option<Self>, Finding> {
        let base = Base::open(path)?;
        if base.accept(base.tables().total(SOURCES))?.rows == 0 {
            return Ok(None);
        }
        base.accept(base.connection.execute_batch("COMMIT"))?;
        Ok(Some(Self(base)))
    }

    pub fn source(&self, url: &str) -> Result<Option<Listing>, Finding> {
        Ok(self.0.accept(SourceRow::at(self.0.tables(), url))?.map(|source| source.listing))
    }
}

impl Base {
    /// Visits the sources in the order of their URLs.
    pub fn sources<E: From<Finding>>(&self, mut visit: impl FnMut(Listing) -> Result<(), E>) -> Result<(), E> {
        let mut visited = Ok(());
        self.accept(self.tables().scan(SOURCES, "ORDER BY url", |row| {
            if visited.is_ok() {
                visited = visit(SourceRow::read(row)?.listing);
            }
            Ok(())
        }))?;
        visited
    }

    pub fn counts(&self) -> Result<Counts, Finding> {
        let tables = self.tables();
        let uses: Vec<i64> = self.accept(tables.all(PREDICATES, "", |row| row.get(2)))?;
        Ok(Counts {
            sources: self.accept(tables.total(SOURCES))?.rows,
            claims: uses.into_iter().fold(0, i64::saturating_add),
            ontologies: self.accept(tables.total(ONTOLOGIES))?.rows,
        })
    }

    /// The notes whose keys start with `prefix`, each under the rest of its key.
    pub fn notes(&self, prefix: &str) -> Result<Vec<(String, Vec<u8>)>, Finding> {
        let note = |row: &Row<'_>| {
            let rest = row.get_ref(0)?.as_str()?.strip_prefix(prefix);
            rest.map(|rest| Ok((rest.to_owned(), row.get(1)?))).transpose()
        };
        Ok(self.accept(self.tables().all(NOTES, "", note))?.into_iter().flatten().collect())
    }
}
