//! The walk over a job's pages: those that are named, those in their archives, and those that their links lead to.
//!
//! Threads work on the pages, and a [`Sink`] gets the products in input order. A page that is named for several
//! wrappers is visited once, by them all.

mod boxed;
mod identify;
mod links;
mod visit;
mod walker;
mod worker;
mod wrappers;

use std::path::Path;
use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

use self::boxed::{Product, Unboxing};
pub use self::identify::Identities;
use self::links::identity;
pub use self::visit::{Reader, Visit, VisitReport};
use self::walker::Walker;
pub use self::wrappers::{WrapperSet, is_same};
use super::settings::Settings;
use super::sink::Sink;
use crate::diagnostic::{Error, Finding, Observer, Span};
use crate::emit::Inputs;
use crate::identity::Merges;
use crate::input::{Input, Named};
use crate::open::{Listed, Wanted};
use crate::records::Summary;
use crate::wrapper::Wrapper;

/// A wrapper and what it is to read.
pub struct Assignment<'a> {
    pub wrapper: &'a Wrapper,
    /// With none, it reads its own `pages`.
    pub pages: Vec<Named>,
}

impl<'a> Assignment<'a> {
    /// Pages that are named for a project go to those of its sources that have none. `all` has its other sources.
    pub fn in_project(wrapper: &'a Wrapper, all: &[Wrapper], pages: &[Named]) -> Result<Self, Finding> {
        let project = wrapper.named_file();
        let mut sources = all.iter().filter(|other| Arc::ptr_eq(other.named_file(), project));
        if let Some(page) = pages.first().filter(|_| sources.all(|source| !source.pages.is_empty())) {
            let message =
                format!("each source of this project has its pages, so none reads `{}`", page.as_file().name());
            return Err(Finding::error("usage", message)
                .in_file(project.name())
                .advise("add it to a source's `pages`"));
        }
        Ok(Self { wrapper, pages: if wrapper.pages.is_empty() { pages.to_vec() } else { Vec::new() } })
    }
}

#[derive(Clone)]
pub struct Walk<'a> {
    pub settings: &'a Settings,
    /// The wrappers of the assignments. The set also has those that they follow.
    pub named_wrappers: Vec<&'a Wrapper>,
    pub wrappers: WrapperSet<'a>,
    pages: Vec<NamedPage>,
    /// Files of the named folders that are no pages.
    pub passed_over: usize,
    /// Where the rejected records go.
    pub rejects: Option<&'a Path>,
    /// Set by [`Walk::identify`].
    identities: Arc<OnceLock<Identities>>,
}

/// A page or an archive, and the wrappers that it is named for.
#[derive(Clone)]
struct NamedPage {
    listed: Listed,
    wrapper: usize,
    /// Each further wrapper, with the page as it was listed for that one.
    others: Vec<(usize, Listed)>,
}

impl NamedPage {
    fn listings(&self) -> impl Iterator<Item = (usize, &Listed)> {
        let others = self.others.iter().map(|(wrapper, listed)| (*wrapper, listed));
        std::iter::once((self.wrapper, &self.listed)).chain(others)
    }
}

