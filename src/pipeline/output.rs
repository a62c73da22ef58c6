//! Where a job's one output goes.

use std::io::Write;
use std::path::Path;

use crate::diagnostic::{Error, Finding};
use crate::emit::{Inputs, OutputFile};
use crate::input::tidy;

pub enum Output<'a> {
    Stream(&'a mut dyn Write),
    File(&'a Path),
}

impl Output<'_> {
    /// Refuses to write the output, or the file beside it, over an input or over each other.
    pub fn check(&self, inputs: &Inputs<'_>, beside: Option<&Path>) -> Result<(), Finding> {
        beside.map_or(Ok(()), |path| inputs.spare(path))?;
        let Output::File(path) = self else { return Ok(()) };
        let whole = |path: &Path| std::path::absolute(path).map(|path| tidy(&path)).ok();
        if beside.is_some_and(|other| whole(other) == whole(path)) && !path.starts_with("/dev") {
            let finding = Finding::error("overwrite", format!("`{}` is named for two outputs", path.display()));
            return Err(finding.advise("give each a file of its own"));
        }
        inputs.spare(path)
    }

    /// `fill` also says whether there was anything to write. If not, an earlier file stays as it is.
    pub fn write<T>(self, fill: impl FnOnce(&mut dyn Write) -> Result<(T, bool), Error>) -> Result<T, Error> {
        match self {
            Output::Stream(stream) => {
                let (result, _) = fill(stream)?;
                stream.flush()?;
                Ok(result)
            }
            Output::File(path) => {
                let mut file = OutputFile::create(path)?;
                let (result, is_kept) = fill(&mut file).map_err(|error| match error {
                    Error::Write { path: None, cause } => Error::Write { path: Some(path.into()), cause },
                    other => other,
                })?;
                is_kept.then(|| file.finish()).transpose()?;
                Ok(result)
            }
        }
    }
}
