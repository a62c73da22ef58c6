//! Dates by a `strftime` pattern, which may spell out the century before `%y`.

use std::borrow::Cow;
use std::sync::LazyLock;

use jiff::civil;
use jiff::fmt::strtime::{self, BrokenDownTime};
use jiff::tz::Offset;
use regex::Regex;

use super::clock::pattern;
use super::words::roman_month;
use super::zone::{self, StatedZone};
use super::{Clock, Refusal, WrittenDate};
use crate::diagnostic::{Finding, listing, quoted};
use crate::value::language::{ENGLISH, Language, MONTHS, Meaning, WEEKDAYS, first_word, folded};
use crate::value::{ClockUnits, Conventions};

/// Splits the century off a pattern: `%m/%d/19%y` is `%m/%d/%y` and 19.
fn without_century(format: &str) -> (String, Option<i16>) {
    let split = format.split_once("%y").and_then(|(before, after)| {
        let (start, century) = before.split_at_checked(before.len().checked_sub(2)?)?;
        let digits = century.bytes().all(|byte| byte.is_ascii_digit());
        Some((format!("{start}%y{after}"), Some(century.parse().ok().filter(|_| digits)?)))
    });
    split.unwrap_or_else(|| (format.into(), None))
}

/// Whether a pattern can give a date: a whole one, unless it `may_be_partial`.
pub fn check_format(format: &str, may_be_partial: bool) -> Result<(), Finding> {
    let (pattern, century) = without_century(format);
    let fault = |why: &str, help: &str| {
        Err(Finding::error("bad-setting", format!("the format {} {why}", quoted(format))).advise(help))
    };
    if century.is_none() && (pattern.contains("%y") || pattern.contains("%D")) {
        return fault("does not say the century", "write the century before `%y`, as in '%m/%d/19%y'");
    }
    if pattern.contains("%Z") {
        return fault("has `%Z`, which cannot be read", "write the zone's name as it stands, or use `%z` for `+0100`");
    }
    // Its day of the week must be right for the pattern's century.
    let day = civil::date(century.unwrap_or(19) * 100 + 70, 1, 1);
    let written =
        day.to_zoned_datetime(jiff::tz::TimeZone::UTC).and_then(|sample| strtime::format(&pattern, &sample)).ok();
    match written.and_then(|written| calendar_date(&parse(&written, format)?)) {
        Some(date) if may_be_partial || date.whole().is_some() => Ok(()),
        Some(_) => fault("does not give a whole date", "to read a year or a month alone, add `partial: keep`"),
        None if ClockUnits::parse(format).is_ok() => {
            fault("does not give a whole date", "for a length of time, give the field `type: duration`")
        }
        None => {
            fault("does not give a whole date", "it needs a year (`%Y`), a month (`%m`, `%b`, `%B`) and a day (`%d`)")
        }
    }
}

/// The ways of holding a text against a pattern.
#[derive(Clone, Copy)]
enum Attempt {
    AsWritten,
    /// Without case and accents, and with its names in English.
    Translated,
    /// The same, without a time that the pattern leaves out.
    WithoutClock,
}

pub(super) fn by_formats(text: &str, conventions: &Conventions) -> Result<WrittenDate, Refusal> {
    // A locale's name may be English for another month, as `mar` is in Finnish.
    let attempts = match conventions.language {
        Some(_) => [Attempt::Translated, Attempt::AsWritten, Attempt::WithoutClock],
        None => [Attempt::AsWritten, Attempt::Translated, Attempt::WithoutClock],
    };
    attempts.into_iter().find_map(|attempt| attempted(text, attempt, conventions)).unwrap_or_else(|| {
        Err(Refusal::Bad(format!("it is no real date of the form {}", listing(&conventions.formats))))
    })
}

