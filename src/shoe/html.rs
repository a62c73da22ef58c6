//! SHOE's elements among the tags of a page.

use std::borrow::Cow;
use std::sync::Arc;

use super::Document;
use super::element::{Element, Kind};
use super::reader::Reader;
use crate::diagnostic::{Source, Span};
use crate::page::{self, Page, Tag};

pub fn read(source: &Arc<Source>) -> Document {
    let page = Page::new(Arc::clone(source));
    let mut reader = Reader::new(source);
    for tag in page.tags() {
        let is_open = match tag.kind {
            page::Kind::Open => true,
            page::Kind::Close => false,
            page::Kind::Skipped => continue,
        };
        let name = page.name_of(tag);
        match Kind::named(name) {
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

fn element<'a>(page: &'a Page, tag: &'a Tag, kind: Kind, reader: &mut Reader) -> Element<'a> {
    let mut element = Element::new(kind, tag.span());
    for attribute in page.attributes(tag) {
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
