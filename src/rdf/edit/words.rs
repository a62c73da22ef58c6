//! The triples that state an axiom about relations, in the vocabulary that a file already uses.

use super::Description;
use super::structures::Spelt;
use crate::model::Term;
use crate::model::axiom::{Characteristic, Class, Property, Statement, split_iri};
use crate::rdf::Graph;
use crate::rdf::vocabulary::{OBJECTS, OWL, RDF, Word, is_daml};

/// The language that a file is in. DAML+OIL and axioms as objects each come under several namespaces.
enum Language<'a> {
    Owl,
    Daml(&'a str),
    /// RDFS has no words for these axioms, and its authors wrote them as objects.
    Rdfs,
}

fn iris(graph: &Graph) -> impl Iterator<Item = &str> {
    graph.terms().iter().filter_map(|term| if let Term::Key(iri) = term { Some(&**iri) } else { None })
}

fn language(graph: &Graph) -> Language<'_> {
    let declares_owl = graph.prefixes.iter().any(|(_, namespace)| namespace == OWL);
    match iris(graph).find(|iri| is_daml(iri)) {
        _ if iris(graph).any(|iri| iri.starts_with(OWL)) => Language::Owl,
        Some(word) => Language::Daml(split_iri(word).0),
        None if declares_owl => Language::Owl,
        None => Language::Rdfs,
    }
}

/// A word of axioms as objects, with or without the `#`, as the file has it.
fn object_word(graph: &Graph, name: &str) -> String {
    let bare = OBJECTS.trim_end_matches('#');
    let is_bare = graph.prefixes.iter().any(|(_, namespace)| namespace == bare);
    format!("{}{name}", if is_bare { bare } else { OBJECTS })
}

/// The IRI by which the file already says a word, else its name in the file's language.
fn iri_for(graph: &Graph, word: Word, in_owl: &str, as_object: &str) -> String {
    match (iris(graph).find(|iri| Word::of(iri) == Some(word)), language(graph)) {
        (Some(used), _) => used.into(),
        (None, Language::Owl) => format!("{OWL}{in_owl}"),
        (None, Language::Daml(namespace)) => format!("{namespace}{in_owl}"),
        (None, Language::Rdfs) => object_word(graph, as_object),
    }
}

fn typing(relation: &str, class: String) -> Description {
    Description { subject: Some(relation.into()), properties: vec![(format!("{RDF}type"), class)] }
}

/// `None` for an axiom of another kind.
pub fn description(graph: &Graph, axiom: &Statement) -> Option<Description> {
    let inverse = |one: &Property, other: &Property| {
        let predicate = iri_for(graph, Word::InverseOf, "inverseOf", "isInverseRelationOf");
        Description { subject: Some(one.symbol.iri().into()), properties: vec![(predicate, other.symbol.iri().into())] }
    };
    Some(match axiom {
        // DAML+OIL has no word for it. A relation that is its own inverse is symmetric.
        Statement::Is(relation, Characteristic::Symmetric) if matches!(language(graph), Language::Daml(_)) => {
            inverse(relation, relation)
        }
        Statement::Is(relation, kind @ Characteristic::Symmetric) => {
            typing(relation.symbol.iri(), iri_for(graph, Word::Is(*kind), "SymmetricProperty", "Symmetric"))
        }
        Statement::Is(relation, kind @ Characteristic::Transitive) => {
            typing(relation.symbol.iri(), iri_for(graph, Word::Is(*kind), "TransitiveProperty", "Transitive"))
        }
        Statement::Inverse(one, other) => inverse(one, other),
        Statement::LocalInverse([(Class::Named(domain), first), (Class::Named(other_domain), second)]) => {
            let parts = [
                ("firstDomain", domain),
                ("firstRelation", &first.symbol),
                ("secondDomain", other_domain),
                ("secondRelation", &second.symbol),
            ];
            let mut properties = vec![(format!("{RDF}type"), object_word(graph, "LocalInverse"))];
            properties.extend(parts.map(|(name, symbol)| (object_word(graph, name), symbol.iri().into())));
            Description { subject: None, properties }
        }
        _ => return None,
    })
}

/// Whether one triple states an axiom by itself.
pub fn states([subject, predicate, object]: &Spelt, axiom: &Statement) -> bool {
    match axiom {
        Statement::Is(relation, kind) => {
            subject == relation.symbol.iri()
                && Word::of(predicate) == Some(Word::Type)
                && Word::of(object) == Some(Word::Is(*kind))
        }
        Statement::Inverse(one, other) => {
            subject == one.symbol.iri() && object == other.symbol.iri() && Word::of(predicate) == Some(Word::InverseOf)
        }
        _ => false,
    }
}

/// The triple that gives its type to the object which stands for a local inverse.
pub fn object_for<'a>(triples: &'a [Spelt], axiom: &Statement) -> Option<&'a Spelt> {
    let Statement::LocalInverse([(_, first), (_, second)]) = axiom else { return None };
    let has = |node: &str, word: Word, relation: &Property| {
        triples.iter().any(|[subject, predicate, object]| {
            subject == node && object == relation.symbol.iri() && Word::of(predicate) == Some(word)
        })
    };
    triples.iter().find(|[node, predicate, class]| {
        Word::of(predicate) == Some(Word::Type)
            && Word::of(class) == Some(Word::LocalInverse)
            && has(node, Word::FirstRelation, first)
            && has(node, Word::SecondRelation, second)
    })
}

/// `a daml:TransitiveProperty` may be all that defines a relation, which pages would lose along with the axiom.
pub fn declaration_lost_with(graph: &Graph, triples: &[Spelt], axiom: &Statement) -> Option<Description> {
    let [relation, ..] = triples.iter().find(|triple| states(triple, axiom))?;
    let declares = |[_, predicate, object]: &Spelt| match Word::of(predicate) {
        Some(Word::Type) => matches!(Word::of(object), Some(Word::Property | Word::Is(_))),
        word => matches!(word, Some(Word::Domain | Word::Range | Word::SubPropertyOf | Word::InverseOf)),
    };
    let class = match language(graph) {
        Language::Owl => format!("{OWL}ObjectProperty"),
        // Its editions of 2000 had no `ObjectProperty`.
        Language::Daml(namespace) if !namespace.contains("/2000/") => format!("{namespace}ObjectProperty"),
        Language::Daml(_) | Language::Rdfs => format!("{RDF}Property"),
    };
    let stays_declared =
        triples.iter().any(|triple| triple[0] == *relation && !states(triple, axiom) && declares(triple));
    (!stays_declared).then(|| typing(relation, class))
}
