//! The docs are true: their examples run, and they list every finding code.
//!
//! In a `console` block a line that starts with `$ ` is a command, and each other line must be in its output, with `…`
//! for any text. A block whose first line ends in `file=NAME` is saved under that name first; if the repository has such
//! a file, the block must be a part of it.

mod support;

use std::fs::read_to_string;
use std::path::PathBuf;

use regex::Regex;
use support::{Folder, files, repository};

fn pages() -> Vec<(PathBuf, String)> {
    let paths = files("docs").into_iter().filter(|path| path.extension().is_some_and(|end| end == "md"));
    paths.chain([repository("README.md")]).map(|path| (path.clone(), read_to_string(path).unwrap())).collect()
}

fn fits(pattern: &str, output: &str) -> bool {
    let parts: Vec<String> = pattern.trim().split('…').map(|part| regex::escape(part.trim())).collect();
    Regex::new(&parts.join(".*")).unwrap().is_match(output)
}

#[test]
fn every_example_gives_what_it_shows() {
    let blocks = Regex::new(r"(?ms)^```([^\n]*)\n(.*?)^```$").unwrap();
    let (mut commands, mut faults) = (0, Vec::new());
    for (path, text) in pages() {
        let folder = Folder::checkout();
        for block in blocks.captures_iter(&text) {
            if let Some((_, name)) = block[1].split_once("file=") {
                match read_to_string(folder.path(name)).ok().filter(|_| repository(name).exists()) {
                    Some(real) => faults.extend(
                        block[2].lines().find(|line| !fits(line, &real)).map(|line| format!("{name} lacks `{line}`")),
                    ),
                    None => _ = folder.write(name, &block[2]),
                }
            }
            let session =
                if &block[1] == "console" { format!("\n{}", block[2].replace("\\\n", " ")) } else { continue };
            for step in session.split("\n$ ").skip(1) {
                let (command, shown) = step.split_once('\n').unwrap_or((step, ""));
                let outcome = folder.sh(command);
                let output = outcome.out + &outcome.err;
                let is_unshown_failure = outcome.status != 0 && shown.trim().is_empty();
                let lacking =
                    shown.lines().find(|line| !fits(line, &output)).or(is_unshown_failure.then_some("success"));
                faults.extend(lacking.map(|line| format!("{}: `{command}` lacks `{line}`:\n{output}", path.display())));
                commands += 1;
            }
        }
    }
    assert!(commands > 0 && faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn every_finding_code_is_documented() {
    let docs: String = pages().into_iter().map(|(_, text)| text).collect();
    let sources: String = files("src").iter().filter_map(|path| read_to_string(path).ok()).collect();
    let codes = Regex::new(
        r#"(?:Finding::(?:error|warning)\(\s*|(?:UNREADABLE|OUTSIDE_FOLDER|INTERRUPTED|OFF_SITE): &str = )"([a-z-]+)""#,
    )
    .unwrap();
    let mut codes: Vec<String> = codes.captures_iter(&sources).map(|found| format!("`{}`", &found[1])).collect();
    assert!(!codes.is_empty());
    codes.retain(|code| !docs.contains(code));
    assert_eq!(codes, [""; 0]);
}

#[test]
fn every_link_between_pages_leads_to_a_file() {
    let links = Regex::new(r"\]\(([^)#:]+)[#)]").unwrap();
    for (path, text) in pages() {
        for link in links.captures_iter(&text) {
            assert!(path.with_file_name(&link[1]).exists(), "{}: {}", path.display(), &link[1]);
        }
    }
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
