//! Runs every file of `tests/cases`. Adding a test is adding a file; `CASE=part-of-a-name` runs only some.
//!
//! A case has lines about itself, a `$ command`, an `exit N`, and sections. `-- NAME --` is a file to write beside those
//! of `common`. `-- want KIND --` is an expectation:
//!
//! - `csv`: standard output as CSV; `rows`: the same, in any order after the header
//! - `claims`: the SHOE markup on standard output makes exactly these claims
//! - `triples`: these lines are on standard output; `out`, `messages`: standard output, or error, is exactly this
//! - `errors`: the JSON findings have errors at exactly these `FILE:LINE` places
//! - `says`: each line occurs in the output or the messages, in any case; `lacks`: none occurs in the output

mod support;

use std::collections::BTreeSet;
use std::path::Path;

use support::{Folder, Outcome, claims, files, rows};

fn error_places(json: &str) -> BTreeSet<String> {
    let findings = json.lines().filter_map(|line| serde_json::from_str::<serde_json::Value>(line).ok());
    let place = |finding: serde_json::Value| {
        format!("{}:{}", finding["file"].as_str().unwrap_or_default().rsplit('/').next().unwrap(), finding["line"])
    };
    findings.filter(|finding| finding["severity"] == "error").map(place).collect()
}

fn holds(kind: &str, want: &str, Outcome { out, err, .. }: &Outcome) -> bool {
    let lines: BTreeSet<String> = want.lines().filter(|line| !line.is_empty()).map(String::from).collect();
    let sorted = |csv: &str| {
        let mut rows = rows(csv);
        rows.get_mut(1..).into_iter().for_each(<[_]>::sort);
        rows
    };
    match kind {
        "csv" => rows(want) == rows(out),
        "rows" => sorted(want) == sorted(out),
        "claims" => claims(out) == lines,
        "errors" => error_places(out) == lines,
        "triples" => lines.iter().all(|line| out.lines().any(|got| got == line)),
        "out" => want == out,
        "messages" => want == err,
        "says" => lines.iter().all(|line| format!("{out}{err}").to_lowercase().contains(&line.to_lowercase())),
        "lacks" => !lines.iter().any(|line| out.contains(line)),
        _ => panic!("unknown expectation `{kind}`"),
    }
}

fn fault(case: &Path) -> Option<String> {
    let (bytes, folder) = (std::fs::read(case).unwrap(), Folder::new());
    let heading = regex::bytes::Regex::new(r"(?m)^-- (.+) --\n").unwrap();
    let mut bodies = heading.split(&bytes);
    let head = String::from_utf8_lossy(bodies.next().unwrap());
    let given = |prefix: &str| head.lines().find_map(|line| line.strip_prefix(prefix)).unwrap();
    let mut wants = Vec::new();
    for (found, body) in heading.captures_iter(&bytes).zip(bodies) {
        let name = String::from_utf8_lossy(&found[1]).into_owned();
        match name.strip_prefix("want ") {
            Some(kind) => wants.push((kind.to_string(), String::from_utf8_lossy(body))),
            None => _ = folder.write(name, body),
        }
    }
    let outcome = folder.sh(given("$ "));
    let failed = wants.iter().find(|(kind, want)| !holds(kind, want, &outcome));
    let wanted = failed.map(|(kind, want)| format!("{kind}:\n{want}"));
    let wanted =
        wanted.or((outcome.status.to_string() != given("exit ")).then(|| format!("exit {}", given("exit "))))?;
    Some(format!("{}\nwanted {wanted}\ngot exit {}:\n{}{}", case.display(), outcome.status, outcome.out, outcome.err))
}

#[test]
fn every_case_holds() {
    let chosen = std::env::var("CASE").unwrap_or_default();
    let mut cases = files("tests/cases");
    cases.retain(|path| path.extension().is_some_and(|end| end == "case") && path.to_string_lossy().contains(&chosen));
    assert!(!cases.is_empty());
    let faults: Vec<String> = cases.iter().filter_map(|case| fault(case)).collect();
    assert!(faults.is_empty(), "{} of {} cases fail\n\n{}", faults.len(), cases.len(), faults.join("\n"));
}
