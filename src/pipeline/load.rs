//! Reads files of any kind into claims and ontologies, for `check`, `query` and `convert`.

use std::iter::once;
use std::path::PathBuf;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::batches::batches;
use super::joined::Joined;
use super::pairing::Pairing;
use super::parallel::in_order;
use super::records::{Account, Walk};
use super::run::{check_mapped, claims_of};
use super::{Observer, Summary};
use crate::catalog::Catalog;
use crate::diagnostic::{Error, Finding, Source};
use crate::input::{Input, Named, Provenance};
use crate::kb::Reader;
use crate::model::{Claims, Ontology};
use crate::open::Listed;
use crate::open::{self, Item, Items, Language, Unpacked, Wanted};
use crate::pipeline::records::pages_for;
use crate::pipeline::settings::Settings;
use crate::reason::Memory;
use crate::wrapper::Wrapper;

/// What a command is to read.
#[derive(Clone, Debug, Default)]
pub struct Sources {
    /// Files, folders, globs, archives and URLs.
    pub files: Vec<Named>,
    /// A knowledge base, whose pages count as so many more files.
    pub kb: Option<PathBuf>,
    pub settings: Settings,
}

/// What one file holds.
pub enum Content {
    Document { ontologies: Vec<Arc<Ontology>>, claims: Claims },
    Wrapper(Box<Wrapper>),
}

/// Claims with the ontologies that the files define or, for a wrapper, name.
#[derive(Default)]
pub struct Knowledge {
    pub ontologies: Vec<Arc<Ontology>>,
    pub claims: Vec<Claims>,
    pub summary: Summary,
}

impl Sources {
    /// Reads every file, and runs each wrapper on the pages that are named for it, else on its own.
    pub fn load(&self, observer: &mut dyn Observer) -> Result<Knowledge, Error> {
        let mut all = Vec::new();
        let knowledge = self.stream(observer, |claims| all.push(claims))?;
        Ok(Knowledge { claims: all, ..knowledge })
    }

    /// As [`Sources::load`], but gives each file's claims to `take`, and keeps none.
    pub fn stream(&self, observer: &mut dyn Observer, take: impl FnMut(Claims)) -> Result<Knowledge, Error> {
        self.gather(self.reader(observer)?.as_ref(), true, observer, take)
    }

    /// All the claims, for a reasoner. Those of files are in memory, with their text only if proofs are to cite it;
    /// those of the knowledge base are loaded as they are needed, and are as they were at this call.
    pub fn claims(&self, cites: bool, observer: &mut dyn Observer) -> Result<(Joined, Knowledge), Error> {
        let (reader, mut memory) = (self.reader(observer)?, Memory::default());
        let add = |claims| if cites { memory.add(&claims) } else { memory.add_uncited(&claims) };
        let knowledge = self.gather(reader.as_ref(), false, observer, add)?;
        Ok((Joined::new(memory.into(), reader), knowledge))
    }

    fn reader(&self, observer: &mut dyn Observer) -> Result<Option<Reader>, Finding> {
        let reader = self.kb.as_deref().map(Reader::open).transpose()?;
        reader.iter().flat_map(Reader::stale).for_each(|finding| observer.finding(finding));
        Ok(reader)
    }

    fn gather(
        &self,
        reader: Option<&Reader>,
        loads_all: bool,
        observer: &mut dyn Observer,
        mut take: impl FnMut(Claims),
    ) -> Result<Knowledge, Error> {
        let (mut knowledge, mut wrappers) = (Knowledge::default(), Vec::new());
        let (documents, pairing) = self.paired();
        knowledge.summary = documents.contents(reader, loads_all, observer, |content| match content {
            Content::Document { ontologies, claims } => {
                knowledge.ontologies.extend(ontologies);
                take(claims);
            }
            Content::Wrapper(wrapper) => wrappers.push(*wrapper),
        })?;
        for wrapper in &wrappers {
            knowledge.ontologies.extend(wrapper.family().flat_map(|it| it.scope.ontologies()).cloned());
            let named = pairing.named_for(&self.settings.access, wrapper, &wrappers);
            if named.is_none() && wrapper.pages.is_empty() {
                let finding = Finding::warning("no-pages", "this wrapper has no `pages`, so it is not run by itself");
                observer.finding(finding.in_file(wrapper.source.name()).advise("name it, and its pages after it"));
            } else {
                knowledge.summary += self.run(wrapper, &named.unwrap_or_default(), observer, &mut take)?;
            }
        }
        Ok(knowledge)
    }

