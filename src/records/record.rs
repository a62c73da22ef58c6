//! A record that owns its values.

use std::sync::Arc;

use super::{Field, PageReport, Value, read_records};
use crate::diagnostic::Finding;
use crate::open::Opened;
use crate::wrapper::Wrapper;

/// One record of a page.
#[derive(Clone, Debug)]
pub struct Record {
    file: Arc<str>,
    line: usize,
    part: Option<String>,
    fields: Vec<(String, Field)>,
}

/// The records of a page that are not rejected.
pub fn records_of(wrapper: &Wrapper, opened: &Opened, report: &mut PageReport) -> Result<Vec<Record>, Finding> {
    let source = opened.page.source();
    let file: Arc<str> = source.name().into();
    let mut records = Vec::new();
    read_records(wrapper, opened, report, |record| {
        if !record.is_rejected() {
            records.push(Record {
                file: Arc::clone(&file),
                line: source.first_line(record.context.span),
                part: wrapper.plan.parts[record.part].name.clone(),
                fields: Field::named(record.names, record.values, source),
            });
        }
        Ok(())
    })?;
    Ok(records)
}

impl Record {
    /// The page's file or URL.
    pub fn file(&self) -> &str {
        &self.file
    }

    /// The line of the page on which it starts, from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    /// The `name` of the wrapper's part that found it, if that has one.
    pub fn part(&self) -> Option<&str> {
        self.part.as_deref()
    }

    /// A field's value as `shod extract` prints it; `None` if the wrapper has no such field.
    pub fn get(&self, field: &str) -> Option<&str> {
        self.field(field).map(Field::text)
    }

    /// A field's value in its type; `None` if the wrapper has no such field.
    pub fn value(&self, field: &str) -> Option<&Value> {
        self.field(field).map(Field::value)
    }

    /// A field with its place on the page; `None` if the wrapper has no such field.
    pub fn field(&self, name: &str) -> Option<&Field> {
        self.fields.iter().find(|(known, _)| known == name).map(|(_, field)| field)
    }

    /// Each field's name and value as text, in the wrapper's order.
    pub fn fields(&self) -> impl Iterator<Item = (&str, &str)> {
        self.fields.iter().map(|(name, field)| (name.as_str(), field.text()))
    }
}
