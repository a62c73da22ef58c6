//! `shod explain`, which prints the entries of the manual's page of findings.

use std::io::Write;

use regex::{Captures, Regex};

use crate::diagnostic::{Error, Finding, nearest, quoted};

/// Each `## ` heading opens a group, and each `### ` heading under it is a code.
const MANUAL: &str = include_str!("../../docs/findings.md");
/// The width to which prose is wrapped.
const WIDTH: usize = 100;

/// Say what a finding's code means, with an example and its cure
#[derive(clap::Args)]
#[command(after_help = "Example:\n  shod explain ambiguous-date")]
pub struct Arguments {
    /// The code, as in `error[CODE]`. Without one, all are listed
    code: Option<String>,
}

struct Entry {
    group: &'static str,
    code: &'static str,
    /// Markdown: the meaning, an example and the cure.
    text: &'static str,
}

impl Arguments {
    pub fn run(self) -> Result<(), Error> {
        let entries = entries();
        let text = match &self.code {
            Some(code) => find(code, &entries)?.explanation(),
            None => list(&entries),
        };
        Ok(std::io::stdout().write_all(text.as_bytes())?)
    }
}

fn entries() -> Vec<Entry> {
    let groups = MANUAL.split("\n## ").skip(1).filter_map(|section| section.split_once('\n'));
    let entries = groups.flat_map(|(group, section)| {
        let headed = section.split("\n### ").skip(1).filter_map(|entry| entry.split_once('\n'));
        headed.map(|(heading, text)| Entry { group: group.trim(), code: heading.trim().trim_matches('`'), text })
    });
    entries.collect()
}

/// `given` may be copied with what stands around a code, as in `error[no-table]:`.
fn find<'e>(given: &str, entries: &'e [Entry]) -> Result<&'e Entry, Finding> {
    let code = given.split(['[', ']']).nth(1).unwrap_or(given).trim().to_lowercase();
    if let Some(entry) = entries.iter().find(|entry| entry.code == code) {
        return Ok(entry);
    }
    let codes = || entries.iter().map(|entry| entry.code);
    let mut near: Vec<&str> = codes().filter(|known| known.split('-').any(|word| word == code)).collect();
    if near.is_empty() {
        near.extend(nearest(&code, codes()));
    }
    let help = if near.is_empty() {
        "`shod explain` lists the codes".into()
    } else {
        format!("did you mean `{}`?", near.join("` or `"))
    };
    Err(Finding::error("usage", format!("no finding has the code {}", quoted(given))).advise(help))
}

fn list(entries: &[Entry]) -> String {
    let width = entries.iter().map(|entry| entry.code.len()).max().unwrap_or_default();
    let links = Links::new();
    let mut text = String::new();
    for group in entries.chunk_by(|one, next| one.group == next.group) {
        text += &format!("{}\n", group[0].group);
        for entry in group {
            text += &format!("  {:width$}  {}\n", entry.code, links.removed(&entry.first_sentence()));
        }
        text.push('\n');
    }
    text + "`shod explain CODE` gives an example and its cure.\n"
}

impl Entry {
    fn first_sentence(&self) -> String {
        let meaning: Vec<&str> = self.text.trim().lines().take_while(|line| !line.is_empty()).collect();
        let meaning = meaning.join(" ");
        meaning.split(". ").next().unwrap_or_default().trim_end_matches('.').into()
    }

    fn explanation(&self) -> String {
        let links = Links::new();
        let mut paragraphs = Vec::new();
        for (place, piece) in format!("{}: {}", self.code, self.text.trim()).split("```").enumerate() {
            let is_example = place % 2 == 1;
            if is_example {
                let lines: Vec<String> = piece.lines().skip(1).map(|line| format!("    {line}")).collect();
                paragraphs.push(format!("Example:\n\n{}", lines.join("\n")));
            } else {
                paragraphs.push(wrapped(&links.spelt_out(piece).replace("**Cure:**", "Cure:")));
            }
        }
        paragraphs.join("\n\n") + "\n"
    }
}

/// Finds the links of Markdown, which a terminal cannot show.
struct Links(Regex);

impl Links {
    fn new() -> Self {
        Self(Regex::new(r"\[([^\]]+)\]\(([^)]+)\)").expect("the pattern is sound"))
    }

    fn removed(&self, text: &str) -> String {
        self.0.replace_all(text, "$1").into_owned()
    }

    fn spelt_out(&self, text: &str) -> String {
        self.0.replace_all(text, |link: &Captures<'_>| format!("{} (docs/{})", &link[1], &link[2])).into_owned()
    }
}

fn wrapped(prose: &str) -> String {
    let mut lines: Vec<String> = Vec::new();
    for word in prose.split_whitespace() {
        match lines.last_mut() {
            Some(line) if line.chars().count() + word.chars().count() < WIDTH => *line += &format!(" {word}"),
            _ => lines.push(word.into()),
        }
    }
    lines.join("\n")
}
