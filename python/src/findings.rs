//! Findings, reports and errors, as the classes of `shod/_findings.py`. None of those keeps a page in memory.

use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::PyDict;

use crate::worker::guarded;

/// Why a job has no result.
pub enum Failure {
    Findings(Vec<shod::Finding>),
    /// The message of a panic.
    Bug(String),
}

fn module(py: Python<'_>) -> PyResult<&Bound<'_, PyModule>> {
    static MODULE: PyOnceLock<Py<PyModule>> = PyOnceLock::new();
    Ok(MODULE.get_or_try_init(py, || py.import("shod._findings").map(Bound::unbind))?.bind(py))
}

pub fn finding<'py>(py: Python<'py>, finding: &shod::Finding) -> PyResult<Bound<'py, PyAny>> {
    let fields = (
        finding.severity().to_string(),
        finding.code(),
        finding.message(),
        finding.file(),
        finding.line(),
        finding.column(),
        finding.help(),
        guarded(py, || Ok(finding.to_string()))?,
    );
    module(py)?.call_method1("Finding", fields)
}

pub fn list<'py>(py: Python<'py>, findings: &[shod::Finding]) -> PyResult<Vec<Bound<'py, PyAny>>> {
    findings.iter().map(|one| py.check_signals().and_then(|()| finding(py, one))).collect()
}

pub fn report<'py>(py: Python<'py>, report: &shod::Report) -> PyResult<Bound<'py, PyAny>> {
    let counts = [
        ("pages", report.pages()),
        ("unchanged", report.unchanged()),
        ("passed_over", report.passed_over()),
        ("records", report.records()),
        ("rejected", report.rejected()),
        ("claims", report.claims()),
        ("merged", report.merged()),
    ];
    let by_name = PyDict::new(py);
    counts.into_iter().try_for_each(|(name, count)| by_name.set_item(name, count))?;
    let shacl = guarded(py, || Ok(report.to_shacl()))?;
    module(py)?.call_method1("Report", (list(py, report.findings())?, by_name, report.is_whole(), shacl))
}

/// A `shod.Error`.
pub fn raised(py: Python<'_>, failure: &Failure) -> PyErr {
    let made = module(py).and_then(|module| match failure {
        Failure::Findings(findings) => module.call_method1("Error", (list(py, findings)?,)),
        Failure::Bug(message) => module.call_method1("bug", (message,)),
    });
    made.map_or_else(|other| other, PyErr::from_value)
}

pub fn refused(py: Python<'_>, error: impl Into<shod::Error>) -> PyErr {
    raised(py, &Failure::Findings(error.into().findings()))
}
