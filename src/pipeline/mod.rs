//! The jobs, from inputs to outputs. Each returns data or writes to what it is given, and prints nothing.

mod batches;
pub mod check;
pub mod classify;
pub mod convert;
pub mod diff;
pub mod documents;
pub mod example;
pub mod extract;
pub mod inspect;
pub mod joined;
pub mod kb;
mod line_files;
pub mod load;
pub mod loader;
pub mod matching;
pub mod ontology;
pub mod output;
pub mod pairing;
pub mod parallel;
pub mod query;
pub mod report;
pub mod run;
pub mod settings;
pub mod sink;
mod strict;
pub mod walk;
mod watch;
