//! `shod completions` and `shod man`, which come from the definitions of the other commands.

use std::io::Write;
use std::path::PathBuf;

use clap::CommandFactory;

use super::Cli;
use crate::diagnostic::Error;

/// Print completions for a shell
#[derive(clap::Args)]
#[command(after_help = "Example:\n  shod completions bash > ~/.local/share/bash-completion/completions/shod")]
pub struct Completions {
    shell: clap_complete::Shell,
}

impl Completions {
    pub fn run(self) -> Result<(), Error> {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Cli::command(), "shod", &mut script);
        Ok(std::io::stdout().write_all(&script)?)
    }
}

/// Print the man page
#[derive(clap::Args)]
#[command(after_help = "Example:\n  shod man --out-dir ~/.local/share/man/man1")]
pub struct Man {
    /// Write a page for each command into this folder
    #[arg(long, value_name = "DIR")]
    out_dir: Option<PathBuf>,
}

impl Man {
    pub fn run(self) -> Result<(), Error> {
        let Some(folder) = self.out_dir else {
            return Ok(clap_mangen::Man::new(Cli::command()).render(&mut std::io::stdout())?);
        };
        let written = std::fs::create_dir_all(&folder).and_then(|()| clap_mangen::generate_to(Cli::command(), &folder));
        written.map_err(|cause| Error::Write { path: Some(folder), cause })
    }
}
