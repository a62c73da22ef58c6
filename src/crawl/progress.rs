//! The part of a crawl that is done in order: it stores what the visits bring, and chooses the next ones.

use std::sync::Arc;

use url::Url;

use super::frontier::{Frontier, Promise, Stop};
use super::harvest::Harvest;
use super::links::Lead;
use super::notes::{self, Notes};
use super::visit::{Outcome, Visit, Visitor};
use crate::diagnostic::Observer;
use crate::diagnostic::{Finding, codes, count};
use crate::input::Input;
use crate::input::web::{Failure, Verdict, bare};
use crate::kb::{Base, Change};
use crate::open::{Format, Kind};
use crate::pipeline::parallel::in_order;
use crate::records::Summary;
use crate::store::{self, Memo, Policy, Purpose, StoredPage};

/// The bytes of pages that may wait for an ontology that a later page defines.
const WAITING_BYTES: usize = 64 << 20;

pub struct Progress<'a> {
    visitor: &'a Visitor<'a>,
    frontier: Frontier,
    observer: &'a mut dyn Observer,
    summary: Summary,
    depth: usize,
    /// How many more pages may be asked for.
    room: usize,
    policy: Policy,
    /// Pages to read again at the end, each with its depth and digest.
    waiting: Vec<(Stop, usize, Input, String)>,
    waiting_bytes: usize,
}

impl<'a> Progress<'a> {
    pub fn new(visitor: &'a Visitor<'a>, frontier: Frontier, observer: &'a mut dyn Observer) -> Self {
        let (summary, room, waiting) = (Summary::default(), visitor.crawl.bounds.pages, Vec::new());
        Self {
            visitor,
            frontier,
            observer,
            summary,
            depth: 0,
            room,
            policy: Policy::new(Purpose::KnowledgeBase),
            waiting,
            waiting_bytes: 0,
        }
    }

    fn send(&self, change: Change) -> Result<(), Finding> {
        self.visitor.store.send(change)
    }

    pub fn run(mut self) -> Result<Summary, Finding> {
        let cancellation = &self.visitor.crawl.settings.access.cancellation;
        self.send(self.visitor.round.note(false))?;
        let mut level = self.frontier.next_level();
        while !level.is_empty() && !cancellation.is_cancelled() {
            if self.depth > self.visitor.crawl.bounds.depth {
                self.cut_short(&level, "--max-depth");
                break;
            }
            self.visit_all(level)?;
            if self.depth == 0 && self.visitor.crawl.reads_sitemaps && !cancellation.is_cancelled() {
                self.add_sitemaps();
            }
            (level, self.depth) =
                (if self.room > 0 { self.frontier.next_level() } else { self.last_level() }, self.depth + 1);
        }
        if self.room > 0 && self.summary.pages > 0 && !cancellation.is_cancelled() {
            let orphans = self.orphans()?;
            self.visit_all(orphans)?;
        }
        self.settle()?;
        self.policy.finish(&mut self.summary, self.observer);
        self.summary.note_stop(cancellation, self.observer);
        self.visitor.wrappers.iter().for_each(|reader| self.summary.judge(reader.wrapper, self.observer));
        self.visitor.store.send(self.visitor.round.note(!self.summary.is_stopped)).map(|()| self.summary)
    }

    /// A sitemap lists a whole site, so it counts for a crawl that starts at the site's front page.
    fn add_sitemaps(&mut self) {
        let crawl = self.visitor.crawl;
        let is_front = |start: &&Url| start.path() == "/" || start.path().starts_with("/index.");
        for start in crawl.starts.iter().filter(is_front).map(bare) {
            let referrer = start.join("/robots.txt").ok().map(|rules| Arc::<str>::from(rules.as_str()));
            let fetcher = &crawl.settings.access.fetcher;
            for url in fetcher.sitemaps(&start).iter().map(bare).filter(|url| crawl.covers(url)) {
                self.frontier.add(Stop {
                    url,
                    promise: Promise::Link,
                    wrappers: Vec::new(),
                    referrer: referrer.clone(),
                });
            }
        }
    }

    fn last_level(&mut self) -> Vec<Stop> {
        let rest = self.frontier.next_level();
        self.cut_short(&rest, "--max-pages");
        Vec::new()
    }

    fn cut_short(&mut self, rest: &[Stop], option: &str) {
        let Some(first) = rest.first() else { return };
        let message = format!("`{option}` leaves {} unvisited, such as {}", count(rest.len(), "known page"), first.url);
        self.observer.finding(
            Finding::warning("page-limit", message)
                .advise("raise it, or narrow the crawl with `--include` or `--exclude`"),
        );
    }

