//! What any thread does for a page that is to be stored: learn whether it has changed, and if so read and pack it.

use std::path::Path;

use super::notes::Notes;
use crate::diagnostic::Finding;
use crate::input::{Input, digest};
use crate::kb::Packed;
use crate::pipeline::run::{Render, Rendered};
use crate::pipeline::walk::{Visit, VisitReport, Walk};
use crate::records::PageClaims;
use crate::store::{self, Memo, Purpose, Standing, Store, StoredPage};
use crate::wrapper::Wrapper;

/// Whether a page that has not changed may be passed over.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Resuming<'a> {
    /// An output of all pages needs each of them, changed or not.
    Never,
    Always,
    /// If its file in this folder is as it was written.
    IfUntouched(&'a Path),
}

pub struct StoreWork<'a, R> {
    walk: &'a Walk<'a>,
    render: &'a R,
    pub(super) store: &'a Store,
    pub(super) purpose: Purpose,
    pub(super) resuming: Resuming<'a>,
    /// Whether the checks need the claims, and so those of pages that a later run passes over.
    keeps_claims: bool,
    /// Whether a page that has not changed is passed over.
    may_skip: bool,
    /// A digest of all that decides what the run makes of any page.
    recipe: String,
    /// The names of the wrappers that a link may bring to a page.
    pub(super) linked_wrappers: Vec<String>,
    /// The real path of each wrapper, by its number; empty for one that is in no file.
    files: Vec<String>,
}

pub enum Prepared<T> {
    /// Each URL of the page with what is stored for it, the errors that it had, and whether an earlier release read it.
    Unchanged { pages: Vec<(String, Standing)>, errors: usize, is_outdated: bool },
    /// A file has several entries if its wrappers give it different URLs.
    Read { output: Option<T>, entries: Vec<Entry> },
}

/// What is to be stored for one URL.
pub struct Entry {
    pub page: Packed,
    pub memo: Memo<Notes>,
    pub standing: Option<Standing>,
    /// The names of the wrappers that gave an error and no record.
    pub failed: Vec<String>,
    /// For the checks.
    pub claims: Vec<PageClaims>,
}

impl<'a, R: Render> StoreWork<'a, R> {
    pub fn new(
        walk: &'a Walk<'a>,
        render: &'a R,
        store: &'a Store,
        purpose: Purpose,
        resuming: Resuming<'a>,
        keeps_claims: bool,
    ) -> Self {
        let settings = walk.settings;
        // A link in a memo names its wrapper by its place, so the recipe covers all wrappers in their order.
        let recipes = walk.wrappers.all().map(|wrapper| store::recipe(&settings.access, wrapper, settings.encoding));
        let mut parts: Vec<Vec<u8>> = recipes.map(String::into_bytes).collect();
        if matches!(resuming, Resuming::IfUntouched(_)) {
            parts.extend(render.recipe(&settings.access));
        }
        if keeps_claims && purpose == Purpose::OutputFolder {
            // A run that had no need of the claims has left none for the checks of this one.
            parts.push(b"claims".into());
        }
        let linked = walk.wrappers.all().enumerate().filter(|(number, _)| walk.wrappers.is_linked_to(*number));
        // Which of a page's keys are unique is not stored.
        let has_unique_keys = walk.wrappers.all().any(Wrapper::has_unique_keys);
        Self {
            walk,
            render,
            store,
            purpose,
            resuming,
            keeps_claims,
            may_skip: resuming != Resuming::Never && !settings.redoes && !has_unique_keys,
            recipe: digest(parts.iter().map(Vec::as_slice)),
            files: walk.wrappers.all().map(real_path).collect(),
            linked_wrappers: linked.map(|(_, wrapper)| store::name_of(wrapper)).collect(),
        }
    }

    /// The work of a walk.
    pub fn page(&self, visit: &Visit<'_>, bytes: Vec<u8>, report: &mut VisitReport) -> Option<Prepared<R::Output>> {
        let prepared = self.prepare(visit, bytes, report, self.may_skip);
        report.summary.failed |= usize::from(prepared.is_err());
        prepared.map_err(|finding| report.findings.push(finding)).ok()
    }

    pub(super) fn prepare(
        &self,
        visit: &Visit<'_>,
        bytes: Vec<u8>,
        report: &mut VisitReport,
        may_skip: bool,
    ) -> Result<Prepared<R::Output>, Finding> {
        let input = visit.input();
        let wrappers: Vec<usize> = visit.readers.iter().map(|reader| reader.number).collect();
        let digest = self.digest(&wrappers, visit, &bytes);
        let mut pages: Vec<(String, Option<StoredPage<Notes>>)> = Vec::new();
        // For each reader, its URL's place in `pages`.
        let mut places = Vec::new();
        for reader in &visit.readers {
            let url = visit.settings.url_of(&reader.input, reader.wrapper)?;
            let known = pages.iter().position(|(known, _)| known == url.as_str());
            places.push(known.unwrap_or(pages.len()));
            pages.extend(known.is_none().then(|| (url.as_str().to_owned(), self.store.page(url.as_str()))));
        }
        let stands = |stored: &StoredPage<Notes>| {
            let memo = &stored.memo;
            (memo.digest == digest || self.covers(memo, &wrappers, visit, &bytes)) && self.is_all_there(memo)
        };
        if may_skip && pages.iter().all(|(_, stored)| stored.as_ref().is_some_and(stands)) {
            return Ok(unchanged(pages, &wrappers, report));
        }
        let Rendered { output, claims } = self.render.render(visit, bytes, report);
        let memo =
            Memo { errors: report.errors, own: Some(Notes::new(&wrappers, &report.trails)), ..Memo::new(digest) };
        let mut entries: Vec<Entry> =
            pages.iter().map(|(url, stored)| Entry::new(url, input, &memo, stored.as_ref())).collect();
        for (entry, (_, stored)) in entries.iter_mut().zip(&pages) {
            if let (Some(standing), Some(stored)) = (&mut entry.standing, stored) {
                self.tell_namesakes_apart(standing, &stored.memo);
            }
        }
        for ((reader, claims), place) in visit.readers.iter().zip(claims).zip(places) {
            let entry = &mut entries[place];
            let name = store::name_of(reader.wrapper);
            entry.failed.extend(claims.is_none().then(|| name.clone()));
            entry.memo.idle.extend(claims.as_ref().is_none_or(|claims| claims.count() == 0).then(|| name.clone()));
            entry.memo.wrappers.push(name);
            if self.purpose == Purpose::KnowledgeBase {
                entry.memo.own.get_or_insert_default().files.push(self.files[reader.number].clone());
            }
            if let Some(claims) = claims.filter(|_| self.purpose == Purpose::KnowledgeBase || self.keeps_claims) {
                claims.show(|part| entry.page.add(part))?;
                entry.claims.extend((self.keeps_claims && !reader.is_repeat).then_some(claims));
            }
        }
        Ok(Prepared::Read { output, entries })
    }

