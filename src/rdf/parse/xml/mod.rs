//! XML as a stream of elements and texts, with entities expanded, namespaces resolved and spans kept.

mod canonical;

use std::borrow::Cow;

use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};

use super::bad_syntax;
use super::entities::{Entities, split_doctype};
use crate::diagnostic::{Finding, Span, limits, quoted};

pub const XML: &str = "http://www.w3.org/XML/1998/namespace";

/// A fault that ends the reading, and its place.
pub type Fault = (Finding, Span);

/// A namespace and a local name, joined.
#[derive(Debug)]
pub struct Name {
    pub iri: String,
    local_start: usize,
}

impl Name {
    pub fn namespace(&self) -> &str {
        &self.iri[..self.local_start]
    }

    pub fn local(&self) -> &str {
        &self.iri[self.local_start..]
    }
}

#[derive(Debug)]
pub struct Element {
    pub name: Name,
    pub attributes: Vec<(Name, String)>,
    /// Its start tag.
    pub span: Span,
}

pub enum Item<'a> {
    Open(Element),
    Text(Cow<'a, str>, Span),
    Close,
}

pub struct Xml<'a> {
    text: &'a str,
    reader: Reader<&'a [u8]>,
    offset: usize,
    entities: Entities<'a>,
    /// The prefixes in force with their namespaces, innermost last.
    pub namespaces: Vec<(String, String)>,
    /// For each open element, its start tag and how many prefixes were in force before it.
    open: Vec<(Span, usize)>,
}

fn malformed(cause: impl std::fmt::Display, span: Span) -> Fault {
    (bad_syntax("well-formed XML", cause).advise("mend the markup here; nothing after it was read"), span)
}

impl<'a> Xml<'a> {
    pub fn new(text: &'a str) -> Self {
        let (declared, offset) = split_doctype(text);
        let mut reader = Reader::from_str(&text[offset..]);
        reader.config_mut().expand_empty_elements = true;
        let namespaces = vec![("xml".into(), XML.into())];
        Self { text, reader, offset, entities: Entities::new(declared, text.len()), namespaces, open: Vec::new() }
    }

    /// The offset after the last item.
    pub fn position(&self) -> usize {
        self.offset + self.reader.buffer_position() as usize
    }

    fn event(&mut self) -> Result<(Event<'a>, Span), Fault> {
        let start = self.position();
        match self.reader.read_event() {
            Ok(Event::Eof) if !self.open.is_empty() => {
                Err(malformed("the file ends inside this element", self.open[self.open.len() - 1].0))
            }
            Ok(event) => Ok((event, Span::new(start, self.position()))),
            Err(error) => Err(malformed(error, Span::new(start, self.position().min(start + 80)))),
        }
    }

    pub fn next(&mut self) -> Result<Option<Item<'a>>, Fault> {
        loop {
            let (event, span) = self.event()?;
            return Ok(Some(match event {
                Event::Start(tag) => Item::Open(self.element(&tag, span)?),
                Event::End(_) => {
                    self.close();
                    Item::Close
                }
                Event::Text(_) => {
                    Item::Text(self.entities.expand(&self.text[span.range()]).map_err(|fault| (fault, span))?, span)
                }
                Event::CData(data) => Item::Text(String::from_utf8_lossy(&data).replace("\r\n", "\n").into(), span),
                Event::Eof => return Ok(None),
                _ => continue,
            }));
        }
    }

    /// Passes over what is inside the element that was just opened, which is then closed.
    pub fn skip_content(&mut self) -> Result<(), Fault> {
        let mut depth = 0;
        loop {
            match self.event()? {
                (Event::Start(_), _) => depth += 1,
                (Event::End(_), _) if depth == 0 => {
                    self.close();
                    return Ok(());
                }
                (Event::End(_), _) => depth -= 1,
                _ => {}
            }
        }
    }

    fn close(&mut self) {
        if let Some((_, prefixes)) = self.open.pop() {
            self.namespaces.truncate(prefixes);
        }
    }

    fn element(&mut self, tag: &BytesStart<'_>, span: Span) -> Result<Element, Fault> {
        if self.open.len() == limits::NESTING {
            return Err((limits::exceeded(format!("elements are nested more than {} deep", limits::NESTING)), span));
        }
        self.open.push((span, self.namespaces.len()));
        let mut written = Vec::new();
        for attribute in tag.attributes().with_checks(false) {
            let attribute = attribute.map_err(|error| malformed(error, span))?;
            let key = String::from_utf8_lossy(attribute.key.into_inner());
            let value = self.attribute_value(&attribute.value, span)?;
            match key.strip_prefix("xmlns").filter(|rest| rest.is_empty() || rest.starts_with(':')) {
                Some(prefix) => self.namespaces.push((prefix.trim_start_matches(':').into(), value)),
                // XML keeps the names that start so for itself.
                None if key.get(..3).is_some_and(|start| start.eq_ignore_ascii_case("xml")) && !key.contains(':') => {}
                None => written.push((key, value)),
            }
        }
        let attribute = |(key, value): (Cow<'_, str>, String)| match key.contains(':') {
            true => Ok((self.name(&key, span)?, value)),
            false => Ok((Name { iri: key.into(), local_start: 0 }, value)),
        };
        let attributes = written.into_iter().map(attribute).collect::<Result<_, Fault>>()?;
        Ok(Element { name: self.name(&String::from_utf8_lossy(tag.name().into_inner()), span)?, attributes, span })
    }

    /// XML reads a line end or a tab in a value as a space, unless it is written as a character reference.
    fn attribute_value(&self, written: &[u8], span: Span) -> Result<String, Fault> {
        let mut text = String::from_utf8_lossy(written);
        if memchr::memchr3(b'\n', b'\r', b'\t', written).is_some() {
            text = text.replace("\r\n", " ").replace(['\n', '\r', '\t'], " ").into();
        }
        Ok(self.entities.expand(&text).map_err(|fault| (fault, span))?.into_owned())
    }

    /// Resolves `prefix:local`; without a prefix, in the default namespace.
    pub fn name(&self, written: &str, span: Span) -> Result<Name, Fault> {
        let (prefix, local) = written.split_once(':').unwrap_or(("", written));
        let namespace = match self.namespaces.iter().rfind(|(known, _)| known == prefix) {
            Some((_, namespace)) => namespace,
            None if prefix.is_empty() => "",
            None => {
                let finding = bad_syntax("well-formed XML", format!("the prefix {} is not declared", quoted(prefix)));
                return Err((finding.advise(format!("add `xmlns:{prefix}=\"…\"` to the root element")), span));
            }
        };
        Ok(Name { iri: [namespace, local].concat(), local_start: namespace.len() })
    }
}
