//! What a wrapper reads on the pages, kept so that another wrapper can be compared with it.

use crate::diagnostic::Span;
use crate::extract::{Candidate, Datum, Found};
use crate::learn::letters::squeeze;
use crate::learn::{Cell, Sample, Value};
use crate::page::Page;
use crate::wrapper::Wrapper;

#[derive(Clone, Debug)]
pub struct Record {
    pub page: usize,
    pub span: Span,
    pub is_rejected: bool,
    /// Those that are not empty, each with its field.
    pub values: Vec<(String, Cell)>,
    /// The items of those that are lists.
    pub lists: Vec<(String, Vec<Cell>)>,
}

/// The records of one of a wrapper's parts, page by page.
pub fn read(wrapper: &Wrapper, part: usize, pages: &[Sample<'_>]) -> Vec<Record> {
    let mut records = Vec::new();
    for (page, sample) in pages.iter().enumerate() {
        let known = records.len();
        let read = wrapper.plan.read(sample.page, sample.url, &mut Vec::new(), &mut |found| {
            records.extend((found.part == part).then(|| Record::new(page, &found)));
        });
        if read.is_err() {
            records.truncate(known);
        }
    }
    records
}

/// The number of the smallest record that holds the start of a span.
pub fn holder(records: &[Record], page: usize, span: Span) -> Option<usize> {
    let holding = records.iter().enumerate().filter(|(_, record)| record.holds(page, span));
    holding.min_by_key(|(_, record)| record.span.len()).map(|(number, _)| number)
}

impl Record {
    fn new(page: usize, found: &Candidate<'_, '_>) -> Self {
        let filled = found.names.iter().zip(found.values).filter(|(_, value)| !value.datum.is_empty());
        let cell = |value: &Found<'_>| Cell { text: value.datum.text().into(), span: value.span };
        let lists = filled.clone().filter(|(_, value)| matches!(value.datum, Datum::List(_)));
        Self {
            page,
            span: found.context.span,
            is_rejected: found.is_rejected(),
            lists: lists.map(|(name, list)| (name.clone(), list.items().iter().map(cell).collect())).collect(),
            values: filled.map(|(name, value)| (name.clone(), cell(value))).collect(),
        }
    }

    /// The items of a list. A single value is its own one item.
    pub fn items(&self, field: &str) -> &[Cell] {
        match self.lists.iter().find(|(name, _)| name == field) {
            Some((_, items)) => items,
            None => self.get(field).map_or(&[], std::slice::from_ref),
        }
    }

    /// Whether some items have the text of each of a field's own.
    pub fn is_kept_in(&self, field: &str, items: &[Cell]) -> bool {
        self.items(field).iter().all(|own| items.iter().any(|item| item.text == own.text))
    }

    pub fn get(&self, field: &str) -> Option<&Cell> {
        self.values.iter().find(|(name, _)| name == field).map(|(_, cell)| cell)
    }

    pub fn text(&self, field: &str) -> &str {
        self.get(field).map_or("", |cell| &cell.text)
    }

    pub fn holds(&self, page: usize, span: Span) -> bool {
        self.page == page && self.span.range().contains(&span.start())
    }

    /// A place by which it is known again when the records are cut in another way: that of its tightest value.
    pub fn anchor(&self) -> Span {
        let inside = self.values.iter().map(|(_, cell)| cell.span).filter(|span| self.span.covers(*span));
        inside.min_by_key(|span| span.len()).unwrap_or(self.span)
    }

    /// One of its values as the page spells it, to learn from.
    pub fn example(&self, field: &str, page: &Page) -> Option<Value> {
        let cell = self.get(field)?;
        let source = page.text(cell.span);
        let is_as_spelt = !cell.text.contains('\n') && squeeze(&source).contains(&squeeze(&cell.text));
        let text = if is_as_spelt { cell.text.clone() } else { source.into() };
        (!text.is_empty()).then(|| Value { field: field.into(), text, span: Some(cell.span), origin: None })
    }
}
