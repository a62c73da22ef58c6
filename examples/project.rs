//! A project's merges, and its graph with one key for each person.
//!
//! Run it from the root of the repository: `cargo run --example project`.

use std::error::Error;
use std::io::Write;

use shod::{Engine, Format};

fn main() -> Result<(), Box<dyn Error>> {
    run(&mut std::io::stdout())
}

/// The tests call this too.
pub fn run(out: &mut impl Write) -> Result<(), Box<dyn Error>> {
    let engine = Engine::new();
    let project = engine.wrapper("fixtures/project/department.yaml")?;
    let (matches, _) = engine.matches(&project)?;
    for pair in matches.iter().filter(|pair| pair.is_same()) {
        let [left, right] = pair.keys();
        writeln!(out, "# {right} is {left}: {}", pair.why())?;
    }
    let report = engine.run(&[&project], &[], Format::Turtle, &mut *out)?;
    writeln!(out, "# {} keys merged", report.merged())?;
    Ok(())
}
