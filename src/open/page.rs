//! An input's bytes to a page that a wrapper can read: HTML, separated values or plain text.

use std::sync::{Arc, LazyLock};

use regex::bytes::{Regex, RegexBuilder};

use super::formats::Reader;
use super::{Format, Kind, decode};
use crate::diagnostic::{Finding, Source};
use crate::input::{Access, Input, saved_head};
use crate::page::{Charset, Decoded, Name, Page};
use crate::value::Base;

/// What a wrapper, or the user, says about how pages are read.
#[derive(Clone, Copy, Debug, Default)]
pub struct PageOptions<'a> {
    pub base: Option<&'a Base>,
    /// It counts if there is no `base`.
    pub url_rule: Option<&'a dyn UrlRule>,
    pub encoding: Option<Charset>,
    /// A file with no markup is read as separated values.
    pub wants_table: bool,
    pub separator: Option<u8>,
}

/// Makes a page's URL from the name of its file.
pub trait UrlRule: std::fmt::Debug + Sync {
    fn url_of(&self, file: &str) -> Result<Base, Finding>;
}

impl PageOptions<'_> {
    /// A page from the web keeps the URL that it has.
    pub fn url_of(&self, input: &Input) -> Result<Base, Finding> {
        match self.url_rule.filter(|_| self.base.is_none() && input.own_url().is_none()) {
            Some(rule) => rule.url_of(&input.name()).map_err(|finding| finding.in_file(input.name())),
            None => input.url(self.base),
        }
    }
}

/// A decoded page at its address.
pub struct Opened {
    pub page: Page,
    pub url: Base,
    pub decoded: Decoded,
}

/// Reads an input, and opens it as a page.
pub fn page(access: &Access, input: &Input, options: &PageOptions<'_>) -> Result<Opened, Finding> {
    Opened::new(input, access.read(input)?, options)
}

impl Opened {
    /// `bytes` are those that [`Access::read`] gave for the input.
    pub fn new(input: &Input, bytes: Vec<u8>, options: &PageOptions<'_>) -> Result<Self, Finding> {
        let url = options.url_of(input)?;
        let decoded = decode(input, bytes, options.encoding)?;
        let reader = match Format::of(input).map(|format| format.reader) {
            Some(Reader::Page(reader)) if input.path.is_some() => reader,
            _ => by_content,
        };
        let page = reader(Arc::clone(&decoded.source), options);
        page.note_charset(decoded.charset);
        Ok(Self { page, url, decoded })
    }

    /// The faults of its bytes and its markup, which do not depend on a wrapper.
    pub fn findings(&self) -> impl Iterator<Item = Finding> {
        self.decoded.findings.iter().chain(self.page.findings()).cloned()
    }

    /// What its links are resolved against: its first `BASE`, else its URL.
    pub fn link_base(&self) -> Base {
        self.page.base_href().and_then(|href| self.url.declared(&href)).unwrap_or_else(|| self.url.clone())
    }
}

pub(super) fn html(source: Arc<Source>, _: &PageOptions<'_>) -> Page {
    Page::new(source)
}

pub(super) fn tsv(source: Arc<Source>, options: &PageOptions<'_>) -> Page {
    Page::sheet(source, options.separator.or(Some(b'\t')))
}

/// Exports named `.csv` are often HTML, and a cell of real CSV may hold a tag.
pub(super) fn csv(source: Arc<Source>, options: &PageOptions<'_>) -> Page {
    let as_html = starts_with_tag(&source).then(|| Page::new(Arc::clone(&source)));
    as_html.filter(has_structure).unwrap_or_else(|| Page::sheet(source, options.separator))
}

pub(super) fn plain_text(source: Arc<Source>, options: &PageOptions<'_>) -> Page {
    match as_markup(&source) {
        Some(page) => page,
        None if options.wants_table => Page::sheet(source, options.separator),
        None => Page::plain_text(source),
    }
}

pub(super) fn by_content(source: Arc<Source>, options: &PageOptions<'_>) -> Page {
    if !options.wants_table {
        return Page::new(source);
    }
    as_markup(&source).unwrap_or_else(|| Page::sheet(source, options.separator))
}

fn as_markup(source: &Arc<Source>) -> Option<Page> {
    Some(Page::new(Arc::clone(source))).filter(|page| starts_with_tag(source) || has_structure(page))
}

fn starts_with_tag(source: &Source) -> bool {
    source.text().trim_start().starts_with('<')
}

fn has_structure(page: &Page) -> bool {
    page.tags().iter().any(|tag| tag.name.is_block() || tag.name == Name::Br)
}

/// Whether a file was served as HTML, or begins with a tag and has one of HTML's own.
pub(super) fn starts_as_html(opening: &[u8]) -> bool {
    static HTML: LazyLock<Regex> = LazyLock::new(|| {
        let tags = "!doctype html|html|head|body|frameset|h[1-6]|table|ul|ol|dl|li|pre|center|div|font|p|br|hr";
        let pattern = format!(r"^(\xEF\xBB\xBF)?\s*(<(?s:.*))?<({tags})[\s>]");
        RegexBuilder::new(&pattern).unicode(false).case_insensitive(true).build().expect("the pattern is a constant")
    });
    let Some((head, length)) = saved_head(opening) else { return HTML.is_match(opening) };
    Format::of_media_type(&head).map_or_else(|| HTML.is_match(&opening[length..]), |it| it.kind == Kind::Html)
}
