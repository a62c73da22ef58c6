//! Answers on disk: a file each, of one line of JSON and then the body. It is never trusted over the server, but for
//! `--offline`, so a file that is damaged or cannot be written is only a miss.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::{env, fs};

use url::Url;

use super::Response;
use crate::input::message::Head;
use crate::input::temporary::TemporaryFile;

/// `$SHOD_CACHE`, else `shod` in the user's folder for caches.
pub fn usual_folder() -> Option<PathBuf> {
    let folder = |name: &str| env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
    let shared = || {
        folder("XDG_CACHE_HOME").or_else(|| folder("LOCALAPPDATA")).or(folder("HOME").map(|home| home.join(".cache")))
    };
    folder("SHOD_CACHE").or_else(|| Some(shared()?.join("shod")))
}

pub struct Slot(PathBuf);

impl Slot {
    /// `key` is a digest of all that the answer depends on.
    pub fn new(folder: &Path, key: &str) -> Self {
        Self(folder.join(&key[..2]).join(&key[2..]))
    }

    pub fn get(&self) -> Option<Response> {
        Response::from_bytes(fs::read(&self.0).ok()?)
    }

    pub fn put(&self, response: &Response) -> Option<()> {
        if response.head.is_no_store {
            return fs::remove_file(&self.0).ok();
        }
        let folder = self.0.parent()?;
        fs::create_dir_all(folder).ok()?;
        let mut options = fs::File::options();
        options.write(true).create_new(true);
        // A page behind a password is for its owner's eyes alone.
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
        let (temporary, mut file) = TemporaryFile::make(folder, |path| options.open(path)).ok()?;
        file.write_all(&response.to_bytes()).ok()?;
        temporary.rename(&self.0).ok()
    }
}

impl Response {
    pub fn to_bytes(&self) -> Vec<u8> {
        let line = serde_json::to_vec(&(self.url.as_str(), self.body.len(), &self.head)).unwrap_or_default();
        [&line[..], b"\n", &self.body].concat()
    }

    pub fn from_bytes(mut bytes: Vec<u8>) -> Option<Self> {
        let body = bytes.split_off(memchr::memchr(b'\n', &bytes)? + 1);
        let (url, length, head): (String, usize, Head) = serde_json::from_slice(&bytes).ok()?;
        Url::parse(&url).ok().filter(|_| length == body.len()).map(|url| Self { url, head, body, is_diverted: false })
    }
}
