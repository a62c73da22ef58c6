//! Applies a locator's steps to one record.

use std::borrow::Cow;

use smallvec::smallvec;

use super::{Hit, Hits, Locator, Miss, Reads, Step};
use crate::diagnostic::{Finding, Span, quoted};
use crate::extract::label::{further_label, unread_line};
use crate::extract::records::Unit;
use crate::extract::token::Cursor;
use crate::extract::{Label, Place, Reading, Tokens};
use crate::page::{Cell, Control, ElementId, Kind, Matcher, Selector, View, collapse};

/// One search in one record.
pub struct Search<'s, 'p> {
    pub reading: &'s Reading<'p>,
    pub view: View<'p, 's>,
    pub unit: &'s Unit<'s, 'p>,
    pub locator: &'s Locator,
    pub warnings: &'s mut Vec<Finding>,
}

impl<'p> Search<'_, 'p> {
    /// The matches: one, unless the locator wants many or cuts. A search by tokens that succeeds moves the cursor.
    pub fn run(&mut self, cursor: &mut Cursor) -> Result<Hits<'p>, Miss> {
        self.run_steps(&self.locator.steps, self.unit.hit.clone(), cursor)
    }

    pub(super) fn run_steps(
        &mut self,
        steps: &[(Step, String)],
        start: Hit<'p>,
        cursor: &mut Cursor,
    ) -> Result<Hits<'p>, Miss> {
        let many = self.locator.many;
        let mut hits: Hits<'p> = smallvec![start];
        // Several cells under one column are one value, until a step picks among them.
        let mut are_cells = false;
        for (number, (step, _)) in steps.iter().enumerate() {
            let is_filtered =
                matches!(steps.get(number + 1), Some((Step::Having(_) | Step::Attribute(_) | Step::Json(_), _)));
            let (cursor, all) = ((number == 0).then_some(*cursor), many || is_filtered);
            let mut found = Hits::new();
            match (step, are_cells && !many && hits.len() > 1) {
                (Step::Line(number), true) => found.extend(self.line(&hits, *number)),
                (Step::Other(_) | Step::Regex(_), true) => self.apply(step, &self.joined(&hits), None, all, &mut found),
                (Step::Label(label), _) => {
                    hits.iter().for_each(|hit| self.labelled(label, hit, all, number + 1 == steps.len(), &mut found))
                }
                _ => hits.iter().for_each(|hit| self.apply(step, hit, cursor, all, &mut found)),
            }
            if found.is_empty() {
                return Err(Miss { step: number, searched: hits.first().map_or(self.unit.hit.span, |hit| hit.span) });
            }
            are_cells = matches!(step, Step::Column(_) | Step::RowHeading | Step::ColumnHeading);
            let is_cut = steps[..=number].iter().any(|(step, _)| step.is_cut());
            if !(many || is_filtered || are_cells || is_cut) {
                found.truncate(1);
            }
            hits = found;
        }
        if let (Some((Step::Tokens(_) | Step::First(_), _)), Some(next)) =
            (steps.first(), hits.last().and_then(|hit| hit.next))
        {
            *cursor = next;
        }
        Ok(if are_cells && !many && hits.len() > 1 { smallvec![self.joined(&hits)] } else { hits })
    }

    /// What `run` would give, for the commonest locators: none, a pair of tokens, a column that has one cell, or a
    /// selector that matches something shown.
    #[inline(always)]
    pub fn shortcut(&self, cursor: &mut Cursor) -> Option<Result<Span, Miss>> {
        let (page, is_plain) = (self.view.page, !self.locator.many && self.locator.reads != Reads::Source);
        match (&self.locator.steps[..], self.unit.places) {
            ([(Step::Tokens(tokens), _)], _) if is_plain && !page.hides_any() => {
                let searched = self.unit.hit.span;
                let Some(found) = tokens.first(page, searched, *cursor) else {
                    return Some(Err(Miss { step: 0, searched }));
                };
                *cursor = found.next;
                Some(Ok(found.span))
            }
            ([(Step::Column(slot), _)], [place]) if is_plain => {
                let column = place.columns[*slot].as_ref().filter(|columns| columns.len() == 1)?.start;
                Some(Ok(self.unit.rows?.bound.grid.table.cell(place.row, column)?.span))
            }
            ([(Step::Css(selector), _)], _) if is_plain => {
                let hit = &self.unit.hit;
                let own = self.own_element(hit);
                let mut matcher = self.reading.matcher.borrow_mut();
                let id = page.elements_in(hit.span).find(|&id| self.selects(&mut matcher, selector, id, own, hit))?;
                (!self.is_hidden_in(id, hit)).then(|| Ok(self.content(id).within(hit.span)))
            }
            ([], _) if is_plain && self.unit.hit.text.is_none() && self.unit.hit.json.is_none() => {
                Some(Ok(self.unit.hit.span))
            }
            _ => None,
        }
    }

    /// The value of a match.
    pub fn text(&self, hit: &Hit<'p>) -> Cow<'p, str> {
        match (&hit.text, self.locator.reads) {
            (Some(text), _) => text.clone(),
            (None, _) if let Some(value) = &hit.json => {
                let text = value.text();
                self.reading.spend(text.len());
                text
            }
            (None, Reads::Source) => {
                let source = self.view.page.source().text()[hit.span.range()].trim();
                if source.contains('\r') {
                    source.replace("\r\n", "\n").replace('\r', "\n").into()
                } else {
                    source.into()
                }
            }
            (None, _) => {
                self.reading.spend(hit.span.len());
                self.view.text(hit.span)
            }
        }
    }

    fn joined(&self, cells: &[Hit<'p>]) -> Hit<'p> {
        let texts: Vec<_> = cells.iter().map(|cell| self.text(cell)).filter(|text| !text.is_empty()).collect();
        self.reading.keys.seams.borrow_mut().note(cells[0].span, &texts);
        Hit { text: Some(texts.join(" ").into()), ..cells[0].clone() }
    }

    /// The nth of the lines of all these matches.
    fn line(&self, hits: &[Hit<'p>], number: isize) -> Option<Hit<'p>> {
        let lines: Vec<Span> = hits.iter().flat_map(|hit| self.view.lines(hit.span)).collect();
        let index =
            if number > 0 { number.unsigned_abs() - 1 } else { lines.len().checked_sub(number.unsigned_abs())? };
        lines.get(index).copied().map(Hit::of)
    }

    fn apply(&mut self, step: &Step, hit: &Hit<'p>, cursor: Option<Cursor>, all: bool, found: &mut Hits<'p>) {
        let (view, page) = (self.view, self.view.page);
        match step {
            Step::Preceding(inner) if matches!(inner.steps.first(), Some((Step::Column(_), _))) => {
                found.extend(self.in_rows_above(inner))
            }
            Step::Preceding(inner) => found.extend(self.reading.preceding(inner, view, hit.start as usize)),
            Step::Column(_) | Step::RowHeading | Step::ColumnHeading => self.cells(step, found),
            Step::Group(group) => found.extend(self.unit.groups[*group].map(Hit::of)),
            Step::Label(label) => self.labelled(label, hit, all, false, found),
            Step::Line(number) => found.extend(self.line(std::slice::from_ref(hit), *number)),
            Step::Lines => found.extend(view.lines(hit.span).into_iter().map(Hit::of)),
            Step::CutLines if let Some(lines) = hit.json.as_ref().and_then(|value| value.lines()) => {
                let lines = if lines.is_empty() { vec![String::new()] } else { lines };
                found.extend(lines.into_iter().map(|line| Hit { text: Some(line.into()), ..Hit::of(hit.span) }));
            }
            Step::Json(path) => self.json(path, hit, found),
            Step::CutLines => cut(hit, view.lines(hit.span), found),
            Step::Css(selector) => self.select(selector, hit, all, found),
            Step::Tokens(tokens) => self.between(tokens, hit, cursor.unwrap_or_else(|| hit.cursor()), all, found),
            Step::Cut(tokens) => {
                cut(hit, tokens.all(page, hit.span, Cursor::new(hit.span)).map(|piece| piece.span), found);
            }
            Step::Having(pattern) => found.extend(pattern.is_match(&view.text(hit.span)).then(|| hit.clone())),
            Step::Attribute(name) => found.extend(self.attribute(hit, name)),
            Step::First(first) => found.extend(first.find(self, hit, cursor.unwrap_or_else(|| hit.cursor()))),
            Step::Other(step) => step.narrow(self, hit, found),
            Step::Regex(pattern) => self.captures(pattern, hit, found),
        }
    }

    /// A value that `is_taken_whole` is narrowed by no later step.
    fn labelled(&mut self, label: &Label, hit: &Hit<'p>, all: bool, is_taken_whole: bool, found: &mut Hits<'p>) {
        for (span, element) in label.values(self.view, hit.span, all) {
            if element.is_none() {
                self.warnings.extend(unread_line(self.view, span, hit.span));
                self.warnings.extend(is_taken_whole.then(|| further_label(self.view, span)).flatten());
            }
            found.push(self.reading.hit(span, element));
        }
    }

    fn between(&mut self, tokens: &Tokens, hit: &Hit<'p>, cursor: Cursor, all: bool, found: &mut Hits<'p>) {
        let (page, known) = (self.view.page, found.len());
        if all {
            found.extend(tokens.all(page, hit.span, cursor).map(Hit::between));
        } else {
            found.extend(tokens.first(page, hit.span, cursor).map(Hit::between));
        }
        // Tokens count the elements of the source, so a hidden one is not passed over, but named.
        let Some(start) = tokens.start.as_ref().filter(|_| !self.unit.sees_hidden && page.hides_any()) else { return };
        let is_hidden = |new: &&Hit<'_>| page.hides_at(new.start as usize, hit.span.start());
        let is_asked_for = || ["hidden", "none"].iter().any(|word| start.as_str().to_lowercase().contains(word));
        if let Some(hidden) = found[known..].iter().find(is_hidden).filter(|_| !is_asked_for()) {
            let message =
                format!("the page hides {}, which is read all the same", quoted(&self.view.text(hidden.span)));
            let finding = Finding::warning("invisible-text", message).at(page.source().at(hidden.span));
            self.warnings.push(finding.advise("`css` and `column` take what is shown"));
        }
    }

    fn cells(&self, step: &Step, found: &mut Hits<'p>) {
        let Some(rows) = self.unit.rows else { return };
        let mut add = |cell: &Cell| {
            if found.last().is_none_or(|last| last.span != cell.span) {
                found.push(self.reading.hit(cell.span, cell.element));
            }
        };
        for place in self.unit.places {
            match step {
                Step::Column(slot) => {
                    rows.cells(place.row, place.columns[*slot].clone().unwrap_or_default()).for_each(&mut add)
                }
                Step::RowHeading => rows.cells(place.row, 0..rows.heading_columns).for_each(&mut add),
                _ => place.column.into_iter().flat_map(|column| rows.column_heading(column)).for_each(&mut add),
            }
        }
        // A short row is padded with empty cells.
        let is_bound = |place: &Place| !matches!(step, Step::Column(slot) if place.columns[*slot].is_none());
        if found.is_empty() && self.unit.places.iter().any(is_bound) {
            found.push(Hit::of(Span::new(self.unit.hit.span.end(), self.unit.hit.span.end())));
        }
    }

    /// Shown elements inside the match; if there are none, the hidden ones; else the match's own element.
    fn select(&self, selector: &Selector, hit: &Hit<'p>, all: bool, found: &mut Hits<'p>) {
        let known = found.len();
        let own = self.own_element(hit);
        let mut matcher = self.reading.matcher.borrow_mut();
        let clipped = |id: ElementId| self.reading.hit(self.content(id).within(hit.span), Some(id));
        let mut hidden = Vec::new();
        for id in self.view.page.elements_in(hit.span).filter(|&id| self.selects(&mut matcher, selector, id, own, hit))
        {
            if self.is_hidden_in(id, hit) {
                hidden.push(id);
                continue;
            }
            found.push(clipped(id));
            if !all {
                return;
            }
        }
        if found.len() == known {
            let own = own.filter(|&id| hidden.is_empty() && matcher.matches(selector, id, Some(id)));
            found.extend(own.into_iter().chain(hidden).map(clipped));
        }
    }

    /// The element whose content a match is.
    #[inline]
    fn own_element(&self, hit: &Hit<'_>) -> Option<ElementId> {
        self.view.page.tree().opened_by(hit.tag? as usize)
    }

    #[inline(always)]
    fn selects(
        &self,
        matcher: &mut Matcher<'_>,
        selector: &Selector,
        id: ElementId,
        own: Option<ElementId>,
        hit: &Hit<'_>,
    ) -> bool {
        Some(id) != own && matcher.matches(selector, id, own) && !self.view.drops(id, hit.span.start())
    }

    #[inline]
    fn is_hidden_in(&self, id: ElementId, hit: &Hit<'_>) -> bool {
        !self.unit.sees_hidden && self.view.page.hides(id, hit.span.start())
    }

    /// What an input shows is in its tag.
    #[inline]
    fn content(&self, id: ElementId) -> Span {
        let page = self.view.page;
        let element = &page.tree()[id];
        let input = element.tag().map(|tag| &page.tags()[tag]).filter(|tag| tag.control == Control::TextInput);
        input.map_or(element.inner, |tag| tag.span())
    }

    fn attribute(&self, hit: &Hit<'p>, name: &str) -> Option<Hit<'p>> {
        let page = self.view.page;
        let tag = &page.tags()[hit.tag? as usize];
        let attribute = page.attribute(tag, name).filter(|_| tag.kind == Kind::Open)?;
        let text = match (self.locator.reads, page.original_link(page.value_of(&attribute))) {
            (Reads::Link, text) if !text.trim().is_empty() => text,
            (_, text) => collapse(text),
        };
        Some(Hit { span: attribute.span, text: Some(text), ..hit.clone() })
    }
}

/// Adds the pieces of a match. One that gives none is still found, as an empty list.
fn cut<'p>(whole: &Hit<'p>, pieces: impl IntoIterator<Item = Span>, found: &mut Hits<'p>) {
    let mut pieces = pieces.into_iter().peekable();
    let blank = pieces.peek().is_none().then_some(whole.span);
    found.extend(pieces.chain(blank).map(|span| Hit { next: whole.next, ..Hit::of(span) }));
}