    fn visit_all(&mut self, mut level: Vec<Stop>) -> Result<(), Finding> {
        let (visitor, settings) = (self.visitor, &self.visitor.crawl.settings);
        let cancellation = &settings.access.cancellation;
        level.split_off(self.room.min(level.len())).into_iter().for_each(|stop| self.frontier.put_back(stop));
        self.room -= level.len();
        let (stops, visit) =
            (level.into_iter().take_while(|_| !cancellation.is_cancelled()), |stop: Stop| (visitor.visit(&stop), stop));
        in_order(stops, settings.jobs, visit, |(visit, stop)| {
            // What was read as the job was stopped may lack an ontology for that reason alone.
            if cancellation.is_cancelled() { Ok(()) } else { self.accept(&stop, visit) }
        })?;
        settings.access.fetcher.copies.take_fresh().iter().try_for_each(|(url, copy)| self.send(notes::copy(url, copy)))
    }

    fn accept(&mut self, stop: &Stop, Visit { url, is_diverted, outcome, findings }: Visit) -> Result<(), Finding> {
        findings.into_iter().for_each(|finding| self.observer.finding(finding));
        if url != stop.url && is_diverted {
            self.keep(stop, Some(&format!("for now its server redirects it to {url}")));
        } else if url != stop.url {
            self.forget(stop)?;
        }
        if !self.frontier.arrive(stop, &url) {
            return Ok(());
        }
        let stop = &Stop { url, ..stop.clone() };
        self.observer.progress(self.summary.pages, 0);
        match outcome {
            Outcome::Done(memo) => self.pass(stop, &memo),
            Outcome::Unchanged(mut memo) => {
                self.pass(stop, &memo);
                self.sign(&mut memo, stop);
                self.send(Change::Remember { url: stop.url.to_string(), memo: memo.text() })?;
            }
            Outcome::Read(harvest) if harvest.is_unsettled() && self.waiting_bytes < WAITING_BYTES => {
                harvest.earlier.iter().for_each(|stored| self.follow(stop, &stored.memo));
                self.follow(stop, &harvest.memo);
                self.waiting_bytes += harvest.input.held().map_or(0, |held| held.body.len());
                self.waiting.push((stop.clone(), self.depth, harvest.input, harvest.memo.digest));
            }
            Outcome::Read(harvest) => self.store(stop, *harvest)?,
            Outcome::Failed(failure) => self.fail(stop, failure)?,
        }
        Ok(())
    }

    fn pass(&mut self, stop: &Stop, memo: &Memo<Notes>) {
        self.summary += Summary { pages: 1, unchanged: 1, ..Summary::default() };
        self.policy.add_earlier_errors(memo.errors);
        self.policy.add_outdated(memo.is_outdated());
        self.follow(stop, memo);
    }

    fn sign(&self, memo: &mut Memo<Notes>, stop: &Stop) {
        let (notes, round) = (memo.own.get_or_insert_default(), self.visitor.round);
        (notes.crawl, notes.round) = (round.crawl.clone(), round.id.clone());
        notes.depth = if stop.promise == Promise::Orphan { 0 } else { self.depth };
    }

    /// Stores a page, unless what is stored for it is to stay; then its stored links are followed too.
    fn store(&mut self, stop: &Stop, mut harvest: Harvest) -> Result<(), Finding> {
        self.observer.findings(std::mem::take(&mut harvest.report.findings));
        let is_stored = harvest.may_replace(&mut self.policy, self.observer);
        let Harvest { packed, mut memo, mut report, earlier, .. } = harvest;
        if !is_stored {
            report.summary.claims = 0;
            earlier.iter().for_each(|stored| self.follow(stop, &stored.memo));
        }
        self.summary += report.summary;
        self.follow(stop, &memo);
        self.sign(&mut memo, stop);
        if is_stored { self.visitor.store.put(packed, &memo) } else { Ok(()) }
    }

