//! Reads a record's fields: locates each, then applies `split`, `missing`, `map`, `default` and `type`.

use std::borrow::Cow;
use std::sync::Arc;

use regex::Regex;
use rustc_hash::FxHashMap;

use super::locator::{Hit, Locator, Miss, Search, part_of};
use super::records::{Finder, RecordLocator, Unit};
use super::template::{Context, Kind, Shape, Template};
use super::token::Cursor;
use super::{Datum, Found, Reading, Tally};
use crate::diagnostic::{Finding, Span, quoted, suggestion};
use crate::page::{Page, Selector, View};
use crate::value::{self, Base};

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
    /// Reads this field alone from a whole page. One that is not found, or has a fault, is absent.
    pub fn read_from<'p>(&'p self, page: &'p Page, url: &'p Base) -> Found<'p> {
        let (reading, unit) = (Reading::new(page, url), Unit::of(Hit::of(page.span())));
        let reader = FieldReader { reading: &reading, unit: &unit, page_values: None, index: 1, owner: &String::new };
        let mut findings = Vec::new();
        let found = reader.field(self, &reader.context(&[]), &mut unit.hit.cursor(), &mut findings);
        if findings.iter().any(Finding::is_error) { Found::default() } else { found }
    }
}

/// A field's `map`. Letter case counts only between texts that differ in nothing else.
#[derive(Debug, Default)]
pub struct Table {
    exact: FxHashMap<String, String>,
    folded: FxHashMap<String, Option<String>>,
}

impl Table {
    /// Gives the value that the text had before.
    pub fn insert(&mut self, text: &str, value: &str) -> Option<String> {
        let text = crate::page::collapse(text.into());
        let folded = self.folded.entry(text.to_lowercase()).or_insert_with(|| Some(value.into()));
        folded.take_if(|other| other != value);
        self.exact.insert(text.into(), value.into())
    }

    fn get(&self, text: &str) -> Option<&str> {
        self.exact.get(text).or_else(|| self.folded.get(&text.to_lowercase())?.as_ref()).map(String::as_str)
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
        let hits = match search.run(cursor) {
            Ok(hits) => hits,
            Err(miss) => return refiner.not_found(Some(miss)),
        };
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

/// Turns what one field's locator found into its value.
struct Refiner<'a, 'r, 'p> {
    reader: &'a FieldReader<'r, 'p>,
    field: &'p Field,
    context: &'a Context<'a, 'p>,
    findings: &'a mut Vec<Finding>,
}

impl<'p> Refiner<'_, '_, 'p> {
    fn label(&self) -> String {
        match (self.reader.owner)() {
            owner if owner.is_empty() => format!("page field `{}`", self.field.shape.name),
            owner => format!("field `{}` of {owner}", self.field.shape.name),
        }
    }

    fn report(&mut self, finding: Finding, span: Span) {
        self.findings.push(finding.at(self.reader.reading.page.source().at(span)).labelled(self.label()));
    }

    fn not_found(&mut self, miss: Option<Miss>) -> Found<'p> {
        let span = miss.map_or(self.context.span, |miss| miss.searched);
        let value = self.fallback(&Found::new(Datum::Absent, span));
        if self.field.default.is_none() && !self.field.is_optional {
            let step = miss.map_or("its locator".into(), |miss| quoted(&self.field.locator.steps[miss.step].1));
            let finding = Finding::error(
                "missing-field",
                format!("the field `{}` is not found: {step} matches nothing here", self.field.shape.name),
            );
            let place =
                if span.is_empty() || miss.is_some_and(|miss| miss.step == 0) { self.context.span } else { span };
            self.report(finding.advise("if some records lack it, add `optional: true` or a `default`; if this is no record, pass it over with `where`"), place);
        }
        if self.field.shape.is_list { Found::new(Datum::List(value.items().to_vec()), span) } else { value }
    }

