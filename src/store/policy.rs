//! The one decision on a page that is stored already. A URL has one set of claims, which a new reading replaces unless
//! it is an older capture or has failed.
//!
//! The policy is asked in input order. What threads read from the file may lag behind the job, so it remembers the
//! job's own pages itself.

use std::hash::{BuildHasher, RandomState};

use rustc_hash::FxHashMap;

use super::StoredPage;
use crate::diagnostic::{Finding, Observer, count, listing};
use crate::input::{Input, Provenance};
use crate::kb::Packed;
use crate::records::Summary;

/// What the file is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    KnowledgeBase,
    /// It only records what has been written to a folder, so no claim is lost with it.
    OutputFolder,
}

/// What an earlier job stored for a URL.
pub struct Standing {
    /// `None` if that gave nothing but errors.
    edition: Option<Edition>,
    /// Its file, or else its URL.
    name: String,
    /// The names of the wrappers that gave its claims.
    pub givers: Vec<String>,
}

impl Standing {
    /// `has_output` says that a file was written for the page.
    pub fn of<T>(StoredPage { listing, memo }: &StoredPage<T>, has_output: bool) -> Self {
        let has_result = listing.claims > 0 || memo.errors == 0 || has_output;
        Self {
            edition: has_result.then(|| Edition::new(Some(listing.read_at), listing.claims as usize)),
            name: listing.name.clone(),
            givers: memo.wrappers.iter().filter(|name| !memo.idle.contains(name)).cloned().collect(),
        }
    }

    pub fn claims(&self) -> usize {
        self.edition.map_or(0, Edition::claims)
    }
}

/// A page as this job has read it.
pub struct Reading<'a> {
    pub input: &'a Input,
    pub page: &'a Packed,
    /// Whether it gave more than errors.
    pub has_result: bool,
    /// The names of the wrappers that have read it, or that a link may yet bring to it in this job.
    pub wrappers: &'a [String],
    /// The names of those that gave an error and no record.
    pub failed: &'a [String],
    /// It holds all that this job's earlier reading of the page gave, and what one more wrapper gives.
    pub is_extension: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// It is to be stored, in the place of whatever is.
    Store,
    /// What is stored is a newer capture, and stays.
    Older,
    /// What is stored stays, since it is worth more than a failure.
    Failed,
}

pub struct Policy {
    purpose: Purpose,
    /// URLs are known by their hashes, since a job may meet millions.
    hasher: RandomState,
    met: FxHashMap<u64, Edition>,
    /// For the pages that have lost claims, how many.
    dropped: FxHashMap<u64, usize>,
    /// Errors that unchanged pages had in an earlier run.
    earlier_errors: usize,
    /// Unchanged pages that an earlier release read.
    outdated: usize,
}

impl Policy {
    pub fn new(purpose: Purpose) -> Self {
        Self {
            purpose,
            hasher: RandomState::new(),
            met: FxHashMap::default(),
            dropped: FxHashMap::default(),
            earlier_errors: 0,
            outdated: 0,
        }
    }

    /// Whether this job has settled what counts for a URL.
    pub fn has_met(&self, url: &str) -> bool {
        self.met.contains_key(&self.hasher.hash_one(url))
    }

    /// Notes a page that is not read again, since all that its claims depend on is as it was.
    pub fn leave_unchanged(&mut self, url: &str, standing: &Standing) {
        if let Some(edition) = standing.edition {
            self.met.entry(self.hasher.hash_one(url)).or_insert(edition);
        }
    }

    /// Pages that are not read again do not tell their errors again, and must not make a run look clean.
    pub fn add_earlier_errors(&mut self, errors: usize) {
        self.earlier_errors += errors;
    }

    /// Counts an unchanged page, if an earlier release read it.
    pub fn add_outdated(&mut self, is_outdated: bool) {
        self.outdated += usize::from(is_outdated);
    }

    pub fn judge(
        &mut self,
        reading: &Reading<'_>,
        standing: Option<&Standing>,
        observer: &mut dyn Observer,
    ) -> Verdict {
        let key = self.hasher.hash_one(reading.page.url.as_str());
        let new = Edition::new(reading.page.captured.map(i64::from), reading.page.claims);
        let met = self.met.get(&key).copied();
        let Some(old) = met.or(standing.and_then(|standing| standing.edition)) else {
            self.met.extend(reading.has_result.then_some((key, new)));
            return Verdict::Store;
        };
        let has_giver_failed = standing.is_some_and(|it| it.givers.iter().any(|name| reading.failed.contains(name)));
        let name = reading.input.name();
        let (verdict, finding) = if new.is_older_than(old) {
            (Verdict::Older, Some(new.yields_to(old, &name)))
        } else if !reading.has_result || has_giver_failed {
            (Verdict::Failed, self.failure(reading, old))
        } else if met.is_none() {
            (Verdict::Store, standing.and_then(|standing| self.displacement(reading, standing)))
        } else {
            // In a folder, files of different names have outputs of their own.
            let is_lost = self.purpose == Purpose::KnowledgeBase || name == reading.page.url;
            (Verdict::Store, (is_lost && !reading.is_extension).then(|| new.replaces(old, &name, &reading.page.url)))
        };
        finding.into_iter().for_each(|finding| observer.finding(finding));
        self.met.insert(key, if verdict == Verdict::Store { new } else { old });
        if verdict == Verdict::Store && self.purpose == Purpose::KnowledgeBase {
            let before = old.claims() + self.dropped.remove(&key).unwrap_or(0);
            self.dropped.extend((before > new.claims()).then(|| (key, before - new.claims())));
        }
        verdict
    }

