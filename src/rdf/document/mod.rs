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
use crate::model::axiom::{Axiom, Declaration, Header};
use crate::model::{Claim, Triple};

/// Every triple of a file is a claim of `data`, or is among `triples`, from which the other parts are read.
///
/// A symbol is equal to any other of its IRI, so resolving a name is
/// looking its symbol up; its `ontology` is this file's if the file describes it, else a guess from its namespace.
#[derive(Debug)]
pub struct Document {
    pub source: Arc<Source>,
    pub header: Header,
    /// Each name that the file declares or that an axiom uses, in order of first use.
    pub declarations: Vec<Declaration>,
    pub axioms: Vec<Axiom>,
    pub data: Vec<Assertions>,
    /// `None` for DAML+OIL and XML Schema, which are written as OWL, and for a file that defines no name.
    pub triples: Option<Arc<[Triple]>>,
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
        // An axiom may have its triples in any portions of a file.
        if graph.source.is_partial() {
            return Self::of_data(graph);
        }
        let mut findings = std::mem::take(&mut graph.findings);
        if graph.speaks_of_names() {
            graph.label_blanks_by_text();
        }
        let mut reader = Reader::new(&graph);
        let header = reader.header();
        reader.read_axioms();
        reader.read_beyond_logic();
        let declarations = reader.declarations();
        let mut parted = reader.claims();
        let is_ontology = defines_names(&reader.axioms, &declarations);
        if !is_ontology {
            reader.claim_the_rest(&mut parted);
        }
        let triples = (is_ontology && !reader.is_only_daml()).then(|| parted.rest(&graph));
        let data = parted.assertions(&graph);
        reader.axioms.sort_by_key(|axiom| axiom.origin.span.start());
        findings.append(&mut reader.findings);
        Self { source: Arc::clone(&graph.source), header, declarations, axioms: reader.axioms, data, triples, findings }
    }

    /// Takes every triple for a claim, whatever words it has.
    pub fn of_data(mut graph: Graph) -> Self {
        let findings = std::mem::take(&mut graph.findings);
        let mut reader = Reader::new(&graph);
        let header = reader.header();
        let mut parted = reader.claims();
        reader.claim_the_rest(&mut parted);
        let data = parted.assertions(&graph);
        let source = Arc::clone(&graph.source);
        Self { source, header, declarations: Vec::new(), axioms: Vec::new(), data, triples: None, findings }
    }

    /// Whether it defines names, as opposed to holding only data.
    pub fn is_ontology(&self) -> bool {
        defines_names(&self.axioms, &self.declarations)
    }

    pub fn claims(&self) -> impl Iterator<Item = &Claim> {
        self.data.iter().flat_map(|assertions| &assertions.claims)
    }
}

fn defines_names(axioms: &[Axiom], declarations: &[Declaration]) -> bool {
    !axioms.is_empty() || declarations.iter().any(|declaration| declaration.is_described)
}
