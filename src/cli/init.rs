//! `shod init`.

use std::path::PathBuf;

use super::console::Console;
use crate::diagnostic::Error;
use crate::pipeline::example;

/// Write a working example: a page, an ontology and a wrapper
#[derive(clap::Args)]
#[command(after_help = "Example:\n  shod init demo && shod run demo/faculty.yaml")]
pub struct Arguments {
    /// The folder, which is made if need be
    #[arg(value_name = "DIR", default_value = ".")]
    folder: PathBuf,
}

impl Arguments {
    pub fn run(self, console: &mut Console) -> Result<(), Error> {
        for path in example::write(&self.folder, example::FACULTY)? {
            console.say(&format!("wrote {}", path.display()));
        }
        console.say(&format!("next: shod run {}", self.folder.join(example::WRAPPER).display()));
        Ok(())
    }
}
