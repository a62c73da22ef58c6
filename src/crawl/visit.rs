//! One page, on any thread: is it worth a request, and has it changed?

use std::cell::RefCell;

use url::Url;

use super::Crawl;
use super::frontier::Stop;
use super::harvest::Harvest;
use super::notes::{Notes, Round};
use crate::catalog::Catalog;
use crate::diagnostic::Finding;
use crate::input::web::{Failure, Request, Response};
use crate::input::{Head, Input, digest};
use crate::model::OntologyName;
use crate::open::{Format, Kind, Wanted};
use crate::pipeline::settings::Settings;
use crate::store::{self, Memo, Store};
use crate::wrapper::Wrapper;

/// The kinds of file that may hold markup. One whose server says nothing of it has the kind of its URL.
const WITH_MARKUP: Wanted = Wanted(&[Kind::Html, Kind::ServerPage, Kind::Markup, Kind::JsonLd]);

/// A wrapper of the crawl.
pub struct CrawlWrapper<'a> {
    pub wrapper: &'a Wrapper,
    pub name: String,
    pub recipe: String,
    /// Where its family starts among the wrappers.
    pub family: usize,
    /// One that the user named and that has no `urls` reads the starting pages.
    pub is_for_starts: bool,
}

impl<'a> CrawlWrapper<'a> {
    pub fn all(wrappers: &'a [Wrapper], settings: &Settings) -> Vec<Self> {
        let mut all = Vec::new();
        for root in wrappers {
            let family = all.len();
            let recipes: Vec<String> =
                root.family().map(|wrapper| store::recipe(&settings.access, wrapper, settings.encoding)).collect();
            all.extend(root.family().enumerate().map(|(at, wrapper)| {
                // The links that a wrapper leaves in a memo name the recipes of the rest of its family.
                let others = recipes.iter().filter(|_| wrapper.has_links());
                let recipe = digest(others.chain([&recipes[at]]).map(String::as_bytes));
                let is_for_starts = at == 0 && wrapper.links.urls.is_empty();
                Self { wrapper, name: store::name_of(wrapper), recipe, family, is_for_starts }
            }));
        }
        all
    }
}

pub enum Outcome {
    /// This round has been here before.
    Done(Memo<Notes>),
    Unchanged(Memo<Notes>),
    Read(Box<Harvest>),
    Failed(Failure),
}

pub struct Visit {
    /// Where the redirects ended.
    pub url: Url,
    /// One of them was temporary.
    pub is_diverted: bool,
    pub outcome: Outcome,
    /// The faults of the ontologies that were looked at to learn whether they have changed.
    pub findings: Vec<Finding>,
}

pub struct Visitor<'a> {
    pub crawl: &'a Crawl,
    pub catalog: &'a Catalog,
    pub store: &'a Store,
    pub wrappers: &'a [CrawlWrapper<'a>],
    pub round: &'a Round,
}

