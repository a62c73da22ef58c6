//! Any bytes as SHOE (HTML, XML, 0.96 or a YAML ontology), RDF/XML or Turtle.
#![no_main]

use shod_fuzz::{names_only_neighbours, render, saved};

/// The extension that a file with this content would have.
fn extension(bytes: &[u8]) -> &'static str {
    let text = String::from_utf8_lossy(bytes);
    match text.trim_start() {
        text if text.contains("rdf:RDF") => "rdf",
        text if text.starts_with("<?xml") => "xml",
        text if text.contains("@prefix") || text.starts_with("<http") => "ttl",
        text if text.contains('<') => "html",
        _ => "yaml",
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let extension = extension(bytes);
    if String::from_utf8_lossy(bytes).contains("wrapper") && !names_only_neighbours(bytes) {
        return;
    }
    let path = saved(&format!("document.{extension}"), bytes);
    match shod::check(&[&path]) {
        Ok(report) => render(report.findings()),
        Err(error) => render(&error.findings()),
    }
    // The next input would otherwise find it as a neighbour.
    std::fs::remove_file(path).unwrap();
});
