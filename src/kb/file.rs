//! Opens the file. SQLite may write to any database that it opens, so one that is not ours never gets that far.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use rusqlite::{Connection, ErrorCode, OpenFlags, TransactionBehavior};

use crate::diagnostic::Finding;

const FORMAT: u32 = 1;
const APPLICATION: u32 = u32::from_be_bytes(*b"SHOD");
const SCHEMA: &str = include_str!("schema.sql");
/// How long a writer waits for another's transaction.
const PATIENCE: Duration = Duration::from_secs(120);

/// Closing any handle of a file drops all of this process's locks on it, so a header is looked at only once.
static KNOWN: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// An open knowledge base.
pub struct Base {
    pub(super) connection: Connection,
    pub(super) path: PathBuf,
}

/// The error for bytes that cannot be what they should.
pub fn malformed() -> rusqlite::Error {
    rusqlite::Error::SqliteFailure(rusqlite::ffi::Error::new(rusqlite::ffi::SQLITE_CORRUPT), None)
}

fn check_marks(path: &Path, application: u32, format: u32) -> Result<(), Finding> {
    let name = path.display();
    if application != APPLICATION {
        let finding = Finding::error("not-a-knowledge-base", format!("`{name}` is not a knowledge base of Shod"));
        return Err(finding.advise("it is left as it is; name another file"));
    }
    if format > FORMAT {
        let message = format!("`{name}` is a knowledge base of format {format}, and this Shod reads format {FORMAT}");
        return Err(Finding::error("newer-format", message).advise("it is left as it is; install a newer Shod"));
    }
    Ok(())
}

fn check_header(path: &Path, may_be_new: bool) -> Result<(), Finding> {
    let (mut known, mut header) = (KNOWN.lock().unwrap_or_else(PoisonError::into_inner), Vec::new());
    if path.canonicalize().is_ok_and(|real| known.contains(&real)) {
        return Ok(());
    }
    if path.exists() && !path.is_file() {
        return check_marks(path, 0, 0);
    }
    match File::open(path).and_then(|file| file.take(100).read_to_end(&mut header)) {
        Err(cause) if cause.kind() == io::ErrorKind::NotFound && may_be_new => Ok(()),
        Err(cause) => Err(Finding::error("unreadable", format!("cannot read `{}`: {}", path.display(), cause.kind()))
            .advise("check the path; `shod run --kb` and `shod crawl` make a knowledge base")),
        Ok(0) => Ok(()),
        Ok(length) => {
            let is_sqlite = length == 100 && header.starts_with(b"SQLite format 3\0");
            let number = |at: usize| header[at..].first_chunk().copied().map_or(0, u32::from_be_bytes);
            if is_sqlite { check_marks(path, number(68), number(60)) } else { check_marks(path, 0, 0) }?;
            known.extend(path.canonicalize());
            Ok(())
        }
    }
}

impl Base {
    /// Opens one that exists, to read it. An empty file, which a first write that was cut off leaves, holds nothing.
    pub fn open(path: &Path) -> Result<Self, Finding> {
        check_header(path, false)?;
        let mut base = Self::connect(path, OpenFlags::empty())?;
        if base.is_empty()? {
            base.connection = base.accept(Connection::open_in_memory())?;
            base.accept(base.connection.execute_batch(SCHEMA))?;
        }
        base.accept(base.connection.execute_batch("PRAGMA query_only = ON"))?;
        Ok(base)
    }

    /// Opens one to write it, and makes it if need be.
    pub(super) fn create(path: &Path) -> Result<Self, Finding> {
        check_header(path, true)?;
        let mut base = Self::connect(path, OpenFlags::SQLITE_OPEN_CREATE)?;
        KNOWN.lock().unwrap_or_else(PoisonError::into_inner).extend(path.canonicalize());
        // The marks are written before the log is turned on, so that they stand in the file itself.
        let made = if base.is_empty()? { lay_out(&mut base.connection) } else { Ok(()) };
        let settings = "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA fullfsync = ON;
            PRAGMA journal_size_limit = 67108864; PRAGMA cache_size = -32768";
        base.accept(made.and_then(|()| base.connection.execute_batch(settings)))?;
        Ok(base)
    }

