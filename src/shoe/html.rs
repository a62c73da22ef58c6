//! SHOE's elements among the tags of a page.

use std::borrow::Cow;
use std::cell::LazyCell;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::Document;
use super::element::{Element, Kind};
use super::reader::Reader;
use crate::diagnostic::{Finding, Source, Span};
use crate::page::{self, Page, Tag};

pub fn read(source: &Arc<Source>) -> Document {
    let page = Page::new(Arc::clone(source));
    let mut reader = Reader::new(source);
    let mut faults = page.findings().iter().filter_map(|fault| Some(fault.origin()?.span)).peekable();
    let prefixes = LazyCell::new(|| shoe_prefixes(&page));
    let is_feed = is_feed(&page);
    for tag in page.tags() {
        while let Some(opening) = faults.next_if(|fault| fault.start() < tag.span().end()) {
            let end = if opening.start() == page.end_of_markup() { source.text().len() } else { tag.span().end() };
            if holds_shoe(&source.text()[tag.span().start()..end]) {
                let finding = Finding::error("unclosed", "what opens here is not closed, so markup in it is not read");
                reader.report(
                    finding.advise("close the quote, tag or comment; or check that the file is whole"),
                    opening,
                );
            }
        }
        let is_open = match tag.kind {
            page::Kind::Open => true,
            page::Kind::Close => false,
            page::Kind::Skipped => continue,
        };
        let name = page.name_of(tag);
        let name =
            name.split_once(':').filter(|(prefix, _)| prefixes.contains(prefix)).map_or(name, |(_, local)| local);
        match Kind::named(name) {
            Some(Kind::Category) if is_feed && reader.open.instances.is_empty() && reader.open.ontology.is_none() => {}
            Some(kind) if is_open => {
                let element = element(&page, tag, kind, &mut reader);
                reader.open(&element);
                if closes_itself(&source.text()[tag.span().range()]) {
                    reader.close(kind, tag.span(), |_| String::new());
                }
            }
            Some(kind) => reader.close(kind, tag.span(), |span: Span| page.text(span).into_owned()),
            None if is_open && is_meant_as_shoe(name) => reader.unknown_element(name, tag.span()),
            None => {}
        }
    }
    reader.finish()
}

/// The prefixes that XHTML binds to SHOE. It never had one namespace, so any that has its name counts.
fn shoe_prefixes(page: &Page) -> FxHashSet<&str> {
    let mut prefixes = FxHashSet::default();
    for tag in page.tags().iter().filter(|tag| tag.kind == page::Kind::Open) {
        prefixes.extend(page.name_of(tag).strip_suffix(":shoe"));
        for attribute in page.attributes(tag) {
            let is_shoe = |_: &&str| {
                let mut words = attribute.value.unwrap_or_default().split(|c: char| !c.is_ascii_alphabetic());
                words.any(|word| word.eq_ignore_ascii_case("shoe"))
            };
            prefixes.extend(attribute.name.strip_prefix("xmlns:").filter(is_shoe));
        }
    }
    prefixes
}

/// RSS and Atom have a `category` of their own.
fn is_feed(page: &Page) -> bool {
    let root = page.tags().iter().find(|tag| tag.kind == page::Kind::Open).map_or("", |tag| page.name_of(tag));
    matches!(root.rsplit(':').next(), Some("rss" | "feed" | "entry" | "channel"))
}

fn element<'a>(page: &'a Page, tag: &'a Tag, kind: Kind, reader: &mut Reader) -> Element<'a> {
    let mut element = Element::new(kind, tag.span());
    let declares_namespace = |name: &str| name == "xmlns" || name.starts_with("xmlns:");
    for attribute in page.attributes(tag).filter(|attribute| !declares_namespace(attribute.name)) {
        let (name, span) = (attribute.name, attribute.span);
        let is_usage = || ["VAR", "CONST"].iter().any(|usage| usage.eq_ignore_ascii_case(name));
        let is_known = || kind.attributes().iter().any(|known| known.eq_ignore_ascii_case(name));
        let taken = match attribute.value {
            Some(_) if name.is_empty() => element.add_bare(attribute.text(), span),
            Some(_) => element.add(name, attribute.text(), span),
            // SGML lets a value from a fixed list stand for its attribute.
            None if is_usage() => element.add("USAGE", Cow::Borrowed(name), span),
            None if is_known() => element.add(name, Cow::Borrowed(""), span),
            None => element.add_bare(Cow::Borrowed(name), span),
        };
        if let Err(refusal) = taken {
            reader.refuse_attribute(kind, name, refusal, span);
        }
    }
    element
}

/// Whether a text has the start of one of SHOE's own tags.
fn holds_shoe(text: &str) -> bool {
    let tags = text.split('<').skip(1).filter_map(|rest| rest.split(|c: char| c.is_whitespace() || c == '>').next());
    tags.filter_map(Kind::named).any(|kind| kind != Kind::Meta)
}

/// XHTML's `<instance key="a"/>`. The slash of `key=http://example.edu/>` belongs to the value.
fn closes_itself(tag: &str) -> bool {
    tag.strip_suffix("/>").is_some_and(|rest| rest.ends_with(['"', '\'', ' ', '\t', '\r', '\n']))
}

/// A name that is no element of HTML and is close to one of SHOE, whose claim would otherwise vanish unseen.
fn is_meant_as_shoe(name: &str) -> bool {
    let starts = |start: &str| name.get(..start.len()).is_some_and(|head| head.eq_ignore_ascii_case(start));
    let is_near = |known: &str| known.len() >= 8 && strsim::osa_distance(&name.to_ascii_uppercase(), known) == 1;
    starts("DEF-") || starts("INF-") || ((7..18).contains(&name.len()) && Kind::names().any(is_near))
}
