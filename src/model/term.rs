//! What an argument can be.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use jiff::civil::{DateTime, Time};
use jiff::tz::Offset;

use super::{Literal, Number, Symbol, Type};

/// A moment in UTC, or a day, which counts as its midnight.
#[derive(Clone, Copy, Debug)]
pub struct Date {
    pub moment: DateTime,
    pub has_time: bool,
}

impl Date {
    /// As SHOE writes it: `Sun, 06 Nov 1994 08:49:37 GMT`.
    pub fn rfc_1123(&self) -> String {
        self.moment.strftime("%a, %d %b %Y %H:%M:%S GMT").to_string()
    }
}

/// ISO 8601.
impl fmt::Display for Date {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.has_time { write!(f, "{}Z", self.moment) } else { write!(f, "{}", self.moment.date()) }
    }
}

impl PartialEq for Date {
    fn eq(&self, other: &Self) -> bool {
        self.moment == other.moment
    }
}

impl Eq for Date {}

impl Hash for Date {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.moment.hash(state);
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Term {
    /// An instance, by its key.
    Key(Arc<str>),
    /// An instance that an ontology defines.
    Constant(Symbol),
    Text(Arc<str>),
    Number(Number),
    Date(Date),
    Truth(bool),
    /// An RDF literal that none of the above can hold.
    Literal(Arc<Literal>),
}

impl Term {
    /// An instance that an ontology defines. In RDF it is a key like any other.
    pub fn named(symbol: Symbol) -> Self {
        if symbol.is_of_shoe() { Term::Constant(symbol) } else { Term::Key(symbol.iri().into()) }
    }

    /// The number, date or truth that a text is in a datatype of XML Schema, given by its name.
    pub fn of_xsd(text: &str, datatype: &str) -> Option<Self> {
        match Type::of_xsd(datatype) {
            Type::Truth => {
                matches!(text, "true" | "1" | "false" | "0").then(|| Term::Truth(matches!(text, "true" | "1")))
            }
            Type::Date if datatype == "date" => {
                let day: jiff::civil::Date = text.get(.."2000-01-01".len())?.parse().ok()?;
                Some(Term::Date(Date { moment: day.to_datetime(Time::midnight()), has_time: false }))
            }
            Type::Date => {
                let moment = text.parse().map(|stamp| Offset::UTC.to_datetime(stamp)).or_else(|_| text.parse()).ok()?;
                Some(Term::Date(Date { moment, has_time: true }))
            }
            Type::Number => Number::parse(text.strip_suffix('.').unwrap_or(text)).map(Term::Number),
            _ => None,
        }
    }

    /// As it compares: `"07"^^xsd:int` is the number 7.
    pub fn value(&self) -> Cow<'_, Term> {
        match self {
            Term::Literal(literal) => literal.value().map_or(Cow::Borrowed(self), Cow::Owned),
            _ => Cow::Borrowed(self),
        }
    }

    /// As SHOE spells it; a constant, whose spelling depends on the prefixes, is given by its IRI.
    pub fn text(&self) -> Cow<'_, str> {
        match self {
            Term::Key(text) | Term::Text(text) => Cow::Borrowed(text),
            Term::Constant(symbol) => symbol.iri().into(),
            Term::Number(number) => number.as_str().into(),
            Term::Date(date) => date.rfc_1123().into(),
            Term::Truth(truth) => if *truth { "YES" } else { "NO" }.into(),
            Term::Literal(literal) => literal.text().into(),
        }
    }

    /// The order of two terms of one type.
    pub fn compare(&self, other: &Term) -> Option<Ordering> {
        match (&*self.value(), &*other.value()) {
            (Term::Number(a), Term::Number(b)) => Some(a.cmp(b)),
            (Term::Date(a), Term::Date(b)) => Some(a.moment.cmp(&b.moment)),
            (Term::Truth(a), Term::Truth(b)) => Some(a.cmp(b)),
            (Term::Text(a), Term::Text(b)) => Some(a.cmp(b)),
            (Term::Key(_) | Term::Constant(_), Term::Key(_) | Term::Constant(_)) => {
                Some(self.text().cmp(&other.text()))
            }
            (Term::Literal(a), Term::Literal(b)) => (a.kind() == b.kind()).then(|| a.text().cmp(b.text())),
            (Term::Literal(a), Term::Number(_)) => a.infinity(),
            (Term::Number(_), Term::Literal(b)) => b.infinity().map(Ordering::reverse),
            (Term::Literal(a), Term::Text(b)) => Some(a.text().cmp(b)),
            (Term::Text(a), Term::Literal(b)) => Some((**a).cmp(b.text())),
            _ => None,
        }
    }
}
