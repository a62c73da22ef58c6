//! The main job: extract, map, check, emit.

use std::path::{Path, PathBuf};

use minijinja::Value;
use rustc_hash::FxHashMap;

use super::check::Consistency;
use super::output::Output;
use super::pages::Opened;
use super::records::{Account, Walk};
use super::{Observer, Summary};
use crate::catalog::Catalog;
use crate::diagnostic::{Error, Finding, Source, Span};
use crate::emit::annotated::Original;
use crate::emit::{Document, Format, Piece, Subject, Writer, write_whole};
use crate::extract::template::to_value;
use crate::extract::{Candidate, Found};
use crate::input::{Input, extension};
use crate::map::merge;
use crate::model::Claims;
use crate::page::decode;
use crate::wrapper::Wrapper;

pub enum Destination<'a> {
    One(Output<'a>),
    /// A file for each page.
    Folder(&'a Path),
    /// Each page is replaced by its annotated self.
    InPlace,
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
    if wrapper.is_mapped() { Ok(()) } else { Err(finding) }
}

/// The writer of a user's template, else of a format.
pub fn writer(format: Format, template: Option<&Path>) -> Result<Writer, Finding> {
    let Some(input) = template.map(Input::file) else { return Writer::new(format) };
    Writer::with_template(decode(&input.name(), input.read()?, None).source)
}

pub struct Run<'a> {
    pub walk: Walk<'a>,
    /// The one that the wrapper was compiled with.
    pub catalog: &'a Catalog,
    pub writer: &'a Writer,
}

impl Run<'_> {
    pub fn to(&self, destination: Destination<'_>, observer: &mut dyn Observer) -> Result<Summary, Error> {
        let Self { walk, catalog, writer } = self;
        check_mapped(walk.wrapper)?;
        let mut consistency = Consistency::default();
        consistency.use_ontologies(walk.wrapper.scope.ontologies());
        let writer = &writer.over(&[&walk.wrapper.scope], &[]);
        let job = Job { walk, catalog, writer, holds_claims: consistency.is_at_stake() };
        let summary = job.to(destination, observer, &mut consistency)?;
        consistency.report(observer);
        Ok(summary)
    }
}

/// What a page gives, with its claims if they are to be held.
type Product<T> = (T, Option<Claims>);

struct Job<'a> {
    walk: &'a Walk<'a>,
    catalog: &'a Catalog,
    writer: &'a Writer,
    holds_claims: bool,
}

