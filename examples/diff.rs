//! What has changed between two snapshots.
//!
//! Run it from the root of the repository: `cargo run --example diff`.

use std::error::Error;
use std::io::Write;

use shod::{Change, Engine, Input};

fn main() -> Result<(), Box<dyn Error>> {
    run(&mut std::io::stdout())
}

/// The tests call this too.
pub fn run(out: &mut impl Write) -> Result<(), Box<dyn Error>> {
    let old = Input::bytes("march.ttl", "@prefix : <http://example.edu/> . :ada :room 12 . :ned :room 14 .");
    let new = Input::bytes("april.ttl", "@prefix : <http://example.edu/> . :ada :room 31 . :wen :room 14 .");
    let (differences, report) = Engine::new().diff(&[old], &[new])?;
    for row in differences.iter().filter(|row| row.change() == Change::Changed) {
        let room = row.new_value().unwrap_or_default();
        writeln!(out, "{} has moved to {room}, says {}", row.key(), row.new_place().unwrap_or_default())?;
    }
    writeln!(out, "{} differences in {} claims", differences.len(), report.claims())?;
    Ok(())
}
