//! A locator narrows a span of the page, step by step. Regions, records and fields all use it.

use std::borrow::Cow;
use std::ops::Range;

use regex::Regex;
use smallvec::{SmallVec, smallvec};

use super::records::Unit;
use super::token::{Between, Cursor};
use super::{Label, Reading, Tokens};
use crate::diagnostic::{Finding, Span, quoted};
use crate::page::{Cell, ElementId, Glyph, Kind, Selector, View, collapse};

#[derive(Debug, Default)]
pub struct Locator {
    /// Each with its spelling in the wrapper, in the order in which they apply.
    pub steps: Vec<(Step, String)>,
    /// Every match is wanted, and not just the first.
    pub many: bool,
    pub reads: Reads,
}

/// Which text of a match is its value.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Reads {
    #[default]
    Shown,
    Source,
    /// As shown, but an attribute keeps its inner spaces.
    Link,
}

#[derive(Debug)]
pub enum Step {
    Preceding(Box<Locator>),
    /// One of the table locator's columns.
    Column(usize),
    RowHeading,
    ColumnHeading,
    /// A group of the records' regular expression.
    Group(usize),
    Label(Label),
    /// From 1, or back from -1.
    Line(isize),
    Lines,
    Css(Selector),
    Tokens(Tokens),
    /// Every piece between separators in the source.
    Cut(Tokens),
    /// Every line, whether or not the locator wants many matches.
    CutLines,
    Having(Regex),
    Attribute(String),
    /// From 0.
    Characters(Range<usize>),
    Regex(Regex),
}

impl Step {
    pub fn is_cut(&self) -> bool {
        matches!(self, Step::Cut(_) | Step::CutLines)
    }
}

#[derive(Clone, Debug, Default)]
pub struct Hit<'p> {
    pub span: Span,
    /// Where its start tag or token begins.
    pub start: u32,
    /// The start tag of the element that it is the content of.
    pub tag: Option<u32>,
    /// Set once a step has worked on its text.
    pub text: Option<Cow<'p, str>>,
    /// Where a search by tokens goes on after it.
    next: Option<Cursor>,
}

pub type Hits<'p> = SmallVec<[Hit<'p>; 1]>;

/// The step that found nothing, and where it looked.
#[derive(Clone, Copy, Debug)]
pub struct Miss {
    pub step: usize,
    pub searched: Span,
}

