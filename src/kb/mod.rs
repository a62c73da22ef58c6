//! The stored knowledge base: one SQLite file, which is a source of claims and of the ontologies that they use.
//!
//! A row for each claim, with an index for each argument, would spend its time on random writes. So a page's claims
//! are packed into a few `block`s, which are appended, and `postings` say which blocks hold a term. Blocks never change
//! and their numbers are never used again, so a posting of a forgotten page leads nowhere, and can be dropped at leisure.

mod block;
#[cfg(feature = "kb")]
mod file;
#[cfg(feature = "kb")]
mod header;
mod listing;
#[cfg(feature = "kb")]
mod migration;
#[cfg(not(feature = "kb"))]
mod not_built;
mod ontologies;
mod packed;
#[cfg(feature = "kb")]
mod postings;
#[cfg(feature = "kb")]
mod reader;
#[cfg(feature = "kb")]
mod sample;
#[cfg(feature = "kb")]
mod sources;
#[cfg(feature = "kb")]
mod table;
mod term;
#[cfg(all(test, feature = "kb"))]
mod tests;
#[cfg(feature = "kb")]
mod transaction;
#[cfg(feature = "kb")]
mod verify;
#[cfg(feature = "kb")]
mod writer;

pub use self::listing::{Change, Counts, Listing};
#[cfg(not(feature = "kb"))]
pub use self::not_built::{Base, Index, Reader, Writer, has_header, verify};
pub use self::packed::Packed;
#[cfg(feature = "kb")]
pub use self::{file::Base, header::has_header, reader::Reader, sources::Index, verify::verify, writer::Writer};
