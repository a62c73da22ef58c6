//! The constraints that a value's own term decides.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::str::FromStr;
use std::sync::LazyLock;

use oxsdatatypes as xsd;
use regex::Regex;

use crate::diagnostic::{Finding, limits};
use crate::model::axiom::XSD;
use crate::model::{Term, Type, schema_org};
use crate::rdf::{self, RDF, Suffix};
use crate::sparql::xpath_regex;

pub enum ValueTest {
    /// The literal is of exactly this datatype.
    Datatype(String),
    /// Its value is in this datatype, as OWL reads one: `3` is an `xsd:decimal`.
    Fits(String),
    Kind(NodeKinds),
    /// It stands to the limit as `beyond` says, or if `is_inclusive` equals it.
    Range {
        limit: Term,
        beyond: Ordering,
        is_inclusive: bool,
    },
    MinLength(usize),
    MaxLength(usize),
    Pattern {
        regex: Regex,
        written: String,
    },
    LanguageIn(Vec<String>),
}

#[derive(Clone, Copy)]
pub struct NodeKinds {
    pub blank: bool,
    pub iri: bool,
    pub literal: bool,
}

impl NodeKinds {
    /// By the name of a value of `sh:nodeKind`.
    pub fn named(name: &str) -> Option<Self> {
        let names = ["BlankNode", "IRI", "Literal", "BlankNodeOrIRI", "BlankNodeOrLiteral", "IRIOrLiteral"];
        names.contains(&name).then(|| Self {
            blank: name.contains("Blank"),
            iri: name.contains("IRI"),
            literal: name.contains("Literal"),
        })
    }
}

impl ValueTest {
    /// By the name of one of the four parameters, which XML Schema's facets share.
    pub fn range(name: &str, limit: Term) -> Self {
        let beyond = if name.starts_with("min") { Ordering::Greater } else { Ordering::Less };
        Self::Range { limit, beyond, is_inclusive: name.ends_with("Inclusive") }
    }

    /// A regular expression of XPath, with its flags.
    pub fn pattern(written: &str, flags: &str) -> Result<Self, Finding> {
        let regex = xpath_regex(written, flags, limits::SHAPE_PATTERN_BYTES).map_err(|fault| {
            Finding::error("bad-shape", format!("this pattern cannot be used: {}", fault.reason)).advise(fault.help)
        })?;
        Ok(Self::Pattern { regex, written: written.into() })
    }

    pub fn name(&self) -> &'static str {
        match self {
            Self::Datatype(_) | Self::Fits(_) => "datatype",
            Self::Kind(_) => "nodeKind",
            Self::Range { beyond: Ordering::Greater, is_inclusive: true, .. } => "minInclusive",
            Self::Range { beyond: Ordering::Greater, is_inclusive: false, .. } => "minExclusive",
            Self::Range { is_inclusive: true, .. } => "maxInclusive",
            Self::Range { is_inclusive: false, .. } => "maxExclusive",
            Self::MinLength(_) => "minLength",
            Self::MaxLength(_) => "maxLength",
            Self::Pattern { .. } => "pattern",
            Self::LanguageIn(_) => "languageIn",
        }
    }

    pub fn holds(&self, term: &Term) -> bool {
        match self {
            Self::Datatype(wanted) => has_datatype(term, wanted) && rdf::is_well_formed(term),
            Self::Fits(datatype) => rdf::fits(term, datatype),
            Self::Kind(kinds) => match term {
                Term::Key(_) if is_blank(term) => kinds.blank,
                Term::Key(_) => kinds.iri,
                _ => kinds.literal,
            },
            Self::Range { limit, beyond, is_inclusive } => {
                compare(term, limit).is_some_and(|order| order == *beyond || (*is_inclusive && order.is_eq()))
            }
            Self::MinLength(least) => text(term).is_some_and(|text| text.chars().count() >= *least),
            Self::MaxLength(most) => text(term).is_some_and(|text| text.chars().count() <= *most),
            Self::Pattern { regex, .. } => text(term).is_some_and(|text| regex.is_match(&text)),
            Self::LanguageIn(ranges) => language(term).is_some_and(|tag| ranges.iter().any(|range| covers(range, tag))),
        }
    }
}

pub fn is_blank(term: &Term) -> bool {
    matches!(term, Term::Key(key) if key.starts_with("_:"))
}

/// A blank node has none.
pub fn text(term: &Term) -> Option<Cow<'_, str>> {
    (!is_blank(term)).then(|| rdf::spell(term).0)
}

