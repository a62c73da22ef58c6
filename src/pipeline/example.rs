//! The working example of `shod init`, which is also what the studio offers in an empty folder.

use std::path::{Path, PathBuf};

use crate::diagnostic::{Error, Finding};
use crate::emit::write_whole;

pub const WRAPPER: &str = "faculty.yaml";

const FILES: [(&str, &str); 3] = [
    (WRAPPER, include_str!("../../wrappers/faculty.yaml")),
    ("faculty.html", include_str!("../../fixtures/site/faculty.html")),
    ("cs-dept.html", include_str!("../../fixtures/ontologies/cs-dept.html")),
];

/// Writes all of the files, or none if one would replace a file of the user's.
pub fn write(folder: &Path) -> Result<Vec<PathBuf>, Error> {
    let beside = |text: &str| text.replace("../fixtures/site/", "").replace("../fixtures/ontologies/", "");
    let files = FILES.map(|(name, text)| (folder.join(name), beside(text)));
    let differs = |path: &Path, text: &str| std::fs::read(path).ok().as_deref() != Some(text.as_bytes());
    if let Some((path, _)) = files.iter().find(|(path, text)| path.symlink_metadata().is_ok() && differs(path, text)) {
        let finding = Finding::error("overwrite", format!("`{}` is already there", path.display()));
        return Err(finding.advise("name a new folder").into());
    }
    files.into_iter().map(|(path, text)| write_whole(&path, text.as_bytes()).map(|()| path)).collect()
}
