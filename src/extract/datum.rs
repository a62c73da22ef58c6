//! What a field holds. Text is borrowed from the page wherever the page spells it as it is shown.

use std::borrow::Cow;
use std::sync::Arc;

use crate::diagnostic::Span;
use crate::model::Number;
use crate::value::{Duration, WrittenDate};

#[derive(Clone, Debug, Default)]
pub enum Datum<'p> {
    /// Not found, or declared `missing`. An empty cell is an empty text instead.
    #[default]
    Absent,
    Text(Cow<'p, str>),
    Number(Number),
    Date(WrittenDate),
    Duration(Duration),
    Truth(bool),
    List(Vec<Found<'p>>),
    /// A nested record: its fields' names and values.
    Record(Arc<[String]>, Vec<Found<'p>>),
}

/// A value and the source that gave it.
#[derive(Clone, Debug, Default)]
pub struct Found<'p> {
    pub datum: Datum<'p>,
    pub span: Span,
}

impl<'p> Found<'p> {
    pub fn new(datum: Datum<'p>, span: Span) -> Self {
        Self { datum, span }
    }

    /// The items of a list; a single value is its own one item, and an empty one has none.
    pub fn items(&self) -> &[Found<'p>] {
        match &self.datum {
            Datum::List(items) => items,
            datum if datum.is_empty() => &[],
            _ => std::slice::from_ref(self),
        }
    }
}

impl Datum<'_> {
    pub fn is_empty(&self) -> bool {
        match self {
            Datum::Absent => true,
            Datum::Text(text) => text.is_empty(),
            Datum::List(items) => items.is_empty(),
            _ => false,
        }
    }

    /// As a cell of CSV: a list has an item a line, and a nested record is JSON.
    #[inline]
    pub fn text(&self) -> Cow<'_, str> {
        if let Datum::Text(text) = self { text.as_ref().into() } else { self.spelt() }
    }

    fn spelt(&self) -> Cow<'_, str> {
        match self {
            Datum::Absent => "".into(),
            Datum::Text(text) => text.as_ref().into(),
            Datum::Number(number) => number.as_str().into(),
            Datum::Date(date) => date.to_string().into(),
            Datum::Duration(duration) => duration.to_string().into(),
            Datum::Truth(truth) => if *truth { "true" } else { "false" }.into(),
            Datum::List(items) => items.iter().map(|item| item.datum.text()).collect::<Vec<_>>().join("\n").into(),
            Datum::Record(..) => {
                let mut json = Vec::new();
                self.write_json(&mut json);
                String::from_utf8_lossy(&json).into_owned().into()
            }
        }
    }

    /// A number is written with every digit that the page gave.
    pub fn write_json(&self, out: &mut Vec<u8>) {
        match self {
            Datum::Absent => out.extend(b"null"),
            Datum::Number(_) | Datum::Truth(_) => out.extend(self.text().as_bytes()),
            Datum::Text(_) | Datum::Date(_) | Datum::Duration(_) => write_json_string(&self.text(), out),
            Datum::List(items) => {
                out.push(b'[');
                for (index, item) in items.iter().enumerate() {
                    out.extend(&b","[..index.min(1)]);
                    item.datum.write_json(out);
                }
                out.push(b']');
            }
            Datum::Record(names, values) => {
                write_json_object(names.iter().map(String::as_str).zip(values.iter().map(|value| &value.datum)), out)
            }
        }
    }
}

pub fn write_json_object<'a>(members: impl Iterator<Item = (&'a str, &'a Datum<'a>)>, out: &mut Vec<u8>) {
    out.push(b'{');
    for (index, (name, datum)) in members.enumerate() {
        out.extend(&b","[..index.min(1)]);
        write_json_string(name, out);
        out.push(b':');
        datum.write_json(out);
    }
    out.push(b'}');
}

fn write_json_string(text: &str, out: &mut Vec<u8>) {
    serde_json::to_writer(out, text).expect("a string can always be written to memory");
}
