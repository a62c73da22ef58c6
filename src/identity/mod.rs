//! Which keys name one thing.
//!
//! A [`Census`] is shown all the claims of a project, and keeps only the keys and the values that its rules compare.
//! `matching` weighs those, and knows nothing of claims. The result is [`Merges`], which rewrites each page's claims
//! when the pages are read a second time.

mod census;
mod decisions;
mod differences;
mod groups;
mod matching;
mod merges;
mod resolve;
mod roles;
mod warnings;

use std::path::PathBuf;

pub use self::census::Census;
pub use self::decisions::{Chains, Decision};
use self::groups::Groups;
pub use self::matching::{Comparison, Evidence, Verdict};
pub use self::merges::{Mention, Merges, Pair};
pub use self::roles::descendants;
use crate::diagnostic::Origin;
use crate::model::Symbol;

/// One entry of a project's `same`.
#[derive(Debug)]
pub struct Rule {
    pub category: Symbol,
    /// Its `by`, and then its `alike`.
    pub columns: Vec<Column>,
    pub once: Option<Once>,
    pub cutoff: Option<f64>,
    pub decisions: Vec<Decision>,
    /// The files that it names for them, which need not be there yet.
    pub decision_files: Vec<PathBuf>,
    pub origin: Origin,
}

/// A relation whose values are compared.
#[derive(Debug)]
pub struct Column {
    pub relation: Symbol,
    /// The argument that is the thing itself. The others are its value.
    pub position: usize,
    pub evidence: Evidence,
    pub origin: Origin,
}

/// What names no thing twice.
#[derive(Clone, Copy, Debug)]
pub enum Once {
    Source,
    Page,
}
