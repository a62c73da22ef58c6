//! Tokens: the texts and tags that stand before and after what a wrapper wants.

mod parse;
mod search;

use search::{Match, Reach, element_end, first_tag};

use crate::diagnostic::Span;
use crate::page::{Kind, Name, Page};

#[derive(Debug)]
pub struct Token {
    written: String,
    pieces: Vec<Piece>,
    /// Set if it is one of HTML's own tags, with any attributes, as most tokens are.
    lone_tag: Option<(Name, Kind)>,
    /// The bytes with which a match of a leading text can start.
    first_bytes: Box<[bool; 256]>,
    /// It holds a sign that is rare outside tags, so it may well mean one.
    has_markup: bool,
    /// It is only signs of prose, such as `, ` or `(`, and so never means those in an attribute.
    is_punctuation: bool,
}

#[derive(Debug)]
enum Piece {
    Tag(TagPattern),
    Text(Vec<Unit>),
    /// The units of a comment, from its `<!`.
    Comment(Vec<Unit>),
}

#[derive(Debug)]
struct TagPattern {
    kind: Kind,
    name: Name,
    written_name: String,
    /// With none, any attributes will do.
    attributes: Vec<(String, String)>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Unit {
    /// In lower case. It matches its entity too.
    Letter(char),
    /// `<` or `>` written as itself, which its entity does not match.
    Bracket(u8),
    /// `<` or `>` written as an entity, which only an entity matches.
    Escaped(char),
    Space,
    OptionalSpace,
    /// `=`, with the quote after it if there is one. In a tag it matches any spacing and quoting.
    Equals {
        quote: Option<char>,
    },
}

/// A `start` and an `end`, either of which may be left out.
#[derive(Debug)]
pub struct Tokens {
    pub start: Option<Token>,
    pub end: Option<Token>,
}

/// Where the search in a record stands: at the last `end` token, which a `start` may match again.
#[derive(Clone, Copy, Debug)]
pub struct Cursor {
    at: usize,
    after: usize,
}

impl Cursor {
    pub fn new(span: Span) -> Self {
        Self { at: span.start(), after: span.start() }
    }

    /// After a token or a start tag.
    pub fn after(token: Span) -> Self {
        Self { at: token.start(), after: token.end() }
    }
}

/// What lies between two tokens.
#[derive(Clone, Copy, Debug)]
pub struct Between {
    pub span: Span,
    /// The `start` token's match.
    pub start: Option<Match>,
    pub has_end: bool,
    pub next: Cursor,
}

impl Tokens {
    /// The first match at or after the cursor.
    #[inline(always)]
    pub fn first(&self, page: &Page, span: Span, cursor: Cursor) -> Option<Between> {
        match (&self.start, &self.end) {
            (Some(Token { lone_tag: Some(start), .. }), Some(Token { lone_tag: Some(end), .. })) if !page.is_xml() => {
                between_tags(page, Span::new(cursor.at, span.end()), *start, *end)
            }
            _ => self.first_of_any_kind(page, span, cursor),
        }
    }

    fn first_of_any_kind(&self, page: &Page, span: Span, cursor: Cursor) -> Option<Between> {
        let start = match &self.start {
            Some(token) => Some(token.find_anywhere(page, Span::new(cursor.at, span.end()))?),
            None => None,
        };
        Some(self.close(page, start, Span::new(start.map_or(cursor.after, |start| start.span.end()), span.end())))
    }

    /// Every match. Each stops at its `end` or at the next `start`, whichever comes first.
    pub fn all<'a>(&'a self, page: &'a Page, span: Span, cursor: Cursor) -> impl Iterator<Item = Between> + 'a {
        let rest = move |from: usize| Span::new(from, span.end());
        let reach = self.start.as_ref().map_or(Reach::Text, |token| token.reach(page, rest(cursor.at)));
        let find = move |from: usize| self.start.as_ref().and_then(|token| token.find(page, rest(from), reach));
        let (mut start, mut at) = (find(cursor.at), cursor.after);
        // With one token for both, such as a quote, each `end` is no `start`.
        let is_paired =
            matches!((&self.start, &self.end), (Some(start), Some(end)) if start.is_quote() && end.is_quote());
        std::iter::from_fn(move || {
            let found = if self.start.is_none() {
                let found = (at < span.end()).then(|| self.close(page, None, rest(at)))?;
                at = if found.has_end { found.next.after.max(at + 1) } else { span.end() };
                found
            } else {
                let this = start?;
                start = find(this.span.end());
                // An `end` may overlap the next `start`: `</A><LI>` and `<LI>`.
                let mut found = self.close(
                    page,
                    Some(this),
                    Span::new(this.span.end(), start.map_or(span.end(), |next| next.span.end())),
                );
                if let Some(next) = start.filter(|next| next.span.start() < found.span.end()) {
                    found.span = Span::new(found.span.start(), next.span.start());
                }
                if is_paired && found.has_end {
                    start = find(found.next.after);
                }
                found
            };
            Some(found)
        })
    }