impl Visitor<'_> {
    /// The files of the wrappers that links have brought to a page, in this round or before.
    pub fn brought(&self, stop: &Stop, earlier: Option<&Notes>) -> Vec<String> {
        let files = self.wrappers.iter().map(|reader| reader.wrapper.source.name().to_owned()).enumerate();
        let is_brought = |(at, file): &(usize, String)| {
            stop.wrappers.contains(at) || earlier.is_some_and(|it| it.brought.contains(file))
        };
        files.filter(is_brought).map(|(_, file)| file).collect()
    }

    /// Those that a link brought, and those whose `urls` match, each once.
    pub fn wrappers_for(&self, brought: &[String], url: &Url) -> Vec<&CrawlWrapper<'_>> {
        let mut chosen: Vec<&CrawlWrapper<'_>> = Vec::new();
        for reader in self.wrappers {
            let is_for =
                brought.iter().any(|file| file == reader.wrapper.source.name()) || reader.wrapper.is_for(url.as_str());
            chosen.extend((is_for && chosen.iter().all(|other| other.recipe != reader.recipe)).then_some(reader));
        }
        chosen
    }

    /// A page's memo, if the same bytes would give the same claims again.
    fn standing(&self, stop: &Stop, url: &Url, findings: &mut Vec<Finding>) -> Option<Memo<Notes>> {
        let memo = self.store.page::<Notes>(url.as_str()).filter(|_| !self.crawl.settings.redoes)?.memo;
        let notes = memo.own.as_ref().filter(|it| !it.is_unsettled && it.heeds_robots == self.crawl.heeds_robots)?;
        let has_all = self
            .wrappers_for(&self.brought(stop, None), url)
            .iter()
            .all(|wanted| notes.recipes.contains(&wanted.recipe));
        let are_current = notes.recipes.iter().all(|recipe| self.wrappers.iter().any(|it| it.recipe == *recipe));
        let is_same = |(id, version, address, digest): &(String, String, Option<String>, String)| {
            let found = self.catalog.used_by_page(url, OntologyName::new(id, version), address.clone(), findings);
            found.is_some_and(|ontology| store::digest_of(&ontology) == *digest)
        };
        (has_all && are_current && notes.uses.iter().all(is_same)).then_some(memo)
    }

    pub fn visit(&self, stop: &Stop) -> Visit {
        let (findings, fetcher) = (RefCell::new(Vec::new()), &self.crawl.settings.access.fetcher);
        let memo = self.standing(stop, &stop.url, &mut findings.borrow_mut());
        if memo.as_ref().and_then(|memo| memo.own.as_ref()).is_some_and(|notes| notes.round == self.round.id) {
            return Visit {
                url: stop.url.clone(),
                is_diverted: false,
                outcome: Outcome::Done(memo.unwrap_or_default()),
                findings: findings.take(),
            };
        }
        let standing = |url: &Url| {
            if *url == stop.url { memo.clone() } else { self.standing(stop, url, &mut findings.borrow_mut()) }
        };
        let known = |url: &Url| standing(url)?.own.map(|notes| notes.validators);
        let wants = |head: &Head, url: &Url| {
            let is_foreign = Format::of_media_type(head).is_some_and(|format| format.kind == Kind::Binary);
            let is_page = WITH_MARKUP.has(Format::of_answer(head, url.as_str()))
                || (!is_foreign && !self.wrappers_for(&self.brought(stop, None), url).is_empty());
            is_page && self.crawl.covers(url)
        };
        // A page that may be an ontology is fetched once for all that want it.
        let fetched = match memo.is_some() && !fetcher.copies.has(&stop.url) {
            true => fetcher.fetch(&stop.url, Request { known: &known, wants: &wants, ..Request::default() }),
            false => fetcher.shared(&stop.url, Request { wants: &wants, ..Request::default() }),
        };
        let (url, is_diverted, outcome) = match fetched {
            Ok(response) => {
                (response.url.clone(), response.is_diverted, self.take(stop, standing(&response.url), response))
            }
            Err(failure) => (stop.url.clone(), failure.is_diverted, Outcome::Failed(failure)),
        };
        fetcher
            .copies
            .release(&stop.url, matches!(&outcome, Outcome::Read(harvest) if !harvest.packed.defined.is_empty()));
        Visit { url, is_diverted, outcome, findings: findings.take() }
    }

    /// A server that gives no validators sends the page again, and then its digest tells.
    fn take(&self, stop: &Stop, standing: Option<Memo<Notes>>, response: Response) -> Outcome {
        let Response { url, head, body, .. } = &response;
        let parts = [head.charset.as_deref().unwrap_or_default().as_bytes(), head.robots.as_bytes(), body];
        let sum = digest(parts.into_iter().chain(head.refresh.as_deref().map(str::as_bytes)));
        let (url, validators, is_unchanged) = (url.clone(), head.validators.clone(), response.is_unchanged());
        let input = response.into_input();
        let Some(mut memo) = standing.filter(|memo| is_unchanged || memo.digest == sum) else {
            // Another job may have stored the page since it was asked for, and this answer has no body.
            if is_unchanged {
                let finding =
                    Finding::warning("replaced", "another job has stored this page meanwhile, and it is left so");
                return Outcome::Failed(finding.in_file(url.as_str()).into());
            }
            return Outcome::Read(self.harvest(stop, &url, input, sum).into());
        };
        if let Some(notes) = memo.own.as_mut().filter(|_| !is_unchanged) {
            notes.validators = validators;
            notes.defines.then(|| self.learn_ontologies(&input));
        }
        Outcome::Unchanged(memo)
    }

    fn learn_ontologies(&self, input: &Input) {
        if let Ok(source) = self.catalog.open(input, &mut Vec::new()) {
            self.catalog.defined_in(input, source);
        }
    }
}
