//! A page's records as typed values, each with its line.
//!
//! Run it from the root of the repository: `cargo run --example extract`.

use std::error::Error;
use std::io::Write;

use shod::{Engine, Value};

fn main() -> Result<(), Box<dyn Error>> {
    run(&mut std::io::stdout())
}

/// The tests call this too.
pub fn run(out: &mut impl Write) -> Result<(), Box<dyn Error>> {
    let engine = Engine::new();
    let wrapper = engine.wrapper("wrappers/faculty.yaml")?;
    let (records, report) = engine.extract(&wrapper, &["fixtures/site/faculty.html".into()])?;
    for record in &records {
        let name = record.get("name").unwrap_or_default();
        match record.value("joined") {
            Some(Value::Date(day)) => writeln!(out, "line {}: {name} joined on {day}", record.line())?,
            _ => writeln!(out, "line {}: {name}", record.line())?,
        }
    }
    writeln!(out, "{} records, {} rejected", report.records(), report.rejected())?;
    Ok(())
}
