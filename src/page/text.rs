//! What a browser shows of a span: its text, its lines, and the characters of a line in their columns.

use std::borrow::Cow;
use std::ops::ControlFlow;

use super::controls::{self, Control};
use super::entities::unescape_attribute;
use super::spacing::{Collapser, collapse, is_tidy, is_unseen};
use super::{ElementId, Kind, Name, Page, Tag};
use crate::diagnostic::{Source, Span};
use crate::value::holds_any;

/// A page with some of its elements left out.
#[derive(Clone, Copy)]
pub struct View<'p, 'd> {
    pub page: &'p Page,
    /// Each from its start tag to the end of its content, in the order of their starts.
    pub dropped: &'d [Span],
}

enum Piece {
    Text(Span),
    /// The edge of a block, or a `BR`.
    Break(Span),
    /// The edge of a text input, which parts words and ends no line.
    Gap(Span),
}

/// A displayed character, and the source that gives it.
#[derive(Clone, Copy, Debug)]
pub struct Glyph {
    pub character: char,
    pub span: Span,
}

impl<'p> View<'p, '_> {
    /// Gives the shown pieces of a span. What hides the whole span is ignored, since the span was asked for.
    fn try_walk(self, span: Span, mut visit: impl FnMut(Piece) -> ControlFlow<()>) -> ControlFlow<()> {
        let (tags, mut at) = (self.page.tags(), span.start());
        let mut index = self.page.tag_index(at);
        while let Some(tag) = tags.get(index).filter(|tag| tag.span().start() < span.end()) {
            if at < tag.span().start() {
                visit(Piece::Text(Span::new(at, tag.span().start())))?;
            }
            if let Some(end) = self.concealed_until(tag, index, span) {
                (at, index) = (end, self.page.tag_index(end));
                continue;
            }
            if tag.name.is_block() {
                visit(Piece::Break(tag.span()))?;
            } else if tag.control == Control::TextInput && span.covers(tag.span()) {
                visit(Piece::Gap(tag.span()))?;
                controls::value(self.page.source().text(), tag)
                    .into_iter()
                    .try_for_each(|value| visit(Piece::Text(value)))?;
                visit(Piece::Gap(tag.span()))?;
            }
            (at, index) = (tag.span().end(), index + 1);
        }
        if at < span.end() { visit(Piece::Text(Span::new(at, span.end()))) } else { ControlFlow::Continue(()) }
    }

    fn walk(self, span: Span, mut visit: impl FnMut(Piece)) {
        let _ = self.try_walk(span, |piece| {
            visit(piece);
            ControlFlow::Continue(())
        });
    }

    fn dropped_at(self, start: usize) -> Option<Span> {
        Some(self.dropped[self.dropped.binary_search_by_key(&start, |dropped| dropped.start()).ok()?])
    }

    /// Whether an element is dropped, or lies in a dropped one that starts at or after `from`.
    #[inline]
    pub fn drops(self, id: ElementId, from: usize) -> bool {
        let tree = self.page.tree();
        let is_dropped = |id: ElementId| self.dropped_at(tree[id].outer().start()).is_some();
        !self.dropped.is_empty() && tree.lineage_from(id, from).any(is_dropped)
    }

    /// A dropped cell keeps its column, and is empty.
    fn is_dropped_cell(self, span: Span) -> bool {
        let opening = self.page.tags()[..self.page.tag_index(span.start())].last();
        let opening = opening.filter(|tag| tag.name.is_cell() && tag.span().end() == span.start());
        opening.and_then(|tag| self.dropped_at(tag.span().start())).is_some_and(|cell| cell.end() == span.end())
    }

    fn concealed_until(self, tag: &Tag, index: usize, span: Span) -> Option<usize> {
        if tag.control == Control::UnchosenOption && span.start() <= tag.span().start() {
            let end = controls::option_end(&self.page.tags()[index + 1..]).unwrap_or(self.page.span().end());
            let is_asked_for = span.start() == tag.span().start() && span.end() <= end + "</OPTION>".len();
            return (!is_asked_for).then_some(end);
        }
        if (!tag.is_hidden && self.dropped.is_empty()) || tag.kind != Kind::Open || tag.span().start() < span.start() {
            return None;
        }
        if let Some(dropped) = self.dropped_at(tag.span().start()) {
            return Some(dropped.end().max(tag.span().end()));
        }
        let tree = tag.is_hidden.then(|| self.page.tree()).filter(|_| !matches!(tag.name, Name::Html | Name::Body))?;
        Some(tree[tree.opened_by(index)?].inner.end())
    }

    /// The text, with white space collapsed and trimmed.
    #[inline]
    pub fn text(self, span: Span) -> Cow<'p, str> {
        if let Some(document) = self.page.as_json() {
            return self.page.json_text(document, span);
        }
        self.verbatim(span).map_or_else(|| self.composed(span), Cow::Borrowed)
    }

    /// The text, if the source spells it as it is shown, with nothing but tags around it. Most values are like that.
    #[inline(always)]
    fn verbatim(self, span: Span) -> Option<&'p str> {
        let mut tags = self.page.tags()[self.page.tag_index(span.start())..].iter();
        let (mut at, mut words) = (span.start(), None);
        while let Some(tag) = tags.next().filter(|tag| tag.span().start() < span.end()) {
            let is_second_text = at < tag.span().start() && words.replace(at..tag.span().start()).is_some();
            if is_second_text || tag.changes_text() || !span.covers(tag.span()) {
                return None;
            }
            at = tag.span().end();
        }
        let words = match words {
            Some(words) => (at == span.end()).then_some(words)?,
            None => at..span.end(),
        };
        let source = self.page.source().text();
        source.get(words.clone()).filter(|_| self.dropped.is_empty() && is_tidy(source, words))
    }

    #[inline(never)]
    fn composed(self, span: Span) -> Cow<'p, str> {
        let mut text = Collapser::default();
        match self.page.tags().get(self.page.tag_index(span.start())) {
            _ if !self.dropped.is_empty() && self.is_dropped_cell(span) => {}
            Some(tag) if tag.span().covers(span) && (tag.span().start() < span.start() || is_content(tag)) => {
                return self.text_inside(tag, span);
            }
            Some(tag) if tag.span().start() < span.end() => self.walk(span, |piece| match piece {
                Piece::Text(span) => self.push(&mut text, span),
                Piece::Break(_) | Piece::Gap(_) => text.is_spaced = true,
            }),
            _ => self.push(&mut text, span),
        }
        text.text
    }

    fn push(self, text: &mut Collapser<'p>, span: Span) {
        let raw = &self.page.source().text()[span.range()];
        if is_tidy(self.page.source().text(), span.range()) {
            text.push_word(raw.into());
        } else {
            text.push(if holds_any(raw, |block| block.equal(b'&')) && self.page.has_entities_at(span) {
                self.page.unescape(raw)
            } else {
                raw.into()
            });
        }
    }

    /// The text of a part of a tag, a comment, a script or a title.
    fn text_inside(self, tag: &Tag, span: Span) -> Cow<'p, str> {
        let raw = &self.page.source().text()[span.range()];
        match tag.kind {
            Kind::Skipped if tag.is_comment() || tag.name == Name::Title => {
                let page = Page::new(Source::new("", raw));
                page.text(page.span()).into_owned().into()
            }
            Kind::Skipped => collapse(raw.into()),
            _ => collapse(unescape_attribute(raw)),
        }
    }

    /// The first character of the text, if it is a letter or a digit of ASCII with nothing but plain tags before it.
    #[inline]
    pub fn first_letter(self, span: Span) -> Option<u8> {
        let mut at = span.start();
        for tag in &self.page.tags()[self.page.tag_index(at)..] {
            if tag.span().start() > at {
                break;
            }
            if tag.span().start() < at || tag.changes_text() || !self.dropped.is_empty() {
                return None;
            }
            at = tag.span().end();
        }
        let first = self.page.source().text().as_bytes()[..span.end()].get(at).copied();
        first.filter(|first| first.is_ascii_alphanumeric() && self.page.as_json().is_none())
    }

    pub fn is_blank(self, span: Span) -> bool {
        let first = self.page.source().text().as_bytes()[span.range()].first();
        if first.is_some_and(u8::is_ascii_alphanumeric) || self.first_letter(span).is_some() {
            return false;
        }
        let until_text = |piece| match piece {
            Piece::Text(piece) if self.has_words(piece) => ControlFlow::Break(()),
            _ => ControlFlow::Continue(()),
        };
        self.try_walk(span, until_text).is_continue()
    }

    /// Whether all the text of a span is in one `B` or `STRONG`.
    pub fn is_bold(self, span: Span) -> bool {
        let bold = self.page.tags_in(span).find(|(_, tag)| tag.opens(Name::B) || tag.opens(Name::Strong));
        let bold = bold.and_then(|(index, _)| self.page.tree().opened_by(index));
        bold.is_some_and(|id| self.text(self.page.tree()[id].inner) == self.text(span))
    }

    /// Whether a span without tags is more than white space.
    fn has_words(self, span: Span) -> bool {
        let raw = self.page.source().text().as_bytes()[span.range()].trim_ascii_start();
        if raw.first().is_none_or(u8::is_ascii_alphanumeric) {
            return !raw.is_empty();
        }
        let mut text = Collapser::default();
        self.push(&mut text, span);
        !text.text.is_empty()
    }

    /// The displayed lines that are not blank.
    pub fn lines(self, span: Span) -> Vec<Span> {
        let source = self.page.source().text().as_bytes();
        let mut lines = Lines { ended: Vec::new(), start: span.start(), is_filled: false };
        self.walk(span, |piece| {
            let mut rest = match piece {
                Piece::Break(edge) => return lines.end_at(edge),
                Piece::Gap(_) => return,
                Piece::Text(piece) => piece,
            };
            let is_preformatted = self.page.is_preformatted_at(rest.start());
            while is_preformatted && let Some(length) = memchr::memchr2(b'\n', b'\r', &source[rest.range()]) {
                let end = rest.start() + length;
                lines.is_filled = lines.is_filled || self.has_words(Span::new(rest.start(), end));
                lines.end_at(Span::new(end, end + 1));
                rest = Span::new(end + 1, rest.end());
            }
            lines.is_filled = lines.is_filled || self.has_words(rest);
        });
        lines.end_at(Span::new(span.end(), span.end()));
        lines.ended
    }

    /// The characters of one line, a column each. In preformatted text spaces are kept and tabs stop at every 8.
    pub fn glyphs(self, line: Span) -> Vec<Glyph> {
        let (source, mut glyphs) = (self.page.source().text(), Vec::<Glyph>::new());
        self.walk(line, |piece| {
            let piece = match piece {
                Piece::Text(piece) => piece,
                Piece::Gap(edge) if glyphs.last().is_some_and(|last| last.character != ' ') => {
                    return glyphs.push(Glyph { character: ' ', span: edge });
                }
                Piece::Gap(_) | Piece::Break(_) => return,
            };
            let (keeps_spaces, has_entities) =
                (self.page.is_preformatted_at(piece.start()), self.page.has_entities_at(piece));
            let mut at = piece.start();
            while let Some(first) = source[at..piece.end()].chars().next() {
                let (character, length) =
                    entity(&source[at..piece.end()]).filter(|_| has_entities).unwrap_or((first, first.len_utf8()));
                let span = Span::new(at, at + length);
                at += length;
                let columns = match character {
                    _ if is_unseen(character) => 0,
                    '\t' if keeps_spaces => 8 - glyphs.len() % 8,
                    _ if keeps_spaces || !character.is_ascii_whitespace() => 1,
                    _ => usize::from(glyphs.last().is_some_and(|last| last.character != ' ')),
                };
                let character = if character.is_ascii_whitespace() { ' ' } else { character };
                glyphs.extend(std::iter::repeat_n(Glyph { character, span }, columns));
            }
        });
        glyphs
    }
}

