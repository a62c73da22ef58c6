//! Stores what a run does with each page, and passes over the pages that an earlier run has done.

use std::cell::RefCell;
use std::path::Path;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::editions::{Edition, Editions};
use super::{Job, Make};
use crate::diagnostic::{Error, Finding};
use crate::input::{Input, digest};
use crate::kb::{Listing, Packed, Reader};
use crate::model::Claims;
use crate::pipeline::check::Consistency;
use crate::pipeline::records::Account;
use crate::pipeline::resume::{self, Ledger, Memo, Stamp};
use crate::pipeline::trail::Link;
use crate::pipeline::{Observer, Summary};
use crate::wrapper::Wrapper;

#[derive(Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Notes {
    #[serde(skip_serializing_if = "Vec::is_empty")]
    links: Vec<(String, Option<usize>)>,
    #[serde(skip_serializing_if = "Option::is_none")]
    content: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    output: Option<Stamp>,
}

/// Is told of each page, with its product if it has a new one, and gives the path of the file that it writes for it.
pub type Take<'a, T> = &'a mut dyn FnMut(&Input, Option<T>) -> Result<Option<Stamp>, Error>;

pub struct Keeper<'a> {
    pub job: &'a Job<'a>,
    pub path: &'a Path,
    /// The file is the user's knowledge base, and not just the record of an output folder.
    pub is_base: bool,
    pub folder: Option<&'a Path>,
    /// An output of all pages needs each of them, changed or not.
    pub skips: bool,
}

struct Done<T> {
    product: Option<T>,
    claims: Option<Claims>,
    packed: Packed,
    memo: Memo<Notes>,
    /// What is to be told if it replaces what an earlier run stored.
    displacement: Option<Finding>,
}

struct Page<T> {
    input: Input,
    url: String,
    /// What the file held for its URL, unless that was only a failure.
    stored: Option<Edition>,
    /// For one that is passed over: its wrapper's place in the family, and its errors.
    done: Result<Done<T>, (usize, usize)>,
}

struct Context<'a, T> {
    keeper: &'a Keeper<'a>,
    ledger: Ledger,
    /// By the names of the wrappers' files.
    recipes: FxHashMap<&'a str, (usize, String)>,
    make: Make<'a, T>,
}

/// The part of the work that is done in order.
struct Clerk<'a, T> {
    context: &'a Context<'a, T>,
    observer: &'a mut dyn Observer,
    consistency: &'a mut Consistency,
    take: Take<'a, T>,
    editions: Editions,
    /// The URLs whose stored claims stand, if the run has to check them.
    passed: Vec<String>,
    /// Those of the pages that have not changed.
    errors: usize,
    dropped: usize,
}

impl Keeper<'_> {
    pub fn each<T: Send>(
        &self,
        observer: &mut dyn Observer,
        consistency: &mut Consistency,
        make: Make<'_, T>,
        take: Take<'_, T>,
    ) -> Result<Summary, Error> {
        let context = Context { keeper: self, ledger: Ledger::open(self.path)?, recipes: self.recipes(), make };
        let shared = RefCell::new(&mut *observer as &mut dyn Observer);
        let (editions, passed) = Default::default();
        let mut clerk = Clerk {
            context: &context,
            observer: &mut &shared,
            consistency,
            take,
            editions,
            passed,
            errors: 0,
            dropped: 0,
        };
        let work =
            |wrapper: &Wrapper, input: &Input, account: &mut Account| context.page(wrapper, input, account, self.skips);
        let summary = self.job.walk.each(&mut &shared, work, |page| clerk.accept(page))?;
        let Clerk { passed, errors, dropped, .. } = clerk;
        context.ledger.writer.finish()?;
        resume::earlier_errors(errors).into_iter().for_each(|finding| observer.finding(finding));
        if !passed.is_empty() {
            let reader = Reader::open(self.path)?;
            passed.iter().try_for_each(|url| reader.page(url, |claims| consistency.hold(&claims)))?;
        }
        Ok(Summary { dropped, ..summary })
    }

    /// A link in a memo names its wrapper by its place in the family, so each recipe covers them all.
    fn recipes(&self) -> FxHashMap<&str, (usize, String)> {
        let (Job { walk, writer, .. }, mut parts) = (self.job, Vec::new());
        parts.extend(walk.wrapper.family().map(|wrapper| resume::recipe(wrapper, walk.settings).into_bytes()));
        if self.folder.is_some() {
            parts.push(format!("{:?}", writer.format()).into_bytes());
            parts.extend(writer.template().and_then(|template| walk.settings.access.read_file(template).ok()));
        }
        let whole = digest(parts.iter().map(Vec::as_slice));
        walk.wrapper
            .family()
            .enumerate()
            .map(|(at, wrapper)| (wrapper.source.name(), (at, format!("{whole} {at}"))))
            .collect()
    }
}

