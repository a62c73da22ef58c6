//! Reads files of any kind into claims and ontologies, for `check`, `query` and `convert`.

use std::convert::Infallible;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::pages::{Listed, Opened, Settings, list, pages_for};
use super::parallel::in_order;
use super::records::{Account, Walk};
use super::run::{check_mapped, claims_of};
use super::{Observer, Summary};
use crate::catalog::{self, Catalog, Format};
use crate::diagnostic::{Error, Finding};
use crate::input::Input;
use crate::model::{Claims, Ontology};
use crate::wrapper::{Surroundings, Wrapper};

/// What a command is to read.
#[derive(Clone, Debug, Default)]
pub struct Sources {
    /// Files, folders and globs.
    pub files: Vec<PathBuf>,
    /// Where else to look for ontologies.
    pub ontologies: Vec<PathBuf>,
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
    /// Reads every file, and runs each wrapper on its own `pages`.
    pub fn load(&self, observer: &mut dyn Observer) -> Result<Knowledge, Error> {
        let mut all = Vec::new();
        let knowledge = self.stream(observer, |claims| all.push(claims))?;
        Ok(Knowledge { claims: all, ..knowledge })
    }

    /// As [`Sources::load`], but gives each file's claims to `take`, and keeps none.
    pub fn stream(&self, observer: &mut dyn Observer, mut take: impl FnMut(Claims)) -> Result<Knowledge, Error> {
        let (mut knowledge, mut wrappers) = (Knowledge::default(), Vec::new());
        knowledge.summary = self.each(observer, |content| match content {
            Content::Document { ontologies, claims } => {
                knowledge.ontologies.extend(ontologies);
                take(claims);
            }
            Content::Wrapper(wrapper) => wrappers.push(wrapper),
        })?;
        for wrapper in wrappers {
            knowledge.ontologies.extend(wrapper.scope.ontologies().cloned());
            knowledge.summary += self.run(&wrapper, observer, &mut take)?;
        }
        Ok(knowledge)
    }

    /// Gives `take` the claims of each of a wrapper's own `pages`.
    pub fn run(
        &self,
        wrapper: &Wrapper,
        observer: &mut dyn Observer,
        mut take: impl FnMut(Claims),
    ) -> Result<Summary, Error> {
        check_mapped(wrapper)?;
        let walk = Walk { wrapper, pages: pages_for(wrapper, &[])?, settings: &self.settings, rejects: None };
        let work = |input: &Input, account: &mut Account| {
            claims_of(wrapper, &Opened::read(wrapper, &self.settings, input)?, account, |_| {})
        };
        walk.each(observer, work, |claims| {
            take(claims);
            Ok(())
        })
    }

    /// Gives `take` what each file holds, in input order. Wrappers are compiled, and not run.
    pub fn each(&self, observer: &mut dyn Observer, mut take: impl FnMut(Content)) -> Result<Summary, Error> {
        let (catalog, listed) = (Catalog::new(&self.ontologies)?, list(&self.files, &catalog::extensions()));
        catalog.offer(&listed.iter().flatten().cloned().collect::<Vec<_>>());
        let (mut summary, mut findings) = (Summary::default(), Vec::new());
        let work = |listed: &Listed| read(&catalog, listed);
        let Ok(()) = in_order(listed.iter(), self.settings.jobs, work, |(content, account)| {
            summary += account.summary;
            findings.extend(account.findings);
            observer.progress(summary.pages + summary.unreadable, listed.len());
            content.into_iter().for_each(&mut take);
            Ok::<(), Infallible>(())
        });
        // An ontology's faults come with whichever file needs it first, which on many threads is chance.
        let places: FxHashMap<String, usize> = listed.iter().flatten().map(Input::name).zip(1..).collect();
        findings.sort_by_cached_key(|finding: &Finding| {
            let file = finding.file().unwrap_or_default();
            (places.get(file).copied(), file.to_string(), finding.origin().map(|origin| origin.span.start()))
        });
        findings.into_iter().for_each(|finding| observer.finding(finding));
        Ok(summary)
    }
}

fn read(catalog: &Catalog, listed: &Listed) -> (Option<Content>, Account) {
    let mut account = Account::default();
    let Account { summary, findings, .. } = &mut account;
    let opened = listed.as_ref().map_err(Finding::clone).and_then(|input| Ok((input, catalog.open(input, findings)?)));
    let (input, source) = match opened {
        Ok(opened) => opened,
        Err(finding) => {
            summary.unreadable = (finding.code() == "unreadable").into();
            findings.push(finding);
            return (None, account);
        }
    };
    summary.pages = 1;
    let content = if Format::of(&source) == Format::Wrapper {
        let folder = input.path.as_deref().and_then(Path::parent).unwrap_or(Path::new(""));
        let compiled = Wrapper::compile(source, folder, Surroundings::local(Some(catalog)), Vec::new());
        summary.wrappers = 1;
        findings.extend(compiled.as_ref().map_or_else(Vec::clone, |wrapper| wrapper.warnings.clone()));
        compiled.ok().map(|wrapper| Content::Wrapper(Box::new(wrapper)))
    } else {
        let loaded = catalog.load(input, source);
        (summary.ontologies, summary.claims) = (loaded.ontologies.len(), loaded.claims.count());
        findings.extend(loaded.findings);
        Some(Content::Document { ontologies: loaded.ontologies, claims: loaded.claims })
    };
    (content, account)
}