    /// Calls an earlier run's wrapper by its path, if it is still there and none of this run's. One that is gone may only
    /// have been moved.
    fn tell_namesakes_apart(&self, standing: &mut Standing, memo: &Memo<Notes>) {
        for (name, file) in memo.wrappers.iter().zip(memo.own.iter().flat_map(|notes| &notes.files)) {
            let has_namesake = || self.walk.wrappers.all().any(|wrapper| store::name_of(wrapper) == *name);
            if !self.files.contains(file)
                && has_namesake()
                && Path::new(file).is_file()
                && let Some(giver) = standing.givers.iter_mut().find(|giver| *giver == name)
            {
                giver.clone_from(file);
            }
        }
    }

    /// Of all that decides what some wrappers make of a page.
    fn digest(&self, wrappers: &[usize], visit: &Visit<'_>, bytes: &[u8]) -> String {
        let input = visit.input();
        let recipe = wrappers.iter().fold(self.recipe.clone(), |recipe, number| format!("{recipe} {number}"));
        let charset = input.held().and_then(|held| held.head.charset.as_deref()).unwrap_or_default();
        let captured = input.held().and_then(|held| held.captured).map(u32::to_le_bytes);
        let parts = [recipe.as_bytes(), charset.as_bytes(), bytes];
        let merges = visit.merge_marks().into_iter().map(str::as_bytes);
        digest(parts.into_iter().chain(captured.as_ref().map(|time| &time[..])).chain(merges))
    }

    /// Whether the same page was stored for these wrappers, and for others that links will bring to it again.
    fn covers(&self, memo: &Memo<Notes>, wrappers: &[usize], visit: &Visit<'_>, bytes: &[u8]) -> bool {
        let stored = memo.own.as_ref().map(Notes::wrappers).unwrap_or_default();
        let set = &self.walk.wrappers;
        wrappers.iter().all(|wrapper| stored.contains(wrapper))
            && memo.digest == self.digest(&stored, visit, bytes)
            && stored.iter().all(|&wrapper| wrappers.contains(&wrapper) || set.is_linked_to(wrapper))
    }

    /// Whether all that a page gave is still there. Its rejected records are not, if they are asked for.
    fn is_all_there(&self, memo: &Memo<Notes>) -> bool {
        let has_output = match (self.resuming, memo.own.as_ref().and_then(|notes| notes.output.as_ref())) {
            (Resuming::IfUntouched(folder), Some(stamp)) => stamp.is_intact(folder),
            (Resuming::IfUntouched(_), None) => memo.errors > 0,
            (Resuming::Always | Resuming::Never, _) => true,
        };
        has_output && (memo.errors == 0 || self.walk.rejects.is_none())
    }
}

impl Entry {
    fn new(url: &str, input: &Input, memo: &Memo<Notes>, stored: Option<&StoredPage<Notes>>) -> Self {
        let page = Packed::of_input(url, input);
        Self { page, memo: memo.clone(), standing: stored.map(standing), failed: Vec::new(), claims: Vec::new() }
    }
}

fn real_path(wrapper: &Wrapper) -> String {
    Path::new(wrapper.source.name()).canonicalize().unwrap_or_default().to_string_lossy().into()
}

fn standing(stored: &StoredPage<Notes>) -> Standing {
    Standing::of(stored, stored.memo.own.as_ref().is_some_and(|notes| notes.output.is_some()))
}

/// The walk goes on by the page's stored links.
fn unchanged<T>(
    pages: Vec<(String, Option<StoredPage<Notes>>)>,
    wrappers: &[usize],
    report: &mut VisitReport,
) -> Prepared<T> {
    let memo = pages.iter().find_map(|(_, stored)| Some(&stored.as_ref()?.memo));
    let notes = memo.and_then(|memo| memo.own.clone()).unwrap_or_default();
    let errors = memo.map_or(0, |memo| memo.errors);
    let is_outdated = memo.is_some_and(Memo::is_outdated);
    report.trails = wrappers.iter().map(|&wrapper| notes.trail(wrapper)).collect();
    report.summary.unchanged = 1;
    let pages = pages.into_iter().filter_map(|(url, stored)| Some((url, standing(&stored?))));
    Prepared::Unchanged { pages: pages.collect(), errors, is_outdated }
}
