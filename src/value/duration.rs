//! Lengths of time: `3:07`, `1 h 20 min`, `PT5M`.

use std::fmt;
use std::sync::LazyLock;

use jiff::{SignedDuration, Span, SpanRelativeTo};
use regex::Regex;

use super::{Conventions, digits, help_for_note, help_of_last_resort};
use crate::diagnostic::{Finding, quoted};

/// Months and days are kept apart from the time, since their lengths vary.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Duration {
    months: i32,
    days: i32,
    time: SignedDuration,
}

/// ISO 8601, in the form that `xsd:duration` allows.
impl fmt::Display for Duration {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let is_negative = self.months < 0 || self.days < 0 || self.time.is_negative();
        f.write_str(if is_negative { "-P" } else { "P" })?;
        let parts = [(self.months / 12, 'Y'), (self.months % 12, 'M'), (self.days, 'D')];
        for (count, letter) in parts.into_iter().filter(|(count, _)| *count != 0) {
            write!(f, "{}{letter}", count.unsigned_abs())?;
        }
        if self.time.is_zero() && (self.months, self.days) != (0, 0) {
            return Ok(());
        }
        f.write_str(self.time.abs().to_string().trim_start_matches('P'))
    }
}

/// What the numbers between colons count: a row of days, hours, minutes and seconds.
#[derive(Clone, Copy, Debug)]
pub struct ClockUnits {
    /// A place in `UNITS`.
    first: usize,
    count: usize,
}

const UNITS: [char; 4] = ['d', 'h', 'm', 's'];

impl ClockUnits {
    /// Reads `%M:%S`, or the same as people write it: `m:ss`.
    pub fn parse(format: &str) -> Result<Self, Finding> {
        let lower = format.to_lowercase().replace("%.f", "").replace(".%f", "").replace(['%', '-'], "");
        let letter = |part: &str| {
            let part = part.split('.').next()?;
            UNITS.into_iter().find(|&unit| !part.is_empty() && part.chars().all(|c| c == unit))
        };
        let letters: Vec<char> = lower.split(':').map(letter).collect::<Option<_>>().unwrap_or_default();
        let first = (0..UNITS.len()).find(|&first| !letters.is_empty() && UNITS[first..].starts_with(&letters));
        first.map(|first| Self { first, count: letters.len() }).ok_or_else(|| {
            Finding::error("bad-setting", format!("the format {} describes no duration", quoted(format)))
                .advise("give '%M:%S' or '%H:%M' for `3:07`, or '%M' for a bare number of minutes")
        })
    }
}

pub fn duration(text: &str, conventions: &Conventions) -> Result<Duration, Finding> {
    let plain = in_plain_signs(text, conventions);
    if let Some(duration) = plain.as_ref().and_then(|plain| read(plain, conventions.clock_units)) {
        return Ok(duration);
    }
    let by = |format: &str| read(plain.as_ref()?, ClockUnits::parse(format).ok());
    if let (Some(short), Some(long), None) = (by("%M:%S"), by("%H:%M"), conventions.clock_units) {
        let finding = Finding::error("ambiguous-duration", format!("{} is {short} or {long}", quoted(text)));
        return Err(finding.advise("give the field `format: '%M:%S'` for minutes, or `format: '%H:%M'` for hours"));
    }
    let mut swapped = conventions.clone();
    swapped.set_decimal_comma(!conventions.decimal_comma);
    let is_readable = |text: &str, conventions: &Conventions| {
        in_plain_signs(text, conventions).and_then(|plain| read(&plain, conventions.clock_units)).is_some()
    };
    let help = match by("%M") {
        Some(_) => {
            "if it counts minutes, give the field `format: '%M'`; '%H' is for hours, and '%S' for seconds".into()
        }
        None if is_readable(text, &swapped) => {
            format!(
                "if it has a fraction, give the field `decimal: '{}'`",
                if swapped.decimal_comma { ',' } else { '.' }
            )
        }
        None => {
            help_for_note(text, |value| is_readable(value, conventions)).unwrap_or_else(|| help_of_last_resort(text))
        }
    };
    Err(Finding::error("bad-duration", format!("{} is not a duration", quoted(text))).advise(help))
}

