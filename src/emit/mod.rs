//! Records, claims and ontologies to text, and text to files.

pub mod annotated;
pub mod answers;
mod claims;
mod differences;
mod explain;
mod file;
mod markup;
pub mod ontology;
mod pairs;
mod records;
mod rejects;
mod sentences;
mod stencil;
mod terminal;
pub mod tree;
mod view;

pub use claims::{Document, Format, Piece, Subject, Writer};
pub use differences::{DifferenceFormat, DifferenceStyle};
pub use explain::explain;
pub use file::{Inputs, OutputFile, write_whole};
pub use markup::escape;
pub use pairs::pairs;
pub use records::{RecordFormat, RecordStyle, Rows, Sheet};
pub use rejects::RejectFormat;
pub use sentences::{is_naming, sentences};
pub use terminal::TerminalGuard;
