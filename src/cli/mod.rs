//! One file a command: arguments, printing, exit status. No logic.

mod check;
mod classify;
mod console;
mod convert;
mod crawl;
mod diff;
mod explain;
mod extract;
mod init;
mod inspect;
mod kb;
mod learn;
mod manual;
mod matching;
mod ontology;
mod options;
mod query;
mod run;
mod schema;
#[cfg(feature = "studio")]
mod serve;
mod signals;
mod stdout;
mod test;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use self::console::Console;
use self::signals::Stop;
use crate::diagnostic::Error;

const EXAMPLES: &str = "\
Examples:
  shod extract staff.html                 Print a page's main table or list as CSV
  shod init demo                          Write a working example
  shod run demo/faculty.yaml              Turn its page into checked SHOE markup
  shod extract demo/faculty.yaml          See the records alone, as CSV
  shod inspect demo/faculty.html          List a page's tables and lists

Exit status: 0 clean (warnings allowed), 1 errors in what was read, 2 the job could not be done.";

/// Turns legacy HTML into knowledge that is checked against an ontology
#[derive(Parser)]
#[command(name = "shod", version, after_help = EXAMPLES, max_term_width = 110)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    console: console::Options,
}

#[derive(Subcommand)]
enum Command {
    Run(run::Arguments),
    Extract(extract::Arguments),
    Check(check::Arguments),
    Query(query::Arguments),
    Convert(convert::Arguments),
    Match(matching::Arguments),
    Diff(diff::Arguments),
    Ontology(ontology::Arguments),
    Learn(learn::Arguments),
    Test(test::Arguments),
    Crawl(crawl::Arguments),
    Kb(kb::Arguments),
    #[cfg(feature = "studio")]
    Serve(serve::Arguments),
    Inspect(inspect::Arguments),
    Init(init::Arguments),
    Explain(explain::Arguments),
    Schema(schema::Arguments),
    Completions(manual::Completions),
    Man(manual::Man),
}

impl Command {
    fn stop(&self, console: &Console) -> Stop {
        let between_pages = Stop::BetweenPages(console.cancellation.clone());
        match self {
            Command::Run(_) | Command::Match(_) | Command::Extract(_) | Command::Crawl(_) => between_pages,
            Command::Kb(arguments) if arguments.adds() => between_pages,
            #[cfg(feature = "studio")]
            Command::Serve(_) => Stop::Killed,
            Command::Init(_) | Command::Completions(_) | Command::Man(_) => Stop::Killed,
            Command::Explain(_) | Command::Schema(_) => Stop::Killed,
            _ => Stop::AtOnce,
        }
    }

    fn run(self, console: &mut Console) -> Result<(), Error> {
        match self {
            Command::Run(arguments) => arguments.run(console),
            Command::Extract(arguments) => arguments.run(console),
            Command::Check(arguments) => arguments.run(console),
            Command::Query(arguments) => arguments.run(console),
            Command::Convert(arguments) => arguments.run(console),
            Command::Match(arguments) => arguments.run(console),
            Command::Diff(arguments) => arguments.run(console),
            Command::Ontology(arguments) => arguments.run(console),
            Command::Learn(arguments) => arguments.run(console),
            Command::Test(arguments) => arguments.run(console),
            Command::Crawl(arguments) => arguments.run(console),
            Command::Kb(arguments) => arguments.run(console),
            #[cfg(feature = "studio")]
            Command::Serve(arguments) => arguments.run(console),
            Command::Inspect(arguments) => arguments.run(console),
            Command::Init(arguments) => arguments.run(console),
            Command::Explain(arguments) => arguments.run(),
            Command::Schema(arguments) => arguments.run(),
            Command::Completions(arguments) => arguments.run(),
            Command::Man(arguments) => arguments.run(),
        }
    }
}

/// Runs the `shod` command with the process's arguments. It is here for the binary, and is no part of the API.
#[doc(hidden)]
pub fn command_line() -> ExitCode {
    command_line_of(std::env::args_os())
}

/// The same with these arguments, of which the first is the program. It is here for the Python package.
#[doc(hidden)]
pub fn command_line_of(arguments: impl IntoIterator<Item = std::ffi::OsString>) -> ExitCode {
    let cli = Cli::parse_from(arguments);
    let mut console = Console::new(cli.console);
    signals::listen(cli.command.stop(&console));
    let result = cli.command.run(&mut console);
    console.close(result)
}
