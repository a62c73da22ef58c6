//! The jobs. Each gives its result together with its report.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::UNIX_EPOCH;

use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use shod::{Format, Report};

use crate::options::{self, Input, inputs};
use crate::stream::Stream;
use crate::tables::{Rules, Table};
use crate::values::Converter;
use crate::{findings, worker};

type Object<'py> = Bound<'py, PyAny>;
/// A result, and a `shod.Report`.
type Reported<'py, T> = PyResult<(T, Object<'py>)>;

/// An answer's value in each column, if it has one.
type Row<'py> = Vec<Option<Object<'py>>>;

/// A compiled wrapper or project.
#[pyclass(frozen, from_py_object, module = "shod._native")]
#[derive(Clone)]
pub struct Wrapper(Arc<shod::Wrapper>);

#[pymethods]
impl Wrapper {
    fn text(&self) -> &str {
        self.0.text()
    }

    fn fields(&self) -> Vec<&str> {
        self.0.fields()
    }
}

/// An engine for one call, so that Ctrl-C stops no other.
#[pyclass(frozen, module = "shod._native")]
pub struct Engine(shod::Engine);

impl Engine {
    fn job<'py, T: Send + 'static>(
        &self,
        py: Python<'py>,
        job: impl FnOnce(&shod::Engine) -> Result<(T, Report), shod::Error> + Send + 'static,
    ) -> Reported<'py, T> {
        let (result, report) = worker::run(py, &self.0, job)?;
        Ok((result, findings::report(py, &report)?))
    }

    /// For a job whose report is all its result.
    fn report<'py>(
        &self,
        py: Python<'py>,
        job: impl FnOnce(&shod::Engine) -> Result<Report, shod::Error> + Send + 'static,
    ) -> PyResult<Object<'py>> {
        findings::report(py, &worker::run(py, &self.0, job)?)
    }
}

fn format_named(py: Python<'_>, name: &str) -> PyResult<Format> {
    name.parse().map_err(|finding: shod::Finding| findings::refused(py, finding))
}

fn borrowed(wrappers: &[Wrapper]) -> Vec<&shod::Wrapper> {
    wrappers.iter().map(|wrapper| &*wrapper.0).collect()
}

