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
//!
//! An [`Engine`] does the commands' main jobs, from paths or from bytes. The programs in
//! `examples/` show each job.
//!
//! The Cargo features `cli`, `kb`, `studio` and `web` are on by default. The API is the same without them: a job that
//! needs SQLite or the network then has the finding `not-built`.

// What only the command or the studio uses is still there without them.
#![cfg_attr(not(all(feature = "kb", feature = "studio", feature = "web")), allow(dead_code, unused_imports))]

mod catalog;
mod check;
#[cfg(feature = "cli")]
mod cli;
mod crawl;
mod diagnostic;
mod diff;
mod emit;
mod extract;
mod identity;
mod input;
mod kb;
mod learn;
mod library;
mod map;
mod model;
mod open;
mod page;
mod pipeline;
mod project;
mod rdf;
mod reason;
mod records;
mod shacl;
mod shoe;
mod sparql;
mod store;
#[cfg(feature = "studio")]
mod studio;
mod value;
mod wrapper;
mod yaml;

#[cfg(feature = "cli")]
pub use cli::{command_line, command_line_of};
pub use diagnostic::{Error, Finding, Severity};
pub use diff::{Change, Difference};
pub use emit::Format;
pub use input::Cancellation;
pub use library::{
    Amended, Amendment, Answers, Column, Engine, Guess, Inference, Input, KnowledgeBase, Match, Options, Report,
    StoredSource, Table, TableOptions, Term, Wrapper, check,
};
pub use records::{Field, Record, Value};
