//! The tag stream: where each tag, comment and script stands. Text is what lies between them.
//!
//! It follows HTML's tokenizer. Where that swallows content without a word, as after a quote or a comment that is
//! never closed, the scan reads the same and leaves a warning.

use std::borrow::Cow;

use memchr::{memchr, memmem};

use super::Name;
use super::attributes::{Attribute, Attributes, ends_name, name_span};
use super::controls::{self, Control};
use super::recent::{RecentTags, Spelling};
use crate::diagnostic::{Finding, Span};
use crate::value::{Block, first_in};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Open,
    Close,
    /// A comment, or the content of a script, style or title, which then gives it its name.
    Skipped,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tag {
    span: Span,
    pub name: Name,
    pub kind: Kind,
    /// A browser does not show the element that it opens.
    pub is_hidden: bool,
    /// It has `visibility: hidden`, which keeps the element's room and which a part of it may undo.
    pub is_invisible: bool,
    /// It has a `rowspan` or a `colspan`.
    pub has_spans: bool,
    pub control: Control,
}

impl Tag {
    pub fn new(kind: Kind, name: Name, span: Span) -> Self {
        Self { span, name, kind, is_hidden: false, is_invisible: false, has_spans: false, control: Control::None }
    }

    pub fn span(&self) -> Span {
        self.span
    }

    pub fn opens(&self, name: Name) -> bool {
        self.name == name && self.kind == Kind::Open
    }

    pub fn closes(&self, name: Name) -> bool {
        self.name == name && self.kind == Kind::Close
    }

    /// Whether it does more to the text than stand between words.
    pub(super) fn changes_text(&self) -> bool {
        self.is_hidden | (self.kind == Kind::Skipped) | (self.control != Control::None)
    }

    /// Whether it has no bearing on how the text after it is scanned.
    fn stands_alone(&self) -> bool {
        use Name::*;
        self.kind != Kind::Skipped && !matches!(self.name, Script | Style | Title | Textarea | Xmp | Plaintext)
    }

    pub fn is_comment(&self) -> bool {
        self.kind == Kind::Skipped && self.name == Name::Other
    }
}

pub(super) struct Scanned {
    pub tags: Vec<Tag>,
    pub faults: Vec<(Finding, Span)>,
    /// Where something opens that is never closed, and in which a browser reads no tag.
    pub open_end: Option<usize>,
}

pub(super) fn scan(text: &str) -> Scanned {
    let mut scanner = Scanner::new(text);
    let bytes = text.as_bytes();
    let mut recent = RecentTags::new();
    let mut at = 0;
    while let Some(start) = next_bracket(bytes, at) {
        let spelling = Spelling::at(bytes, start);
        if let Some(spelling) = spelling
            && let Some(earlier) = recent.find(spelling)
        {
            scanner.tags.push_mut(*earlier).span = spelling.span;
            at = spelling.span.end();
            continue;
        }
        at = scanner.markup(start);
        if let Some((spelling, &tag)) = spelling.zip(scanner.tags.last()).filter(|(_, tag)| tag.stands_alone()) {
            recent.note(spelling, tag);
        }
    }
    if scanner.has_controls {
        controls::mark(text, &mut scanner.tags);
    }
    Scanned { tags: scanner.tags, faults: scanner.faults, open_end: scanner.open_end }
}

#[inline(always)]
fn next_bracket(bytes: &[u8], from: usize) -> Option<usize> {
    // Half of all tags follow another at once.
    if bytes.get(from) == Some(&b'<') {
        return Some(from);
    }
    Some(first_in(bytes, from..bytes.len(), |block| block.equal(b'<'))).filter(|&at| at < bytes.len())
}

/// The name that starts with the letter at `start`, and where it ends.
#[inline(always)]
fn name_at(bytes: &[u8], start: usize) -> (Name, usize) {
    if let Some(ahead) = bytes[start..].first_chunk::<{ Block::LENGTH }>() {
        let block = Block::start_of(ahead);
        let length = (block.any_of(b">/") | block.at_most(b' ')).trailing_zeros() as usize;
        if let (1..=8, Some(&letters)) = (length, ahead.first_chunk())
            && ends_name(ahead[length])
        {
            return (Name::at_start_of(letters, length), start + length);
        }
    }
    long_name_at(bytes, start)
}

fn long_name_at(bytes: &[u8], start: usize) -> (Name, usize) {
    let end = start + bytes[start..].iter().take_while(|&&byte| !ends_name(byte)).count();
    (Name::of(&bytes[start..end]), end)
}

fn comment_end(bytes: &[u8], start: usize) -> Option<usize> {
    let mut ends = memchr::memchr_iter(b'>', &bytes[start..]).map(|at| start + at);
    ends.find(|&at| bytes[..at].ends_with(b"--") || bytes[start + 4..at].ends_with(b"--!")).map(|at| at + 1)
}

