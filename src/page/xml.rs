//! XML's tags: no element is empty or raw by its name, CDATA is text, and a file may declare entities.
//!
//! quick-xml stops at the first fault, and feeds are full of them. This scan reads on and leaves a warning.

use std::borrow::Cow;
use std::sync::{Arc, LazyLock};

use memchr::{memchr, memmem};
use regex::Regex;
use rustc_hash::FxHashMap;

use super::attributes::{Attributes, name_span};
use super::{Kind, Name, Page, Syntax, Tag, Tree};
use crate::diagnostic::{Finding, Source, Span, limits, quoted};

const CDATA: &str = "<![CDATA[";
const CDATA_END: &str = "]]>";
/// Bytes in a reference such as `&eacute;`.
const LONGEST_REFERENCE: usize = 64;
/// After this many, faults are no longer told.
pub(super) const MOST_FAULTS: usize = 20;

/// Those that the file declares, each with its whole text.
#[derive(Default)]
pub struct Entities(FxHashMap<String, String>);

impl Entities {
    /// What the reference at the start of a text stands for, and its length. Feeds use HTML's names undeclared.
    fn meaning<'a>(&'a self, text: &'a str) -> Option<(Cow<'a, str>, usize)> {
        self.meaning_with_semicolon(text).or_else(|| meaning_without_semicolon(text))
    }

    fn meaning_with_semicolon<'a>(&'a self, text: &'a str) -> Option<(Cow<'a, str>, usize)> {
        let end = text.bytes().take(LONGEST_REFERENCE).skip(1).position(|byte| b";& <".contains(&byte))? + 1;
        let reference = text.get(..=end).filter(|reference| reference.ends_with(';'))?;
        let meaning = match self.0.get(&reference[1..end]) {
            Some(declared) => declared.into(),
            // HTML would read `&copy=1;` as a sign and more.
            None => Some(htmlize::unescape(reference)).filter(|plain| plain.chars().count() <= 2)?,
        };
        Some((meaning, reference.len()))
    }

    pub fn unescape<'t>(&self, raw: &'t str) -> Cow<'t, str> {
        self.unescape_within(raw, usize::MAX).unwrap_or_default()
    }

    fn unescape_within<'t>(&self, raw: &'t str, most: usize) -> Option<Cow<'t, str>> {
        let mut text = String::new();
        let mut rest = raw;
        while let Some(at) = rest.find('&') {
            let (meaning, length) = self.meaning(&rest[at..]).unwrap_or(("&".into(), 1));
            text.push_str(&rest[..at]);
            text.push_str(&meaning);
            rest = &rest[at + length..];
            if text.len() > most {
                return None;
            }
        }
        Some(if rest.len() == raw.len() { raw.into() } else { (text + rest).into() })
    }
}

/// `&nbsp` is read as HTML reads it in an attribute, where `&copy=1` is a part of a link.
fn meaning_without_semicolon(text: &str) -> Option<(Cow<'_, str>, usize)> {
    let name =
        text.bytes().take(LONGEST_REFERENCE).skip(1).take_while(|&byte| byte.is_ascii_alphanumeric() || byte == b'#');
    let (reference, rest) = text.split_at(1 + name.count());
    let meaning = htmlize::unescape(reference);
    (reference.len() > 1 && meaning.chars().count() == 1 && !rest.starts_with('='))
        .then_some((meaning, reference.len()))
}

impl Page {
    /// Reads a source as XML. It is refused only if it passes a limit.
    pub fn xml(source: Arc<Source>) -> Result<Self, Finding> {
        let mut scanner = Scanner {
            source: &source,
            tags: Vec::new(),
            faults: Vec::new(),
            entities: Entities::default(),
            expanded: 0,
        };
        scanner.run()?;
        let Scanner { tags, faults, entities, .. } = scanner;
        let mut page = Self { faults, syntax: Syntax::Xml(entities), ..Self::plain(source, tags) };
        let (tree, mut faults) = Tree::of_xml(&page);
        page.faults.append(&mut faults);
        page.faults.truncate(MOST_FAULTS);
        page.faults.sort_by_key(|fault| fault.origin().map(|origin| origin.span));
        page.tree = tree.into();
        page.cdata_tags = page.find_cdata_tags();
        Ok(page)
    }

    /// XML that leaves out the end tags which HTML lets a page leave out is read by HTML's rules, with its warnings.
    pub fn or_as_html(self) -> Self {
        let is_empty = |tag: &Tag| self.source.text()[tag.span().range()].ends_with("/>");
        let count = |kind: Kind| {
            self.tags.iter().filter(|tag| tag.kind == kind && tag.name.may_lack_end_tag() && !is_empty(tag)).count()
        };
        if self.faults.is_empty() || count(Kind::Open) <= count(Kind::Close) {
            return self;
        }
        Self { faults: self.faults, ..Self::new(self.source) }
    }

