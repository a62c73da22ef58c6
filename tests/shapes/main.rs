//! SHACL, `--closed`, `--strict` and unique keys.

mod components;
mod jobs;
#[path = "../support/mod.rs"]
mod support;

use support::{Folder, Outcome};

const PREFIXES: &str = "@prefix : <http://e.example/> . @prefix sh: <http://www.w3.org/ns/shacl#> . \
    @prefix xsd: <http://www.w3.org/2001/XMLSchema#> . @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> . \
    @prefix owl: <http://www.w3.org/2002/07/owl#> .\n";

impl Outcome {
    /// Asserts its status, and that each text is in its messages or its output.
    #[track_caller]
    fn is(self, status: i32, texts: &[&str]) -> Self {
        let all = format!("{}{}", self.out, self.err);
        assert_eq!(self.status, status, "{all}");
        texts.iter().for_each(|text| assert!(all.contains(text), "`{text}` is not in:\n{all}"));
        self
    }
}

/// One that holds `data.ttl` and `shapes.ttl`.
fn graphs(data: &str, shapes: &str) -> Folder {
    let folder = Folder::empty();
    folder.write("data.ttl", format!("{PREFIXES}{data}")).write("shapes.ttl", format!("{PREFIXES}{shapes}"));
    folder
}