#[pymethods]
impl Engine {
    #[new]
    fn new(py: Python<'_>, options: Vec<(String, Object<'_>)>) -> PyResult<Self> {
        worker::guarded(py, || {
            let set = options.iter().try_fold(options::unset(), |set, (name, value)| options::set(set, name, value))?;
            set.build().map(Self).map_err(|error| findings::refused(py, error))
        })
    }

    fn wrapper(&self, py: Python<'_>, file: Input) -> PyResult<Wrapper> {
        worker::run(py, &self.0, |engine| engine.wrapper(file.input)).map(|wrapper| Wrapper(wrapper.into()))
    }

    /// Whether any of the files that are named after a wrapper is a page for it.
    fn has_pages_among(&self, py: Python<'_>, wrapper: Wrapper, files: Vec<Input>) -> PyResult<bool> {
        worker::run(py, &self.0, move |engine| Ok(!engine.pages_among(&wrapper.0, &inputs(files))?.is_empty()))
    }

    /// Gives the findings about the pages in place of a report, which would cost a small page much of its time.
    fn tables<'py>(
        &self,
        py: Python<'py>,
        pages: Vec<Input>,
        rules: Rules,
    ) -> PyResult<(Vec<Table>, Vec<Object<'py>>)> {
        let is_quick = matches!(&pages[..], [only] if only.is_small);
        let job = |engine: &shod::Engine| engine.tables(&inputs(pages), &rules.into());
        let (tables, report) =
            if is_quick { worker::run_here(py, || job(&self.0))? } else { worker::run(py, &self.0, job)? };
        Ok((tables.into_iter().map(Table).collect(), findings::list(py, report.findings())?))
    }

    /// The YAML of the wrapper for some pages' main records, and the job that reads them.
    fn guess(&self, py: Python<'_>, pages: Vec<Input>, table: Option<usize>) -> PyResult<(String, Stream)> {
        let (yaml, guess) = worker::run(py, &self.0, move |engine| {
            let guess = engine.guess(&inputs(pages), table)?;
            Ok((guess.to_yaml(""), guess))
        })?;
        let pages = guess.pages().to_vec();
        Ok((yaml, Stream::start(&self.0, guess.into_wrapper().into(), pages)?))
    }

    fn extract(&self, wrapper: Wrapper, pages: Vec<Input>) -> PyResult<Stream> {
        Stream::start(&self.0, wrapper.0, inputs(pages))
    }

    fn run<'py>(&self, py: Python<'py>, wrapper: Wrapper, pages: Vec<Input>, format: &str) -> Reported<'py, Vec<u8>> {
        let format = format_named(py, format)?;
        self.job(py, move |engine| {
            let mut out = Vec::new();
            let report = engine.run(&[&wrapper.0], &inputs(pages), format, &mut out)?;
            Ok((out, report))
        })
    }

    /// Gives whether the file was written.
    fn run_to_file<'py>(
        &self,
        py: Python<'py>,
        wrapper: Wrapper,
        pages: Vec<Input>,
        format: &str,
        file: PathBuf,
    ) -> Reported<'py, bool> {
        let format = format_named(py, format)?;
        self.job(py, move |engine| {
            let report = engine.run_to_file(&[&wrapper.0], &inputs(pages), format, file)?;
            Ok((report.has_output(), report))
        })
    }

    fn run_into<'py>(
        &self,
        py: Python<'py>,
        wrapper: Wrapper,
        pages: Vec<Input>,
        format: &str,
        folder: PathBuf,
    ) -> PyResult<Object<'py>> {
        let format = format_named(py, format)?;
        self.report(py, move |engine| engine.run_into(&[&wrapper.0], &inputs(pages), format, folder))
    }

    /// Each row is as `shod match` lists it.
    fn matches<'py>(&self, py: Python<'py>, project: Wrapper) -> Reported<'py, Vec<Object<'py>>> {
        let (matches, report) = self.job(py, move |engine| engine.matches(&project.0))?;
        let row = |pair: &shod::Match| {
            let [left, right] = pair.keys();
            let [left_at, right_at] = pair.places().map(|(file, line)| format!("{file}:{line}"));
            let verdict = if pair.is_same() { "same" } else { "unsure" };
            (verdict, left, right, pair.score(), pair.why(), left_at, right_at).into_bound_py_any(py)
        };
        Ok((matches.iter().map(row).collect::<PyResult<_>>()?, report))
    }

    /// Gives the wrapper's YAML, unless it goes to a file.
    fn learn<'py>(
        &self,
        py: Python<'py>,
        pages: Vec<Input>,
        examples: Option<Input>,
        ontology: Option<PathBuf>,
        file: Option<PathBuf>,
    ) -> Reported<'py, String> {
        let pages = inputs(pages);
        let examples = examples.map(|examples| examples.input);
        self.job(py, move |engine| match file {
            Some(file) => Ok((String::new(), engine.learn_to_file(&pages, examples, ontology.as_deref(), file)?)),
            None => engine.learn(&pages, examples, ontology.as_deref()),
        })
    }

    fn check<'py>(&self, py: Python<'py>, files: Vec<Input>, kb: Option<PathBuf>) -> PyResult<Object<'py>> {
        self.report(py, |engine| match kb {
            Some(kb) => engine.knowledge_base(kb)?.check(&inputs(files)),
            None => engine.check(&inputs(files)),
        })
    }

    /// Gives the columns and the rows.
    fn query<'py>(
        &self,
        py: Python<'py>,
        text: String,
        files: Vec<Input>,
        kb: Option<PathBuf>,
        decimals: bool,
    ) -> Reported<'py, (Vec<String>, Vec<Row<'py>>)> {
        let (answers, report) = self.job(py, move |engine| match kb {
            Some(kb) => engine.knowledge_base(kb)?.query(&text, &inputs(files)),
            None => engine.query(&text, &inputs(files)),
        })?;
        let converter = Converter::new(py, decimals)?;
        let row = |row: &Vec<Option<shod::Term>>| -> PyResult<Vec<_>> {
            py.check_signals()?;
            row.iter().map(|cell| cell.as_ref().map(|term| converter.term(term)).transpose()).collect()
        };
        let rows = answers.rows().iter().map(row).collect::<PyResult<_>>()?;
        Ok(((answers.columns().to_vec(), rows), report))
    }

    /// With a knowledge base, it reads that and no file.
    fn convert<'py>(
        &self,
        py: Python<'py>,
        files: Vec<Input>,
        format: &str,
        kb: Option<PathBuf>,
    ) -> Reported<'py, Vec<u8>> {
        let format = format_named(py, format)?;
        self.job(py, move |engine| {
            let mut out = Vec::new();
            let report = match kb {
                Some(kb) => engine.knowledge_base(kb)?.convert(format, &mut out)?,
                None => engine.convert(&inputs(files), format, &mut out)?,
            };
            Ok((out, report))
        })
    }

    /// Each row is as `shod diff --source` lists it.
    fn diff<'py>(&self, py: Python<'py>, old: Vec<Input>, new: Vec<Input>) -> Reported<'py, Vec<Object<'py>>> {
        let (differences, report) = self.job(py, |engine| engine.diff(&inputs(old), &inputs(new)))?;
        let row = |it: &shod::Difference| {
            let change = it.change().to_string();
            (change, it.key(), it.name(), it.old_value(), it.new_value(), it.old_place(), it.new_place())
                .into_bound_py_any(py)
        };
        Ok((differences.iter().map(row).collect::<PyResult<_>>()?, report))
    }

    fn store<'py>(
        &self,
        py: Python<'py>,
        kb: PathBuf,
        wrappers: Vec<Wrapper>,
        pages: Vec<Input>,
    ) -> PyResult<Object<'py>> {
        self.report(py, move |engine| engine.knowledge_base(kb)?.store(&borrowed(&wrappers), &inputs(pages)))
    }

    fn add<'py>(&self, py: Python<'py>, kb: PathBuf, files: Vec<Input>) -> PyResult<Object<'py>> {
        self.report(py, |engine| engine.knowledge_base(kb)?.add(&inputs(files)))
    }

    fn forget<'py>(&self, py: Python<'py>, kb: PathBuf, pattern: String) -> PyResult<Object<'py>> {
        self.report(py, move |engine| engine.knowledge_base(kb)?.forget(&pattern))
    }

    fn verify<'py>(&self, py: Python<'py>, kb: PathBuf) -> PyResult<Object<'py>> {
        self.report(py, |engine| engine.knowledge_base(kb)?.verify())
    }

    /// For each stored source its URL, its name, its claims, and when it was read in seconds since 1970.
    fn sources(&self, py: Python<'_>, kb: PathBuf) -> PyResult<Vec<(String, String, usize, u64)>> {
        let row = |source: shod::StoredSource| {
            let read_at = source.read_at.duration_since(UNIX_EPOCH).unwrap_or_default().as_secs();
            (source.url, source.name, source.claims, read_at)
        };
        Ok(worker::run(py, &self.0, |engine| engine.knowledge_base(kb)?.sources())?.into_iter().map(row).collect())
    }
}
