//! Gathers the claims and ontologies of files, wrappers and a knowledge base, for `check`, `query` and `convert`.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::documents::{Content, read_files};
use super::joined::Joined;
use super::loader::unread_params;
use super::pairing::{Need, Pairing};

use super::settings::Settings;
use super::sink::Callback;
use super::walk::{Assignment, Visit, VisitReport, Walk};
use crate::check::{Checker, Depth, NamedFiles, shapes_in};
use crate::diagnostic::{Error, Finding, Observer};
use crate::input::Named;
use crate::kb::Reader;
use crate::model::{ClaimSource, Claims, Ontology, Scope};
use crate::reason::Memory;
use crate::records::{Summary, check_mapped};
use crate::wrapper::Wrapper;

/// What a command is to read.
#[derive(Clone, Debug)]
pub struct Sources {
    /// Files, folders, globs, archives and URLs.
    pub files: Vec<Named>,
    /// A knowledge base, whose pages count as so many more files.
    pub kb: Option<PathBuf>,
    pub settings: Settings,
}

/// Claims with the ontologies that the files define or, for a wrapper, name.
#[derive(Default)]
pub struct Knowledge {
    pub ontologies: Vec<Arc<Ontology>>,
    pub claims: Vec<Claims>,
    /// All the files that the wrappers need, but for their pages.
    pub wrapper_inputs: Vec<PathBuf>,
    pub summary: Summary,
}

/// All that the sources hold before a wrapper is run, but for the claims.
pub struct Documents {
    /// Those that the files or the knowledge base define.
    pub ontologies: Vec<Arc<Ontology>>,
    pub wrappers: Vec<Wrapper>,
    pub pairing: Pairing,
    pub summary: Summary,
    reader: Option<Reader>,
}

impl Documents {
    pub fn stored_scopes(&self) -> &[Arc<Scope>] {
        self.reader.as_ref().map_or(&[], Reader::scopes)
    }

    /// Gives `take` the claims of each page of the knowledge base.
    pub fn stored_pages(&self, take: impl FnMut(Claims)) -> Result<(), Finding> {
        self.reader.as_ref().map_or(Ok(()), |reader| reader.pages(take))
    }
}

