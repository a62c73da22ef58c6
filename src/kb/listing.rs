//! What jobs and the file tell each other about sources.

use serde::Serialize;

use super::Packed;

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

pub enum Change {
    /// A source, or the last part of one. Its count of claims is that of all the parts.
    Store(Box<Packed>),
    /// Claims of the next source that is stored. Nothing of it is in the file until then.
    Part(Box<Packed>),
    /// Drops the parts so far. The end of the job does too.
    Abandon,
    /// Drops the source at a URL, with its claims.
    Forget(String),
    /// Replaces a source's memo alone.
    Remember { url: String, memo: String },
    /// Sets or removes what a job keeps for its next run.
    Note { key: String, value: Option<Vec<u8>> },
}
