//! Files that are being written, and that must not outlive the process.
//!
//! A signal ends the whole process without unwinding any job, so this list alone is kept for the process and not for
//! an engine. It steers no job.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

static UNFINISHED: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());

fn unfinished() -> MutexGuard<'static, BTreeSet<PathBuf>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The path of a file that is removed unless it is given its final name.
pub struct TemporaryFile(PathBuf);

impl TemporaryFile {
    /// `make` creates the file at the path that it is given, and fails if one is there.
    pub fn make<T>(folder: &Path, make: impl FnMut(&Path) -> io::Result<T>) -> io::Result<(Self, T)> {
        let mut unfinished = unfinished();
        let (made, path) = tempfile::Builder::new().prefix(".shod-").make_in(folder, make)?.into_parts();
        let path = path.keep()?;
        unfinished.insert(path.clone());
        Ok((Self(path), made))
    }

    pub fn create(folder: &Path) -> io::Result<(Self, File)> {
        Self::make(folder, |path| File::create_new(path))
    }

    /// Puts it in the place of `target`, in one step.
    pub fn rename(self, target: &Path) -> io::Result<()> {
        // If both are names of one file, this leaves both. So it is still removed when it is dropped.
        fs::rename(&self.0, target)
    }
}

impl Drop for TemporaryFile {
    fn drop(&mut self) {
        let mut unfinished = unfinished();
        if unfinished.remove(&self.0) {
            let _ = fs::remove_file(&self.0);
        }
    }
}

/// Removes every temporary file, and lets no thread make another while `end` ends the process.
pub fn remove_all_and(end: impl FnOnce()) {
    let unfinished = unfinished();
    for path in unfinished.iter() {
        let _ = fs::remove_file(path);
    }
    end();
}