    fn follow(&mut self, from: &Stop, memo: &Memo<Notes>) {
        let (wrappers, referrer) = (self.visitor.wrappers, Arc::<str>::from(from.url.as_str()));
        let leads = memo.own.iter().filter(|_| from.promise != Promise::Orphan).flat_map(|notes| &notes.leads);
        for Lead(url, promise, recipes) in leads {
            if recipes.is_empty() && self.frontier.has_seen(url) {
                continue;
            }
            let Some(url) = Url::parse(url).ok().map(|url| bare(&url)).filter(|url| self.visitor.crawl.covers(url))
            else {
                continue;
            };
            let readers =
                recipes.iter().filter_map(|recipe| wrappers.iter().position(|it| it.recipe == *recipe)).collect();
            let is_wrapped = *promise != Promise::Key && wrappers.iter().any(|it| it.wrapper.is_for(url.as_str()));
            let is_workbook = Format::of_url(url.as_str()).is_some_and(|format| format.kind == Kind::Workbook);
            if is_workbook && !is_wrapped && recipes.is_empty() {
                continue;
            }
            let promise = if is_wrapped { Promise::Wrapped } else { *promise };
            self.frontier.add(Stop { url, promise, wrappers: readers, referrer: Some(Arc::clone(&referrer)) });
        }
    }

    fn forget(&mut self, stop: &Stop) -> Result<(), Finding> {
        let Some(StoredPage { listing: stored, .. }) = self.visitor.store.page::<Notes>(stop.url.as_str()) else {
            return Ok(());
        };
        self.summary += Summary { gone: 1, dropped: stored.claims as usize, ..Summary::default() };
        self.send(Change::Forget(stored.url))
    }

    /// Goes on by the stored links of a page that was not to be had. `why` is given if no other finding tells of it.
    fn keep(&mut self, stop: &Stop, why: Option<&str>) {
        let Some(StoredPage { listing: stored, memo }) = self.visitor.store.page::<Notes>(stop.url.as_str()) else {
            return;
        };
        if let Some(why) = why.filter(|_| stored.claims > 0) {
            self.observer.finding(store::kept(&stored.url, stored.claims as usize, why));
        }
        self.follow(stop, &memo);
    }

    /// Only a server's own word that this very page is gone drops its claims.
    fn fail(&mut self, stop: &Stop, Failure { finding, verdict, is_diverted }: Failure) -> Result<(), Finding> {
        match verdict {
            Verdict::Gone if !is_diverted => self.forget(stop)?,
            Verdict::Gone => self.keep(stop, Some("for now its server redirects it to a page that is not there")),
            Verdict::Unwanted => self.keep(stop, Some("what its server now gives is no page for this crawl")),
            _ => self.keep(stop, None),
        }
        let linked = || stop.referrer.as_ref().map(|page| format!("{page} links to it")).unwrap_or_default();
        let warning =
            |code, help: String| Finding::warning(code, finding.message()).in_file(stop.url.as_str()).advise(help);
        let told = match (verdict, stop.promise) {
            (_, Promise::Start) => {
                self.summary.unreadable += 1;
                Some(finding)
            }
            (Verdict::Barred | Verdict::Unwanted, _) => {
                *if verdict == Verdict::Barred { &mut self.summary.barred } else { &mut self.summary.skipped } += 1;
                None
            }
            (Verdict::Gone, Promise::Key | Promise::Orphan) => None,
            (Verdict::Gone, _) => Some(warning("broken-link", linked())),
            _ if finding.code() == codes::OFF_SITE => {
                Some(warning(codes::OFF_SITE, finding.help().unwrap_or_default().into()))
            }
            _ => Some(finding),
        };
        told.into_iter().for_each(|finding| self.observer.finding(finding));
        Ok(())
    }

    /// The pages of this crawl's earlier rounds that no link has led to. They may be gone, or only unlinked.
    fn orphans(&self) -> Result<Vec<Stop>, Finding> {
        let (Visitor { crawl, round, .. }, mut orphans) = (self.visitor, Vec::new());
        Base::open(&crawl.kb)?.sources(|source| {
            let notes =
                (!self.frontier.has_seen(&source.url)).then(|| Memo::<Notes>::parse(&source.memo).own).flatten();
            let is_ours = notes.is_some_and(|notes| notes.crawl == round.crawl && notes.depth <= crawl.bounds.depth);
            if let Some(url) = is_ours.then(|| Url::parse(&source.url).ok()).flatten().filter(|url| crawl.covers(url)) {
                orphans.push(Stop { url, promise: Promise::Orphan, wrappers: Vec::new(), referrer: None });
            }
            Ok::<(), Finding>(())
        })?;
        Ok(orphans)
    }

    /// Reads the waiting pages, now that every ontology of the site is known.
    fn settle(&mut self) -> Result<(), Finding> {
        let cancellation = &self.visitor.crawl.settings.access.cancellation;
        for (stop, depth, input, digest) in
            std::mem::take(&mut self.waiting).into_iter().take_while(|_| !cancellation.is_cancelled())
        {
            self.depth = depth;
            self.store(&stop, self.visitor.harvest(&stop, &stop.url, input, digest))?;
        }
        Ok(())
    }
}
