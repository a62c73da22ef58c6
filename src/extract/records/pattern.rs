//! Records that are the matches of a regular expression in the source.

use std::ops::Range;

use regex::Regex;

use super::{Finder, Unit};
use crate::diagnostic::Span;
use crate::extract::locator::Hit;
use crate::page::{Kind, Name, Page, View};

impl<'p> Finder<'_, 'p> {
    pub(super) fn captures(&mut self, pattern: &Regex, view: View<'p, '_>, span: Span, region: usize) {
        let searched = Searched::new(view.page, span);
        self.reading.spend(span.len());
        for found in pattern.captures_iter(&searched.text).filter(|found| !found.get_match().is_empty()) {
            let groups: Vec<Option<Span>> = found.iter().map(|group| Some(searched.span(group?.range()))).collect();
            let mut hit = Hit::of(searched.span(found.get_match().range()));
            if !self.locator.keeps_hidden && view.page.hides_at(hit.span.start(), span.start()) {
                self.tally.hidden += 1;
                continue;
            }
            let opening = view.page.tags_in(hit.span).next().filter(|(_, tag)| tag.span().start() == hit.span.start());
            hit.tag = opening.map(|(index, _)| index as u32);
            self.reading.note_invisible_text(view, hit.span);
            (self.visit)(&Unit { groups: &groups, region, ..Unit::of(hit) });
        }
    }
}

/// A span's source without its comments, scripts and styles, and with `\n` for every line end.
#[derive(Default)]
struct Searched {
    text: String,
    /// Where each kept piece starts, here and in the page.
    pieces: Vec<(usize, usize)>,
}

impl Searched {
    fn new(page: &Page, span: Span) -> Self {
        let (mut searched, mut at) = (Self::default(), span.start());
        let tags = page.tags_in(span).map(|(_, tag)| tag).filter(|tag| !page.is_cdata_edge(tag));
        for skipped in tags.filter(|tag| tag.kind == Kind::Skipped && tag.name != Name::Title && !page.is_sheet()) {
            searched.keep(page, at..skipped.span().start());
            at = skipped.span().end().min(span.end());
        }
        searched.keep(page, at..span.end());
        searched
    }

    fn keep(&mut self, page: &Page, range: Range<usize>) {
        let mut at = range.start;
        for (number, line) in page.source().text()[range].split('\r').enumerate() {
            if number > 0 && !line.starts_with('\n') {
                self.text.push('\n');
            }
            self.pieces.push((self.text.len(), at));
            self.text.push_str(line);
            at += line.len() + 1;
        }
    }

    fn span(&self, range: Range<usize>) -> Span {
        let place = |offset: usize, byte: usize| {
            let (here, there) = self.pieces[self.pieces.partition_point(|&(start, _)| start <= byte) - 1];
            there + offset - here
        };
        Span::new(place(range.start, range.start), place(range.end, range.end.saturating_sub(1).max(range.start)))
    }
}
