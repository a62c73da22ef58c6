//! The RDF writer for some claims: their prefixes, and the namespaces that the user gives to SHOE ontologies.

use std::hash::BuildHasher;

use crate::catalog;
use crate::model::axiom::split_iri;
use crate::model::{Claims, OntologyName, Scope};
use crate::rdf::{self, Syntax};

pub fn writer<'a>(syntax: Syntax, scopes: &[&'a Scope], namespaces: &'a [(OntologyName, String)]) -> rdf::Writer {
    let mut writer = rdf::Writer::new(syntax);
    for (ontology, namespace) in scopes.iter().flat_map(|scope| scope.namespaces()).chain(namespaces) {
        writer.namespace(ontology, namespace);
    }
    for (chain, ontology) in scopes.iter().flat_map(|scope| scope.reachable()) {
        let first =
            ontology.names.values().map(|known| known.symbol()).find(|symbol| *symbol.ontology() == ontology.name);
        let namespace = match &ontology.rdf {
            Some(_) => Some(catalog::namespace_of(ontology)),
            _ => first.map(|symbol| split_iri(&writer.iri(symbol)).0.to_owned()),
        };
        let prefix = chain.trim_end_matches('.').rsplit('.').next().unwrap_or_default();
        namespace.into_iter().for_each(|namespace| writer.prefix(prefix, &namespace));
    }
    writer
}

/// A number for the blank nodes of one page. It does not depend on the order in which threads finish.
pub fn page_number(claims: &Claims, url: &str) -> usize {
    (rustc_hash::FxBuildHasher.hash_one((claims.source.name(), url)) >> 24) as usize
}
