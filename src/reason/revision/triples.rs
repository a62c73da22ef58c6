//! The triples that only one of two RDF files has. Labels, versions and the choice of words are in no axiom.

use indexmap::IndexMap;

use super::{Change, ChangeKind};
use crate::diagnostic::{Finding, Span};
use crate::model::axiom::{short, split_iri};
use crate::model::{Ontology, Term};
use crate::open::Language;
use crate::rdf::{self, Graph};

/// A triple without a blank node. Those with one are parts of axioms.
struct Stated {
    /// In the file's own prefixes.
    text: String,
    /// The local name of its subject.
    subject: String,
    has_literal: bool,
    span: Span,
}

/// By their terms, in which the ontology's own namespace and address are left out: a revision may have new ones.
fn stated(ontology: &Ontology) -> Option<IndexMap<[String; 3], Stated>> {
    let vocabulary = ontology.rdf.as_ref()?;
    let source = &ontology.origin.source;
    let graph = rdf::parse(source, Language::of(source).syntax()?, &vocabulary.header.base);
    if graph.findings.iter().any(Finding::is_error) {
        return None;
    }
    let is_itself = |iri: &str| [&*ontology.name.id, &vocabulary.header.base].contains(&iri.trim_end_matches('#'));
    let identity = |term: &Term| match term {
        Term::Key(iri) if is_itself(iri) => String::new(),
        Term::Key(iri) => iri.strip_prefix(&vocabulary.namespace).unwrap_or(iri).into(),
        literal => format!("{:?}", rdf::spell(literal)),
    };
    let word = |term: &Term| match term {
        Term::Key(iri) if is_itself(iri) => "this ontology".into(),
        Term::Key(iri) if split_iri(iri).0 != vocabulary.namespace => prefixed(iri, &graph),
        own => short(own),
    };
    let mut all = IndexMap::new();
    for triple in graph.triples.iter().filter(|it| !graph.is_blank(it.subject) && !graph.is_blank(it.object)) {
        let terms = [triple.subject, triple.predicate, triple.object].map(|node| graph.term(node));
        all.entry(terms.map(identity)).or_insert_with(|| Stated {
            text: terms.map(word).join(" "),
            subject: short(terms[0]),
            has_literal: !matches!(terms[2], Term::Key(_)),
            span: triple.span,
        });
    }
    Some(all)
}

fn prefixed(iri: &str, graph: &Graph) -> String {
    let (namespace, name) = split_iri(iri);
    match graph.prefixes.iter().find(|(prefix, known)| known == namespace && !prefix.is_empty()) {
        Some((prefix, _)) => format!("{prefix}:{name}"),
        None if namespace == rdf::RDF => format!("rdf:{name}"),
        None => format!("<{iri}>"),
    }
}

/// Those that none of the `noted` changes speaks for. They break nothing: what follows from them has been compared.
pub fn further_changes(old: &Ontology, new: &Ontology, noted: &[Change]) -> Vec<Change> {
    let Some((before, after)) = stated(old).zip(stated(new)) else { return Vec::new() };
    let mut changes = Vec::new();
    let sides = [(ChangeKind::Removed, old, &before, new, &after), (ChangeKind::Added, new, &after, old, &before)];
    for (kind, own, own_triples, other, other_triples) in sides {
        let places: rustc_hash::FxHashSet<Span> =
            noted.iter().filter(|it| it.kind == kind && !is_of_name(it)).map(|it| it.origin.span).collect();
        for (_, triple) in own_triples.iter().filter(|(terms, _)| !other_triples.contains_key(*terms)) {
            let goes_with_name = own.names.contains_key(&triple.subject) && !other.names.contains_key(&triple.subject);
            let is_axiom = !triple.has_literal && places.contains(&triple.span);
            if !goes_with_name && !is_axiom {
                let origin = own.origin.source.at(triple.span);
                changes.push(Change {
                    kind,
                    subject: Change::TRIPLE,
                    text: triple.text.clone(),
                    breaks: false,
                    origin,
                });
            }
        }
    }
    changes
}

/// Whether a change has its place from a definition, and not from a triple.
fn is_of_name(change: &Change) -> bool {
    !matches!(change.subject, "axiom" | "parent")
}
