//! The jobs, from inputs to outputs. Each returns data or writes to what it is given, and prints nothing.

mod batches;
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
mod pairing;
pub mod parallel;
pub mod query;
pub mod records;
pub mod report;
pub mod resume;
pub mod run;
pub mod settings;
mod summary;
pub mod trail;
mod walk;

pub use summary::Summary;

pub use crate::diagnostic::Observer;
