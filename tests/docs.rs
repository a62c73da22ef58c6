//! The docs are true: their examples run, they explain every finding code, and they name every key.
//!
//! In a `console` block a line that starts with `$ ` is a command, and each other line must be in its output, with `…`
//! for any text. A block whose first line ends in `file=NAME` is saved under that name first; if the repository has such
//! a file, the block must be a part of it.

mod support;

use std::collections::BTreeSet;
use std::fs::read_to_string;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use regex::Regex;
use support::{Folder, files, repository};

const FINDINGS: &str = "docs/findings.md";
/// A fenced block: its first line, and its body.
static BLOCKS: LazyLock<Regex> = LazyLock::new(|| Regex::new(r"(?ms)^```([^\n]*)\n(.*?)^```$").unwrap());

fn pages() -> Vec<(PathBuf, String)> {
    let paths = files("docs").into_iter().filter(|path| path.extension().is_some_and(|end| end == "md"));
    paths.chain([repository("README.md")]).map(|path| (path.clone(), read_to_string(path).unwrap())).collect()
}

fn fits(pattern: &str, output: &str) -> bool {
    let parts: Vec<String> = pattern.trim().split('…').map(|part| regex::escape(part.trim())).collect();
    Regex::new(&parts.join(".*")).unwrap().is_match(output)
}

/// Runs the examples of a text in a folder. It gives the number of commands, and the faults.
fn run_examples(text: &str, folder: &Folder) -> (usize, Vec<String>) {
    let mut commands = 0;
    let mut faults = Vec::new();
    for block in BLOCKS.captures_iter(text) {
        if let Some((_, name)) = block[1].split_once("file=") {
            match read_to_string(folder.path(name)).ok().filter(|_| repository(name).exists()) {
                Some(real) => faults.extend(
                    block[2].lines().find(|line| !fits(line, &real)).map(|line| format!("{name} lacks `{line}`")),
                ),
                None => _ = folder.write(name, &block[2]),
            }
        }
        let session = if &block[1] == "console" { format!("\n{}", block[2].replace("\\\n", " ")) } else { continue };
        for step in session.split("\n$ ").skip(1) {
            let (command, shown) = step.split_once('\n').unwrap_or((step, ""));
            let outcome = folder.sh(command);
            let output = outcome.out + &outcome.err;
            let is_unshown_failure = outcome.status != 0 && shown.trim().is_empty();
            let lacking = shown.lines().find(|line| !fits(line, &output)).or(is_unshown_failure.then_some("success"));
            faults.extend(lacking.map(|line| format!("`{command}` lacks `{line}`:\n{output}")));
            commands += 1;
        }
    }
    (commands, faults)
}

#[test]
fn every_example_gives_what_it_shows() {
    let mut commands = 0;
    let mut faults = Vec::new();
    for (path, text) in pages().into_iter().filter(|(path, _)| *path != repository(FINDINGS)) {
        let (more, failed) = run_examples(&text, &Folder::checkout());
        commands += more;
        faults.extend(failed.iter().map(|fault| format!("{}: {fault}", path.display())));
    }
    assert!(commands > 0 && faults.is_empty(), "{}", faults.join("\n"));
}

/// Each code on the page of findings, with its entry.
fn entries() -> Vec<(String, String)> {
    let page = read_to_string(repository(FINDINGS)).unwrap();
    let headed = page.split("\n### `").skip(1).map(|entry| entry.split_once("`\n").unwrap());
    headed.map(|(code, text)| (code.into(), text.split("\n## ").next().unwrap().into())).collect()
}

