//! Where the products of a walk go: a [`Sink`] for each destination.

mod checked;
mod folder;
mod in_place;
mod memory;
mod store;
mod stream;

use std::path::PathBuf;

pub use self::checked::CheckedSink;
pub use self::folder::FolderSink;
pub use self::in_place::InPlaceSink;
pub use self::memory::MemorySink;
pub use self::store::{Resuming, StoreSink, StoreWork, check_stored};
pub use self::stream::{SinglePageSink, StreamSink};
use super::walk::Visit;
use crate::diagnostic::{Error, Observer};
use crate::input::Input;
use crate::store::Stamp;

/// A walk calls `accept` for each page that gave a product, in input order and on one thread, after it has told that
/// page's findings. An error ends the walk. Whoever made the sink finishes it after the walk; a sink that is dropped
/// unfinished leaves no half-written file.
///
/// A page is accepted again if a link brings one more wrapper to it. That visit has the earlier wrappers as repeats,
/// so a sink that keeps one result for each page replaces it, and any other takes only what is new.
pub trait Sink {
    type Product: Send + 'static;

    fn accept(&mut self, visit: &Visit<'_>, product: Self::Product, observer: &mut dyn Observer) -> Result<(), Error>;

    /// Whether a long file may be accepted in several portions, as if each were a page.
    fn takes_portions(&self) -> bool {
        false
    }

    /// A [`StoreSink`] calls this in place of `accept` for a page whose earlier output stays.
    fn leave(&mut self, _page: &Input) {}

    /// The file with other content that accepting a page's product would replace.
    fn displaced_file(&mut self, _page: &Input, _product: &Self::Product) -> Option<PathBuf> {
        None
    }

    /// The file that the last `accept` wrote, if a later run may leave it as it is.
    fn last_file(&self) -> Option<Stamp> {
        None
    }
}

/// The sink of a job that only gathers its products.
pub struct Callback<'a, P>(pub &'a mut dyn FnMut(P) -> Result<(), Error>);

impl<P: Send + 'static> Sink for Callback<'_, P> {
    type Product = P;

    fn accept(&mut self, _: &Visit<'_>, product: P, _: &mut dyn Observer) -> Result<(), Error> {
        (self.0)(product)
    }

    fn takes_portions(&self) -> bool {
        true
    }
}
