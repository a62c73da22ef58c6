//! Sites, archives, the knowledge base and the crawler. Every server is one that the test starts on loopback.

mod archives;
mod base;
mod crawling;
mod durability;
mod experiment;
mod fetching;
mod server;
mod several;
#[path = "../support/mod.rs"]
mod support;
mod terminal;

use support::{Folder, Outcome};

const ONTOLOGY: &str = r#"<ONTOLOGY ID="staff" VERSION="1"><DEF-CATEGORY NAME="Person">
<DEF-RELATION NAME="called"><DEF-ARG POS=1 TYPE="Person"><DEF-ARG POS=2 TYPE=".STRING"></DEF-RELATION></ONTOLOGY>"#;

/// Each item of a list is a person.
const WRAPPER: &str = "wrapper: 1
ontologies: {s: staff.html}
records: {css: li}
fields: {name: {}}
instances: [{key: '#{{ record.index }}', relations: {s.called: '{{ name }}'}}]
";

const NAMES: &str = "shod query 'called(?_x, ?n)' --kb kb --format csv --order n";

/// One that holds `staff.html` and `w.yaml`.
fn workplace() -> Folder {
    let folder = Folder::empty();
    folder.write("staff.html", ONTOLOGY).write("w.yaml", WRAPPER);
    folder
}

/// Runs a command with a cache of its own, and with no proxy to take its requests off the machine.
fn sh(folder: &Folder, command: &str) -> Outcome {
    let unset = "unset http_proxy HTTP_PROXY https_proxy HTTPS_PROXY all_proxy ALL_PROXY no_proxy NO_PROXY";
    folder.sh(&format!("{unset}; export SHOD_CACHE=\"$PWD/.cache\"; {command}"))
}

impl Outcome {
    /// The rows of its CSV, without the header, with spaces between.
    fn rows(&self) -> String {
        self.out.lines().skip(1).collect::<Vec<_>>().join(" ")
    }
}

/// The names in the knowledge base `kb`.
#[track_caller]
fn names(folder: &Folder) -> String {
    sh(folder, NAMES).is(0, &[]).rows()
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    std::io::Write::write_all(&mut encoder, bytes).unwrap();
    encoder.finish().unwrap()
}
