//! The stored knowledge base: one SQLite file, which is a source of claims and of the ontologies that they use.
//!
//! A row for each claim, with an index for each argument, would spend its time on random writes. So a page's claims
//! are packed into a few `block`s, which are appended, and `postings` say which blocks hold a term. Blocks never change
//! and their numbers are never used again, so a posting of a forgotten page leads nowhere, and can be dropped at leisure.

mod block;
mod file;
mod ontologies;
mod packed;
mod postings;
mod reader;
mod sources;
mod store;
mod term;
#[cfg(test)]
mod tests;
mod varint;
mod writer;

pub use file::Base;
pub use packed::Packed;
pub use reader::Reader;
pub use sources::{Index, Listing};
pub use writer::{Change, Writer};
