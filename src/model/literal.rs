//! The literals of RDF that keep their spelling, and the values that they stand for.

use std::cmp::Ordering;

use super::axiom::XSD;
use super::{Number, Term, Type};

#[derive(Debug, PartialEq, Eq, Hash)]
pub enum Literal {
    Tagged { text: String, language: String },
    Typed { text: String, datatype: String },
}

impl Literal {
    pub fn text(&self) -> &str {
        let (Literal::Tagged { text, .. } | Literal::Typed { text, .. }) = self;
        text
    }

    /// Its language or its datatype.
    pub(super) fn kind(&self) -> &str {
        let (Literal::Tagged { language: kind, .. } | Literal::Typed { datatype: kind, .. }) = self;
        kind
    }

    /// The name of its datatype, if that is one of XML Schema.
    fn xsd_name(&self) -> Option<&str> {
        self.kind().strip_prefix(XSD)
    }

    /// Whether its datatype is `decimal` or one of the integers, which share their values.
    pub fn is_decimal(&self) -> bool {
        self.xsd_name().is_some_and(|name| Type::of_xsd(name) == Type::Number && !matches!(name, "float" | "double"))
    }

    /// For an infinite float, how it stands to every number.
    pub(super) fn infinity(&self) -> Option<Ordering> {
        match (self.xsd_name()?, self.text().trim()) {
            ("float" | "double", "INF" | "+INF") => Some(Ordering::Greater),
            ("float" | "double", "-INF") => Some(Ordering::Less),
            _ => None,
        }
    }

    /// The one term for all the spellings of its value; `None` if it has no other.
    pub(super) fn value(&self) -> Option<Term> {
        let (name, text) = (self.xsd_name()?, self.text().trim());
        let typed = |text: String, name: &str| {
            Some(Term::Literal(Literal::Typed { text, datatype: format!("{XSD}{name}") }.into()))
        };
        let rounded = |digits: String| Number::parse(&digits).map(Term::Number);
        match name {
            "float" => rounded(text.parse::<f32>().ok()?.to_string()),
            "double" => rounded(text.parse::<f64>().ok()?.to_string()),
            "hexBinary" => typed(text.to_ascii_uppercase(), name),
            "base64Binary" => typed(text.split_whitespace().collect(), name),
            "normalizedString" | "language" | "Name" | "NCName" | "NMTOKEN" => typed(self.text().into(), "token"),
            "duration" | "dayTimeDuration" | "yearMonthDuration" => {
                typed(text.parse::<oxsdatatypes::Duration>().ok()?.to_string(), "duration")
            }
            "time" => typed(text.parse::<oxsdatatypes::Time>().ok()?.to_string(), name),
            // A year before 1 is spelt in a way that only XML Schema knows.
            "dateTime" => Term::of_xsd(text, name).or_else(|| {
                let zone = Some(oxsdatatypes::TimezoneOffset::UTC);
                typed(text.parse::<oxsdatatypes::DateTime>().ok()?.adjust(zone)?.to_string(), name)
            }),
            _ => Term::of_xsd(text, name),
        }
    }
}
