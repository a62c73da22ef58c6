//! What the fuzz targets share: a folder to work in, and the checks that hold for any input.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use shod::{Finding, Wrapper};
use tempfile::TempDir;

/// It holds the ontologies of the test cases, which the seeds name.
static FOLDER: LazyLock<TempDir> = LazyLock::new(|| {
    let folder = tempfile::tempdir().unwrap();
    for name in ["campus.html", "general.html"] {
        fs::copy(here("../tests/cases/common").join(name), folder.path().join(name)).unwrap();
    }
    folder
});

fn here(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// Writes a file in the temporary folder.
pub fn saved(name: &str, bytes: &[u8]) -> PathBuf {
    let path = FOLDER.path().join(name);
    fs::write(&path, bytes).unwrap();
    path
}

/// One of `fuzz/wrappers`.
pub fn wrapper(name: &str) -> Wrapper {
    Wrapper::load(here("wrappers").join(name).with_extension("yaml")).unwrap()
}

/// Prints findings to memory, which slices their sources at their spans.
pub fn render(findings: &[Finding]) {
    for finding in findings.iter().take(2) {
        assert!(finding.to_string().contains(finding.code()));
    }
}

/// Reads a page. Each record that the report counts must be there, on a line that the page has.
pub fn read(wrapper: &Wrapper, name: &str, page: &[u8]) {
    let (records, report) = wrapper.records(name, page);
    render(report.findings());
    assert!(records.len() == report.records() || !report.is_clean());
    assert!(records.iter().all(|record| (1..=page.len() + 1).contains(&record.line())));
}

/// Whether a wrapper is sure to follow no link and to name no file outside the temporary folder.
pub fn names_only_neighbours(yaml: &[u8]) -> bool {
    let text = String::from_utf8_lossy(yaml);
    let leads_away = ["next", "follow", "urls", "..", "file:/"];
    // Escapes and wide encodings could spell the same in other bytes.
    let disguises = ["\\x", "\\u", "\\U", "\\/", "\\\n", "\\\r", "\0", "\x1B"];
    let is_rooted = |(at, _): (usize, &str)| {
        !text[..at].ends_with(|before: char| before.is_ascii_alphanumeric() || "</".contains(before))
            && !text[..at].ends_with("http:")
    };
    !leads_away.iter().chain(&disguises).any(|sign| text.contains(sign)) && !text.match_indices('/').any(is_rooted)
}
