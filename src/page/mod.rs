//! Bytes to a decoded page: its charset, tags, elements, tables and visible text.
//!
//! Every page gets a flat index of its tags. The tree is built only when a selector, a table or a hidden element
//! asks for it, so token wrappers work on HTML too broken to have one.

mod attributes;
mod charset;
mod controls;
mod entities;
pub mod json;
mod name;
mod recent;
mod select;
mod sheet;
mod spacing;
mod table;
mod tags;
mod text;
mod tree;
pub mod wayback;
mod workbook;
mod xml;

use std::borrow::Cow;
use std::cell::OnceCell;
use std::sync::Arc;

pub use attributes::{Attribute, Attributes};
pub use charset::{Charset, Decoded, decode_served};
pub use controls::Control;
use encoding_rs::{Encoding, UTF_8};
pub use name::Name;
use rustc_hash::FxHashMap;
pub use select::{Matcher, Selector};
pub use spacing::{collapse, is_joiner};
pub use table::{Cell, Table};
pub use tags::{Kind, Tag};
pub use text::{Glyph, View, entity};
pub use tree::{ElementId, Tree};
pub use workbook::{Merge, Workbook};

use crate::diagnostic::{Finding, Source, Span};

/// The bytes of source for which one entry says where their tags start.
const STRIDE: usize = 16;

/// What a page is written in, with what reading it has found beside its tags.
enum Syntax {
    Html,
    Xml(xml::Entities),
    Text,
    /// CSV and the like.
    Separated(Table),
    Json(json::Document),
    /// `typed` are the starts of the cells that hold a number or a date.
    Workbook {
        tables: Vec<Table>,
        typed: Vec<u32>,
    },
}

pub struct Page {
    source: Arc<Source>,
    tags: Vec<Tag>,
    /// For each stride, the first tag that ends after its start.
    first_tags: Vec<u32>,
    /// Only tokens see these.
    cdata_tags: FxHashMap<String, Vec<Tag>>,
    syntax: Syntax,
    faults: Vec<Finding>,
    open_end: Option<usize>,
    is_wayback_copy: OnceCell<bool>,
    tree: OnceCell<Tree>,
    preformatted: OnceCell<Vec<Span>>,
    invisible: OnceCell<Vec<ElementId>>,
    hides_any: bool,
    has_invisible: bool,
    /// The encoding of its bytes, where that is known and says more than its `META`.
    encoding: OnceCell<&'static Encoding>,
    /// Set by a selector that took too many steps.
    overworked: OnceCell<Finding>,
}

impl Page {
    /// Reads a source as HTML.
    pub fn new(source: Arc<Source>) -> Self {
        let tags::Scanned { tags, faults, open_end } = tags::scan(source.text());
        let faults = faults.into_iter().map(|(finding, span)| finding.at(source.at(span))).collect();
        Self { faults, open_end, syntax: Syntax::Html, ..Self::plain(source, tags) }
    }

    fn plain(source: Arc<Source>, tags: Vec<Tag>) -> Self {
        // Each tag counts for all strides that start at or after its end.
        let mut first_tags = vec![0; source.text().len() / STRIDE + 2];
        let mut hides_any = false;
        let mut has_invisible = false;
        for (index, tag) in tags.iter().enumerate() {
            first_tags[tag.span().end().div_ceil(STRIDE)] = index as u32 + 1;
            hides_any |= tag.is_hidden && !tag.name.is_void();
            has_invisible |= tag.is_invisible;
        }
        let mut passed = 0;
        for first in &mut first_tags {
            passed = passed.max(*first);
            *first = passed;
        }
        Self {
            source,
            tags,
            first_tags,
            cdata_tags: FxHashMap::default(),
            syntax: Syntax::Text,
            faults: Vec::new(),
            open_end: None,
            is_wayback_copy: OnceCell::new(),
            tree: OnceCell::new(),
            preformatted: OnceCell::new(),
            invisible: OnceCell::new(),
            hides_any,
            has_invisible,
            encoding: OnceCell::new(),
            overworked: OnceCell::new(),
        }
    }

    pub fn source(&self) -> &Arc<Source> {
        &self.source
    }

    pub fn span(&self) -> Span {
        self.source.span()
    }

    /// Warnings about markup that hides content.
    pub fn findings(&self) -> &[Finding] {
        &self.faults
    }

