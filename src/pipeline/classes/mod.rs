//! Class reasoning over loaded knowledge: `check --complete`, `ontology classify` and `query --inference complete`.

mod check;
mod classify;
mod findings;
mod mapping;
mod names;
mod premises;
mod why;

use std::time::Duration;

pub use check::check;
pub use classify::{Classification, Link, classify};
pub use why::{Answer, Why, why};

/// How long class reasoning may take, unless the user says otherwise.
pub const TIME_LIMIT: Duration = Duration::from_secs(60);
