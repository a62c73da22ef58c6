//! What canonical keys need beyond the reasoner, which already takes any key for its canonical one.

use oxrdf::{NamedNode, NamedOrBlankNode, Triple};
use rustc_hash::FxHashSet;
use spargebra::algebra::{Expression, GraphPattern};

use super::terms::{to_model, to_rdf};
use super::walk;
use crate::model::axiom::SAME_AS;
use crate::reason::Canonical;

/// The keys in expressions never reach the reasoner.
pub fn rename_in_expressions(pattern: &mut GraphPattern, canonical: &Canonical) {
    walk::each_expression(pattern, &mut |expression| {
        if let Expression::NamedNode(node) = expression
            && let Some(oxrdf::Term::NamedNode(key)) = canonical.key_for(&to_model(node.as_ref().into())).map(to_rdf)
        {
            *node = key;
        }
    });
}

/// Adds `other sameAs canonical` for each canonical key of a graph, in place of its link to itself.
pub fn add_links(graph: &mut Vec<Triple>, canonical: &Canonical) {
    if canonical.pairs().is_empty() {
        return;
    }
    let used: FxHashSet<oxrdf::TermRef<'_>> =
        graph.iter().flat_map(|triple| [triple.subject.as_ref().into(), triple.object.as_ref()]).collect();
    let mut links = Vec::new();
    for (other, key) in canonical.pairs() {
        if let (oxrdf::Term::NamedNode(other), key) = (to_rdf(other), to_rdf(key))
            && used.contains(&key.as_ref())
        {
            links.push(Triple::new(NamedOrBlankNode::from(other), NamedNode::new_unchecked(SAME_AS), key));
        }
    }
    let is_own_link = |triple: &Triple| {
        triple.predicate.as_str() == SAME_AS && oxrdf::TermRef::from(triple.subject.as_ref()) == triple.object.as_ref()
    };
    graph.retain(|triple| !is_own_link(triple));
    graph.append(&mut links);
}
