//! Which of the files that a command names are pages for a wrapper among them.
//!
//! Pages are for the wrapper before them. A wrapper that is named with none reads its own `pages`, and if it has none
//! of those either, shares the pages of the next wrapper.

use std::path::PathBuf;

use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use super::walk::{Assignment, is_same};
use crate::diagnostic::{Finding, Observer};
use crate::input::{Access, Input, Named};
use crate::open::{self, Holding, Language, Wanted};
use crate::shoe::has_top_key;
use crate::wrapper::Wrapper;

#[derive(Default)]
pub struct Pairing {
    /// By the name of each wrapper that is named itself, in order, the pages that are named for it.
    pages: IndexMap<String, Vec<Named>>,
    /// YAML ontologies among the pages, which a shell's `*.yaml` brings with the wrappers.
    pub passed_over: usize,
    /// Each wrapper that is not run on what follows it, with the first such name.
    not_taken: IndexMap<String, String>,
}

/// What a command wants of a wrapper.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Need {
    /// One that is named must have pages to read.
    Claims,
    /// One without pages is only checked.
    Nothing,
}

impl Pairing {
    /// For a command that reads only wrappers and their pages. Also gives the wrappers, of which `first` is one.
    pub fn by_order(access: &Access, first: Input, rest: &[Named]) -> (Vec<Input>, Self) {
        let mut pairing = Self::default();
        let mut current = pairing.pages.insert_full(first.name(), Vec::new()).0;
        let mut wrappers = vec![first];
        for named in rest {
            let file = named.as_file();
            let is_yaml = Wanted::YAML.fits(&file) && !file.is_stream();
            let source = is_yaml.then(|| open::text(access, &file, None).ok()).flatten().map(|it| it.source);
            let has = |key| source.as_ref().is_some_and(|source| has_top_key(source.text(), key));
            if source.as_ref().is_some_and(|source| Language::of(source) == Language::YamlOntology) {
                pairing.passed_over += 1;
            } else if ["wrapper", "project", "fields", "instances", "macros", "ontologies"].into_iter().any(has) {
                let entry = pairing.pages.entry(file.name());
                current = entry.index();
                entry.or_default();
                wrappers.extend((current == wrappers.len()).then_some(file));
            } else {
                pairing.pages[current].push(named.clone());
            }
        }
        (wrappers, pairing)
    }

