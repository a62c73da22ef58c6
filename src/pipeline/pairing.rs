//! Which of the files that a command names are pages for a wrapper among them.
//!
//! A page with no markup says nothing by itself, so it is meant for the wrapper before it. A wrapper without `pages`
//! has nothing else to read, so it takes pages with markup too.

use std::path::PathBuf;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::input::{Access, Named};
use crate::open::{self, Holding, Wanted};
use crate::wrapper::Wrapper;

pub struct Pairing {
    /// By the name of each wrapper that is named itself, what it is to read in place of its own `pages`.
    pages: FxHashMap<String, Vec<Named>>,
}

impl Pairing {
    /// Also gives what is read for its own content, the wrappers included.
    pub fn split(access: &Access, named: &[Named]) -> (Vec<Named>, Self) {
        let wrappers: Vec<(usize, bool)> =
            named.iter().enumerate().filter_map(|(at, path)| Some((at, wrapper_has_pages(access, path)?))).collect();
        let (mut pages, mut is_document) = (FxHashMap::<_, Vec<_>>::default(), vec![true; named.len()]);
        for (number, &(at, has_pages)) in wrappers.iter().enumerate() {
            let start = if number == 0 && !has_pages { 0 } else { at };
            let end = wrappers.get(number + 1).map_or(named.len(), |&(next, _)| next);
            let survey = |place: usize| Some((place, Survey::of(access, &named[place], place > at)?));
            let surveys: Vec<_> = (start..end).filter(|&place| place != at).filter_map(survey).collect();
            let has_plain = surveys.iter().any(|(_, survey)| survey.least <= Holding::Script);
            let is_taken = |survey: &Survey| match has_pages {
                true => survey.most == Holding::Nothing,
                false => survey.least <= if has_plain { Holding::Script } else { Holding::Instances },
            };
            let taken = pages.entry(named[at].as_file().name()).or_default();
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
    pub fn named_for(&self, access: &Access, wrapper: &Wrapper, all: &[Wrapper]) -> Option<Vec<Named>> {
        let mut named = self.pages.get(wrapper.source.name())?.clone();
        if !named.is_empty() && all.len() > 1 {
            let (own, listed) =
                (pages_of(access, wrapper), all.iter().flat_map(|it| pages_of(access, it)).collect::<FxHashSet<_>>());
            named.retain(|it| {
                it.path()
                    .and_then(|path| path.canonicalize().ok())
                    .is_none_or(|real| own.contains(&real) || !listed.contains(&real))
            });
        }
        Some(named)
    }
}

/// The real paths of a wrapper's own `pages`, and of the files that those give.
fn pages_of(access: &Access, wrapper: &Wrapper) -> FxHashSet<PathBuf> {
    let inputs = open::list(access, &Named::paths(&wrapper.pages), Wanted::PAGES).entries.into_iter().flatten();
    let paths = inputs.filter_map(|input| input.path).chain(wrapper.pages.iter().cloned());
    paths.filter_map(|path| path.canonicalize().ok()).collect()
}

/// `None` if the file is no wrapper. Thousands of pages may be named, so only what is named as YAML is opened.
fn wrapper_has_pages(access: &Access, named: &Named) -> Option<bool> {
    let input = named.as_file();
    match Wanted::YAML.fits(&input).then(|| Holding::of(access, &input))?? {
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
    fn of(access: &Access, named: &Named, follows: bool) -> Option<Self> {
        let inputs = open::list(access, std::slice::from_ref(named), Wanted::EVERYTHING).into_inputs().ok()?;
        let unseen = if follows { Holding::Nothing } else { Holding::Other };
        let holdings: Vec<Holding> = inputs.iter().map(|input| Holding::of(access, input).unwrap_or(unseen)).collect();
        Some(Self { least: *holdings.iter().min()?, most: *holdings.iter().max()? })
    }
}
