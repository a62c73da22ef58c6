//! Opens the file, to read it or to write it.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use rusqlite::{Connection, ErrorCode, OpenFlags, Result};

use super::header::{self, APPLICATION, FORMAT};
use super::migration;
use super::table::{COUNTER, Edits, NOTES, ONTOLOGIES, SOURCES, Tables};
use crate::diagnostic::Finding;
use crate::input::real_path;

/// How long a writer waits for another's transaction.
const PATIENCE: Duration = Duration::from_secs(120);
/// The pause before a step is tried again that SQLite does not wait for by itself.
const RETRY_PAUSE: Duration = Duration::from_millis(5);
/// More than all the statements that a transaction uses.
const CACHED_STATEMENTS: usize = 64;

/// An open knowledge base.
pub struct Base {
    pub(super) connection: Connection,
    pub(super) path: PathBuf,
    /// 0 for an empty file.
    pub(super) format: u32,
}

impl Base {
    /// Opens one that exists, to read it as it is now, whatever is written later. An empty file, which a first write
    /// that was cut off leaves, holds nothing.
    pub fn open(path: &Path) -> Result<Self, Finding> {
        header::check(path, false)?;
        let connection = connect_to_read(path).map_err(|error| failure(path, &error))?;
        let mut base = Self { connection, path: path.into(), format: 0 };
        base.accept(base.connection.execute_batch("BEGIN"))?;
        base.read_format()?;
        if base.format == 0 {
            base.connection = base.accept(Connection::open_in_memory())?;
            base.accept(lay_out(&base.connection))?;
            base.format = FORMAT;
        }
        base.accept(base.connection.execute_batch("PRAGMA query_only = ON"))?;
        base.accept(base.tables().check_definitions())?;
        Ok(base)
    }

    /// Opens one to write it. It is made if need be, and brought to the newest format.
    pub(super) fn create(path: &Path) -> Result<Self, Finding> {
        header::check(path, true)?;
        let connection = connect_to_write(path).map_err(|error| failure(path, &error))?;
        let mut base = Self { connection, path: path.into(), format: 0 };
        let settings = "PRAGMA page_size = 16384; PRAGMA synchronous = FULL; PRAGMA fullfsync = ON;
            PRAGMA journal_size_limit = 67108864; PRAGMA cache_size = -32768";
        base.accept(base.connection.execute_batch(settings))?;
        base.read_format()?;
        if base.format != FORMAT {
            base.bring_up_to_date()?;
        }
        // The marks are written before the log is turned on, so that they stand in the file itself.
        base.accept(patiently(|| base.connection.execute_batch("PRAGMA journal_mode = WAL")))?;
        base.accept(base.check_indexes())?;
        Ok(base)
    }

    /// In one transaction, so that a crash leaves the file as it was.
    fn bring_up_to_date(&mut self) -> Result<(), Finding> {
        self.accept(self.connection.execute_batch("BEGIN IMMEDIATE"))?;
        // Another process may have been quicker.
        self.read_format()?;
        self.accept(match self.format {
            0 => lay_out(&self.connection),
            1 => migration::from_format_1(&self.connection),
            _ => Ok(()),
        })?;
        self.format = FORMAT;
        let marks = format!("PRAGMA application_id = {APPLICATION}; PRAGMA user_version = {FORMAT}; COMMIT");
        self.accept(self.connection.execute_batch(&marks))
    }

    /// A row that a damaged index hides would not be replaced, and its old claims would stand beside the new.
    fn check_indexes(&self) -> Result<()> {
        self.tables().check_definitions()?;
        [SOURCES, ONTOLOGIES, NOTES].into_iter().try_for_each(|table| self.tables().check_structure(Some(table)))
    }

    /// It also checks the marks again, which a log may have changed.
    fn read_format(&mut self) -> Result<(), Finding> {
        let query = "SELECT (SELECT count(*) FROM sqlite_schema), * FROM pragma_application_id, pragma_user_version";
        let marks = self.connection.query_row(query, [], |row| <(i64, i64, i64)>::try_from(row));
        let (tables, application, format) = self.accept(marks)?;
        if (tables, application, format) != (0, 0, 0) {
            header::check_marks(&self.path, application as u32, format as u32)?;
        }
        self.format = format as u32;
        Ok(())
    }

    pub(super) fn tables(&self) -> Tables<'_> {
        Tables { connection: &self.connection, has_checksums: self.format > 1 }
    }

    pub(super) fn accept<T>(&self, result: Result<T>) -> Result<T, Finding> {
        result.map_err(|error| failure(&self.path, &error))
    }
}