    /// For a command that reads markup too. Also gives what is read for its own content, the wrappers included.
    ///
    /// A page with no markup says nothing by itself, so it is meant for a wrapper. A wrapper without `pages` has
    /// nothing else to read, so it takes pages with markup too. With `reads_embedded`, any page may have markup.
    pub fn by_content(access: &Access, named: &[Named], reads_embedded: bool) -> (Vec<Named>, Self) {
        let with_place = |(place, name)| Some((place, wrapper_has_pages(access, name)?));
        let wrappers: Vec<(usize, bool)> = named.iter().enumerate().filter_map(with_place).collect();
        let mut pairing = Self::default();
        let mut is_document = vec![true; named.len()];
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
            let taken = pairing.pages.entry(named[at].as_file().name()).or_default();
            for (place, survey) in surveys.iter().filter(|(_, survey)| is_taken(survey)) {
                taken.push(named[*place].clone());
                is_document[*place] = survey.most > Holding::Nothing || (reads_embedded && !named[*place].is_stream());
            }
            let seems_meant = |survey: &Survey| has_pages && !is_taken(survey) && survey.least <= Holding::Script;
            if let Some((place, _)) = surveys.iter().find(|(_, survey)| seems_meant(survey)) {
                pairing.not_taken.insert(named[at].as_file().name(), named[*place].as_file().name());
            }
        }
        let documents = named.iter().zip(is_document).filter(|&(_, is_document)| is_document);
        (documents.map(|(name, _)| name.clone()).collect(), pairing)
    }

    /// The wrappers that are to be run, each with its pages.
    pub fn assign<'w>(
        &self,
        access: &Access,
        wrappers: &'w [Wrapper],
        need: Need,
        observer: &mut dyn Observer,
    ) -> Result<Vec<Assignment<'w>>, Finding> {
        let mut assignments = Vec::new();
        for wrapper in wrappers {
            if let Some(name) = self.not_taken.get(wrapper.source.name()) {
                let message = format!("this wrapper is not run on `{name}`, which is read for the markup or RDF in it");
                let help = "to run it there, take `pages` out of the wrapper; else name that before the wrapper";
                observer.finding(Finding::warning("not-run", message).in_file(wrapper.source.name()).advise(help));
            }
            let others = wrappers.iter().filter(|other| !is_same(other, wrapper));
            let is_followed = others.flat_map(Wrapper::family).any(|member| is_same(member, wrapper));
            if wrapper.project.is_some() {
                if let Some(page) = self.pages.get(wrapper.source.name()).and_then(|pages| pages.first())
                    && wrappers.iter().all(|other| other.named_file().name() != wrapper.source.name())
                {
                    let message =
                        format!("this wrapper is run as its project says, and not on `{}`", page.as_file().name());
                    let finding = Finding::warning("not-run", message).in_file(wrapper.source.name());
                    observer.finding(finding.advise("to read that page too, add it to the project"));
                }
                let pages = self.pages.get(wrapper.named_file().name()).map_or(&[][..], Vec::as_slice);
                let assignment = Assignment::in_project(wrapper, wrappers, pages)?;
                let has_pages = !assignment.pages.is_empty() || !wrapper.pages.is_empty();
                assignments.extend((has_pages || need == Need::Claims).then_some(assignment));
                continue;
            }
            let named = self.named_for(wrapper, is_followed);
            let mut pages = without_others_pages(access, named, wrapper, wrappers);
            let needs_pages = need == Need::Claims && wrapper.pages.is_empty() && !is_followed;
            if pages.is_empty() && needs_pages {
                pages = named.to_vec();
            }
            let is_named = self.pages.contains_key(wrapper.source.name());
            if !pages.is_empty() || !wrapper.pages.is_empty() || (needs_pages && is_named) {
                assignments.push(Assignment { wrapper, pages });
            } else if needs_pages {
                let finding = Finding::warning("no-pages", "this wrapper has no `pages`, so it is not run by itself");
                observer.finding(finding.in_file(wrapper.source.name()).advise("name it, and its pages after it"));
            }
        }
        // Wrappers that follow each other in a circle still need a page to start from.
        if let ([], [first, ..], Need::Claims) = (&assignments[..], wrappers, need)
            && self.pages.contains_key(first.source.name())
        {
            assignments.push(Assignment { wrapper: first, pages: Vec::new() });
        }
        Ok(assignments)
    }

    fn named_for(&self, wrapper: &Wrapper, is_followed: bool) -> &[Named] {
        let Some(place) = self.pages.get_index_of(wrapper.source.name()) else { return &[] };
        let may_share = wrapper.pages.is_empty() && !is_followed;
        let mut candidates = self.pages.values().skip(place).take(if may_share { usize::MAX } else { 1 });
        candidates.find(|pages| !pages.is_empty()).map_or(&[], Vec::as_slice)
    }
}

/// What another wrapper lists as its own is left to that one, since a shell's `*` puts pages and wrappers in any order.
fn without_others_pages(access: &Access, named: &[Named], wrapper: &Wrapper, all: &[Wrapper]) -> Vec<Named> {
    if named.is_empty() || all.len() == 1 {
        return named.to_vec();
    }
    let own = pages_of(access, wrapper);
    let listed: FxHashSet<PathBuf> = all.iter().flat_map(|wrapper| pages_of(access, wrapper)).collect();
    let is_left = |name: &&Named| {
        let real = name.path().and_then(|path| path.canonicalize().ok());
        real.is_none_or(|real| own.contains(&real) || !listed.contains(&real))
    };
    named.iter().filter(is_left).cloned().collect()
}

/// The real paths of a wrapper's own `pages`, and of the files that those give.
fn pages_of(access: &Access, wrapper: &Wrapper) -> FxHashSet<PathBuf> {
    let listing = wrapper.own_pages(access);
    let paths = listing.inputs().flat_map(|input| &input.path).chain(&wrapper.pages);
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
        let unseen = if follows { Holding::Nothing } else { Holding::Other };
        let listing = open::list(access, std::slice::from_ref(named), Wanted::EVERYTHING);
        let holding = |listed: &open::Listed| match listed {
            Ok(input) => Holding::of(access, input).unwrap_or(unseen),
            Err(_) if Wanted::PAGES.fits(&named.as_file()) => unseen,
            Err(_) => Holding::Other,
        };
        let holdings: Vec<Holding> = listing.entries.iter().map(holding).collect();
        Some(Self { least: *holdings.iter().min()?, most: *holdings.iter().max()? })
    }
}
