//! Keeps a process within one folder.
//!
//! Wrappers and ontologies name further files, and links lead anywhere. So the fence stands where every file is opened.

use std::path::{Component, Path, PathBuf};
use std::sync::OnceLock;

use crate::diagnostic::Finding;

static ROOT: OnceLock<PathBuf> = OnceLock::new();

/// From now on only the plain files below `root`, which is canonical, are read.
pub fn raise(root: PathBuf) {
    let _ = ROOT.set(root);
}

/// Whether a file, which need not exist yet, may be opened. The empty path stands for standard input.
pub fn admit(path: &Path) -> Result<(), Finding> {
    let Some(root) = ROOT.get() else { return Ok(()) };
    let whole = root.join(path);
    // A link that leads nowhere exists, and has no canonical path.
    let known = whole.ancestors().find(|part| part.symlink_metadata().is_ok()).unwrap_or(root);
    let rest = whole.strip_prefix(known).unwrap_or(&whole);
    let is_plain =
        rest.components().all(|part| matches!(part, Component::Normal(_))) && (known != whole || whole.is_file());
    if is_plain && known.canonicalize().is_ok_and(|real| real.starts_with(root)) {
        return Ok(());
    }
    let finding = Finding::error("outside-folder", format!("`{}` is no file in the studio's folder", path.display()));
    Err(finding.advise("copy it there, or start `shod serve` in a folder that holds it"))
}
