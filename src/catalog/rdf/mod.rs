//! RDF documents to ontologies and claims. RDF has no prefixes to declare and no closed vocabulary, so what is an
//! error in SHOE is at most a warning here.

mod built_in;
mod data;
mod expectations;
mod imports;
mod library;
mod redirects;
mod signature;
mod vocabulary;

pub use built_in::{implied_by, imports as built_in_imports, lists};
pub use data::{Terms, instances};
pub use expectations::Expectations;
pub use library::{Library, Volume};
pub use vocabulary::{namespace_of, prefixes, usual_prefix};
