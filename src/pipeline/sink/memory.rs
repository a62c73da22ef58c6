//! An output for each page, held in memory.

use std::path::PathBuf;

use indexmap::IndexMap;

use super::Sink;
use crate::diagnostic::{Error, Observer, limits};
use crate::pipeline::walk::Visit;

pub struct MemorySink {
    /// By the pages' names.
    pages: IndexMap<String, (PathBuf, Vec<u8>)>,
    /// Bytes that it may still take.
    room: usize,
}

impl MemorySink {
    pub fn holding(bytes: usize) -> Self {
        Self { pages: IndexMap::new(), room: bytes }
    }

    /// Each output, with its page's path below the folder that was named.
    pub fn into_pages(self) -> impl Iterator<Item = (PathBuf, Vec<u8>)> {
        self.pages.into_values()
    }
}

impl Sink for MemorySink {
    type Product = Vec<u8>;

    fn accept(&mut self, visit: &Visit<'_>, bytes: Vec<u8>, _: &mut dyn Observer) -> Result<(), Error> {
        self.room = self.room.checked_sub(bytes.len()).ok_or_else(|| {
            limits::exceeded("these pages are too much to hold at once").advise("write them with `shod run --out-dir`")
        })?;
        self.pages.insert(visit.input().name(), (visit.input().relative.clone(), bytes));
        Ok(())
    }
}
