//! The walk over a job's pages: those that are named, those in their archives, and those that their links lead to.
//!
//! A page's links are followed before the next named page is taken, nearest first, so the order does not depend on
//! the number of threads.

use std::path::Path;

use rustc_hash::FxHashSet;

use super::batches::batches;
use super::parallel::in_order;
use super::records::Account;
use super::trail::{Departure, Step, identity};
use super::{Observer, Summary};
use crate::diagnostic::{Error, Finding, Span, codes, count};
use crate::emit::{Inputs, OutputFile, RejectFormat};
use crate::input::{Input, Named, Provenance};
use crate::open::{self, Item, Listing, Wanted};
use crate::pipeline::settings::Settings;
use crate::wrapper::Wrapper;

/// The longest chain of links, unless the user bounds the pages.
const CHAIN: usize = 10_000;

/// The pages of a job, and where its rejected records go.
pub struct Walk<'a> {
    pub wrapper: &'a Wrapper,
    pub pages: Listing,
    pub settings: &'a Settings,
    pub rejects: Option<&'a Path>,
}

/// Those named, else the wrapper's own.
pub fn pages_for(settings: &Settings, wrapper: &Wrapper, named: &[Named]) -> Result<Listing, Finding> {
    let own = Named::paths(&wrapper.pages);
    match if named.is_empty() { &own } else { named } {
        [] => Err(Finding::error("usage", "there is no page to read")
            .at(wrapper.source.at(Span::default()))
            .advise("name pages after the wrapper (`-` is standard input), or list them in it under `pages`")),
        named => Ok(open::list(&settings.access, named, Wanted::PAGES)),
    }
}

/// What a job does with a page, given the wrapper that is for it.
pub type Work<'a, R> = &'a (dyn Fn(&Wrapper, &Input, &mut Account) -> Result<R, Finding> + Sync);

struct Outcome<R> {
    product: Option<R>,
    account: Account,
    onward: Vec<Step>,
    /// Its wrapper and identity, if links are followed.
    place: Option<(usize, String)>,
    is_archived: bool,
}

