//! An engine's jobs as the rest of the crate gets them.

use std::io::Write;
use std::path::{Path, PathBuf};

use super::{Answers, Engine, Guess, Inference, Input, Report, Wrapper};
use crate::catalog::Catalog;
use crate::check::Depth;
use crate::diagnostic::{Error, Finding, Observer, Source, deadline};
use crate::emit::Format;
use crate::input::{self, Cancellation, Named};
use crate::open::Listing;
use crate::pipeline::convert::{Conversion, Target};
use crate::pipeline::load::Sources;
use crate::pipeline::loader::{Loader, unread_params};
use crate::pipeline::output::Output;
use crate::pipeline::pairing::{Need, Pairing};
use crate::pipeline::query::{self, View};
use crate::pipeline::run::{Destination, Run, Style};
use crate::pipeline::settings::Settings;
use crate::pipeline::walk::{Assignment, Walk};
use crate::reason::Shape;
use crate::records::Summary;
use crate::{pipeline, project, sparql, wrapper};

/// The wrappers that a command line names, and which pages are for each.
pub(crate) struct NamedWrappers {
    wrappers: Vec<wrapper::Wrapper>,
    pairing: Pairing,
}

impl NamedWrappers {
    pub fn of_guess(engine: &Engine, guess: Guess) -> Self {
        let pages = Input::all(guess.pages());
        let Wrapper(wrappers) = guess.into_wrapper();
        let name = input::Input::file(wrappers[0].source.name());
        Self { wrappers, pairing: Pairing::by_order(&engine.settings.access, name, &pages).1 }
    }

    pub fn warnings(&self) -> Vec<Finding> {
        self.wrappers.iter().flat_map(|wrapper| wrapper.warnings.clone()).collect()
    }

    pub fn walk<'a>(&'a self, engine: &'a Engine, observer: &mut dyn Observer) -> Result<Walk<'a>, Finding> {
        let assignments = self.pairing.assign(&engine.settings.access, &self.wrappers, Need::Claims, observer)?;
        observer.findings(unread_params(&engine.settings, &self.wrappers));
        let mut walk = Walk::new(&engine.settings, &assignments)?;
        walk.passed_over += self.pairing.passed_over;
        Ok(walk)
    }
}

impl Engine {
    pub(crate) fn settings(&self) -> &Settings {
        &self.settings
    }

    pub(crate) fn sources(&self, files: Vec<Named>, kb: Option<PathBuf>) -> Sources {
        Sources { files, kb, settings: self.settings.clone() }
    }

    /// Loads `first`, and the wrappers and projects among `rest`. Without a catalog they only extract.
    pub(crate) fn named_wrappers(
        &self,
        first: &Path,
        rest: &[Named],
        catalog: Option<&Catalog>,
    ) -> Result<NamedWrappers, Error> {
        let (files, pairing) = Pairing::by_order(&self.settings.access, input::Input::file(first), rest);
        let mut wrappers = Vec::new();
        let mut faults = Vec::new();
        let mut listing = Listing { entries: files.into_iter().map(Ok).collect(), passed_over: 0 };
        project::drop_parts(&self.settings.access, &mut listing);
        for file in listing.inputs() {
            match Loader::new(&self.settings, catalog).load(file) {
                Ok(more) => wrappers.extend(more),
                Err(more) => faults.extend(more),
            }
        }
        if faults.is_empty() { Ok(NamedWrappers { wrappers, pairing }) } else { Err(Error::Invalid(faults)) }
    }

    /// How its queries reason.
    pub(crate) fn view(&self) -> View {
        View {
            inference: self.inference.of_rules(),
            complete: (self.inference == Inference::Complete).then_some(self.time_limit),
            ..View::default()
        }
    }

    /// How far its `check` goes.
    pub(crate) fn depth(&self) -> Depth {
        self.view().complete.map_or(Depth::Rules, Depth::Classes)
    }

    /// Does a job, which cancellation also stops in the midst of its reasoning, and gathers its findings.
    pub(super) fn reported(
        &self,
        job: impl FnOnce(&mut Vec<Finding>) -> Result<Summary, Error>,
    ) -> Result<Report, Error> {
        let mut findings = Vec::new();
        let done = deadline::unless_set(self.cancellation().flag(), || job(&mut findings));
        match done.ok_or_else(Cancellation::finding)? {
            Ok(summary) => Ok(Report { summary, findings }),
            // The findings so far may tell its cause. They go last, since callers look at the first finding.
            Err(Error::Invalid(own)) => Err(Error::Invalid(own.into_iter().chain(findings).collect())),
            Err(error) => Err(error),
        }
    }

    /// Each wrapper reads all the pages.
    pub(super) fn walk<'a>(
        &'a self,
        wrappers: &[&'a Wrapper],
        pages: &[Input],
        findings: &mut Vec<Finding>,
    ) -> Result<Walk<'a>, Finding> {
        if wrappers.is_empty() {
            return Err(Finding::error("usage", "there is no wrapper to run").advise("give at least one"));
        }
        let pages = Input::all(pages);
        let mut assignments = Vec::new();
        for Wrapper(sources) in wrappers {
            for wrapper in sources {
                findings.extend_from_slice(&wrapper.warnings);
                assignments.push(match wrapper.project {
                    Some(_) => Assignment::in_project(wrapper, sources, &pages)?,
                    None => Assignment { wrapper, pages: pages.clone() },
                });
            }
        }
        findings.extend(unread_params(&self.settings, wrappers.iter().flat_map(|wrapper| &wrapper.0)));
        Walk::new(&self.settings, &assignments)
    }

    pub(super) fn run_to(
        &self,
        wrappers: &[&Wrapper],
        pages: &[Input],
        format: Format,
        destination: Destination<'_>,
        kb: Option<&Path>,
    ) -> Result<Report, Error> {
        self.reported(|findings| {
            Run { walk: &self.walk(wrappers, pages, findings)?, style: Style::Format(format), kb }
                .to(destination, findings)
        })
    }

    pub(super) fn check_sources(&self, sources: &Sources) -> Result<Report, Error> {
        self.reported(|findings| pipeline::check::check(sources, self.depth(), findings))
    }

    pub(super) fn query_sources(&self, text: &str, sources: &Sources) -> Result<(Answers, Report), Error> {
        let view = self.view();
        let mut answers = Answers::default();
        let report = self.reported(|findings| {
            if sparql::is_sparql(text) {
                return query::sparql::query(
                    &[Source::new("query", text)],
                    sources,
                    &view,
                    None,
                    findings,
                    |results, _| {
                        answers = Answers::of_sparql(&results.answer);
                        Ok(())
                    },
                );
            }
            query::query(text, sources, &view, &Shape::default(), findings, |report| {
                answers = Answers::of_atoms(report.answers);
                Ok(())
            })
        })?;
        Ok((answers, report))
    }

    pub(super) fn convert_sources(
        &self,
        sources: &Sources,
        format: Format,
        out: &mut dyn Write,
    ) -> Result<Report, Error> {
        if format.is_whole_page() {
            let finding = Finding::error("usage", "only a wrapper's page can have markup put into it");
            return Err(finding.advise("use `run` for this format").into());
        }
        let target = Target::Claims(format);
        let conversion = Conversion { sources, target, inferring: None, namespaces: &[], as_objects: false };
        self.reported(|findings| conversion.to(Output::Stream(out), findings))
    }
}
