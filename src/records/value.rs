//! A value that is typed, owned, and knows where on its page it stands.

use crate::diagnostic::Source;
use crate::extract::{Datum, Found};

/// A field of a record, or an item of a list.
#[derive(Clone, Debug, PartialEq)]
pub struct Field {
    value: Value,
    /// Only where the value does not hold its own text.
    spelling: Option<String>,
    line: usize,
    column: usize,
}

/// What a field holds, by its `type` in the wrapper.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// It was not found, or is one of the wrapper's `missing` texts. An empty cell is an empty text instead.
    Absent,
    /// A text, a URL or HTML.
    Text(String),
    /// A decimal such as `-1204.50`, with every digit that the page gave. It parses as `f64`, and if whole as `i64`.
    Number(String),
    /// In ISO 8601: `1989-01-09`, or in UTC `1989-01-09T14:30:00Z`. With `partial: keep` also `1989-01` or `1989`.
    Date(String),
    /// A length of time in ISO 8601: `PT3M7S`.
    Duration(String),
    /// Yes or no.
    Truth(bool),
    /// The items of a field with `many`, `split` or `lines`.
    List(Vec<Field>),
    /// The nested `fields` of a field, each with its name.
    Record(Vec<(String, Field)>),
}

impl Field {
    pub(super) fn named(names: &[String], values: &[Found<'_>], source: &Source) -> Vec<(String, Field)> {
        names.iter().cloned().zip(values.iter().map(|value| Field::new(value, source))).collect()
    }

    pub(crate) fn new(found: &Found<'_>, source: &Source) -> Self {
        let text = || found.datum.text().into_owned();
        let value = match &found.datum {
            Datum::Absent => Value::Absent,
            Datum::Text(_) => Value::Text(text()),
            Datum::Number(_) => Value::Number(text()),
            Datum::Date(_) => Value::Date(text()),
            Datum::Duration(_) => Value::Duration(text()),
            Datum::Truth(truth) => Value::Truth(*truth),
            Datum::List(items) => Value::List(items.iter().map(|item| Field::new(item, source)).collect()),
            Datum::Record(names, values) => Value::Record(Field::named(names, values, source)),
        };
        let spelling = value.own_text().is_none().then(text);
        let start = found.span.start();
        Self { value, spelling, line: source.line(start), column: source.column(start) }
    }

    /// Its value in its type.
    pub fn value(&self) -> &Value {
        &self.value
    }

    /// Its value as `shod extract` prints it in CSV.
    pub fn text(&self) -> &str {
        self.value.own_text().or(self.spelling.as_deref()).unwrap_or_default()
    }

    /// The line of the page on which its source starts, from 1. For an absent value, where it was looked for.
    pub fn line(&self) -> usize {
        self.line
    }

    /// The column of that place, from 1, in characters.
    pub fn column(&self) -> usize {
        self.column
    }
}

impl Value {
    /// The nearest `f64`, if it is a number.
    pub fn as_f64(&self) -> Option<f64> {
        if let Value::Number(digits) = self { digits.parse().ok() } else { None }
    }

    fn own_text(&self) -> Option<&str> {
        match self {
            Value::Text(text) | Value::Number(text) | Value::Date(text) | Value::Duration(text) => Some(text),
            _ => None,
        }
    }
}
