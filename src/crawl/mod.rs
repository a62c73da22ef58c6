//! The crawler, after the SHOE paper's Exposé: it gathers a site's markup into a knowledge base.
//!
//! It goes one depth at a time, and takes the results in order, so what it gathers depends on neither the threads nor
//! the timing. The frontier is never stored. Each page's links are, so a crawl that was cut off walks again through
//! the pages that it has done, without a request, and arrives where it stopped.

mod frontier;
mod harvest;
mod links;
mod notes;
mod progress;
mod visit;

use std::path::PathBuf;

use url::Url;

use self::frontier::{Frontier, Promise, Stop};
use self::notes::Round;
use self::progress::Progress;
use self::visit::{CrawlWrapper, Visitor};
use crate::diagnostic::{Error, Finding, Observer};
use crate::input::Input;
use crate::input::web::bare;
use crate::kb::Reader;
use crate::pipeline::kb::Selector;
use crate::pipeline::loader::{Loader, unread_params};
use crate::pipeline::settings::Settings;
use crate::records::Summary;
use crate::records::check_mapped;
use crate::store::Store;
use crate::wrapper::Wrapper;

pub struct Crawl {
    pub starts: Vec<Url>,
    pub kb: PathBuf,
    pub wrappers: Vec<PathBuf>,
    pub bounds: Bounds,
    /// Its `jobs` are the requests that may be open at once.
    pub settings: Settings,
    /// Whether `noindex` and `nofollow` count.
    pub heeds_robots: bool,
    /// Whether the sitemaps that robots.txt names are asked for.
    pub reads_sitemaps: bool,
}

pub struct Bounds {
    /// Links from a starting page.
    pub depth: usize,
    pub pages: usize,
    /// If there are any, a URL must match one.
    pub include: Vec<Selector>,
    pub exclude: Vec<Selector>,
}

impl Crawl {
    pub fn run(&self, observer: &mut dyn Observer) -> Result<Summary, Error> {
        self.starts.iter().for_each(|url| self.settings.access.fetcher.start_at(url));
        let earlier = self.kb.exists().then(|| Reader::open(&self.kb)).transpose()?;
        let round = Round::begin(self, earlier.as_ref().map(Reader::base))?;
        let catalog = self.settings.catalog()?;
        catalog.fall_back_on(earlier.map(|reader| reader.ontologies()).unwrap_or_default());
        let load = |path| Loader::new(&self.settings, Some(&catalog)).load(&Input::file(path));
        let loaded: Vec<_> = self.wrappers.iter().map(load).collect::<Result<_, _>>().map_err(Error::Invalid)?;
        let wrappers: Vec<_> = loaded.into_iter().flatten().collect();
        if let Some(source) = wrappers.iter().find(|wrapper| wrapper.project.is_some()) {
            let finding =
                Finding::error("usage", "a crawl takes wrappers, and no project").in_file(source.named_file().name());
            return Err(finding.advise("give its sources URLs as `pages`, and use `shod run` with `--kb`").into());
        }
        observer.findings(unread_params(&self.settings, &wrappers));
        wrappers.iter().try_for_each(check_mapped)?;
        self.settings.spare_from_report(wrappers.iter().flat_map(Wrapper::family).flat_map(Wrapper::paths))?;
        if let Some((_, origin)) = wrappers.iter().flat_map(Wrapper::family).find_map(|it| it.shapes.first()) {
            let finding = Finding::warning("idle-shape", "a crawl does not enforce shapes").at(origin.clone());
            observer.finding(finding.advise("after it, run `shod check --kb FILE --shapes FILE`"));
        }
        wrappers.iter().flat_map(|wrapper| &wrapper.warnings).for_each(|warning| observer.finding(warning.clone()));
        let all = CrawlWrapper::all(&wrappers, &self.settings);
        let store = Store::open(&self.kb)?;
        let mut frontier = Frontier::default();
        for url in &self.starts {
            let wrappers = (0..all.len()).filter(|&at| all[at].is_for_starts).collect();
            frontier.add(Stop { url: bare(url), promise: Promise::Start, wrappers, referrer: None });
        }
        let visitor = Visitor { crawl: self, catalog: &catalog, store: &store, wrappers: &all, round: &round };
        let summary = Progress::new(&visitor, frontier, observer).run()?;
        Ok(store.finish().map(|()| summary)?)
    }

    fn covers(&self, url: &Url) -> bool {
        let (Bounds { include, exclude, .. }, matches) = (&self.bounds, |it: &Selector| it.matches(url.as_str()));
        let is_chosen = (include.is_empty() || include.iter().any(matches)) && !exclude.iter().any(matches);
        self.settings.access.fetcher.reaches(url) && (is_chosen || self.starts.iter().any(|start| bare(start) == *url))
    }
}
