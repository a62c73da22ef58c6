//! Findings, progress and the closing summary, and the exit status that follows from them.

use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;
use std::time::{Duration, Instant};

use clap::{Args, ColorChoice};
use indexmap::IndexMap;
use indicatif::{ProgressBar, ProgressStyle};

use crate::diagnostic::Observer;
use crate::diagnostic::{Error, Finding, count, printable};
use crate::input::Cancellation;
use crate::library::{self, Engine};
use crate::records::Summary;

/// Findings of one kind that are shown before the rest are only counted.
const SHOWN: usize = 10;
/// A run that is over sooner shows no progress bar.
const PATIENCE: Duration = Duration::from_millis(700);

#[derive(Args)]
#[command(next_help_heading = "Messages")]
pub struct Options {
    /// When to colour messages
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto", display_order = 100)]
    color: ColorChoice,
    /// Show errors only: no warnings, progress or summary
    #[arg(short, long, global = true, display_order = 100)]
    quiet: bool,
    /// Show every finding, and not just the first ten of each kind
    #[arg(long, global = true, display_order = 100)]
    all_findings: bool,
}

/// Where findings go.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Channel {
    Messages,
    /// They are the command's result.
    Output,
    JsonOutput,
}

pub struct Console {
    options: Options,
    pub channel: Channel,
    /// Set by Ctrl-C.
    pub cancellation: Cancellation,
    errors: usize,
    warnings: usize,
    /// How many findings there were of each code, for each topic that they have.
    kinds: IndexMap<(&'static str, String), usize>,
    /// The command writes more than one output, so a closed pipe may leave another unfinished.
    pub has_several_outputs: bool,
    /// The job could not be done, or not whole.
    pub is_undone: bool,
    /// A comparison has found some.
    pub has_differences: bool,
    summary: Option<String>,
    started: Instant,
    bar: Option<ProgressBar>,
}

impl Console {
    pub fn new(options: Options) -> Self {
        match options.color {
            ColorChoice::Always => anstream::ColorChoice::Always.write_global(),
            ColorChoice::Never => anstream::ColorChoice::Never.write_global(),
            ColorChoice::Auto => {}
        }
        Self {
            options,
            channel: Channel::Messages,
            cancellation: Cancellation::default(),
            errors: 0,
            warnings: 0,
            kinds: IndexMap::new(),
            has_several_outputs: false,
            is_undone: false,
            has_differences: false,
            summary: None,
            started: Instant::now(),
            bar: None,
        }
    }

    /// Those of an engine that Ctrl-C stops.
    pub fn engine_options(&self) -> library::Options {
        Engine::options().cancellation(self.cancellation.clone())
    }

    /// A line for the user that is no result.
    pub fn say(&self, text: &str) {
        if !self.options.quiet {
            self.print(Channel::Messages, &printable(text));
        }
    }

    fn print(&self, channel: Channel, text: &str) {
        // A message that cannot be shown changes neither the job nor its status.
        let print = || match channel {
            Channel::Messages => writeln!(anstream::stderr(), "{text}"),
            _ => writeln!(anstream::stdout(), "{text}"),
        };
        let _ = self.bar.as_ref().map_or_else(print, |bar| bar.suspend(print));
    }

