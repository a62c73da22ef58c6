//! The folder that the studio was given, which is the process's working folder. Nothing outside it is read or written.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use crate::diagnostic::{Error, Finding, Source, codes};
use crate::emit::write_whole;
use crate::input::{Access, Input, digest, is_url, web};
use crate::library::Engine;
use crate::open;

/// Fetched pages that are kept, so that a preview asks no server again.
const KEPT: usize = 16;

pub struct Folder {
    pub root: PathBuf,
    /// It is confined to the folder.
    pub engine: Engine,
    fetched: Mutex<VecDeque<(String, Input)>>,
    /// Held from the comparison of a stamp to the end of the write.
    writing: Mutex<()>,
}

/// What tells one content of a file from another.
pub fn stamp(bytes: &[u8]) -> String {
    digest([bytes])
}

/// For a file that is not as it was when the user opened it.
pub fn changed_outside(path: &str) -> Finding {
    Finding::error("changed-outside", format!("`{path}` has been changed outside the studio"))
        .advise("nothing was written; copy your changes, and open it again")
}

impl Folder {
    pub fn enter(folder: &Path) -> Result<Self, Error> {
        let root = folder.canonicalize().and_then(|root| std::env::set_current_dir(&root).map(|()| root));
        let root = root.map_err(|cause| {
            Finding::error(codes::UNREADABLE, format!("cannot open the folder `{}`: {cause}", folder.display()))
                .advise("name a folder that holds pages, wrappers and ontologies, or an empty one")
        })?;
        let engine = Engine::options().confine_to(&root).build()?;
        Ok(Self { root, engine, fetched: Mutex::default(), writing: Mutex::default() })
    }

    pub fn access(&self) -> &Access {
        &self.engine.settings().access
    }

    /// Refuses a file outside the folder.
    pub fn admit(&self, path: impl AsRef<Path>) -> Result<(), Finding> {
        self.access().fence.admit(path.as_ref())
    }

    pub fn read(&self, path: &str) -> Result<Vec<u8>, Finding> {
        self.access().read_file(path)
    }

    /// A file of the folder, or a URL that the user typed.
    pub fn page(&self, name: &str) -> Result<Input, Finding> {
        if !is_url(name) {
            return Ok(Input::file(name));
        }
        let fetched = || self.fetched.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, input)) = fetched().iter().find(|(url, _)| url == name) {
            return Ok(input.clone());
        }
        // With a fetcher of its own, the host of this page does not become one that wrappers may reach.
        let (input, mut fetched) = (Access::default().fetcher.get(&web::parse(name)?)?, fetched());
        fetched.push_front((name.into(), input.clone()));
        fetched.truncate(KEPT);
        Ok(input)
    }

    /// Drops the kept copy of a page on the web.
    pub fn forget(&self, name: &str) {
        self.fetched.lock().unwrap_or_else(PoisonError::into_inner).retain(|(url, _)| url != name);
    }

    /// A text file as an editor shows it, and its stamp.
    pub fn text(&self, path: &str) -> Result<(std::sync::Arc<Source>, String), Finding> {
        let bytes = self.read(path)?;
        let stamp = stamp(&bytes);
        let text =
            open::decode(&Input::file(path), bytes, None)?.source.text().replace("\r\n", "\n").replace('\r', "\n");
        Ok((Source::new(path, text), stamp))
    }

    /// Writes a file if it is still as `known` says: with that stamp, or without one, absent. Gives the new stamp.
    pub fn save(&self, path: &str, known: Option<&str>, bytes: &[u8]) -> Result<String, Error> {
        let _turn = self.writing.lock().unwrap_or_else(PoisonError::into_inner);
        self.admit(path)?;
        let present = Path::new(path).exists().then(|| self.read(path)).transpose()?;
        if present.as_ref().is_some_and(|present| present != bytes && known != Some(&stamp(present))) {
            let is_there = || {
                Finding::error("changed-outside", format!("`{path}` is already there"))
                    .advise("nothing was written; copy your changes, and open it again")
            };
            return Err(known.map_or_else(is_there, |_| changed_outside(path)).into());
        }
        if present
            .is_some_and(|present| Path::new(path).metadata().is_ok_and(|file| file.len() != present.len() as u64))
        {
            return Err(Finding::error("usage", format!("`{path}` is compressed"))
                .advise("unpack it to edit it")
                .into());
        }
        write_whole(Path::new(path), bytes)?;
        Ok(stamp(bytes))
    }

    /// Saves an editor's YAML, with the line ends that the file has.
    pub fn save_yaml(&self, path: &str, known: Option<&str>, text: &str) -> Result<String, Error> {
        if !["yaml", "yml"].contains(&crate::input::extension(Path::new(path)).as_str()) {
            return Err(Finding::error("usage", format!("`{path}` is no YAML file"))
                .advise("end its name in `.yaml`")
                .into());
        }
        let has_returns = self.read(path).is_ok_and(|old| old.windows(2).any(|pair| pair == b"\r\n"));
        self.save(path, known, if has_returns { text.replace('\n', "\r\n") } else { text.into() }.as_bytes())
    }
}

/// A file of the folder as another file of it names it. A URL stays.
pub fn as_seen_from(file: &str, name: &str) -> String {
    let folder = Path::new(file).parent().unwrap_or(Path::new(""));
    let shared = folder.iter().zip(Path::new(name)).take_while(|(a, b)| a == b).count();
    let parts = folder.iter().skip(shared).map(|_| "..".as_ref()).chain(Path::new(name).iter().skip(shared));
    if is_url(name) { name.into() } else { parts.collect::<PathBuf>().display().to_string() }
}
