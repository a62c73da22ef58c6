//! What a field's value becomes under an argument's type.

use std::borrow::Cow;

use crate::diagnostic::{Finding, quoted};
use crate::extract::Datum;
use crate::model::axiom::LITERAL;
use crate::model::{Term, Type};
use crate::rdf;
use crate::value::{self, Base, Conventions};

/// The term that a value is, as an argument of a type.
pub fn term(datum: &Datum<'_>, kind: &Type, conventions: &Conventions, url: &Base) -> Result<Term, Finding> {
    let text: Cow<'_, str> = datum.text();
    match (kind, datum) {
        (_, Datum::List(_) | Datum::Record(..)) => Err(Finding::error("bad-template", "a nested record is no value")
            .advise("use `each`, and name one of its fields: `item.name`")),
        (Type::Datatype(symbol), Datum::Number(number)) if symbol.iri() == LITERAL => Ok(Term::Number(number.clone())),
        (Type::Datatype(symbol), Datum::Date(date)) if symbol.iri() == LITERAL => Ok(Term::Date(*date)),
        (Type::Datatype(symbol), Datum::Truth(truth)) if symbol.iri() == LITERAL => Ok(Term::Truth(*truth)),
        (Type::Datatype(symbol), _) => match term(datum, &kind.basic(), conventions, url) {
            // XML Schema has spellings of its own, such as a day with a zone, that can be read in only one way.
            Err(fault) if kind.basic() == Type::Date || text.ends_with("INF") => {
                rdf::cast(Term::Text(text.as_ref().into()), symbol).map_err(|_| fault)
            }
            basic => rdf::cast(basic?, symbol),
        },
        (Type::Category(_) | Type::Instance, _) => Ok(Term::Key(url.key(&text)?.as_ref().into())),
        (Type::Number, Datum::Number(number)) => Ok(Term::Number(number.clone())),
        (Type::Number, _) => value::number(&text, conventions).map(Term::Number),
        (Type::Date, Datum::Date(date)) => Ok(Term::Date(*date)),
        (Type::Date, _) => value::date(&text, conventions).map(Term::Date),
        (Type::Truth, _) => value::truth(&text).map(Term::Truth),
        _ => Ok(Term::Text(text.as_ref().into())),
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