    /// Sets the closing line from a job's counts. `noun` is what it reads: pages or files.
    pub fn conclude(&mut self, summary: &Summary, noun: &str) {
        let counted = |number: usize, noun: &str, what: &str| (number > 0).then(|| count(number, noun) + what);
        let parts = [
            Some(count(summary.pages, noun)),
            counted(summary.unreadable, noun, " unreadable"),
            counted(summary.broken_off, "archive", " cut short"),
            (summary.unchanged > 0).then(|| format!("{} unchanged", summary.unchanged)),
            (summary.gone > 0).then(|| format!("{} gone", summary.gone)),
            (summary.barred > 0).then(|| format!("{} barred to robots", summary.barred)),
            counted(summary.skipped, "other file", " passed over"),
            counted(summary.wrappers, "wrapper", ""),
            counted(summary.ontologies, "ontology", ""),
            counted(summary.records, "record", ""),
            (summary.rejected > 0).then(|| format!("{} rejected", summary.rejected)),
            (summary.passed.filtered > 0).then(|| format!("{} passed over by `where`", summary.passed.filtered)),
            counted(summary.passed.sections, "section row", " passed over"),
            counted(summary.passed.hidden, "hidden row", " passed over"),
            counted(summary.passed.before_first, "row", " before the first that `begins` a record"),
            counted(summary.claims, "claim", ""),
            counted(summary.merged, "key", " merged"),
            counted(summary.dropped, "stored claim", " dropped"),
        ];
        self.conclude_with(parts.into_iter().flatten().collect::<Vec<_>>().join(", "));
        self.is_undone |= !summary.is_whole();
    }

    /// Sets the closing line, to which the counts of errors and warnings are added.
    pub fn conclude_with(&mut self, summary: String) {
        self.summary = Some(summary);
    }

    pub fn close(mut self, result: Result<(), Error>) -> ExitCode {
        self.bar.take().inspect(|bar| bar.finish_and_clear());
        match result {
            Err(error) if error.is_closed_pipe() && !self.has_several_outputs => return self.status(),
            Err(error) => {
                (self.is_undone, self.options.all_findings, self.summary) = (true, true, None);
                error.findings().into_iter().for_each(|finding| self.show(&finding));
            }
            Ok(()) => {}
        }
        for ((code, topic), number) in self.kinds.iter().filter(|(_, number)| **number > SHOWN) {
            let more = count(number - SHOWN, &format!("more `{code}` finding"));
            self.print(self.channel, &printable(&format!("{more}{topic} not shown; `--all-findings` shows every one")));
        }
        if let Some(summary) = &self.summary {
            self.say(&format!("{summary}; {}, {}", count(self.errors, "error"), count(self.warnings, "warning")));
        }
        self.status()
    }

    fn status(&self) -> ExitCode {
        ExitCode::from(if self.is_undone { 2 } else { u8::from(self.errors > 0 || self.has_differences) })
    }

    fn show(&self, finding: &Finding) {
        match self.channel {
            Channel::JsonOutput => self.print(self.channel, &escape_controls(&finding.to_json().to_string())),
            channel => self.print(channel, &(finding.styled() + "\n")),
        }
    }
}

/// JSON escapes the controls below the space, and may leave the others as they are.
pub fn escape_controls(json: &str) -> String {
    json.chars().map(|c| if c.is_control() { format!("\\u{:04x}", u32::from(c)) } else { c.into() }).collect()
}

impl Observer for Console {
    fn finding(&mut self, finding: Finding) {
        *if finding.is_error() { &mut self.errors } else { &mut self.warnings } += 1;
        self.is_undone |= finding.is_unreadable() && finding.origin().is_none();
        if self.options.quiet && !finding.is_error() {
            return;
        }
        if !self.options.all_findings && self.channel != Channel::JsonOutput {
            let topic = finding.topic().map(|topic| format!(" about {topic}")).unwrap_or_default();
            if *self.kinds.entry((finding.code(), topic)).and_modify(|seen| *seen += 1).or_insert(1) > SHOWN {
                return;
            }
        }
        self.show(&finding);
    }

    fn progress(&mut self, done: usize, total: usize) {
        if self.bar.is_none() && !self.options.quiet && self.started.elapsed() > PATIENCE && io::stderr().is_terminal()
        {
            let layout =
                if total > 0 { "{wide_bar} {human_pos}/{human_len}, {eta} left" } else { "{spinner} {human_pos}" };
            self.bar = ProgressStyle::with_template(layout).ok().map(|style| ProgressBar::new(0).with_style(style));
        }
        if let Some(bar) = &self.bar {
            bar.set_length(total as u64);
            bar.set_position(done as u64);
        }
    }
}