/// `None` if the text fits no pattern in this way.
fn attempted(text: &str, attempt: Attempt, conventions: &Conventions) -> Option<Result<WrittenDate, Refusal>> {
    let language = conventions.language.as_deref().unwrap_or(&ENGLISH);
    let mut clock = None;
    let text: Cow<'_, str> = match attempt {
        Attempt::AsWritten => text.into(),
        Attempt::Translated => with_english_names(&folded(text), language).into(),
        Attempt::WithoutClock => {
            let mut rest = folded(text);
            clock = Some(Clock::take(&mut rest, language)?);
            with_english_names(rest.trim(), language).into()
        }
    };
    let mut readings = conventions.formats.iter().filter_map(|format| {
        let mut parsed = match attempt {
            Attempt::AsWritten => parse(&text, format)?,
            _ => parse(&text, &for_folded_text(format))?,
        };
        if let Some(year) = parsed.year() {
            parsed.set_year(Some(language.calendar.common_year(year)?)).ok()?;
        }
        let date = match &clock {
            Some(clock) => clock.on(calendar_date(&parsed)?, conventions),
            None => with_own_time(&parsed, format, conventions)?,
        };
        Some((format, date))
    });
    let (format, date) = readings.next()?;
    let date = match date {
        Ok(date) => date,
        refusal => return Some(refusal),
    };
    let differs = |other: &WrittenDate| *other != date && (other.whole().is_none() || other.whole() != date.whole());
    Some(match readings.filter_map(|(rival, other)| Some((rival, other.ok()?))).find(|(_, other)| differs(other)) {
        Some((rival, other)) => Err(Refusal::Ambiguous {
            readings: format!("is {date} by {} and {other} by {}", quoted(format), quoted(rival)),
            help: "keep only the `format` that the page means".into(),
        }),
        None => Ok(date),
    })
}

/// The date that a pattern has read, with the time and the zone that it has read too.
fn with_own_time(
    parsed: &BrokenDownTime,
    format: &str,
    conventions: &Conventions,
) -> Option<Result<WrittenDate, Refusal>> {
    let date = calendar_date(parsed)?;
    if parsed.hour().is_none() && parsed.offset().is_none() {
        return Some(Ok(date));
    }
    let local = parsed.to_datetime().ok()?;
    let stated = match (parsed.offset(), parsed.iana_time_zone()) {
        (Some(offset), _) => Ok(StatedZone::Offset(offset)),
        (None, Some(name)) => Ok(StatedZone::Name(name.to_uppercase())),
        (None, None) => spelt_zone(format, local.year(), conventions),
    };
    let moment = stated.and_then(|stated| zone::moment(local, &stated, conventions.zone.as_ref()));
    Some(if parsed.hour().is_some() { moment } else { Ok(date) })
}

/// The zone that a pattern spells out beside its time.
fn spelt_zone(format: &str, year: i16, conventions: &Conventions) -> Result<StatedZone, Refusal> {
    static TIME: LazyLock<Regex> = LazyLock::new(|| pattern("%[-_0^#]*[HIklMSTR]"));
    static OFFSET: LazyLock<Regex> =
        LazyLock::new(|| pattern(r"(?:%[.0-9]*[MSTRfp] ?|GMT|UTC)([+-])([0-9]{1,2}?)(?::?([0-9]{2}))?(?:[^0-9%]|$)"));
    static NAME: LazyLock<Regex> =
        LazyLock::new(|| pattern(r"%[^A-Za-z]*[A-Za-z]|((?:[A-Z][a-z]+ )+Time\b|[A-Z][A-Za-z]*(?:/[A-Za-z_]+)*)"));
    if let Some(found) = OFFSET.captures(format) {
        let number = |group: usize| found.get(group).and_then(|digits| digits.as_str().parse().ok()).unwrap_or(0);
        let seconds = (number(2) * 60 + number(3)) * if &found[1] == "-" { -60 } else { 60 };
        return Offset::from_seconds(seconds)
            .map(StatedZone::Offset)
            .map_err(|_| Refusal::Bad("there is no such time".into()));
    }
    let time = TIME.find(format).map_or(0, |time| time.start());
    for word in NAME.captures_iter(format).filter_map(|found| found.get(1)) {
        let name = word.as_str();
        let is_in_capitals = name.bytes().all(|byte| byte.is_ascii_uppercase());
        if (is_in_capitals || name.contains('/')) && name != "T" && zone::is_known(name, year) {
            return Ok(StatedZone::Name(name.to_uppercase()));
        }
        // Other words, such as `HRS`, are the pattern's own.
        let is_abbreviation = is_in_capitals && name.ends_with(['T', 'Z']) && !["T", "AT"].contains(&name);
        if word.start() > time && (is_abbreviation || name.ends_with(" Time")) && conventions.zone.is_none() {
            return Err(Refusal::Explained {
                cause: format!("{} is no time zone that Shod knows", quoted(name)),
                help: "give the field the zone that it means, as in `zone: America/New_York`".into(),
            });
        }
    }
    Ok(StatedZone::None)
}

