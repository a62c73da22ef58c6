//! Two wrappers' own pages as one checked graph in Turtle.
//!
//! Run it from the root of the repository: `cargo run --example run`.

use std::error::Error;
use std::io::Write;

use shod::{Engine, Format};

fn main() -> Result<(), Box<dyn Error>> {
    run(&mut std::io::stdout())
}

/// The tests call this too.
pub fn run(out: &mut impl Write) -> Result<(), Box<dyn Error>> {
    let engine = Engine::options().jobs(2).build()?;
    let faculty = engine.wrapper("wrappers/faculty.yaml")?;
    let courses = engine.wrapper("wrappers/courses.yaml")?;
    let report = engine.run(&[&faculty, &courses], &[], Format::Turtle, &mut *out)?;
    writeln!(out, "# {} pages, {} findings", report.pages(), report.findings().len())?;
    Ok(())
}
