//! SHOE in HTML, XML and YAML, to documents whose names are not yet resolved.
//!
//! HTML is read from the tag stream: a tree builder would nest the elements that have no end tag, and would lower
//! the case of the bare strings of version 0.96.

mod clauses;
mod definitions;
mod document;
mod element;
mod html;
mod instances;
mod notation;
mod reader;
mod xml;
mod yaml;
mod yaml_keys;

use std::sync::Arc;

pub use clauses::clauses;
pub use document::{
    Body, Clause, Declaration, Dialect, Document, Draft, Form, Inference, Parameter, Predicate, Speaker, Use, Value,
    Word,
};
pub use notation::{Notation, spell_in};
pub use yaml::{has_top_key, read_yaml};
pub use yaml_keys::ONTOLOGY as YAML_ONTOLOGY;

use crate::diagnostic::Source;

/// Reads markup in HTML or XML, of either version.
pub fn read(source: &Arc<Source>) -> Document {
    if xml::is_shoe(source.text()) { xml::read(source) } else { html::read(source) }
}
