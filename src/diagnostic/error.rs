//! Why a whole job could not be done. Faults of one page or record are findings, and stop nothing.

use std::path::PathBuf;
use std::{fmt, io};

use super::Finding;

/// Why a job could not be done.
#[derive(Debug)]
#[non_exhaustive]
pub enum Error {
    /// What the job depends on is wrong or unreadable: its wrapper, ontologies, template or options.
    Invalid(Vec<Finding>),
    /// The output could not be written.
    #[non_exhaustive]
    Write {
        /// The file; `None` for a stream.
        path: Option<PathBuf>,
        /// What the system said.
        cause: io::Error,
    },
}

impl Error {
    /// The error as findings, to print or to list.
    pub fn findings(&self) -> Vec<Finding> {
        match self {
            Error::Invalid(findings) => findings.clone(),
            Error::Write { path, cause } => {
                let target = path.as_ref().map_or("the output".into(), |path| format!("`{}`", path.display()));
                let finding = Finding::error("unwritable", format!("cannot write {target}: {cause}"));
                vec![finding.advise("check that the folder exists, may be written to, and has room")]
            }
        }
    }

    pub(crate) fn is_closed_pipe(&self) -> bool {
        matches!(self, Error::Write { cause, .. } if cause.kind() == io::ErrorKind::BrokenPipe)
    }
}

impl From<Finding> for Error {
    fn from(finding: Finding) -> Self {
        Error::Invalid(vec![finding])
    }
}

impl From<io::Error> for Error {
    fn from(cause: io::Error) -> Self {
        Error::Write { path: None, cause }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.findings().iter().map(Finding::to_string).collect::<Vec<_>>().join("\n\n"))
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        match self {
            Error::Invalid(_) => None,
            Error::Write { cause, .. } => Some(cause),
        }
    }
}
