//! The reasoner on small ontologies in Turtle, and on random ones beside a search through all small interpretations.

mod examples;
mod random;

use std::time::Duration;

use super::{Deadline, Limit, Reasoner};
use crate::model::axiom::Statement;

fn reasoner(statements: &[Statement]) -> Reasoner<'_> {
    Reasoner::new(statements.iter().collect(), &[], Deadline::after(Duration::from_secs(120)))
}

fn is_consistent(statements: &[Statement]) -> Result<bool, Limit> {
    Ok(reasoner(statements).model()?.is_some())
}
