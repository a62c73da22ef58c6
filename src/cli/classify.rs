//! `shod ontology classify`.

use std::io::Write;
use std::path::PathBuf;
use std::time::Duration;

use super::console::{Console, stdout};
use super::options::Loading;
use crate::diagnostic::{Error, count};
use crate::emit::tree;
use crate::pipeline::Observer;
use crate::pipeline::classes::{self, Answer, Classification, Link, Member, Subject, Why};
use crate::reason::Memory;

/// How long class reasoning may take.
#[derive(clap::Args)]
pub struct Patience {
    /// Seconds that class reasoning may take, after which the question is `undecided` [default: 60]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    time_limit: Option<Duration>,
}

impl Patience {
    pub fn limit(&self) -> Duration {
        self.time_limit.unwrap_or(classes::TIME_LIMIT)
    }
}

fn seconds(text: &str) -> Result<Duration, String> {
    let number = text.strip_suffix('s').unwrap_or(text).parse().ok();
    number
        .and_then(|number| Duration::try_from_secs_f64(number).ok())
        .ok_or("give a number of seconds, such as 5 or 0.5".into())
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    Text,
    Json,
}

/// Show the inferred hierarchy, and the most specific categories of each instance
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  shod ontology classify pizza.owl                              The hierarchy, with what is inferred marked (new)
  shod ontology classify pizza.owl --why Margherita CheeseyPizza  The axioms that put one under the other
  shod ontology classify pizza.owl --why IceCream Nothing       Why a category can have no member")]
pub struct Arguments {
    /// Ontologies, and any data or wrappers whose instances are to be classified
    #[arg(value_name = "FILE", required_unless_present = "kb")]
    files: Vec<PathBuf>,
    /// Give the statements that put LOWER, a category or an instance, under the category UPPER
    #[arg(long, num_args = 2, value_names = ["LOWER", "UPPER"], action = clap::ArgAction::Set)]
    why: Vec<String>,
    /// How to write the result
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
    #[command(flatten)]
    patience: Patience,
    #[command(flatten)]
    loading: Loading,
}

impl Arguments {
    pub fn run(self, console: &mut Console) -> Result<(), Error> {
        let knowledge = self.loading.sources(&self.files).load(console)?;
        let claims = Memory::from_iter(&knowledge.claims);
        let subject = Subject { ontologies: &knowledge.ontologies, claims: &claims, time_limit: self.patience.limit() };
        let mut out = stdout();
        console.conclude(&knowledge.summary, "file");
        let findings = if let [lower, upper] = &self.why[..] {
            let why = classes::why(&subject, lower, upper)?;
            if self.format == Format::Json {
                writeln!(out, "{}", why.to_json())
            } else {
                tree::draw(&explanation(&why), "", &mut out)
            }?;
            why.findings
        } else {
            let all = classes::classify(&subject)?;
            if self.format == Format::Json {
                writeln!(out, "{}", all.to_json())
            } else {
                tree::draw(&sections(&all), "", &mut out)
            }?;
            console.conclude_with(summary(&all));
            all.findings
        };
        out.flush()?;
        findings.into_iter().for_each(|finding| console.finding(finding));
        Ok(())
    }
}

fn summary(all: &Classification) -> String {
    let categories = all.groups.iter().map(|group| group.names.len()).sum::<usize>() + all.empty.len();
    let new = all.groups.iter().flat_map(|group| &group.parents).filter(|link| link.is_new).count();
    format!(
        "{}, {}, {}",
        count(categories, "category"),
        count(new, "new parent"),
        count(all.instances.len(), "instance")
    )
}

/// Lines of text, each with its depth in a tree.
type Lines = Vec<(usize, String)>;

fn explanation(why: &Why) -> Lines {
    let (heading, premises) = match &why.answer {
        Answer::Follows(premises) if premises.is_empty() => (why.question.clone(), &[][..]),
        Answer::Follows(premises) => (format!("{}, because", why.question), &premises[..]),
        Answer::DoesNotFollow => (format!("it does not follow that {}", why.question), &[][..]),
        Answer::Undecided => (format!("it is undecided whether {}", why.question), &[][..]),
    };
    let premises = premises.iter().map(|premise| (1, format!("{}  at {}", premise.words(), premise.origin)));
    [(0, heading)].into_iter().chain(premises).collect()
}

fn sections(all: &Classification) -> Lines {
    let member = |member: &Member| {
        let categories: Vec<String> = member.categories.iter().map(|link| spelt(all, *link)).collect();
        (1, format!("{}: {}", member.name.short, categories.join(", ")))
    };
    let sections: [(&str, Lines); 3] = [
        ("Categories", hierarchy(all)),
        ("Unsatisfiable", all.empty.iter().map(|name| (1, name.short.clone())).collect()),
        ("Instances", all.instances.iter().map(member).collect()),
    ];
    let filled = sections.into_iter().filter(|(_, lines)| !lines.is_empty());
    filled.flat_map(|(title, lines)| [(0, String::new()), (0, title.into())].into_iter().chain(lines)).skip(1).collect()
}

/// A group with several parents stands under each, and has its children under the first.
fn hierarchy(all: &Classification) -> Lines {
    let (mut lines, mut is_shown) = (Vec::new(), vec![false; all.groups.len()]);
    let mut waiting: Vec<_> = all.roots().into_iter().rev().map(|group| (1, Link { group, is_new: false })).collect();
    while let Some((depth, link)) = waiting.pop() {
        let group = &all.groups[link.group];
        let is_repeat = std::mem::replace(&mut is_shown[link.group], true) && !group.children.is_empty();
        let notes =
            [(group.is_new, " (newly equivalent)"), (group.is_universal, " (everything)"), (is_repeat, " (see above)")];
        let notes: String = notes.iter().filter(|note| note.0).map(|note| note.1).collect();
        lines.push((depth, spelt(all, link) + &notes));
        if !is_repeat {
            waiting.extend(group.children.iter().rev().map(|&child| (depth + 1, child)));
        }
    }
    lines
}

fn spelt(all: &Classification, link: Link) -> String {
    let names: Vec<&str> = all.groups[link.group].names.iter().map(|name| name.short.as_str()).collect();
    names.join(" = ") + if link.is_new { " (new)" } else { "" }
}
