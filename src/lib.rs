//! Shod turns legacy HTML into checked knowledge.

mod diagnostic;
mod input;
mod model;
mod value;
mod yaml;

pub use diagnostic::{Error, Finding, Severity};
