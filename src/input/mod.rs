//! Files, folders, globs and standard input to bytes with a URL.

mod expand;

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

pub use expand::{MARKUP_EXTENSIONS, PAGE_EXTENSIONS, expand, files_in};

use crate::diagnostic::{Finding, limits};
use crate::value::{Base, escape_part};

/// One file to read, or standard input.
#[derive(Clone, Debug)]
pub struct Input {
    /// `None` for standard input.
    pub path: Option<PathBuf>,
    /// Its path below the folder or pattern that named it, without `.gz`. Its URL and its output file end in this.
    pub relative: PathBuf,
}

impl Input {
    pub fn file(path: impl Into<PathBuf>) -> Self {
        let path = path.into();
        Self::below(path.parent().unwrap_or(Path::new("")), path.clone())
    }

    pub fn below(folder: &Path, path: PathBuf) -> Self {
        let mut relative = path.strip_prefix(folder).unwrap_or(&path).to_path_buf();
        if extension(&relative) == "gz" {
            relative.set_extension("");
        }
        Self { path: Some(path), relative }
    }

    /// What findings call it.
    pub fn name(&self) -> String {
        self.path.as_ref().map_or("<stdin>".into(), |path| path.display().to_string())
    }

    /// Its name resolved against `base`; without one, its `file:` URL. Standard input is at `base` itself.
    pub fn url(&self, base: Option<&Base>) -> Result<Base, Finding> {
        let parts: Vec<String> = self.relative.iter().map(|part| escape_name(&part.to_string_lossy())).collect();
        match (base, &self.path) {
            (Some(base), None) => Ok(base.clone()),
            (Some(base), Some(_)) => Base::parse(&base.key(&parts.join("/"))?),
            (None, path) => {
                let path = std::path::absolute(path.as_deref().unwrap_or(Path::new("stdin"))).ok();
                let url = path.and_then(|path| url::Url::from_file_path(tidy(&path)).ok());
                Base::parse(url.as_ref().map_or("file:///", url::Url::as_str))
            }
        }
    }

    /// Its bytes, decompressed if they are gzip.
    pub fn read(&self) -> Result<Vec<u8>, Finding> {
        let read = || {
            let bytes = match &self.path {
                Some(path) => {
                    let file = File::open(path)?;
                    let size = file.metadata()?.len();
                    read_limited(file, size)?
                }
                None => read_limited(io::stdin().lock(), 0)?,
            };
            match bytes {
                Some(bytes) if bytes.starts_with(&[0x1F, 0x8B]) => {
                    read_limited(flate2::read::MultiGzDecoder::new(&bytes[..]), 0)
                }
                other => Ok(other),
            }
        };
        read().map_err(|cause| unreadable(&self.name(), &cause))?.ok_or_else(|| {
            limits::exceeded(format!("this file holds more than {} MiB", limits::PAGE_BYTES >> 20))
                .in_file(self.name())
                .advise("split it into several pages")
        })
    }
}

/// A file's name as one segment of a URL. The signs that servers leave alone, such as `~` and `,`, stay.
fn escape_name(name: &str) -> String {
    let escaped =
        |c: char| if "!$&'()*+,;=@".contains(c) { c.to_string() } else { escape_part(&c.to_string()).into_owned() };
    if name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'.') {
        name.into()
    } else {
        name.chars().map(escaped).collect()
    }
}

/// `None` if there is more than a page may hold.
fn read_limited(reader: impl Read, expected: u64) -> io::Result<Option<Vec<u8>>> {
    if expected > limits::PAGE_BYTES as u64 {
        return Ok(None);
    }
    let mut bytes = Vec::with_capacity(expected as usize + 1);
    reader.take(limits::PAGE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok((bytes.len() <= limits::PAGE_BYTES).then_some(bytes))
}

fn unreadable(name: &str, cause: &io::Error) -> Finding {
    let said = cause.to_string();
    let said = said.split(" (os error").next().unwrap_or(&said).to_lowercase();
    let help = match cause.kind() {
        io::ErrorKind::NotFound => "check the path; one in a wrapper is relative to the wrapper's folder",
        io::ErrorKind::InvalidInput | io::ErrorKind::InvalidData | io::ErrorKind::UnexpectedEof => {
            "the compressed file is damaged; get it again"
        }
        _ => "check that it is a file that you may read",
    };
    Finding::error("unreadable", format!("cannot read `{name}`: {said}")).in_file(name).advise(help)
}

/// In lower case; empty if there is none.
pub fn extension(path: &Path) -> String {
    path.extension().map(|extension| extension.to_string_lossy().to_lowercase()).unwrap_or_default()
}

/// A path without `.`, and without `..` where the folder before it is a real one and no link.
pub fn tidy(path: &Path) -> PathBuf {
    let mut tidied = PathBuf::new();
    for part in path.components() {
        match part {
            std::path::Component::CurDir => {}
            std::path::Component::ParentDir
                if tidied.file_name().is_some() && tidied.is_dir() && !tidied.is_symlink() =>
            {
                tidied.pop();
            }
            _ => tidied.push(part),
        }
    }
    if tidied.as_os_str().is_empty() { ".".into() } else { tidied }
}
