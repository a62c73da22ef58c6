//! What a look-up searches: a table, the records of a wrapper, or the claims of markup or RDF.

use std::path::Path;
use std::sync::Arc;

use indexmap::IndexMap;

use super::Loader;
use crate::diagnostic::{Error, Finding, Source, Span, circle, count};
use crate::extract::lookup::{Cell, Row, Rows};
use crate::extract::{Candidate, Datum, Found};
use crate::input::{Input, Named, real_path};
use crate::model::Term;
use crate::open::{self, Holding, Language, Opened};
use crate::pipeline::extract;
use crate::pipeline::walk::{Assignment, Walk};
use crate::project::is_project;
use crate::rdf;
use crate::records::{PageReport, read_records};
use crate::value::Author;
use crate::wrapper::{RowReader, Surroundings, Wrapper};

const TABLE_WRAPPER: &str = "wrapper: 1\nrecords: {table: auto}\n";

/// A record's values, each under the name of its field.
struct NamedRow {
    source: Arc<Source>,
    cells: Vec<(String, Datum<'static>, Span, Author)>,
}

impl RowReader for Loader<'_> {
    fn rows(&self, path: &Path) -> Result<Arc<Rows>, Vec<Finding>> {
        let real = real_path(path);
        if let Some(rows) = self.rows.borrow().get(&real) {
            return Ok(Arc::clone(rows));
        }
        self.refuse_circle(path).map_err(|finding| vec![finding])?;
        self.waiting.borrow_mut().push(path.into());
        let rows = self.read(path).map(Arc::new).map_err(|error| error.findings());
        self.waiting.borrow_mut().pop();
        self.rows.borrow_mut().extend(rows.iter().map(|rows| (real.clone(), Arc::clone(rows))));
        rows
    }
}

impl Loader<'_> {
    fn refuse_circle(&self, path: &Path) -> Result<(), Finding> {
        let waiting = self.waiting.borrow();
        let Some(start) = waiting.iter().position(|other| real_path(other) == real_path(path)) else { return Ok(()) };
        let names = circle(waiting[start..].iter().map(|path| path.display()));
        Err(Finding::error("circle", format!("these wrappers look one another up in a circle: {names}"))
            .advise("give the list a wrapper of its own, which looks nothing up"))
    }

    fn read(&self, path: &Path) -> Result<Rows, Error> {
        let access = &self.settings.access;
        let files = open::list(access, &[Named::Path(path.into())], open::Wanted::PAGES).into_inputs()?;
        let text = match &files[..] {
            [file] if !open::Wanted::ARCHIVES.fits(file) => {
                open::text(access, file, None).ok().map(|it| (file, it.source))
            }
            _ => None,
        };
        match text.map(|(file, text)| (file, Language::of(&text), text)) {
            Some((_, Language::Wrapper, text)) if is_project(&text) => {
                Err(Finding::error("bad-setting", "a project cannot be looked up")
                    .advise("name one of its wrappers")
                    .into())
            }
            Some((file, Language::Wrapper, _)) => self.records(&self.wrappers(file, path)?, Vec::new(), path),
            Some((file, Language::Rdf(_), _)) => self.subjects(file),
            Some((file, ..)) if Holding::of(access, file) == Some(Holding::Instances) => self.subjects(file),
            _ => {
                let source = Source::new(path.display().to_string(), TABLE_WRAPPER);
                let wrapper = Wrapper::compile(source, Path::new(""), Surroundings::bare(access), Vec::new());
                self.records(&[wrapper.map_err(Error::Invalid)?], vec![Named::Path(path.into())], path)
            }
        }
    }

    /// A wrapper as each of the project's sources that it is; if it is none, by itself.
    fn wrappers(&self, file: &Input, path: &Path) -> Result<Vec<Wrapper>, Error> {
        let surroundings = Surroundings { catalog: None, ..self.surroundings() };
        let entries = self.project.get().into_iter().flat_map(|project| &project.sources).filter(|it| it.is_file(path));
        let loaded: Result<Vec<Wrapper>, _> =
            entries.filter_map(|entry| entry.load(surroundings).transpose()).collect();
        let mut wrappers = loaded.map_err(Error::Invalid)?;
        if wrappers.is_empty() {
            let surroundings =
                Surroundings { given: self.project.get().map(|project| &project.shared), ..surroundings };
            let wrapper = Wrapper::load(file, surroundings).and_then(|wrapper| wrapper.with_family(surroundings));
            wrappers.push(wrapper.map_err(Error::Invalid)?);
        }
        Ok(wrappers)
    }

    /// With no `pages`, each wrapper reads its own.
    fn records(&self, wrappers: &[Wrapper], pages: Vec<Named>, path: &Path) -> Result<Rows, Error> {
        let mut settings = self.settings.clone();
        // These two are meant for the pages of the job.
        settings.encoding = None;
        settings.max_pages = None;
        let assignments = Vec::from_iter(wrappers.iter().map(|wrapper| Assignment { wrapper, pages: pages.clone() }));
        let mut rows = Rows::default();
        let take = |records: Vec<NamedRow>| {
            for NamedRow { source, cells } in records {
                let cells = cells.into_iter().map(|(name, datum, span, author)| Cell {
                    column: rows.column(&name),
                    datum,
                    span,
                    author,
                });
                let cells = cells.collect::<Vec<_>>().into_iter().filter(|cell| !cell.datum.is_empty()).collect();
                rows.rows.push(Row { source, cells });
            }
            Ok(())
        };
        let mut findings = Vec::new();
        let summary = extract::each(&Walk::new(&settings, &assignments)?, named_rows, take, &mut findings)?;
        if !summary.is_whole() || summary.records == 0 {
            let finding = Finding::error("bad-setting", format!("`{}` gives no whole list to look up", path.display()));
            findings.push(finding.advise("name a table whose first row is its header, a wrapper with `pages`, or RDF"));
            return Err(Error::Invalid(findings));
        }
        rows.warnings = warnings(findings, path);
        Ok(rows)
    }

    /// A row for each subject, with a column for each relation.
    fn subjects(&self, file: &Input) -> Result<Rows, Error> {
        let catalog = self.settings.catalog()?;
        let mut findings = Vec::new();
        let loaded = catalog.load(file, catalog.open(file, &mut findings)?);
        findings.extend(loaded.findings);
        if findings.iter().any(Finding::is_error) {
            return Err(Error::Invalid(findings));
        }
        let mut rows = Rows { has_relations: true, ..Rows::default() };
        let key = rows.column(Rows::KEY);
        let mut subjects: IndexMap<Term, Vec<Cell>> = IndexMap::new();
        for triple in rdf::stated(&loaded.ontologies, &loaded.claims) {
            let own = || {
                vec![Cell { column: key, datum: datum_of(&triple.subject), span: triple.span, author: Author::Page }]
            };
            let cell = Cell {
                column: rows.column(&triple.predicate),
                datum: datum_of(&triple.object),
                span: triple.span,
                author: Author::Page,
            };
            subjects.entry(triple.subject.clone()).or_insert_with(own).push(cell);
        }
        rows.rows.extend(subjects.into_values().map(|cells| Row { source: Arc::clone(&loaded.claims.source), cells }));
        Ok(rows)
    }
}

