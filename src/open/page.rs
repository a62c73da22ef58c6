//! An input's bytes to a page that a wrapper can read: HTML, XML, JSON, a workbook, separated values or plain text.

use std::cell::OnceCell;
use std::sync::{Arc, LazyLock};

use regex::bytes::{Regex, RegexBuilder};
use rustc_hash::FxHashMap;

use super::formats::{PageReader, Reader};
use super::{Format, Kind, without_head, workbook};
use crate::diagnostic::{Finding, Source};
use crate::input::{Access, Input, saved_head};
use crate::page::{Charset, Decoded, Name, Page, wayback};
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
    /// The wrapper has a JSONPath into the whole page, so a page that starts as JSON must be JSON.
    pub wants_json: bool,
    /// The wrapper has no use for JSON's values, and searches its source as that of any page.
    pub takes_json_as_text: bool,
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
    /// What its values and keys go by. For a copy in the Wayback Machine, it is the original's address.
    pub url: Base,
    /// Where it is, which its links are followed from.
    pub address: Base,
    pub decoded: Decoded,
    /// For a copy, each link as the archive wrote it, by its original address.
    archived_links: OnceCell<FxHashMap<String, String>>,
}

/// Reads an input, and opens it as a page.
pub fn page(access: &Access, input: &Input, options: &PageOptions<'_>) -> Result<Opened, Finding> {
    Opened::new(input, access.read(input)?, options)
}

impl Opened {
    /// `bytes` are those that [`Access::read`] gave for the input.
    pub fn new(input: &Input, bytes: Vec<u8>, options: &PageOptions<'_>) -> Result<Self, Finding> {
        let address = options.url_of(input)?;
        let body = without_head(input, bytes)?;
        let (page, decoded) = if workbook::is_start(&body.bytes) {
            let (page, findings) = workbook::read(&input.name(), &body.bytes)?;
            let decoded = Decoded::made(Arc::clone(page.source()), findings);
            (page, decoded)
        } else {
            let decoded = body.decode(input, options.encoding)?;
            (reader_for(input)(Arc::clone(&decoded.source), options)?, decoded)
        };
        page.note_charset(decoded.charset);
        page.note_address(address.as_str());
        let original = page.original_link(address.as_str().into());
        let url = if original == address.as_str() { address.clone() } else { Base::parse(&original)? };
        Ok(Self { page, url, address, decoded, archived_links: OnceCell::new() })
    }

    /// Where a link is followed to. A copy in the Wayback Machine leads to other copies, and not to today's site.
    pub fn archived_copy(&self, link: String) -> String {
        if !self.page.is_wayback_copy() || wayback::split(&link).is_some() {
            return link;
        }
        let known = self.archived_links.get_or_init(|| self.find_archived_links());
        let at_own_date = || wayback::split(self.address.as_str()).map(|(archive, _)| format!("{archive}{link}"));
        known.get(&link).cloned().or_else(at_own_date).unwrap_or(link)
    }

    fn find_archived_links(&self) -> FxHashMap<String, String> {
        let base = self.link_base();
        let values =
            self.page.tags().iter().flat_map(|tag| self.page.attributes(tag)).map(|attribute| attribute.text());
        let links = values.filter_map(|text| {
            let (_, original) = wayback::split(text.trim())?;
            base.link(&original).ok().zip(base.link(&text).ok())
        });
        links.collect()
    }

    /// The faults of its bytes and its markup, which do not depend on a wrapper.
    pub fn findings(&self) -> impl Iterator<Item = Finding> {
        self.decoded.findings.iter().chain(self.page.findings()).cloned()
    }

    /// What its links are resolved against: its first `BASE`, else its URL.
    pub fn link_base(&self) -> Base {
        self.page.base_href().and_then(|href| self.address.declared(&href)).unwrap_or_else(|| self.address.clone())
    }
}

fn reader_for(input: &Input) -> PageReader {
    match Format::of(input).map(|format| format.reader) {
        _ if input.held().is_some_and(|held| held.portion.is_some()) => json_lines,
        _ if input.path.is_none() => by_content,
        Some(Reader::Page(reader)) => reader,
        Some(Reader::Markup) => xml,
        _ => by_content,
    }
}

/// Tools that save a site give this name to its feeds and its JSON too.
pub(super) fn html(source: Arc<Source>, options: &PageOptions<'_>) -> Result<Page, Finding> {
    if root_of(&source).is_some_and(is_feed) {
        return Page::xml(source);
    }
    as_json(&source, options).unwrap_or_else(|| Ok(Page::new(source)))
}

/// XHTML is read as HTML, and so is what only HTML's rules make sense of.
pub(super) fn xml(source: Arc<Source>, options: &PageOptions<'_>) -> Result<Page, Finding> {
    if holds_feed(&source) {
        return Page::xml(source);
    }
    let Some(root) = root_of(&source) else { return by_content(source, options) };
    let name = Name::of(root.as_bytes());
    if name == Name::Html {
        return Ok(Page::new(source));
    }
    let page = Page::xml(Arc::clone(&source))?;
    Ok(if name != Name::Other && !page.findings().is_empty() { Page::new(source) } else { page.or_as_html() })
}

