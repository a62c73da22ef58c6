//! A page as the specifications see it: elements with attributes and text content, hidden or not.

use std::borrow::Cow;
use std::cell::Cell;

use oxiri::Iri;

use crate::diagnostic::{Finding, Span, limits};
use crate::model::Term;
use crate::model::axiom::XSD;
use crate::page::{ElementId, Kind, Name, Page, Tag};
use crate::rdf::write::escape_iri;
use crate::rdf::xml_literal::{XmlAttribute, XmlLiteral};
use crate::rdf::{is_well_formed, literal};

const XHTML: &str = "http://www.w3.org/1999/xhtml";

pub struct Dom<'p> {
    pub page: &'p Page,
    base: Iri<String>,
    /// Bytes of source that may still be gone through. Values can hold one another, so their sum can pass any page's size.
    allowance: Cell<Option<usize>>,
}

impl<'p> Dom<'p> {
    /// The `html` element, which every tree has.
    pub const ROOT: ElementId = 0;

    pub fn new(page: &'p Page, base: &str) -> Option<Self> {
        let base = Iri::parse(escape_iri(base.split('#').next()?).into_owned()).ok()?;
        let allowance = limits::TEXT_ALLOWANCE + limits::TEXT_GROWTH * page.span().len();
        Some(Self { page, base, allowance: Cell::new(Some(allowance)) })
    }

    pub fn base(&self) -> &str {
        self.base.as_str()
    }

    pub fn resolve(&self, reference: &str) -> String {
        resolve(&self.base, reference)
    }

    /// Takes some bytes from the allowance; false once it is used up, after which nothing more should be read.
    pub fn spend(&self, bytes: usize) -> bool {
        self.allowance.set(self.allowance.get().and_then(|left| left.checked_sub(bytes)));
        self.allowance.get().is_some()
    }

    pub fn refusal(&self) -> Option<Finding> {
        let finding = limits::exceeded("the values of this page's markup repeat too much of it, so not all are read");
        let help = "look for elements with properties that are never closed";
        (!self.spend(0)).then(|| finding.in_file(self.page.source().name()).advise(help))
    }

