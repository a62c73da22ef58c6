//! Files, standard input and HTTP to bytes with a URL. It knows no format.

mod access;
mod cancellation;
mod fence;
mod held;
pub mod message;
pub mod robots;
mod spill;
pub mod temporary;
pub mod web;
pub mod zstd;

use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub use access::Access;
pub use cancellation::Cancellation;
pub use fence::Fence;
pub use held::{Held, Provenance, below, extension_in};
pub use message::{Head, Validators, saved_head};
use sha2::{Digest, Sha256};
pub use spill::Spill;
use url::Url;

use crate::diagnostic::{Finding, codes, limits};
use crate::value::{Base, escape_part};

pub const GZIP: &[u8] = b"\x1F\x8B";

/// The extensions that only say how a file is compressed.
const COMPRESSED: [&str; 2] = ["gz", "zst"];

/// A name without the extension of its compression.
pub fn uncompressed(name: &str) -> &str {
    name.rsplit_once('.').filter(|(_, last)| COMPRESSED.contains(last)).map_or(name, |(before, _)| before)
}

/// What a user or a program gives a job to read.
#[derive(Clone, Debug)]
pub enum Named {
    /// A file, a folder, a glob, a URL, or `-` for standard input.
    Path(PathBuf),
    /// Bytes that stand for a file.
    Bytes(Input),
}

impl Named {
    pub fn paths(paths: &[PathBuf]) -> Vec<Self> {
        paths.iter().cloned().map(Named::Path).collect()
    }

    /// Whether it can be read only once.
    pub fn is_stream(&self) -> bool {
        self.path().is_some_and(|path| path == "-" || (!path.is_dir() && self.as_file().is_stream()))
    }

    pub fn path(&self) -> Option<&Path> {
        if let Named::Path(path) = self { Some(path) } else { None }
    }

    /// Taken for one file.
    pub fn as_file(&self) -> Input {
        match self {
            Named::Path(path) => Input::file(path),
            Named::Bytes(input) => input.clone(),
        }
    }
}

/// Where an input's bytes are.
#[derive(Clone, Debug)]
enum Supply {
    Local,
    /// At a URL that the user named.
    Web(Arc<Url>),
    Held(Arc<Held>),
}

/// One file or page to read.
#[derive(Clone, Debug)]
pub struct Input {
    /// `None` for standard input. For a page that is in no file of its own, this is only its name.
    pub path: Option<PathBuf>,
    /// Its path below the folder or pattern that named it, without `.gz`. Its URL and its output file end in this.
    pub relative: PathBuf,
    supply: Supply,
}

impl Input {
    pub fn file(path: impl Into<PathBuf>) -> Self {
        let path = path.into();
        Self::below(path.parent().unwrap_or(Path::new("")), path.clone())
    }

    pub fn below(folder: &Path, path: PathBuf) -> Self {
        let mut relative = path.strip_prefix(folder).unwrap_or(&path).to_path_buf();
        if COMPRESSED.contains(&extension(&relative).as_str()) {
            relative.set_extension("");
        }
        Self { path: Some(path), relative, supply: Supply::Local }
    }

    /// Standard input, read as a file of this name would be.
    pub fn stdin(name: &str) -> Self {
        Self { path: None, relative: name.into(), supply: Supply::Local }
    }

    /// A page that has yet to be fetched.
    pub fn at(url: Url) -> Self {
        let shown = web::bare(&url);
        Self {
            relative: held::path_of(shown.as_str()),
            path: Some(shown.as_str().into()),
            supply: Supply::Web(url.into()),
        }
    }

    /// The URL that it has yet to be fetched from.
    pub fn address(&self) -> Option<&Url> {
        if let Supply::Web(url) = &self.supply { Some(url) } else { None }
    }

    pub fn held(&self) -> Option<&Held> {
        if let Supply::Held(held) = &self.supply { Some(held) } else { None }
    }

    pub fn provenance(&self) -> Provenance {
        match &self.supply {
            Supply::Local => Provenance::Local,
            Supply::Web(_) => Provenance::Web,
            Supply::Held(held) => held.provenance,
        }
    }

    /// Whether it can be read only once, as a pipe can.
    pub fn is_stream(&self) -> bool {
        let is_special = |path: &PathBuf| path.metadata().is_ok_and(|found| !found.is_file());
        matches!(self.supply, Supply::Local) && self.path.as_ref().is_none_or(is_special)
    }

    /// The folder of a file of the user's, in which the names in that file are looked for.
    pub fn folder(&self) -> &Path {
        self.path.as_deref().and_then(Path::parent).unwrap_or(Path::new(""))
    }

