//! One output: a header, the pieces in order, and a footer.

use std::io::Write;

use super::{Encoder, Piece, Writer};
use crate::diagnostic::Error;
use crate::model::Instance;

pub struct Document<'w> {
    writer: &'w Writer,
    /// Set once the header is out.
    footer: Option<String>,
    has_text: bool,
    held: Vec<Instance>,
    /// That of the first piece.
    url: String,
}

impl<'w> Document<'w> {
    pub fn new(writer: &'w Writer) -> Self {
        Self { writer, footer: None, has_text: false, held: Vec::new(), url: String::new() }
    }

    pub fn add(&mut self, mut piece: Piece, out: &mut dyn Write) -> Result<(), Error> {
        if self.footer.is_none() {
            let frame = piece.frame.unwrap_or_else(|| self.writer.frame());
            out.write_all(frame.header.as_bytes())?;
            self.footer = Some(frame.footer);
            self.url = piece.url;
        }
        self.held.append(&mut piece.held);
        let text = match &self.writer.encoder {
            Encoder::Rdf(triples) if !self.has_text => triples.writer.opening(&piece.text),
            _ => &piece.text,
        };
        self.has_text |= !piece.text.is_empty();
        Ok(out.write_all(text.as_bytes())?)
    }

    /// An output to which nothing was added stays empty.
    pub fn finish(self, out: &mut dyn Write) -> Result<(), Error> {
        let Some(footer) = self.footer else { return Ok(()) };
        if let Encoder::Shoe096(shoe) = &self.writer.encoder {
            out.write_all(shoe.body(self.held, &self.url)?.as_bytes())?;
        }
        Ok(out.write_all(footer.as_bytes())?)
    }
}
