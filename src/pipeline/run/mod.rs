//! The main job: extract, map, check, emit.

mod render;

use std::io::Write;
use std::path::Path;

use self::render::{ClaimsOnly, Pieces, WholePage};
pub use self::render::{Render, Rendered, Renderer};
use super::output::Output;
use super::sink::{
    Callback, CheckedSink, FolderSink, InPlaceSink, MemorySink, Resuming, SinglePageSink, Sink, StoreSink, StoreWork,
    StreamSink, check_stored,
};
use super::strict::{Withheld, may_release};
use super::walk::{Visit, VisitReport, Walk};
use super::watch::Watch;
use crate::catalog::Catalog;
use crate::check::Checker;
use crate::diagnostic::{Error, Finding, Observer};
use crate::emit::{Format, Inputs, Writer};
use crate::open;
use crate::records::{Summary, check_mapped};
use crate::store::{Purpose, Store};

/// In an output folder, the record of what has been written there.
const RESUME_FILE: &str = ".shod-resume";

pub enum Destination<'a> {
    One(Output<'a>),
    /// A file for each page.
    Folder(&'a Path),
    /// An output for each page, which is not written anywhere.
    Memory(&'a mut MemorySink),
    /// Each page is replaced by its annotated self.
    InPlace,
    /// Nothing is written but the knowledge base.
    Nowhere,
}

/// How the claims are written.
#[derive(Clone, Copy)]
pub enum Style<'a> {
    Format(Format),
    /// A user's template. What it writes is read back by the catalog that the wrappers were compiled with.
    Template(&'a Path, &'a Catalog),
}

pub struct Run<'a> {
    pub walk: &'a Walk<'a>,
    pub style: Style<'a>,
    /// A knowledge base in which the claims are stored too.
    pub kb: Option<&'a Path>,
}

impl<'a> Run<'a> {
    pub fn to(&self, destination: Destination<'_>, observer: &mut dyn Observer) -> Result<Summary, Error> {
        let renderer = self.renderer()?;
        self.walk.named_wrappers.iter().try_for_each(|wrapper| check_mapped(wrapper))?;
        let inputs = self.walk.inputs(renderer.writer.template().map(Path::new));
        if let Some(rejects) = self.walk.rejects {
            inputs.spare(rejects)?;
        }
        if let Some(kb) = self.kb {
            Output::File(kb).check(&inputs, self.walk.rejects)?;
        }
        if let Destination::One(output) = &destination {
            [self.walk.rejects, self.kb].into_iter().try_for_each(|beside| output.check(&inputs, beside))?;
        }
        let checker = self.walk.settings.checker(self.walk.named_wrappers.iter().copied(), observer)?;
        if self.kb.is_some() {
            self.walk.refuse_shared_urls()?;
        }
        self.walk.identify(self.kb, observer)?;
        // Markup is put only into the pages that a wrapper reads.
        let pages = renderer.writer.format().is_whole_page().then(|| self.walk.without_documents());
        let run = Run { walk: pages.as_ref().unwrap_or(self.walk), ..*self };
        let mut job = Job { run: &run, renderer: &renderer, inputs: &inputs, checker, withheld_store: None };
        if self.walk.settings.validation.is_strict {
            return job.strictly(destination, observer);
        }
        let summary = job.to(destination, None, observer)?;
        if !summary.is_stopped {
            job.checker.finish(observer)?;
        }
        Ok(summary)
    }

    fn renderer(&self) -> Result<Renderer<'a>, Finding> {
        let (writer, catalog) = match self.style {
            Style::Format(format) => (Writer::new(format)?, None),
            Style::Template(path, catalog) => {
                (Writer::with_template(open::text_file(&self.walk.settings.access, path)?.source)?, Some(catalog))
            }
        };
        let scopes: Vec<_> = self.walk.wrappers.all().map(|wrapper| &*wrapper.scope).collect();
        Ok(Renderer { writer: writer.over(&scopes, &[]), catalog })
    }
}

/// A run whose files are known to be safe to write.
struct Job<'a, 'w> {
    run: &'a Run<'a>,
    renderer: &'a Renderer<'a>,
    inputs: &'a Inputs<'a>,
    checker: Checker<'w>,
    /// Under `--strict`, the store of a walk that has ended.
    withheld_store: Option<Store>,
}

