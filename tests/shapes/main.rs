//! SHACL, `--closed`, `--strict` and unique keys.

mod components;
mod jobs;
#[path = "../support/mod.rs"]
mod support;

use support::Folder;

const PREFIXES: &str = "@prefix : <http://e.example/> . @prefix sh: <http://www.w3.org/ns/shacl#> . \
    @prefix xsd: <http://www.w3.org/2001/XMLSchema#> . @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> . \
    @prefix owl: <http://www.w3.org/2002/07/owl#> .\n";

/// One that holds `data.ttl` and `shapes.ttl`.
fn graphs(data: &str, shapes: &str) -> Folder {
    let folder = Folder::empty();
    folder.write("data.ttl", format!("{PREFIXES}{data}")).write("shapes.ttl", format!("{PREFIXES}{shapes}"));
    folder
}
