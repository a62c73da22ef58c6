//! One question as a list of atoms, and one in SPARQL, asked of a wrapper's pages.
//!
//! Run it from the root of the repository: `cargo run --example query`.

use std::error::Error;
use std::io::Write;

use shod::Engine;

fn main() -> Result<(), Box<dyn Error>> {
    run(&mut std::io::stdout())
}

/// The tests call this too.
pub fn run(out: &mut impl Write) -> Result<(), Box<dyn Error>> {
    let engine = Engine::new();
    let files = ["wrappers/faculty.yaml".into()];
    let (answers, _) = engine.query("Chair(?person), name(?person, ?name)", &files)?;
    for name in answers.values("name") {
        writeln!(out, "chair: {}", name.text())?;
    }
    let (answers, _) = engine.query("SELECT (COUNT(*) AS ?people) { ?person a cs:Faculty }", &files)?;
    for people in answers.values("people") {
        writeln!(out, "faculty: {}", people.text())?;
    }
    Ok(())
}
