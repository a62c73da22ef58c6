//! What lets a job go on from where it stopped: a memo with each stored page, which holds a digest of all that its
//! claims depend on. Memos are JSON in users' files, so members are only ever added.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

use serde::de::{DeserializeOwned, IgnoredAny};
use serde::{Deserialize, Serialize};

use crate::input::{Access, digest};
use crate::model::Ontology;
use crate::page::Charset;
use crate::wrapper::Wrapper;

/// Raised by each release that corrects what a page gives. The digest leaves it out, so that a long job still resumes.
const EDITION: u32 = 1;

#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Memo<T> {
    pub digest: String,
    /// That of the Shod that read the page. The first release wrote none, which is 0.
    pub edition: u32,
    /// How many errors the page had.
    #[serde(skip_serializing_if = "is_zero")]
    pub errors: usize,
    /// The names of the wrappers that read it.
    pub wrappers: Vec<String>,
    /// The names of those among them that gave it no claim.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub idle: Vec<String>,
    /// What only one kind of job keeps.
    pub own: Option<T>,
}

fn is_zero(number: &usize) -> bool {
    *number == 0
}

impl<T: DeserializeOwned + Default> Memo<T> {
    /// For a page that is being read now.
    pub fn new(digest: String) -> Self {
        Self { digest, edition: EDITION, ..Self::default() }
    }

    pub fn is_outdated(&self) -> bool {
        self.edition < EDITION
    }

    /// Of another kind of job's memo, only the wrappers are understood.
    pub fn parse(text: &str) -> Self {
        serde_json::from_str(text).unwrap_or_else(|_| {
            let other: Memo<IgnoredAny> = serde_json::from_str(text).unwrap_or_default();
            Self { wrappers: other.wrappers, idle: other.idle, ..Self::default() }
        })
    }
}

impl<T: Serialize> Memo<T> {
    pub fn text(&self) -> String {
        serde_json::to_string(self).unwrap_or_default()
    }
}

/// An output file as it was written. One that is gone or has been touched since is written again.
#[derive(Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Stamp {
    /// Below the output folder.
    path: PathBuf,
    size: u64,
    time: SystemTime,
}

impl Stamp {
    pub fn of(folder: &Path, path: &Path) -> Option<Self> {
        let found = folder.join(path).metadata().ok()?;
        Some(Self { path: path.into(), size: found.len(), time: found.modified().ok()? })
    }

    pub fn is_intact(&self, folder: &Path) -> bool {
        Self::of(folder, &self.path).as_ref() == Some(self)
    }
}

/// What a memo calls a wrapper.
pub fn name_of(wrapper: &Wrapper) -> String {
    Path::new(wrapper.source.name()).file_name().unwrap_or_default().to_string_lossy().into()
}

/// A digest of an ontology's text, and of those that it uses.
pub fn digest_of(ontology: &Arc<Ontology>) -> String {
    digest(ontology.closure().iter().map(|used| used.origin.source.text().as_bytes()))
}

/// A digest of all that decides what a wrapper makes of a page's bytes. `encoding` is the one that the user forces.
pub fn recipe(access: &Access, wrapper: &Wrapper, encoding: Option<Charset>) -> String {
    let encoding = encoding.map_or("", |encoding| encoding.name());
    // The text of a file of markup or RDF is that of its page.
    let text = if wrapper.stated.is_some() { "" } else { wrapper.source.text() };
    let texts = [env!("CARGO_PKG_VERSION"), text, encoding].map(|text| text.as_bytes().to_vec());
    let files = wrapper.files.iter().filter(|path| path.is_file()).flat_map(|path| access.read_file(path));
    let ontologies = wrapper.scope.ontologies().map(|ontology| digest_of(ontology).into_bytes());
    let variant = Some(wrapper.variant.clone().into_bytes()).filter(|variant| !variant.is_empty());
    let given = variant.into_iter().chain(wrapper.lookup_digests.iter().cloned());
    let parts: Vec<Vec<u8>> = texts.into_iter().chain(files).chain(ontologies).chain(given).collect();
    digest(parts.iter().map(Vec::as_slice))
}
