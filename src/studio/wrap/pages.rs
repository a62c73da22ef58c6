//! A wrapper's set of pages, which its key `pages` names.

use std::path::{Path, PathBuf};

use indexmap::IndexSet;
use rustc_hash::FxHashMap;
use serde::Deserialize;
use serde_json::json;

use super::{Draft, MARKUP_ENDING};
use crate::diagnostic::Finding;
use crate::input::{Input, Named, is_url, tidy};
use crate::open::{self, Listing, Opened, Wanted};
use crate::studio::Studio;
use crate::studio::folder::as_seen_from;
use crate::studio::reply::Reply;
use crate::wrapper::Wrapper;
use crate::yaml::Node;
use crate::yaml::blocks::parse;
use crate::yaml::edit::Step::{Index, Key};
use crate::yaml::edit::{self, quote};

/// Each page that is appended costs a reading of the wrapper, so for more the list is written anew.
const MOST_APPENDED: usize = 50;

impl Draft {
    /// Its pages, with folders and globs expanded. A draft that is blank or has faults has them too.
    pub(super) fn pages(&self, studio: &Studio) -> Vec<String> {
        let listing = match self.compile(studio, self.source(), None) {
            Ok(wrapper) => wrapper.own_pages(studio.folder.access()),
            Err(_) => open::list(studio.folder.access(), &Named::paths(&self.written_pages()), Wanted::PAGES),
        };
        let names: IndexSet<String> = admitted(studio, &listing).map(name_of).collect();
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

/// Whether a file outside the folder is there is not for the studio to tell.
fn admitted<'l>(studio: &'l Studio, listing: &'l Listing) -> impl Iterator<Item = &'l Input> {
    let is_inside = |input: &&Input| input.path.as_ref().is_none_or(|path| studio.folder.admit(path).is_ok());
    listing.inputs().filter(move |input| input.address().is_some() || is_inside(input))
}

/// Opens pages as a run of a wrapper meets them. One that is found in a folder has another URL than one that is named.
pub struct Opener<'a> {
    studio: &'a Studio,
    wrapper: &'a Wrapper,
    /// The wrapper's own files by their names, listed once.
    files: FxHashMap<String, Input>,
}

impl<'a> Opener<'a> {
    pub fn new(studio: &'a Studio, wrapper: &'a Wrapper) -> Self {
        let listed = wrapper.own_pages(studio.folder.access()).entries.into_iter().flatten();
        // Of a file that is listed twice, the first counts.
        let files = listed.rev().filter(|input| input.address().is_none()).map(|input| (name_of(&input), input));
        Self { studio, wrapper, files: files.collect() }
    }

    pub fn open(&self, page: &str) -> Result<Opened, Finding> {
        let input = self.files.get(page).cloned().map_or_else(|| self.studio.folder.page(page), Ok)?;
        open::page(self.studio.folder.access(), &input, &self.wrapper.page_options())
    }
}

pub fn pages(studio: &Studio, draft: Draft) -> Reply {
    Ok(json!({"pages": draft.pages(studio)}))
}

/// The pages in the folder of a page, and not in those below it.
pub fn beside(studio: &Studio, page: &str) -> Vec<String> {
    if is_url(page) {
        return Vec::new();
    }
    let folder = tidy(Path::new(page).parent().unwrap_or(Path::new("")));
    let listing = open::files_in(studio.folder.access(), &folder, Wanted::PAGES, 1).unwrap_or_default();
    admitted(studio, &listing).map(name_of).filter(|name| !name.ends_with(MARKUP_ENDING)).collect()
}

#[derive(Deserialize)]
pub struct Addition {
    #[serde(flatten)]
    draft: Draft,
    /// Pages of the studio's folder, or URLs.
    pages: Vec<String>,
}

/// Adds pages to the set. Where they are all of their folder's, a glob names them, and so those that come later too.
pub fn add_pages(studio: &Studio, Addition { draft, pages }: Addition) -> Reply {
    pages.iter().filter(|page| !is_url(page)).try_for_each(|page| studio.folder.admit(page))?;
    let own = draft.pages(studio);
    let all: IndexSet<&String> = own.iter().chain(&pages).collect();
    let mut text = draft.text.clone();
    let mut names: Vec<String> = pages.iter().filter(|page| !own.contains(page)).cloned().collect();
    if let Some((glob, matched)) =
        pages.first().filter(|_| names.len() > 1).and_then(|page| glob_for(studio, page, &all))
    {
        let written = draft.written_pages();
        for number in (0..written.len()).rev().filter(|&it| matched.iter().any(|name| Path::new(name) == written[it])) {
            text = match written.len() {
                1 => edit::set(&text, &[Key("pages")], "[]")?,
                _ => edit::remove(&text, &[Key("pages"), Index(number)])?,
            };
        }
        names.retain(|name| !matched.contains(name));
        names.insert(0, glob);
    }
    if names.len() > MOST_APPENDED {
        let root = parse(&text)?;
        let written = root.get("pages").map(Node::items).unwrap_or_default().iter().filter_map(Node::scalar).map(quote);
        let all: Vec<String> =
            written.chain(names.drain(..).map(|it| quote(&as_seen_from(&draft.path, &it)))).collect();
        text = edit::set(&text, &[Key("pages")], &format!("[{}]", all.join(", ")))?;
    }
    for name in names {
        text = edit::append(&text, &[Key("pages")], &quote(&as_seen_from(&draft.path, &name)))?;
    }
    Ok(json!({"text": text}))
}

/// A glob for the files of a page's folder and extension, with its matches, if there are several and all are wanted.
/// Their names must end in a digit, since `*` alone would also match the wrapper's markup once that is saved.
fn glob_for(studio: &Studio, page: &str, wanted: &IndexSet<&String>) -> Option<(String, Vec<String>)> {
    let path = Path::new(page);
    let folder =
        path.parent().and_then(Path::to_str).filter(|folder| !is_url(page) && !folder.contains(['*', '?', '[']))?;
    let extension = path.extension()?.to_str()?;
    let glob = Path::new(folder).join(format!("*[0-9].{extension}"));
    let listing = open::list(studio.folder.access(), &[Named::Path(glob.clone())], Wanted::PAGES);
    let matched: Vec<String> = admitted(studio, &listing).map(name_of).collect();
    let is_fit = matched.len() > 2 && matched.iter().all(|name| wanted.contains(name));
    is_fit.then(|| (glob.display().to_string(), matched))
}
