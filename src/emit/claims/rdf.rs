//! Every syntax of RDF. `rdf::write` has a file for each; here claims get their prefixes and namespaces.

use std::hash::BuildHasher;

use super::shoe::BYTES_PER_CLAIM;
use super::{Frame, Piece, Subject};
use crate::catalog;
use crate::diagnostic::Finding;
use crate::model::axiom::split_iri;
use crate::model::{OntologyName, Scope};
use crate::rdf::{self, Syntax};
use crate::value::Base;

#[derive(Clone)]
pub struct Triples {
    pub syntax: Syntax,
    pub writer: rdf::Writer,
}

impl Triples {
    /// `namespaces` are those that the user gives to SHOE ontologies.
    pub fn new(syntax: Syntax, scopes: &[&Scope], namespaces: &[(OntologyName, String)]) -> Self {
        Self { syntax, writer: writer(syntax, scopes, namespaces) }
    }

    pub(super) fn frame(&self) -> Frame {
        Frame { header: self.writer.header(), footer: self.writer.footer().into() }
    }

    pub fn piece(&self, subject: &Subject<'_>, findings: &mut Vec<Finding>) -> Result<Piece, Finding> {
        let mut text = String::with_capacity(BYTES_PER_CLAIM * subject.claims.count());
        let mut blanks = subject.blanks_before;
        findings.extend(self.writer.page(
            subject.claims,
            page_number(subject),
            &mut blanks,
            &base_of(subject)?,
            &mut text,
        ));
        Ok(Piece { blanks, ..Piece::of_text(text) })
    }
}

fn writer<'a>(syntax: Syntax, scopes: &[&'a Scope], namespaces: &'a [(OntologyName, String)]) -> rdf::Writer {
    let mut writer = rdf::Writer::new(syntax);
    for (ontology, namespace) in scopes.iter().flat_map(|scope| scope.namespaces()).chain(namespaces) {
        writer.namespace(ontology, namespace);
    }
    for (chain, ontology) in scopes.iter().flat_map(|scope| scope.reachable()) {
        let first =
            || ontology.names.values().map(|known| known.symbol()).find(|symbol| *symbol.ontology() == ontology.name);
        let namespace = match &ontology.rdf {
            Some(_) => Some(catalog::namespace_of(ontology)),
            _ => first().map(|symbol| split_iri(&writer.iri(symbol)).0.to_owned()),
        };
        let prefix = chain.trim_end_matches('.').rsplit('.').next().unwrap_or_default();
        namespace.into_iter().for_each(|namespace| writer.prefix(prefix, &namespace));
    }
    writer
}

/// A number for the blank nodes of one subject. It does not depend on the order in which threads finish.
fn page_number(subject: &Subject<'_>) -> usize {
    (rustc_hash::FxBuildHasher.hash_one((subject.claims.source.name(), subject.url)) >> 24) as usize + subject.reader
}

/// What relative keys are resolved against.
pub fn base_of(subject: &Subject<'_>) -> Result<Base, Finding> {
    Base::parse(subject.url).or_else(|_| Base::parse("file:///"))
}
