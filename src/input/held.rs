//! Pages that are in memory: fetched, or taken from an archive or a pipe.

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use super::message::Head;
use super::{Input, Supply, digest, extension, uncompressed};
use crate::diagnostic::Portion;

/// The longest file name that is made from a URL, which leaves room for an extension.
const NAME_BYTES: usize = 200;

/// Where a page in memory came from, which decides where its links may lead.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Provenance {
    /// The user's own file.
    Local,
    Archive,
    Web,
}

#[derive(Debug)]
pub struct Held {
    pub provenance: Provenance,
    /// Its own address, which no base overrules.
    pub url: Option<String>,
    pub head: Head,
    pub body: Vec<u8>,
    /// Set once it is known to be only the start of its page, which decoding may be the first to show.
    pub cut: OnceLock<()>,
    /// The names by which an archive's other records may refer to its content.
    pub aliases: Vec<String>,
    /// Set if it is a run of lines out of a long file.
    pub portion: Option<Portion>,
    /// When an archive says that it was fetched, in seconds since 1970.
    pub captured: Option<u32>,
    /// Filled by [`Held::digest`].
    pub digest_once: OnceLock<String>,
}

impl Held {
    pub fn new(provenance: Provenance, body: Vec<u8>) -> Self {
        Self {
            provenance,
            url: None,
            head: Head::default(),
            body,
            cut: OnceLock::new(),
            aliases: Vec::new(),
            portion: None,
            captured: None,
            digest_once: OnceLock::new(),
        }
    }

    /// A text that has been decoded before.
    pub fn of_text(provenance: Provenance, text: String) -> Self {
        Self { head: Head { charset: Some("utf-8".into()), ..Head::default() }, ..Self::new(provenance, text.into()) }
    }

    pub fn digest(&self) -> &str {
        self.digest_once.get_or_init(|| digest([&self.body[..]]))
    }

    /// The page at a URL, which is also its name.
    pub fn at(self, url: &str) -> Input {
        let supply = Supply::Held(Arc::new(Self { url: Some(url.into()), ..self }));
        Input { path: Some(url.into()), relative: path_of(url), supply }
    }

    /// The page that stands in for a file.
    pub fn named(self, path: Option<PathBuf>, relative: PathBuf) -> Input {
        Input { path, relative, supply: Supply::Held(Arc::new(self)) }
    }
}

/// A URL as a path below some folder: its host, then its path with its query.
pub fn path_of(url: &str) -> PathBuf {
    let rest = url.split_once("://").map_or(url, |(_, rest)| rest);
    let rest = rest.split('#').next().unwrap_or(rest);
    let (path, query) = rest.split_at(rest.find('?').unwrap_or(rest.len()));
    let (folders, name) = path.rsplit_once('/').unwrap_or((path, ""));
    let name = [if name.is_empty() { "index.html" } else { name }, query].concat();
    below(folders.split('/').chain([name.as_str()]))
}

/// A path that no part can lead out of its folder, and that any system can write.
pub fn below<'a>(parts: impl Iterator<Item = &'a str>) -> PathBuf {
    let safe = |part: &str| {
        let mut name = part.replace(|c: char| c.is_control() || "/\\:*?\"<>|".contains(c), "_");
        if name.len() > NAME_BYTES {
            name.truncate(name.floor_char_boundary(NAME_BYTES - 17));
            name = format!("{name}-{}", &digest([part.as_bytes()])[..16]);
        }
        name
    };
    parts.filter(|part| !matches!(*part, "" | "." | "..")).map(safe).collect()
}

/// The extension that the path of a URL ends in.
pub fn extension_in(url: &str) -> String {
    let path = url.split(['?', '#']).next().unwrap_or(url);
    let path = path.split_once("://").map_or(path, |(_, rest)| rest.split_once('/').map_or("", |(_, path)| path));
    if path.ends_with('/') { String::new() } else { extension(Path::new(uncompressed(path))) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_url_gives_a_path_that_stays_in_its_folder() {
        let cases = [
            ("http://a.example", "a.example/index.html"),
            ("http://a.example:81/b/?p=/2#x", "a.example_81/b/index.html_p=_2"),
            ("http://a.example/../../etc/..\\x", "a.example/etc/.._x"),
        ];
        cases.into_iter().for_each(|(url, path)| assert_eq!(path_of(url), Path::new(path)));
        assert_eq!(path_of(&format!("http://a/{}", "é".repeat(400))).as_os_str().len(), 2 + NAME_BYTES - 1);
    }
}