impl<T> Clerk<'_, T> {
    fn accept(&mut self, Page { input, url, stored, done }: Page<T>) -> Result<(), Error> {
        let (context, met) = (self.context, self.editions.get(&url));
        let done = match done {
            Ok(done) => done,
            Err((number, errors)) => {
                self.errors += errors;
                if met.is_none() {
                    return self.leave(&input, url, stored, None);
                }
                // Another copy of it may have taken its place in this run.
                let wrapper = context.keeper.job.walk.wrapper.relative(number);
                return self.accept(context.page(wrapper, &input, &mut Account::default(), false)?);
            }
        };
        let edition = Edition::new(done.packed.captured.map(i64::from), done.packed.claims);
        match met.or(stored) {
            Some(standing) if edition.is_older_than(standing) => {
                self.observer.finding(edition.yields_to(standing, &input.name()));
                self.leave(&input, url, Some(standing), done.product.filter(|_| !context.keeper.skips))
            }
            Some(standing) if done.product.is_none() => {
                if context.keeper.is_base && standing.claims() > 0 {
                    self.observer.finding(resume::kept(&input.name(), standing.claims(), "it cannot be extracted now"));
                }
                self.leave(&input, url, Some(standing), None)
            }
            standing => {
                if context.keeper.is_base {
                    self.dropped += standing.map_or(0, |standing| standing.claims().saturating_sub(edition.claims()));
                }
                self.store(&input, &url, edition, done)
            }
        }
    }

    /// Lets what is stored stand. `product` is for an output of all pages.
    fn leave(
        &mut self,
        input: &Input,
        url: String,
        standing: Option<Edition>,
        product: Option<T>,
    ) -> Result<(), Error> {
        if let Some(standing) = standing.filter(|_| self.editions.get(&url).is_none()) {
            self.editions.set(&url, standing);
            self.passed.extend(self.context.keeper.job.holds_claims.then_some(url));
        }
        (self.take)(input, product).map(drop)
    }

    fn store(&mut self, input: &Input, url: &str, edition: Edition, done: Done<T>) -> Result<(), Error> {
        let Done { product, claims, packed, mut memo, displacement } = done;
        // In a folder, files of different names have outputs of their own.
        let met = self.editions.get(url).filter(|_| self.context.keeper.is_base || input.name() == url);
        if let Some(finding) = met.map(|met| edition.replaces(met, &input.name(), url)).or(displacement) {
            self.observer.finding(finding);
        }
        if product.is_some() {
            self.editions.set(url, edition);
        }
        claims.iter().for_each(|claims| self.consistency.hold(claims));
        memo.own.get_or_insert_default().output = (self.take)(input, product)?;
        Ok(self.context.ledger.store(packed, &memo)?)
    }
}

impl<T> Context<'_, T> {
    fn page(
        &self,
        wrapper: &Wrapper,
        input: &Input,
        account: &mut Account,
        may_skip: bool,
    ) -> Result<Page<T>, Finding> {
        let (Keeper { job, is_base, .. }, (number, recipe)) = (self.keeper, &self.recipes[wrapper.source.name()]);
        let (bytes, url) =
            (job.walk.settings.access.read(input)?, job.walk.settings.url_of(input, wrapper)?.as_str().to_owned());
        let charset = input.held().and_then(|held| held.head.charset.as_deref()).unwrap_or_default();
        let captured = input.held().and_then(|held| held.captured);
        let time = captured.map(u32::to_le_bytes);
        let parts = [recipe.as_bytes(), charset.as_bytes(), &bytes];
        let digest = digest(parts.into_iter().chain(time.as_ref().map(|time| &time[..])));
        let (wrappers, mut packed) = (vec![resume::name_of(wrapper)], Packed::new(&url, &input.name()));
        packed.captured = captured;
        let earlier = self.ledger.earlier::<Notes>(&url);
        let stored = earlier.as_ref().and_then(|(listing, memo)| edition(listing, memo));
        let displacement = match earlier {
            Some((_, memo)) if may_skip && memo.digest == digest && self.stands(&memo) => {
                let notes = memo.own.unwrap_or_default();
                account.links =
                    notes.links.into_iter().map(|(url, wrapper)| Link { url, wrapper, origin: None }).collect();
                (account.content, account.summary.unchanged) = (notes.content, 1);
                return Ok(Page { input: input.clone(), url, stored, done: Err((*number, memo.errors)) });
            }
            Some((earlier, memo)) if *is_base => resume::displacement(&earlier, &memo.wrappers, input, &wrappers),
            _ => None,
        };
        let made = (self.make)(wrapper, input, bytes, account).map_err(|finding| account.findings.push(finding)).ok();
        let (product, claims) = made.filter(|_| !account.is_barren()).unzip();
        claims.iter().filter(|_| *is_base || job.holds_claims).for_each(|claims| packed.add(claims));
        account.keeps_product = true;
        let links = account.links.iter().map(|link| (link.url.clone(), link.wrapper)).collect();
        let memo = Memo {
            digest,
            errors: account.errors(),
            wrappers,
            own: Some(Notes { links, content: account.content, output: None }),
        };
        let done = Done { product, claims: claims.filter(|_| job.holds_claims), packed, memo, displacement };
        Ok(Page { input: input.clone(), url, stored, done: Ok(done) })
    }

    /// Whether all that a page gave is still there. Its rejected records are not, if they are asked for.
    fn stands(&self, memo: &Memo<Notes>) -> bool {
        let Keeper { job: Job { walk, .. }, folder, .. } = self.keeper;
        let is_intact = |(stamp, folder): (&Stamp, &Path)| Stamp::of(folder, &stamp.path).as_ref() == Some(stamp);
        let output = memo.own.as_ref().and_then(|notes| notes.output.as_ref());
        let has_output = folder.is_none_or(|folder| output.map_or(memo.errors > 0, |stamp| is_intact((stamp, folder))));
        !walk.settings.redoes && has_output && (memo.errors == 0 || walk.rejects.is_none())
    }
}

/// `None` if the page gave nothing but errors.
fn edition(listing: &Listing, memo: &Memo<Notes>) -> Option<Edition> {
    let has_output = memo.own.as_ref().is_some_and(|notes| notes.output.is_some());
    let has_result = listing.claims > 0 || memo.errors == 0 || has_output;
    has_result.then(|| Edition::new(Some(listing.read_at), listing.claims as usize))
}