/// The faults of the list are its own job's to tell. Here one warning says that it lacks something.
fn warnings(findings: Vec<Finding>, path: &Path) -> Vec<Finding> {
    let mut errors = findings.iter().filter(|finding| finding.is_error());
    let Some(first) = errors.next() else { return Vec::new() };
    let errors = count(errors.count() + 1, "error");
    let mut finding =
        Finding::warning("unmatched", format!("`{}` has {errors}, so some of it cannot be looked up", path.display()));
    if let Some(origin) = first.origin() {
        finding = finding.also(origin.clone(), first.message());
    }
    vec![finding.advise("`shod extract` shows them all")]
}

fn named_rows(wrapper: &Wrapper, opened: &Opened, report: &mut PageReport) -> Result<Vec<NamedRow>, Finding> {
    let source = opened.page.source();
    let author_of = |span| if opened.page.is_typed(span) { Author::Template } else { Author::Page };
    let mut rows = Vec::new();
    read_records(wrapper, opened, report, |record| {
        if !record.is_rejected() {
            let mut cells = Vec::new();
            for (name, value) in record.names.iter().zip(record.values) {
                let items = if value.items().is_empty() { std::slice::from_ref(value) } else { value.items() };
                cells.extend(items.iter().map(|item| (name.clone(), owned(item), item.span, author_of(item.span))));
            }
            cells.extend(
                key_of(wrapper, record, source).map(|key| (Rows::KEY.into(), key, record.context.span, Author::Page)),
            );
            rows.push(NamedRow { source: Arc::clone(source), cells });
        }
        Ok(())
    })?;
    Ok(rows)
}

/// That of a record's first instance, unless a field has the name of that column.
fn key_of(wrapper: &Wrapper, record: &Candidate<'_, '_>, source: &Arc<Source>) -> Option<Datum<'static>> {
    let key = wrapper.mappings[record.part].first_key(&record.context, source).unwrap_or_default();
    record.names.iter().all(|name| name != Rows::KEY).then(|| Datum::Text(key.to_string().into()))
}

fn owned(value: &Found<'_>) -> Datum<'static> {
    match &value.datum {
        Datum::Number(number) => Datum::Number(number.clone()),
        Datum::Date(date) => Datum::Date(*date),
        Datum::Truth(truth) => Datum::Truth(*truth),
        other => Datum::Text(other.text().into_owned().into()),
    }
}

fn datum_of(term: &Term) -> Datum<'static> {
    match &*term.value() {
        Term::Number(number) => Datum::Number(number.clone()),
        Term::Truth(truth) => Datum::Truth(*truth),
        _ => Datum::Text(rdf::spell(term).0.into_owned().into()),
    }
}
