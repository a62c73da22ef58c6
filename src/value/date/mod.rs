//! Dates as people spell them. The order of day and month, and the century, are never guessed.

mod format;

use std::sync::LazyLock;

use jiff::SignedDuration;
use jiff::civil::{self, Time};
use regex::Regex;

use self::format::by_format;
pub use self::format::check_format;
use super::Conventions;
use crate::diagnostic::{Finding, listing, quoted};
use crate::model::Date;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DateOrder {
    DayMonthYear,
    MonthDayYear,
    YearMonthDay,
}

const MONTHS: [&str; 12] = [
    "January",
    "February",
    "March",
    "April",
    "May",
    "June",
    "July",
    "August",
    "September",
    "October",
    "November",
    "December",
];
const WEEKDAYS: [&str; 7] = ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"];
/// The zones of RFC 822, with their hours east of Greenwich.
const ZONES: [(&str, i64); 12] = [
    ("Z", 0),
    ("UT", 0),
    ("UTC", 0),
    ("GMT", 0),
    ("EST", -5),
    ("EDT", -4),
    ("CST", -6),
    ("CDT", -5),
    ("MST", -7),
    ("MDT", -6),
    ("PST", -8),
    ("PDT", -7),
];

static CLOCK: LazyLock<Regex> = LazyLock::new(|| {
    let pattern = r"(?xi) (?:T|(?-u:\b)) (?<hour>[0-9]{1,2}) : (?<minute>[0-9]{2}) (?: : (?<second>[0-9]{2}) (?<fraction>\.[0-9]{1,9})? )?
        (?: \x20? (?<half>[ap]) \.? m (?-u:\b) \.? )?
        (?: \x20? (?<zone>z|utc?|gmt|[ecmp][sd]t) (?-u:\b) )?
        (?: \x20? (?<sign>[+-]) (?<hours>[0-9]{2}) :? (?<minutes>[0-9]{2})? )?";
    Regex::new(pattern).expect("the pattern is a constant")
});

pub fn date(text: &str, conventions: &Conventions) -> Result<Date, Finding> {
    if !conventions.formats.is_empty() {
        return by_formats(text, &conventions.formats);
    }
    let clock = CLOCK.captures(text);
    let found = clock.as_ref().map_or(0..0, |clock| clock.get_match().range());
    let day = calendar_day(text, &format!("{} {}", &text[..found.start], &text[found.end..]), conventions.dates)?;
    let Some(clock) = clock else { return Ok(Date { moment: day.at(0, 0, 0, 0), has_time: false }) };
    let moment = time_of_day(&clock).and_then(|(time, east)| day.to_datetime(time).checked_sub(east).ok());
    let moment = moment.filter(|moment| moment.year() >= 0).ok_or_else(|| refusal(text, "there is no such time"))?;
    Ok(Date { moment, has_time: true })
}

fn by_formats(text: &str, formats: &[String]) -> Result<Date, Finding> {
    let mut readings = formats.iter().filter_map(|format| Some((format, by_format(text, format)?)));
    let Some((format, date)) = readings.next() else {
        let finding = refusal(text, format!("it is no real date of the form {}", listing(formats)));
        return Err(
            finding.advise("`format` may list several patterns; list the text under `missing` if it means no value")
        );
    };
    let Some((rival, other)) = readings.find(|(_, other)| other.moment != date.moment) else { return Ok(date) };
    let message = format!("{} is {date} by {} and {other} by {}", quoted(text), quoted(format), quoted(rival));
    Err(Finding::error("ambiguous-date", message).advise("keep only the `format` that the page means"))
}

fn refusal(text: &str, why: impl std::fmt::Display) -> Finding {
    Finding::error("bad-date", format!("{} is not a DATE: {why}", quoted(text)))
        .advise("cut the date out with `regex`, describe it with `format`, or list the text under `missing`")
}

