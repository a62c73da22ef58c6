//! `shod serve`.

use std::io::Write;
use std::path::PathBuf;
use std::time::Duration;

use super::console::Console;
use crate::diagnostic::Error;
use crate::studio::Server;

const EXAMPLES: &str = "\
Examples:
  shod serve                        In an empty folder it offers an example
  shod serve site/ --kb site.kb --port 8040";

/// Open the studio: wrap, annotate and search pages in a browser
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The folder to work in; nothing outside it is read or written
    #[arg(value_name = "DIR", default_value = ".")]
    folder: PathBuf,
    /// The port, on 127.0.0.1 [default: a free one]
    #[arg(long, value_name = "N", default_value_t = 0, hide_default_value = true)]
    port: u16,
    /// Search this knowledge base too
    #[arg(long, value_name = "FILE")]
    kb: Option<PathBuf>,
    /// Stop a query that takes longer
    #[arg(long, value_name = "SECONDS", default_value_t = 20, value_parser = clap::value_parser!(u64).range(1..=86_400))]
    time_limit: u64,
}

impl Arguments {
    pub fn run(self, console: &mut Console) -> Result<(), Error> {
        let server = Server::bind(&self.folder, self.kb.as_deref(), self.port, Duration::from_secs(self.time_limit))?;
        writeln!(std::io::stdout(), "{}", server.address())?;
        console.say(&format!(
            "Open that address in a browser; Ctrl-C stops the studio.\nSPARQL: {}",
            server.sparql_address()
        ));
        server.run()
    }
}
