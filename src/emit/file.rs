//! A file is written whole or not at all: to a temporary file beside it, which then takes its place.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use super::TerminalGuard;
use crate::diagnostic::{Error, Finding};
use crate::input::{real_path, temporary::TemporaryFile};

/// Dropped without [`OutputFile::finish`], it leaves no trace.
pub struct OutputFile {
    path: PathBuf,
    writer: BufWriter<TerminalGuard<File>>,
    /// With the file that it is to replace. A device or a pipe is written to directly.
    temporary: Option<(TemporaryFile, PathBuf)>,
}

impl OutputFile {
    pub fn create(path: &Path) -> Result<Self, Error> {
        let open = || {
            let existing = path.metadata().ok();
            let is_special = path.starts_with("/dev/fd") || ["/dev/stdout", "/dev/stderr"].iter().any(|at| path == *at);
            if is_special || existing.as_ref().is_some_and(|found| !found.is_file()) {
                return Ok((File::options().append(true).open(path)?, None));
            }
            if existing.as_ref().is_some_and(|found| found.permissions().readonly()) {
                return Err(io::ErrorKind::PermissionDenied.into());
            }
            // A link stays a link, and the file that it leads to is replaced.
            let target = real_path(path);
            let (temporary, file) = TemporaryFile::create(folder_of(&target))?;
            existing.map(|found| file.set_permissions(found.permissions())).transpose()?;
            Ok((file, Some((temporary, target))))
        };
        let (file, temporary) = open().map_err(|cause| failure(path, cause))?;
        Ok(Self { path: path.into(), writer: BufWriter::with_capacity(64 << 10, TerminalGuard::new(file)), temporary })
    }

    pub fn put(&mut self, bytes: &[u8]) -> Result<(), Error> {
        self.writer.write_all(bytes).map_err(|cause| failure(&self.path, cause))
    }

    /// Gives the file that is about to be replaced a second name, in the place of any file of that name. Says
    /// whether there is one.
    pub fn keep_earlier_as(&self, name: &Path) -> Result<bool, Error> {
        let Some((_, earlier)) = self.temporary.as_ref().filter(|(_, target)| target.is_file()) else {
            return Ok(false);
        };
        // Not every file system has links.
        let copy = || {
            let (temporary, mut file) = TemporaryFile::create(folder_of(name))?;
            file.set_permissions(earlier.metadata()?.permissions())?;
            io::copy(&mut File::open(earlier)?, &mut file)?;
            file.sync_data().map(|()| temporary)
        };
        let linked = TemporaryFile::make(folder_of(name), |path| fs::hard_link(earlier, path));
        let second = linked.map(|(temporary, ())| temporary).or_else(|_| copy());
        second.and_then(|second| second.rename(name)).map(|()| true).map_err(|cause| failure(name, cause))
    }

    /// Puts the file in its place, once it is on the disk.
    pub fn finish(self) -> Result<(), Error> {
        self.replace(true)
    }

    fn replace(mut self, syncs: bool) -> Result<(), Error> {
        let mut replace = || {
            self.writer.flush()?;
            let Some((temporary, target)) = self.temporary.take() else { return Ok(()) };
            if syncs || target.exists() {
                self.writer.get_ref().get_ref().sync_data()?;
            }
            temporary.rename(&target)
        };
        replace().map_err(|cause| failure(&self.path, cause))
    }
}

impl Write for OutputFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}

/// Writes one file, and the folders above it. It waits for the disk only where an earlier file is at stake.
pub fn write_whole(path: &Path, bytes: &[u8]) -> Result<(), Error> {
    path.parent().map(fs::create_dir_all).transpose().map_err(|cause| failure(path, cause))?;
    let mut file = OutputFile::create(path)?;
    file.put(bytes)?;
    file.replace(false)
}

fn folder_of(file: &Path) -> &Path {
    file.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."))
}

fn failure(path: &Path, cause: io::Error) -> Error {
    // The name of the temporary file, which tempfile adds, would only puzzle.
    let cause = if cause.get_ref().is_some() { cause.kind().into() } else { cause };
    Error::Write { path: Some(path.into()), cause }
}

/// The files that a job reads, which it must not overwrite.
pub struct Inputs<'a> {
    paths: Vec<&'a Path>,
    real: std::sync::OnceLock<FxHashSet<PathBuf>>,
}

impl<'a> Inputs<'a> {
    pub fn new(paths: impl IntoIterator<Item = &'a Path>) -> Self {
        Self { paths: paths.into_iter().collect(), real: std::sync::OnceLock::new() }
    }

    pub fn spare(&self, output: &Path) -> Result<(), Finding> {
        let Some(real) = output.canonicalize().ok().filter(|real| real.is_file()) else { return Ok(()) };
        let inputs = self.real.get_or_init(|| self.paths.iter().filter_map(|path| path.canonicalize().ok()).collect());
        if !inputs.contains(&real) {
            return Ok(());
        }
        let finding =
            Finding::error("overwrite", format!("`{}` is an input, and is not overwritten", output.display()));
        Err(finding.advise("write to another place; only `shod run --in-place` puts markup into the pages themselves"))
    }
}