impl Sources {
    /// All that the user has named, which no output may replace.
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        let files = self.files.iter().chain(&self.settings.validation.shapes).filter_map(Named::path);
        files.chain(self.settings.ontologies.iter().chain(&self.kb).map(PathBuf::as_path))
    }

    /// Reads every file, and runs each wrapper on the pages that are named for it, else on its own. The wrappers' claims
    /// are checked to `depth`, and all claims are held to the shapes.
    pub fn load(&self, depth: Depth, observer: &mut dyn Observer) -> Result<Knowledge, Error> {
        let mut all = Vec::new();
        let documents = self.documents(observer, |claims| all.push(claims))?;
        documents.stored_pages(|claims| all.push(claims))?;
        let mut wrapped = Vec::new();
        let knowledge = self.add_wrapped(&documents, &all, Some(depth), observer, |claims| wrapped.push(claims))?;
        all.append(&mut wrapped);
        Ok(Knowledge { claims: all, ..knowledge })
    }

    /// As [`Sources::load`] for a knowledge base alone, whose claims stay where they are.
    pub fn open_stored(&self, depth: Depth, observer: &mut dyn Observer) -> Result<(Option<Reader>, Knowledge), Error> {
        let documents = self.documents(observer, drop)?;
        let knowledge = self.add_wrapped(&documents, &[], Some(depth), observer, drop)?;
        Ok((documents.reader, knowledge))
    }

    /// As [`Sources::load`], but gives each file's claims to `take`, keeps none, and checks nothing.
    pub fn stream(&self, observer: &mut dyn Observer, mut take: impl FnMut(Claims)) -> Result<Knowledge, Error> {
        let documents = self.documents(observer, &mut take)?;
        documents.stored_pages(&mut take)?;
        self.add_wrapped(&documents, &[], None, observer, take)
    }

    /// Gives `take` the claims of the documents a second time, but for those of streams, and tells no finding.
    pub fn read_again(&self, documents: &Documents, mut take: impl FnMut(Claims)) -> Result<(), Error> {
        let (mut files, _) =
            Pairing::by_content(&self.settings.access, &self.files, !self.settings.embedded.is_empty());
        files.retain(|file| !file.is_stream());
        let stored = documents.reader.as_ref().map(Reader::ontologies).unwrap_or_default();
        read_files(&self.settings, &files, stored, &mut Vec::new(), |file| {
            if let Some(Content::Document { claims, .. }) = file.content {
                take(claims);
            }
            Ok(())
        })?;
        Ok(documents.stored_pages(take)?)
    }

    /// All the claims, for a reasoner. Those of files are in memory, with their text only if proofs are to cite it;
    /// those of the knowledge base are loaded as they are needed, and are as they were at this call.
    pub fn claims(&self, cites: bool, observer: &mut dyn Observer) -> Result<(Joined, Knowledge), Error> {
        // A contradiction that a merge of keys brings is shown with its claims.
        let cites = cites || self.settings.is_canonical;
        let mut memory = Memory::default();
        let mut add = |claims| if cites { memory.add(&claims) } else { memory.add_uncited(&claims) };
        let documents = self.documents(observer, &mut add)?;
        let mut for_shapes = Vec::new();
        if self.settings.validation.has_shapes(&documents.wrappers) {
            self.read_again(&documents, |claims| for_shapes.push(claims))?;
        }
        let knowledge = self.add_wrapped(&documents, &for_shapes, Some(Depth::Contradictions), observer, add)?;
        Ok((Joined::new(memory.into(), documents.reader), knowledge))
    }

    /// Reads the files that are not pages for a wrapper, and gives `take` the claims of each.
    pub fn documents(&self, observer: &mut dyn Observer, mut take: impl FnMut(Claims)) -> Result<Documents, Error> {
        let reader = self.kb.as_deref().map(Reader::open).transpose()?;
        observer.findings(reader.as_ref().map(Reader::stale).unwrap_or_default());
        let stored = reader.as_ref().map(Reader::ontologies).unwrap_or_default();
        let (files, pairing) =
            Pairing::by_content(&self.settings.access, &self.files, !self.settings.embedded.is_empty());
        let mut ontologies = Vec::new();
        let mut wrappers = Vec::new();
        let mut summary = read_files(&self.settings, &files, stored, observer, |file| {
            match file.content {
                Some(Content::Document { ontologies: own, claims }) => {
                    ontologies.extend(own);
                    take(claims);
                }
                Some(Content::Wrappers(more)) => wrappers.extend(more),
                None => {}
            }
            Ok(())
        })?;
        observer.findings(unread_params(&self.settings, &wrappers));
        if let Some(reader) = &reader {
            let defined = reader.defined();
            summary += Summary { pages: 1, ontologies: defined.len(), claims: reader.claims(), ..Summary::default() };
            ontologies.extend(defined);
        }
        Ok(Documents { ontologies, wrappers, pairing, summary, reader })
    }

    /// Runs the wrappers among the documents, and checks their claims as `run` does. The shapes also see `stated`.
    fn add_wrapped(
        &self,
        documents: &Documents,
        stated: &[Claims],
        depth: Option<Depth>,
        observer: &mut dyn Observer,
        mut take: impl FnMut(Claims),
    ) -> Result<Knowledge, Error> {
        let Documents { wrappers, pairing, .. } = documents;
        let used = wrappers.iter().flat_map(Wrapper::family).flat_map(|wrapper| wrapper.scope.ontologies());
        let ontologies = documents.ontologies.iter().chain(used).cloned().collect();
        let assignments = pairing.assign(&self.settings.access, wrappers, Need::Claims, observer)?;
        assignments.iter().try_for_each(|assignment| check_mapped(assignment.wrapper))?;
        let checker = depth.map(|depth| Checker::new(depth, &[], assignments.iter().map(|it| it.wrapper)));
        let mut checker = checker.map(|checker| self.with_shapes(checker, documents, stated, observer)).transpose()?;
        let mut summary = documents.summary.clone();
        if !summary.is_stopped {
            summary += self.run(&assignments, observer, |claims| {
                checker.iter_mut().for_each(|checker| checker.add(&claims));
                take(claims);
            })?;
        }
        if let Some(checker) = checker.filter(|_| !summary.is_stopped) {
            checker.finish(observer)?;
        }
        let inputs = wrappers.iter().flat_map(Wrapper::family).flat_map(Wrapper::paths);
        Ok(Knowledge { ontologies, claims: Vec::new(), wrapper_inputs: inputs.map(PathBuf::from).collect(), summary })
    }

    fn with_shapes<'w>(
        &self,
        checker: Checker<'w>,
        documents: &Documents,
        stated: &[Claims],
        observer: &mut dyn Observer,
    ) -> Result<Checker<'w>, Error> {
        let Settings { validation, access, .. } = &self.settings;
        let mut used = Vec::new();
        if validation.has_shapes(&documents.wrappers) {
            let mut known = FxHashSet::default();
            used.extend(stated.iter().flat_map(used_by).filter(|ontology| known.insert(Arc::as_ptr(ontology))));
        }
        // To convert a file of shapes by itself is no attempt to enforce them.
        let is_checking = validation.is_strict || !documents.wrappers.is_empty() || validation.has_shapes(&[]);
        let with_shapes = stated.iter().filter(|_| is_checking);
        let files = NamedFiles {
            defined: &documents.ontologies,
            used: &used,
            scopes: documents.stored_scopes(),
            shapes: Vec::new(),
            idle_shapes: with_shapes.filter_map(|claims| shapes_in(claims, &documents.ontologies)).collect(),
        };
        let mut checker = checker.with_shapes(validation, access, files, observer)?;
        stated.iter().for_each(|claims| checker.show(claims));
        checker.before_pages(observer);
        Ok(checker)
    }

    /// Gives `take` the claims that each wrapper makes of each of its pages.
    pub fn run(
        &self,
        assignments: &[Assignment<'_>],
        observer: &mut dyn Observer,
        mut take: impl FnMut(Claims),
    ) -> Result<Summary, Error> {
        let walk = Walk::new(&self.settings, assignments)?;
        walk.identify(None, observer)?;
        let work = |visit: &Visit<'_>, bytes, report: &mut VisitReport| {
            let claims = visit.read_each(bytes, report, |reader, bytes, report| {
                visit.claims(reader, &visit.open(reader, bytes)?, report, |_| {})
            });
            Some(visit.new_results(claims))
        };
        let mut take_all = |all: Vec<Claims>| {
            all.into_iter().for_each(&mut take);
            Ok(())
        };
        walk.run(work, &mut Callback(&mut take_all), observer)
    }
}

/// The ontologies that a file's claims can use.
pub fn used_by(claims: &Claims) -> Vec<Arc<Ontology>> {
    let mut seen = FxHashSet::default();
    let scopes = claims.instances.iter().map(|it| &it.scope).filter(|scope| seen.insert(Arc::as_ptr(scope)));
    scopes.flat_map(|scope| scope.reached()).cloned().collect()
}
