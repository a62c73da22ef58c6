//! Finds a token in a span. No search looks beyond its span, so reading a page takes time in line with its size.

use super::parse::lower;
use super::{Piece, TagPattern, Token, Unit};
use crate::diagnostic::Span;
use crate::page::{Kind, Name, Page, Tag, entity};

#[derive(Clone, Copy, Debug)]
pub struct Match {
    pub span: Span,
    /// The last start tag that it holds or lies in.
    pub tag: Option<usize>,
}

/// Where a token's text may be found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reach {
    Text,
    TextAndTags,
}

impl Token {
    /// `Mail` means the word that a reader sees, and one inside a tag only if there is no other.
    pub fn reach(&self, page: &Page, span: Span) -> Reach {
        let is_shown = !self.has_markup && (self.is_punctuation || self.find(page, span, Reach::Text).is_some());
        if is_shown { Reach::Text } else { Reach::TextAndTags }
    }

    #[inline]
    pub fn find_anywhere(&self, page: &Page, span: Span) -> Option<Match> {
        let shown = if self.has_markup { None } else { self.find(page, span, Reach::Text) };
        if shown.is_some() || self.is_punctuation { shown } else { self.find(page, span, Reach::TextAndTags) }
    }

    #[inline]
    pub fn find(&self, page: &Page, span: Span, reach: Reach) -> Option<Match> {
        match &self.pieces[..] {
            [Piece::Tag(pattern), ..] if let Some(tags) = page.cdata_tags_from(&pattern.written_name, span.start()) => {
                let mut starts = tags.iter().map(|tag| tag.span().start()).take_while(|&start| start < span.end());
                starts.find_map(|start| self.match_at(page, start, span.end(), None))
            }
            [Piece::Tag(pattern)] => {
                let (index, tag) = first_tag(page, span, |tag| pattern.fits(page, tag))?;
                span.covers(tag.span())
                    .then(|| Match { span: tag.span(), tag: (tag.kind == Kind::Open).then_some(index) })
            }
            [Piece::Text(_), ..] => self.find_text(page, span, reach),
            _ => self.find_markup(page, span),
        }
    }

    fn find_markup(&self, page: &Page, span: Span) -> Option<Match> {
        page.tags_in(span).find_map(|(_, tag)| self.match_at(page, tag.span().start(), span.end(), None))
    }

    /// Finds this token as the `end` of what `start` began.
    pub(super) fn find_end(&self, page: &Page, span: Span, start: Option<Match>) -> Option<Span> {
        let opened = start.and_then(|start| start.tag).map(|index| &page.tags()[index]);
        match (opened, self.optional_end_tag()) {
            (Some(tag), Some(name)) if tag.name == name => {
                return element_end(&page.tags()[page.next_tag_index(span.start())..], span, name);
            }
            (Some(tag), _) if tag.span().end() > span.start() && self.written.starts_with(['"', '\'']) => {
                // Whatever quotes the page uses, a quote ends the attribute's value.
                let value = page
                    .attributes(tag)
                    .find(|attribute| (attribute.span.start()..=attribute.span.end()).contains(&span.start()));
                if let Some(end) = value.map(|value| value.span.end()).filter(|&end| end <= span.end()) {
                    let is_quoted = page.source().text()[end..].starts_with(['"', '\'']);
                    let exact = self.match_at(page, end, span.end(), None).map(|found| found.span);
                    if self.is_quote() || !is_quoted || exact.is_some() {
                        return exact.or(Some(Span::new(end, end + usize::from(is_quoted))));
                    }
                }
            }
            _ => {}
        }
        self.find(page, span, if self.has_markup { Reach::TextAndTags } else { Reach::Text }).map(|found| found.span)
    }

    fn find_text(&self, page: &Page, span: Span, reach: Reach) -> Option<Match> {
        let mut at = span.start();
        for (index, tag) in (page.tag_index(at)..).zip(&page.tags()[page.tag_index(at)..]) {
            let inside = tag.span().within(span);
            if tag.span().start() >= span.end() {
                break;
            }
            // What the search starts in is searched, be it a tag or a comment.
            let is_searched = tag.span().start() < span.start()
                || is_whole_script(page, index, span)
                || (reach == Reach::TextAndTags && (tag.kind != Kind::Skipped || page.is_cdata_edge(tag)));
            let found = self.scan(page, Span::new(at, inside.start()), span.end(), None).or_else(|| {
                is_searched
                    .then(|| self.scan(page, inside, span.end(), (tag.kind == Kind::Open).then_some(index)))
                    .flatten()
            });
            if found.is_some() {
                return found;
            }
            at = inside.end();
        }
        self.scan(page, Span::new(at, span.end()), span.end(), None)
    }

