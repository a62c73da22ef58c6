//! Products in boxes. The walk and its threads are compiled once, where each kind of sink would have its own copy.

use std::any::Any;

use super::Visit;
use crate::diagnostic::{Error, Observer};
use crate::pipeline::sink::Sink;

pub type Product = Box<dyn Any + Send>;

/// Takes its own sink's products out of their boxes.
pub struct Unboxing<'s, S>(pub &'s mut S);

impl<S: Sink> Sink for Unboxing<'_, S> {
    type Product = Product;

    fn accept(&mut self, visit: &Visit<'_>, product: Product, observer: &mut dyn Observer) -> Result<(), Error> {
        let product = product.downcast().expect("`Walk::run` boxes only this sink's products");
        self.0.accept(visit, *product, observer)
    }

    fn takes_portions(&self) -> bool {
        self.0.takes_portions()
    }
}
