//! Which of the files that a command names are pages for a wrapper among them.
//!
//! A page with no markup says nothing by itself, so it is meant for the wrapper before it. A wrapper without `pages`
//! has nothing else to read, so it takes pages with markup too.

use std::path::{Path, PathBuf};

use rustc_hash::{FxHashMap, FxHashSet};

use crate::catalog::{self, Holding};
use crate::input::{self, Input, PAGE_EXTENSIONS};
use crate::wrapper::Wrapper;

pub struct Pairing {
    /// By the name of each wrapper that is named itself, what it is to read in place of its own `pages`.
    pages: FxHashMap<String, Vec<PathBuf>>,
}

impl Pairing {
    /// Also gives what is read for its own content, the wrappers included.
    pub fn split(named: &[PathBuf]) -> (Vec<PathBuf>, Self) {
        let wrappers: Vec<(usize, bool)> =
            named.iter().enumerate().filter_map(|(at, path)| Some((at, wrapper_has_pages(path)?))).collect();
        let (mut pages, mut is_document) = (FxHashMap::<_, Vec<_>>::default(), vec![true; named.len()]);
        for (number, &(at, has_pages)) in wrappers.iter().enumerate() {
            let start = if number == 0 && !has_pages { 0 } else { at };
            let end = wrappers.get(number + 1).map_or(named.len(), |&(next, _)| next);
            let survey = |place: usize| Some((place, Survey::of(&named[place], place > at)?));
            let surveys: Vec<_> = (start..end).filter(|&place| place != at).filter_map(survey).collect();
            let has_plain = surveys.iter().any(|(_, survey)| survey.least <= Holding::Script);
            let is_taken = |survey: &Survey| match has_pages {
                true => survey.most == Holding::Nothing,
                false => survey.least <= if has_plain { Holding::Script } else { Holding::Instances },
            };
            let taken = pages.entry(Input::file(&named[at]).name()).or_default();
            for (place, survey) in surveys.iter().filter(|(_, survey)| is_taken(survey)) {
                taken.push(named[*place].clone());
                is_document[*place] = survey.most > Holding::Nothing;
            }
        }
        let documents = named.iter().zip(is_document).filter(|&(_, is_document)| is_document);
        (documents.map(|(path, _)| path.clone()).collect(), Self { pages })
    }

    /// What is named for one of `all` the wrappers; `None` if it only came with a folder, a glob or a pipe.
    ///
    /// What another lists as its own is left to that one, since a shell's `*` puts pages and wrappers in any order.
    pub fn named_for(&self, wrapper: &Wrapper, all: &[Wrapper]) -> Option<Vec<PathBuf>> {
        let mut named = self.pages.get(wrapper.source.name())?.clone();
        if !named.is_empty() && all.len() > 1 {
            let (own, listed) = (pages_of(wrapper), all.iter().flat_map(pages_of).collect::<FxHashSet<_>>());
            named
                .retain(|path| path.canonicalize().map_or(true, |real| own.contains(&real) || !listed.contains(&real)));
        }
        Some(named)
    }
}

/// The real paths of a wrapper's own `pages`, and of the files that those give.
fn pages_of(wrapper: &Wrapper) -> FxHashSet<PathBuf> {
    let inputs = wrapper.pages.iter().flat_map(|named| input::expand(named, PAGE_EXTENSIONS).unwrap_or_default());
    let paths = inputs.filter_map(|input| input.path).chain(wrapper.pages.iter().cloned());
    paths.filter_map(|path| path.canonicalize().ok()).collect()
}

/// `None` if the file is no wrapper. Thousands of pages may be named, so only what is named as YAML is opened.
fn wrapper_has_pages(path: &Path) -> Option<bool> {
    let input = Input::file(path);
    match (matches!(&*input.kind(), "yaml" | "yml") && path.is_file()).then(|| Holding::of(&input))?? {
        Holding::Wrapper { has_pages } => Some(has_pages),
        _ => None,
    }
}

/// The least and the most that the files under one name hold.
struct Survey {
    least: Holding,
    most: Holding,
}

impl Survey {
    /// What cannot be looked into counts as a page if it follows the wrapper, as it would for `run`.
    fn of(named: &Path, follows: bool) -> Option<Self> {
        let inputs = input::expand(named, &[&catalog::extensions()[..], PAGE_EXTENSIONS, &["warc"]].concat()).ok()?;
        let unseen = if follows { Holding::Nothing } else { Holding::Other };
        let holdings: Vec<Holding> = inputs.iter().map(|input| Holding::of(input).unwrap_or(unseen)).collect();
        Some(Self { least: *holdings.iter().min()?, most: *holdings.iter().max()? })
    }
}