    /// What findings call it.
    pub fn name(&self) -> String {
        self.path.as_ref().map_or("<stdin>".into(), |path| path.display().to_string())
    }

    /// That of a page from the web, or of one that a link has led to.
    pub fn own_url(&self) -> Option<String> {
        self.held().and_then(|held| held.url.clone()).or(self.address().map(|_| self.name()))
    }

    /// Its name resolved against `base`; without one, its `file:` URL. Standard input is at `base` itself.
    /// A page from the web keeps the URL that it has.
    pub fn url(&self, base: Option<&Base>) -> Result<Base, Finding> {
        if let Some(url) = self.own_url() {
            return Base::parse(&url).map_err(|finding| finding.in_file(self.name()));
        }
        let parts: Vec<String> = self.relative.iter().map(|part| escape_name(&part.to_string_lossy())).collect();
        match (base, &self.path) {
            (Some(base), None) => Ok(base.clone()),
            (Some(base), Some(_)) => Base::parse(&base.key(&parts.join("/"))?),
            (None, path) => {
                let path = std::path::absolute(path.as_deref().unwrap_or(Path::new("stdin"))).ok();
                let url = path.and_then(|path| Url::from_file_path(tidy(&path)).ok());
                Base::parse(url.as_ref().map_or("file:///", Url::as_str))
            }
        }
    }

    /// The outcome of [`read_limited`] on its bytes, with any failure as a finding.
    pub fn accept<T>(&self, read: io::Result<Option<T>>) -> Result<T, Finding> {
        let failure = |cause: io::Error| match self.provenance() {
            Provenance::Local => unreadable(&self.name(), &cause),
            _ => Finding::error("damaged-record", format!("this page cannot be read: {cause}"))
                .in_file(self.name())
                .advise("get it again"),
        };
        read.map_err(failure)?.ok_or_else(|| too_large(&self.name()))
    }
}

pub fn too_large(name: &str) -> Finding {
    limits::exceeded(format!("this file holds more than {} MiB", limits::PAGE_BYTES >> 20))
        .in_file(name)
        .advise("split it into several pages")
}

pub fn truncated(name: &str) -> Finding {
    Finding::warning("truncated", "this copy of the page breaks off or is damaged, so only its start is read")
        .in_file(name)
        .advise("its last records may be missing or cut short; fetch it again to get them")
}

pub fn is_url(name: &str) -> bool {
    name.split_once("://").is_some_and(|(scheme, _)| ["http", "https"].contains(&scheme.to_lowercase().as_str()))
}

/// 128 bits of SHA-256, in hexadecimal, by which contents are known again.
pub fn digest<'a>(parts: impl IntoIterator<Item = &'a [u8]>) -> String {
    let mut sum = Sha256::new();
    for part in parts {
        sum.update((part.len() as u64).to_le_bytes());
        sum.update(part);
    }
    format!("{:032x}", sum.finalize().iter().take(16).fold(0, |number: u128, &byte| number << 8 | u128::from(byte)))
}

/// The same for every name of one file.
pub fn real_path(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.into())
}

/// A file's name as one segment of a URL. The signs that servers leave alone, such as `~` and `,`, stay.
pub fn escape_name(name: &str) -> String {
    let escaped =
        |c: char| if "!$&'()*+,.;=@".contains(c) { c.to_string() } else { escape_part(&c.to_string()).into_owned() };
    if name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'.') {
        name.into()
    } else {
        name.chars().map(escaped).collect()
    }
}

/// `None` if there is more than a page may hold.
pub fn read_limited(reader: impl Read, expected: u64) -> io::Result<Option<Vec<u8>>> {
    if expected > limits::PAGE_BYTES as u64 {
        return Ok(None);
    }
    let mut bytes = Vec::with_capacity(expected as usize + 1);
    reader.take(limits::PAGE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok((bytes.len() <= limits::PAGE_BYTES).then_some(bytes))
}

pub fn unreadable(name: &str, cause: &io::Error) -> Finding {
    let said = cause.to_string();
    let said = said.split(" (os error").next().unwrap_or(&said).to_lowercase();
    let help = match cause.kind() {
        io::ErrorKind::NotFound => "check the path; one in a wrapper is relative to the wrapper's folder",
        io::ErrorKind::InvalidInput | io::ErrorKind::InvalidData | io::ErrorKind::UnexpectedEof => {
            "the compressed file is damaged; get it again"
        }
        _ => "check that it is a file that you may read",
    };
    Finding::error(codes::UNREADABLE, format!("cannot read `{name}`: {said}")).in_file(name).advise(help)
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