    /// The sources without the pages that are meant for a wrapper among them, and which those are.
    pub fn paired(&self) -> (Sources, Pairing) {
        let (files, pairing) = Pairing::split(&self.settings.access, &self.files);
        (Sources { files, ..self.clone() }, pairing)
    }

    /// Gives `take` the claims of each page that is `named`, else of each of the wrapper's own.
    pub fn run(
        &self,
        wrapper: &Wrapper,
        named: &[Named],
        observer: &mut dyn Observer,
        mut take: impl FnMut(Claims),
    ) -> Result<Summary, Error> {
        check_mapped(wrapper)?;
        let walk = Walk {
            wrapper,
            pages: pages_for(&self.settings, wrapper, named)?,
            settings: &self.settings,
            rejects: None,
        };
        let work = |wrapper: &Wrapper, input: &Input, account: &mut Account| {
            claims_of(
                wrapper,
                &crate::open::page(&self.settings.access, input, &self.settings.page_options(Some(wrapper)))?,
                account,
                |_| {},
            )
        };
        walk.each(observer, work, |claims| {
            take(claims);
            Ok(())
        })
    }

    /// Gives `take` what each file holds, in input order, and then each stored page. Wrappers are compiled, and not run.
    pub fn each(&self, observer: &mut dyn Observer, take: impl FnMut(Content)) -> Result<Summary, Error> {
        self.contents(self.reader(observer)?.as_ref(), true, observer, take)
    }

    fn contents(
        &self,
        reader: Option<&Reader>,
        loads_all: bool,
        observer: &mut dyn Observer,
        mut take: impl FnMut(Content),
    ) -> Result<Summary, Error> {
        let mut summary =
            self.each_file(reader.map(Reader::ontologies).unwrap_or_default(), observer, |_, content| {
                take(content);
                Ok(())
            })?;
        let (Some(reader), Some(path)) = (reader, &self.kb) else { return Ok(summary) };
        let ontologies = reader.defined();
        summary += Summary { pages: 1, ontologies: ontologies.len(), claims: reader.claims(), ..Summary::default() };
        let source = Source::new(path.to_string_lossy(), "");
        take(Content::Document { ontologies, claims: Claims { source, instances: Vec::new() } });
        if loads_all {
            reader.pages(|claims| take(Content::Document { ontologies: Vec::new(), claims }))?;
        }
        Ok(summary)
    }

