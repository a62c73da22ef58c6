//! The page itself, with markup put in.

use super::rdf::{Triples, base_of};
use super::shoe::Shoe;
use super::{Piece, Subject};
use crate::diagnostic::Finding;
use crate::emit::annotated::{Original, SHOE_META, in_ascii, json_in_ascii};
use crate::model::{OntologyName, Scope};
use crate::rdf::Syntax;

#[derive(Clone)]
pub enum Annotator {
    Shoe(Shoe),
    /// A script of JSON-LD.
    Script(Triples),
}

impl Annotator {
    /// Turns to JSON-LD if all the ontologies of the claims are in RDF.
    pub fn suit(&mut self, scopes: &[&Scope], namespaces: &[(OntologyName, String)]) {
        let mut used = scopes.iter().flat_map(|scope| scope.ontologies()).peekable();
        if used.peek().is_some() && used.all(|ontology| ontology.rdf.is_some()) {
            *self = Annotator::Script(Triples::new(Syntax::JsonLd, scopes, namespaces));
        }
    }

    pub fn piece(&self, subject: &Subject<'_>) -> Result<Piece, Finding> {
        match self {
            Annotator::Shoe(shoe) => shoe.text(subject.claims).map(Piece::of_text),
            Annotator::Script(triples) => Ok(Piece::of_text(triples.writer.script(subject.claims, &base_of(subject)?))),
        }
    }

    pub fn annotate(&self, page: Original<'_>, pieces: &[Piece]) -> Vec<u8> {
        let text: String = pieces.iter().map(|piece| piece.text.as_str()).collect();
        match self {
            Annotator::Shoe(_) => page.with(SHOE_META, &in_ascii(&text)),
            Annotator::Script(_) => page.with("", &json_in_ascii(&text)),
        }
    }
}
