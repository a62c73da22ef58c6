//! What a field's value becomes under an argument's type.

use std::borrow::Cow;

use crate::diagnostic::{Finding, quoted};
use crate::extract::Datum;
use crate::model::axiom::{LITERAL, XSD};
use crate::model::{Relation, Symbol, Term, Type};
use crate::rdf;
use crate::value::{self, Base, Conventions, Partial, WrittenDate};

/// The term that a value is, as an argument of a type.
pub fn term(datum: &Datum<'_>, kind: &Type, conventions: &Conventions, url: &Base) -> Result<Term, Finding> {
    let text: Cow<'_, str> = datum.text();
    match (kind, datum) {
        (_, Datum::List(_) | Datum::Record(..)) => Err(Finding::error("bad-template", "a nested record is no value")
            .advise("use `each`, and name one of its fields: `item.name`")),
        (Type::Datatype(symbol), _) if symbol.iri() == LITERAL => Ok(as_it_is(datum)),
        (Type::Datatype(symbol), _) => in_datatype(datum, symbol, conventions, url),
        (Type::Other(symbol), _) if !symbol.is_of_shoe() => Ok(rdf::typed(&text, symbol.iri())),
        (Type::Category(_) | Type::Instance, _) => {
            Ok(Term::Key(conventions.addresses.spell(url.key(&text)?).as_ref().into()))
        }
        (Type::Number, Datum::Number(number)) => Ok(Term::Number(number.clone())),
        (Type::Number, _) => value::number(&text, conventions).map(Term::Number),
        (Type::Date, _) => date(datum, conventions).map(date_term),
        (Type::Truth, _) => value::truth(&text).map(Term::Truth),
        _ => Ok(Term::Text(text.as_ref().into())),
    }
}

/// The literal of a value whose field alone gives its type.
fn as_it_is(datum: &Datum<'_>) -> Term {
    match datum {
        Datum::Number(number) => Term::Number(number.clone()),
        Datum::Date(date) => date_term(*date),
        Datum::Duration(_) => rdf::typed(&datum.text(), &format!("{XSD}duration")),
        Datum::Truth(truth) => Term::Truth(*truth),
        _ => Term::Text(datum.text().as_ref().into()),
    }
}

fn date(datum: &Datum<'_>, conventions: &Conventions) -> Result<WrittenDate, Finding> {
    if let Datum::Date(date) = datum { Ok(*date) } else { value::written_date(&datum.text(), conventions) }
}

fn date_term(date: WrittenDate) -> Term {
    let name = if matches!(date, WrittenDate::Year(_)) { "gYear" } else { "gYearMonth" };
    date.whole().map_or_else(|| rdf::typed(&date.to_string(), &format!("{XSD}{name}")), Term::Date)
}

fn in_datatype(datum: &Datum<'_>, datatype: &Symbol, conventions: &Conventions, url: &Base) -> Result<Term, Finding> {
    let text = datum.text();
    let cast = |text: &str| rdf::cast(Term::Text(text.into()), datatype);
    match datatype.iri().strip_prefix(XSD).unwrap_or_default() {
        name @ ("date" | "dateTime" | "dateTimeStamp") => match date(datum, conventions) {
            Ok(date) if date.whole().is_none() => Err(value::lacks_day(&date.to_string())),
            Ok(date) if name == "date" => Ok(date_term(WrittenDate::Day(date.first_day()))),
            Ok(date) => rdf::cast(date_term(date), datatype),
            // XML Schema has spellings of its own, such as a day with a zone, that can be read in only one way.
            Err(fault) => cast(&text).map_err(|_| fault),
        },
        name @ ("gYear" | "gYearMonth") => cast(&text).or_else(|fault| {
            let partial = conventions.partial.or(Some(Partial::Keep));
            match date(datum, &Conventions { partial, ..conventions.clone() })? {
                date if name == "gYear" => Ok(date_term(WrittenDate::Year(date.first_day()))),
                WrittenDate::Year(_) => Err(fault),
                date => Ok(date_term(WrittenDate::Month(date.first_day()))),
            }
        }),
        "duration" | "dayTimeDuration" | "yearMonthDuration" => {
            cast(&text).or_else(|_| cast(&value::duration(&text, conventions)?.to_string()))
        }
        name => match term(datum, &Type::of_xsd(name), conventions, url) {
            Err(fault) if text.ends_with("INF") => cast(&text).map_err(|_| fault),
            basic => rdf::cast(basic?, datatype),
        },
    }
}

/// Whether markup that sets a value's digits apart changes what it means as this type.
pub fn has_digits(kind: &Type) -> bool {
    matches!(kind.basic(), Type::Number | Type::Date)
        || matches!(kind, Type::Datatype(symbol) if matches!(symbol.name(), "gYear" | "gYearMonth" | "duration"))
}

/// Refuses a term that was read as the type `kind`, and that the relation's own argument at `index` cannot hold.
pub fn check_range(term: &Term, kind: &Type, relation: &Relation, index: usize) -> Result<(), Finding> {
    match (term, &relation.arguments[index].kind) {
        (Term::Literal(literal), Type::Date) if relation.symbol.is_of_shoe() => Err(value::lacks_day(literal.text())),
        (_, declared @ Type::Datatype(range)) if declared != kind && !rdf::fits(term, range.iri()) => {
            let message = format!("{} is outside the datatype `xsd:{}`", quoted(&rdf::spell(term).0), range.name());
            Err(Finding::error("bad-literal", message)
                .advise("give a value of that datatype, or change the property's range"))
        }
        _ => Ok(()),
    }
}

/// Whether a text of this type may have a language. An `xsd:string` may not.
pub fn takes_language(kind: &Type) -> bool {
    match kind {
        Type::Datatype(symbol) => matches!(symbol.name(), "Literal" | "langString" | "PlainLiteral"),
        _ => *kind == Type::String,
    }
}

/// A language tag of BCP 47. `en_GB` is taken for `en-GB`.
pub fn language(text: &str) -> Result<String, Finding> {
    let tag = text.trim().replace('_', "-");
    let is_code = tag.split('-').next().is_some_and(|first| first.len() <= 3);
    if is_code && oxrdf::Literal::new_language_tagged_literal("", &tag).is_ok() {
        return Ok(tag);
    }
    let finding = Finding::error("bad-language", format!("{} is not a language tag", quoted(text)));
    Err(finding.advise("write it like `en` or `pt-BR`; a field's `map` can turn names into tags"))
}
