//! SHOE's XML form. No DTD is read, so no entity but XML's own is ever expanded.

use std::borrow::Cow;
use std::sync::Arc;

use quick_xml::events::{BytesStart, Event};

use super::Document;
use super::element::{Element, Kind};
use super::reader::Reader;
use crate::diagnostic::{Finding, Source, Span};

/// Whether the root element is `shoe`.
pub fn is_shoe(text: &str) -> bool {
    let mut events = quick_xml::Reader::from_str(text);
    loop {
        match events.read_event() {
            Ok(Event::Start(root) | Event::Empty(root)) => return root.local_name().as_ref() == b"shoe",
            Ok(Event::Eof) | Err(_) => return false,
            Ok(_) => {}
        }
    }
}

pub fn read(source: &Arc<Source>) -> Document {
    let mut reader = Reader::new(source);
    if let Err((cause, span)) = read_events(source.text(), &mut reader) {
        let finding = Finding::error("bad-xml", format!("this is not well-formed XML: {cause}"));
        reader.report(finding.advise("mend it here; what follows was not read"), span);
    }
    reader.finish()
}

fn read_events(text: &str, reader: &mut Reader) -> Result<(), (String, Span)> {
    let mut events = quick_xml::Reader::from_str(text);
    let mut depth = 0_usize;
    loop {
        let start = events.buffer_position() as usize;
        let event = events.read_event();
        let span = Span::new(start, events.buffer_position() as usize);
        match event.map_err(|cause| (cause.to_string(), span))? {
            Event::Start(tag) => {
                depth += 1;
                open(&tag, span, reader).map_err(|cause| (cause, span))?;
            }
            Event::Empty(tag) => {
                if let Some(kind) = open(&tag, span, reader).map_err(|cause| (cause, span))? {
                    reader.close(kind, span, |_| String::new());
                }
            }
            Event::End(tag) => {
                depth = depth.saturating_sub(1);
                if let Some(kind) = Kind::named(&String::from_utf8_lossy(tag.local_name().as_ref())) {
                    reader.close(kind, span, |inside| text[inside.range()].trim().into());
                }
            }
            Event::Eof if depth > 0 => {
                let end = text.trim_end().len();
                return Err(("the file ends before `</shoe>`".into(), Span::new(end, end)));
            }
            Event::Eof => return Ok(()),
            _ => {}
        }
    }
}

fn open(tag: &BytesStart<'_>, span: Span, reader: &mut Reader) -> Result<Option<Kind>, String> {
    let name = String::from_utf8_lossy(tag.local_name().into_inner());
    let Some(kind) = Kind::named(&name) else {
        if name != "shoe" {
            reader.unknown_element(&name, span);
        }
        return Ok(None);
    };
    let mut element = Element::new(kind, span);
    for attribute in tag.attributes() {
        let attribute = attribute.map_err(|cause| cause.to_string())?;
        let name = String::from_utf8_lossy(attribute.key.as_ref());
        if name == "xmlns" || name.contains(':') {
            continue;
        }
        // XML reads a line end or a tab in a value as a space, unless it is written as a character reference.
        let written = String::from_utf8_lossy(&attribute.value).replace("\r\n", " ").replace(['\r', '\n', '\t'], " ");
        let value = quick_xml::escape::unescape(&written).map_err(|cause| cause.to_string())?;
        if let Err(refusal) = element.add(&name, Cow::Owned(value.into_owned()), span) {
            reader.refuse_attribute(kind, &name, refusal, span);
        }
    }
    reader.open(&element);
    Ok(Some(kind))
}