fn time_of_day(clock: &regex::Captures<'_>) -> Option<(Time, SignedDuration)> {
    let text = |name: &str| clock.name(name).map(|found| found.as_str());
    let part = |name: &str| text(name).and_then(|digits| digits.parse::<i8>().ok()).unwrap_or(0);
    let hour = match text("half") {
        Some(_) if !(1..=12).contains(&part("hour")) => return None,
        Some(half) => part("hour") % 12 + if half.eq_ignore_ascii_case("p") { 12 } else { 0 },
        None => part("hour"),
    };
    let nanoseconds = text("fraction").and_then(|digits| format!("{:0<9}", &digits[1..]).parse().ok()).unwrap_or(0);
    let zone = ZONES.iter().find(|(name, _)| text("zone").is_some_and(|zone| zone.eq_ignore_ascii_case(name)));
    let offset =
        (i64::from(part("hours")) * 60 + i64::from(part("minutes"))) * if text("sign") == Some("-") { -1 } else { 1 };
    // `9:00-10:30` is a range of times, which no zone's offset would be written beside.
    let is_range =
        text("sign") == Some("-") && text("second").is_none() && zone.is_none() && !clock[0].starts_with('T');
    let has_two_zones = text("sign").is_some() && zone.is_some_and(|&(_, hours)| hours != 0);
    if part("hours") > 14 || part("minutes") > 59 || is_range || has_two_zones {
        return None;
    }
    let east = SignedDuration::from_mins(zone.map_or(0, |(_, hours)| hours * 60) + offset);
    Some((Time::new(hour, part("minute"), part("second"), nanoseconds).ok()?, east))
}

/// The numbers and names in a date.
#[derive(Default)]
struct Parts<'a> {
    numbers: Vec<&'a str>,
    month: Option<usize>,
    /// How many numbers stand before the month's name.
    before_month: usize,
    weekday: Option<usize>,
}

fn parts<'a>(text: &str, mut rest: &'a str) -> Result<Parts<'a>, Finding> {
    let mut parts = Parts::default();
    loop {
        rest = rest.trim_start_matches(|c: char| c.is_whitespace() || ",./-–‑()'’".contains(c));
        let Some(first) = rest.chars().next() else { return Ok(parts) };
        let same_kind = |c: char| if first.is_ascii_digit() { c.is_ascii_digit() } else { c.is_alphabetic() };
        let (word, after) = rest.split_at(rest.find(|c| !same_kind(c)).unwrap_or(rest.len()).max(first.len_utf8()));
        rest = after;
        let abbreviates = |name: &&str| {
            word.len() >= 3 && name.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word))
        };
        if first.is_ascii_digit() {
            parts.numbers.push(word);
        } else if let (None, Some(month)) = (parts.month, MONTHS.iter().position(abbreviates)) {
            (parts.month, parts.before_month) = (Some(month + 1), parts.numbers.len());
        } else if let (None, Some(weekday)) = (parts.weekday, WEEKDAYS.iter().position(abbreviates)) {
            parts.weekday = Some(weekday);
        } else if !["st", "nd", "rd", "th", "of", "the", "at", "年", "月", "日"].contains(&word.to_lowercase().as_str())
        {
            return Err(refusal(text, format!("{} is not understood", quoted(word))));
        }
    }
}

fn calendar_day(text: &str, spelt: &str, order: Option<DateOrder>) -> Result<civil::Date, Finding> {
    let Parts { numbers, month, before_month, weekday } = parts(text, spelt)?;
    let day_of = |year: &str, month: &str, day: &str| {
        let short = month.len() <= 2 && day.len() <= 2;
        civil::Date::new(year.parse().ok()?, month.parse().ok()?, day.parse().ok()?).ok().filter(|_| short)
    };
    let is_year = |digits: &str| digits.len() == 4;
    let day = match (month, numbers.as_slice()) {
        // `May 2001-02` and `1-2001 May` name no day.
        (Some(month), &[day, year]) if is_year(year) && before_month < 2 => day_of(year, &month.to_string(), day),
        (Some(month), &[year, day]) if is_year(year) && before_month == 1 => day_of(year, &month.to_string(), day),
        (None, &[year, month, day]) if is_year(year) => day_of(year, month, day),
        (None, &[digits]) if digits.len() == 8 && order == Some(DateOrder::YearMonthDay) => {
            day_of(&digits[..4], &digits[4..6], &digits[6..])
        }
        (None, &[first, second, year]) if is_year(year) => {
            match (order, day_of(year, second, first), day_of(year, first, second)) {
                (Some(DateOrder::DayMonthYear), day, _) | (Some(DateOrder::MonthDayYear), _, day) => day,
                (_, Some(one), Some(other)) if one != other => return Err(ambiguous(text, one, other)),
                (_, one, other) => one.or(other),
            }
        }
        (Some(_), [_, _]) | (None, [_, _, _]) if numbers.iter().all(|digits| digits.len() <= 2) => {
            let finding = Finding::error("ambiguous-date", format!("{} does not say its century", quoted(text)));
            return Err(finding.advise("give the field a `format` with the century in it, such as '%m/%d/19%y'"));
        }
        _ => return Err(refusal(text, "a date has one day, one month and a year of four digits")),
    };
    let day = day.ok_or_else(|| match order {
        Some(_) if month.is_none() => refusal(text, "there is no such day in the order that `dates` gives"),
        _ => refusal(text, "there is no such day"),
    })?;
    let real = day.weekday().to_monday_zero_offset() as usize;
    match weekday {
        Some(said) if said != real => Err(refusal(text, format!("{day} is a {}", WEEKDAYS[real]))),
        _ => Ok(day),
    }
}

