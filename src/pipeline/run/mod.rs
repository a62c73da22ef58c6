//! The main job: extract, map, check, emit.

mod editions;
mod keeper;
mod product;
mod targets;

use std::io::Write;
use std::path::Path;

use self::keeper::{Keeper, Take};
use self::targets::{Targets, own_place};
use super::check::Consistency;
use super::output::Output;
use super::records::{Account, Walk};
use super::resume::Stamp;
use super::{Observer, Summary};
use crate::catalog::Catalog;
use crate::diagnostic::{Error, Finding, Span};
use crate::emit::{Document, Format, Writer, write_whole};
use crate::extract::Candidate;
use crate::input::{Access, Input};
use crate::map::merge;
use crate::model::Claims;
use crate::open::Opened;
use crate::wrapper::Wrapper;

/// In an output folder, the record of what has been written there.
const LEDGER: &str = ".shod-resume";

pub enum Destination<'a> {
    One(Output<'a>),
    /// A file for each page.
    Folder(&'a Path),
    /// Each page is replaced by its annotated self.
    InPlace,
    /// Nothing is written but the knowledge base.
    Nowhere,
}

/// The checked claims of a page. `see` is shown each record that gives some.
pub fn claims_of<'p>(
    wrapper: &'p Wrapper,
    opened: &'p Opened,
    account: &mut Account,
    mut see: impl FnMut(&Candidate<'_, 'p>),
) -> Result<Claims, Finding> {
    let (source, mut instances) = (opened.page.source(), Vec::new());
    account.read(wrapper, opened, |record| {
        if !record.is_rejected() {
            let names = &wrapper.plan.parts[record.part].group.names;
            wrapper.mappings[record.part].apply(&record.context, names, source, &mut instances)?;
            see(record);
        }
        Ok(())
    })?;
    merge(&mut instances);
    let claims = Claims { source: source.clone(), instances };
    account.summary.claims += claims.count();
    Ok(claims)
}

pub fn check_mapped(wrapper: &Wrapper) -> Result<(), Finding> {
    let finding = Finding::error("missing-key", "this wrapper has no `instances`, so it gives no claims")
        .at(wrapper.source.at(Span::default()))
        .advise("map its fields under `ontologies` and `instances`; `shod extract` gives the records alone");
    if wrapper.family().any(Wrapper::is_mapped) { Ok(()) } else { Err(finding) }
}

/// The writer of a user's template, else of a format.
pub fn writer(access: &Access, format: Format, template: Option<&Path>) -> Result<Writer, Finding> {
    let Some(input) = template.map(Input::file) else { return Writer::new(format) };
    Writer::with_template(crate::open::text(access, &input, None)?.source)
}

pub struct Run<'a> {
    pub walk: Walk<'a>,
    /// The one that the wrapper was compiled with.
    pub catalog: &'a Catalog,
    pub writer: &'a Writer,
}

impl Run<'_> {
    pub fn to(&self, destination: Destination<'_>, observer: &mut dyn Observer) -> Result<Summary, Error> {
        self.storing(None, destination, observer)
    }

    /// Also stores the claims in a knowledge base, if one is given.
    pub fn storing(
        &self,
        base: Option<&Path>,
        destination: Destination<'_>,
        observer: &mut dyn Observer,
    ) -> Result<Summary, Error> {
        let Self { walk, catalog, writer } = self;
        check_mapped(walk.wrapper)?;
        let (mut consistency, scopes) =
            (Consistency::default(), Vec::from_iter(walk.wrapper.family().map(|it| &*it.scope)));
        consistency.use_ontologies(scopes.iter().flat_map(|scope| scope.ontologies()));
        let job =
            Job { walk, catalog, writer: &writer.over(&scopes, &[]), base, holds_claims: consistency.is_at_stake() };
        let summary = job.to(destination, observer, &mut consistency)?;
        if !summary.is_stopped {
            consistency.report(observer);
        }
        Ok(summary)
    }
}

/// Makes the product and the claims of a page from its bytes.
type Make<'a, T> = &'a (dyn Fn(&Wrapper, &Input, Vec<u8>, &mut Account) -> Result<(T, Claims), Finding> + Sync);

struct Job<'a> {
    walk: &'a Walk<'a>,
    catalog: &'a Catalog,
    writer: &'a Writer,
    base: Option<&'a Path>,
    holds_claims: bool,
}

