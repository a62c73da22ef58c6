//! What a program gives a job to read.

use std::path::{Path, PathBuf};

use crate::input::{self, Held, Named, Provenance};

/// A file, folder, glob, archive or URL by its name, or a file's bytes.
///
/// ```
/// use shod::Input;
///
/// let pages: [Input; 2] = ["site/".into(), Input::bytes("staff.html", "<TABLE>…</TABLE>")];
/// ```
#[derive(Clone, Debug)]
pub struct Input(pub(crate) Named);

impl Input {
    /// Bytes in any encoding, which are read as a file at the path `name` would be. So its extension tells their
    /// format, findings call them by it, and the files that they name are looked for beside it.
    pub fn bytes(name: impl Into<PathBuf>, bytes: impl Into<Vec<u8>>) -> Self {
        let file = input::Input::file(name);
        Self(Named::Bytes(Held::new(Provenance::Local, bytes.into()).named(file.path, file.relative)))
    }

    /// As [`Input::bytes`], for a text that has been decoded already. No encoding that it or an option names applies.
    pub fn text(name: impl Into<PathBuf>, text: impl Into<String>) -> Self {
        let file = input::Input::file(name);
        Self(Named::Bytes(Held::of_text(Provenance::Local, text.into()).named(file.path, file.relative)))
    }

    pub(crate) fn all(inputs: &[Input]) -> Vec<Named> {
        inputs.iter().map(|input| input.0.clone()).collect()
    }
}

impl From<PathBuf> for Input {
    fn from(path: PathBuf) -> Self {
        Self(Named::Path(path))
    }
}

impl From<String> for Input {
    fn from(name: String) -> Self {
        Self(Named::Path(name.into()))
    }
}

impl<P: AsRef<Path> + ?Sized> From<&P> for Input {
    fn from(path: &P) -> Self {
        Self(Named::Path(path.as_ref().into()))
    }
}
