//! Keeps a job within one folder.
//!
//! Wrappers and ontologies name further files, and links lead anywhere. So the fence stands where every file is opened.

use std::path::{Component, Path};
use std::sync::Arc;

use super::unreadable;
use crate::diagnostic::{Finding, codes};

/// The files that may be opened.
#[derive(Clone, Debug, Default)]
pub enum Fence {
    #[default]
    Anywhere,
    /// The plain files below a folder, whose path is canonical.
    Within(Arc<Path>),
    Nowhere,
}

impl Fence {
    pub fn around(folder: &Path) -> Result<Self, Finding> {
        let root = folder.canonicalize().map_err(|cause| unreadable(&folder.to_string_lossy(), &cause))?;
        Ok(Self::Within(root.into()))
    }

    /// Whether a file, which need not exist yet, may be opened. The empty path stands for standard input.
    pub fn admit(&self, path: &Path) -> Result<(), Finding> {
        self.admit_if(path, Path::is_file)
    }

    /// Whether the files of a folder may be listed.
    pub fn admit_folder(&self, path: &Path) -> Result<(), Finding> {
        self.admit_if(if path == "" { Path::new(".") } else { path }, Path::is_dir)
    }

    fn admit_if(&self, path: &Path, is_right_kind: fn(&Path) -> bool) -> Result<(), Finding> {
        let is_admitted = match self {
            Fence::Anywhere => true,
            Fence::Within(root) => std::path::absolute(path).is_ok_and(|whole| lies_below(&whole, root, is_right_kind)),
            Fence::Nowhere => false,
        };
        if is_admitted {
            return Ok(());
        }
        let message = format!("`{}` is no file in the folder that Shod is confined to", path.display());
        Err(Finding::error(codes::OUTSIDE_FOLDER, message).advise("copy it there, or work in a folder that holds it"))
    }
}

fn lies_below(path: &Path, root: &Path, is_right_kind: fn(&Path) -> bool) -> bool {
    // A link that leads nowhere exists, and has no canonical path.
    let Some(existing) = path.ancestors().find(|part| part.symlink_metadata().is_ok()) else { return false };
    let rest = path.strip_prefix(existing).unwrap_or(path);
    rest.components().all(|part| matches!(part, Component::Normal(_)))
        && (existing != path || is_right_kind(path))
        && existing.canonicalize().is_ok_and(|real| real.starts_with(root))
}