impl Job<'_, '_> {
    /// Writes and stores only once the checks have found no error.
    fn strictly(mut self, destination: Destination<'_>, observer: &mut dyn Observer) -> Result<Summary, Error> {
        let watch = &mut Watch { observer, has_errors: false };
        let mut withheld = Withheld::new();
        let (summary, output) = match destination {
            Destination::One(output) => (self.write_to_one(withheld.stream(), watch)?, Some(output)),
            other => (self.to(other, Some(&mut withheld), watch)?, None),
        };
        if !summary.is_stopped {
            self.checker.finish(watch)?;
        }
        if !may_release(&summary, watch) {
            return Ok(summary);
        }
        match output {
            Some(output) => {
                output
                    .write_pages(self.inputs, watch, |out, _| withheld.release_stream(out).map(|()| summary.clone()))?;
            }
            None => withheld.release_files()?,
        }
        self.withheld_store.map_or(Ok(()), Store::finish)?;
        Ok(summary)
    }

    /// Files for each page go to `withheld`, if that is given.
    fn to(
        &mut self,
        destination: Destination<'_>,
        withheld: Option<&mut Withheld>,
        observer: &mut dyn Observer,
    ) -> Result<Summary, Error> {
        let walk = self.run.walk;
        let whole = WholePage(self.renderer);
        match destination {
            Destination::One(output) => {
                output.write_pages(self.inputs, observer, |out, observer| self.write_to_one(out, observer))
            }
            Destination::Folder(folder) => {
                let extension = self.renderer.writer.format().extension();
                let resuming = if withheld.is_some() { Resuming::Never } else { Resuming::IfUntouched(folder) };
                let mut sink = FolderSink::new(folder, extension, walk, self.inputs, withheld)?;
                self.walk(&whole, &mut sink, resuming, observer)
            }
            Destination::Memory(sink) => self.walk(&whole, sink, Resuming::Never, observer),
            Destination::InPlace => {
                self.walk(&whole, &mut InPlaceSink::new(walk, withheld)?, Resuming::Never, observer)
            }
            Destination::Nowhere => self.walk(&ClaimsOnly, &mut Callback(&mut |()| Ok(())), Resuming::Always, observer),
        }
    }

    fn write_to_one(&mut self, out: &mut dyn Write, observer: &mut dyn Observer) -> Result<Summary, Error> {
        let renderer = self.renderer;
        if !renderer.writer.format().is_whole_page() {
            let mut sink = StreamSink::new(&renderer.writer, out);
            let summary = self.walk(&Pieces(renderer), &mut sink, Resuming::Never, observer)?;
            return sink.finish().map(|()| summary);
        }
        if self.run.walk.named_count() > 1 {
            return Err(SinglePageSink::refusal().into());
        }
        let mut sink = SinglePageSink::default();
        let summary = self.walk(&WholePage(renderer), &mut sink, Resuming::Never, observer)?;
        sink.finish(out).map(|()| summary)
    }

    /// Walks the pages into a sink, through the checks, and through a store if the run has one.
    fn walk<R: Render, S: Sink<Product = R::Output>>(
        &mut self,
        render: &R,
        output: &mut S,
        resuming: Resuming<'_>,
        observer: &mut dyn Observer,
    ) -> Result<Summary, Error> {
        let walk = self.run.walk;
        let needs_claims = self.checker.needs_claims();
        let (path, purpose) = match (self.run.kb, resuming) {
            (Some(kb), _) => (kb.to_path_buf(), Purpose::KnowledgeBase),
            (None, Resuming::IfUntouched(folder)) if cfg!(feature = "kb") => {
                (folder.join(RESUME_FILE), Purpose::OutputFolder)
            }
            (None, _) => {
                let work = |visit: &Visit<'_>, bytes, report: &mut VisitReport| {
                    let Rendered { output, claims } = render.render(visit, bytes, report);
                    Some((output?, if needs_claims { visit.new_results(claims) } else { Vec::new() }))
                };
                return walk.run(work, &mut CheckedSink { checker: &mut self.checker, output }, observer);
            }
        };
        walk.settings.access.fence.admit(&path)?;
        let is_strict = walk.settings.validation.is_strict;
        let store = if is_strict { Store::withholding(&path)? } else { Store::open(&path)? };
        let work = StoreWork::new(walk, render, &store, purpose, resuming, needs_claims);
        let mut sink = StoreSink::new(&work, &mut self.checker, output);
        let prepare = |visit: &Visit<'_>, bytes, report: &mut VisitReport| work.page(visit, bytes, report);
        let mut summary = walk.run(prepare, &mut sink, observer)?;
        let left = sink.finish(&mut summary, observer);
        if is_strict {
            self.withheld_store = Some(store);
        } else {
            store.finish()?;
        }
        check_stored(&path, &left, &mut self.checker)?;
        Ok(summary)
    }
}