impl Job<'_> {
    fn each<T: Send>(
        &self,
        observer: &mut dyn Observer,
        consistency: &mut Consistency,
        work: impl Fn(&Input, &mut Account) -> Result<Product<T>, Finding> + Sync,
        mut take: impl FnMut(T) -> Result<(), Error>,
    ) -> Result<Summary, Error> {
        self.walk.each(observer, work, |(product, claims)| {
            claims.iter().for_each(|claims| consistency.hold(claims));
            take(product)
        })
    }

    fn to(
        &self,
        destination: Destination<'_>,
        observer: &mut dyn Observer,
        consistency: &mut Consistency,
    ) -> Result<Summary, Error> {
        let inputs = self.walk.inputs(self.writer.template().map(Path::new));
        let targets = match destination {
            Destination::One(output) => {
                output.check(&inputs, self.walk.rejects)?;
                return self.to_one(output, observer, consistency);
            }
            Destination::Folder(folder) => self.targets(folder)?,
            Destination::InPlace => self.own_places()?,
        };
        if matches!(destination, Destination::Folder(_)) {
            targets.values().try_for_each(|target| inputs.spare(target))?;
        }
        self.walk.rejects.map_or(Ok(()), |path| inputs.spare(path))?;
        let work = |input: &Input, account: &mut Account| {
            self.whole(input, account).map(|(bytes, claims)| ((&targets[&input.path], bytes), claims))
        };
        self.each(observer, consistency, work, |(target, bytes)| write_whole(target, &bytes))
    }

    fn to_one(
        &self,
        output: Output<'_>,
        observer: &mut dyn Observer,
        consistency: &mut Consistency,
    ) -> Result<Summary, Error> {
        let is_annotated = self.writer.format() == Format::Annotated;
        if is_annotated && self.walk.pages.len() > 1 {
            let finding = Finding::error("usage", "several annotated pages cannot go into one output");
            return Err(finding.advise("add `--out-dir DIR`, or `--in-place`").into());
        }
        output.write(|out| {
            let mut document = Document::new(self.writer);
            let summary = if is_annotated {
                self.each(
                    observer,
                    consistency,
                    |input, account| self.whole(input, account),
                    |page| Ok(out.write_all(&page)?),
                )?
            } else {
                let work = |input: &Input, account: &mut Account| {
                    self.piece(&Opened::read(self.walk.wrapper, self.walk.settings, input)?, account)
                };
                self.each(observer, consistency, work, |piece| document.add(piece, out))?
            };
            document.finish(out)?;
            let is_kept = summary.has_product();
            Ok((summary, is_kept))
        })
    }

    /// The file in a folder for each page: its own path there, with the format's extension.
    fn targets(&self, folder: &Path) -> Result<FxHashMap<Option<PathBuf>, PathBuf>, Finding> {
        let (mut owners, ending) = (FxHashMap::default(), self.writer.format().extension());
        for input in self.walk.pages.iter().flatten() {
            let mut target = folder.join(&input.relative);
            if !ending.is_empty() {
                target.set_extension(ending);
            }
            if let Some(other) = owners.insert(target.clone(), input).filter(|other| other.path != input.path) {
                let message = format!(
                    "`{}` and `{}` would both be written to `{}`",
                    other.name(),
                    input.name(),
                    target.display()
                );
                return Err(Finding::error("overwrite", message).advise("rename one, or run them apart"));
            }
        }
        Ok(owners.into_iter().map(|(target, input)| (input.path.clone(), target)).collect())
    }

    fn own_places(&self) -> Result<FxHashMap<Option<PathBuf>, PathBuf>, Finding> {
        let place = |input: &Input| match &input.path {
            Some(path) if extension(path) != "gz" && path.is_file() => Ok((input.path.clone(), path.clone())),
            _ => Err(Finding::error("usage", format!("`{}` cannot be annotated in place", input.name()))
                .advise("only a plain file can; use `--out-dir`")),
        };
        self.walk.pages.iter().flatten().map(place).collect()
    }

    /// The output of one page alone.
    fn whole(&self, input: &Input, account: &mut Account) -> Result<Product<Vec<u8>>, Finding> {
        let open = |bytes| Opened::new(self.walk.wrapper, self.walk.settings, input, bytes);
        let mut bytes = input.read()?;
        if self.writer.format() != Format::Annotated {
            let (piece, claims) = self.piece(&open(bytes)?, account)?;
            return Ok((self.writer.whole(piece).map_err(|error| error.findings().swap_remove(0))?, claims));
        }
        let mut opened = open(bytes.clone())?;
        if opened.page.is_plain() {
            let finding = Finding::error("usage", "this file is not HTML, so markup cannot be put into it");
            return Err(finding.in_file(input.name()).advise("choose another `--format`"));
        }
        if let Some(stripped) = (Original { bytes: &bytes, decoded: &opened.decoded, page: &opened.page }).stripped() {
            (opened, bytes) = (open(stripped.clone())?, stripped);
        }
        let (piece, claims) = self.piece(&opened, account)?;
        let (head, body) = self.writer.annotation(&piece);
        Ok((Original { bytes: &bytes, decoded: &opened.decoded, page: &opened.page }.with(head, &body), claims))
    }

    fn piece(&self, opened: &Opened, account: &mut Account) -> Result<Product<Piece>, Finding> {
        let (wrapper, mut fields, mut records) = (self.walk.wrapper, Vec::new(), Vec::new());
        let value = |found: &Found<'_>| to_value(&found.datum);
        let claims = claims_of(wrapper, opened, account, |record| {
            if self.writer.template().is_some() {
                let names = wrapper.plan.page.iter().map(|field| field.shape.name.as_str());
                fields = names.zip(record.context.page.iter().map(value)).collect();
                let names = record.names.iter().map(String::as_str);
                records.push(Value::from_pairs(names.zip(record.values.iter().map(value))));
            }
        })?;
        let subject = Subject { fields, records, ..Subject::new(&claims, opened.url.as_str()) };
        let piece = self.writer.piece(&subject, &mut account.findings)?;
        if let Some(template) = self.writer.template().filter(|_| account.summary.records > 0) {
            self.read_back(&piece, template, opened, account)?;
        }
        Ok((piece, self.holds_claims.then_some(claims)))
    }

    /// Checks what a user's template wrote. If that has errors, the page gives no output.
    fn read_back(&self, piece: &Piece, template: &str, opened: &Opened, account: &mut Account) -> Result<(), Finding> {
        let ([header, footer], page) = (piece.frame.clone().unwrap_or_default(), opened.page.source().name());
        let source = Source::new(
            format!("<{template} on {page}>"),
            [&header, &piece.text, &footer].map(String::as_str).concat(),
        );
        let loaded = self.catalog.read_markup(source);
        let has_errors = loaded.findings.iter().any(Finding::is_error);
        account.findings.extend(loaded.findings);
        account.summary.claims = if has_errors { 0 } else { loaded.claims.count() };
        if has_errors {
            let finding =
                Finding::error("bad-template", format!("what `{template}` gives for this page is not written"));
            return Err(finding.in_file(page).advise("mend the faults above in the template"));
        }
        if loaded.claims.count() == 0 {
            let finding = Finding::warning("bad-template", format!("`{template}` gives no SHOE claim for this page"));
            account.findings.push(finding.in_file(page).advise("its output is written, and nothing in it is checked"));
        }
        Ok(())
    }
}
