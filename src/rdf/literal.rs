//! RDF literals as terms, and back. A literal becomes a number, a date or a truth only where writing that term gives
//! the same text and datatype, so nothing changes on a round trip.

use std::borrow::Cow;
use std::sync::Arc;

use jiff::civil::Time;

use super::vocabulary;
use crate::model::axiom::XSD;
use crate::model::{Date, Literal, Term, Type};

/// What follows a literal's text.
#[derive(Debug, PartialEq, Eq)]
pub enum Suffix<'a> {
    None,
    Language(&'a str),
    /// A datatype of XML Schema, by its name.
    Xsd(&'a str),
    Datatype(&'a str),
}

/// The term of a text with a datatype.
pub fn typed(text: &str, datatype: &str) -> Term {
    let name = vocabulary::xsd_name(datatype);
    if name == Some("string") {
        return Term::Text(text.into());
    }
    let faithful = |term: &Term| name.is_some_and(|name| spell(term) == (text.into(), Suffix::Xsd(name)));
    // `2.0` equals `2` as a term, and a midnight equals its day, so one would be written for the other.
    let is_only_spelling = |term: &Term| match term {
        Term::Number(number) => number.as_str() == number.canonical(),
        Term::Date(date) => !date.has_time || date.moment.time() != Time::midnight(),
        _ => true,
    };
    name.and_then(|name| Term::of_xsd(text, name)).filter(faithful).filter(is_only_spelling).unwrap_or_else(|| {
        let datatype = name.map_or_else(|| datatype.into(), |name| format!("{XSD}{name}"));
        Term::Literal(Arc::new(Literal::Typed { text: text.into(), datatype }))
    })
}

pub fn tagged(text: &str, language: &str) -> Term {
    Term::Literal(Arc::new(Literal::Tagged { text: text.into(), language: language.to_ascii_lowercase() }))
}

/// A text, number or date in the datatype that its property asks for, such as `xsd:double`. Other terms stay.
pub fn retype(term: &Term, datatype: &str) -> Term {
    let name = vocabulary::xsd_name(datatype).unwrap_or_default();
    match (term, Type::of_xsd(name)) {
        _ if name.is_empty() => term.clone(),
        (Term::Text(_), _) if name == "string" => term.clone(),
        (Term::Text(text), _) => typed(text.trim(), datatype),
        (Term::Number(number), _) if matches!(name, "decimal" | "double" | "float") => typed(number.as_str(), datatype),
        (Term::Number(number), Type::Number) => typed(number.canonical(), datatype),
        (Term::Date(date), _) if name.starts_with("dateTime") => {
            typed(&Date { has_time: true, ..*date }.to_string(), datatype)
        }
        _ => term.clone(),
    }
}

/// The text of a literal and what follows it.
pub fn spell(term: &Term) -> (Cow<'_, str>, Suffix<'_>) {
    match term {
        Term::Key(_) | Term::Constant(_) | Term::Text(_) => (term.text(), Suffix::None),
        Term::Number(number) => {
            (number.as_str().into(), Suffix::Xsd(if number.as_str().contains('.') { "decimal" } else { "integer" }))
        }
        Term::Date(date) => (date.to_string().into(), Suffix::Xsd(if date.has_time { "dateTime" } else { "date" })),
        Term::Truth(truth) => (if *truth { "true" } else { "false" }.into(), Suffix::Xsd("boolean")),
        Term::Literal(literal) => match &**literal {
            Literal::Tagged { text, language } => (text.into(), Suffix::Language(language)),
            Literal::Typed { text, datatype } => {
                (text.into(), datatype.strip_prefix(XSD).map_or(Suffix::Datatype(datatype), Suffix::Xsd))
            }
        },
    }
}
