//! Source positions, findings and how they print; the limits.

pub mod codes;
pub mod deadline;
mod error;
mod finding;
pub mod limits;
mod observer;
mod render;
mod source;
mod wording;

pub use error::Error;
pub use finding::{Finding, Severity};
pub use observer::Observer;
pub use source::{Origin, Portion, Sheet, Source, Span};
pub use wording::{circle, count, listing, nearest, printable, quoted, suggestion};
