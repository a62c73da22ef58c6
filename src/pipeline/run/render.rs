//! What a run makes of one page, on any thread: its claims, and its piece of an output or an output of its own.

use minijinja::Value;

use crate::catalog::Catalog;
use crate::diagnostic::{Finding, Source};
use crate::emit::annotated::Original;
use crate::emit::{Piece, Subject, Writer};
use crate::extract::Found;
use crate::extract::template::to_value;
use crate::input::Access;

use crate::open::{self, Opened};
use crate::pipeline::walk::{Reader, Visit, VisitReport};
use crate::records::{PageClaims, PageReport};

pub trait Render: Sync {
    type Output: Send + 'static;

    fn render(&self, visit: &Visit<'_>, bytes: Vec<u8>, report: &mut VisitReport) -> Rendered<Self::Output>;

    /// All that decides the output beside the claims, for the digest by which an output is known to be current.
    fn recipe(&self, _access: &Access) -> Vec<Vec<u8>> {
        Vec::new()
    }
}

pub struct Rendered<T> {
    /// `None` if every wrapper failed.
    pub output: Option<T>,
    /// For each reader; `None` if it failed.
    pub claims: Vec<Option<PageClaims>>,
}

/// For a run that writes nothing.
pub struct ClaimsOnly;

impl Render for ClaimsOnly {
    type Output = ();

    fn render(&self, visit: &Visit<'_>, bytes: Vec<u8>, report: &mut VisitReport) -> Rendered<()> {
        let claims = visit.read_each(bytes, report, |reader, bytes, report| {
            visit.claims_in_parts(reader, &visit.open(reader, bytes)?, report)
        });
        Rendered { output: claims.iter().any(Option::is_some).then_some(()), claims }
    }
}

/// For one output of all pages.
pub struct Pieces<'a>(pub &'a Renderer<'a>);

impl Render for Pieces<'_> {
    type Output = Vec<Piece>;

    fn render(&self, visit: &Visit<'_>, bytes: Vec<u8>, report: &mut VisitReport) -> Rendered<Vec<Piece>> {
        let (pieces, claims) = self.0.pieces(visit, bytes, report);
        Rendered { output: Some(visit.new_results(pieces)).filter(|pieces| !pieces.is_empty()), claims }
    }
}

/// For an output of each page's own.
pub struct WholePage<'a>(pub &'a Renderer<'a>);

impl Render for WholePage<'_> {
    type Output = Vec<u8>;

    fn render(&self, visit: &Visit<'_>, bytes: Vec<u8>, report: &mut VisitReport) -> Rendered<Vec<u8>> {
        if self.0.writer.format().is_whole_page() {
            return self.0.annotated(visit, bytes, report);
        }
        let (pieces, claims) = self.0.pieces(visit, bytes, report);
        let pieces: Vec<Piece> = pieces.into_iter().flatten().collect();
        match (!pieces.is_empty()).then(|| self.0.writer.whole(pieces)).transpose() {
            Ok(output) => Rendered { output, claims },
            Err(error) => {
                report.findings.extend(error.findings());
                report.errors += 1;
                report.summary.failed = 1;
                Rendered { output: None, claims: claims.iter().map(|_| None).collect() }
            }
        }
    }

    fn recipe(&self, access: &Access) -> Vec<Vec<u8>> {
        let template = self.0.writer.template().and_then(|path| access.read_file(path).ok());
        std::iter::once(format!("{:?}", self.0.writer.format()).into_bytes()).chain(template).collect()
    }
}

pub struct Renderer<'a> {
    pub writer: Writer,
    /// Set if the writer is a user's template.
    pub catalog: Option<&'a Catalog>,
}

/// A page without the markup of an earlier run.
struct Unmarked {
    bytes: Vec<u8>,
    opened: Opened,
}

impl Unmarked {
    fn open(visit: &Visit<'_>, reader: &Reader<'_>, bytes: Vec<u8>) -> Result<Self, Finding> {
        let new = |bytes: Vec<u8>| Ok(Self { opened: visit.open_as_it_is(reader, bytes.clone())?, bytes });
        // Markup goes into the page alone if its saved headers describe an encoding that is then undone.
        let body = open::without_head(&reader.input, bytes.clone())?.bytes;
        let page: Self = new(if body.len() == bytes.len() { bytes } else { body })?;
        if page.opened.page.is_plain() || page.opened.page.is_xml() {
            let finding = Finding::error("usage", "this file is not HTML, so markup cannot be put into it");
            return Err(finding.in_file(reader.input.name()).advise("choose another `--format`"));
        }
        page.original().stripped().map_or(Ok(page), new)
    }

