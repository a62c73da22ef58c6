//! Stores a wrapper's claims, asks about them, and forgets them.
//!
//! Run it from the root of the repository: `cargo run --example knowledge_base`.

use std::error::Error;
use std::io::Write;

use shod::Engine;

fn main() -> Result<(), Box<dyn Error>> {
    run(&mut std::io::stdout())
}

/// The tests call this too.
pub fn run(out: &mut impl Write) -> Result<(), Box<dyn Error>> {
    let folder = tempfile::tempdir()?;
    let engine = Engine::new();
    let wrapper = engine.wrapper("wrappers/faculty.yaml")?;
    let base = engine.knowledge_base(folder.path().join("campus.kb"))?;
    writeln!(out, "stored {} claims", base.store(&[&wrapper], &[])?.claims())?;
    writeln!(out, "again: {} page unchanged", base.store(&[&wrapper], &[])?.unchanged())?;
    for source in base.sources()? {
        writeln!(out, "{} claims from {}", source.claims, source.url)?;
    }
    let (answers, _) = base.query("Faculty(?person)", &[])?;
    writeln!(out, "{} members of the faculty", answers.rows().len())?;
    writeln!(out, "{} claims are sound", base.verify()?.claims())?;
    writeln!(out, "forgot {} claims", base.forget("*/faculty.html")?.claims())?;
    Ok(())
}
