//! Tells a knowledge base from other files. SQLite may write to any database that it opens, so one that is not ours
//! never gets that far.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use crate::diagnostic::Finding;
use crate::input::unreadable;

/// The one that this release writes.
pub const FORMAT: u32 = 2;
pub const APPLICATION: u32 = u32::from_be_bytes(*b"SHOD");
const LENGTH: usize = 100;
const MAGIC: &[u8] = b"SQLite format 3\0";
const FORMAT_OFFSET: usize = 60;
const APPLICATION_OFFSET: usize = 68;

/// Closing any handle of a file drops all of this process's locks on it, so a header is looked at only once.
static KNOWN: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

pub fn damaged(path: &Path, cause: impl std::fmt::Display) -> Finding {
    Finding::error("knowledge-base", format!("`{}` is damaged: {cause}", path.display()))
        .advise("restore it from a copy, or gather its pages into a new file")
}

fn foreign(path: &Path) -> Finding {
    Finding::error("not-a-knowledge-base", format!("`{}` is not a knowledge base of Shod", path.display()))
        .advise("it is left as it is; name another file")
}

pub fn check_marks(path: &Path, application: u32, format: u32) -> Result<(), Finding> {
    // No other program's mark is within one bit of ours.
    match ((application ^ APPLICATION).count_ones(), format) {
        (0, 1..=FORMAT) => Ok(()),
        (0, 0) | (1, _) => Err(damaged(path, "its header is malformed")),
        (0, _) => {
            let name = path.display();
            let message =
                format!("`{name}` is a knowledge base of format {format}, and this Shod reads format {FORMAT}");
            let help = "it is left as it is; install a newer Shod. If none has written it, it is damaged";
            Err(Finding::error("newer-format", message).advise(help))
        }
        _ => Err(foreign(path)),
    }
}

/// With `may_be_new` the file need not exist, and the caller opens it next.
pub fn check(path: &Path, may_be_new: bool) -> Result<(), Finding> {
    let mut known = KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
    if path.canonicalize().is_ok_and(|real| known.contains(&real)) {
        return Ok(());
    }
    if path.exists() && !path.is_file() {
        return Err(foreign(path));
    }
    let mut header = Vec::new();
    match File::open(path).and_then(|file| file.take(LENGTH as u64).read_to_end(&mut header)) {
        // If it cannot be made, opening it tells why.
        Err(cause) if cause.kind() == io::ErrorKind::NotFound && may_be_new => drop(create_empty(path)),
        Err(cause) => {
            return Err(unreadable(&path.to_string_lossy(), &cause)
                .advise("check the path; `shod run --kb` and `shod crawl` make a knowledge base"));
        }
        Ok(0) => {}
        Ok(_) => check_bytes(path, &header)?,
    }
    known.extend(path.canonicalize());
    Ok(())
}

/// Whether a file begins as a knowledge base does, be it sound or not.
pub fn has_header(path: &Path) -> bool {
    let has_bytes = path.metadata().is_ok_and(|file| file.is_file() && file.len() > 0);
    has_bytes
        && check(path, false).err().is_none_or(|fault| !fault.is_unreadable() && fault.code() != foreign(path).code())
}

fn create_empty(path: &Path) -> io::Result<File> {
    File::options().write(true).create(true).truncate(false).open(path)
}

fn check_bytes(path: &Path, header: &[u8]) -> Result<(), Finding> {
    let number =
        |at: usize| header.get(at..).and_then(|rest| rest.first_chunk()).copied().map_or(0, u32::from_be_bytes);
    let application = number(APPLICATION_OFFSET);
    if header.len() == LENGTH && header.starts_with(MAGIC) {
        check_marks(path, application, number(FORMAT_OFFSET))
    } else if application == APPLICATION {
        Err(damaged(path, "its header is malformed"))
    } else {
        Err(foreign(path))
    }
}
