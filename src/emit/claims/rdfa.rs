//! The page itself, with RDFa around its values.

use super::rdf::{Triples, base_of};
use super::{Piece, Subject};
use crate::diagnostic::Finding;
use crate::emit::annotated::{Mark, Original};

#[derive(Clone)]
pub struct Rdfa(pub Triples);

impl Rdfa {
    pub fn piece(&self, subject: &Subject<'_>, findings: &mut Vec<Finding>) -> Result<Piece, Finding> {
        let triples = self.0.writer.rdfa(subject.claims, subject.reader, &base_of(subject)?);
        Ok(Piece { marks: Mark::all(triples, subject.claims, findings), ..Piece::default() })
    }

    pub fn annotate(page: Original<'_>, pieces: &[Piece]) -> Vec<u8> {
        page.with_rdfa(pieces.iter().flat_map(|piece| &piece.marks))
    }
}