pub fn language(term: &Term) -> Option<&str> {
    match rdf::spell(term).1 {
        Suffix::Language(tag) => Some(tag),
        _ => None,
    }
}

/// `None` for an IRI or a blank node.
pub fn datatype(term: &Term) -> Option<String> {
    Some(match rdf::spell(term).1 {
        _ if matches!(term, Term::Key(_)) => return None,
        Suffix::None => format!("{XSD}string"),
        Suffix::Language(_) => format!("{RDF}langString"),
        Suffix::Xsd(name) => format!("{XSD}{name}"),
        Suffix::Datatype(iri) => iri.into(),
    })
}

pub fn has_datatype(term: &Term, wanted: &str) -> bool {
    match term {
        Term::Text(_) => wanted.strip_prefix(XSD) == Some("string"),
        _ => datatype(term).is_some_and(|own| schema_org::identity(&own) == schema_org::identity(wanted)),
    }
}

/// As SPARQL's `langMatches`. Both are in lower case.
fn covers(range: &str, tag: &str) -> bool {
    range == "*" || tag.strip_prefix(range).is_some_and(|rest| rest.is_empty() || rest.starts_with('-'))
}

/// The order of two literals, where SPARQL's `<` has one; and that of two years, months, times or durations.
pub fn compare(one: &Term, other: &Term) -> Option<Ordering> {
    if !rdf::is_well_formed(one) || !rdf::is_well_formed(other) {
        return None;
    }
    let (one_text, Suffix::Xsd(one_type)) = rdf::spell(one) else {
        return matches!((one, other), (Term::Text(_), Term::Text(_))).then(|| one.compare(other))?;
    };
    let (other_text, Suffix::Xsd(other_type)) = rdf::spell(other) else { return None };
    let texts = [one_text.trim(), other_text.trim()];
    let both = |test: &dyn Fn(&str) -> bool| test(one_type) && test(other_type);
    if both(&|name| Type::of_xsd(name) == Type::Number) {
        let is_finite = |term: &Term| matches!(*term.value(), Term::Number(_));
        return if is_finite(one) && is_finite(other) { one.compare(other) } else { compare_as::<f64>(texts) };
    }
    match one_type {
        _ if both(&|name| name.starts_with("dateTime")) => compare_as::<xsd::DateTime>(texts),
        _ if both(&|name| matches!(name, "duration" | "dayTimeDuration" | "yearMonthDuration")) => {
            compare_as::<xsd::Duration>(texts)
        }
        _ if one_type != other_type => None,
        "boolean" => one.compare(other),
        "date" => compare_as::<xsd::Date>(texts),
        "time" => compare_as::<xsd::Time>(texts),
        "gYear" => compare_as::<xsd::GYear>(texts),
        "gYearMonth" => compare_as::<xsd::GYearMonth>(texts),
        _ => None,
    }
}

/// Whether two dates or times of one datatype are well-formed, and only one has a time zone.
pub fn differ_in_zone(one: &Term, other: &Term) -> bool {
    static ZONE: LazyLock<Regex> =
        LazyLock::new(|| Regex::new(r"(Z|[+-]\d\d:\d\d)$").expect("the pattern is a constant"));
    let has_zone = |term: &Term| match rdf::spell(term) {
        (text, Suffix::Xsd("dateTime" | "date" | "time" | "gYear" | "gYearMonth")) if rdf::is_well_formed(term) => {
            Some(ZONE.is_match(&text))
        }
        _ => None,
    };
    datatype(one) == datatype(other) && has_zone(one).zip(has_zone(other)).is_some_and(|(one, other)| one != other)
}

fn compare_as<T: FromStr + PartialOrd>([one, other]: [&str; 2]) -> Option<Ordering> {
    one.parse::<T>().ok()?.partial_cmp(&other.parse().ok()?)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_values_of_one_kind_have_an_order() {
        let typed = |text: &str, name: &str| rdf::typed(text, &format!("{XSD}{name}"));
        assert_eq!(compare(&typed("2.50", "decimal"), &typed("3", "byte")), Some(Ordering::Less));
        assert_eq!(compare(&typed("INF", "double"), &typed("3", "integer")), Some(Ordering::Greater));
        assert_eq!(compare(&typed("1837", "gYear"), &typed("1901", "gYear")), Some(Ordering::Less));
        assert_eq!(compare(&typed("NaN", "double"), &typed("3", "integer")), None);
        assert_eq!(compare(&typed("3", "string"), &typed("3", "integer")), None);
        assert_eq!(
            compare(&typed("2002-10-10T12:00:00", "dateTime"), &typed("2002-10-10T12:00:00Z", "dateTime")),
            None
        );
    }
}
