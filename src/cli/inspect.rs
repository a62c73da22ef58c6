//! `shod inspect`.

use std::io::{self, Write};
use std::path::PathBuf;

use clap::ValueEnum;

use super::console::{Console, escape_controls};
use super::options::charset;
use super::stdout::stdout;
use crate::diagnostic::Observer;
use crate::diagnostic::{Error, count, printable};
use crate::input::Named;
use crate::open::{self, Wanted};
use crate::page::Charset;
use crate::pipeline::inspect::{Inspection, Structure, inspect};
use crate::records::Summary;

/// Characters of a line of samples, and the least that a cell gets.
const WIDTH: usize = 108;
const NARROWEST: usize = 14;

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    Text,
    Json,
}

/// List a page's tables and lists, with their lines, headers, sizes and first rows
#[derive(clap::Args)]
#[command(after_help = "Example:\n  shod inspect faculty.html --rows 5")]
pub struct Arguments {
    /// Files, folders, globs, or - for standard input
    #[arg(value_name = "PAGE", required = true)]
    pages: Vec<PathBuf>,
    /// How many rows or items of each to show
    #[arg(long, value_name = "N", default_value_t = 3)]
    rows: usize,
    /// How to print; `json` gives a line for each page
    #[arg(long, default_value = "text")]
    format: Format,
    /// Read the pages in this encoding, whatever they say
    #[arg(long, value_name = "NAME", value_parser = charset)]
    encoding: Option<Charset>,
}

impl Arguments {
    pub fn run(self, console: &mut Console) -> Result<(), Error> {
        let mut options = console.engine_options();
        options.settings.encoding = self.encoding;
        let engine = options.build()?;
        let access = &engine.settings().access;
        let listing = open::list_pages_else_data(access, &Named::paths(&self.pages));
        let mut summary = Summary { skipped: listing.passed_over, ..Summary::default() };
        let mut out = stdout();
        for item in listing.entries.iter().flat_map(|listed| open::items(access, listed, Wanted::PAGES)) {
            let mut findings = Vec::new();
            if let Some(input) = summary.admit(item, &mut findings) {
                summary.pages += 1;
                let found =
                    access.fetch(input).and_then(|input| inspect(engine.settings(), &input, self.rows, &mut findings));
                match (found, self.format) {
                    (Ok(found), Format::Text) => print(&found, &mut out)?,
                    (Ok(found), Format::Json) => {
                        writeln!(out, "{}", escape_controls(&serde_json::json!(found).to_string()))?
                    }
                    (Err(finding), _) => findings.push(finding),
                }
                out.flush()?;
            }
            console.findings(findings);
        }
        // What is printed says all that there is to say of the pages themselves.
        if summary.skipped + summary.broken_off > 0 {
            console.conclude(&summary, "page");
        }
        Ok(())
    }
}

fn print(inspection: &Inspection, out: &mut dyn Write) -> io::Result<()> {
    let tables = inspection.structures.iter().filter(|structure| structure.columns.is_some()).count();
    let (tables, lists) = (count(tables, "table"), count(inspection.structures.len() - tables, "list"));
    writeln!(out, "{} ({}): {tables}, {lists}\n", printable(&inspection.page), inspection.encoding)?;
    for structure in &inspection.structures {
        writeln!(out, "{}", title(structure))?;
        print_samples(structure, out)?;
        writeln!(out, "  records: {}\n", structure.records)?;
    }
    Ok(())
}

fn print_samples(structure: &Structure, out: &mut dyn Write) -> io::Result<()> {
    let header = Some(&structure.header).filter(|header| !header.is_empty());
    let rows: Vec<&Vec<String>> = header.into_iter().chain(&structure.first).collect();
    let columns = rows.iter().map(|row| row.len()).max().unwrap_or(0);
    let longest = |column: usize| rows.iter().filter_map(|row| row.get(column)).map(|text| text.chars().count()).max();
    // A header is shown whole, because a wrapper has to spell it.
    let room = |column: usize| structure.header.get(column).map_or(0, |name| name.chars().count()).max(NARROWEST);
    let widths: Vec<usize> =
        (0..columns).map(|column| longest(column).unwrap_or(0).min(room(column).max(WIDTH / columns))).collect();
    for (number, row) in rows.iter().enumerate() {
        let cells = row.iter().zip(&widths).map(|(text, &width)| format!("{:width$}", shortened(text, width)));
        writeln!(out, "    {}", cells.collect::<Vec<_>>().join(" | ").trim_end())?;
        if number == 0 && header.is_some() {
            writeln!(out, "    {}", widths.iter().map(|&width| "-".repeat(width)).collect::<Vec<_>>().join("-+-"))?;
        }
    }
    Ok(())
}

fn title(structure: &Structure) -> String {
    let size = match structure.columns {
        Some(columns) => format!("{}, {}", count(structure.size, "row"), count(columns, "column")),
        None => count(structure.size, if structure.records.contains("lines") { "line" } else { "item" }),
    };
    let under =
        structure.heading.as_ref().map(|text| format!(", under \"{}\"", shortened(text, 60))).unwrap_or_default();
    let role = match structure {
        Structure { is_main: true, .. } => " (the main table)",
        Structure { is_layout: true, .. } => " (holds other tables)",
        _ => "",
    };
    format!("{} {}, line {}{under}: {size}{role}", structure.kind, structure.number, structure.line)
}

fn shortened(text: &str, width: usize) -> String {
    let text = text.replace(char::is_control, "\u{FFFD}");
    if text.chars().count() <= width {
        text
    } else {
        text.chars().take(width.saturating_sub(1)).chain(['…']).collect()
    }
}