    /// The first match that starts in `starts`.
    fn scan(&self, page: &Page, starts: Span, end: usize, tag: Option<usize>) -> Option<Match> {
        let (text, mut at) = (page.source().text(), starts.start());
        loop {
            at +=
                text.as_bytes().get(at..starts.end())?.iter().position(|&byte| self.first_bytes[usize::from(byte)])?;
            if let Some(found) = self.match_at(page, at, end, tag) {
                return Some(found);
            }
            // A run of spaces, or an entity, is tried once.
            at = after_space(text, at, end).max(at + character_at(text, at, end).map_or(1, |(_, length)| length));
        }
    }

    fn match_at(&self, page: &Page, start: usize, end: usize, mut opened: Option<usize>) -> Option<Match> {
        let (text, mut at) = (page.source().text(), start);
        for (number, piece) in self.pieces.iter().enumerate() {
            if number > 0 {
                at = after_gap(page, at, end, !matches!(piece, Piece::Comment(_)));
            }
            let index = page.tag_index(at);
            let tag_here = page.tags().get(index).filter(|tag| tag.span().start() == at);
            at = match piece {
                Piece::Tag(pattern) if let Some(tags) = page.cdata_tags_from(&pattern.written_name, at) => {
                    let tag = tags.first().filter(|tag| tag.span().start() == at && pattern.fits(page, tag))?;
                    Some(tag.span().end()).filter(|&after| after <= end)?
                }
                Piece::Tag(pattern) => {
                    let tag = tag_here.filter(|tag| tag.span().end() <= end && pattern.fits(page, tag))?;
                    opened = if tag.kind == Kind::Open { Some(index) } else { opened };
                    tag.span().end()
                }
                Piece::Comment(units) => {
                    match_units(page, units, tag_here.filter(|tag| tag.is_comment()).map(|_| at)?, end)?
                }
                Piece::Text(units) => {
                    let after = match_units(page, units, at, end)?;
                    opened = open_tag_around(page, after).or(opened);
                    after
                }
            };
        }
        text.is_char_boundary(at).then(|| Match { span: Span::new(start, at), tag: opened })
    }
}

/// The first of the tags that start in a span that a test picks, with its index.
#[inline(always)]
pub(super) fn first_tag(page: &Page, span: Span, is_wanted: impl Fn(&Tag) -> bool) -> Option<(usize, &Tag)> {
    let mut index = page.next_tag_index(span.start());
    loop {
        let tag = page.tags().get(index).filter(|tag| tag.span().start() < span.end())?;
        if is_wanted(tag) {
            return Some((index, tag));
        }
        index += 1;
    }
}

/// Whether a tag is the code of a script that is all that a span holds, as after `css: script`.
fn is_whole_script(page: &Page, index: usize, span: Span) -> bool {
    let tag = &page.tags()[index];
    let is_code = tag.name == Name::Script && tag.kind == Kind::Skipped;
    is_code && tag.span().end() == span.end() && page.tags()[index - 1].span().start() <= span.start()
}

fn open_tag_around(page: &Page, at: usize) -> Option<usize> {
    let index = page.tag_index(at);
    page.tags().get(index).filter(|tag| tag.kind == Kind::Open && tag.span().start() < at).map(|_| index)
}

fn match_units(page: &Page, units: &[Unit], mut at: usize, end: usize) -> Option<usize> {
    let text = page.source().text();
    let take = |at: usize, wanted: char| {
        character_at(text, at, end).filter(|&(found, _)| lower(found) == wanted).map(|(_, length)| at + length)
    };
    for unit in units {
        at = match *unit {
            Unit::Letter(letter) => take(at, letter)?,
            Unit::Bracket(bracket) => (at < end && text.as_bytes()[at] == bracket).then_some(at + 1)?,
            Unit::Escaped(bracket) => take(at, bracket).filter(|_| text.as_bytes()[at] == b'&')?,
            Unit::Space => Some(after_space(text, at, end)).filter(|&after| after > at)?,
            Unit::OptionalSpace => after_space(text, at, end),
            Unit::Equals { quote } if open_tag_around(page, at).is_some() => {
                let value = after_space(text, take(after_space(text, at, end), '=')?, end);
                value + usize::from(quote.is_some() && text[value..end].starts_with(['"', '\'']))
            }
            Unit::Equals { quote } => quote.into_iter().try_fold(take(at, '=')?, take)?,
        };
    }
    Some(at)
}