struct Scanner<'a> {
    text: &'a str,
    tags: Vec<Tag>,
    faults: Vec<(Finding, Span)>,
    /// Elements whose end tag is known not to come, so that it is looked for once.
    unended: Vec<Name>,
    open_end: Option<usize>,
    has_controls: bool,
    is_toolbar_unended: bool,
}

impl<'a> Scanner<'a> {
    fn new(text: &'a str) -> Self {
        Self {
            text,
            tags: Vec::with_capacity(text.len() / 10),
            faults: Vec::new(),
            unended: Vec::new(),
            open_end: None,
            has_controls: false,
            is_toolbar_unended: false,
        }
    }

    /// Reads what a `<` starts, and gives the place at which to go on.
    #[inline(never)]
    fn markup(&mut self, start: usize) -> usize {
        let bytes = self.text.as_bytes();
        let (kind, name_start) =
            if bytes.get(start + 1) == Some(&b'/') { (Kind::Close, start + 2) } else { (Kind::Open, start + 1) };
        match bytes[start + 1..] {
            _ if bytes.get(name_start).is_some_and(u8::is_ascii_alphabetic) => self.tag(start, name_start, kind),
            [b'!', b'-', b'-', ..] => match self.toolbar_end(start) {
                Some(end) => self.skip(Name::Other, start, end),
                None => self.comment(start, comment_end(bytes, start)),
            },
            [b'!' | b'?' | b'/', ..] => self.comment(start, memchr(b'>', &bytes[start..]).map(|at| start + at + 1)),
            _ => start + 1,
        }
    }

    /// The Wayback Machine's toolbar is no part of the page, and counts as one comment.
    fn toolbar_end(&mut self, start: usize) -> Option<usize> {
        if self.is_toolbar_unended {
            return None;
        }
        let end = super::wayback::toolbar_end(self.text, start)?;
        self.is_toolbar_unended = end.is_none();
        end
    }

    fn comment(&mut self, start: usize, end: Option<usize>) -> usize {
        match end {
            Some(end) => {
                // The browsers of the time ended a comment here, and today's read on.
                if let Some(at) = memmem::find(&self.text.as_bytes()[start..end - 1], b"-- >") {
                    let finding =
                        Finding::warning("unclosed", "this does not close its comment, which hides what follows");
                    let finding =
                        finding.advise("a browser does not show it either; write `-->` in a copy of the page");
                    self.faults.push((finding, Span::new(start + at, start + at + "-- >".len())));
                }
                self.skip(Name::Other, start, end)
            }
            None => self.swallow_rest(start, start, "comment"),
        }
    }

    fn skip(&mut self, name: Name, start: usize, end: usize) -> usize {
        if start < end {
            self.tags.push(Tag::new(Kind::Skipped, name, Span::new(start, end)));
        }
        end
    }

    fn swallow_rest(&mut self, opened: usize, start: usize, what: &str) -> usize {
        let finding =
            Finding::warning("unclosed", format!("this {what} is never closed, so the rest of the page is not shown"));
        let finding = finding.advise("the page may be cut short; if not, close it in a copy of the page");
        self.faults.push((finding, Span::new(opened, opened + 2)));
        self.open_end.get_or_insert(opened);
        self.skip(Name::Other, start, self.text.len())
    }

    #[inline(always)]
    fn tag(&mut self, start: usize, name_start: usize, kind: Kind) -> usize {
        let bytes = self.text.as_bytes();
        let (name, name_end) = name_at(bytes, name_start);
        let mut tag = Tag::new(kind, name, Span::default());
        let mut close = name_end;
        if bytes.get(name_end) != Some(&b'>') {
            (tag, close) = self.with_attributes(tag, name_end);
        }
        if close == bytes.len() {
            return self.swallow_rest(start, start, "tag");
        }
        tag.span = Span::new(start, close + 1);
        tag.is_hidden = kind == Kind::Open && (tag.is_hidden || tag.name.is_unseen());
        self.tags.push(tag);
        match tag.name {
            Name::Input | Name::Select => {
                self.has_controls = true;
                close + 1
            }
            _ if kind == Kind::Close || bytes[close - 1] == b'/' => close + 1,
            Name::Script | Name::Style | Name::Title | Name::Textarea | Name::Xmp => self.raw_content(tag),
            Name::Plaintext => {
                self.open_end.get_or_insert(start);
                bytes.len()
            }
            _ => close + 1,
        }
    }

