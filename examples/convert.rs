//! Turtle in memory to N-Triples.
//!
//! Run it from the root of the repository: `cargo run --example convert`.

use std::error::Error;
use std::io::Write;

use shod::{Engine, Format, Input};

fn main() -> Result<(), Box<dyn Error>> {
    run(&mut std::io::stdout())
}

/// The tests call this too.
pub fn run(out: &mut impl Write) -> Result<(), Box<dyn Error>> {
    let turtle = "@prefix : <http://example.edu/> . :ada :advises :ned, :wen .";
    let report = Engine::new().convert(&[Input::bytes("advisors.ttl", turtle)], Format::NTriples, &mut *out)?;
    writeln!(out, "# {} claims", report.claims())?;
    Ok(())
}