impl Walk<'_> {
    /// The files that must not be overwritten. `others` are those that only the caller knows.
    pub fn inputs<'s>(&'s self, others: impl IntoIterator<Item = &'s Path>) -> Inputs<'s> {
        let pages = self.pages.inputs().filter_map(|input| input.path.as_deref());
        let own =
            |wrapper: &'s Wrapper| wrapper.files.iter().map(AsRef::as_ref).chain([Path::new(wrapper.source.name())]);
        Inputs::new(pages.chain(self.wrapper.family().flat_map(own)).chain(others))
    }

    /// Does `work` on each page, on many threads, and gives its products to `take` in input order.
    pub fn each<R: Send>(
        &self,
        observer: &mut dyn Observer,
        work: impl Fn(&Wrapper, &Input, &mut Account) -> Result<R, Finding> + Sync,
        mut take: impl FnMut(R) -> Result<(), Error>,
    ) -> Result<Summary, Error> {
        let mut rejects = self.rejects.map(OutputFile::create).transpose()?;
        rejects.as_mut().zip(self.rejects).map(|(file, path)| file.put(RejectFormat::of(path).header())).transpose()?;
        self.pages.inputs().filter_map(Input::address).for_each(|url| self.settings.access.fetcher.start_at(url));
        let named = self.pages.inputs().filter(|_| self.wrapper.has_links());
        let (summary, seen) = (
            Summary { skipped: self.pages.passed_over, ..Summary::default() },
            named.map(|input| (0, identity(input))).collect(),
        );
        let mut walker = Walker {
            walk: self,
            work: &work,
            take: &mut take,
            observer,
            rejects,
            summary,
            seen,
            total: self.pages.entries.len(),
        };
        let access = &self.settings.access;
        let items = self.pages.entries.iter().flat_map(|listed| open::items(access, listed, Wanted::PAGES));
        let batches = batches(items.map(|item| (item, ())), &access.cancellation);
        let begin =
            |batch: Vec<(Item, ())>| batch.into_iter().map(|(task, ())| self.begin(task, &work)).collect::<Vec<_>>();
        in_order(batches, self.settings.jobs, begin, |outcomes| {
            outcomes.into_iter().try_for_each(|it| walker.go_from(it))
        })?;
        walker.finish()
    }

    fn blank<R>(&self) -> Outcome<R> {
        let (reject_format, counts_fills) = (self.rejects.map(RejectFormat::of), self.settings.counts_fills);
        let account = Account { reject_format, counts_fills, ..Account::default() };
        Outcome { product: None, account, onward: Vec::new(), place: None, is_archived: false }
    }

    fn begin<R>(&self, task: Item, work: Work<'_, R>) -> Outcome<R> {
        let task = match task {
            Item::File(input) => self.settings.access.fetch(input).map_or_else(Item::Unreadable, Item::File),
            other => other,
        };
        let mut outcome = self.blank();
        let Some(input) = outcome.account.summary.admit(task, &mut outcome.account.findings) else {
            return outcome;
        };
        outcome.is_archived = input.provenance() == Provenance::Archive;
        match if outcome.is_archived { self.wrapper_for(&input) } else { Some(0) } {
            Some(number) => self.attempt(number, &input, work, &mut outcome),
            None => outcome.account.summary.skipped = 1,
        }
        outcome
    }

    /// An archive holds pages of all sorts, which the wrappers' `urls` tell apart.
    fn wrapper_for(&self, input: &Input) -> Option<usize> {
        let matches = |wrapper: &Wrapper| {
            !wrapper.links.urls.is_empty()
                && self.settings.url_of(input, wrapper).is_ok_and(|url| wrapper.is_for(url.as_str()))
        };
        self.wrapper.family().position(matches).or(self.wrapper.links.urls.is_empty().then_some(0))
    }

    fn attempt<R>(&self, number: usize, input: &Input, work: Work<'_, R>, outcome: &mut Outcome<R>) {
        let (wrapper, account) = (self.wrapper.relative(number), &mut outcome.account);
        let product = work(wrapper, input, account);
        let is_unreadable = product.as_ref().is_err_and(Finding::is_unreadable);
        (account.summary.pages, account.summary.unreadable) = ((!is_unreadable).into(), is_unreadable.into());
        let product = product.map_err(|finding| account.findings.push(finding)).ok();
        let is_barren = account.is_barren();
        account.summary.failed = (!is_unreadable && (is_barren || product.is_none())).into();
        outcome.product = product.filter(|_| !is_barren || account.keeps_product);
        if self.wrapper.has_links() && !outcome.is_archived {
            let departure = Departure { input, wrapper, number, settings: self.settings };
            let steps = account.links.drain(..).map(|link| departure.step(link));
            outcome.onward = steps.filter_map(|step| step.map_err(|it| account.findings.push(it)).ok()).collect();
            outcome.place = Some((number, identity(input)));
        }
    }

    fn arrive<R>(&self, step: &Step, work: Work<'_, R>) -> Outcome<R> {
        let mut outcome = self.blank();
        match step.take(&self.settings.access) {
            Ok(input) => self.attempt(step.wrapper, &input, work, &mut outcome),
            Err(finding) => {
                // Where a page may not lead is a bound of the job, and no part of it.
                outcome.account.summary.unreadable = (finding.code() != "off-site").into();
                outcome.account.findings.push(finding);
            }
        }
        outcome
    }
}

/// The part of a walk that is done in order.
struct Walker<'w, R> {
    walk: &'w Walk<'w>,
    work: Work<'w, R>,
    take: &'w mut dyn FnMut(R) -> Result<(), Error>,
    observer: &'w mut dyn Observer,
    rejects: Option<OutputFile>,
    summary: Summary,
    seen: FxHashSet<(usize, String)>,
    /// How many pages there will be; 0 if that is not known.
    total: usize,
}

