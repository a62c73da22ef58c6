//! What the user named, as a stream of pages: each archive gives way to what it holds.

use std::iter::{from_fn, once};

use super::Summary;
use super::pages::Listed;
use crate::diagnostic::{Finding, listing};
use crate::input::{Entries, Entry, Input, Unpacked, stop, unpack};

/// Small pages go to a thread together, since handing one over costs about as much as reading it.
const BATCH_BYTES: usize = 128 << 10;
/// What a page counts for beside its own bytes.
const OVERHEAD: usize = 512;

pub enum Task {
    Page(Input),
    /// Something in an archive that is no page.
    Skipped,
    Damaged(Finding),
    Unreadable(Finding),
}

impl Task {
    /// Its page. Anything else is only counted and told.
    pub fn page(self, summary: &mut Summary, findings: &mut Vec<Finding>) -> Option<Input> {
        summary.unreadable += usize::from(matches!(self, Task::Unreadable(_)));
        match self {
            Task::Page(input) => return Some(input),
            Task::Skipped => summary.skipped += 1,
            Task::Damaged(finding) | Task::Unreadable(finding) => findings.push(finding),
        }
        None
    }

    fn weight(&self) -> usize {
        match self {
            Task::Page(input) => input.held().map_or(BATCH_BYTES, |held| OVERHEAD + held.body.len()),
            _ => OVERHEAD,
        }
    }
}

pub type Tasks<'a> = Box<dyn Iterator<Item = Task> + Send + 'a>;

/// `kinds` are those of the files that are taken from an archive.
pub fn open<'a>(listed: &Listed, kinds: &'a [&'a str]) -> Tasks<'a> {
    match listed.as_ref().map_err(Finding::clone).and_then(|input| Ok((input.name(), unpack(input, kinds)?))) {
        Ok((_, Unpacked::Page(input))) => Box::new(once(Task::Page(input))),
        Ok((name, Unpacked::Archive(entries))) => of_archive(name, entries, kinds),
        Err(finding) => Box::new(once(Task::Unreadable(finding))),
    }
}

pub fn of_archive<'a>(name: String, mut entries: Entries, kinds: &'a [&'a str]) -> Tasks<'a> {
    let mut untold = Some(name);
    Box::new(from_fn(move || {
        let task = entries.find_map(|entry| match entry {
            Entry::Page(input) => Some(Task::Page(input)),
            Entry::Skipped => Some(Task::Skipped),
            Entry::Damaged(finding) => Some(Task::Damaged(finding)),
            Entry::Nothing => None,
        });
        untold.take_if(|_| matches!(task, Some(Task::Page(_) | Task::Damaged(_))));
        task.or_else(|| untold.take().map(|name| Task::Damaged(no_pages(name, kinds))))
    }))
}

fn no_pages(name: String, kinds: &[&str]) -> Finding {
    let kinds = listing(kinds.iter().filter(|kind| !kind.is_empty()));
    Finding::warning("no-pages", "this archive holds no page")
        .in_file(name)
        .advise(format!("its successful answers and its files are read if they are of the kinds {kinds}"))
}

/// They end early if the job is asked to stop.
pub fn batches(tasks: impl Iterator<Item = Task>) -> impl Iterator<Item = Vec<Task>> {
    let mut tasks = tasks.fuse();
    from_fn(move || {
        let (mut batch, mut weight) = (Vec::new(), 0);
        while weight < BATCH_BYTES
            && !stop::is_asked()
            && let Some(task) = tasks.next()
        {
            weight += task.weight();
            batch.push(task);
        }
        (!batch.is_empty()).then_some(batch)
    })
}
