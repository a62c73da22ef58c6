//! Shod turns legacy HTML into checked knowledge.

mod catalog;
mod diagnostic;
mod extract;
mod input;
mod map;
mod model;
mod page;
mod rdf;
mod reason;
mod shoe;
mod sparql;
mod value;
mod yaml;

pub use diagnostic::{Error, Finding, Severity};
