//! A run's own part of a page's memo. It lets a later run follow the page's links without reading it.

use serde::{Deserialize, Serialize};

use crate::records::{Link, Trail};
use crate::store::Stamp;

/// Unknown members are refused, since they show that a crawl wrote the memo.
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Notes {
    /// These two are the trail of a page that one wrapper read.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    links: Vec<StoredLink>,
    #[serde(skip_serializing_if = "Option::is_none")]
    content: Option<u64>,
    /// The trails of a page that several read.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    shared: Vec<StoredTrail>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub output: Option<Stamp>,
    /// The real path of each of the memo's wrappers, since two in different folders may have one name.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub files: Vec<String>,
}

/// The URL and the wrapper of a [`Link`].
type StoredLink = (String, Option<usize>);

#[derive(Clone, Serialize, Deserialize)]
struct StoredTrail {
    /// Its number in the walk.
    wrapper: usize,
    links: Vec<StoredLink>,
    content: Option<u64>,
}

impl Notes {
    /// There is a trail for each of the `wrappers`.
    pub fn new(wrappers: &[usize], trails: &[Trail]) -> Self {
        let links = |trail: &Trail| trail.links.iter().map(|link| (link.url.clone(), link.wrapper)).collect();
        if let [only] = trails {
            return Self { links: links(only), content: only.content, ..Self::default() };
        }
        let stored = |(&wrapper, trail)| StoredTrail { wrapper, links: links(trail), content: trail.content };
        Self { shared: wrappers.iter().zip(trails).map(stored).collect(), ..Self::default() }
    }

    /// The numbers of the wrappers that read the page; none if only one did.
    pub fn wrappers(&self) -> Vec<usize> {
        self.shared.iter().map(|trail| trail.wrapper).collect()
    }

    pub fn trail(&self, wrapper: usize) -> Trail {
        let (links, content) = match self.shared.iter().find(|trail| trail.wrapper == wrapper) {
            Some(trail) => (&trail.links, trail.content),
            None => (&self.links, self.content),
        };
        let link = |(url, wrapper): &StoredLink| Link { url: url.clone(), wrapper: *wrapper, origin: None };
        Trail { links: links.iter().map(link).collect(), content }
    }
}
