//! Property copying: a resource with `rdfa:copy` gets the properties of the `rdfa:Pattern` that it names.

use rustc_hash::{FxHashMap, FxHashSet};

use super::names::RDFA;
use crate::rdf::graph::{Graph, Node, Triple};
use crate::rdf::parse::embedded::dom::Dom;
use crate::rdf::vocabulary::RDF;

/// Copies among the triples from `first` on. The patterns that were used are then dropped.
pub fn copy(dom: &Dom<'_>, graph: &mut Graph, first: usize) {
    let words = [format!("{RDFA}copy"), format!("{RDFA}Pattern"), format!("{RDF}type")].map(|iri| graph.find(&iri));
    let [Some(copy), Some(pattern), Some(rdf_type)] = words else { return };
    let mut triples = graph.triples.split_off(first);
    let is_marker = |triple: &Triple| triple.predicate == rdf_type && triple.object == pattern;
    let mut patterns: FxHashMap<Node, Vec<Triple>> =
        triples.iter().filter(|triple| is_marker(triple)).map(|triple| (triple.subject, Vec::new())).collect();
    for triple in triples.iter().filter(|triple| !is_marker(triple)) {
        patterns.entry(triple.subject).and_modify(|properties| properties.push(*triple));
    }
    let is_request = |triple: &Triple| triple.predicate == copy && patterns.contains_key(&triple.object);
    let mut copied = FxHashSet::default();
    let mut next = 0;
    while let Some(&request) = triples.get(next) {
        next += 1;
        if is_request(&request) && copied.insert((request.subject, request.object)) {
            let properties = &patterns[&request.object];
            if dom.spend(properties.len() * size_of::<Triple>()) {
                triples.extend(properties.iter().map(|property| Triple { subject: request.subject, ..*property }));
            }
        }
    }
    let used: FxHashSet<Node> = copied.into_iter().map(|(_, pattern)| pattern).collect();
    graph.triples.extend(triples.into_iter().filter(|triple| !is_request(triple) && !used.contains(&triple.subject)));
}