    /// The tag with what its attributes say about it, and the place of its `>`.
    #[inline(always)]
    fn with_attributes(&mut self, mut tag: Tag, name_end: usize) -> (Tag, usize) {
        let mut attributes = Attributes::starting_at(self.text, name_end);
        for Attribute { name, value, span } in attributes.by_ref() {
            let is = |wanted: &str| name.eq_ignore_ascii_case(wanted);
            let value = value.unwrap_or_default();
            tag.is_hidden |= is("hidden");
            tag.has_spans |= is("colspan") || is("rowspan");
            if is("style") && may_hide(value) {
                tag.is_hidden |= declares(value, "display", "none");
                tag.is_invisible |= declares(value, "visibility", "hidden");
            }
            let runs_on = matches!(self.text.as_bytes()[span.end()..], [b'"' | b'\'', next, ..] if !ends_name(next));
            if runs_on && value.split_once('>').is_some_and(|(_, rest)| rest.contains('<')) {
                let finding =
                    Finding::warning("unclosed", "this quote is not closed, so it swallows the tags and text after it");
                let finding =
                    finding.advise("a browser does not show them either; close the quote in a copy of the page");
                self.faults.push((finding, Span::new(span.start() - 1, span.start())));
            }
        }
        (tag, attributes.place())
    }

    /// Passes over content in which `<` starts no tag.
    fn raw_content(&mut self, open: Tag) -> usize {
        let (bytes, start) = (self.text.as_bytes(), open.span.end());
        let brackets = memchr::memchr_iter(b'<', &bytes[start..]).map(|at| start + at);
        let mut closings = brackets.filter(|&at| bytes.get(at + 1) == Some(&b'/'));
        let closes = |&at: &usize| {
            let name = name_span(&bytes[..bytes.len().min(at + 16)], at);
            Name::of(&bytes[name.range()]) == open.name
        };
        let end = if self.unended.contains(&open.name) { None } else { closings.find(closes) };
        match (open.name, end) {
            (Name::Textarea | Name::Xmp, Some(end)) => end,
            (name, Some(end)) => self.skip(name, start, end),
            (Name::Script | Name::Style, None) => self.swallow_rest(open.span.start(), start, "element"),
            (name, None) => {
                if !self.unended.contains(&name) {
                    self.unended.push(name);
                }
                if name == Name::Title {
                    // The browsers of the time ended such a title at the next tag.
                    return self.skip(name, start, next_bracket(bytes, start).unwrap_or(bytes.len()));
                }
                self.open_end.get_or_insert(open.span.start());
                start
            }
        }
    }
}

/// Whether a style has `none`, `hidden` or a comment. Few have, and the others need no parsing.
fn may_hide(style: &str) -> bool {
    let bytes = style.as_bytes();
    let mut at = 0;
    loop {
        at = first_in(bytes, at..bytes.len(), |block| block.any_of(b"nNhH*"));
        let starts = |word: &[u8]| bytes.get(at..at + word.len()).is_some_and(|here| here.eq_ignore_ascii_case(word));
        if at == bytes.len() || starts(b"none") || starts(b"hidden") || starts(b"*") {
            return at < bytes.len();
        }
        at += 1;
    }
}

/// Whether the declaration that counts for a property, which is the last or the last important one, has this value.
fn declares(style: &str, name: &str, setting: &str) -> bool {
    let mut parts = style.split("/*");
    let start = parts.next().unwrap_or_default();
    let bare = parts.fold(Cow::from(start), |bare, part| bare + part.split_once("*/").map_or("", |(_, after)| after));
    let rules = bare.split(';').filter_map(|rule| rule.split_once(':'));
    let values = rules.filter(|(property, _)| property.trim().eq_ignore_ascii_case(name)).map(|(_, value)| value);
    let value = values.max_by_key(|value| value.contains('!')).and_then(|value| value.split('!').next());
    value.is_some_and(|value| value.trim().eq_ignore_ascii_case(setting))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tag_that_was_seen_before_is_read_as_it_would_be_afresh() {
        let pieces = [
            "<td>",
            "</td>",
            "<TD colspan=2>",
            "<b hidden>",
            "<a x='>'>",
            "<a x='>",
            "<script>",
            "</script>",
            "<xmp>",
            "</xmp>",
            "<title>",
            "<br/>",
            "<!--",
            "-->",
            "<!x>",
            "< ",
            ">",
            "text",
            "<p class=a-long-name>",
            "<style/>",
        ];
        for seed in 0..300 {
            let mut rng = fastrand::Rng::with_seed(seed);
            let text = String::from_iter((0..80).map(|_| *rng.choice(&pieces).unwrap()));
            let mut plain = Scanner::new(&text);
            let mut at = 0;
            while let Some(start) = next_bracket(text.as_bytes(), at) {
                at = plain.markup(start);
            }
            let scanned = scan(&text);
            assert_eq!((scanned.tags, scanned.faults.len()), (plain.tags, plain.faults.len()), "{text}");
        }
    }

    #[test]
    fn a_name_is_the_same_by_a_block_and_by_its_bytes() {
        for name in ["a", "TD", "Textarea", "BLOCKQUOTE", "o:p", "b\u{1}r", "é", "a-name-longer-than-a-block"] {
            for rest in ["", ">", "/> and a text after it", "\nclass=a>and a text after it"] {
                let text = format!("{name}{rest}");
                assert_eq!(name_at(text.as_bytes(), 0), long_name_at(text.as_bytes(), 0), "{text}");
            }
        }
    }
}