    fn original(&self) -> Original<'_> {
        Original { bytes: &self.bytes, decoded: &self.opened.decoded, page: &self.opened.page }
    }
}

impl Renderer<'_> {
    /// Both lists have an item for each reader.
    fn pieces(
        &self,
        visit: &Visit<'_>,
        bytes: Vec<u8>,
        report: &mut VisitReport,
    ) -> (Vec<Option<Piece>>, Vec<Option<PageClaims>>) {
        let read =
            |reader: &Reader<'_>, bytes, report: &mut _| self.piece(visit, reader, &visit.open(reader, bytes)?, report);
        visit.read_each(bytes, report, read).into_iter().map(Option::unzip).unzip()
    }

    fn annotated(&self, visit: &Visit<'_>, bytes: Vec<u8>, report: &mut VisitReport) -> Rendered<Vec<u8>> {
        let mut unmarked = None;
        let results = visit.read_each(bytes, report, |reader, bytes, report| {
            let page = unmarked.insert(Unmarked::open(visit, reader, bytes)?);
            self.piece(visit, reader, &page.opened, report)
        });
        let (pieces, claims): (Vec<_>, Vec<_>) = results.into_iter().map(Option::unzip).unzip();
        let pieces: Vec<Piece> = pieces.into_iter().flatten().collect();
        let output = unmarked.filter(|_| !pieces.is_empty()).map(|page| self.writer.annotate(page.original(), &pieces));
        Rendered { output, claims }
    }

    fn piece(
        &self,
        visit: &Visit<'_>,
        reader: &Reader<'_>,
        opened: &Opened,
        report: &mut PageReport,
    ) -> Result<(Piece, PageClaims), Finding> {
        if !self.writer.takes_parts() {
            return self.whole_piece(visit, reader, opened, report);
        }
        let claims = visit.claims_in_parts(reader, opened, report)?;
        let mut piece = Piece::default();
        claims.each_part(|part| {
            let subject = Subject { reader: reader.number, ..Subject::new(part, opened.url.as_str()) };
            self.writer.extend(&mut piece, subject, &mut report.findings)
        })?;
        Ok((piece, claims))
    }

    fn whole_piece(
        &self,
        visit: &Visit<'_>,
        reader: &Reader<'_>,
        opened: &Opened,
        report: &mut PageReport,
    ) -> Result<(Piece, PageClaims), Finding> {
        let mut fields = Vec::new();
        let mut records = Vec::new();
        let value = |found: &Found<'_>| to_value(&found.datum);
        let claims = visit.claims(reader, opened, report, |record| {
            if self.writer.template().is_some() {
                let names = reader.wrapper.plan.page.iter().map(|field| field.shape.name.as_str());
                fields = names.zip(record.context.page.iter().map(value)).collect();
                let names = record.names.iter().map(String::as_str);
                records.push(Value::from_pairs(names.zip(record.values.iter().map(value))));
            }
        })?;
        let subject = Subject { fields, records, reader: reader.number, ..Subject::new(&claims, opened.url.as_str()) };
        let piece = self.writer.piece(&subject, &mut report.findings)?;
        if report.summary.records > 0 {
            self.read_back(&piece, opened.page.source().name(), report)?;
        }
        Ok((piece, PageClaims::Held(claims)))
    }

    /// Checks what a user's template wrote. If that has errors, the page gives no output.
    fn read_back(&self, piece: &Piece, page: &str, report: &mut PageReport) -> Result<(), Finding> {
        let Some((template, catalog)) = self.writer.template().zip(self.catalog) else { return Ok(()) };
        let loaded = catalog.read_markup(Source::new(format!("<{template} on {page}>"), piece.framed()));
        let has_errors = loaded.findings.iter().any(Finding::is_error);
        report.findings.extend(loaded.findings);
        report.summary.claims = if has_errors { 0 } else { loaded.claims.count() };
        if has_errors {
            let message = format!("what `{template}` gives for this page is not written");
            return Err(Finding::error("bad-template", message)
                .in_file(page)
                .advise("mend the faults above in the template"));
        }
        if loaded.claims.count() == 0 {
            let finding = Finding::warning("bad-template", format!("`{template}` gives no SHOE claim for this page"));
            report.findings.push(finding.in_file(page).advise("its output is written, and nothing in it is checked"));
        }
        Ok(())
    }
}