#[test]
fn each_finding_has_an_example_that_gives_it_and_a_cure() {
    let mut faults = Vec::new();
    for (code, text) in entries() {
        let shows_code = BLOCKS.captures(&text).is_some_and(|block| block[2].contains(&format!("[{code}]: ")));
        if !shows_code || !text.contains("```\n\n**Cure:** ") {
            faults.push(format!("`{code}` needs an example that shows it, and then `**Cure:**`"));
        }
        faults.extend(run_examples(&text, &Folder::empty()).1);
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

/// The ways in which the source gives a finding its code.
const CODES_IN_SOURCE: [&str; 6] = [
    r#"Finding\("(?:error|warning)", "([a-z-]+)""#,
    r#"(?:Finding::(?:error|warning)|Failure::new|\bwarning)\(\s*"([a-z-]+)","#,
    r#"Finding::(?:error|warning)\(if [^"]*"([a-z-]+)" \} else \{ "([a-z-]+)""#,
    r#"Finding::warning \};\s*[^"]*\bnew\("([a-z-]+)","#,
    r#"\bcode(?::|\) = \(Severity::\w+,) "([a-z-]+)""#,
    r#"\("([a-z]+-[a-z-]+)", format!"#,
];

#[test]
fn the_command_explains_every_code_and_no_other() {
    let paths = [files("src"), files("python/shod")].concat();
    let sources: String = paths.iter().filter_map(|path| read_to_string(path).ok()).collect();
    let constants = read_to_string(repository("src/diagnostic/codes.rs")).unwrap();
    let searches = CODES_IN_SOURCE.map(|pattern| (pattern, &sources)).into_iter().chain([(r#"= "(.+)";"#, &constants)]);
    let mut given = BTreeSet::new();
    for (pattern, text) in searches {
        for found in Regex::new(pattern).unwrap().captures_iter(text) {
            given.extend(found.iter().skip(1).flatten().map(|code| code.as_str()));
        }
    }
    let list = Folder::empty().ok("shod explain");
    let listed = Vec::from_iter(list.lines().filter_map(|line| line.strip_prefix("  ")?.split(' ').next()));
    let explained = BTreeSet::from_iter(listed.iter().copied());
    assert_eq!(Vec::from_iter(given.difference(&explained)), [&""; 0], "these need an entry in {FINDINGS}");
    assert_eq!(Vec::from_iter(explained.difference(&given)), [&""; 0], "no pattern finds these in the source");
    assert_eq!(listed.len(), explained.len(), "a code has two entries");
}

/// The names under every `properties` of a JSON Schema.
fn keys_of(schema: &serde_json::Value) -> BTreeSet<&str> {
    let definitions = schema["definitions"].as_object().unwrap().values();
    let sections = definitions.chain([schema]).filter_map(|section| section["properties"].as_object());
    sections.flat_map(|properties| properties.keys().map(String::as_str)).collect()
}

#[test]
fn the_stored_schemas_are_those_of_the_loaders_and_the_manual_names_their_keys() {
    let manual: String = pages().into_iter().map(|(_, text)| text).collect();
    let in_code = Regex::new(r"`[^`\n]+`").unwrap();
    let spans = in_code.find_iter(&manual).map(|span| span.as_str());
    let words = BTreeSet::from_iter(spans.flat_map(|span| span.split(|c: char| !c.is_alphanumeric() && c != '-')));
    for kind in ["wrapper", "project", "ontology"] {
        let file = format!("schemas/{kind}.schema.json");
        let printed = Folder::empty().ok(&format!("shod schema {kind}"));
        assert!(printed == read_to_string(repository(&file)).unwrap(), "run `shod schema {kind} > {file}`");
        let schema = serde_json::from_str(&printed).unwrap();
        assert_eq!(Vec::from_iter(keys_of(&schema).difference(&words)), [&""; 0], "the manual lacks these keys");
    }
}

/// The anchors that GitHub gives to a page's headings.
fn anchors(page: &Path) -> Vec<String> {
    let text = read_to_string(page).unwrap().to_lowercase();
    let headings = text.lines().filter_map(|line| line.strip_prefix('#')?.trim_start_matches('#').strip_prefix(' '));
    let is_dropped = |c: char| !c.is_alphanumeric() && !matches!(c, ' ' | '-' | '_');
    headings.map(|heading| heading.replace(is_dropped, "").replace(' ', "-")).collect()
}

#[test]
fn every_link_between_pages_leads_to_a_file_and_a_heading() {
    let links = Regex::new(r"\]\(([^)#:]*)(?:#([^)]+))?\)").unwrap();
    let mut broken = Vec::new();
    for (path, text) in pages() {
        for link in links.captures_iter(&text) {
            let target = if link[1].is_empty() { path.clone() } else { path.with_file_name(&link[1]) };
            let has_heading = |anchor: regex::Match<'_>| anchors(&target).iter().any(|it| it == anchor.as_str());
            if !target.exists() || !link.get(2).is_none_or(has_heading) {
                broken.push(format!("{}: {}", path.display(), &link[0]));
            }
        }
    }
    assert_eq!(broken, [""; 0]);
}

/// Each folder of `src` in the table of `docs/architecture.md`, with its row's number.
fn layers() -> std::collections::BTreeMap<String, usize> {
    let page = read_to_string(repository("docs/architecture.md")).unwrap();
    let table = page.split("## Folders of `src`").nth(1).unwrap().split("\n## ").next().unwrap();
    let rows = table.lines().filter_map(|line| line.strip_prefix("| `")?.split(" |").next()).enumerate();
    rows.flat_map(|(row, names)| names.split(", ").map(move |name| (name.trim_matches('`').into(), row))).collect()
}

#[test]
fn no_folder_uses_one_that_the_architecture_lists_after_it() {
    let (layers, mut faults) = (layers(), Vec::new());
    let paths = Regex::new(r"\bcrate::(\w+|\{[^;]*\})").unwrap();
    let first_names = Regex::new(r"(?:^\{?|,)\s*(\w+)").unwrap();
    for path in files("src").iter().filter(|path| path.extension().is_some_and(|end| end == "rs")) {
        let below = path.strip_prefix(repository("src")).unwrap();
        let Some(folder) = below.parent().and_then(|parent| parent.iter().next()?.to_str()) else { continue };
        let layer = *layers.get(folder).unwrap_or_else(|| panic!("the architecture does not list `{folder}`"));
        let text = read_to_string(path).unwrap();
        let code = String::from_iter(text.lines().filter(|line| !line.trim_start().starts_with("//")));
        for found in paths.captures_iter(&code) {
            for name in first_names.captures_iter(&found[1]) {
                // A name that is no folder is one of the public API, which stands above all that it is made of.
                let used = layers.get(&name[1]).copied().unwrap_or(layers["library"]);
                faults.extend(
                    (used >= layer && name[1] != *folder).then(|| format!("{} uses `{}`", below.display(), &name[1])),
                );
            }
        }
    }
    assert_eq!(faults, [""; 0]);
    assert!(layers.keys().all(|folder| repository("src").join(folder).is_dir()));
}