    fn connect(path: &Path, flags: OpenFlags) -> Result<Self, Finding> {
        let flags = flags | OpenFlags::SQLITE_OPEN_READ_WRITE | OpenFlags::SQLITE_OPEN_NO_MUTEX;
        // A path that is absolute cannot be taken for `:memory:` or for a URI.
        let whole = std::path::absolute(path).unwrap_or_else(|_| path.into());
        let open = |name: &Path| {
            let connection = Connection::open_with_flags(name, flags)?;
            connection.busy_timeout(PATIENCE)?;
            connection.execute_batch("SELECT count(*) FROM sqlite_schema")?;
            Ok(connection)
        };
        // Where no file can be made beside it, as on a read-only or full disk, one without a log is read as it stands.
        let frozen = |error: rusqlite::Error| {
            let mut log = whole.clone().into_os_string();
            log.push("-wal");
            let is_at_rest = !Path::new(&log).metadata().is_ok_and(|log| log.len() > 0);
            let is_read = is_at_rest && !flags.contains(OpenFlags::SQLITE_OPEN_CREATE);
            let url = url::Url::from_file_path(&whole).ok().filter(|_| is_read);
            url.and_then(|url| open(format!("{url}?immutable=1").as_ref()).ok()).ok_or(error)
        };
        let connection = open(&whole).or_else(frozen).map_err(|error| failure(path, &error))?;
        Ok(Self { connection, path: path.into() })
    }

    /// It also checks the marks again, which a log may have changed.
    fn is_empty(&self) -> Result<bool, Finding> {
        let query = "SELECT (SELECT count(*) FROM sqlite_schema), * FROM pragma_application_id, pragma_user_version";
        let marks = self.connection.query_row(query, [], |row| <(i64, i64, i64)>::try_from(row));
        match self.accept(marks)? {
            (0, 0, 0) => Ok(true),
            (_, application, format) => check_marks(&self.path, application as u32, format as u32).map(|()| false),
        }
    }

    pub(super) fn accept<T>(&self, result: rusqlite::Result<T>) -> Result<T, Finding> {
        result.map_err(|error| failure(&self.path, &error))
    }
}

fn lay_out(connection: &mut Connection) -> rusqlite::Result<()> {
    connection.execute_batch("PRAGMA page_size = 16384")?;
    let transaction = connection.transaction_with_behavior(TransactionBehavior::Immediate)?;
    // Another process may have been quicker, which only a query notices: the connection's own copy of the schema is older.
    if transaction.query_row("SELECT count(*) = 0 FROM sqlite_schema", [], |row| row.get::<_, bool>(0))? {
        transaction.execute_batch(SCHEMA)?;
        transaction.execute_batch(&format!("PRAGMA application_id = {APPLICATION}; PRAGMA user_version = {FORMAT}"))?;
    }
    transaction.commit()
}

fn failure(path: &Path, error: &rusqlite::Error) -> Finding {
    let (name, code) = (path.display(), error.sqlite_error_code());
    let (message, help) = match code {
        Some(ErrorCode::DiskFull | ErrorCode::SystemIoFailure) => (
            format!("cannot write or read `{name}`: {error}"),
            "each page is stored whole or not at all; make room on the disk, and run the same command again",
        ),
        Some(ErrorCode::DatabaseBusy | ErrorCode::DatabaseLocked) => {
            (format!("another program keeps `{name}` locked"), "run the same command again once it has ended")
        }
        Some(ErrorCode::CannotOpen | ErrorCode::ReadOnly | ErrorCode::PermissionDenied) => {
            (format!("cannot open `{name}` for writing"), "check that it and its folder exist and may be written to")
        }
        _ => (format!("`{name}` is damaged: {error}"), "restore it from a copy, or gather its pages into a new file"),
    };
    Finding::error("knowledge-base", message).advise(help)
}
