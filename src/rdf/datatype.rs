//! Which literals a datatype of XML Schema holds.

use std::str::FromStr;

use oxsdatatypes as xsd;

use super::literal::{Suffix, retype, spell};
use super::vocabulary::{OWL, RDF};
use crate::diagnostic::{Finding, quoted};
use crate::model::axiom::{LITERAL, XSD, is_individual};
use crate::model::{Number, Symbol, Term, Type};

/// A text, number, date or truth as a literal of a datatype.
pub fn cast(term: Term, datatype: &Symbol) -> Result<Term, Finding> {
    let name = datatype.name();
    let term = match term {
        Term::Text(text) if datatype.iri().starts_with(RDF) && matches!(name, "XMLLiteral" | "HTML" | "JSON") => {
            super::typed(&text, datatype.iri())
        }
        Term::Text(_) if name == "string" || !datatype.iri().starts_with(XSD) => return Ok(term),
        _ => retype(&term, datatype.iri()),
    };
    if fits(&term, datatype.iri()) {
        return Ok(term);
    }
    let help = match (integer_bounds(name), name) {
        (Some((None, None)), _) => "it takes whole numbers".into(),
        (Some((Some(least), None)), _) => format!("it takes whole numbers from {least}"),
        (Some((None, Some(most))), _) => format!("it takes whole numbers up to {most}"),
        (Some((Some(least), Some(most))), _) => format!("it takes whole numbers from {least} to {most}"),
        (_, "date") => "it takes a day without a time".into(),
        (_, "time") => "write it like `14:30:00`".into(),
        (_, "gYear") => "write it like `1997`".into(),
        (_, "gYearMonth") => "write it like `1997-03`".into(),
        (_, "duration") => "write it like `P1Y2M3DT4H30M`".into(),
        _ => "give a value of that datatype, or change the property's range".to_owned(),
    };
    let message = format!("{} is outside the datatype `xsd:{name}`", quoted(&spell(&term).0));
    Err(Finding::error("bad-literal", message).advise(help))
}

/// Whether XML Schema has a datatype of this name.
pub fn is_datatype(name: &str) -> bool {
    let others = "string anyURI time gYear gYearMonth gMonth gMonthDay gDay duration hexBinary base64Binary";
    Type::of_xsd(name) != Type::String || others.split(' ').any(|other| other == primitive(name))
}

/// Whether a literal's text is one that its own datatype allows.
pub fn is_well_formed(term: &Term) -> bool {
    match matches!(term, Term::Literal(_)).then(|| spell(term)) {
        Some((text, Suffix::Xsd(name))) => allows(name, text.trim()),
        _ => true,
    }
}

/// Whether a literal's value is in a datatype. A datatype that is not built in holds every literal.
pub fn fits(term: &Term, datatype: &str) -> bool {
    if is_individual(term) || !is_well_formed(term) {
        return false;
    }
    let (text, suffix) = spell(term);
    let own = match suffix {
        _ if datatype == LITERAL => return true,
        Suffix::None => "string",
        Suffix::Xsd(own) => own,
        Suffix::Language(_) => return matches!(datatype.strip_prefix(RDF), Some("langString" | "PlainLiteral")),
        Suffix::Datatype(own) => return own == datatype || !own.starts_with(RDF),
    };
    match datatype.strip_prefix(XSD) {
        Some("anySimpleType" | "anyType") => true,
        Some(name) if primitive(name) != primitive(own) => false,
        Some(name) => match &*term.value() {
            Term::Number(number) => allows(name, number.canonical()),
            _ => name == own || allows(name, &text),
        },
        None if datatype.starts_with(OWL) => primitive(own) == "decimal",
        None => datatype.strip_prefix(RDF).is_none_or(|name| name == "PlainLiteral" && primitive(own) == "string"),
    }
}

