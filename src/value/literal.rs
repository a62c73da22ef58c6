//! Literals as SHOE markup must spell them.

use jiff::fmt::rfc2822::DateTimeParser;
use jiff::tz::Offset;

use super::date::mail_offset;
use crate::diagnostic::{Finding, quoted};
use crate::model::{Date, Number, Term, Type};

/// The term that a text in markup stands for. A key is taken as it is written.
pub fn literal(text: &str, kind: &Type) -> Result<Term, Finding> {
    let (term, form) = match kind {
        Type::Category(_) => {
            ((!text.trim().is_empty()).then(|| Term::Key(text.trim().into())), "give the key of an instance")
        }
        Type::Number => {
            (Number::parse(text.trim()).map(Term::Number), "write it like `-1250.5` or `1e3`, without grouping")
        }
        Type::Date => (
            moment(text.trim()).map(Term::Date),
            "write it like `Sun, 06 Nov 1994 08:49:37 GMT`, with the right weekday, and `GMT` or an offset such as `+0100`",
        ),
        Type::Truth => {
            let truth =
                [("YES", true), ("NO", false)].into_iter().find(|(word, _)| word.eq_ignore_ascii_case(text.trim()));
            (truth.map(|(_, truth)| Term::Truth(truth)), "write `YES` or `NO`")
        }
        _ => return Ok(Term::Text(text.into())),
    };
    term.ok_or_else(|| Finding::error("bad-literal", format!("{} is not a {}", quoted(text), kind.name())).advise(form))
}

fn moment(text: &str) -> Option<Date> {
    // The mail parser would guess the century of a two-digit year.
    let year = text.split_whitespace().skip_while(|word| !word.starts_with(|c: char| c.is_ascii_digit())).nth(2)?;
    // It would also take a zone that it does not know for UTC.
    let zone = text.split('(').next()?.split_whitespace().next_back()?;
    if !zone.starts_with(['+', '-']) && mail_offset(zone).is_none() {
        return None;
    }
    let stamp = DateTimeParser::new().parse_timestamp(text).ok().filter(|_| year.len() == 4)?;
    let moment = Offset::UTC.to_datetime(stamp);
    Some(Date { moment, has_time: moment.time() != jiff::civil::Time::midnight() })
}