    #[inline]
    fn close(&self, page: &Page, start: Option<Match>, rest: Span) -> Between {
        let Some(token) = &self.end else {
            return Between { span: rest, start, has_end: false, next: Cursor::new(rest) };
        };
        Between::up_to(token.find_end(page, rest, start), start, rest)
    }
}

impl Between {
    /// The part of `rest` before its `end` token, or all of it.
    #[inline]
    fn up_to(end: Option<Span>, start: Option<Match>, rest: Span) -> Self {
        let stop = end.unwrap_or(Span::new(rest.end(), rest.end()));
        Self { span: Span::new(rest.start(), stop.start()), start, has_end: end.is_some(), next: Cursor::after(stop) }
    }
}

/// The first match of two lone tags, in one pass over the page's tags.
#[inline(always)]
fn between_tags(page: &Page, span: Span, start: (Name, Kind), end: (Name, Kind)) -> Option<Between> {
    let (index, opening) = first_tag(page, span, |tag| (tag.name, tag.kind) == start)?;
    if !span.covers(opening.span()) {
        return None;
    }
    let rest = Span::new(opening.span().end(), span.end());
    let is_open = opening.kind == Kind::Open;
    let closing = if is_open && end == (opening.name, Kind::Close) && opening.name.may_lack_end_tag() {
        element_end(&page.tags()[index + 1..], rest, opening.name)
    } else {
        first_tag(page, rest, |tag| (tag.name, tag.kind) == end)
            .map(|(_, tag)| tag.span())
            .filter(|&tag| rest.covers(tag))
    };
    Some(Between::up_to(closing, Some(Match { span: opening.span(), tag: is_open.then_some(index) }), rest))
}

impl Token {
    pub fn as_str(&self) -> &str {
        &self.written
    }

    fn is_quote(&self) -> bool {
        matches!(self.written.as_str(), "\"" | "'")
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::diagnostic::Source;

    fn all(html: &str, start: &str, end: &str) -> Vec<String> {
        let page = Page::new(Source::new("a.html", html));
        let tokens = Tokens { start: Token::parse(start).ok(), end: Token::parse(end).ok() };
        tokens.all(&page, page.span(), Cursor::new(page.span())).map(|found| page.text(found.span).into()).collect()
    }

    #[test]
    fn lone_tags_are_found_as_any_other_tokens_are() {
        let page = Page::new(Source::new("a.html", "<td>a<b>b</b><td x>c<table><td>d</table></td><li>e<p>f</li>"));
        let tags = ["<TD>", "</TD>", "<B>", "</B>", "<LI>", "</LI>"];
        let parts = |found: Between| {
            let start = found.start.map(|start| (start.span, start.tag));
            (found.span, start, found.has_end, found.next.at, found.next.after)
        };
        for (start, end) in tags.iter().flat_map(|start| tags.map(|end| (start, end))) {
            let tokens = Tokens { start: Token::parse(start).ok(), end: Token::parse(end).ok() };
            for from in 0..page.span().end() {
                for span in (from..=page.span().end()).map(|to| Span::new(from, to)) {
                    let plain = tokens.first_of_any_kind(&page, span, Cursor::new(span));
                    assert_eq!(tokens.first(&page, span, Cursor::new(span)).map(parts), plain.map(parts));
                }
            }
        }
    }

    #[test]
    fn case_space_entities_and_comments_do_not_matter() {
        assert_eq!(all("<b>R&amp;D\n &Eacute;TAGE:</b> <!WA1> <i x>1</i>", "<B>r&d étage:</B><I>", "</I>"), ["1"]);
        assert_eq!(all("<td  NOWRAP align='left'>1<td align=left>2", "<TD ALIGN=\"LEFT\" NOWRAP>", "<TD>"), ["1"]);
        assert_eq!(all("<!--list-->1<!-- other -->2<hr>", "<!-- list -->", "<HR>"), ["12"]);
    }

    #[test]
    fn comments_scripts_and_the_insides_of_entities_are_not_searched() {
        assert_eq!(all("<!-- a: 1; --><script>a: 2;</script>a: 3 &amp; 4; a: 5", "a:", ";"), ["3 & 4", "5"]);
        assert_eq!(all("<!-- id: 7 -->", "<!-- id:", "-->"), ["7"]);
    }

    #[test]
    fn plain_text_is_looked_for_in_tags_only_if_the_page_does_not_show_it() {
        assert_eq!(all("<font face='Arial, Sans'>Ada, Chair<br>", ", ", "<BR>"), ["Chair"]);
        assert_eq!(all("<a href=\"mailto:a@b\">Ada</a>", "mailto:", "\""), ["a@b"]);
    }

    #[test]
    fn the_quoting_of_an_attribute_does_not_matter() {
        assert_eq!(all("<a href=\"a\">x<a HREF = 'b\"'>y<a href=c>\"z\"", "HREF=\"", "\""), ["a", "b\"", "c"]);
    }

    #[test]
    fn an_optional_end_tag_is_found_where_it_is_implied() {
        assert_eq!(all("<dl><dt>a<dd>b<dt>c</dt><dd>d<dt>e</dl>f", "<DT>", "</DT>"), ["a", "c", "e"]);
    }

    #[test]
    fn records_need_only_one_of_the_tokens() {
        assert_eq!(all("a<br>b<br>c", "", "<BR>"), ["a", "b", "c"]);
        assert_eq!(all("\"a\" and \"b\"", "\"", "\""), ["a", "b"]);
    }
}
