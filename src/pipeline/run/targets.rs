//! Where each page's own output goes.

use std::hash::BuildHasher;
use std::path::{Path, PathBuf};

use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::diagnostic::Finding;
use crate::emit::Inputs;
use crate::input::{Input, Provenance, digest, extension};
use crate::open::Listed;

/// Paths below an output folder: each page's own, with the format's extension.
pub struct Targets<'a> {
    ending: &'a str,
    /// The hash of each path that is given out, with that of its page's name.
    owners: FxHashMap<u64, u64>,
}

impl<'a> Targets<'a> {
    /// What is wrong with the files that the user named is found before any is written.
    pub fn new(folder: &Path, ending: &'a str, pages: &[Listed], inputs: &Inputs<'_>) -> Result<Self, Finding> {
        let (targets, mut owners) = (Self { ending, owners: FxHashMap::default() }, FxHashMap::default());
        for input in pages
            .iter()
            .flatten()
            .filter(|input| input.provenance() == Provenance::Local && !crate::open::Wanted::ARCHIVES.fits(input))
        {
            let target = folder.join(targets.usual(input));
            inputs.spare(&target)?;
            if let Some(other) = owners.insert(target.clone(), input).filter(|other| other.path != input.path) {
                let (one, other) = (other.name(), input.name());
                let message = format!("`{one}` and `{other}` would both be written to `{}`", target.display());
                return Err(Finding::error("overwrite", message).advise("rename one, or run them apart"));
            }
        }
        Ok(targets)
    }

    fn usual(&self, input: &Input) -> PathBuf {
        let (mut path, is_addressed) = (input.relative.clone(), input.held().is_some_and(|held| held.url.is_some()));
        // What follows the dot in a URL may be its query. And `/a` must leave room for `/a/b`.
        if is_addressed && input.provenance() != Provenance::Local {
            let ending = if self.ending.is_empty() { "html" } else { self.ending };
            if extension(&path) != ending {
                path.add_extension(ending);
            }
        } else if !self.ending.is_empty() {
            path.set_extension(self.ending);
        }
        path
    }

    /// A page whose usual path another page has taken gets a mark in its name.
    pub fn give(&mut self, input: &Input) -> PathBuf {
        let (path, name) = (self.usual(input), input.name());
        let owner = FxBuildHasher.hash_one(&name);
        if *self.owners.entry(FxBuildHasher.hash_one(&path)).or_insert(owner) == owner {
            return path;
        }
        path.with_extension(format!("{}.{}", &digest([name.as_bytes()])[..8], extension(&path)))
    }
}

/// The file that an annotated page replaces.
pub fn own_place(input: &Input) -> Result<&Path, Finding> {
    match &input.path {
        Some(path) if input.provenance() == Provenance::Local && extension(path) != "gz" && path.is_file() => Ok(path),
        _ => Err(Finding::error("usage", format!("`{}` cannot be annotated in place", input.name()))
            .advise("only a plain file can; use `--out-dir`")),
    }
}