    fn tag(&self, id: ElementId) -> Option<&'p Tag> {
        self.page.tree()[id].tag().map(|index| &self.page.tags()[index])
    }

    /// Its start tag.
    pub fn span(&self, id: ElementId) -> Span {
        self.tag(id).map_or_else(|| self.page.tree()[id].outer(), Tag::span)
    }

    pub fn is(&self, id: ElementId, names: &[&str]) -> bool {
        let own = self.tag(id).map_or(self.page.tree()[id].name.text(), |tag| self.page.name_of(tag));
        names.iter().any(|name| name.eq_ignore_ascii_case(own))
    }

    /// The content of a `template` is no part of the page.
    pub fn children(&self, id: ElementId) -> Vec<ElementId> {
        let tree = self.page.tree();
        if tree[id].name == Name::Template { Vec::new() } else { tree.children(id).collect() }
    }

    /// Each name with its value.
    pub fn attributes(&self, id: ElementId) -> impl Iterator<Item = (&'p str, Cow<'p, str>)> {
        let all = self.tag(id).into_iter().flat_map(|tag| self.page.attributes(tag));
        all.map(|attribute| (attribute.name, attribute_text(attribute.value)))
    }

    /// In a copy from the Wayback Machine, an address is the original one.
    pub fn attribute(&self, id: ElementId, name: &str) -> Option<Cow<'p, str>> {
        Some(self.page.original_link(attribute_text(self.page.attribute(self.tag(id)?, name)?.value)))
    }

    /// The language that an element itself states. It is empty if the element says that it has none.
    pub fn stated_language(&self, id: ElementId) -> Option<Cow<'p, str>> {
        self.attribute(id, "xml:lang").or_else(|| self.attribute(id, "lang"))
    }

    /// Gives `visit` the texts and the tags inside an element, in order.
    fn walk(&self, id: ElementId, mut visit: impl FnMut(Piece<'p>)) {
        let element = &self.page.tree()[id];
        if !self.spend(element.inner.len()) {
            return;
        }
        let source = self.page.source().text();
        let decoded =
            |from: usize, to: usize| Piece::Text(htmlize::unescape(with_line_feeds(&source[from..to.max(from)])));
        let mut done = element.inner.start();
        if element.name.is_preformatted() {
            done += ["\r\n", "\n"].into_iter().find(|end| source[done..].starts_with(end)).map_or(0, str::len);
        }
        for (index, tag) in self.page.tags_in(element.inner) {
            visit(decoded(done, tag.span().start()));
            done = tag.span().end();
            visit(match (tag.kind, tag.name) {
                (Kind::Skipped, Name::Title) => decoded(tag.span().start(), done),
                (Kind::Skipped, Name::Script | Name::Style) => {
                    Piece::Text(with_line_feeds(&source[tag.span().range()]))
                }
                _ => Piece::Tag(index),
            });
        }
        visit(decoded(done.min(element.inner.end()), element.inner.end()));
    }

    /// All the text inside an element, with its spaces as they are.
    pub fn text(&self, id: ElementId) -> String {
        let mut text = String::new();
        self.walk(id, |piece| {
            if let Piece::Text(more) = piece {
                text.push_str(&more);
            }
        });
        text
    }

    /// The markup inside an element, as it is written.
    pub fn html(&self, id: ElementId) -> Cow<'p, str> {
        let inner = self.page.tree()[id].inner;
        if self.spend(inner.len()) { with_line_feeds(&self.page.source().text()[inner.range()]) } else { "".into() }
    }

    /// The markup inside an element as canonical XML. `namespace_of` knows the prefixes in force around it.
    pub fn xml(&self, id: ElementId, namespace_of: impl Fn(&str) -> Option<String>) -> String {
        let tree = self.page.tree();
        let mut literal = XmlLiteral::default();
        let mut open: Vec<ElementId> = Vec::new();
        self.walk(id, |piece| match piece {
            Piece::Text(text) => literal.text(&text),
            Piece::Tag(index) => {
                let tag = &self.page.tags()[index];
                let close_ended = |open: &mut Vec<ElementId>, literal: &mut XmlLiteral, at: usize| {
                    while open.pop_if(|inner| tree[*inner].inner.end() <= at).is_some() {
                        literal.close();
                    }
                };
                close_ended(&mut open, &mut literal, tag.span().start());
                if let Some(inner) = tree.opened_by(index) {
                    self.open_in_literal(inner, tag, &namespace_of, &mut literal);
                    open.push(inner);
                    close_ended(&mut open, &mut literal, tag.span().end());
                }
            }
        });
        while literal.close() {}
        literal.finish()
    }

    fn open_in_literal(
        &self,
        id: ElementId,
        tag: &Tag,
        outer: &dyn Fn(&str) -> Option<String>,
        literal: &mut XmlLiteral,
    ) {
        let declared = |name: &str| self.page.tree().lineage(id).find_map(|element| self.attribute(element, name));
        let namespace = |name: &str| {
            let (prefix, _) = name.split_once(':')?;
            declared(&format!("xmlns:{prefix}")).map(Cow::into_owned).or_else(|| outer(prefix))
        };
        let attributes = self.attributes(id).filter(|(name, _)| !name.is_empty() && !name.starts_with("xmlns"));
        let attributes = attributes.map(|(name, value)| XmlAttribute {
            namespace: namespace(name).unwrap_or_default(),
            name: name.to_ascii_lowercase(),
            value: value.into_owned(),
        });
        let name = self.page.name_of(tag).to_ascii_lowercase();
        let own = namespace(&name).or_else(|| declared("xmlns").map(Cow::into_owned)).unwrap_or_else(|| XHTML.into());
        literal.open(&name, &own, attributes.collect());
    }
}

enum Piece<'p> {
    Text(Cow<'p, str>),
    /// By its index.
    Tag(usize),
}

fn with_line_feeds(text: &str) -> Cow<'_, str> {
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n").into() } else { text.into() }
}

fn attribute_text(written: Option<&str>) -> Cow<'_, str> {
    htmlize::unescape_attribute(with_line_feeds(written.unwrap_or_default()))
}

/// What no IRI may hold is escaped.
pub fn resolve(base: &Iri<String>, reference: &str) -> String {
    let escaped = escape_iri(reference.trim());
    if crate::value::is_absolute(&escaped) {
        escaped.into_owned()
    } else {
        base.resolve_unchecked(&escaped).into_inner()
    }
}

/// A text in a language. Pages write `en_US` for `en-US`; what is no language tag at all is left off.
pub fn plain(text: &str, language: Option<&str>) -> Term {
    let tag = language.map(|tag| tag.trim().replace('_', "-"));
    match tag.filter(|tag| oxrdf::Literal::new_language_tagged_literal("", tag).is_ok()) {
        Some(tag) => literal::tagged(text, &tag),
        None => Term::Text(text.into()),
    }
}

/// A text as a literal of the first of some datatypes of XML Schema that allows it.
pub fn typed_by_form(text: &str, datatypes: &[&str]) -> Option<Term> {
    let literals = datatypes.iter().map(|name| literal::typed(text, &format!("{XSD}{name}")));
    literals.filter(|_| text.trim() == text).find(is_well_formed)
}

/// The value of a `time` element.
pub fn time(text: &str, language: Option<&str>) -> Term {
    let datatypes = ["date", "time", "dateTime", "duration", "gYearMonth", "gYear"];
    typed_by_form(text, &datatypes).unwrap_or_else(|| plain(text, language))
}