/// In lower case, with a point for a fraction. `None` if a mark may group digits instead, as in `1,500 h`.
fn in_plain_signs(text: &str, conventions: &Conventions) -> Option<String> {
    static MARK: LazyLock<Regex> =
        LazyLock::new(|| Regex::new("[0-9]([.,])([0-9]+)").expect("the pattern is a constant"));
    let lower = text.trim().chars().map(digits::western).collect::<String>().to_lowercase().replace('−', "-");
    let group = if conventions.decimal_comma { "." } else { "," };
    let may_group = MARK.captures_iter(&lower).any(|found| &found[1] == group && found[2].len() == 3);
    let is_formal = lower.contains(':') || lower.starts_with('p');
    (is_formal || !may_group)
        .then(|| MARK.replace_all(&lower, |found: &regex::Captures<'_>| found[0].replace(',', ".")).into())
}

fn read(plain: &str, units: Option<ClockUnits>) -> Option<Duration> {
    let unsigned = plain.strip_prefix(['+', '-']).unwrap_or(plain);
    let is_clock = unsigned.chars().all(|c| c.is_ascii_digit() || ":.".contains(c));
    let spelt = if is_clock { clock_in_words(unsigned, units)? } else { in_plain_words(unsigned) };
    let span: Span = spelt.parse().ok().filter(|span: &Span| !span.is_negative())?;
    let span = if plain.starts_with('-') { span.negate() } else { span };
    let time = span.years(0).months(0).weeks(0).days(0).to_duration(SpanRelativeTo::days_are_24_hours()).ok()?;
    let months = i32::from(span.get_years()) * 12 + span.get_months();
    Some(Duration { months, days: span.get_weeks() * 7 + span.get_days(), time })
}

/// `3:07` as `3m 07s`.
fn clock_in_words(clock: &str, units: Option<ClockUnits>) -> Option<String> {
    let numbers: Vec<&str> = clock.split(':').collect();
    let first = match (numbers.len(), units) {
        (count, Some(units)) if count == units.count => units.first,
        // A column of times leaves out the leading units that are zero.
        (count, Some(units)) if units.first + units.count == UNITS.len() && count < units.count && count > 1 => {
            UNITS.len() - count
        }
        (3, _) => 1,
        // Only seconds have a fraction.
        (2, None) if clock.contains('.') => 2,
        _ => return None,
    };
    let is_in_range = |(number, unit): (&&str, &char)| {
        let whole = number.split('.').next().unwrap_or_default();
        whole.len() == 2 && whole < if *unit == 'h' { "24" } else { "60" }
    };
    let counted = numbers.iter().zip(&UNITS[first..]);
    counted.clone().skip(1).all(is_in_range).then(|| counted.map(|(number, unit)| format!("{number}{unit}")).collect())
}

/// With the spellings that jiff does not know put as it knows them.
fn in_plain_words(text: &str) -> String {
    static BARE_MINUTES: LazyLock<Regex> =
        LazyLock::new(|| Regex::new("^[0-9]+ ?h ?[0-5][0-9]$").expect("the pattern is a constant"));
    static ABBREVIATION: LazyLock<Regex> =
        LazyLock::new(|| Regex::new(r"([a-z])\.|,? and\b").expect("the pattern is a constant"));
    if BARE_MINUTES.is_match(text) {
        return format!("{text}m");
    }
    ABBREVIATION.replace_all(text, "$1").replace("''", "s").replace(['″', '"'], "s").replace(['′', '\'', '’'], "m")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str, format: Option<&str>) -> Result<String, &'static str> {
        let clock_units = format.map(|format| ClockUnits::parse(format).unwrap());
        let conventions = Conventions { clock_units, ..Conventions::default() };
        duration(text, &conventions).map(|duration| duration.to_string()).map_err(|finding| finding.code())
    }

    #[test]
    fn durations_are_printed_as_xml_schema_allows() {
        let cases = [
            ("1 h 20 min", "PT1H20M"),
            ("1 Hour and 20 Mins.", "PT1H20M"),
            ("1h20", "PT1H20M"),
            ("80 minutes", "PT1H20M"),
            ("1.5 hrs", "PT1H30M"),
            ("PT5M", "PT5M"),
            ("P1Y14M2W", "P2Y2M14D"),
            ("2 days, 36 h", "P2DT36H"),
            ("1:03:07", "PT1H3M7S"),
            ("3:07.25", "PT3M7.25S"),
            ("3′07″", "PT3M7S"),
            ("-0:00:05", "-PT5S"),
            ("0 s", "PT0S"),
        ];
        for (text, printed) in cases {
            assert_eq!(read(text, None).as_deref(), Ok(printed), "{text}");
            assert!(printed.parse::<oxsdatatypes::Duration>().is_ok());
        }
    }

    #[test]
    fn a_format_says_what_bare_numbers_count() {
        assert_eq!(read("3:07", None), Err("ambiguous-duration"));
        let cases = [("%M:%S", "PT3M7S"), ("m:ss", "PT3M7S"), ("%H:%M", "PT3H7M"), ("%H:%M:%S", "PT3M7S")];
        for (format, printed) in cases {
            assert_eq!(read("3:07", Some(format)).as_deref(), Ok(printed), "{format}");
        }
        assert_eq!(read("1:03:07", Some("%M:%S")).as_deref(), Ok("PT1H3M7S"));
        assert_eq!(read("95", Some("%M")).as_deref(), Ok("PT1H35M"));
        assert!(["%S:%M", "%Y", "", "%H:%S"].iter().all(|format| ClockUnits::parse(format).is_err()));
    }

    #[test]
    fn what_is_no_length_of_time_is_refused() {
        for text in ["95", "3:75", "3:7", "1,500 h", "5 min ago", "5 mm", "1-2 h", "", "P", "99999999999 years"] {
            assert_eq!(read(text, None), Err("bad-duration"), "{text}");
        }
    }
}
