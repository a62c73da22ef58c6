//! Under `--strict`, all that a job would write or store waits here until its checks have ended.

use std::io::{self, Read, Seek, Write};
use std::path::{Path, PathBuf};

use tempfile::SpooledTempFile;

use super::watch::Watch;
use crate::diagnostic::{Error, Finding, Observer};
use crate::emit::write_whole;
use crate::records::Summary;

/// Bytes that wait in memory before they go to a temporary file.
const IN_MEMORY: usize = 8 << 20;

/// One output, or a file for each page.
pub struct Withheld {
    spool: SpooledTempFile,
    /// Each with its length in the spool.
    files: Vec<(PathBuf, usize)>,
}

impl Withheld {
    pub fn new() -> Self {
        Self { spool: SpooledTempFile::new(IN_MEMORY), files: Vec::new() }
    }

    /// For the one output.
    pub fn stream(&mut self) -> &mut dyn Write {
        &mut self.spool
    }

    pub fn release_stream(mut self, out: &mut dyn Write) -> Result<(), Error> {
        self.spool.rewind()?;
        io::copy(&mut self.spool, out)?;
        Ok(())
    }

    pub fn release_files(mut self) -> Result<(), Error> {
        self.spool.rewind()?;
        for (path, length) in self.files {
            let mut bytes = vec![0; length];
            self.spool.read_exact(&mut bytes)?;
            write_whole(&path, &bytes)?;
        }
        Ok(())
    }
}

/// Writes a file, now or on release.
pub fn write_file(withheld: Option<&mut Withheld>, path: &Path, bytes: &[u8]) -> Result<(), Error> {
    let Some(withheld) = withheld else { return write_whole(path, bytes) };
    withheld.files.push((path.into(), bytes.len()));
    Ok(withheld.spool.write_all(bytes)?)
}

/// Whether a strict job may write. If not, it says so.
pub fn may_release(summary: &Summary, watch: &mut Watch<'_>) -> bool {
    let is_sound = summary.is_whole() && !watch.has_errors;
    if !is_sound {
        let finding = Finding::warning("withheld", "nothing is written or stored, because of `--strict`");
        watch.finding(finding.advise("mend the errors; without `--strict`, what is sound is written"));
    }
    is_sound
}
