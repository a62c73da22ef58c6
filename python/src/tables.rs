//! A table stays in Rust until Python asks for a column, in the form that its DataFrame needs.

use pyo3::exceptions::PyIndexError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyList};
use shod::TableOptions;

use crate::findings;
use crate::values::Converter;

/// The attributes of a `TableRules` of `shod/_tables.py`.
#[derive(FromPyObject)]
pub struct Rules {
    select: Option<String>,
    header: Option<(usize, usize)>,
    drop: Option<String>,
    hidden: bool,
    types: Vec<(ColumnName, String)>,
    infers_types: bool,
    locale: Option<String>,
    missing: Vec<String>,
}

#[derive(FromPyObject)]
enum ColumnName {
    Text(String),
    Place(usize),
}

impl From<Rules> for TableOptions {
    fn from(rules: Rules) -> Self {
        let mut options = TableOptions::default().hidden(rules.hidden).infer_types(rules.infers_types);
        options = rules.select.iter().fold(options, |options, selector| options.select(selector));
        options = rules.header.iter().fold(options, |options, &(start, end)| options.header(start..end));
        options = rules.drop.iter().fold(options, |options, selector| options.drop(selector));
        options = rules.locale.iter().fold(options, |options, locale| options.locale(locale));
        options = rules.missing.iter().fold(options, |options, text| options.missing(text));
        rules.types.iter().fold(options, |options, (column, keys)| match column {
            ColumnName::Text(name) => options.typed(name, keys),
            ColumnName::Place(place) => options.typed_at(*place, keys),
        })
    }
}

/// A table of a page.
#[pyclass(frozen, module = "shod._native")]
pub struct Table(pub shod::Table);

impl Table {
    fn column(&self, place: usize) -> PyResult<&shod::Column> {
        self.0.columns().get(place).ok_or_else(|| PyIndexError::new_err("the table has no such column"))
    }
}

#[pymethods]
impl Table {
    /// Its file, line and number.
    fn place(&self) -> (&str, usize, usize) {
        (self.0.file(), self.0.line(), self.0.number())
    }

    fn titles(&self) -> Vec<String> {
        self.0.titles().to_vec()
    }

    fn has_header(&self) -> bool {
        self.0.has_header()
    }

    fn names(&self) -> Vec<&str> {
        self.0.columns().iter().map(shod::Column::name).collect()
    }

    fn height(&self) -> usize {
        self.0.lines().len()
    }

    fn lines(&self) -> Vec<usize> {
        self.0.lines().to_vec()
    }

    fn findings<'py>(&self, py: Python<'py>) -> PyResult<Vec<Bound<'py, PyAny>>> {
        findings::list(py, self.0.findings())
    }

    fn texts<'py>(&self, py: Python<'py>, place: usize) -> PyResult<Bound<'py, PyList>> {
        PyList::new(py, self.column(place)?.texts())
    }

    /// A column's texts as the two buffers of Arrow's `large_string`: offsets, and UTF-8.
    fn buffers<'py>(&self, py: Python<'py>, place: usize) -> PyResult<(Bound<'py, PyBytes>, Bound<'py, PyBytes>)> {
        let column = self.column(place)?;
        let texts = column.texts();
        let mut offsets = Vec::with_capacity((texts.len() + 1) * size_of::<u64>());
        let mut bytes = Vec::with_capacity(column.texts().map(str::len).sum());
        offsets.extend(0_u64.to_ne_bytes());
        for text in texts {
            bytes.extend_from_slice(text.as_bytes());
            offsets.extend((bytes.len() as u64).to_ne_bytes());
        }
        Ok((PyBytes::new(py, &offsets), PyBytes::new(py, &bytes)))
    }

    /// `None` if the column has no type.
    fn values<'py>(&self, py: Python<'py>, place: usize, decimals: bool) -> PyResult<Option<Vec<Bound<'py, PyAny>>>> {
        let Some(values) = self.column(place)?.values() else { return Ok(None) };
        let mut converter = Converter::new(py, decimals)?;
        values.iter().map(|value| converter.value(value)).collect::<PyResult<_>>().map(Some)
    }
}
