//! The jobs, from inputs to outputs. Each returns data or writes to what it is given, and prints nothing.

pub mod check;
pub mod classes;
pub mod convert;
pub mod example;
pub mod extract;
pub mod inspect;
pub mod joined;
pub mod kb;
pub mod load;
pub mod ontology;
pub mod output;
pub mod pages;
mod pairing;
pub mod parallel;
pub mod query;
pub mod records;
pub mod report;
pub mod resume;
pub mod run;
mod summary;
mod tasks;
pub mod trail;
mod walk;

pub use summary::{Observer, Summary};
