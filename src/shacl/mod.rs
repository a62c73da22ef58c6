//! SHACL Core and SHACL-SPARQL.
//!
//! [`Shapes::read`] compiles files of shapes. [`Data`] keeps the triples that they can see, each with its place, and
//! [`validate`] gives a finding for each result. [`report`] writes those findings as the W3C's validation report.

mod closed;
mod cycles;
mod data;
mod graph;
mod names;
mod path;
mod query;
mod read;
mod report;
mod shape;
mod validator;
mod values;
mod wording;

pub use data::Data;
pub use names::Names;
pub use read::{ShapesFile, has_targets, speaks_shacl};
pub use report::report;
pub use shape::{Demand, Need, Shapes};
pub use validator::validate;

/// SHACL's namespace.
const SH: &str = "http://www.w3.org/ns/shacl#";
