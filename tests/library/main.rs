//! The library as a program uses it, and its agreement with the commands.

mod agreement;
mod engines;
mod examples;
#[path = "../support/mod.rs"]
mod support;