/// The character or entity at an offset, and its length.
fn character_at(text: &str, at: usize, end: usize) -> Option<(char, usize)> {
    let rest = text.get(at..end)?;
    let first = rest.chars().next()?;
    Some(entity(rest).unwrap_or((first, first.len_utf8())))
}

fn after_space(text: &str, mut at: usize, end: usize) -> usize {
    while let Some((_, length)) = character_at(text, at, end).filter(|(character, _)| character.is_whitespace()) {
        at += length;
    }
    at
}

/// Passes over what may stand between two pieces.
fn after_gap(page: &Page, mut at: usize, end: usize, passes_comments: bool) -> usize {
    loop {
        at = after_space(page.source().text(), at, end);
        match page.tags().get(page.tag_index(at)) {
            Some(tag) if passes_comments && tag.is_comment() && tag.span().start() == at && tag.span().end() <= end => {
                at = tag.span().end()
            }
            _ => return at,
        }
    }
}

impl TagPattern {
    #[inline]
    fn fits(&self, page: &Page, tag: &Tag) -> bool {
        tag.name == self.name
            && tag.kind == self.kind
            && ((self.name != Name::Other && self.attributes.is_empty()) || self.fits_spelling(page, tag))
    }

    fn fits_spelling(&self, page: &Page, tag: &Tag) -> bool {
        let has = |(name, value): &(String, String)| {
            page.attribute(tag, name).is_some_and(|found| found.text().trim().eq_ignore_ascii_case(value))
        };
        let same_attributes =
            || self.attributes.iter().all(has) && page.attributes(tag).count() == self.attributes.len();
        page.name_of(tag).eq_ignore_ascii_case(&self.written_name) && (self.attributes.is_empty() || same_attributes())
    }
}

/// The end tag of an element that is open at the start of `span`, or the empty span where one is implied.
/// `tags` are those from the span's start on.
#[inline(always)]
pub(super) fn element_end(tags: &[Tag], span: Span, name: Name) -> Option<Span> {
    match tags.first() {
        Some(tag) if tag.closes(name) && name.is_block() && span.covers(tag.span()) => Some(tag.span()),
        _ => later_element_end(tags, span, name),
    }
}

/// The same, where more than text lies before it.
fn later_element_end(tags: &[Tag], span: Span, name: Name) -> Option<Span> {
    let is_table_part = name.is_cell() || name == Name::Tr;
    let (mut tables, mut lists) = (0_usize, 0_usize);
    for tag in tags {
        if tag.span().start() >= span.end() {
            break;
        }
        if !tag.name.is_block() {
            continue;
        }
        if tag.closes(name) && span.covers(tag.span()) {
            return Some(tag.span());
        }
        let is_open = tag.kind == Kind::Open;
        let ends = match tag.name {
            Name::Table if is_open => false,
            Name::Table | Name::Tr | Name::Tbody | Name::Thead | Name::Tfoot => tables == 0,
            Name::Td | Name::Th => tables == 0 && name != Name::Tr,
            _ if is_table_part || tables > 0 => false,
            other if name == Name::P => other.ends_paragraph(),
            Name::Option | Name::Optgroup | Name::Select => name == Name::Option,
            Name::Li => lists == 0 && name == Name::Li,
            Name::Dt | Name::Dd => lists == 0 && name != Name::Li,
            other => other.is_list() && !is_open && lists == 0,
        };
        if ends {
            return Some(Span::new(tag.span().start(), tag.span().start()));
        }
        let step = |depth: usize| if is_open { depth + 1 } else { depth.saturating_sub(1) };
        match tag.name {
            Name::Table => tables = step(tables),
            other if other.is_list() => lists = step(lists),
            _ => {}
        }
    }
    None
}
