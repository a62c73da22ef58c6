//! `shod serve`.

use super::console::Console;
use crate::diagnostic::{Error, Finding};

#[derive(clap::Args)]
#[command(hide = true)]
pub struct Arguments {}

impl Arguments {
    pub fn run(self, _console: &mut Console) -> Result<(), Error> {
        Err(Finding::error("usage", "`shod serve` is not built yet").into())
    }
}
