//! The upkeep of a knowledge base: adding files to it, and listing and forgetting its sources.

use std::path::Path;
use std::sync::Arc;

use super::documents::{Content, File, read_files_in_portions};
use super::settings::Settings;
use crate::diagnostic::Observer;
use crate::diagnostic::{Error, Finding, quoted};
use crate::input::Named;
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

impl PartialSource {
    fn abandon(self, store: &Store) -> Result<(), Finding> {
        if self.is_begun { store.send(Change::Abandon) } else { Ok(()) }
    }
}

/// Stores the claims and ontologies of files of markup or RDF. They may use the ontologies that are stored already.
pub fn add(path: &Path, settings: &Settings, files: &[Named], observer: &mut dyn Observer) -> Result<Summary, Error> {
    let store = Store::open(path)?;
    let mut policy = Policy::new(Purpose::KnowledgeBase);
    // They follow the files' own findings, which are sorted at the end.
    let mut findings = Vec::new();
    let mut partial = PartialSource::default();
    let mut summary = read_files_in_portions(settings, files, Reader::open(path)?.ontologies(), observer, |file| {
        let File { input, content, errors } = file;
        let portion = input.held().and_then(|held| held.portion);
        if portion.is_none_or(|portion| portion.lines_before == 0) {
            std::mem::take(&mut partial).abandon(&store)?;
        }
        partial.errors += errors;
        partial.has_gap |= content.is_none() && portion.is_some_and(|portion| !portion.is_whole());
        let Ok(url) = input.url(settings.base.as_ref()).map_err(|finding| findings.push(finding)) else {
            return Ok(());
        };
        let mut page = Packed::of_input(url.as_str(), &input);
        match content {
            Some(Content::Document { ontologies, claims }) => {
                page.add_after(&claims, partial.last_claimant.as_deref());
                partial.last_claimant = claims.instances.last().map(|instance| Arc::clone(&instance.key));
                page.defined = ontologies;
            }
            Some(Content::Wrappers(_)) => {
                let finding = Finding::error("usage", "a wrapper or a project is not stored").in_file(input.name());
                findings.push(finding.advise("`shod run --kb` stores the claims that it gives"));
                return Ok(());
            }
            None => {}
        }
        partial.claims += page.claims;
        if portion.is_some_and(|portion| !portion.is_last) {
            partial.is_begun = true;
            return Ok(store.send(Change::Part(page.into()))?);
        }
        page.claims = partial.claims;
        let standing = store.page::<()>(&page.url).map(|stored| Standing::of(&stored, false));
        let has_result = !partial.has_gap && (partial.errors == 0 || page.claims > 0 || !page.defined.is_empty());
        let reading =
            Reading { input: &input, page: &page, has_result, wrappers: &[], failed: &[], is_extension: false };
        if policy.judge(&reading, standing.as_ref(), &mut findings) == Verdict::Store && has_result {
            store.put(page, &Memo::<()>::default())?;
            partial.is_begun = false;
        }
        Ok(())
    })?;
    observer.findings(findings);
    policy.finish(&mut summary, observer);
    store.finish()?;
    Ok(summary)
}