    /// The tags of HTML within CDATA, by their names in lower case. A name of the file's own elements means only those.
    fn find_cdata_tags(&self) -> FxHashMap<String, Vec<Tag>> {
        let mut by_name = FxHashMap::<String, Vec<Tag>>::default();
        for [opening, closing] in self.tags.windows(2).filter_map(<[Tag]>::first_chunk::<2>) {
            if !self.opens_cdata(opening) {
                continue;
            }
            let text = &self.source.text()[..closing.span().start()];
            let mut at = opening.span().end();
            while let Some(start) = memchr(b'<', &text.as_bytes()[at..]).map(|length| at + length) {
                at = start + 1;
                let (kind, rest) =
                    text[at..].strip_prefix('/').map_or((Kind::Open, &text[at..]), |rest| (Kind::Close, rest));
                if !rest.starts_with(|first: char| first.is_ascii_alphabetic()) {
                    continue;
                }
                let name = name_span(text.as_bytes(), start);
                let mut attributes = Attributes::starting_at(text, name.end());
                attributes.by_ref().for_each(drop);
                if attributes.place() == text.len() {
                    break;
                }
                at = attributes.place() + 1;
                let name = &text[name.range()];
                let tag = Tag::new(kind, Name::of(name.as_bytes()), Span::new(start, at));
                by_name.entry(name.to_ascii_lowercase()).or_default().push(tag);
            }
        }
        if !by_name.is_empty() {
            for tag in self.tags.iter().filter(|tag| tag.kind == Kind::Open) {
                by_name.remove(&self.name_of(tag).to_ascii_lowercase());
            }
        }
        by_name
    }

    /// The tags of a name from an offset on, if the page has that name only within CDATA.
    #[inline]
    pub fn cdata_tags_from(&self, name: &str, offset: usize) -> Option<&[Tag]> {
        if self.cdata_tags.is_empty() {
            return None;
        }
        let tags = self.cdata_tags.get(&name.to_ascii_lowercase())?;
        Some(&tags[tags.partition_point(|tag| tag.span().start() < offset)..])
    }

    /// Whether a span holds HTML within CDATA.
    pub fn has_cdata_tags_in(&self, span: Span) -> bool {
        self.cdata_tags
            .keys()
            .filter_map(|name| self.cdata_tags_from(name, span.start())?.first())
            .any(|tag| span.covers(tag.span()))
    }

    /// The `xml:base` of each element around an offset, outermost first.
    pub fn xml_bases(&self, offset: usize) -> Vec<Cow<'_, str>> {
        if !self.is_xml() {
            return Vec::new();
        }
        let tags = self.tree().covering(offset).filter_map(|id| self.tree()[id].tag());
        let attributes = tags.filter_map(|tag| self.attribute(&self.tags[tag], "xml:base"));
        let mut bases: Vec<_> = attributes.map(|attribute| self.value_of(&attribute)).collect();
        bases.reverse();
        bases
    }

    pub fn is_xml(&self) -> bool {
        matches!(self.syntax, Syntax::Xml(_))
    }

    /// Whether a tag is the start or the end of a CDATA section.
    pub fn is_cdata_edge(&self, tag: &Tag) -> bool {
        self.is_xml() && [CDATA, CDATA_END].contains(&&self.source.text()[tag.span().range()])
    }

    pub(super) fn opens_cdata(&self, tag: &Tag) -> bool {
        self.source.text()[tag.span().range()] == *CDATA
    }
}

pub(super) fn ill_formed(source: &Arc<Source>, span: Span, what: String) -> Finding {
    Finding::warning("ill-formed", format!("this XML is not well-formed: {what}"))
        .at(source.at(span))
        .advise("it is read on; check the records near here")
}

struct Scanner<'a> {
    source: &'a Arc<Source>,
    tags: Vec<Tag>,
    faults: Vec<Finding>,
    entities: Entities,
    /// Bytes that all references stand for.
    expanded: usize,
}

