//! A page's text without its white space, each letter with its source, so that a value is found however it is set.

use std::ops::Range;

use super::patterns::cuts_number;
use crate::diagnostic::Span;
use crate::page::{Kind, Name, Page, json};

/// The most bytes of source in which only separators stand between a value and a tag.
const LONGEST_TRIM: usize = 40;

#[derive(Default)]
pub struct Letters {
    text: String,
    /// For each byte of the text, the source of its character.
    spans: Vec<Span>,
    /// The stretches of text between tags, trimmed.
    pub runs: Vec<Span>,
}

pub fn squeeze(text: &str) -> String {
    text.chars().filter(|c| !c.is_whitespace()).collect()
}

/// Whether two texts are the same, white space aside.
pub fn same(one: &str, other: &str) -> bool {
    one.chars().filter(|c| !c.is_whitespace()).eq(other.chars().filter(|c| !c.is_whitespace()))
}

impl Letters {
    /// What a browser shows, and what it does not: the title, hidden elements and scripts.
    pub fn of(page: &Page) -> (Self, Self) {
        let (mut shown, mut unshown, mut at, mut hidden_until) = (Self::default(), Self::default(), 0, 0);
        for (index, tag) in page.tags().iter().enumerate() {
            let letters = if at < hidden_until { &mut unshown } else { &mut shown };
            letters.add(page, Span::new(at, tag.span().start()));
            if tag.kind == Kind::Skipped && !tag.is_comment() && tag.name != Name::Style {
                unshown.add(page, tag.span());
            }
            if tag.is_hidden && tag.kind == Kind::Open && !matches!(tag.name, Name::Html | Name::Body) {
                let tree = page.tree();
                hidden_until = hidden_until.max(tree.opened_by(index).map_or(0, |id| tree[id].inner.end()));
            }
            at = at.max(tag.span().end());
        }
        shown.add(page, Span::new(at, page.span().end()));
        (shown, unshown)
    }

    fn add(&mut self, page: &Page, run: Span) {
        let (source, mut at, known) = (&page.source().text()[..run.end()], run.start(), self.spans.len());
        let is_code = page.tags().get(page.tag_index(run.start())).is_some_and(|tag| tag.span() == run);
        while let Some(first) = source[at..].chars().next() {
            let escape = match first {
                '\\' if is_code => json::escape_at(&source[at..]),
                '\\' | '&' => page.escape_at(Span::new(at, run.end())),
                _ => None,
            };
            let (letter, length) = escape.unwrap_or((first, first.len_utf8()));
            if !letter.is_whitespace() && letter != '\0' {
                self.text.push(letter);
                self.spans.resize(self.text.len(), Span::new(at, at + length));
            }
            at += length;
        }
        if known < self.spans.len() {
            self.runs.push(self.source_of(known..self.spans.len()));
        }
    }

    fn source_of(&self, range: Range<usize>) -> Span {
        self.spans[range.start].through(self.spans[range.end - 1])
    }

    /// The places in the text of the letters in a span.
    pub fn range(&self, span: Span) -> Range<usize> {
        let before = |offset: usize| self.spans.partition_point(|letter| letter.start() < offset);
        before(span.start())..before(span.end())
    }

    pub fn text(&self, span: Span) -> &str {
        &self.text[self.range(span)]
    }

    /// Every place in a span at which a squeezed text stands.
    pub fn find<'a>(&'a self, squeezed: &'a str, within: Span) -> impl Iterator<Item = Span> + 'a {
        let range = self.range(within);
        let (mut at, step) = (range.start, squeezed.chars().next().map(char::len_utf8));
        std::iter::from_fn(move || {
            let start = at + self.text[at..range.end].find(squeezed)?;
            at = start + step?;
            Some(self.source_of(start..start + squeezed.len()))
        })
    }

    /// The number of the run that holds an offset, else of the next one.
    pub fn run_at(&self, offset: usize) -> usize {
        self.runs.partition_point(|run| run.end() <= offset)
    }

    /// What stands just before a span and just after it.
    pub fn edges(&self, span: Span) -> [Edge; 2] {
        let range = self.range(span);
        let (first, last) = (self.runs.get(self.run_at(span.start())), self.run_at(span.end().saturating_sub(1)));
        let is_trimmed = |rest: Option<Span>| {
            rest.is_some_and(|rest| {
                rest.len() < LONGEST_TRIM && self.text(rest).chars().all(|sign| ",.;:-".contains(sign))
            })
        };
        let leading = first.map(|run| Span::new(run.start().min(span.start()), span.start()));
        let trailing = self.runs.get(last).map(|run| Span::new(span.end(), run.end().max(span.end())));
        let edge = |is_at_tag: bool, rest: Option<Span>, outside: Option<char>, is_touching: bool| match outside {
            Some(_) if !is_at_tag && is_trimmed(rest) => Edge::Trimmed,
            Some(sign) if !is_at_tag && !sign.is_alphanumeric() => Edge::Sign(sign),
            Some(_) if !is_at_tag && is_touching => Edge::Letter,
            Some(_) if !is_at_tag => Edge::Space,
            _ => Edge::Tag,
        };
        [
            edge(
                first.is_none_or(|run| run.start() >= span.start()),
                leading,
                self.text[..range.start].chars().next_back(),
                self.spans[..range.start].last().is_some_and(|letter| letter.end() == span.start()),
            ),
            edge(
                self.runs.get(last).is_none_or(|run| run.end() <= span.end()),
                trailing,
                self.text[range.end..].chars().next(),
                self.spans.get(range.end).is_some_and(|letter| letter.start() == span.end()),
            ),
        ]
    }

    /// The signs just before a span and just after it, even if a tag stands between.
    pub fn signs_beside(&self, span: Span) -> [Option<char>; 2] {
        let range = self.range(span);
        let beside = [self.text[..range.start].chars().next_back(), self.text[range.end..].chars().next()];
        beside.map(|letter| letter.filter(|letter| !letter.is_alphanumeric()))
    }

    /// Whether a span is some of the digits of a number.
    pub fn cuts_number(&self, span: Span) -> bool {
        let (range, [left, right]) = (self.range(span), self.edges(span).map(|edge| edge == Edge::Letter));
        let (before, after) = (&self.text[..range.start], &self.text[range.end..]);
        cuts_number(if left { before } else { "" }, &self.text[range], if right { after } else { "" })
    }

    /// The last few letters before a span.
    pub fn before(&self, span: Span, bytes: usize) -> &str {
        let end = self.range(span).start;
        &self.text[self.text.ceil_char_boundary(end.saturating_sub(bytes))..end]
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Edge {
    Tag,
    /// Nothing but separators, and then a tag.
    Trimmed,
    /// Punctuation, with or without a space between.
    Sign(char),
    /// A space, and then another word.
    Space,
    /// More of the same word.
    Letter,
}