impl Hit<'_> {
    pub fn of(span: Span) -> Self {
        Self { span, start: span.start() as u32, ..Self::default() }
    }

    pub fn between(found: Between) -> Self {
        let start = found.start.map_or(found.span.start(), |start| start.span.start()) as u32;
        Self {
            span: found.span,
            start,
            tag: found.start.and_then(|start| start.tag).map(|tag| tag as u32),
            text: None,
            next: Some(found.next),
        }
    }

    /// With its start tag or token.
    pub fn outer(&self) -> Span {
        Span::new(self.start as usize, self.span.end())
    }

    pub fn cursor(&self) -> Cursor {
        Cursor::after(Span::new(self.start as usize, self.span.start()))
    }
}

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
        let (steps, many) = (&self.locator.steps, self.locator.many);
        let mut hits: Hits<'p> = smallvec![self.unit.hit.clone()];
        // Several cells under one column are one value, until a step picks among them.
        let mut are_cells = false;
        for (number, (step, _)) in steps.iter().enumerate() {
            let is_filtered = matches!(steps.get(number + 1), Some((Step::Having(_) | Step::Attribute(_), _)));
            if are_cells && !many && matches!(step, Step::Characters(_) | Step::Regex(_) | Step::Line(_)) {
                hits = self.merge(step, hits);
            }
            let mut found = Hits::new();
            for hit in &hits {
                self.apply(step, hit, (number == 0).then_some(*cursor), many || is_filtered, &mut found);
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
        if let (Some((Step::Tokens(_), _)), Some(next)) = (steps.first(), hits.last().and_then(|hit| hit.next)) {
            *cursor = next;
        }
        Ok(if are_cells && !many && hits.len() > 1 { smallvec![self.joined(&hits)] } else { hits })
    }

    /// The value of a match.
    pub fn text(&self, hit: &Hit<'p>) -> Cow<'p, str> {
        match (&hit.text, self.locator.reads) {
            (Some(text), _) => text.clone(),
            (None, Reads::Source) => {
                let source = self.view.page.source().text()[hit.span.range()].trim();
                if source.contains('\r') {
                    source.replace("\r\n", "\n").replace('\r', "\n").into()
                } else {
                    source.into()
                }
            }
            (None, _) => self.view.text(hit.span),
        }
    }

    fn joined(&self, cells: &[Hit<'p>]) -> Hit<'p> {
        let texts: Vec<_> = cells.iter().map(|cell| self.text(cell)).filter(|text| !text.is_empty()).collect();
        Hit { text: Some(texts.join(" ").into()), ..cells[0].clone() }
    }

    /// Makes several cells one for a step that works on the whole value.
    fn merge(&self, step: &Step, cells: Hits<'p>) -> Hits<'p> {
        match step {
            _ if cells.len() == 1 => cells,
            Step::Line(number) => {
                let lines: Vec<Span> = cells.iter().flat_map(|cell| self.view.lines(cell.span)).collect();
                nth(&lines, *number)
                    .map(|line| Hit { text: Some(self.view.text(line)), ..Hit::of(line) })
                    .into_iter()
                    .collect()
            }
            _ => smallvec![self.joined(&cells)],
        }
    }

    fn apply(&mut self, step: &Step, hit: &Hit<'p>, cursor: Option<Cursor>, all: bool, found: &mut Hits<'p>) {
        let (view, page) = (self.view, self.view.page);
        match step {
            Step::Preceding(inner) => found.extend(self.reading.preceding(inner, view, hit.start as usize)),
            Step::Column(_) | Step::RowHeading | Step::ColumnHeading => self.cells(step, found),
            Step::Group(group) => found.extend(self.unit.groups[*group].map(Hit::of)),
            Step::Label(label) => {
                let values = label.values(view, hit.span, all).into_iter();
                found.extend(values.map(|(span, element)| self.reading.hit(span, element)));
            }
            // A line of several cells has been picked already.
            Step::Line(_) if hit.text.is_some() => found.push(Hit::of(hit.span)),
            Step::Line(number) => found.extend(nth(&view.lines(hit.span), *number).map(Hit::of)),
            Step::Lines => found.extend(view.lines(hit.span).into_iter().map(Hit::of)),
            Step::CutLines => {
                let lines = view.lines(hit.span);
                let blank = lines.is_empty().then_some(hit.span);
                found.extend(lines.into_iter().chain(blank).map(|span| Hit { next: hit.next, ..Hit::of(span) }));
            }
            Step::Css(selector) => self.select(selector, hit, all, found),
            Step::Tokens(tokens) => match cursor.unwrap_or_else(|| hit.cursor()) {
                cursor if all => found.extend(tokens.all(page, hit.span, cursor).map(Hit::between)),
                cursor => found.extend(tokens.first(page, hit.span, cursor).map(Hit::between)),
            },
            Step::Cut(tokens) => {
                let pieces = tokens.all(page, hit.span, Cursor::new(hit.span)).map(|piece| piece.span);
                found.extend(
                    pieces
                        .chain(hit.span.is_empty().then_some(hit.span))
                        .map(|span| Hit { next: hit.next, ..Hit::of(span) }),
                );
            }
            Step::Having(pattern) => found.extend(pattern.is_match(&view.text(hit.span)).then(|| hit.clone())),
            Step::Attribute(name) => found.extend(self.attribute(hit, name)),
            Step::Characters(columns) => found.push(self.characters(hit, columns.clone())),
            Step::Regex(pattern) => self.captures(pattern, hit, found),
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
        let is_bound = |place: &super::Place| !matches!(step, Step::Column(slot) if place.columns[*slot].is_none());
        if found.is_empty() && self.unit.places.iter().any(is_bound) {
            found.push(Hit::of(Span::new(self.unit.hit.span.end(), self.unit.hit.span.end())));
        }
    }

    /// Shown elements inside the match; if there are none, the match's own element; else the hidden ones.
    fn select(&self, selector: &Selector, hit: &Hit<'p>, all: bool, found: &mut Hits<'p>) {
        let (tree, known) = (self.view.page.tree(), found.len());
        let own = hit.tag.and_then(|tag| tree.opened_by(tag as usize));
        let mut matcher = self.reading.matcher.borrow_mut();
        let clipped = |id: ElementId| self.reading.hit(tree[id].inner.within(hit.span), Some(id));
        let mut hidden = Vec::new();
        for id in
            self.view.page.elements_in(hit.span).filter(|&id| Some(id) != own && matcher.matches(selector, id, own))
        {
            let start = tree[id].outer().start();
            let dropped =
                self.view.dropped[..self.view.dropped.partition_point(|dropped| dropped.start() <= start)].last();
            if dropped.is_some_and(|dropped| dropped.start() >= hit.span.start() && (start < dropped.end())) {
                continue;
            }
            if !self.unit.sees_hidden
                && tree
                    .lineage(id)
                    .take_while(|&outer| tree[outer].outer().start() >= hit.span.start())
                    .any(|outer| self.view.page.is_hidden(outer))
            {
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

    fn attribute(&self, hit: &Hit<'p>, name: &str) -> Option<Hit<'p>> {
        let page = self.view.page;
        let tag = &page.tags()[hit.tag? as usize];
        let attribute = page.attribute(tag, name).filter(|_| tag.kind == Kind::Open)?;
        let text = match (self.locator.reads, attribute.text()) {
            (Reads::Link, text) if !text.trim().is_empty() => text,
            (_, text) => collapse(text),
        };
        Some(Hit { span: attribute.span, text: Some(text), ..hit.clone() })
    }

    fn characters(&mut self, hit: &Hit<'p>, columns: Range<usize>) -> Hit<'p> {
        let glyphs = match &hit.text {
            Some(text) => text.chars().map(|character| Glyph { character, span: hit.span }).collect(),
            None => self.view.lines(hit.span).first().map(|&line| self.view.glyphs(line)).unwrap_or_default(),
        };
        let in_word = |column: usize| glyphs.get(column).is_some_and(|glyph| glyph.character.is_alphanumeric());
        for edge in
            [columns.start, columns.end].into_iter().filter(|&edge| edge > 0 && in_word(edge) && in_word(edge - 1))
        {
            let word = &glyphs[(0..edge).rfind(|&column| !in_word(column)).map_or(0, |before| before + 1)
                ..(edge..).find(|&column| !in_word(column)).unwrap_or(edge)];
            let spelt = quoted(&word.iter().map(|glyph| glyph.character).collect::<String>());
            let finding = Finding::warning("cut-word", format!("`chars` cuts {spelt} after column {edge}"));
            let place = self.view.page.source().at(word[0].span.through(word[word.len() - 1].span));
            self.warnings.push(
                finding.at(place).advise("this line's columns may be out of step; widen the range, or use `regex`"),
            );
        }
        let taken = &glyphs[columns.start.min(glyphs.len())..columns.end.min(glyphs.len())];
        let span = taken
            .first()
            .zip(taken.last())
            .map_or(Span::new(hit.span.end(), hit.span.end()), |(first, last)| first.span.through(last.span));
        Hit {
            span,
            text: Some(collapse(taken.iter().map(|glyph| glyph.character).collect::<String>().into())),
            ..hit.clone()
        }
    }

    fn captures(&self, pattern: &Regex, hit: &Hit<'p>, found: &mut Hits<'p>) {
        let text = self.text(hit);
        // With alternatives such as `(a)|(b)`, the first group that took part is the value.
        let ranges = pattern.captures_iter(&text).map(|groups| match groups.iter().skip(1).flatten().next() {
            Some(group) => group.range(),
            None if groups.len() > 1 => 0..0,
            None => groups.get_match().range(),
        });
        for range in ranges.take(if self.locator.many { usize::MAX } else { 1 }) {
            let part = part_of(&text, range);
            found.push(Hit { span: self.reading.span_of(&part).unwrap_or(hit.span), text: Some(part), ..hit.clone() });
        }
    }
}

/// A trimmed part of a text, still borrowed from the page if the text was.
#[allow(clippy::ptr_arg)]
pub fn part_of<'p>(text: &Cow<'p, str>, range: Range<usize>) -> Cow<'p, str> {
    match text {
        Cow::Borrowed(text) => text[range].trim().into(),
        Cow::Owned(text) => text[range].trim().to_string().into(),
    }
}

fn nth(lines: &[Span], number: isize) -> Option<Span> {
    lines
        .get(if number > 0 { number.unsigned_abs() - 1 } else { lines.len().checked_sub(number.unsigned_abs())? })
        .copied()
}
