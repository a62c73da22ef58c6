//! Gives each page's claims to the checks, on the way to another sink.

use super::Sink;
use crate::check::Checker;
use crate::diagnostic::{Error, Observer};
use crate::model::Claims;
use crate::pipeline::walk::Visit;

pub struct CheckedSink<'a, 'w, S> {
    pub checker: &'a mut Checker<'w>,
    pub output: &'a mut S,
}

impl<S: Sink> Sink for CheckedSink<'_, '_, S> {
    type Product = (S::Product, Vec<Claims>);

    fn accept(
        &mut self,
        visit: &Visit<'_>,
        (product, claims): Self::Product,
        observer: &mut dyn Observer,
    ) -> Result<(), Error> {
        claims.iter().for_each(|claims| self.checker.add(claims));
        self.output.accept(visit, product, observer)
    }

    fn takes_portions(&self) -> bool {
        self.output.takes_portions()
    }
}
