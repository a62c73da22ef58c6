//! What lets a job go on from where it stopped: a memo with each stored page, which holds a digest of all that its
//! claims depend on.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::SystemTime;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::diagnostic::{Finding, count, listing};
use crate::input::{Input, Provenance, digest};
use crate::kb::{Base, Change, Listing, Packed, Writer};
use crate::model::Ontology;
use crate::pipeline::settings::Settings;
use crate::wrapper::Wrapper;

/// A knowledge base that a job writes, and whose earlier contents its threads may ask about.
pub struct Ledger {
    pub writer: Writer,
    /// `None` if it held no source.
    earlier: Option<Mutex<Base>>,
}

impl Ledger {
    pub fn open(path: &Path) -> Result<Self, Finding> {
        let (writer, base) = (Writer::open(path)?, Base::open(path)?);
        Ok(Self { writer, earlier: base.has_sources()?.then(|| Mutex::new(base)) })
    }

    /// A page that cannot be looked up is done again, and writing it tells what is wrong.
    pub fn earlier<T: DeserializeOwned + Default>(&self, url: &str) -> Option<(Listing, Memo<T>)> {
        let listing = self.earlier.as_ref()?.lock().unwrap_or_else(PoisonError::into_inner).source(url).ok()??;
        let memo = Memo::parse(&listing.memo);
        Some((listing, memo))
    }

    pub fn store<T: Serialize>(&self, mut page: Packed, memo: &Memo<T>) -> Result<(), Finding> {
        page.memo = memo.text();
        self.writer.send(Change::Store(page.into()))
    }
}

#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Memo<T> {
    pub digest: String,
    /// How many errors the page had.
    #[serde(skip_serializing_if = "is_zero")]
    pub errors: usize,
    /// The names of those that read it.
    pub wrappers: Vec<String>,
    /// What only one kind of job keeps.
    pub own: Option<T>,
}

fn is_zero(number: &usize) -> bool {
    *number == 0
}

impl<T: DeserializeOwned + Default> Memo<T> {
    /// Of another kind of job's memo, only the common part is understood.
    pub fn parse(text: &str) -> Self {
        serde_json::from_str(text).unwrap_or_else(|_| {
            let other: Memo<serde::de::IgnoredAny> = serde_json::from_str(text).unwrap_or_default();
            Self { wrappers: other.wrappers, ..Self::default() }
        })
    }
}

impl<T: Serialize> Memo<T> {
    pub fn text(&self) -> String {
        serde_json::to_string(self).unwrap_or_default()
    }
}

/// An output file as it was written. One that is gone or has been touched since is written again.
#[derive(PartialEq, Eq, Serialize, Deserialize)]
pub struct Stamp {
    /// Below the output folder.
    pub path: PathBuf,
    size: u64,
    time: SystemTime,
}

impl Stamp {
    pub fn of(folder: &Path, path: &Path) -> Option<Self> {
        let found = folder.join(path).metadata().ok()?;
        Some(Self { path: path.into(), size: found.len(), time: found.modified().ok()? })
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

/// A digest of all that decides what a wrapper makes of a page's bytes.
pub fn recipe(wrapper: &Wrapper, settings: &Settings) -> String {
    let encoding = settings.encoding.map_or("", |encoding| encoding.name());
    let texts = [env!("CARGO_PKG_VERSION"), wrapper.source.text(), encoding].map(|text| text.as_bytes().to_vec());
    let files = wrapper.files.iter().filter(|path| path.is_file()).flat_map(|path| settings.access.read_file(path));
    let ontologies = wrapper.scope.ontologies().map(|ontology| digest_of(ontology).into_bytes());
    digest(texts.into_iter().chain(files).chain(ontologies).collect::<Vec<_>>().iter().map(Vec::as_slice))
}

/// A warning if storing a page drops claims that its user may not expect to lose.
pub fn displacement(earlier: &Listing, its_wrappers: &[String], input: &Input, wrappers: &[String]) -> Option<Finding> {
    let (claims, name) = (count(earlier.claims as usize, "claim"), input.name());
    let lost: Vec<_> = its_wrappers.iter().filter(|wrapper| !wrappers.contains(wrapper)).collect();
    let is_member = input.provenance() == Provenance::Archive && name != earlier.url;
    let (message, help) = if earlier.claims == 0 {
        return None;
    } else if !lost.is_empty() {
        let help =
            "a page has one set of claims; to keep both, join the wrappers as `parts`, or give them all to `crawl`";
        (format!("this replaces the {claims} that {} gave for this page", listing(lost)), help)
    } else if earlier.name != name
        && same_file::is_same_file(&earlier.name, &name).map_or(is_member, |is_same| !is_same)
    {
        let message = format!("this replaces the {claims} of `{}`, whose URL is also {}", earlier.name, earlier.url);
        (message, "to keep both, give each its own `--base`")
    } else {
        return None;
    };
    Some(Finding::warning("replaced", message).in_file(name).advise(help))
}

/// The warning for a page that was not read to a result, and so keeps what is stored for it.
pub fn kept(page: &str, claims: usize, why: &str) -> Finding {
    Finding::warning("kept", format!("this page keeps its {}: {why}", count(claims, "stored claim")))
        .in_file(page)
        .advise("if what is stored no longer holds, drop it with `shod kb forget`")
}

/// Pages that are not read again do not tell their errors again, and must not make a run look clean.
pub fn earlier_errors(errors: usize) -> Option<Finding> {
    let message = format!("the pages that have not changed had {} when they were read", count(errors, "error"));
    (errors > 0).then(|| Finding::error("earlier-errors", message).advise("`--redo` reads them again, and shows each"))
}
