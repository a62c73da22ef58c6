//! Shod turns legacy HTML into knowledge that is checked against an ontology.
//!
//! A YAML *wrapper* says where a page's records and fields are, and what they mean in an ontology:
//!
//! ```
//! use shod::{Format, Wrapper};
//!
//! let wrapper = Wrapper::load("wrappers/faculty.yaml")?;
//! let mut markup = Vec::new();
//! let report = wrapper.run(&["fixtures/site/faculty.html"], Format::Shoe, &mut markup)?;
//! for finding in report.findings() {
//!     eprintln!("{finding}"); // with its file, line and what to do
//! }
//! assert!(report.is_clean());
//! assert!(String::from_utf8(markup)?.contains(r#"<CATEGORY NAME="cs.Chair">"#));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod catalog;
mod cli;
mod crawl;
mod diagnostic;
mod emit;
mod extract;
mod input;
mod kb;
mod learn;
mod library;
mod map;
mod model;
mod open;
mod page;
mod pipeline;
mod rdf;
mod reason;
mod shoe;
mod sparql;
mod studio;
mod value;
mod wrapper;
mod yaml;

pub use cli::command_line;
pub use diagnostic::{Error, Finding, Severity};
pub use emit::Format;
pub use input::Cancellation;
pub use library::{Record, Report, Wrapper, check};
