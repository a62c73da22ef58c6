//! Typed values, records and terms as Python's own types. `shod/_values.py` says which.

use std::collections::HashMap;

use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList, PyString};
use shod::{Term, Value};

pub struct Converter<'py> {
    module: Bound<'py, PyModule>,
    /// The function that reads a number.
    number: Bound<'py, PyAny>,
    record: Bound<'py, PyAny>,
    /// The names of fields and files, so that all records share them.
    names: HashMap<String, Bound<'py, PyString>>,
}

impl<'py> Converter<'py> {
    /// With `decimals`, every number is a `Decimal`.
    pub fn new(py: Python<'py>, decimals: bool) -> PyResult<Self> {
        let module = py.import("shod._values")?;
        let number = module.getattr(if decimals { "Decimal" } else { "number" })?;
        Ok(Self { number, record: module.getattr("Record")?, module, names: HashMap::new() })
    }

    fn name(&mut self, name: &str) -> Bound<'py, PyString> {
        if let Some(known) = self.names.get(name) {
            return known.clone();
        }
        let made = PyString::new(self.module.py(), name);
        self.names.insert(name.into(), made.clone());
        made
    }

    pub fn record(&mut self, record: &shod::Record) -> PyResult<Bound<'py, PyAny>> {
        let py = self.module.py();
        let made = self.record.call0()?;
        for (name, _) in record.fields() {
            let value = self.value(record.value(name).unwrap_or(&Value::Absent))?;
            made.set_item(self.name(name), value)?;
        }
        made.setattr(pyo3::intern!(py, "file"), self.name(record.file()))?;
        made.setattr(pyo3::intern!(py, "line"), record.line())?;
        made.setattr(pyo3::intern!(py, "part"), record.part())?;
        Ok(made)
    }

    pub fn value(&mut self, value: &Value) -> PyResult<Bound<'py, PyAny>> {
        let py = self.module.py();
        match value {
            Value::Text(text) => text.into_bound_py_any(py),
            Value::Number(digits) => self.number.call1((digits,)),
            Value::Date(date) => self.module.call_method1("date", (date,)),
            Value::Duration(duration) => self.module.call_method1("duration", (duration,)),
            Value::Truth(truth) => truth.into_bound_py_any(py),
            Value::List(items) => {
                let items: PyResult<Vec<_>> = items.iter().map(|item| self.value(item.value())).collect();
                Ok(PyList::new(py, items?)?.into_any())
            }
            Value::Record(fields) => {
                let made = PyDict::new(py);
                for (name, field) in fields {
                    made.set_item(self.name(name), self.value(field.value())?)?;
                }
                Ok(made.into_any())
            }
            Value::Absent => Ok(py.None().into_bound(py)),
            other => format!("{other:?}").into_bound_py_any(py),
        }
    }

    pub fn term(&self, term: &Term) -> PyResult<Bound<'py, PyAny>> {
        let py = self.module.py();
        match term {
            Term::Key(key) => self.module.call_method1("Key", (key,)),
            Term::Number(digits) => self.number.call1((digits,)),
            Term::Date(date) => self.module.call_method1("date", (date,)),
            Term::Truth(truth) => truth.into_bound_py_any(py),
            Term::Tagged { text, language } => self.module.call_method1("tagged", (text, language)),
            Term::Typed { text, datatype } => self.module.call_method1("typed", (text, datatype)),
            other => other.text().into_bound_py_any(py),
        }
    }
}