    pub fn finish(self, summary: &mut Summary, observer: &mut dyn Observer) {
        summary.dropped += self.dropped.values().sum::<usize>();
        if self.outdated > 0 {
            let pages = count(self.outdated, "unchanged page");
            let message = format!("an earlier release of Shod read {pages}, and this one corrects some values");
            observer.finding(Finding::warning("earlier-release", message).advise("run it once with `--redo`"));
        }
        if self.earlier_errors > 0 {
            let errors = count(self.earlier_errors, "error");
            let message = format!("the pages that have not changed had {errors} when they were read");
            let finding = Finding::error("earlier-errors", message);
            observer.finding(finding.advise("`--redo` reads them again, and shows each"));
        }
    }

    fn failure(&self, reading: &Reading<'_>, old: Edition) -> Option<Finding> {
        let name = reading.input.name();
        match self.purpose {
            Purpose::KnowledgeBase if old.claims() > 0 => {
                let why =
                    if reading.wrappers.is_empty() { "it gives only errors now" } else { "it cannot be extracted now" };
                Some(kept(&name, old.claims(), why))
            }
            _ if reading.has_result => {
                let message =
                    format!("this page keeps its earlier output: {} fails on it now", listing(reading.failed));
                Some(Finding::warning("kept", message).in_file(name).advise("mend that wrapper, or run without it"))
            }
            Purpose::OutputFolder => {
                let finding =
                    Finding::warning("kept", "this page cannot be extracted now, so any earlier output of it stays");
                Some(finding.in_file(name).advise("if that output no longer holds, remove its file"))
            }
            Purpose::KnowledgeBase => None,
        }
    }

    /// A warning if storing a page drops claims that its user may not expect to lose.
    fn displacement(&self, reading: &Reading<'_>, standing: &Standing) -> Option<Finding> {
        if self.purpose != Purpose::KnowledgeBase || standing.claims() == 0 {
            return None;
        }
        let claims = count(standing.claims(), "claim");
        let name = reading.input.name();
        let url = &reading.page.url;
        let lost: Vec<_> = standing.givers.iter().filter(|name| !reading.wrappers.contains(name)).collect();
        let is_member = reading.input.provenance() == Provenance::Archive && name != *url;
        let is_other_file = || same_file::is_same_file(&standing.name, &name).map_or(is_member, |is_same| !is_same);
        let finding = if !lost.is_empty() {
            Finding::warning(
                "replaced",
                format!("this replaces the {claims} that {} gave for this page", listing(lost)),
            )
            .advise("a page has one set of claims; to keep both, name all its wrappers in one `run` or `crawl`")
        } else if standing.name != name && is_other_file() {
            let message = format!("this replaces the {claims} of `{}`, whose URL is also {url}", standing.name);
            Finding::warning("replaced", message).advise("to keep both, give each its own `--base`")
        } else if reading.input.path.is_none() && url.starts_with("file:") {
            Finding::warning(
                "replaced",
                format!("this replaces the {claims} that an earlier job read from standard input"),
            )
            .advise("to keep both, give each its own `--base`")
        } else {
            return None;
        };
        Some(finding.in_file(name))
    }
}

/// The warning for a page that was not read to a result, and so keeps what is stored for it.
pub fn kept(page: &str, claims: usize, why: &str) -> Finding {
    Finding::warning("kept", format!("this page keeps its {}: {why}", count(claims, "stored claim")))
        .in_file(page)
        .advise("if what is stored no longer holds, drop it with `shod kb forget`")
}

/// A reading of a page that gave a result. A job holds one for each URL, so it is small.
#[derive(Clone, Copy)]
struct Edition {
    /// In seconds since 1970.
    time: u32,
    claims: u32,
}

impl Edition {
    const NOW: u32 = u32::MAX;

    fn new(time: Option<i64>, claims: usize) -> Self {
        let time = time.and_then(|time| time.try_into().ok()).unwrap_or(Self::NOW);
        Self { time, claims: claims.try_into().unwrap_or(u32::MAX) }
    }

    fn claims(self) -> usize {
        self.claims as usize
    }

    fn is_older_than(self, other: Self) -> bool {
        self.time < other.time
    }

    fn date(self) -> String {
        let time = jiff::Timestamp::from_second(self.time.into()).ok().filter(|_| self.time != Self::NOW);
        time.map_or_else(|| "no date".into(), |time| time.to_string())
    }

    fn yields_to(self, newer: Self, page: &str) -> Finding {
        let message = format!("this capture ({}) is older than the one that counts ({})", self.date(), newer.date());
        Finding::warning("older-capture", message)
            .in_file(page)
            .advise("to keep the older one, run its archive into another knowledge base or folder")
    }

    fn replaces(self, earlier: Self, page: &str, url: &str) -> Finding {
        let finding = if earlier.is_older_than(self) && self.time != Self::NOW {
            let message = format!("this capture ({}) replaces an older one ({})", self.date(), earlier.date());
            Finding::warning("replaced", message).advise("to keep both, run each into its own knowledge base or folder")
        } else {
            Finding::warning("replaced", format!("this replaces an earlier page of this run, whose URL is also {url}"))
                .advise("if they are different pages, run them apart, each with its own `--base`")
        };
        finding.in_file(page)
    }
}
