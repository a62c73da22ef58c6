//! A wrapper's set of pages, which its key `pages` names.

use std::path::{Path, PathBuf};

use serde_json::json;

use super::Draft;
use super::blocks::parse;
use crate::diagnostic::Finding;
use crate::input::{Input, Named, is_url, tidy};
use crate::open::{self, Listing, Wanted};
use crate::studio::Studio;
use crate::studio::reply::Reply;
use crate::wrapper::Wrapper;
use crate::yaml::Node;

impl Draft {
    /// Its pages, with folders and globs expanded. A draft that is blank or has faults has them too.
    pub(super) fn pages(&self, studio: &Studio) -> Vec<String> {
        let listing = match self.compile(studio, self.source(), None) {
            Ok(wrapper) => wrapper.own_pages(studio.folder.access()),
            Err(_) => open::list(studio.folder.access(), &Named::paths(&self.written_pages()), Wanted::PAGES),
        };
        let names: indexmap::IndexSet<String> = listing.inputs().map(name_of).collect();
        names.into_iter().collect()
    }

    /// The entries of `pages`, as they are from the studio's folder.
    fn written_pages(&self) -> Vec<PathBuf> {
        let Ok(root) = parse(&self.text) else { return Vec::new() };
        let names = root.get("pages").map(Node::items).unwrap_or_default().iter().filter_map(Node::scalar);
        let whole = |name: &str| if is_url(name) { name.into() } else { tidy(&self.folder().join(name)) };
        names.map(whole).collect()
    }

    pub(super) fn folder(&self) -> &Path {
        Path::new(&self.path).parent().unwrap_or(Path::new(""))
    }
}

/// What the studio calls a page.
fn name_of(input: &Input) -> String {
    let file = input.path.as_ref().filter(|_| input.address().is_none());
    file.map_or_else(|| input.name(), |path| tidy(path).display().to_string())
}

/// A page as a run of the wrapper meets it. One that is found in a folder has another URL than one that is named.
pub fn as_listed(studio: &Studio, wrapper: &Wrapper, page: &str) -> Result<Input, Finding> {
    let Listing { entries, .. } = wrapper.own_pages(studio.folder.access());
    let listed = entries.into_iter().flatten().find(|input| !is_url(page) && name_of(input) == page);
    listed.map_or_else(|| studio.folder.page(page), Ok)
}

pub fn pages(studio: &Studio, draft: Draft) -> Reply {
    Ok(json!({"pages": draft.pages(studio)}))
}