fn lay_out(connection: &Connection) -> Result<()> {
    let mut edits = Edits::create(connection)?;
    edits.insert(COUNTER, &[&1])?;
    edits.write_totals()
}

/// The log (`-wal`) or its index (`-shm`).
fn beside(path: &Path, ending: &str) -> PathBuf {
    let mut name = real_path(path).into_os_string();
    name.push(ending);
    name.into()
}

/// Nothing is read yet. `options` are the query of SQLite's URI for the file.
fn connect(path: &Path, options: &str) -> Result<Connection> {
    let whole = std::path::absolute(path).unwrap_or_else(|_| path.into());
    let uri = url::Url::from_file_path(&whole).ok().filter(|_| !options.is_empty());
    let flags = OpenFlags::SQLITE_OPEN_READ_WRITE | OpenFlags::SQLITE_OPEN_NO_MUTEX | OpenFlags::SQLITE_OPEN_URI;
    // A path that is absolute cannot be taken for `:memory:` or for a URI.
    let connection = Connection::open_with_flags(uri.map_or(whole, |uri| format!("{uri}?{options}").into()), flags)?;
    connection.busy_timeout(PATIENCE)?;
    connection.set_prepared_statement_cache_capacity(CACHED_STATEMENTS);
    Ok(connection)
}

fn connect_to_write(path: &Path) -> Result<Connection> {
    let connection = connect(path, "")?;
    if connection.is_readonly(rusqlite::MAIN_DB)? {
        return Err(rusqlite::Error::SqliteFailure(rusqlite::ffi::Error::new(rusqlite::ffi::SQLITE_READONLY), None));
    }
    // Another program's reading of the file, while it was write-protected, may have left these so.
    for side_file in ["-wal", "-shm"].map(|ending| beside(path, ending)) {
        if side_file.metadata().is_ok_and(|found| found.permissions().readonly()) {
            let _ = path.metadata().and_then(|found| std::fs::set_permissions(&side_file, found.permissions()));
        }
    }
    Ok(connection)
}

/// A reader makes the log and its index if they are not there, with the file's own permissions, and one that may not
/// write cannot remove them again. So such a reader uses them only if a writer has made them.
fn connect_to_read(path: &Path) -> Result<Connection> {
    let tried = |connection: Connection| {
        patiently(|| connection.execute_batch("SELECT count(*) FROM sqlite_schema")).map(|()| connection)
    };
    let connection = connect(path, "")?;
    let is_in_use = ["-wal", "-shm"].into_iter().all(|ending| beside(path, ending).exists());
    let has_log = || beside(path, "-wal").metadata().is_ok_and(|log| log.len() > 0);
    if is_in_use || !connection.is_readonly(rusqlite::MAIN_DB)? {
        match tried(connection) {
            // No file can be made beside it, as on a full disk.
            Err(_) if !has_log() => {}
            result => return result,
        }
    }
    if !has_log() {
        return tried(connect(path, "immutable=1")?);
    }
    // With the file to itself, SQLite keeps the log's index in memory.
    let connection = connect(path, if cfg!(unix) { "vfs=unix-none" } else { "vfs=win32-none" })?;
    connection.execute_batch("PRAGMA locking_mode = EXCLUSIVE")?;
    tried(connection)
}

/// While another process turns the log on, SQLite refuses at once.
fn patiently(step: impl Fn() -> Result<()>) -> Result<()> {
    let started = Instant::now();
    loop {
        match step() {
            Err(error)
                if error.sqlite_error_code() == Some(ErrorCode::DatabaseBusy) && started.elapsed() < PATIENCE =>
            {
                std::thread::sleep(RETRY_PAUSE);
            }
            result => return result,
        }
    }
}

fn failure(path: &Path, error: &rusqlite::Error) -> Finding {
    let name = path.display();
    let (message, help) = match error.sqlite_error_code() {
        Some(ErrorCode::DiskFull | ErrorCode::SystemIoFailure) => (
            format!("cannot write or read `{name}`: {error}"),
            "each page is stored whole or not at all; make room on the disk, and run the same command again",
        ),
        Some(ErrorCode::DatabaseBusy | ErrorCode::DatabaseLocked) => {
            (format!("another program keeps `{name}` locked"), "run the same command again once it has ended")
        }
        Some(ErrorCode::CannotOpen | ErrorCode::ReadOnly | ErrorCode::PermissionDenied) => (
            format!("cannot open `{name}` for writing"),
            "check that it and its folder exist and may be written to; if they may, it is damaged",
        ),
        _ => return header::damaged(path, error),
    };
    Finding::error("knowledge-base", message).advise(help)
}
