//! From what a field's locator found to its value: `split`, `missing`, `map`, `lookup`, `default`, `type` and nested `fields`.

use std::borrow::Cow;
use std::sync::Arc;

use super::{Above, Fault, Field, FieldReader, Group};
use crate::diagnostic::{Finding, Span, quoted};
use crate::extract::locator::{Hit, Miss, Search, Step, part_of};
use crate::extract::lookup::{self, Lookup};
use crate::extract::records::{Finder, Unit};
use crate::extract::template::{Context, Kind, Shape, Template};
use crate::extract::{Datum, Found, Tally};
use crate::page::View;
use crate::value::{self, Author};

pub(super) struct Refiner<'a, 'r, 'p> {
    pub reader: &'a FieldReader<'r, 'p>,
    pub field: &'p Field,
    pub context: &'a Context<'a, 'p>,
    pub findings: &'a mut Vec<Finding>,
    /// Who spelt the text that is being refined.
    pub author: Author,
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

    pub fn not_found(&mut self, miss: Option<Miss>) -> Found<'p> {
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
            let help = match self.reader.page_values {
                _ if self.reader.reading.page.has_cdata_tags_in(span)
                    && miss.is_some_and(|miss| matches!(self.field.locator.steps[miss.step].0, Step::Css(_))) =>
                {
                    "HTML within CDATA is a text to `css`, so cut it with `start` and `end`; if some records lack it, add `optional: true`"
                }
                Some(_) => {
                    "if some records lack it, add `optional: true` or a `default`; if this is no record, pass it over with `where`"
                }
                None => "no record is read without it; if some pages lack it, add `optional: true` or a `default`",
            };
            self.report(finding.advise(help), place);
        }
        if self.field.shape.is_list { Found::new(Datum::List(value.items().to_vec()), span) } else { value }
    }

    /// For a `required` field, unless it has an error already.
    pub fn refuse_empty(&mut self, span: Span) {
        if !self.findings.iter().any(Finding::is_error) {
            let message = format!("the field `{}` is empty, and `required`", self.field.shape.name);
            let help =
                "if a blank means \"as above\", add `fill: down`; if this is no record, pass it over with `where`";
            self.report(Finding::error("empty-field", message).advise(help), span);
        }
    }

    /// The value of a locator's matches, of which there is at least one.
    pub fn located(&mut self, hits: &[Hit<'p>], view: View<'p, '_>) -> Found<'p> {
        let FieldReader { reading, unit, .. } = *self.reader;
        let field = self.field;
        if field.is_link_as_text() {
            reading.note_ignored_base(&hits[0]);
        }
        if self.reader.page_values.is_none() {
            hits.iter().for_each(|hit| reading.note_invisible_text(view, hit.span));
        }
        if let Some(group) = &field.nested {
            return self.nested(group, hits.to_vec());
        }
        let search = Search { reading, view, unit, locator: &field.locator, warnings: self.findings };
        if !field.shape.is_list {
            let text = search.text(&hits[0]);
            return self.refine(text, hits[0].span);
        }
        let texts = hits.iter().map(|hit| (search.text(hit), hit.span)).collect();
        self.list(texts)
    }

    /// The field's `default`, else nothing.
    fn fallback(&mut self, own: &Found<'p>) -> Found<'p> {
        let Some(template) = &self.field.default else { return Found::new(Datum::Absent, own.span) };
        let context = Context { own: Some(own), ..*self.context };
        match template.evaluate(&context) {
            Ok(value) if template.prints_nothing(&context) || value.datum.is_empty() => {
                Found::new(Datum::Text("".into()), own.span)
            }
            Ok(value) => {
                let (value, author) = self.field.traced(template, value.into_owned(), &context);
                self.typed_as_by(author, value.datum, own.span)
            }
            Err(finding) => self.refused(finding, Datum::Absent, own.span),
        }
    }

    fn refused(&mut self, finding: Finding, datum: Datum<'p>, span: Span) -> Found<'p> {
        self.report(finding, span);
        Found::new(datum, span)
    }

    pub fn computed(&mut self, template: &Template, view: View<'p, '_>) -> Found<'p> {
        let value = match template.evaluate(self.context) {
            Ok(value) if template.prints_nothing(self.context) => Found::new(Datum::Absent, value.span),
            Ok(value) => value.into_owned(),
            Err(finding) => return self.refused(finding, Datum::Absent, self.context.span),
        };
        let (value, author) = self.field.traced(template, value, self.context);
        self.evaluated(value, author, view)
    }

    /// The field's value, from that of its template.
    pub fn evaluated(&mut self, value: Found<'p>, author: Author, view: View<'p, '_>) -> Found<'p> {
        self.author = author;
        let field = self.field;
        let is_untouched =
            field.locator.steps.is_empty() && field.map.is_none() && field.lookup.is_none() && field.split.is_none();
        let is_typed = |item: &Found<'_>| {
            matches!(item.datum, Datum::Number(_) | Datum::Date(_) | Datum::Duration(_) | Datum::Truth(_))
        };
        if is_untouched && !value.items().is_empty() && value.items().iter().all(is_typed) {
            let mut items: Vec<_> =
                value.items().iter().map(|item| self.typed(item.datum.clone(), item.span)).collect();
            let is_list = field.shape.is_list || matches!(value.datum, Datum::List(_));
            return if is_list { Found::new(Datum::List(items), value.span) } else { items.swap_remove(0) };
        }
        self.narrowed(&value, view)
    }

    /// A computed value after the steps and options that work on text.
    fn narrowed(&mut self, value: &Found<'p>, view: View<'p, '_>) -> Found<'p> {
        let field = self.field;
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
                None => self.fallback(value),
            },
        }
    }

    pub fn nested(&mut self, group: &'p Group, hits: Vec<Hit<'p>>) -> Found<'p> {
        let (span, mut records, mut faults) = (hits[0].span, Vec::new(), Vec::new());
        let (reader, label) = (self.reader, self.label());
        let mut above = Above::default();
        let mut visit = |unit: &Unit<'_, 'p>| {
            let (mut values, number) = (Vec::new(), records.len() + 1);
            let owner = || format!("item {number} in {label}");
            let page_values = Some(self.context.page);
            FieldReader { reading: reader.reading, unit, page_values, index: number, owner: &owner }.read(
                &group.fields,
                &mut above,
                &mut values,
                &mut faults,
            );
            records.push(Found::new(Datum::Record(Arc::clone(&group.names), values), unit.hit.outer()));
        };
        let is_empty_list = hits[0].is_no_item();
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
            0 if !is_cut && !is_empty_list => self.not_found(None),
            1.. if !self.field.shape.is_list => records.swap_remove(0),
            _ => Found::new(Datum::List(records), span),
        }
    }

    pub fn list(&mut self, texts: Vec<(Cow<'p, str>, Span)>) -> Found<'p> {
        let (whole, mut items) = (texts.first().map_or(self.context.span, |(_, span)| *span), Vec::new());
        for (text, span) in texts {
            // `n/a` is missing as a whole, even if `/` separates items.
            if self.is_missing(&text) {
                continue;
            }
            let separators = self.field.split.iter().flat_map(|separator| separator.find_iter(&text));
            let mut start = 0;
            for cut in separators.map(|cut| cut.range()).chain(std::iter::once(text.len()..text.len())) {
                let item = part_of(&text, std::mem::replace(&mut start, cut.end)..cut.start);
                items.extend((!item.is_empty()).then(|| self.refine(item, span)).filter(|item| !item.datum.is_empty()));
            }
        }
        Found::new(Datum::List(items), whole)
    }

    fn is_missing(&self, text: &str) -> bool {
        self.field.missing.iter().any(|missing| missing == text)
    }

    #[inline]
    pub fn refine(&mut self, text: Cow<'p, str>, span: Span) -> Found<'p> {
        if self.field.keeps_text() {
            return self.reader.reading.text_value(text, span);
        }
        let span = self.reader.reading.take_text(&text, span);
        self.translated(text, span)
    }

    fn translated(&mut self, text: Cow<'p, str>, span: Span) -> Found<'p> {
        if self.is_missing(&text) {
            return self.fallback(&Found::new(Datum::Absent, span));
        }
        if let Some(lookup) = &self.field.lookup {
            // Here `map` only mends the texts that it has.
            let mended = self.field.map.as_ref().and_then(|map| map.get(&text)).map_or(text, Cow::Borrowed);
            return self.looked_up(lookup, mended, span);
        }
        let Some(map) = &self.field.map else { return self.typed(Datum::Text(text), span) };
        match map.get(&text) {
            Some(mapped) => self.typed_as_by(Author::Wrapper, Datum::Text(mapped.into()), span),
            None if text.is_empty() => self.typed(Datum::Text(text), span),
            None if self.field.default.is_some() => self.fallback(&Found::new(Datum::Text(text), span)),
            None => self.refused(map.unmapped(&text), Datum::Text(text), span),
        }
    }

    fn looked_up(&mut self, lookup: &'p Lookup, text: Cow<'p, str>, span: Span) -> Found<'p> {
        if text.is_empty() {
            return self.typed(Datum::Text(text), span);
        }
        match lookup.find(&text) {
            Ok(found) if found.datum.is_empty() => self.fallback(&Found::new(Datum::Text(text), span)),
            Ok(found) => {
                let value = self.converted(Some(found.author), found.datum.clone(), span);
                self.reader.reading.keys.add_ground(lookup.number, &value, found.ground);
                value
            }
            Err(lookup::Miss::Several(finding)) => self.refused(finding, Datum::Text(text), span),
            Err(lookup::Miss::Unmatched) if self.field.default.is_some() => {
                self.fallback(&Found::new(Datum::Text(text), span))
            }
            Err(lookup::Miss::Unmatched) => {
                let (message, help) = lookup.unmatched(&text);
                if self.field.is_optional {
                    self.refused(Finding::warning("unmatched", message).advise(help), Datum::Absent, span)
                } else {
                    self.refused(Finding::error("unmatched", message).advise(help), Datum::Text(text), span)
                }
            }
        }
    }

    #[inline]
    fn typed(&mut self, datum: Datum<'p>, span: Span) -> Found<'p> {
        self.typed_as_by(self.author, datum, span)
    }

    #[inline]
    fn typed_as_by(&mut self, author: Author, datum: Datum<'p>, span: Span) -> Found<'p> {
        self.converted((author != Author::Page).then_some(author), datum, span)
    }

    /// Without an `author`, the page says who spelt the text at this span.
    #[inline]
    fn converted(&mut self, author: Option<Author>, datum: Datum<'p>, span: Span) -> Found<'p> {
        let Shape { kind, conventions, .. } = &self.field.shape;
        let author = || author.unwrap_or_else(|| self.reader.reading.author_of(span, &datum.text()));
        let spelling = || conventions.for_text(&datum.text(), author());
        let unfused = |is_number: bool| {
            let source = &self.reader.reading.page.source().text()[span.range()];
            if is_number {
                self.reader.reading.keys.seams.borrow().check(&datum.text(), span)?;
            }
            value::check_unfused(&datum.text(), source, is_number)
        };
        let converted = match (kind, &datum) {
            (Kind::Text | Kind::Html, _) | (Kind::Number, Datum::Number(_)) | (Kind::Duration, Datum::Duration(_)) => {
                return Found::new(datum, span);
            }
            (Kind::Date, Datum::Date(date)) => Ok(Datum::Date(date.under(conventions.partial))),
            (Kind::Url, _) if datum.is_empty() => return Found::new(datum, span),
            _ if datum.is_empty() => Ok(Datum::Absent),
            (Kind::Url, _) => {
                let reading = self.reader.reading;
                let base = reading.link_base().within(&reading.page.xml_bases(span.start()));
                let link = base.link_in(&reading.page.original_link(datum.text()), || reading.page.encoding());
                link.map(|link| Datum::Text(conventions.addresses.spell(link.into())))
            }
            (Kind::Number, _) => {
                unfused(true).and_then(|()| value::number(&datum.text(), &spelling())).map(Datum::Number)
            }
            (Kind::Date, _) => {
                unfused(false).and_then(|()| value::written_date(&datum.text(), &spelling())).map(Datum::Date)
            }
            (Kind::Duration, _) => {
                unfused(false).and_then(|()| value::duration(&datum.text(), &spelling())).map(Datum::Duration)
            }
            (Kind::Truth, _) => value::truth(&datum.text()).map(Datum::Truth),
        };
        match converted {
            Ok(datum) => Found::new(datum, span),
            Err(finding) => self.refused(finding, datum, span),
        }
    }
}
