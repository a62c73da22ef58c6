//! The datatypes of XML Schema and RDF, and the values that their literals denote.

use std::borrow::Cow;

use jiff::civil::{Date, DateTime, date};
use jiff::tz::Offset;
use quick_xml::events::Event;

use super::value::{GRADES, Point, Space, Test, Value};
use crate::model::axiom::XSD;
use crate::model::{Number, Term};
use crate::rdf::{OWL, RDF, Suffix, integer_bounds, spell};

const UNREAD: [&str; 8] = ["duration", "time", "gYear", "gYearMonth", "hexBinary", "base64Binary", "HTML", "JSON"];
/// The numbers that have no decimal spelling.
const FRACTIONS: Space = Space::Unread("rational");
const IRRATIONALS: Space = Space::Unread("real");

/// The name of a built-in datatype within its namespace; for another, its IRI.
pub fn short_name(iri: &str) -> &str {
    iri.strip_prefix(XSD).or_else(|| iri.strip_prefix(RDF)).unwrap_or(iri)
}

/// A literal's text, and the short name of its datatype.
pub fn lexical(term: &Term) -> (Cow<'_, str>, &str) {
    match spell(term) {
        (text, Suffix::None) => (text, "string"),
        (text, Suffix::Language(language)) => (format!("{text}@{language}").into(), "langString"),
        (text, Suffix::Xsd(name)) => (text, name),
        (text, Suffix::Datatype(iri)) => (text, short_name(iri)),
    }
}

pub fn space_of(name: &str) -> Option<Space> {
    Some(match name {
        "decimal" => Space::Decimal,
        "float" => Space::Float,
        "double" => Space::Double,
        "date" => Space::Day,
        // A time without a zone counts as UTC.
        "dateTime" | "dateTimeStamp" => Space::Moment,
        "boolean" => Space::Truth,
        "string" => Space::Text,
        "langString" => Space::Tagged,
        "anyURI" => Space::Uri,
        "XMLLiteral" => Space::Xml,
        _ if GRADES.contains(&name) => Space::Text,
        _ if integer_bounds(name).is_some() => Space::Decimal,
        _ => Space::Unread(UNREAD.into_iter().find(|unread| *unread == name)?),
    })
}

/// The spaces of a datatype of OWL 2 that has several.
pub fn spaces_of(name: &str) -> Option<&'static [Space]> {
    Some(match name.strip_prefix(OWL).unwrap_or(name) {
        "PlainLiteral" => &[Space::Text, Space::Tagged],
        "rational" => &[Space::Decimal, FRACTIONS],
        "real" => &[Space::Decimal, FRACTIONS, IRRATIONALS],
        _ => return None,
    })
}

/// The tests that the members of a datatype pass (`true`) and fail.
pub fn tests_of(name: &str) -> Option<Vec<(Test, bool)>> {
    let mut tests = vec![(Test::In(space_of(name)?), true)];
    tests.extend(GRADES.iter().position(|grade| *grade == name).map(|at| (Test::Grade(at as u8 + 1), true)));
    if let Some((least, most)) = integer_bounds(name) {
        tests.push((Test::Integer, true));
        tests.extend(least.map(|least| (Test::From(Space::Decimal, Point::at(least)), true)));
        tests.extend(most.map(|most| (Test::From(Space::Decimal, Point::at(most).next()), false)));
    }
    Some(tests)
}

/// Why a text gives no value.
pub enum Unread {
    /// It is no literal of the space.
    Malformed,
    /// It may be one, in a form that is not compared.
    Opaque,
}

pub fn value_of(text: &str, space: Space) -> Result<Value, Unread> {
    const EPOCH: Date = date(1970, 1, 1);
    let trimmed = text.trim();
    let point = match space {
        Space::Text | Space::Tagged => return Ok(Value::worded(space, text)),
        Space::Uri => return Ok(Value::worded(space, trimmed)),
        Space::Xml => return Ok(Value::worded(space, &canonical_xml(text).ok_or(Unread::Opaque)?)),
        Space::Unread(_) => return Err(Unread::Opaque),
        Space::Decimal => {
            decimal(&Number::parse(trimmed.strip_suffix('.').unwrap_or(trimmed)).ok_or(Unread::Malformed)?)?
        }
        Space::Float | Space::Double => Point::at(rank(trimmed, space).ok_or(Unread::Malformed)?),
        Space::Truth => match trimmed {
            "false" | "0" => Point::at(0),
            "true" | "1" => Point::at(1),
            _ => return Err(Unread::Malformed),
        },
        Space::Day => {
            let day: Date = trimmed.parse().ok().filter(|_| trimmed.len() == 10).ok_or(Unread::Opaque)?;
            Point::at(i128::from(day.duration_since(EPOCH).as_hours() / 24))
        }
        Space::Moment => {
            let stamped = trimmed.parse().map(|stamp| Offset::UTC.to_datetime(stamp));
            let moment: DateTime = stamped.or_else(|_| trimmed.parse()).map_err(|_| Unread::Opaque)?;
            Point::at(moment.duration_since(EPOCH.into()).as_nanos())
        }
    };
    Ok(Value::at(space, point))
}

fn decimal(number: &Number) -> Result<Point, Unread> {
    let (whole, digits) = number.canonical().split_once('.').unwrap_or((number.canonical(), ""));
    if whole.len() > Point::DIGITS || digits.len() > Point::DIGITS {
        return Err(Unread::Opaque);
    }
    let fraction = format!("0{digits}").parse::<u128>().map_err(|_| Unread::Malformed)?;
    let fraction = fraction * (Point::ONE / 10u128.pow(digits.len() as u32));
    let truncated: i128 = whole.parse().map_err(|_| Unread::Malformed)?;
    Ok(match whole.starts_with('-') && fraction > 0 {
        true => Point { whole: truncated - 1, fraction: Point::ONE - fraction },
        false => Point { whole: truncated, fraction },
    })
}

/// How many floats lie between zero and this one. NaN comes after infinity.
pub fn rank(text: &str, space: Space) -> Option<i128> {
    let magnitude = match space {
        _ if text == "NaN" => return Some(rank("INF", space)? + 1),
        Space::Float => i128::from(text.parse::<f32>().ok().filter(|float| !float.is_nan())?.abs().to_bits()),
        _ => i128::from(text.parse::<f64>().ok().filter(|float| !float.is_nan())?.abs().to_bits()),
    };
    Some(if text.starts_with('-') { -magnitude } else { magnitude })
}

/// One spelling for markup that differs only in quotes, references, empty tags and the order of attributes. The
/// declarations of namespaces are left out, since a file may put them outside the literal.
fn canonical_xml(text: &str) -> Option<String> {
    let mut reader = quick_xml::Reader::from_str(text);
    reader.config_mut().expand_empty_elements = true;
    let mut canonical = String::new();
    loop {
        match reader.read_event().ok()? {
            Event::Start(tag) => {
                let mut attributes = Vec::new();
                for attribute in tag.attributes() {
                    let attribute = attribute.ok()?;
                    if attribute.key.as_namespace_binding().is_none() {
                        attributes.push((attribute.key.0.to_vec(), attribute.unescape_value().ok()?.into_owned()));
                    }
                }
                attributes.sort();
                canonical += &format!("\u{1}{:?}{attributes:?}", tag.name().0);
            }
            Event::End(_) => canonical.push('\u{2}'),
            Event::Text(words) => canonical += &words.unescape().ok()?.replace("\r\n", "\n"),
            Event::CData(words) => canonical += &words.decode().ok()?.replace("\r\n", "\n"),
            Event::Eof => return Some(canonical),
            _ => return None,
        }
    }
}
