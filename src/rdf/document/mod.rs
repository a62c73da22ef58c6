//! What the triples of a file say: a header, declarations, axioms and claims.

mod axioms;
mod claims;
mod classes;
mod declarations;
mod full;
mod reader;
mod schema;

use std::sync::Arc;

pub(super) use schema::of_schema;

use self::reader::Reader;
pub use self::reader::symbol;
use super::Graph;
use crate::diagnostic::{Finding, Source};
use crate::model::Claim;
use crate::model::axiom::{Axiom, Declaration, Header};

/// Every triple of a file is in one of these parts. A symbol is equal to any other of its IRI, so resolving a name is
/// looking its symbol up; its `ontology` is this file's if the file describes it, else a guess from its namespace.
#[derive(Debug)]
pub struct Document {
    pub source: Arc<Source>,
    pub header: Header,
    /// Each name that the file declares or that an axiom uses, in order of first use.
    pub declarations: Vec<Declaration>,
    pub axioms: Vec<Axiom>,
    pub data: Vec<Assertions>,
    pub findings: Vec<Finding>,
}

/// The claims of one graph. They have not been checked against any ontology.
#[derive(Debug)]
pub struct Assertions {
    /// `None` for the default graph.
    pub graph: Option<Arc<str>>,
    pub claims: Vec<Claim>,
}

impl Document {
    pub fn of(mut graph: Graph) -> Self {
        let mut findings = std::mem::take(&mut graph.findings);
        let mut reader = Reader::new(&graph);
        let header = reader.header();
        reader.read_axioms();
        reader.read_beyond_logic();
        let declarations = reader.declarations();
        let data = reader.claims();
        reader.axioms.sort_by_key(|axiom| axiom.origin.span.start());
        findings.append(&mut reader.findings);
        Self { source: Arc::clone(&graph.source), header, declarations, axioms: reader.axioms, data, findings }
    }

    /// Whether it defines names, as opposed to holding only data.
    pub fn is_ontology(&self) -> bool {
        !self.axioms.is_empty() || self.declarations.iter().any(|declaration| declaration.is_described)
    }

    pub fn claims(&self) -> impl Iterator<Item = &Claim> {
        self.data.iter().flat_map(|assertions| &assertions.claims)
    }
}