impl Job<'_> {
    fn to(
        &self,
        destination: Destination<'_>,
        observer: &mut dyn Observer,
        consistency: &mut Consistency,
    ) -> Result<Summary, Error> {
        let inputs = self.walk.inputs(self.writer.template().map(Path::new));
        self.walk.rejects.map_or(Ok(()), |path| inputs.spare(path))?;
        self.base.map_or(Ok(()), |path| Output::File(path).check(&inputs, self.walk.rejects))?;
        let whole: Make<'_, _> = &|wrapper, input, bytes, account| self.whole(wrapper, input, bytes, account);
        match destination {
            Destination::One(output) => {
                [self.walk.rejects, self.base].into_iter().try_for_each(|beside| output.check(&inputs, beside))?;
                output.write(|out| {
                    let summary = self.to_one(out, observer, consistency)?;
                    let is_kept = summary.has_product();
                    Ok((summary, is_kept))
                })
            }
            Destination::Folder(folder) => {
                let mut targets =
                    Targets::new(folder, self.writer.format().extension(), &self.walk.pages.entries, &inputs)?;
                std::fs::create_dir_all(folder).map_err(|cause| Error::Write { path: Some(folder.into()), cause })?;
                let (own, is_base) = (folder.join(LEDGER), self.base.is_some());
                let keeper =
                    Keeper { job: self, path: self.base.unwrap_or(&own), is_base, folder: Some(folder), skips: true };
                keeper.each(observer, consistency, whole, &mut |input, bytes| {
                    let (path, Some(bytes)) = (targets.give(input), bytes) else { return Ok(None) };
                    inputs.spare(&folder.join(&path))?;
                    write_whole(&folder.join(&path), &bytes).map(|()| Stamp::of(folder, &path))
                })
            }
            Destination::InPlace => {
                self.walk.pages.inputs().try_for_each(|input| own_place(input).map(drop))?;
                self.each(observer, consistency, whole, |input, bytes| write_whole(own_place(input)?, &bytes))
            }
            Destination::Nowhere => {
                let Some(path) = self.base else { return Ok(Summary::default()) };
                let claims: Make<'_, ()> = &|wrapper, input, bytes, account| {
                    Ok((
                        (),
                        claims_of(
                            wrapper,
                            &Opened::new(input, bytes, &self.walk.settings.page_options(Some(wrapper)))?,
                            account,
                            |_| {},
                        )?,
                    ))
                };
                let keeper = Keeper { job: self, path, is_base: true, folder: None, skips: true };
                keeper.each(observer, consistency, claims, &mut |_, _| Ok(None))
            }
        }
    }

    /// Gives `take` the product of every page, whatever an earlier run has done.
    fn each<T: Send>(
        &self,
        observer: &mut dyn Observer,
        consistency: &mut Consistency,
        make: Make<'_, T>,
        mut take: impl FnMut(&Input, T) -> Result<(), Error>,
    ) -> Result<Summary, Error> {
        if let Some(path) = self.base {
            let take: Take<'_, T> = &mut |input, product| product.map_or(Ok(()), |it| take(input, it)).map(|()| None);
            return Keeper { job: self, path, is_base: true, folder: None, skips: false }.each(
                observer,
                consistency,
                make,
                take,
            );
        }
        let work = |wrapper: &Wrapper, input: &Input, account: &mut Account| {
            let (product, claims) = make(wrapper, input, self.walk.settings.access.read(input)?, account)?;
            Ok((input.clone(), product, self.holds_claims.then_some(claims)))
        };
        self.walk.each(observer, work, |(input, product, claims)| {
            claims.iter().for_each(|claims| consistency.hold(claims));
            take(&input, product)
        })
    }

    fn to_one(
        &self,
        out: &mut dyn Write,
        observer: &mut dyn Observer,
        consistency: &mut Consistency,
    ) -> Result<Summary, Error> {
        if self.writer.format() != Format::Annotated {
            let piece: Make<'_, _> = &|wrapper, input, bytes, account| {
                self.piece(
                    wrapper,
                    &Opened::new(input, bytes, &self.walk.settings.page_options(Some(wrapper)))?,
                    account,
                )
            };
            let mut document = Document::new(self.writer);
            let summary = self.each(observer, consistency, piece, |_, piece| document.add(piece, out))?;
            return document.finish(out).map(|()| summary);
        }
        let several = || {
            let finding = Finding::error("usage", "several annotated pages cannot go into one output");
            Error::from(finding.advise("add `--out-dir DIR`, or `--in-place`"))
        };
        if self.walk.pages.entries.len() > 1 {
            return Err(several());
        }
        let (whole, mut only): (Make<'_, _>, _) =
            (&|wrapper, input, bytes, account| self.whole(wrapper, input, bytes, account), None);
        let summary =
            self.each(observer, consistency, whole, |_, page| only.replace(page).map_or(Ok(()), |_| Err(several())))?;
        Ok(out.write_all(&only.unwrap_or_default()).map(|()| summary)?)
    }
}
