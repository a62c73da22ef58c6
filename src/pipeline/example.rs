//! The working examples of `shod init` and of the studio.

use std::path::{Path, PathBuf};

use crate::diagnostic::{Error, Finding};
use crate::emit::write_whole;

pub const WRAPPER: &str = "faculty.yaml";
pub const PROJECT: &str = "department.yaml";
/// The folders in which the examples find one another's files, while those are not side by side.
const FOLDERS: [&str; 4] = ["../fixtures/site/", "../fixtures/ontologies/", "../ontologies/", "../../wrappers/"];

/// Files, by name.
pub type Example = &'static [(&'static str, &'static str)];

pub const FACULTY: Example = &[
    (WRAPPER, include_str!("../../wrappers/faculty.yaml")),
    ("faculty.html", include_str!("../../fixtures/site/faculty.html")),
    ("cs-dept.html", include_str!("../../fixtures/ontologies/cs-dept.html")),
];

pub const DEPARTMENT: Example = &[
    (PROJECT, include_str!("../../fixtures/project/department.yaml")),
    ("theses.yaml", include_str!("../../fixtures/project/theses.yaml")),
    ("theses.html", include_str!("../../fixtures/project/theses.html")),
    ("people.csv", include_str!("../../fixtures/project/people.csv")),
    FACULTY[0],
    FACULTY[1],
    FACULTY[2],
];

pub const FOOD: Example = &[
    ("plant.yaml", include_str!("../../fixtures/food/plant.yaml")),
    ("plant.html", include_str!("../../fixtures/food/plant.html")),
    ("processing.yaml", include_str!("../../fixtures/food/processing.yaml")),
];

/// Writes all of the files, or none if one would replace a file of the user's.
pub fn write(folder: &Path, example: Example) -> Result<Vec<PathBuf>, Error> {
    let beside = |text: &str| FOLDERS.iter().fold(text.to_owned(), |text, folder| text.replace(folder, ""));
    let files: Vec<_> = example.iter().map(|(name, text)| (folder.join(name), beside(text))).collect();
    let differs = |path: &Path, text: &str| std::fs::read(path).ok().as_deref() != Some(text.as_bytes());
    if let Some((path, _)) = files.iter().find(|(path, text)| path.symlink_metadata().is_ok() && differs(path, text)) {
        let finding = Finding::error("overwrite", format!("`{}` is already there", path.display()));
        return Err(finding.advise("name a new folder").into());
    }
    files.into_iter().map(|(path, text)| write_whole(&path, text.as_bytes()).map(|()| path)).collect()
}
