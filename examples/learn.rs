//! A wrapper from two example records, tried at once on its page.
//!
//! Run it from the root of the repository: `cargo run --example learn`.

use std::error::Error;
use std::io::Write;

use shod::{Engine, Input};

fn main() -> Result<(), Box<dyn Error>> {
    run(&mut std::io::stdout())
}

/// The tests call this too.
pub fn run(out: &mut impl Write) -> Result<(), Box<dyn Error>> {
    let page = "<UL><LI><B>Ada Quill</B>, room 12<LI><B>Ned Rook</B>, room 7<LI><B>Wen Tern</B>, room 31</UL>";
    let pages = [Input::bytes("staff.html", page)];
    let examples = Input::bytes("examples.csv", "name,room\nAda Quill,12\nNed Rook,7\n");
    let engine = Engine::new();
    let (yaml, _) = engine.learn(&pages, Some(examples), None)?;
    writeln!(out, "{yaml}")?;

    let wrapper = engine.wrapper(Input::bytes("staff.yaml", yaml))?;
    for record in engine.extract(&wrapper, &pages)?.0 {
        writeln!(out, "{:?}", Vec::from_iter(record.fields()))?;
    }
    Ok(())
}
