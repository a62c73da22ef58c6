//! One output: a header, the pieces in order, and a footer.

use std::io::Write;

use super::shoe_096::Held;
use super::{Encoder, Piece, Writer};
use crate::diagnostic::Error;

pub struct Document<'w> {
    writer: &'w Writer,
    /// Set once the header is out.
    footer: Option<String>,
    has_text: bool,
    held: Held,
    /// What SHOE 0.96 has before the instances, in the body of its one page.
    definitions: String,
    /// That of the first piece.
    url: String,
}

impl<'w> Document<'w> {
    pub fn new(writer: &'w Writer) -> Self {
        Self {
            writer,
            footer: None,
            has_text: false,
            held: Held::default(),
            definitions: String::new(),
            url: String::new(),
        }
    }

    /// Adds SHOE's ontologies, before any piece.
    pub fn define(&mut self, definitions: String, out: &mut dyn Write) -> Result<(), Error> {
        if matches!(self.writer.encoder, Encoder::Shoe096(_)) {
            self.definitions = definitions;
            return Ok(());
        }
        self.add(Piece::of_text(definitions), out)
    }

    pub fn add(&mut self, piece: Piece, out: &mut dyn Write) -> Result<(), Error> {
        if self.footer.is_none() {
            let frame = piece.frame.unwrap_or_else(|| self.writer.frame());
            out.write_all(frame.header.as_bytes())?;
            self.footer = Some(frame.footer);
            self.url = piece.url;
        }
        piece.held.into_iter().for_each(|instance| self.held.add(instance));
        piece.more_held.finish()?.into_parts(|instances| {
            instances.into_iter().for_each(|instance| self.held.add(instance));
            Ok::<(), Error>(())
        })?;
        piece.set_aside.each_run(|run| self.write(run, out))?;
        self.write(piece.text.as_bytes(), out)
    }

    fn write(&mut self, text: &[u8], out: &mut dyn Write) -> Result<(), Error> {
        let shown = match &self.writer.encoder {
            Encoder::Rdf(triples) if !self.has_text => triples.writer.opening(text),
            _ => text,
        };
        self.has_text |= !text.is_empty();
        Ok(out.write_all(shown)?)
    }

    /// An output to which nothing was added stays empty.
    pub fn finish(self, out: &mut dyn Write) -> Result<(), Error> {
        let Some(footer) = self.footer else { return Ok(()) };
        if let Encoder::Shoe096(shoe) = &self.writer.encoder {
            shoe.write_page(self.held, &self.url, &self.definitions, out)?;
        }
        Ok(out.write_all(footer.as_bytes())?)
    }
}