/// The lines so far, and the one in hand.
struct Lines {
    ended: Vec<Span>,
    start: usize,
    is_filled: bool,
}

impl Lines {
    fn end_at(&mut self, edge: Span) {
        if std::mem::take(&mut self.is_filled) {
            self.ended.push(Span::new(self.start, edge.start()));
        }
        self.start = edge.end();
    }
}

fn is_content(tag: &Tag) -> bool {
    tag.kind == Kind::Skipped && !tag.is_comment()
}

/// The character that an entity at the start of a text stands for, and the entity's length.
pub fn entity(text: &str) -> Option<(char, usize)> {
    let name = text
        .strip_prefix('&')?
        .bytes()
        .take(40)
        .take_while(|&byte| byte.is_ascii_alphanumeric() || byte == b'#')
        .count();
    let written = &text[..1 + name + usize::from(text[1 + name..].starts_with(';'))];
    let decoded = htmlize::unescape(written);
    let first = decoded.chars().next().filter(|_| decoded != written)?;
    // `&nbspx` is an entity and then a letter.
    let rest = &decoded[first.len_utf8()..];
    Some((first, written.len() - if written.ends_with(rest) { rest.len() } else { 0 }))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn page(html: &str) -> Page {
        Page::new(Source::new("a.html", html))
    }

    #[test]
    fn text_is_what_a_browser_shows() {
        let cases = [
            ("<title>a<br>b</title> <b>Reg</b>istry<br>x&nbsp y &amp;lt;", "Registry x y &lt;"),
            ("a<!-- <b> -->b<script>1<2</script><!WA12>c", "abc"),
            ("<span style='color:red; DISPLAY: none !important'>0<b>1</b></span>2 < 3", "2 < 3"),
            ("<b style='display:none;display:inline'>a</b><b style='/* ; */display:none'>b</b>", "a"),
            ("<xmp><b>&amp;</xmp>", "<b>&amp;"),
            ("<a title='a>b'>c</a>\u{3000}\u{2003}d", "c d"),
            ("Nether&shy;combe &#8203; \u{200F}1\u{2060}2\u{61C} Auf&zwnj;lage &zwj;", "Nethercombe 12 Auflage"),
            ("می&zwnj;خواهم क्<b>&zwj;</b>ष 👩\u{200D}🔬", "می\u{200C}خواهم क्\u{200D}ष 👩\u{200D}🔬"),
            ("<select><option>a<option selected>b</option><optgroup><option>c</select>d", "b d"),
            ("<select><option disabled>a<option>b<option>c</select>", "b"),
            ("<select multiple><option selected>a<option>b<option selected>c</select>", "a c"),
            ("<select size=3><option>a<option>b</select>", ""),
            ("<td><select><option>a<option>b<td>c", "a c"),
            ("a<input value=1><INPUT type=TEXT value='2 &amp; 3'/>b<input>", "a 1 2 & 3 b"),
            (
                "<input type=hidden value=a><input type=radio value=b><input type=submit value=c><input hidden value=d>",
                "",
            ),
        ];
        for (html, shown) in cases {
            let page = page(html);
            assert_eq!(page.text(page.span()), shown);
        }
    }

    #[test]
    fn a_verbatim_text_is_the_composed_one() {
        let page =
            page("<td><a href=x><b>Ada Quill</b></a><br>a<i>b</i><b hidden>c</b><!--d--><title>e</title>f &amp; g");
        let spans = (0..page.span().end()).flat_map(|start| (start..=page.span().end()).map(move |end| (start, end)));
        let found: Vec<_> = spans
            .map(|(start, end)| Span::new(start, end))
            .filter_map(|span| Some((page.view().verbatim(span)?, page.view().composed(span))))
            .collect();
        assert!(found.iter().any(|(verbatim, _)| *verbatim == "Ada Quill"));
        assert!(found.iter().all(|(verbatim, composed)| verbatim == composed));
    }

    #[test]
    fn a_first_letter_is_that_of_the_text() {
        let page = page("<td><a href=x><b>Ada</b></a><b hidden>c</b><!--d--><title>e</title><input value=f>g &amp; h");
        let spans = (0..page.span().end()).flat_map(|start| (start..=page.span().end()).map(move |end| (start, end)));
        let found: Vec<_> = spans
            .map(|(start, end)| Span::new(start, end))
            .filter_map(|span| Some((page.view().first_letter(span)?, page.text(span))))
            .collect();
        assert!(found.iter().any(|(letter, _)| *letter == b'A'));
        assert!(found.iter().all(|(letter, text)| text.as_bytes().first() == Some(letter)));
    }

    #[test]
    fn line_ends_count_only_in_preformatted_text() {
        let page = page("a\nb<br><br>&nbsp;<p>c<pre>\r\n d\re</pre>f\ng");
        let lines: Vec<_> = page.view().lines(page.span()).into_iter().map(|line| page.text(line)).collect();
        assert_eq!(lines, ["a b", "c", "d", "e", "f g"]);
    }

    #[test]
    fn what_swallows_content_leaves_a_warning() {
        for html in
            ["a<!-- b", "<a href=\"x>b</a><a href=\"y\">c", "<script>a", "<!-- a -- >b<!-- c -->", "a<b class='"]
        {
            assert_eq!(
                page(html).findings().iter().map(|finding| finding.code()).collect::<Vec<_>>(),
                ["unclosed"],
                "{html}"
            );
        }
    }
}