    /// Set once a reading has needed the tree and found the page too deep for one, or too wide for a selector.
    pub fn refusal(&self) -> Option<&Finding> {
        self.tree.get()?.refusal.as_ref().or(self.overworked.get())
    }

    /// The last place at which a new tag would be read as one: before a comment or the like that never closes.
    pub fn end_of_markup(&self) -> usize {
        self.open_end.unwrap_or(self.span().end())
    }

    pub fn tags(&self) -> &[Tag] {
        &self.tags
    }

    /// The index of the first tag that ends after an offset.
    #[inline]
    pub fn tag_index(&self, offset: usize) -> usize {
        let mut index = self.first_tags[offset / STRIDE] as usize;
        while self.tags.get(index).is_some_and(|tag| tag.span().end() <= offset) {
            index += 1;
        }
        index
    }

    /// The index of the first tag that starts at or after an offset.
    #[inline(always)]
    pub fn next_tag_index(&self, offset: usize) -> usize {
        let mut index = self.first_tags[offset / STRIDE] as usize;
        while self.tags.get(index).is_some_and(|tag| tag.span().start() < offset || tag.span().end() == offset) {
            index += 1;
        }
        index
    }

    /// The tags that start in a span, with their indexes.
    #[inline(always)]
    pub fn tags_in(&self, span: Span) -> impl Iterator<Item = (usize, &Tag)> {
        let first = self.next_tag_index(span.start());
        (first..).zip(&self.tags[first..]).take_while(move |(_, tag)| tag.span().start() < span.end())
    }

    /// A tag's name as it is written.
    pub fn name_of(&self, tag: &Tag) -> &str {
        let text = self.source.text();
        if self.is_plain() {
            tag.name.text()
        } else {
            text.get(attributes::name_span(text.as_bytes(), tag.span().start()).range()).unwrap_or_default()
        }
    }

