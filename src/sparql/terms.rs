//! Shod's terms as RDF terms, and back.

use std::borrow::Cow;

use oxrdf::{BlankNode, Literal, NamedNode};

use crate::model::Term;
use crate::model::axiom::XSD;
use crate::rdf::{self, Suffix};

/// A SHOE key need not be an IRI. It is given as it is, so that it finds its claims again.
pub fn to_rdf(term: &Term) -> oxrdf::Term {
    let (text, suffix) = rdf::spell(term);
    match (term, suffix) {
        (Term::Key(key), _) if key.starts_with("_:") => BlankNode::new_unchecked(&key[2..]).into(),
        (Term::Key(_) | Term::Constant(_), _) => NamedNode::new_unchecked(text).into(),
        (_, Suffix::None) => Literal::new_simple_literal(text).into(),
        (_, Suffix::Language(language)) => Literal::new_language_tagged_literal_unchecked(text, language).into(),
        (_, Suffix::Xsd(name)) => {
            Literal::new_typed_literal(text, NamedNode::new_unchecked([XSD, name].concat())).into()
        }
        (_, Suffix::Datatype(iri)) => Literal::new_typed_literal(text, NamedNode::new_unchecked(iri)).into(),
    }
}

pub fn to_model(term: oxrdf::TermRef<'_>) -> Term {
    match term {
        oxrdf::TermRef::NamedNode(node) => Term::Key(node.as_str().into()),
        oxrdf::TermRef::BlankNode(node) => Term::Key(node.to_string().into()),
        oxrdf::TermRef::Literal(literal) => match literal.language() {
            Some(language) => rdf::tagged(literal.value(), language),
            None => rdf::typed(literal.value(), literal.datatype().as_str()),
        },
    }
}

/// A term of an answer, with its key escaped as the writers of RDF escape it.
pub fn escaped(term: oxrdf::Term) -> oxrdf::Term {
    match term {
        oxrdf::Term::NamedNode(node) if let Cow::Owned(iri) = rdf::escape_iri(node.as_str()) => {
            NamedNode::new_unchecked(iri).into()
        }
        other => other,
    }
}

/// As Turtle and N-Triples write it.
pub fn written(term: &Term) -> String {
    match term {
        Term::Key(key) if key.starts_with("_:") => {
            key.replace(|c: char| !c.is_ascii_alphanumeric(), "x").replacen("xx", "_:", 1)
        }
        _ => escaped(to_rdf(term)).to_string(),
    }
}