pub(super) fn json(source: Arc<Source>, options: &PageOptions<'_>) -> Result<Page, Finding> {
    if !options.wants_json && !options.wants_table {
        let page = (!options.takes_json_as_text).then(|| Page::json(Arc::clone(&source), false));
        return Ok(page.and_then(Result::ok).unwrap_or_else(|| Page::new(source)));
    }
    // It may be an error page, or a script in which a JSONPath will find the JSON.
    let is_script = options.wants_json && source.text().trim_start().starts_with(|first| !matches!(first, '{' | '['));
    match Page::json(Arc::clone(&source), false) {
        Err(_) if is_script || starts_with_tag(&source) => Ok(Page::new(source)),
        page => page,
    }
}

pub(super) fn json_lines(source: Arc<Source>, options: &PageOptions<'_>) -> Result<Page, Finding> {
    if options.takes_json_as_text { Ok(Page::plain_text(source)) } else { Page::json(source, true) }
}

pub(super) fn tsv(source: Arc<Source>, options: &PageOptions<'_>) -> Result<Page, Finding> {
    Ok(Page::sheet(source, options.separator.or(Some(b'\t'))))
}

/// Exports named `.csv` are often HTML, and a cell of real CSV may hold a tag.
pub(super) fn csv(source: Arc<Source>, options: &PageOptions<'_>) -> Result<Page, Finding> {
    if let Some(page) = starts_with_tag(&source).then(|| Page::new(Arc::clone(&source))).filter(has_structure) {
        return Ok(page);
    }
    as_data(&source, options).unwrap_or_else(|| Ok(Page::sheet(source, options.separator)))
}

pub(super) fn plain_text(source: Arc<Source>, options: &PageOptions<'_>) -> Result<Page, Finding> {
    as_data(&source, options).unwrap_or_else(|| {
        Ok(match as_markup(&source) {
            Some(page) => page,
            None if options.wants_table => Page::sheet(source, options.separator),
            None => Page::plain_text(source),
        })
    })
}

pub(super) fn by_content(source: Arc<Source>, options: &PageOptions<'_>) -> Result<Page, Finding> {
    as_data(&source, options).unwrap_or_else(|| {
        if !options.wants_table {
            return Ok(Page::new(source));
        }
        Ok(as_markup(&source).unwrap_or_else(|| Page::sheet(source, options.separator)))
    })
}

/// `None` unless the content shows XML or JSON.
fn as_data(source: &Arc<Source>, options: &PageOptions<'_>) -> Option<Result<Page, Finding>> {
    if holds_feed(source) {
        return Some(Page::xml(Arc::clone(source)));
    }
    let is_declared = source.text().trim_start().starts_with("<?xml");
    let is_xml = is_declared && root_of(source).is_some_and(|root| Name::of(root.as_bytes()) == Name::Other);
    if is_xml { Some(Page::xml(Arc::clone(source)).map(Page::or_as_html)) } else { as_json(source, options) }
}

/// `[1] Quill, 1997` is a line of text, while `[{"name": ` is JSON even if it breaks off.
fn as_json(source: &Arc<Source>, options: &PageOptions<'_>) -> Option<Result<Page, Finding>> {
    let text = source.text().trim_start();
    if options.takes_json_as_text || !text.starts_with(['{', '[']) {
        return None;
    }
    let mut signs = text.chars().filter(|c| !c.is_whitespace()).skip_while(|&c| c == '[');
    let is_evident = signs.next() == Some('{') && signs.next() == Some('"');
    let page = Page::json(Arc::clone(source), false);
    (options.wants_json
        || (is_evident && (page.is_ok() || options.wants_table))
        || (page.is_ok() && text.trim_end() == "[]"))
        .then_some(page)
}

/// The name of the first element, if nothing but declarations and comments stand before it.
fn root_of(source: &Source) -> Option<&str> {
    let mut rest = source.text().trim_start();
    while rest.starts_with("<!") || rest.starts_with("<?") {
        let first = rest.find(['>', '['])?;
        let closing = if rest.starts_with("<!--") {
            "-->"
        } else if rest[first..].starts_with('[') {
            "]"
        } else {
            ">"
        };
        rest = rest.split_once(closing)?.1.trim_start();
        // What ends the declarations within a `DOCTYPE` is `]>`.
        while closing == "]" && !rest.starts_with('>') {
            rest = rest.split_once(closing)?.1.trim_start();
        }
        rest = rest.strip_prefix('>').unwrap_or(rest).trim_start();
    }
    rest.strip_prefix('<')?.split(|c: char| c.is_whitespace() || c == '>' || c == '/').next()
}

/// A server's program may print its warnings before a feed, which its end still shows.
fn holds_feed(source: &Source) -> bool {
    let text = source.text().trim_end();
    let ends_as_feed = text.ends_with("</rss>") || text.ends_with("</feed>");
    match root_of(source) {
        Some(root) => is_feed(root) || (ends_as_feed && Name::of(root.as_bytes()) != Name::Html),
        None => ends_as_feed,
    }
}

fn is_feed(root: &str) -> bool {
    ["rss", "feed", "rdf:RDF", "urlset", "sitemapindex"].contains(&root)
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
