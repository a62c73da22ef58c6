//! What a look-up searches: the rows of a table, the records of a wrapper, or the subjects of RDF.

use std::sync::Arc;

use indexmap::IndexSet;
use sha2::{Digest, Sha256};

use crate::diagnostic::{Finding, Origin, Source, Span};
use crate::extract::Datum;
use crate::value::Author;

#[derive(Debug, Default)]
pub struct Rows {
    /// In RDF, the IRIs of the relations.
    pub columns: IndexSet<String>,
    pub rows: Vec<Row>,
    pub has_relations: bool,
    /// The faults of reading them.
    pub warnings: Vec<Finding>,
}

#[derive(Debug)]
pub struct Row {
    pub source: Arc<Source>,
    /// None is empty. A column may have several.
    pub cells: Vec<Cell>,
}

#[derive(Debug)]
pub struct Cell {
    pub column: usize,
    pub datum: Datum<'static>,
    pub span: Span,
    /// A number or a date of JSON or of a workbook is in no language.
    pub author: Author,
}

impl Rows {
    /// The column that has the key of a record's first instance, or a subject.
    pub const KEY: &str = "key";

    pub fn column(&mut self, name: &str) -> usize {
        self.columns.get_index_of(name).unwrap_or_else(|| self.columns.insert_full(name.into()).0)
    }

    /// Of all that a claim may take from them, or cite.
    pub fn digest(&self) -> Vec<u8> {
        let mut digest = Sha256::new();
        for row in &self.rows {
            digest.update(row.source.name());
            for cell in &row.cells {
                let line = row.source.first_line(cell.span);
                digest.update(format!("\0{}\0{line}\0{}", self.columns[cell.column], cell.datum.text()));
                if cell.author != Author::Page {
                    digest.update("\0typed");
                }
            }
        }
        digest.finalize().to_vec()
    }
}

impl Row {
    pub fn place_of(&self, cell: &Cell) -> Origin {
        self.source.at(cell.span)
    }
}
