//! Each page is replaced by its annotated self.

use std::path::Path;

use super::Sink;
use crate::diagnostic::{Error, Finding, Observer};
use crate::input::{Input, Provenance, extension};
use crate::pipeline::strict::{Withheld, write_file};
use crate::pipeline::walk::{Visit, Walk};

pub struct InPlaceSink<'a> {
    withheld: Option<&'a mut Withheld>,
}

impl<'a> InPlaceSink<'a> {
    /// What is wrong with the pages that the user named is found before any is written.
    pub fn new(walk: &Walk<'_>, withheld: Option<&'a mut Withheld>) -> Result<Self, Finding> {
        walk.named_inputs().try_for_each(|input| own_file(input).map(drop)).map(|()| Self { withheld })
    }
}

impl Sink for InPlaceSink<'_> {
    type Product = Vec<u8>;

    fn accept(&mut self, visit: &Visit<'_>, page: Vec<u8>, _: &mut dyn Observer) -> Result<(), Error> {
        write_file(self.withheld.as_deref_mut(), own_file(visit.input())?, &page)
    }
}

fn own_file(input: &Input) -> Result<&Path, Finding> {
    match &input.path {
        Some(path) if input.provenance() == Provenance::Local && extension(path) != "gz" && path.is_file() => Ok(path),
        _ => Err(Finding::error("usage", format!("`{}` cannot be annotated in place", input.name()))
            .advise("only a plain file can; use `--out-dir`")),
    }
}
