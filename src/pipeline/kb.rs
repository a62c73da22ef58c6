//! The upkeep of a knowledge base: adding files to it, and listing and forgetting its sources.

use std::path::Path;
use std::sync::Arc;

use super::documents::{Content, File, read_files_in_portions};
use super::settings::Settings;
use crate::diagnostic::Observer;
use crate::diagnostic::{Error, Finding, quoted};
use crate::input::{Input, Named};
use crate::kb::{Base, Change, Listing, Packed, Reader, Writer};
use crate::records::Summary;
use crate::store::{Memo, Policy, Purpose, Reading, Standing, Store, Verdict};

/// A URL, a file's name, or a pattern in which `*` stands for any text.
pub struct Selector(String, Option<glob::Pattern>);

impl Selector {
    pub fn new(text: &str) -> Self {
        let parts: Vec<String> = text.split('*').map(glob::Pattern::escape).collect();
        let mut pattern = parts.join("*");
        while pattern.contains("**") {
            pattern = pattern.replace("**", "*");
        }
        Self(text.into(), glob::Pattern::new(&pattern).ok())
    }

    pub fn matches(&self, text: &str) -> bool {
        self.1.as_ref().is_some_and(|pattern| pattern.matches(text))
    }

    fn selects(&self, source: &Listing) -> bool {
        self.matches(&source.url) || self.matches(&source.name)
    }
}

/// Gives `take` the sources that any selector matches, or with none all of them.
pub fn list(
    path: &Path,
    selectors: &[Selector],
    observer: &mut dyn Observer,
    mut take: impl FnMut(Listing) -> Result<(), Error>,
) -> Result<(), Error> {
    let mut unused: Vec<&Selector> = selectors.iter().collect();
    Base::open(path)?.sources(|source| {
        unused.retain(|selector| !selector.selects(&source));
        let is_chosen = selectors.is_empty() || selectors.iter().any(|selector| selector.selects(&source));
        if is_chosen { take(source) } else { Ok(()) }
    })?;
    for Selector(text, _) in unused {
        let finding = Finding::error("no-source", format!("no stored source is {}", quoted(text)));
        observer.finding(finding.advise("`shod kb list` shows them; `*` stands for any text"));
    }
    Ok(())
}

/// Drops sources with their claims, and counts both.
pub fn forget(path: &Path, selectors: &[Selector], observer: &mut dyn Observer) -> Result<Summary, Error> {
    let (mut summary, mut urls) = (Summary::default(), Vec::new());
    list(path, selectors, observer, |source| {
        (summary.pages, summary.claims) = (summary.pages + 1, summary.claims + source.claims as usize);
        urls.push(source.url);
        Ok(())
    })?;
    if urls.is_empty() {
        return Ok(summary);
    }
    let writer = Writer::open(path)?;
    urls.into_iter().try_for_each(|url| writer.send(Change::Forget(url)))?;
    Ok(writer.finish().map(|()| summary)?)
}

/// What the portions so far of the file in hand have given.
#[derive(Default)]
struct PartialSource {
    claims: usize,
    errors: usize,
    last_claimant: Option<Arc<str>>,
    /// Whether one of them could not be read.
    has_gap: bool,
    /// Whether the store has parts of it, and waits for its end.
    is_begun: bool,
}

/// Stores files one after another, each whole or in its portions.
struct Adding<'a> {
    settings: &'a Settings,
    store: &'a Store,
    policy: Policy,
    partial: PartialSource,
    /// They follow the files' own findings, which are sorted at the end.
    findings: Vec<Finding>,
}

impl Adding<'_> {
    fn take(&mut self, File { input, content, errors }: File) -> Result<(), Finding> {
        let portion = input.held().and_then(|held| held.portion);
        if portion.is_none_or(|portion| portion.lines_before == 0) {
            self.begin_file()?;
        }
        self.partial.errors += errors;
        self.partial.has_gap |= content.is_none() && portion.is_some_and(|portion| !portion.is_whole());
        let page = match self.pack(&input, content) {
            Ok(page) => page,
            Err(finding) => {
                self.findings.push(finding);
                return Ok(());
            }
        };
        self.partial.claims += page.claims;
        if portion.is_some_and(|portion| !portion.is_last) {
            self.partial.is_begun = true;
            return self.store.send(Change::Part(page.into()));
        }
        self.end_file(&input, page)
    }

    /// Abandons the file before, if only some of its parts were stored.
    fn begin_file(&mut self) -> Result<(), Finding> {
        let before = std::mem::take(&mut self.partial);
        if before.is_begun { self.store.send(Change::Abandon) } else { Ok(()) }
    }

    fn pack(&mut self, input: &Input, content: Option<Content>) -> Result<Packed, Finding> {
        let url = input.url(self.settings.base.as_ref())?;
        let mut page = Packed::of_input(url.as_str(), input);
        match content {
            Some(Content::Document { ontologies, claims }) => {
                page.add_after(&claims, self.partial.last_claimant.as_deref());
                self.partial.last_claimant = claims.instances.last().map(|instance| Arc::clone(&instance.key));
                page.defined = ontologies;
            }
            Some(Content::Wrappers(_)) => {
                let finding = Finding::error("usage", "a wrapper or a project is not stored").in_file(input.name());
                return Err(finding.advise("`shod run --kb` stores the claims that it gives"));
            }
            None => {}
        }
        Ok(page)
    }

    /// `page` is the whole file, or its last portion.
    fn end_file(&mut self, input: &Input, mut page: Packed) -> Result<(), Finding> {
        page.claims = self.partial.claims;
        let standing = self.store.page::<()>(&page.url).map(|stored| Standing::of(&stored, false));
        let says_something = page.claims > 0 || !page.defined.is_empty();
        let has_result = !self.partial.has_gap && (self.partial.errors == 0 || says_something);
        let reading = Reading { input, page: &page, has_result, wrappers: &[], failed: &[], is_extension: false };
        if self.policy.judge(&reading, standing.as_ref(), &mut self.findings) == Verdict::Store && has_result {
            self.store.put(page, &Memo::<()>::default())?;
            self.partial.is_begun = false;
        }
        Ok(())
    }
}

/// Stores the claims and ontologies of files of markup or RDF. They may use the ontologies that are stored already.
pub fn add(path: &Path, settings: &Settings, files: &[Named], observer: &mut dyn Observer) -> Result<Summary, Error> {
    let store = Store::open(path)?;
    let stored = Reader::open(path)?.ontologies();
    let policy = Policy::new(Purpose::KnowledgeBase);
    let mut adding =
        Adding { settings, store: &store, policy, partial: PartialSource::default(), findings: Vec::new() };
    let mut summary = read_files_in_portions(settings, files, stored, observer, |file| Ok(adding.take(file)?))?;
    observer.findings(adding.findings);
    adding.policy.finish(&mut summary, observer);
    store.finish()?;
    Ok(summary)
}