fn ambiguous(text: &str, day_first: civil::Date, month_first: civil::Date) -> Finding {
    let (one, other) = (day_first.strftime("%-d %B"), month_first.strftime("%B %-d"));
    Finding::error("ambiguous-date", format!("{} is {one} or {other}", quoted(text)))
        .advise("add `dates: dmy` or `dates: mdy` to the field or the wrapper")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str, dates: Option<DateOrder>, format: Option<&str>) -> Result<String, &'static str> {
        let conventions =
            Conventions { dates, formats: format.into_iter().map(String::from).collect(), decimal_comma: false };
        date(text, &conventions).map(|date| date.to_string()).map_err(|finding| finding.code())
    }

    #[test]
    fn dates_with_one_reading_need_no_setting() {
        for text in
            ["Sept. 13, 1997", "the 13th of September 1997", "13/9/1997", "9/13/1997", "1997.09.13", "Sat 13-SEP-1997"]
        {
            assert_eq!(read(text, None, None).as_deref(), Ok("1997-09-13"), "{text}");
        }
    }

    #[test]
    fn times_are_brought_to_utc() {
        for text in [
            "Sun, 06 Nov 1994 20:49:00 GMT",
            "1994-11-06T21:49:00+01:00",
            "Sun Nov  6 15:49:00 EST 1994",
            "Nov 6, 1994 at 8:49 p.m.",
        ] {
            assert_eq!(read(text, None, None).as_deref(), Ok("1994-11-06T20:49:00Z"), "{text}");
        }
    }

    #[test]
    fn nothing_is_guessed() {
        for text in ["03/04/1997", "3 Apr 97", "13/04/97"] {
            assert_eq!(read(text, None, None), Err("ambiguous-date"), "{text}");
        }
        let faulty = [
            "April 1997",
            "1997",
            "30 Feb 1997",
            "Mon, 3 Apr 1997",
            "3-5 April 1997",
            "3 Apr 1997 25:00",
            "3 Apr 1997 9:00-10:30",
            "3 Apr 1997?",
            "Sep 2001-02",
            "April 1997 (2)",
            "3 Apr 1997 9:00 EST-10:30",
        ];
        for text in faulty {
            assert_eq!(read(text, None, None), Err("bad-date"), "{text}");
        }
        assert_eq!(read("9/13/1997", Some(DateOrder::DayMonthYear), None), Err("bad-date"));
    }

    #[test]
    fn a_format_gives_the_century() {
        assert_eq!(read("3/4/25", None, Some("%m/%d/19%y")).as_deref(), Ok("1925-03-04"));
        assert_eq!(read("3/4/1925", None, Some("%m/%d/19%y")).as_deref(), Ok("1925-03-04"));
        assert_eq!(read("3/4/25", None, Some("%m/%d/%Y")), Err("bad-date"));
        assert!(check_format("%m/%d/19%y").is_ok());
        assert!(check_format("%m/%d/%y").is_err() && check_format("%B %Y").is_err());
    }
}