/// The datatype that one is derived from. No two of these share a value.
fn primitive(name: &str) -> &str {
    match name {
        "double" | "float" => name,
        "normalizedString" | "token" | "language" | "Name" | "NCName" | "NMTOKEN" => "string",
        "dateTimeStamp" => "dateTime",
        "dayTimeDuration" | "yearMonthDuration" => "duration",
        _ if Type::of_xsd(name) == Type::Number => "decimal",
        _ => name,
    }
}

/// The least and the greatest value of a kind of integer.
pub fn integer_bounds(name: &str) -> Option<(Option<i128>, Option<i128>)> {
    let signed = |bits: u32| (Some(-(1 << (bits - 1))), Some((1 << (bits - 1)) - 1));
    let unsigned = |bits: u32| (Some(0), Some((1 << bits) - 1));
    Some(match name {
        "integer" => (None, None),
        "nonNegativeInteger" => (Some(0), None),
        "positiveInteger" => (Some(1), None),
        "nonPositiveInteger" => (None, Some(0)),
        "negativeInteger" => (None, Some(-1)),
        "long" => signed(64),
        "int" => signed(32),
        "short" => signed(16),
        "byte" => signed(8),
        "unsignedLong" => unsigned(64),
        "unsignedInt" => unsigned(32),
        "unsignedShort" => unsigned(16),
        "unsignedByte" => unsigned(8),
        _ => return None,
    })
}

fn allows(name: &str, text: &str) -> bool {
    fn parses<T: FromStr>(text: &str) -> bool {
        text.parse::<T>().is_ok()
    }
    let is_name = |extra: &str| !text.is_empty() && text.chars().all(|c| c.is_alphanumeric() || extra.contains(c));
    let starts_name = !text.starts_with(|c: char| c.is_ascii_digit() || "-.".contains(c));
    if let Some((least, most)) = integer_bounds(name) {
        let huge = if text.starts_with('-') { i128::MIN } else { i128::MAX };
        let value = text.parse().unwrap_or(huge);
        let is_whole = Number::parse(text).is_some() && !text.contains(['.', 'e', 'E']);
        return is_whole && least.is_none_or(|least| value >= least) && most.is_none_or(|most| value <= most);
    }
    match name {
        "decimal" => Term::of_xsd(text, name).is_some() && !text.contains(['e', 'E']),
        "double" | "float" => Term::of_xsd(text, name).is_some() || matches!(text, "INF" | "+INF" | "-INF" | "NaN"),
        "boolean" => Term::of_xsd(text, name).is_some(),
        "date" => parses::<xsd::Date>(text),
        "dateTime" => parses::<xsd::DateTime>(text),
        "dateTimeStamp" => text.parse::<xsd::DateTime>().is_ok_and(|moment| moment.timezone_offset().is_some()),
        "time" => parses::<xsd::Time>(text),
        "gYear" => parses::<xsd::GYear>(text),
        "gYearMonth" => parses::<xsd::GYearMonth>(text),
        "gMonth" => parses::<xsd::GMonth>(text),
        "gMonthDay" => parses::<xsd::GMonthDay>(text),
        "gDay" => parses::<xsd::GDay>(text),
        "duration" => parses::<xsd::Duration>(text),
        "dayTimeDuration" => parses::<xsd::DayTimeDuration>(text),
        "yearMonthDuration" => parses::<xsd::YearMonthDuration>(text),
        "hexBinary" => text.len().is_multiple_of(2) && text.bytes().all(|byte| byte.is_ascii_hexdigit()),
        "normalizedString" => !text.contains(['\t', '\n', '\r']),
        "token" => !text.contains(['\t', '\n', '\r']) && !text.contains("  ") && text.trim() == text,
        "language" => is_name("-") && text.is_ascii() && starts_name,
        "NMTOKEN" => is_name("_-.:"),
        "Name" => is_name("_-.:") && starts_name,
        "NCName" => is_name("_-.") && starts_name,
        _ => true,
    }
}
