//! A statement of an RDF file, exactly as the file has it.

use std::sync::Arc;

use super::Term;
use crate::diagnostic::Span;

/// IRIs and blank nodes are keys, and a blank node's key starts with `_:`. A literal keeps its spelling.
#[derive(Clone, Debug)]
pub struct Triple {
    pub subject: Term,
    pub predicate: Arc<str>,
    pub object: Term,
    /// `None` for the file's default graph.
    pub graph: Option<Arc<str>>,
    pub span: Span,
}
