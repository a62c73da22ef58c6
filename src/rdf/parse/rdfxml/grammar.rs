//! What the grammar of RDF/XML forbids in one start tag. A form that early files have is a warning, and is read.

use super::attributes::Attributes;
use crate::diagnostic::{Finding, quoted};
use crate::rdf::parse::bad_syntax;
use crate::rdf::parse::xml::Name;
use crate::rdf::vocabulary::{RDF, SYNTAX_NAMES};

/// What an element is, by its place.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Root,
    Node,
    Property,
}

pub fn faults(name: &Name, role: Role, attributes: &Attributes) -> Vec<Finding> {
    let mut faults = Vec::new();
    faults.extend(reserved_name(name, role));
    faults.extend(names_in(attributes));
    match role {
        Role::Root => {}
        Role::Node => faults.extend(of_node(attributes)),
        Role::Property => faults.extend(of_property(attributes)),
    }
    faults
}

fn error(cause: impl std::fmt::Display, help: &str) -> Finding {
    bad_syntax("RDF/XML", cause).advise(help)
}

fn reserved_name(name: &Name, role: Role) -> Option<Finding> {
    let (place, other) = match role {
        Role::Root => return None,
        Role::Node => ("a resource", "li"),
        Role::Property => ("a property", "Description"),
    };
    let local = name.local();
    let is_reserved = name.namespace() == RDF && (local == other || SYNTAX_NAMES.contains(&local));
    let help = "resources and properties take turns: look for an element that is missing around it";
    is_reserved.then(|| error(format!("`rdf:{local}` cannot stand for {place}"), help))
}

fn names_in(attributes: &Attributes) -> Vec<Finding> {
    let mut faults = Vec::new();
    if let Some(name) = &attributes.unsupported {
        faults.push(error(format!("`{name}` was withdrawn from RDF"), "describe each resource with `rdf:about`"));
    }
    if let Some(name) = &attributes.misplaced {
        faults.push(error(format!("`rdf:{name}` cannot be an attribute"), "write it as an element"));
    }
    if attributes.bag_id.is_some() {
        let finding = Finding::warning("bad-rdf", "`bagID` was withdrawn from RDF, so its bag is not made");
        faults.push(finding.advise("remove it; the statements themselves are read"));
    }
    let help = "start it with a letter, and use only letters, digits, `-`, `_` and `.`";
    for id in [&attributes.id, &attributes.bag_id].into_iter().flatten().filter(|id| !is_xml_name(id)) {
        faults.push(error(format!("the ID {} is no XML name", quoted(id)), help));
    }
    // It names nothing outside its file, and programs number their nodes.
    if let Some(label) = attributes.node_id.as_deref().filter(|label| !is_xml_name(label)) {
        faults.push(Finding::warning("bad-rdf", format!("the nodeID {} is no XML name", quoted(label))).advise(help));
    }
    faults
}

fn of_node(attributes: &Attributes) -> Option<Finding> {
    let names = [&attributes.about, &attributes.id, &attributes.node_id, &attributes.resource];
    if names.into_iter().flatten().count() > 1 {
        return Some(error("a resource has two names", "keep one of `about`, `ID`, `nodeID` and `resource`"));
    }
    // DAML+OIL's `Disjoint` is a collection itself.
    let has_parse_type = attributes.parse_type.as_ref().is_some_and(|kind| !kind.ends_with("ollection"));
    (has_parse_type || attributes.datatype.is_some()).then(|| {
        let finding = Finding::warning("bad-rdf", "`parseType` and `datatype` mean nothing on a resource");
        finding.advise("put the attribute on the property element")
    })
}

fn of_property(attributes: &Attributes) -> Option<Finding> {
    let references = [&attributes.resource, &attributes.about, &attributes.node_id].into_iter().flatten().count();
    let has_node = references > 0 || !attributes.properties.is_empty();
    if references > 1 || (has_node && attributes.parse_type.is_some()) {
        let help = "keep one of `resource`, `nodeID` and `parseType`; with `parseType`, write properties as elements";
        return Some(error("a property is given two values, of which only one is read", help));
    }
    (attributes.datatype.is_some() && (has_node || attributes.parse_type.is_some())).then(|| {
        Finding::warning("bad-rdf", "`datatype` is only for a text, and is passed over here").advise("remove it")
    })
}

/// XML's `NCName`.
fn is_xml_name(text: &str) -> bool {
    let is_sign = |c: char| matches!(c, '-' | '.' | '\u{B7}' | '\u{300}'..='\u{36F}' | '\u{203F}' | '\u{2040}');
    text.starts_with(|c: char| c.is_alphabetic() || c == '_')
        && text.chars().all(|c| c.is_alphanumeric() || c == '_' || is_sign(c))
}
