//! Where a job's one output goes.

use std::io::Write;
use std::path::Path;

use crate::diagnostic::{Error, Finding, Observer};
use crate::emit::{Inputs, OutputFile};
use crate::input::tidy;
use crate::records::Summary;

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

    /// Writes it whole, or after an error not at all.
    pub fn write(self, fill: impl FnOnce(&mut dyn Write) -> Result<(), Error>) -> Result<(), Error> {
        self.fill(fill)?.1.map_or(Ok(()), OutputFile::finish)
    }

    /// Writes what a job makes of its pages. If none gives a result, an earlier file stays as it is. If the job is
    /// not whole, an earlier file is kept beside the new one.
    pub fn write_pages(
        self,
        inputs: &Inputs<'_>,
        observer: &mut dyn Observer,
        job: impl FnOnce(&mut dyn Write, &mut dyn Observer) -> Result<Summary, Error>,
    ) -> Result<Summary, Error> {
        let path = if let Output::File(path) = self { Some(path) } else { None };
        let (summary, file) = self.fill(|out| job(out, observer))?;
        let Some((file, path)) = file.zip(path).filter(|_| summary.has_product()) else { return Ok(summary) };
        if !summary.is_whole() {
            let previous = path.with_added_extension("previous");
            inputs.spare(&previous)?;
            if file.keep_earlier_as(&previous)? {
                let message =
                    format!("this run is not whole, so the earlier output is kept as `{}`", previous.display());
                let finding = Finding::warning("kept", message).in_file(path.to_string_lossy());
                observer
                    .finding(finding.advise("the next run that is not whole replaces that file; move it to keep it"));
            }
        }
        file.finish().map(|()| summary)
    }

    /// Also gives the file, if it is one, which is not yet in its place.
    fn fill<T>(self, fill: impl FnOnce(&mut dyn Write) -> Result<T, Error>) -> Result<(T, Option<OutputFile>), Error> {
        match self {
            Output::Stream(stream) => {
                let result = fill(stream)?;
                stream.flush()?;
                Ok((result, None))
            }
            Output::File(path) => {
                let mut file = OutputFile::create(path)?;
                let result = fill(&mut file).map_err(|error| match error {
                    Error::Write { path: None, cause } => Error::Write { path: Some(path.into()), cause },
                    other => other,
                })?;
                Ok((result, Some(file)))
            }
        }
    }
}
