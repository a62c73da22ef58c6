//! What a crawl keeps in the knowledge base for the next.

use std::collections::BTreeSet;
use std::time::{SystemTime, UNIX_EPOCH};

use serde::{Deserialize, Serialize};
use url::Url;

use super::Crawl;
use super::links::Lead;
use crate::diagnostic::Finding;
use crate::input::web::{Response, bare};
use crate::input::{Validators, digest};
use crate::kb::{Base, Change};

/// The key of the note of a crawl that has not ended, before that crawl's name.
const UNFINISHED: &str = "crawl ";
/// The key of the note that holds a fetched ontology, before its URL.
const COPY: &str = "copy ";

/// The crawl's own part of a page's memo.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Notes {
    /// The name and the round of the last crawl that came by, and how deep it was.
    pub crawl: String,
    pub round: String,
    pub depth: usize,
    pub validators: Validators,
    pub leads: Vec<Lead>,
    /// Those of the wrappers that read it.
    pub recipes: Vec<String>,
    /// The files of those that links brought to it. They stay with it, since a plain link may lead here sooner.
    pub brought: Vec<String>,
    /// Where format 1 keeps the memo's `idle`. It is only read.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub idle: Vec<String>,
    /// The id, version, URL and digest of each ontology that its markup uses.
    pub uses: Vec<(String, String, Option<String>, String)>,
    /// Its markup uses an ontology that was not found.
    pub is_unsettled: bool,
    pub defines: bool,
    pub heeds_robots: bool,
}

/// One pass over a site, which may take several runs of the command.
pub struct Round {
    /// Crawls that start from the same pages have one name.
    pub crawl: String,
    pub id: String,
}

impl Round {
    /// Goes on with a round that was cut off, or starts one. The fetcher is given the ontologies of earlier rounds.
    pub fn begin(crawl: &Crawl, base: Option<&Base>) -> Result<Self, Finding> {
        let notes = |prefix: &str| base.map_or(Ok(Vec::new()), |base| base.notes(prefix));
        for (url, bytes) in notes(COPY)? {
            if let Some((url, response)) = Url::parse(&url).ok().zip(Response::from_bytes(bytes)) {
                crawl.settings.access.fetcher.copies.add_earlier(url, response);
            }
        }
        let starts: BTreeSet<Url> = crawl.starts.iter().map(bare).collect();
        let name = digest(starts.iter().map(|url| url.as_str().as_bytes()))[..16].to_owned();
        let unfinished = notes(&format!("{UNFINISHED}{name}"))?.pop().filter(|_| !crawl.settings.redoes);
        let new = || format!("{:x}", SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default().as_nanos());
        Ok(Self { id: unfinished.and_then(|(_, id)| String::from_utf8(id).ok()).unwrap_or_else(new), crawl: name })
    }

    pub fn note(&self, is_finished: bool) -> Change {
        Change::Note {
            key: format!("{UNFINISHED}{}", self.crawl),
            value: (!is_finished).then(|| self.id.clone().into()),
        }
    }
}

pub fn copy(url: &Url, response: &Response) -> Change {
    Change::Note { key: format!("{COPY}{url}"), value: Some(response.to_bytes()) }
}
