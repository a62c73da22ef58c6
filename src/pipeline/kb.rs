//! The upkeep of a knowledge base: adding files to it, and listing and forgetting its sources.

use std::path::Path;

use super::load::{Content, Sources};
use super::resume::Ledger;
use super::{Observer, Summary};
use crate::diagnostic::{Error, Finding, quoted};
use crate::kb::{Base, Change, Listing, Packed, Reader, Writer};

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
    let writer = Writer::open(path)?;
    urls.into_iter().try_for_each(|url| writer.send(Change::Forget(url)))?;
    Ok(writer.finish().map(|()| summary)?)
}

/// Stores the claims and ontologies of files of markup or RDF. They may use the ontologies that are stored already.
pub fn add(path: &Path, sources: &Sources, observer: &mut dyn Observer) -> Result<Summary, Error> {
    let (ledger, mut wrappers, mut dropped) = (Ledger::open(path)?, Vec::new(), 0);
    let summary = sources.each_file(Reader::open(path)?.ontologies(), observer, |input, content| match content {
        Content::Document { ontologies, claims } => {
            let mut page = Packed::new(input.url(sources.settings.base.as_ref())?.as_str(), &input.name());
            page.add(&claims);
            page.defined = ontologies;
            dropped +=
                ledger.earlier::<()>(&page.url).map_or(0, |(it, _)| (it.claims as usize).saturating_sub(page.claims));
            Ok(ledger.writer.send(Change::Store(page.into()))?)
        }
        Content::Wrapper(_) => {
            wrappers.push(input.name());
            Ok(())
        }
    })?;
    for name in wrappers {
        let finding = Finding::error("usage", "a wrapper is not stored").in_file(name);
        observer.finding(finding.advise("`shod run --kb` stores the claims that it gives"));
    }
    Ok(ledger.writer.finish().map(|()| Summary { dropped, ..summary })?)
}