    /// The field's `default`, else nothing.
    fn fallback(&mut self, own: &Found<'p>) -> Found<'p> {
        let Some(template) = &self.field.default else { return Found::new(Datum::Absent, own.span) };
        let context = Context { own: Some(own), ..*self.context };
        match template.evaluate(&context) {
            Ok(value) if template.prints_nothing(&context) || value.datum.is_empty() => {
                Found::new(Datum::Text("".into()), own.span)
            }
            Ok(value) => self.typed(value.into_owned().datum, own.span),
            Err(finding) => self.refused(finding, Datum::Absent, own.span),
        }
    }

    fn refused(&mut self, finding: Finding, datum: Datum<'p>, span: Span) -> Found<'p> {
        self.report(finding, span);
        Found::new(datum, span)
    }

    fn computed(&mut self, template: &Template, view: View<'p, '_>) -> Found<'p> {
        let value = match template.evaluate(self.context) {
            Ok(value) if template.prints_nothing(self.context) => Found::new(Datum::Absent, value.span),
            Ok(value) => value.into_owned(),
            Err(finding) => return self.refused(finding, Datum::Absent, self.context.span),
        };
        let field = self.field;
        let is_untouched = field.locator.steps.is_empty() && field.map.is_none() && field.split.is_none();
        if is_untouched
            && matches!(value.datum, Datum::Number(_) | Datum::Date(_) | Datum::Truth(_))
            && !field.shape.is_list
        {
            return self.typed(value.datum, value.span);
        }
        let mut texts = Vec::new();
        for item in value.items() {
            let mut unit = Unit::of(Hit::of(item.span));
            unit.hit.text = Some(item.datum.text().into_owned().into());
            let mut search = Search {
                reading: self.reader.reading,
                view,
                unit: &unit,
                locator: &field.locator,
                warnings: self.findings,
            };
            match search.run(&mut unit.hit.cursor()) {
                Ok(hits) => texts.extend(hits.iter().map(|hit| (search.text(hit), item.span))),
                Err(miss) if !field.shape.is_list => return self.not_found(Some(miss)),
                Err(_) => {}
            }
        }
        match value.datum {
            _ if field.shape.is_list => self.list(texts),
            Datum::List(_) => self.list(texts),
            _ => match texts.pop() {
                Some((text, span)) => self.refine(text, span),
                None => self.fallback(&value),
            },
        }
    }

    fn nested(&mut self, group: &'p Group, hits: Vec<Hit<'p>>) -> Found<'p> {
        let (span, mut records, mut faults) = (hits[0].span, Vec::new(), Vec::new());
        let (reader, label) = (self.reader, self.label());
        let mut visit = |unit: &Unit<'_, 'p>| {
            let (mut values, number) = (Vec::new(), records.len() + 1);
            let owner = || format!("item {number} in {label}");
            let page_values = Some(self.context.page);
            FieldReader { reading: reader.reading, unit, page_values, index: number, owner: &owner }.read(
                &group.fields,
                &mut values,
                &mut faults,
            );
            records.push(Found::new(Datum::Record(Arc::clone(&group.names), values), unit.hit.outer()));
        };
        let is_cut = self.field.locator.steps.iter().any(|(step, _)| step.is_cut());
        for hit in hits.into_iter().filter(|hit| !(is_cut && reader.reading.page.view().is_blank(hit.span))) {
            Finder {
                reading: reader.reading,
                locator: &group.records,
                tally: &mut Tally::default(),
                visit: &mut visit,
            }
            .find(hit);
        }
        self.findings.extend(faults.into_iter().map(|fault: Fault| fault.finding));
        match records.len() {
            0 if !is_cut => self.not_found(None),
            1.. if !self.field.shape.is_list => records.swap_remove(0),
            _ => Found::new(Datum::List(records), span),
        }
    }

    fn list(&mut self, texts: Vec<(Cow<'p, str>, Span)>) -> Found<'p> {
        let (whole, mut items) = (texts.first().map_or(self.context.span, |(_, span)| *span), Vec::new());
        // `n/a` is missing as a whole, even if `/` separates items.
        for (text, span) in
            texts.into_iter().filter(|(text, _)| !self.field.missing.iter().any(|missing| missing == text))
        {
            let (cuts, mut start) =
                (self.field.split.iter().flat_map(|separator| separator.find_iter(&text)).map(|cut| cut.range()), 0);
            for cut in cuts.chain(std::iter::once(text.len()..text.len())) {
                let item = part_of(&text, std::mem::replace(&mut start, cut.end)..cut.start);
                items.extend((!item.is_empty()).then(|| self.refine(item, span)).filter(|item| !item.datum.is_empty()));
            }
        }
        Found::new(Datum::List(items), whole)
    }

    fn refine(&mut self, text: Cow<'p, str>, span: Span) -> Found<'p> {
        let span = self.reader.reading.span_of(&text).filter(|_| !text.is_empty()).unwrap_or(span);
        self.reader.reading.spend(span.len().max(text.len()));
        if self.field.missing.iter().any(|missing| *missing == text) {
            return self.fallback(&Found::new(Datum::Absent, span));
        }
        let Some(map) = &self.field.map else { return self.typed(Datum::Text(text), span) };
        match map.get(&text) {
            Some(mapped) => self.typed(Datum::Text(mapped.into()), span),
            None if text.is_empty() => self.typed(Datum::Text(text), span),
            None if self.field.default.is_some() => self.fallback(&Found::new(Datum::Text(text), span)),
            None => {
                let mut known: Vec<&String> = map.exact.keys().take(1000).collect();
                known.sort();
                let help = format!(
                    "{}\nadd it to `map`, or give the field a `default`",
                    suggestion(&text, "mapped texts", known)
                );
                self.refused(
                    Finding::error("unmapped", format!("{} is not in this field's `map`", quoted(&text))).advise(help),
                    Datum::Text(text),
                    span,
                )
            }
        }
    }

    #[inline]
    fn typed(&mut self, datum: Datum<'p>, span: Span) -> Found<'p> {
        let Shape { kind, conventions, .. } = &self.field.shape;
        let converted = match (kind, &datum) {
            (Kind::Text | Kind::Html, _) | (Kind::Number, Datum::Number(_)) | (Kind::Date, Datum::Date(_)) => {
                return Found::new(datum, span);
            }
            (Kind::Url, _) if datum.is_empty() => return Found::new(datum, span),
            _ if datum.is_empty() => Ok(Datum::Absent),
            (Kind::Url, _) => self.reader.reading.link_base().link(&datum.text()).map(|link| Datum::Text(link.into())),
            (Kind::Number, _) => value::number(&datum.text(), conventions).map(Datum::Number),
            (Kind::Date, _) => value::date(&datum.text(), conventions).map(Datum::Date),
            (Kind::Truth, _) => value::truth(&datum.text()).map(Datum::Truth),
        };
        match converted {
            Ok(datum) => Found::new(datum, span),
            Err(finding) => self.refused(finding, datum, span),
        }
    }
}
