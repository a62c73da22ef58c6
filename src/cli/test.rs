//! `shod test`.

use std::io::Write;
use std::path::PathBuf;

use super::console::Console;
use super::options::Params;
use super::stdout::stdout;
use crate::diagnostic::Observer;
use crate::diagnostic::{Error, Finding, count};
use crate::input::Named;
use crate::learn::verify::{Score, test_file};
use crate::open::{self, Wanted};
use crate::project;

const EXAMPLES: &str = "\
Examples:
  shod test faculty.yaml
  shod test wrappers/";

/// Check that wrappers still give the records stored under their `examples`
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// Wrappers, projects, or folders of them
    #[arg(value_name = "WRAPPER", required = true)]
    wrappers: Vec<PathBuf>,
    #[command(flatten)]
    params: Params,
}

impl Arguments {
    pub fn run(self, console: &mut Console) -> Result<(), Error> {
        let engine = self.params.add_to(console.engine_options()).build()?;
        let access = &engine.settings().access;
        let mut listing = open::list(access, &Named::paths(&self.wrappers), Wanted::YAML);
        project::drop_parts(access, &mut listing);
        let inputs = listing.into_inputs()?;
        let (mut out, mut total, mut broken) = (stdout(), Score::default(), 0);
        for input in &inputs {
            let verdict = match test_file(engine.settings(), input, console) {
                None => {
                    broken += 1;
                    "FAILED: the wrapper is wrong".into()
                }
                Some(score) => {
                    total += score;
                    score.to_string()
                }
            };
            writeln!(out, "{}: {verdict}", input.name())?;
            out.flush()?;
        }
        if total.passed + total.failed + broken == 0 {
            let help = "add `examples: [{page: FILE, records: [{FIELD: VALUE}]}]`; `shod learn` writes them for you";
            console.finding(Finding::error("no-examples", "there is no example to test").advise(help));
        }
        let (wrappers, passed) = (count(inputs.len(), "wrapper"), count(total.passed, "example"));
        console.conclude_with(format!("{wrappers}, {passed} passed, {} failed", total.failed));
        Ok(())
    }
}
