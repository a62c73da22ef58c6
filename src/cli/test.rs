//! `shod test`.

use std::io::Write;
use std::path::PathBuf;

use super::console::Console;
use super::stdout::stdout;
use crate::diagnostic::Observer;
use crate::diagnostic::{Error, Finding, count};
use crate::input::Named;
use crate::learn::verify::{Score, test_file};
use crate::open::{self, Wanted};

const EXAMPLES: &str = "\
Examples:
  shod test faculty.yaml
  shod test wrappers/";

/// Check that wrappers still give the records stored under their `examples`
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// Wrappers, or folders of them
    #[arg(value_name = "WRAPPER", required = true)]
    wrappers: Vec<PathBuf>,
}

impl Arguments {
    pub fn run(self, console: &mut Console) -> Result<(), Error> {
        let engine = console.engine_options().build()?;
        let access = &engine.settings().access;
        let inputs = open::list(access, &Named::paths(&self.wrappers), Wanted::YAML).into_inputs()?;
        let (mut out, mut total, mut broken) = (stdout(), Score::default(), 0);
        for input in &inputs {
            let verdict = match test_file(access, input, console) {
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