fn parse(text: &str, format: &str) -> Option<BrokenDownTime> {
    let (pattern, century) = without_century(format);
    let mut parsed = strtime::parse(&pattern, text).or_else(|_| strtime::parse(format, text)).ok()?;
    match century {
        Some(century) => parsed.set_year(Some(century * 100 + parsed.year()? % 100)).ok()?,
        // `%Y` alone would take `97` for the year 97.
        None if parsed.year().is_some_and(|year| !text.contains(&format!("{year:04}"))) => return None,
        None => {}
    }
    Some(parsed)
}

fn calendar_date(parsed: &BrokenDownTime) -> Option<WrittenDate> {
    let has_more = parsed.day().is_some()
        || parsed.day_of_year().is_some()
        || parsed.weekday().is_some()
        || parsed.hour().is_some();
    let date = match (parsed.to_date(), parsed.month()) {
        (Ok(day), _) => WrittenDate::Day(day),
        (Err(_), _) if has_more => return None,
        (Err(_), Some(month)) => WrittenDate::Month(civil::Date::new(parsed.year()?, month, 1).ok()?),
        (Err(_), None) => WrittenDate::Year(civil::Date::new(parsed.year()?, 1, 1).ok()?),
    };
    (date.first_day().year() >= 0).then_some(date)
}

/// A pattern whose own letters are folded, and which takes the short English names.
fn for_folded_text(format: &str) -> String {
    let mut pieces = format.split('%');
    let mut pattern = folded(pieces.next().unwrap_or_default());
    for piece in pieces {
        let (directive, literal) = piece.split_at(piece.find(|c: char| c.is_ascii_alphabetic()).map_or(0, |at| at + 1));
        pattern += &format!("%{}{}", directive.replace('B', "b").replace('A', "a"), folded(literal));
    }
    pattern
}

/// A folded text with the short English name for each month and weekday. Names with digits are left to `%m`.
fn with_english_names(text: &str, language: &Language) -> String {
    let mut english = String::new();
    let mut rest = text;
    while let Some(first) = rest.chars().next() {
        let roman = roman_month(&text[..text.len() - rest.len()], rest);
        let word = roman.map(|(length, month)| (length, Meaning::Month(month)));
        let word = word.or_else(|| language.word_at(rest)).filter(|(length, _)| *length >= first_word(rest).len());
        let (length, name) = match word.filter(|(length, _)| !rest[..*length].contains(|c: char| c.is_ascii_digit())) {
            Some((length, Meaning::Month(month) | Meaning::MonthOrWeekday(month, _))) => {
                (length, Some(MONTHS[month as usize - 1]))
            }
            Some((length, Meaning::Weekday(weekday))) => (length, Some(WEEKDAYS[weekday as usize])),
            _ => (first_word(rest).len().max(first.len_utf8()), None),
        };
        english += name.map_or(&rest[..length], |name| &name[..3]);
        rest = &rest[length..];
    }
    english
}
