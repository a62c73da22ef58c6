//! The step `chars`: some character columns of a line.

use std::ops::Range;

use unicode_normalization::char::is_combining_mark;

use super::text::extent;
use super::{Hit, Hits, Narrow, Search, Step};
use crate::diagnostic::{Finding, Span, quoted};
use crate::page::{Glyph, View, collapse};

/// The columns, from 0.
#[derive(Debug)]
pub struct Characters(Range<usize>);

impl Characters {
    /// Reads `37-47` or `48-`.
    pub fn step(text: &str) -> Result<Step, Finding> {
        let (first, last) = text.split_once(['-', '–']).unwrap_or((text, text));
        let bound =
            |text: &str, open: usize| if text.trim().is_empty() { Some(open) } else { text.trim().parse().ok() };
        match bound(first, 1).zip(bound(last, usize::MAX)) {
            Some((first, last)) if (1..=last).contains(&first) => Ok(Step::Other(Box::new(Self(first - 1..last)))),
            _ => Err(Finding::error("bad-setting", format!("{} is not a range of characters", quoted(text)))
                .advise("count from 1, and write `37-47`, or `48-` for the rest of the line")),
        }
    }
}

impl Narrow for Characters {
    fn narrow<'p>(&self, search: &mut Search<'_, 'p>, hit: &Hit<'p>, found: &mut Hits<'p>) {
        let range = &self.0;
        // What `drop` leaves out is still displayed, so it takes up its columns.
        let displayed = search.view.page.view();
        let line = hit.text.is_none().then(|| search.view.lines(hit.span).first().copied()).flatten();
        let glyphs = match &hit.text {
            Some(text) => text.chars().map(|character| Glyph { character, span: hit.span }).collect(),
            None => line.map(|line| displayed.glyphs(line)).unwrap_or_default(),
        };
        let [start, end] = [range.start, range.end].map(|column| glyph_at(&glyphs, column));
        for (edge, column) in [(start, range.start), (end, range.end)] {
            search.warnings.extend(cut_word(search.view, &glyphs, edge, column));
        }
        let mut taken = glyphs[start..end].to_vec();
        if let Some(line) = line.filter(|_| !search.view.dropped.is_empty()) {
            let kept = search.view.glyphs(line);
            let is_kept = |glyph: &Glyph| kept.binary_search_by_key(&glyph.span, |kept| kept.span).is_ok();
            taken.retain(|glyph| glyph.character == ' ' || is_kept(glyph));
        }
        let span = extent(&taken).unwrap_or(Span::new(hit.span.end(), hit.span.end()));
        found.push(Hit { span, text: Some(collapse(spelt(&taken).into())), json: None, ..hit.clone() });
    }
}

/// The index of the glyph in a column. An accent that is written apart shares the column of its letter.
fn glyph_at(glyphs: &[Glyph], column: usize) -> usize {
    let mut spacing = glyphs.iter().enumerate().filter(|(_, glyph)| !is_combining_mark(glyph.character));
    spacing.nth(column).map_or(glyphs.len(), |(index, _)| index)
}

fn spelt(glyphs: &[Glyph]) -> String {
    glyphs.iter().map(|glyph| glyph.character).collect()
}

/// Warns of an edge inside a word, or inside a number such as `3.75` or `10:30`.
fn cut_word(view: View<'_, '_>, glyphs: &[Glyph], edge: usize, column: usize) -> Option<Finding> {
    let is = |index: usize, fits: fn(char) -> bool| glyphs.get(index).is_some_and(|glyph| fits(glyph.character));
    let joins_digits = |index: usize| {
        index > 0
            && is(index, |c| ".,:".contains(c))
            && is(index - 1, char::is_numeric)
            && is(index + 1, char::is_numeric)
    };
    let in_word = |&index: &usize| is(index, |c| c.is_alphanumeric() || is_combining_mark(c)) || joins_digits(index);
    let start = (0..edge).rev().take_while(in_word).last()?;
    let word = &glyphs[start..=(edge..).take_while(in_word).last()?];
    let finding = Finding::warning("cut-word", format!("`chars` cuts {} after column {column}", quoted(&spelt(word))));
    let help = "this line's columns may be out of step; widen the range, or use `regex`";
    Some(finding.at(view.page.source().at(extent(word)?)).advise(help))
}
