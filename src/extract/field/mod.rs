//! Reads a record's fields in order: locates each, and refines what was found.

mod fill;
mod map;
mod refine;

use std::sync::Arc;

use fill::Raw;
pub use fill::{Above, FillDown};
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
    pub is_required: bool,
    pub fill: Option<FillDown>,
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
    pub fn read(
        &self,
        fields: &'p [Field],
        above: &mut Above<'p>,
        values: &mut Vec<Found<'p>>,
        faults: &mut Vec<Fault>,
    ) {
        let (mut cursor, mut findings) = (self.unit.hit.cursor(), Vec::new());
        for (number, field) in fields.iter().enumerate() {
            let context = self.context(values);
            let value = match &field.fill {
                Some(fill) => {
                    let last = above.of_field(number, self.reading.page, self.unit);
                    self.filled(field, fill, last, &context, &mut cursor, &mut findings)
                }
                None => self.field(field, &context, &mut cursor, &mut findings),
            };
            if field.is_required && value.datum.is_empty() {
                Refiner { reader: self, field, context: &context, findings: &mut findings }.refuse_empty(value.span);
            }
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
            keys: &self.reading.keys,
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
        match search.run(cursor) {
            Ok(hits) => refiner.located(&hits, view),
            Err(miss) => refiner.not_found(Some(miss)),
        }
    }

    /// A field with `fill`. `last` is what it found above.
    fn filled(
        &self,
        field: &'p Field,
        fill: &FillDown,
        last: &mut Option<Raw<'p>>,
        context: &Context<'_, 'p>,
        cursor: &mut Cursor,
        findings: &mut Vec<Finding>,
    ) -> Found<'p> {
        let dropped = self.reading.dropped(field.drop.as_deref());
        let view = View { page: self.reading.page, dropped: dropped.as_deref().unwrap_or_default() };
        let start = *cursor;
        let found = match &field.value {
            Some(template) => {
                let Ok(value) = template.evaluate(context) else { return self.field(field, context, cursor, findings) };
                let is_blank = template.prints_nothing(context) || fill.is_blank(&value.datum.text());
                (!is_blank).then(|| Raw::Computed(value.into_owned()))
            }
            None => {
                let mut search = Search {
                    reading: self.reading,
                    view,
                    unit: self.unit,
                    locator: &field.locator,
                    warnings: findings,
                };
                let hits = search.run(cursor).unwrap_or_default();
                hits.iter().any(|hit| !fill.is_blank(&search.text(hit))).then(|| Raw::Located(hits.into_vec()))
            }
        };
        *last = found.or(last.take());
        let mut refiner = Refiner { reader: self, field, context, findings };
        match last {
            Some(Raw::Located(hits)) => refiner.located(hits, view),
            Some(Raw::Computed(value)) => refiner.evaluated(value.clone(), view),
            // With nothing above, it is a field like any other.
            None => {
                *cursor = start;
                self.field(field, context, cursor, findings)
            }
        }
    }
}