    /// The files alone. `stored` are the ontologies that they may use if they find no other.
    pub fn each_file(
        &self,
        stored: Vec<Arc<Ontology>>,
        observer: &mut dyn Observer,
        mut take: impl FnMut(&Input, Content) -> Result<(), Error>,
    ) -> Result<Summary, Error> {
        let catalog = self.settings.catalog()?;
        let access = &self.settings.access;
        let open::Listing { entries: listed, passed_over } = open::list(access, &self.files, Wanted::EVERYTHING);
        catalog.fall_back_on(stored);
        listed.iter().flatten().filter_map(Input::address).for_each(|url| access.fetcher.start_at(url));
        let all: Vec<Items> = listed.iter().map(|listed| self.offer(listed, &catalog)).collect();
        let (mut summary, mut findings) = (Summary { skipped: passed_over, ..Summary::default() }, Vec::new());
        let work =
            |batch: Vec<(Item, ())>| batch.into_iter().map(|(item, ())| self.read(&catalog, item)).collect::<Vec<_>>();
        let items = all.into_iter().flatten().map(|item| (item, ()));
        in_order(batches(items, &access.cancellation), self.settings.jobs, work, |batch| {
            batch.into_iter().try_for_each(|(content, account)| {
                summary += account.summary;
                findings.extend(account.findings);
                let done = summary.pages + summary.unreadable;
                observer.progress(done, if done > listed.len() { 0 } else { listed.len() });
                content.map_or(Ok(()), |(input, content)| take(&input, content))
            })
        })?;
        // An ontology's faults come with whichever file needs it first, which on many threads is chance.
        let places: FxHashMap<String, usize> = listed.iter().flatten().map(Input::name).zip(1..).collect();
        findings.sort_by_cached_key(|finding: &Finding| {
            let file = finding.file().unwrap_or_default();
            (places.get(file).copied(), file.to_string(), finding.origin().map(|origin| origin.span.start()))
        });
        findings.into_iter().for_each(|finding| observer.finding(finding));
        summary.note_stop(&self.settings.access.cancellation, observer);
        Ok(summary)
    }

    /// Gives the catalog what may hold an ontology, before any page asks for one. So an archive is read twice, if it can be.
    fn offer(&self, listed: &Listed, catalog: &Catalog) -> Items {
        let access = &self.settings.access;
        let input = match listed.clone().and_then(|input| access.fetch(input)) {
            Ok(input) => input,
            Err(finding) => return Box::new(once(Item::Unreadable(finding))),
        };
        match open::unpack(access, &input, Wanted::EVERYTHING) {
            Err(finding) => Box::new(once(Item::Unreadable(finding))),
            Ok(Unpacked::File(file)) => {
                catalog.offer(std::slice::from_ref(&file));
                Box::new(once(Item::File(file)))
            }
            Ok(Unpacked::Archive(items)) if input.is_stream() => items,
            Ok(Unpacked::Archive(items)) => {
                let files = items.filter_map(|item| if let Item::File(file) = item { Some(file) } else { None });
                catalog.offer(&files.filter(|file| catalog.may_define(file)).collect::<Vec<_>>());
                let access = access.clone();
                Box::new(once(Ok(input)).flat_map(move |listed| open::items(&access, &listed, Wanted::EVERYTHING)))
            }
        }
    }

    fn read(&self, catalog: &Catalog, task: Item) -> (Option<(Input, Content)>, Account) {
        let mut account = Account::default();
        let input = account.summary.admit(task, &mut account.findings);
        let content = input.as_ref().and_then(|input| self.content(catalog, input, &mut account));
        (input.zip(content), account)
    }

    fn content(&self, catalog: &Catalog, input: &Input, account: &mut Account) -> Option<Content> {
        let Account { summary, findings, .. } = account;
        let source = catalog.open(input, findings).map_err(|finding| {
            summary.unreadable = finding.is_unreadable().into();
            findings.push(finding);
        });
        let source = source.ok()?;
        summary.pages = 1;
        // A wrapper names local files, so one from elsewhere is only a page.
        if Language::of(&source) == Language::Wrapper && input.provenance() == Provenance::Local {
            let folder = input.folder();
            let surroundings = self.settings.surroundings(Some(catalog));
            let compiled = Wrapper::compile(source, folder, surroundings, Vec::new());
            let compiled = compiled.and_then(|wrapper| wrapper.with_family(surroundings));
            summary.wrappers = 1;
            findings.extend(compiled.as_ref().map_or_else(Vec::clone, |wrapper| wrapper.warnings.clone()));
            return compiled.ok().map(|wrapper| Content::Wrapper(Box::new(wrapper)));
        }
        let loaded = catalog.load(input, source);
        (summary.ontologies, summary.claims) = (loaded.ontologies.len(), loaded.claims.count());
        findings.extend(loaded.findings);
        Some(Content::Document { ontologies: loaded.ontologies, claims: loaded.claims })
    }
}
