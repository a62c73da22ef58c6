//! Gives each page's claims to the checks, on the way to another sink.

use super::Sink;
use crate::check::Checker;
use crate::diagnostic::{Error, Observer};
use crate::pipeline::walk::Visit;
use crate::records::PageClaims;

pub struct CheckedSink<'a, 'w, S> {
    pub checker: &'a mut Checker<'w>,
    pub output: &'a mut S,
}

impl<S: Sink> Sink for CheckedSink<'_, '_, S> {
    type Product = (S::Product, Vec<PageClaims>);

    fn accept(
        &mut self,
        visit: &Visit<'_>,
        (product, claims): Self::Product,
        observer: &mut dyn Observer,
    ) -> Result<(), Error> {
        claims.iter().try_for_each(|claims| claims.show(|part| self.checker.add(part)))?;
        self.output.accept(visit, product, observer)
    }

    fn takes_portions(&self) -> bool {
        self.output.takes_portions()
    }
}
