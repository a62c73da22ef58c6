//! Dates by a `strftime` pattern, which may spell out the century before `%y`.

use jiff::SignedDuration;
use jiff::fmt::strtime;

use crate::diagnostic::{Finding, quoted};
use crate::model::Date;

/// Splits the century off a pattern: `%m/%d/19%y` is `%m/%d/%y` and 19.
fn without_century(format: &str) -> (String, Option<i16>) {
    let split = format.split_once("%y").and_then(|(before, after)| {
        let (start, century) = before.split_at_checked(before.len().checked_sub(2)?)?;
        let digits = century.bytes().all(|byte| byte.is_ascii_digit());
        Some((format!("{start}%y{after}"), Some(century.parse().ok().filter(|_| digits)?)))
    });
    split.unwrap_or_else(|| (format.into(), None))
}

/// Whether a pattern can give a whole date.
pub fn check_format(format: &str) -> Result<(), Finding> {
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
    let sample = jiff::ZonedDateTime::new(jiff::Timestamp::UNIX_EPOCH, jiff::tz::TimeZone::UTC);
    match strtime::format(&pattern, &sample).ok().and_then(|written| by_format(&written, format)) {
        Some(_) => Ok(()),
        None => {
            fault("does not give a whole date", "it needs a year (`%Y`), a month (`%m`, `%b`, `%B`) and a day (`%d`)")
        }
    }
}

pub fn by_format(text: &str, format: &str) -> Option<Date> {
    let (pattern, century) = without_century(format);
    let mut parsed = strtime::parse(&pattern, text).or_else(|_| strtime::parse(format, text)).ok()?;
    match century {
        Some(century) => parsed.set_year(Some(century * 100 + parsed.year()? % 100)).ok()?,
        // `%Y` alone would take `97` for the year 97.
        None if parsed.year().is_some_and(|year| !text.contains(&format!("{year:04}"))) => return None,
        None => {}
    }
    let east = SignedDuration::from_secs(parsed.offset().map_or(0, |offset| offset.seconds().into()));
    let moment = parsed.to_datetime().ok()?.checked_sub(east).ok().filter(|moment| moment.year() >= 0)?;
    Some(Date { moment, has_time: parsed.hour().is_some() })
}
