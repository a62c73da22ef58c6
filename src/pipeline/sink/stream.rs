//! One output for all pages.

use std::io::Write;

use super::Sink;
use crate::diagnostic::{Error, Finding, Observer};
use crate::emit::{Document, Piece, Writer};
use crate::pipeline::walk::Visit;

pub struct StreamSink<'a> {
    document: Document<'a>,
    out: &'a mut dyn Write,
    /// A user's template is rendered once for each page.
    takes_portions: bool,
}

impl<'a> StreamSink<'a> {
    pub fn new(writer: &'a Writer, out: &'a mut dyn Write) -> Self {
        Self { document: Document::new(writer), out, takes_portions: writer.template().is_none() }
    }

    pub fn finish(self) -> Result<(), Error> {
        self.document.finish(self.out)
    }
}

impl Sink for StreamSink<'_> {
    type Product = Vec<Piece>;

    fn accept(&mut self, _: &Visit<'_>, pieces: Vec<Piece>, _: &mut dyn Observer) -> Result<(), Error> {
        pieces.into_iter().try_for_each(|piece| self.document.add(piece, self.out))
    }

    fn takes_portions(&self) -> bool {
        self.takes_portions
    }
}

/// For a format that is the page itself. It holds the page until it is known to be the only one.
#[derive(Default)]
pub struct SinglePageSink(Option<Vec<u8>>);

impl SinglePageSink {
    pub fn refusal() -> Finding {
        Finding::error("usage", "several annotated pages cannot go into one output")
            .advise("add `--out-dir DIR`, or `--in-place`")
    }

    pub fn finish(self, out: &mut dyn Write) -> Result<(), Error> {
        Ok(out.write_all(&self.0.unwrap_or_default())?)
    }
}

impl Sink for SinglePageSink {
    type Product = Vec<u8>;

    fn accept(&mut self, visit: &Visit<'_>, page: Vec<u8>, _: &mut dyn Observer) -> Result<(), Error> {
        let is_another = self.0.replace(page).is_some() && !visit.has_repeats();
        if is_another { Err(Self::refusal().into()) } else { Ok(()) }
    }
}