impl Scanner<'_> {
    fn fault(&mut self, start: usize, length: usize, what: &str) {
        if self.faults.len() < MOST_FAULTS {
            self.faults.push(ill_formed(self.source, Span::new(start, start + length), what.into()));
        }
    }

    fn run(&mut self) -> Result<(), Finding> {
        let text = self.source.text();
        let mut at = 0;
        while let Some(start) = memchr::memchr2(b'<', b'&', &text.as_bytes()[at..]).map(|length| at + length) {
            let rest = &text[start..];
            let starts_name = |after: &str| after.starts_with(|c: char| c.is_alphabetic() || c == '_' || c == ':');
            at = match rest.as_bytes() {
                [b'&', ..] => self.reference(start)?,
                [_, b'/', ..] if starts_name(&rest[2..]) => self.tag(start, Kind::Close)?,
                _ if starts_name(&rest[1..]) => self.tag(start, Kind::Open)?,
                _ if rest.starts_with(CDATA) => self.cdata(start),
                [_, b'!', b'-', b'-', ..] => self.skip(start, "-->"),
                [_, b'!', ..] => self.declaration(start)?,
                [_, b'?', ..] => self.skip(start, "?>"),
                _ => {
                    self.fault(start, 1, "this `<` starts no tag, and is read as text");
                    start + 1
                }
            };
        }
        Ok(())
    }

    fn reference(&mut self, start: usize) -> Result<usize, Finding> {
        match self.entities.meaning(&self.source.text()[start..]) {
            Some((_, length)) if !self.source.text()[..start + length].ends_with(';') => {
                self.fault(start, length, "this entity lacks its `;`");
            }
            Some((meaning, _)) => self.expanded += meaning.len(),
            None => self.fault(start, 1, "this `&` starts no known entity, and is read as text"),
        }
        if self.expanded > limits::TEXT_ALLOWANCE {
            Err(self.too_much(start, "its entities stand"))
        } else {
            Ok(start + 1)
        }
    }

    fn too_much(&self, start: usize, what: &str) -> Finding {
        let finding = limits::exceeded(format!("{what} for too much text"));
        finding.at(self.source.at(Span::new(start, start + 1))).advise("remove the entities from a copy of the file")
    }

    fn leave_out(&mut self, start: usize, end: usize) -> usize {
        self.tags.push(Tag::new(Kind::Skipped, Name::Other, Span::new(start, end)));
        end
    }

    fn find(&mut self, start: usize, closing: &str) -> Option<usize> {
        let found = memmem::find(&self.source.text().as_bytes()[start..], closing.as_bytes());
        if found.is_none() {
            self.fault(start, 2, &format!("no {} closes this, so it takes in the rest of the file", quoted(closing)));
        }
        found.map(|length| start + length)
    }

    fn skip(&mut self, start: usize, closing: &str) -> usize {
        let text = self.source.text();
        // A declaration that lacks its last `?` still ends with its line.
        let line_end = memchr(b'>', &text.as_bytes()[start..]).filter(|_| text[start..].starts_with("<?xml "));
        let end =
            line_end.map(|length| start + length + 1).or_else(|| Some(self.find(start, closing)? + closing.len()));
        self.leave_out(start, end.unwrap_or(text.len()))
    }

    fn cdata(&mut self, start: usize) -> usize {
        self.leave_out(start, start + CDATA.len());
        match self.find(start, CDATA_END) {
            Some(end) => self.leave_out(end, end + CDATA_END.len()),
            None => self.source.text().len(),
        }
    }

    fn tag(&mut self, start: usize, kind: Kind) -> Result<usize, Finding> {
        let text = self.source.text();
        let name = name_span(text.as_bytes(), start);
        let mut attributes = Attributes::starting_at(text, name.end());
        let mut has_spans = false;
        for attribute in attributes.by_ref() {
            let (value, at) = (attribute.value.unwrap_or_default(), attribute.span.start());
            has_spans |= ["colspan", "rowspan"].contains(&attribute.name);
            if attribute.value.is_none() || !text[..at].ends_with(['"', '\'']) || value.contains('<') {
                self.fault(at, 0, "this attribute has no value within a pair of quotes, or one with `<`");
            }
            for (offset, _) in value.match_indices('&') {
                self.reference(at + offset)?;
            }
        }
        if attributes.place() == text.len() {
            self.fault(start, 1, "the file ends inside this tag");
            return Ok(self.leave_out(start, text.len()));
        }
        let mut tag = Tag::new(kind, Name::of(text[name.range()].as_bytes()), Span::new(start, attributes.place() + 1));
        tag.has_spans = has_spans;
        self.tags.push(tag);
        Ok(tag.span().end())
    }

    /// A `DOCTYPE`. An entity that names another file is never read, and so stays unknown.
    fn declaration(&mut self, start: usize) -> Result<usize, Finding> {
        static PIECE: LazyLock<Regex> = LazyLock::new(|| {
            let pattern = r#"(?s)<!--.*?-->|<!ENTITY\s+([^\s%]+)\s+("[^"]*"|'[^']*')|"[^"]*"|'[^']*'|[\[\]>]"#;
            Regex::new(pattern).expect("the pattern is a constant")
        });
        let text = self.source.text();
        let mut is_inside = false;
        for piece in PIECE.captures_iter(&text[start..]) {
            let whole = piece.get_match();
            match (whole.as_str(), piece.get(1).zip(piece.get(2))) {
                (">", _) if !is_inside => return Ok(self.leave_out(start, start + whole.end())),
                (bracket @ ("[" | "]"), _) => is_inside = bracket == "[",
                (_, Some((name, value))) => {
                    let value =
                        self.entities.unescape_within(&value.as_str()[1..value.len() - 1], limits::ENTITY_BYTES);
                    self.expanded += value.as_ref().map_or(0, |value| value.len());
                    let value = value.filter(|_| self.expanded <= limits::TEXT_ALLOWANCE).map(Cow::into_owned);
                    let value = value.ok_or_else(|| self.too_much(start + whole.start(), "this entity stands"))?;
                    self.entities.0.entry(name.as_str().into()).or_insert(value);
                }
                _ => {}
            }
        }
        self.fault(start, 2, "this is never closed, so it takes in the rest of the file");
        Ok(self.leave_out(start, text.len()))
    }
}