    pub fn attributes(&self, tag: &Tag) -> Attributes<'_> {
        let is_markup = !self.is_plain() && tag.kind != Kind::Skipped;
        Attributes::new(self.source.text(), if is_markup { tag.span() } else { Span::default() })
    }

    pub fn attribute(&self, tag: &Tag, name: &str) -> Option<Attribute<'_>> {
        self.attributes(tag).find(|attribute| attribute.name.eq_ignore_ascii_case(name))
    }

    /// What its first `BASE` gives.
    pub fn base_href(&self) -> Option<Cow<'_, str>> {
        self.tags.iter().filter(|tag| tag.opens(Name::Base)).find_map(|tag| Some(self.attribute(tag, "href")?.text()))
    }

    /// Says which charset its bytes were read in. For a page of ASCII alone, that says less than its `META`.
    pub fn note_charset(&self, charset: Charset) {
        if let (Charset::Web(encoding), false) = (charset, self.source.text().is_ascii()) {
            let _ = self.encoding.set(encoding);
        }
    }

    /// The encoding in which a browser escapes the query of a link.
    pub fn encoding(&self) -> &'static Encoding {
        self.encoding.get_or_init(|| match charset::label(self.source.text().as_bytes()) {
            Some(Charset::Web(encoding)) if !self.is_plain() => encoding,
            _ => UTF_8,
        })
    }

    #[inline]
    pub fn tree(&self) -> &Tree {
        self.tree.get_or_init(|| Tree::build(self))
    }

    /// The elements whose start tags are in a span, and those that these imply.
    #[inline]
    pub fn elements_in(&self, span: Span) -> impl Iterator<Item = ElementId> {
        let tree = self.tree();
        let written = self.tags_in(span).find_map(|(index, _)| tree.opened_by(index));
        tree.starting_near(written.filter(|_| span.start() > 0), span)
    }

    pub fn view(&self) -> View<'_, 'static> {
        View { page: self, dropped: &[] }
    }

    /// The visible text of a span.
    #[inline]
    pub fn text(&self, span: Span) -> Cow<'_, str> {
        self.view().text(span)
    }

    /// A page that hides its whole body shows it from a script, so that does not count.
    fn is_hidden(&self, id: ElementId) -> bool {
        let element = &self.tree()[id];
        element.tag().is_some_and(|tag| self.tags[tag].is_hidden) && !matches!(element.name, Name::Html | Name::Body)
    }

    /// Whether an element is hidden, or lies in a hidden one that starts at or after `from`.
    #[inline]
    pub fn hides(&self, id: ElementId, from: usize) -> bool {
        // Only a void element can be hidden on a page that hides nothing, and it has none inside it.
        let reach = if self.hides_any { usize::MAX } else { 1 };
        self.tree().lineage_from(id, from).take(reach).any(|outer| self.is_hidden(outer))
    }

    /// The same for a place in the source. A page that hides nothing is spared its tree.
    pub fn hides_at(&self, offset: usize, from: usize) -> bool {
        self.hides_any() && self.tree().covering(offset).next().is_some_and(|id| self.hides(id, from))
    }

    #[inline]
    pub fn hides_any(&self) -> bool {
        self.hides_any
    }

    /// The outermost elements with `visibility: hidden` that overlap a span.
    pub fn invisible_over(&self, span: Span) -> &[ElementId] {
        if !self.has_invisible {
            return &[];
        }
        let outer = |id: ElementId| self.tree()[id].outer();
        let all = self.invisible.get_or_init(|| {
            let tags = self.tags.iter().enumerate().filter(|(_, tag)| tag.is_invisible);
            let mut all: Vec<ElementId> = tags.filter_map(|(index, _)| self.tree().opened_by(index)).collect();
            all.sort_unstable();
            all.dedup_by(|later, earlier| outer(*earlier).covers(outer(*later)));
            all
        });
        let rest = &all[all.partition_point(|&id| outer(id).end() <= span.start())..];
        &rest[..rest.partition_point(|&id| outer(id).start() < span.end())]
    }

    fn is_preformatted_at(&self, offset: usize) -> bool {
        let spans = self.preformatted.get_or_init(|| {
            let mut spans: Vec<Span> = Vec::new();
            for (index, _) in self.tags.iter().enumerate().filter(|(_, tag)| tag.name.is_preformatted()) {
                let inner = self.tree().opened_by(index).map(|id| self.tree()[id].inner);
                spans.extend(inner.filter(|inner| spans.last().is_none_or(|last| !last.covers(*inner))));
            }
            spans
        });
        self.is_plain()
            || spans.get(spans.partition_point(|span| span.end() <= offset)).is_some_and(|span| span.start() <= offset)
    }

    fn has_entities_at(&self, text: Span) -> bool {
        let before = self.tags[..self.tag_index(text.start())].last();
        match self.syntax {
            Syntax::Html => !before.is_some_and(|tag| tag.opens(Name::Xmp) || tag.opens(Name::Plaintext)),
            // In CDATA, only a text that a token has cut out of HTML starts after a tag.
            Syntax::Xml(_) => {
                !before.is_some_and(|tag| self.opens_cdata(tag))
                    || (!self.cdata_tags.is_empty() && self.source.text().as_bytes()[..text.start()].ends_with(b">"))
            }
            _ => false,
        }
    }

    /// The character that an entity or an escape at the start of a span stands for, and that one's length.
    pub fn escape_at(&self, span: Span) -> Option<(char, usize)> {
        let text = &self.source.text()[span.range()];
        match self.syntax {
            Syntax::Html => entity(text),
            Syntax::Xml(_) => entity(text).filter(|_| self.has_entities_at(span)),
            Syntax::Json(_) => json::escape_at(text),
            _ => None,
        }
    }

    /// A text of the page without its entities.
    fn unescape<'t>(&self, raw: &'t str) -> Cow<'t, str> {
        if let Syntax::Xml(entities) = &self.syntax { entities.unescape(raw) } else { entities::unescape_text(raw) }
    }

    /// An attribute's value without its entities, of which XML may declare its own.
    pub fn value_of<'t>(&self, attribute: &Attribute<'t>) -> Cow<'t, str> {
        if self.is_xml() { self.unescape(attribute.value.unwrap_or_default()) } else { attribute.text() }
    }

    /// Whether a span is a number or a date that the file holds as such, so that no language's way of writing applies.
    pub fn is_typed(&self, span: Span) -> bool {
        match &self.syntax {
            Syntax::Json(document) => document.at(span).is_some_and(|id| document[id].kind == json::Kind::Number),
            Syntax::Workbook { typed, .. } => typed.binary_search(&(span.start() as u32)).is_ok(),
            _ => false,
        }
    }
}
