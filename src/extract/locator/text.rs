//! The step `regex`, which narrows a text rather than the source.

use std::borrow::Cow;
use std::ops::Range;

use regex::{Captures, Regex};

use super::{Hit, Hits, Reads, Search};
use crate::diagnostic::Span;
use crate::page::{Glyph, Kind, View, is_joiner};

impl<'p> Search<'_, 'p> {
    pub(super) fn captures(&self, pattern: &Regex, hit: &Hit<'p>, found: &mut Hits<'p>) {
        let text = self.text(hit);
        let is_traced = self.locator.reads == Reads::Traced && hit.text.is_none() && hit.json.is_none();
        let mut tracer = is_traced.then(|| Tracer::new(self.view, hit.span, &text));
        for groups in pattern.captures_iter(&text).take(if self.locator.many { usize::MAX } else { 1 }) {
            let range = value_range(&groups);
            let part = part_of(&text, range.clone());
            let span = tracer.as_mut().and_then(|tracer| tracer.source_of(range));
            let span = span.or_else(|| self.reading.span_of(&part)).unwrap_or(hit.span);
            found.push(Hit { span, text: Some(part), json: None, ..hit.clone() });
        }
    }
}

/// With alternatives such as `(a)|(b)`, the first group that took part is the value.
fn value_range(groups: &Captures<'_>) -> Range<usize> {
    let whole = groups.get_match();
    match groups.iter().skip(1).flatten().next() {
        Some(group) => group.range(),
        None if groups.len() > 1 => whole.start()..whole.start(),
        None => whole.range(),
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

pub(super) fn extent(glyphs: &[Glyph]) -> Option<Span> {
    Some(glyphs.first()?.span.through(glyphs.last()?.span))
}

/// Whether a character is in a text exactly if it is among its glyphs.
fn is_counted(character: char) -> bool {
    !character.is_whitespace() && character != '\0' && !is_joiner(character)
}

/// Leads from parts of a span's text, taken in order, back to their source. The two differ only in white space.
struct Tracer<'t> {
    view: View<'t, 't>,
    whole: Span,
    text: &'t str,
    /// Those that are not white space.
    glyphs: Vec<Glyph>,
    /// The bytes of the text, and the glyphs, that lie before the next part.
    passed: (usize, usize),
}

impl<'t> Tracer<'t> {
    fn new(view: View<'t, 't>, whole: Span, text: &'t str) -> Self {
        let mut glyphs = view.glyphs(whole);
        glyphs.retain(|glyph| is_counted(glyph.character));
        Self { view, whole, text, glyphs, passed: (0, 0) }
    }

    fn source_of(&mut self, part: Range<usize>) -> Option<Span> {
        let (first, end) = (self.pass_to(part.start), self.pass_to(part.end));
        let Some(span) = extent(self.glyphs.get(first..end)?) else {
            let place = self.glyphs.get(first).map_or(self.whole.end(), |next| next.span.start());
            return Some(Span::new(place, place));
        };
        // The tags that open on its first word belong to it, as the `A` of a link does.
        let (page, mut start) = (self.view.page, span.start());
        for tag in page.tags()[..page.tag_index(start)].iter().rev() {
            let opens_here = tag.kind == Kind::Open && !tag.name.is_block() && tag.span().end() == start;
            if !opens_here || !self.whole.covers(tag.span()) {
                break;
            }
            start = tag.span().start();
        }
        Some(Span::new(start, span.end()))
    }

    fn pass_to(&mut self, offset: usize) -> usize {
        let glyphs = self.text[self.passed.0..offset].chars().filter(|&c| is_counted(c)).count();
        self.passed = (offset, self.passed.1 + glyphs);
        self.passed.1
    }
}