impl<R: Send> Walker<'_, R> {
    fn accept(
        &mut self,
        Outcome { product, account, onward, is_archived, .. }: Outcome<R>,
    ) -> Result<Vec<Step>, Error> {
        if account.findings.iter().any(|finding| finding.code() == codes::INTERRUPTED) {
            return Ok(Vec::new());
        }
        if is_archived && std::mem::take(&mut self.total) > 0 {
            self.walk.wrapper.unmatched_in_archives().for_each(|finding| self.observer.finding(finding));
        }
        self.summary += account.summary;
        account.findings.into_iter().for_each(|finding| self.observer.finding(finding));
        self.observer.progress(self.summary.pages + self.summary.unreadable, self.total);
        self.rejects.as_mut().map(|file| file.put(&account.rejects)).transpose()?;
        product.map_or(Ok(()), &mut self.take).map(|()| onward)
    }

    /// Accepts a named page, and then all that it leads to.
    fn go_from(&mut self, mut first: Outcome<R>) -> Result<(), Error> {
        let Some(place) = first.place.take() else { return self.accept(first).map(drop) };
        let (walk, work, start) = (self.walk, self.work, place.1.clone());
        let mut contents: FxHashSet<_> = first.account.content.into_iter().collect();
        self.seen.insert(place);
        let (mut level, mut room) = (self.accept(first)?, walk.settings.max_pages.map_or(usize::MAX, |most| most - 1));
        for depth in 1.. {
            level.retain(|step| self.seen.insert((step.wrapper, step.identity())));
            room = if depth > CHAIN && walk.settings.max_pages.is_none() { 0 } else { room };
            if level.len() > room {
                self.observer.finding(cut_short(level.len() - room, &start, walk.settings));
                level.truncate(room);
            }
            if level.is_empty() {
                break;
            }
            (room, self.total) = (room - level.len(), self.total + level.len() * self.total.min(1));
            let steps = std::mem::take(&mut level)
                .into_iter()
                .take_while(|_| !walk.settings.access.cancellation.is_cancelled());
            let arrive = |step: Step| (walk.arrive(&step, work), step.identity(), step.is_next);
            in_order(steps, walk.settings.jobs, arrive, |(mut outcome, sought, is_next)| {
                // A redirect may end at a page that has been read.
                let is_known = outcome.place.take().is_some_and(|place| place.1 != sought && !self.seen.insert(place));
                match outcome.account.content {
                    _ if is_known => {}
                    Some(content) if !contents.insert(content) && is_next => self.observer.finding(repeated(sought)),
                    _ => level.extend(self.accept(outcome)?),
                }
                Ok::<(), Error>(())
            })?;
        }
        Ok(())
    }

    fn finish(mut self) -> Result<Summary, Error> {
        self.summary.note_stop(&self.walk.settings.access.cancellation, self.observer);
        self.walk.wrapper.family().for_each(|wrapper| self.summary.judge(wrapper, self.observer));
        self.rejects.filter(|_| !self.summary.is_stopped).map(OutputFile::finish).transpose()?;
        Ok(self.summary)
    }
}

fn cut_short(left: usize, start: &str, settings: &Settings) -> Finding {
    let finding = match settings.max_pages {
        Some(most) => Finding::warning(
            "page-limit",
            format!("after {}, {} not followed", count(most, "page"), count(left, "link")),
        ),
        None => Finding::error("page-limit", format!("the links from this page have not ended after {CHAIN} steps")),
    };
    finding.in_file(start).advise("if there is more to read, give a higher `--max-pages`")
}

fn repeated(page: String) -> Finding {
    Finding::warning("next-loop", "this page has the very records of an earlier one, so `next` ends here")
        .in_file(page)
        .advise("it is left out; if the site has more pages, check what `next` finds")
}
