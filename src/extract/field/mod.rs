//! Reads a record's fields in order: locates each, and refines what was found.

mod fill;
mod map;
mod refine;

use std::sync::Arc;

pub use fill::Above;
use fill::Raw;
pub use map::Table;
use refine::Refiner;
use regex::Regex;

use super::locator::{Hit, Locator, Miss, Search, Step};
use super::lookup::Lookup;
use super::records::{RecordLocator, Unit};
use super::template::{Context, Kind, Shape, Template};
use super::token::Cursor;
use super::{Datum, Found, Reading};
use crate::diagnostic::{Finding, Span};
use crate::page::{Page, Selector, View};
use crate::value::{Author, Base};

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
    pub lookup: Option<Box<Lookup>>,
    pub default: Option<Template>,
    pub is_optional: bool,
    pub is_required: bool,
    pub fills_down: bool,
    pub nested: Option<Group>,
}

impl Field {
    /// Whether a text stands for the value above it, under `fill`. A ditto mark is given as `missing`.
    fn is_blank(&self, text: &str) -> bool {
        text.is_empty() || self.missing.iter().any(|missing| missing == text)
    }

    /// Whether its value is just the text that its locator finds.
    fn is_plain_text(&self) -> bool {
        let is_located = self.value.is_none() && self.drop.is_none() && self.nested.is_none() && !self.fills_down;
        is_located && !self.shape.is_list && !self.is_required && self.keeps_text()
    }

    /// Whether nothing translates or converts a text that was found.
    fn keeps_text(&self) -> bool {
        self.shape.kind == Kind::Text && self.missing.is_empty() && self.map.is_none() && self.lookup.is_none()
    }

    fn is_link_as_text(&self) -> bool {
        let is_link =
            |(step, _): &(Step, String)| matches!(step, Step::Attribute(name) if name.eq_ignore_ascii_case("href"));
        self.shape.kind == Kind::Text && self.locator.steps.last().is_some_and(is_link)
    }

    /// The value of one of its templates, with each typed value that was only printed typed again, and its author.
    fn traced<'p>(&self, template: &Template, mut value: Found<'p>, context: &Context<'_, 'p>) -> (Found<'p>, Author) {
        if !matches!(self.shape.kind, Kind::Number | Kind::Date | Kind::Duration) {
            return (value, Author::Page);
        }
        let mut author = None;
        let items = match &mut value.datum {
            Datum::List(items) => items,
            _ => std::slice::from_mut(&mut value),
        };
        for item in items {
            let Datum::Text(text) = &item.datum else { continue };
            match template.ingredients.typed_value(text, context) {
                Some(typed) => item.datum = typed,
                None => author = author.or_else(|| Some(template.ingredients.author(text, context).0)),
            }
        }
        (value, author.unwrap_or(Author::Template))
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
        self.reading.expect_fields();
        // A table's row without fields gives all its columns.
        if self.unit.rows.is_some() && fields.is_empty() {
            self.reading.take_all_text(self.unit.hit.span);
        }
        let (mut cursor, mut findings) = (self.unit.hit.cursor(), Vec::new());
        for (number, field) in fields.iter().enumerate() {
            if let Some(span) = self.place_of_plain_text(field, &mut cursor) {
                values.push(self.reading.text_value(self.reading.page.text(span), span));
                continue;
            }
            let context = self.context(values);
            let value = if field.fills_down {
                let last = above.of_field(number, self.reading.page, self.unit);
                self.filled(field, last, &context, &mut cursor, &mut findings)
            } else {
                self.field(field, &context, &mut cursor, &mut findings)
            };
            if field.is_required && value.datum.is_empty() {
                Refiner { reader: self, field, context: &context, findings: &mut findings, author: Author::Page }
                    .refuse_empty(value.span);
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

    /// Where a record's field is, if it is a plain text and a shortcut finds it. Most are, and need nothing else.
    #[inline(always)]
    fn place_of_plain_text(&self, field: &'p Field, cursor: &mut Cursor) -> Option<Span> {
        if self.page_values.is_none() || !field.is_plain_text() {
            return None;
        }
        let span = self.shortcut(field, self.reading.page.view(), cursor)?.ok()?;
        self.reading.spend(span.len());
        Some(span)
    }

    #[inline(always)]
    fn shortcut(&self, field: &'p Field, view: View<'p, '_>, cursor: &mut Cursor) -> Option<Result<Span, Miss>> {
        let Self { reading, unit, .. } = *self;
        Search { reading, view, unit, locator: &field.locator, warnings: &mut Vec::new() }.shortcut(cursor)
    }

    pub fn context<'c>(&'c self, fields: &'c [Found<'p>]) -> Context<'c, 'p> {
        let page = self.page_values.unwrap_or(fields);
        Context {
            fields,
            own: None,
            item: None,
            page,
            url: self.reading.url,
            file: self.reading.page.source().name(),
            keys: &self.reading.keys,
            index: self.index,
            span: self.unit.hit.outer(),
        }
    }

    #[inline(never)]
    fn field(
        &self,
        field: &'p Field,
        context: &Context<'_, 'p>,
        cursor: &mut Cursor,
        findings: &mut Vec<Finding>,
    ) -> Found<'p> {
        let dropped = self.reading.dropped(field.drop.as_deref());
        let view = View { page: self.reading.page, dropped: dropped.as_deref().unwrap_or_default() };
        let mut refiner = Refiner { reader: self, field, context, findings, author: Author::Page };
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
    #[inline(never)]
    fn filled(
        &self,
        field: &'p Field,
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
                let is_blank = template.prints_nothing(context) || field.is_blank(&value.datum.text());
                let (value, author) = field.traced(template, value.into_owned(), context);
                (!is_blank).then_some(Raw::Computed(value, author))
            }
            None => {
                let mut search = Search {
                    reading: self.reading,
                    view,
                    unit: self.unit,
                    locator: &field.locator,
                    warnings: findings,
                };
                let hits = match search.run(cursor) {
                    // The place is there and has text, so it is no blank, though a later step finds nothing in it.
                    Err(miss) if miss.step > 0 && !field.is_blank(&view.text(miss.searched)) => {
                        *last = None;
                        return Refiner { reader: self, field, context, findings, author: Author::Page }
                            .not_found(Some(miss));
                    }
                    found => found.unwrap_or_default(),
                };
                hits.iter().any(|hit| !field.is_blank(&search.text(hit))).then(|| Raw::Located(hits.into_vec()))
            }
        };
        *last = found.or(last.take());
        let mut refiner = Refiner { reader: self, field, context, findings, author: Author::Page };
        match last {
            Some(Raw::Located(hits)) => refiner.located(hits, view),
            Some(Raw::Computed(value, author)) => refiner.evaluated(value.clone(), *author, view),
            // With nothing above, it is a field like any other.
            None => {
                *cursor = start;
                self.field(field, context, cursor, findings)
            }
        }
    }
}
