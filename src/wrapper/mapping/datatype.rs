//! The key `as`, which says what a value is written as.

use super::Rules;
use super::rdf::any_literal;
use crate::diagnostic::quoted;
use crate::map::is_iri;
use crate::model::axiom::{LITERAL, XSD};
use crate::model::{Symbol, Type};
use crate::rdf::{self, RDF};
use crate::yaml::Node;

impl Rules<'_, '_> {
    /// The type that `as` names, if the declared one leaves room for it.
    pub(super) fn written_as(&mut self, wanted: &Node, declared: &Type, is_of_shoe: bool) -> Option<Type> {
        let name = self.compiler.yaml.text(wanted)?;
        let kind = match name {
            "key" => Some(Type::Instance),
            "text" => Some(any_literal()),
            _ => self.datatype(name),
        };
        let Some(kind) = kind else {
            let help =
                "give `key`, `text`, or a datatype: `xsd:gYear`, `rdf:HTML`, a name of an ontology here, or an IRI";
            self.compiler.yaml.refuse(wanted.span, format!("a value cannot be written as {}", quoted(name)), help);
            return None;
        };
        let is_open = matches!(declared, Type::Any | Type::Instance) || *declared == any_literal();
        if is_open || (!is_of_shoe && is_within(&kind, declared)) {
            return Some(kind);
        }
        let message = format!("the ontology already says that this is a {}", declared.name());
        let help = if is_of_shoe || declared.takes_keys() {
            "leave `as` out"
        } else {
            "leave `as` out, or give a datatype within that one"
        };
        self.compiler.yaml.refuse(wanted.span, message, help);
        None
    }

    /// One of XML Schema's is checked. Of any other Shod knows nothing, and writes a value's text with it.
    fn datatype(&self, name: &str) -> Option<Type> {
        let iri = match name.split_once([':', '.'])? {
            _ if is_iri(name) => rdf::escape_iri(name).into_owned(),
            ("xsd", local) => format!("{XSD}{local}"),
            ("rdf", local @ ("HTML" | "XMLLiteral" | "JSON" | "langString")) => format!("{RDF}{local}"),
            (prefix, local) => self.declared_name(prefix, local)?.iri().into(),
        };
        let symbol = rdf::symbol(&iri, None);
        match iri.strip_prefix(XSD) {
            Some(local) => rdf::is_datatype(local).then_some(Type::Datatype(symbol)),
            None if iri.starts_with(RDF) || iri == LITERAL => Some(Type::Datatype(symbol)),
            None => (!symbol.is_of_shoe()).then_some(Type::Other(symbol)),
        }
    }

    fn declared_name(&self, prefix: &str, local: &str) -> Option<&Symbol> {
        let ontology = self.scope.import(prefix)?.ontology.as_ref()?;
        let declared = ontology.rdf.iter().flat_map(|rdf| &rdf.declarations).map(|declaration| &declaration.symbol);
        ontology
            .names
            .get(local)
            .map(|definition| definition.symbol())
            .into_iter()
            .chain(declared)
            .find(|symbol| symbol.name() == local)
    }
}

/// Whether a type shares its values with the declared one. Each value is still held against that.
fn is_within(kind: &Type, declared: &Type) -> bool {
    match (kind, declared) {
        (Type::Instance, Type::Category(_)) => true,
        // The dates of schema.org are those of ISO 8601, which may be a year or a month.
        (Type::Datatype(own), Type::Date) => kind.basic() == Type::Date || matches!(own.name(), "gYear" | "gYearMonth"),
        (Type::Datatype(_), Type::Number | Type::Truth) => kind.basic() == *declared,
        (Type::Datatype(own), Type::Datatype(range)) => {
            !range.iri().starts_with(XSD) || primitive(own) == primitive(range)
        }
        (Type::Other(_), Type::Datatype(range)) => !range.iri().starts_with(XSD),
        // An ontology that does not declare its own datatype leaves it looking like a class.
        (Type::Other(own), Type::Category(range)) => own == range,
        _ => false,
    }
}

/// The datatype of XML Schema that one is derived from.
fn primitive(datatype: &Symbol) -> &str {
    match datatype.name() {
        "normalizedString" | "token" | "language" | "Name" | "NCName" | "NMTOKEN" => "string",
        "dateTimeStamp" => "dateTime",
        "dayTimeDuration" | "yearMonthDuration" => "duration",
        name if rdf::integer_bounds(name).is_some() => "decimal",
        name => name,
    }
}
