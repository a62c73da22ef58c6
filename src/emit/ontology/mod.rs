//! Ontologies to text: in each syntax of SHOE, and as an outline or a list of changes for people.

mod changes;
mod element;
mod graph;
mod markup;
mod old;
mod outline;
mod page;
mod speller;
mod yaml;

pub use changes::{changes_json, write_changes};
pub use element::Syntax;
pub use markup::markup;
pub use old::old_markup;
pub use outline::Outline;
pub use speller::is_unpublished;
pub use yaml::yaml;