/// What a job makes of a page's bytes, on any thread; `None` if there is nothing for the sink.
pub trait Work<P>: Fn(&Visit<'_>, Vec<u8>, &mut VisitReport) -> Option<P> + Sync {}

impl<P, F: Fn(&Visit<'_>, Vec<u8>, &mut VisitReport) -> Option<P> + Sync> Work<P> for F {}

impl<'a> Walk<'a> {
    pub fn new(settings: &'a Settings, assignments: &[Assignment<'a>]) -> Result<Self, Finding> {
        let mut walk = Self {
            settings,
            named_wrappers: Vec::new(),
            wrappers: WrapperSet::default(),
            pages: Vec::new(),
            passed_over: 0,
            rejects: None,
            identities: Arc::default(),
        };
        let mut places = FxHashMap::default();
        let mut counted = Vec::new();
        for Assignment { wrapper, pages } in assignments {
            if walk.named_wrappers.iter().any(|known| is_same(known, wrapper)) {
                continue;
            }
            let named = if pages.is_empty() { own_pages(wrapper)? } else { pages.clone() };
            let listing = wrapper.list_pages(&settings.access, &named, &settings.page_options(Some(wrapper)));
            let names: Vec<String> = named.iter().map(|name| name.as_file().name()).collect();
            if !counted.contains(&names) {
                walk.passed_over += listing.passed_over;
                counted.push(names);
            }
            walk.named_wrappers.push(wrapper);
            let number = walk.wrappers.add(wrapper);
            for listed in listing.entries {
                walk.add_page(listed, number, (assignments.len() > 1).then_some(&mut places));
            }
        }
        Ok(walk)
    }

    /// `places` says where each page stands in the list so far, if there are several wrappers.
    fn add_page(&mut self, listed: Listed, wrapper: usize, places: Option<&mut FxHashMap<String, Vec<usize>>>) {
        if let Some(places) = places {
            let key = listed.as_ref().map_or_else(|finding| finding.message().into(), identity);
            let places = places.entry(key).or_default();
            let is_new_to = |&&place: &&usize| self.pages[place].listings().all(|(other, _)| other != wrapper);
            if let Some(&place) = places.iter().find(is_new_to) {
                return self.pages[place].others.push((wrapper, listed));
            }
            places.push(self.pages.len());
        }
        self.pages.push(NamedPage { listed, wrapper, others: Vec::new() });
    }

    /// The same without its files of markup and RDF, for a job that needs pages.
    pub fn without_documents(&self) -> Self {
        let mut walk = self.clone();
        walk.pages.retain(|page| page.listings().any(|(number, _)| self.wrappers.get(number).stated.is_none()));
        walk
    }

    /// Refuses two files to which different sources of a project give one URL, since a store would keep only the last.
    pub fn refuse_shared_urls(&self) -> Result<(), Finding> {
        let mut first_of_url = FxHashMap::default();
        for (number, listed) in self.pages.iter().flat_map(NamedPage::listings) {
            let wrapper = self.wrappers.get(number);
            let (Some(member), Ok(page)) = (&wrapper.project, listed) else { continue };
            let Ok(url) = self.settings.url_of(page, wrapper) else { continue };
            let (other_number, other) = *first_of_url.entry(url.as_str().to_owned()).or_insert((number, page));
            if other_number != number && identity(other) != identity(page) && !Wanted::ARCHIVES.fits(page) {
                let message =
                    format!("`{}` and `{}` would both be stored as <{}>", other.name(), page.name(), url.as_str());
                let finding = Finding::error("overwrite", message).at(member.origin.clone());
                return Err(finding.advise("give this source a `base` of its own"));
            }
        }
        Ok(())
    }

    /// The pages and archives that are named, and that could be listed.
    pub fn named_inputs(&self) -> impl Iterator<Item = &Input> {
        self.pages.iter().flat_map(|page| &page.listed)
    }

    pub fn named_count(&self) -> usize {
        self.pages.len()
    }

    /// The files that must not be overwritten. `others` are those that only the caller knows.
    pub fn inputs<'s>(&'s self, others: impl IntoIterator<Item = &'s Path>) -> Inputs<'s> {
        let pages = self.named_inputs().filter_map(|input| input.path.as_deref());
        let shapes = self.settings.validation.shapes.iter().filter_map(Named::path);
        Inputs::new(pages.chain(self.wrappers.all().flat_map(Wrapper::paths)).chain(shapes).chain(others))
    }

    /// Does `work` on each page, and gives the products to `sink`. It does not finish the sink.
    pub fn run<S: Sink>(
        &self,
        work: impl Work<S::Product>,
        sink: &mut S,
        observer: &mut dyn Observer,
    ) -> Result<Summary, Error> {
        let boxing = |visit: &Visit<'_>, bytes, report: &mut VisitReport| -> Option<Product> {
            Some(Box::new(work(visit, bytes, report)?))
        };
        self.run_boxed(&boxing, &mut Unboxing(sink), observer)
    }

    fn run_boxed(
        &self,
        work: &dyn Work<Product>,
        sink: &mut dyn Sink<Product = Product>,
        observer: &mut dyn Observer,
    ) -> Result<Summary, Error> {
        self.named_inputs().filter_map(Input::address).for_each(|url| self.settings.access.fetcher.start_at(url));
        let mut summary = Walker::new(self, work, sink, observer)?.run()?;
        summary.merged = self.identities.get().into_iter().flat_map(Identities::all).map(Merges::count).sum();
        Ok(summary)
    }
}

fn own_pages(wrapper: &Wrapper) -> Result<Vec<Named>, Finding> {
    if let Some(stated) = &wrapper.stated {
        return Ok(vec![Named::Bytes(stated.input.clone())]);
    }
    if let Some(member) = wrapper.project.as_ref().filter(|_| wrapper.pages.is_empty()) {
        return Err(Finding::error("usage", "this source has no page to read")
            .at(member.origin.clone())
            .advise("write it as `{wrapper: FILE, pages: PAGES}`, or name its pages after the project"));
    }
    if wrapper.pages.is_empty() {
        return Err(Finding::error("usage", "there is no page to read")
            .at(wrapper.source.at(Span::default()))
            .advise("name pages after the wrapper (`-` is standard input), or list them in it under `pages`"));
    }
    Ok(Named::paths(&wrapper.pages))
}
