//! The faults of some markup that is in memory.
//!
//! Run it from the root of the repository: `cargo run --example check`.

use std::error::Error;
use std::io::Write;

use shod::{Engine, Input};

fn main() -> Result<(), Box<dyn Error>> {
    run(&mut std::io::stdout())
}

/// The tests call this too.
pub fn run(out: &mut impl Write) -> Result<(), Box<dyn Error>> {
    let markup = r#"<INSTANCE KEY="http://cs.example.edu/~ada/">
<USE-ONTOLOGY ID="cs-dept-ontology" VERSION="1.0" PREFIX="cs">
<CATEGORY NAME="cs.Profesor">
</INSTANCE>"#;
    let engine = Engine::options().ontologies("fixtures/ontologies").build()?;
    let report = engine.check(&[Input::bytes("ada.html", markup)])?;
    for finding in report.findings() {
        let line = finding.line().unwrap_or_default();
        writeln!(out, "line {line}: {}: {}", finding.code(), finding.help().unwrap_or_default())?;
    }
    Ok(())
}
