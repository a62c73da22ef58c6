//! Reads a record's fields in order: locates each, and refines what was found.

mod map;
mod refine;

use std::sync::Arc;

pub use map::Table;
use refine::Refiner;
use regex::Regex;

use super::locator::{Hit, Locator, Search, Step};
use super::records::{RecordLocator, Unit};
use super::template::{Context, Kind, Shape, Template};
use super::token::Cursor;
use super::{Found, Reading};
use crate::diagnostic::Finding;
use crate::page::{Page, Selector, View};
use crate::value::Base;

/// Records and their fields: a page's, or those nested in a field.
#[derive(Debug, Default)]
pub struct Group {
    pub records: RecordLocator,
    pub fields: Vec<Field>,
    pub names: Arc<[String]>,
}

#[derive(Debug, Default)]
pub struct Field {
    pub shape: Shape,
    /// For a computed field, only its steps on text.
    pub locator: Locator,
    pub value: Option<Template>,
    pub drop: Option<Arc<Selector>>,
    pub split: Option<Regex>,
    pub missing: Vec<String>,
    pub map: Option<Table>,
    pub default: Option<Template>,
    pub is_optional: bool,
    pub nested: Option<Group>,
}

impl Field {
    fn is_link_as_text(&self) -> bool {
        let is_link =
            |(step, _): &(Step, String)| matches!(step, Step::Attribute(name) if name.eq_ignore_ascii_case("href"));
        self.shape.kind == Kind::Text && self.locator.steps.last().is_some_and(is_link)
    }

    /// Reads this field alone from a whole page. One that is not found, or has a fault, is absent.
    pub fn read_from<'p>(&'p self, page: &'p Page, url: &'p Base) -> Found<'p> {
        let (reading, unit) = (Reading::new(page, url), Unit::of(Hit::of(page.span())));
        let reader = FieldReader { reading: &reading, unit: &unit, page_values: None, index: 1, owner: &String::new };
        let mut findings = Vec::new();
        let found = reader.field(self, &reader.context(&[]), &mut unit.hit.cursor(), &mut findings);
        if findings.iter().any(Finding::is_error) { Found::default() } else { found }
    }
}

/// A finding about one field of a record.
#[derive(Debug)]
pub struct Fault {
    pub field: usize,
    pub finding: Finding,
}

/// Reads the fields of one record.
pub struct FieldReader<'r, 'p> {
    pub reading: &'r Reading<'p>,
    pub unit: &'r Unit<'r, 'p>,
    pub page_values: Option<&'r [Found<'p>]>,
    pub index: usize,
    /// What labels call the record; empty for the page's own fields.
    pub owner: &'r dyn Fn() -> String,
}

impl<'p> FieldReader<'_, 'p> {
    /// A field with a fault is absent, or holds the text that did not fit, so that `where` can still look at it.
    pub fn read(&self, fields: &'p [Field], values: &mut Vec<Found<'p>>, faults: &mut Vec<Fault>) {
        let (mut cursor, mut findings) = (self.unit.hit.cursor(), Vec::new());
        for (number, field) in fields.iter().enumerate() {
            let value = self.field(field, &self.context(values), &mut cursor, &mut findings);
            values.push(value);
            if !findings.is_empty() {
                // Two fields that meet in a word would both warn of it.
                let said = |finding: &Finding| (finding.message().to_string(), finding.origin().map(|at| at.span));
                findings.retain(|new| new.is_error() || faults.iter().all(|old| said(&old.finding) != said(new)));
                faults.extend(findings.drain(..).map(|finding| Fault { field: number, finding }));
            }
        }
    }

    pub fn context<'c>(&'c self, fields: &'c [Found<'p>]) -> Context<'c, 'p> {
        let page = self.page_values.unwrap_or(fields);
        Context {
            fields,
            own: None,
            item: None,
            page,
            url: self.reading.url,
            index: self.index,
            span: self.unit.hit.outer(),
        }
    }

    #[inline]
    fn field(
        &self,
        field: &'p Field,
        context: &Context<'_, 'p>,
        cursor: &mut Cursor,
        findings: &mut Vec<Finding>,
    ) -> Found<'p> {
        let dropped = self.reading.dropped(field.drop.as_deref());
        let view = View { page: self.reading.page, dropped: dropped.as_deref().unwrap_or_default() };
        let mut refiner = Refiner { reader: self, field, context, findings };
        if let Some(template) = &field.value {
            return refiner.computed(template, view);
        }
        let mut search = Search {
            reading: self.reading,
            view,
            unit: self.unit,
            locator: &field.locator,
            warnings: refiner.findings,
        };
        let is_one_text = !field.shape.is_list && field.nested.is_none() && self.page_values.is_some();
        if is_one_text && let Some(found) = search.shortcut(cursor) {
            let Ok(span) = found else { return refiner.not_found(found.err()) };
            self.reading.spend(span.len());
            return refiner.refine(view.text(span), span);
        }
        let hits = match search.run(cursor) {
            Ok(hits) => hits,
            Err(miss) => return refiner.not_found(Some(miss)),
        };
        if field.is_link_as_text() {
            self.reading.note_ignored_base(&hits[0]);
        }
        if self.page_values.is_none() {
            hits.iter().for_each(|hit| self.reading.note_invisible_text(view, hit.span));
        }
        if let Some(group) = &field.nested {
            return refiner.nested(group, hits.into_vec());
        }
        if !field.shape.is_list {
            let text = search.text(&hits[0]);
            return refiner.refine(text, hits[0].span);
        }
        let texts: Vec<_> = hits.iter().map(|hit| (search.text(hit), hit.span)).collect();
        refiner.list(texts)
    }
}
