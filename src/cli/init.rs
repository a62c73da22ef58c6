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
    /// Write a project too, which makes one graph of two pages
    #[arg(long)]
    project: bool,
}

impl Arguments {
    pub fn run(self, console: &mut Console) -> Result<(), Error> {
        let (files, first) =
            if self.project { (example::DEPARTMENT, example::PROJECT) } else { (example::FACULTY, example::WRAPPER) };
        for path in example::write(&self.folder, files)? {
            console.say(&format!("wrote {}", path.display()));
        }
        console.say(&format!("next: shod run {}", self.folder.join(first).display()));
        Ok(())
    }
}
