//! The simple types of an XML Schema file, which DAML+OIL uses for its datatypes.

use std::sync::Arc;

use super::Document;
use super::reader::symbol;
use crate::diagnostic::{Source, Span, limits::exceeded};
use crate::model::axiom::{Axiom, Class, DataRange, Declaration, Facet, Header, Kind, Statement};
use crate::model::{OntologyName, Term};
use crate::rdf::limits::DEPTH;
use crate::rdf::parse::xml::{Element, Fault, Item, Xml};
use crate::rdf::{literal, vocabulary};

struct Schema<'a> {
    xml: Xml<'a>,
    namespace: String,
}

/// `None` if the file is no XML Schema.
pub fn of_schema(source: &Arc<Source>, base: &str) -> Option<Document> {
    let mut xml = Xml::new(source.text());
    let Ok(Some(Item::Open(root))) = xml.next() else { return None };
    if vocabulary::xsd_name(&root.name.iri) != Some("schema") {
        return None;
    }
    let namespace = attribute(&root, "targetNamespace").unwrap_or(base).trim_end_matches('#').to_owned();
    let header = Header { base: base.into(), span: Some(root.span), ..Header::new(OntologyName::new(&namespace, "1")) };
    let (declarations, axioms, data, findings) = Default::default();
    let mut document =
        Document { source: Arc::clone(source), header, declarations, axioms, data, triples: None, findings };
    if let Err((finding, span)) = (Schema { xml, namespace }).read(&mut document) {
        document.findings.push(finding.at(source.at(span)));
    }
    Some(document)
}

fn attribute<'e>(element: &'e Element, name: &str) -> Option<&'e str> {
    element.attributes.iter().find(|(known, _)| known.iri == name).map(|(_, value)| value.as_str())
}

impl Schema<'_> {
    fn read(&mut self, document: &mut Document) -> Result<(), Fault> {
        while let Some(element) = self.child()? {
            let Some(name) = attribute(&element, "name").filter(|_| element.name.local() == "simpleType") else {
                self.xml.skip_content()?;
                continue;
            };
            let (symbol, span) =
                (symbol(&format!("{}#{name}", self.namespace), Some(&document.header.name)), element.span);
            let statement = match self.simple_type(0)? {
                Some(range) => Statement::Datatype(symbol.clone(), range),
                None => Statement::NotUnderstood(format!("the datatype `{name}` is neither a restriction nor a union")),
            };
            document.axioms.push(Axiom { statement, origin: document.source.at(span) });
            let (label, comment, annotations) = Default::default();
            let kind = Kind::Datatype;
            document.declarations.push(Declaration {
                symbol,
                kind,
                is_described: true,
                label,
                comment,
                annotations,
                span,
            });
        }
        Ok(())
    }

    /// The next element inside the open one, which is closed when there is none.
    fn child(&mut self) -> Result<Option<Element>, Fault> {
        loop {
            match self.xml.next()? {
                Some(Item::Open(element)) => return Ok(Some(element)),
                Some(Item::Text(..)) => {}
                Some(Item::Close) | None => return Ok(None),
            }
        }
    }

    fn simple_type(&mut self, depth: usize) -> Result<Option<Class>, Fault> {
        let mut range = None;
        while let Some(element) = self.child()? {
            match element.name.local() {
                _ if depth == DEPTH => {
                    return Err((exceeded(format!("types are nested more than {DEPTH} deep")), element.span));
                }
                "restriction" | "union" => range = self.derived(&element, depth)?,
                _ => self.xml.skip_content()?,
            }
        }
        Ok(range)
    }

    fn derived(&mut self, element: &Element, depth: usize) -> Result<Option<Class>, Fault> {
        let names = attribute(element, "base").or(attribute(element, "memberTypes")).unwrap_or_default();
        let bases = names.split_whitespace().map(|name| self.named(name, element.span).map(Some));
        let mut bases = bases.collect::<Result<Vec<_>, _>>()?;
        let mut facets = Vec::new();
        while let Some(child) = self.child()? {
            if child.name.local() == "simpleType" {
                bases.push(self.simple_type(depth + 1)?);
                continue;
            }
            let facet = |value: &str| Facet { name: child.name.local().into(), value: Term::Text(value.into()) };
            facets.extend(attribute(&child, "value").map(facet));
            self.xml.skip_content()?;
        }
        let Some(mut bases) = bases.into_iter().collect::<Option<Vec<_>>>() else { return Ok(None) };
        Ok(if element.name.local() == "union" {
            Some(Class::Or(bases))
        } else {
            bases.pop().map(|base| restricted(base, facets))
        })
    }

    fn named(&self, written: &str, span: Span) -> Result<Class, Fault> {
        let name = self.xml.name(written, span)?;
        Ok(match vocabulary::datatype(&name.iri) {
            Some(iri) => Class::Data(DataRange::Datatype(symbol(&iri, None))),
            None => {
                let namespace = if name.namespace().is_empty() { &self.namespace } else { name.namespace() };
                Class::Named(symbol(&format!("{}#{}", namespace.trim_end_matches('#'), name.local()), None))
            }
        })
    }
}

/// A facet's value has the type that it restricts. Where that is not built in, the value stays text.
fn restricted(base: Class, mut facets: Vec<Facet>) -> Class {
    facets.retain(|facet| facet.name != "whiteSpace");
    let Class::Data(DataRange::Datatype(datatype)) = &base else {
        return Class::Data(DataRange::Restricted(base.into(), facets));
    };
    for facet in facets.iter_mut().filter(|facet| facet.name.ends_with("clusive") || facet.name == "enumeration") {
        facet.value = literal::typed(&facet.value.text(), datatype.iri());
    }
    let (listed, facets): (Vec<_>, Vec<_>) = facets.into_iter().partition(|facet| facet.name == "enumeration");
    let base =
        if listed.is_empty() { base } else { Class::OneOf(listed.into_iter().map(|facet| facet.value).collect()) };
    if facets.is_empty() { base } else { Class::Data(DataRange::Restricted(base.into(), facets)) }
}
