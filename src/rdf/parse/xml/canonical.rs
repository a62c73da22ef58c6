//! The content of an element in exclusive canonical XML with comments, which is the one spelling of an XML literal.

use quick_xml::events::{BytesStart, Event};

use super::{Fault, Xml, malformed};
use crate::diagnostic::Span;
use crate::rdf::xml_literal::{XmlAttribute, XmlLiteral};

impl Xml<'_> {
    /// What is inside the element that was just opened, which is then closed.
    pub fn canonical_content(&mut self) -> Result<String, Fault> {
        let mut literal = XmlLiteral::default();
        loop {
            let (event, span) = self.event()?;
            let written = &self.text[span.range()];
            match event {
                Event::Start(tag) => self.open_in_literal(&tag, span, &mut literal)?,
                Event::End(_) => {
                    self.close();
                    if !literal.close() {
                        return Ok(literal.finish());
                    }
                }
                Event::Text(_) => literal.text(&self.entities.expand(written).map_err(|fault| (fault, span))?),
                Event::CData(data) => literal.text(&String::from_utf8_lossy(&data).replace("\r\n", "\n")),
                Event::Comment(_) | Event::PI(_) => literal.verbatim(&written.replace("\r\n", "\n")),
                Event::Eof => return Ok(literal.finish()),
                _ => {}
            }
        }
    }

    fn open_in_literal(&mut self, tag: &BytesStart<'_>, span: Span, literal: &mut XmlLiteral) -> Result<(), Fault> {
        let element = self.element(tag, span)?;
        let mut attributes = Vec::new();
        for attribute in tag.attributes().with_checks(false) {
            let attribute = attribute.map_err(|error| malformed(error, span))?;
            let name = String::from_utf8_lossy(attribute.key.into_inner()).into_owned();
            if name == "xmlns" || name.starts_with("xmlns:") {
                continue;
            }
            let namespace = if name.contains(':') { self.name(&name, span)?.namespace().into() } else { String::new() };
            attributes.push(XmlAttribute { namespace, name, value: self.attribute_value(&attribute.value, span)? });
        }
        literal.open(&String::from_utf8_lossy(tag.name().into_inner()), element.name.namespace(), attributes);
        Ok(())
    }
}
