//! Stores what a run does with each page, and passes over the pages that an earlier run has done.

use std::hash::BuildHasher;
use std::path::Path;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

use super::{Job, Make};
use crate::diagnostic::{Error, Finding};
use crate::input::{Input, digest};
use crate::kb::{Packed, Reader};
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
}

struct Page<T> {
    input: Input,
    url: String,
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

impl Keeper<'_> {
    pub fn each<T: Send>(
        &self,
        observer: &mut dyn Observer,
        consistency: &mut Consistency,
        make: Make<'_, T>,
        take: Take<'_, T>,
    ) -> Result<Summary, Error> {
        let context = Context { keeper: self, ledger: Ledger::open(self.path)?, recipes: self.recipes(), make };
        let (mut written, mut passed, mut errors) = (FxHashSet::default(), Vec::new(), 0);
        let work =
            |wrapper: &Wrapper, input: &Input, account: &mut Account| context.page(wrapper, input, account, self.skips);
        let summary = self.job.walk.each(observer, work, |Page { input, url, mut done }| {
            let key = FxBuildHasher.hash_one(&url);
            // Of two copies of a page the later counts, even if it is the one that was stored before this run.
            if let Err((number, earlier)) = done
                && written.contains(&key)
            {
                done =
                    context.page(self.job.walk.wrapper.relative(number), &input, &mut Account::default(), false)?.done;
                errors += earlier;
            }
            match done {
                Ok(Done { product, claims, packed, mut memo }) => {
                    claims.iter().for_each(|claims| consistency.hold(claims));
                    memo.own.get_or_insert_default().output = take(&input, product)?;
                    written.insert(key);
                    Ok(context.ledger.store(packed, &memo)?)
                }
                Err((_, earlier)) => {
                    errors += earlier;
                    passed.extend(self.job.holds_claims.then_some(url));
                    take(&input, None).map(drop)
                }
            }
        })?;
        context.ledger.writer.finish()?;
        resume::earlier_errors(errors).into_iter().for_each(|finding| observer.finding(finding));
        if !passed.is_empty() {
            let reader = Reader::open(self.path)?;
            passed.iter().try_for_each(|url| reader.page(url, |claims| consistency.hold(&claims)))?;
        }
        Ok(summary)
    }

    /// A link in a memo names its wrapper by its place in the family, so each recipe covers them all.
    fn recipes(&self) -> FxHashMap<&str, (usize, String)> {
        let (Job { walk, writer, .. }, mut parts) = (self.job, Vec::new());
        parts.extend(walk.wrapper.family().map(|wrapper| resume::recipe(wrapper, walk.settings).into_bytes()));
        if self.folder.is_some() {
            parts.push(format!("{:?}", writer.format()).into_bytes());
            parts.extend(writer.template().and_then(|template| Input::file(template).read().ok()));
        }
        let whole = digest(parts.iter().map(Vec::as_slice));
        walk.wrapper
            .family()
            .enumerate()
            .map(|(at, wrapper)| (wrapper.source.name(), (at, format!("{whole} {at}"))))
            .collect()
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
        let (bytes, url) = (input.read()?, input.url(job.walk.settings.base_for(wrapper))?.as_str().to_owned());
        let charset = input.held().and_then(|held| held.head.charset.as_deref()).unwrap_or_default();
        let digest = digest([recipe.as_bytes(), charset.as_bytes(), &bytes]);
        let (wrappers, mut packed) = (vec![resume::name_of(wrapper)], Packed::new(&url, &input.name()));
        match self.ledger.earlier::<Notes>(&url) {
            Some((_, memo)) if may_skip && memo.digest == digest && self.stands(&memo) => {
                let notes = memo.own.unwrap_or_default();
                account.links =
                    notes.links.into_iter().map(|(url, wrapper)| Link { url, wrapper, origin: None }).collect();
                (account.content, account.summary.unchanged) = (notes.content, 1);
                return Ok(Page { input: input.clone(), url, done: Err((*number, memo.errors)) });
            }
            Some((earlier, memo)) if *is_base => {
                account.findings.extend(resume::displacement(&earlier, &memo.wrappers, input, &wrappers));
            }
            _ => {}
        }
        // A page that now gives nothing still replaces what it gave before.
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
        let done = Done { product, claims: claims.filter(|_| job.holds_claims), packed, memo };
        Ok(Page { input: input.clone(), url, done: Ok(done) })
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
