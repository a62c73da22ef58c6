//! The names of RDFS and OWL that data and wrappers use without loading a file.

use std::sync::{Arc, LazyLock};

use super::vocabulary;
use crate::diagnostic::{Source, Span};
use crate::model::axiom::{Header, LITERAL, Vocabulary, split_iri};
use crate::model::{
    Argument, Definition, Import, NameTable, Ontology, OntologyName, Predicate, Relation, Scope, Symbol, Type,
};
use crate::rdf::{self, OWL, RDF, RDFS};

/// Under the prefixes `rdfs` and `owl`.
pub fn imports() -> &'static [Import] {
    static IMPORTS: LazyLock<[Import; 2]> = LazyLock::new(|| {
        let text = Type::Datatype(rdf::symbol(LITERAL, None));
        let rdfs =
            [("label", text.clone()), ("comment", text), ("seeAlso", Type::Instance), ("isDefinedBy", Type::Instance)];
        let owl = [("sameAs", Type::Instance), ("differentFrom", Type::Instance)];
        [import("rdfs", RDFS, &[], &rdfs), import("owl", OWL, &["Thing", "NamedIndividual"], &owl)]
    });
    &*IMPORTS
}

/// The cells of a list, in which a wrapper writes `ordered` values.
pub fn lists() -> Option<Arc<Ontology>> {
    import("rdf", RDF, &[], &[("first", Type::Any), ("rest", Type::Instance)]).ontology
}

fn import(prefix: &str, namespace: &str, categories: &[&str], relations: &[(&str, Type)]) -> Import {
    let symbol = |name: &str| rdf::symbol(&format!("{namespace}{name}"), None);
    let categories = categories.iter().map(|name| Definition::Category(symbol(name)));
    let relations = relations.iter().map(|(name, kind)| relation(symbol(name), vec![Type::Instance, kind.clone()]));
    let ontology = implied(OntologyName::new(namespace.trim_end_matches('#'), "1"), categories.chain(relations));
    Import { prefix: prefix.into(), url: None, ontology: Some(ontology) }
}

pub fn relation(symbol: Symbol, kinds: Vec<Type>) -> Definition {
    let arguments = kinds.into_iter().map(|kind| Argument { kind, short: None }).collect();
    Definition::Relation(Arc::new(Relation {
        symbol,
        arguments,
        description: None,
        short: None,
        span: Span::default(),
    }))
}

/// The names of some predicates as an ontology that says nothing more of them.
pub fn implied_by<'a>(name: OntologyName, predicates: impl Iterator<Item = &'a Predicate>) -> Arc<Ontology> {
    let definition = |Predicate { symbol, is_category, arity }: &Predicate| match is_category {
        true => Definition::Category(symbol.clone()),
        false => {
            relation(symbol.clone(), (0..*arity).map(|at| if at == 0 { Type::Instance } else { Type::Any }).collect())
        }
    };
    implied(name, predicates.map(definition))
}

/// An ontology that only gives names.
pub fn implied(name: OntologyName, definitions: impl IntoIterator<Item = Definition>) -> Arc<Ontology> {
    let origin = Source::new(&*name.id, "").at(Span::default());
    let header = Header::new(name.clone());
    let names: NameTable =
        definitions.into_iter().map(|definition| (definition.symbol().name().into(), definition)).collect();
    let first = names.values().next().map(|first| split_iri(first.symbol().iri()).0.to_owned());
    let namespace = first.unwrap_or_else(|| vocabulary::namespace(&header, &[]));
    Arc::new(Ontology {
        names,
        rdf: Some(Arc::new(Vocabulary {
            namespace,
            header,
            declarations: Vec::new(),
            facts: Vec::new(),
            triples: None,
            is_implied: true,
        })),
        ..Ontology::new(name, origin, Scope::new(Vec::new()))
    })
}
