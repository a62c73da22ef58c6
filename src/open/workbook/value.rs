//! A cell's value as text: numbers plain, and dates as ISO 8601, whatever format the cell shows them in.

use std::fmt::Write;

use calamine::{Data, DataRef, ExcelDateTime};

const SECONDS_PER_DAY: f64 = 86_400.0;
/// Spreadsheets show this many digits, which hides that 0.1 + 0.2 is not 0.3 in binary.
const DIGITS: usize = 15;
/// The day after 31 December 9999, the last that a spreadsheet shows as a date.
const END_OF_DATES: f64 = 2_958_466.0;

pub fn borrowed(data: &Data) -> DataRef<'_> {
    match data {
        Data::Int(number) => DataRef::Int(*number),
        Data::Float(number) => DataRef::Float(*number),
        Data::String(text) => DataRef::SharedString(text),
        Data::Bool(truth) => DataRef::Bool(*truth),
        Data::DateTime(moment) => DataRef::DateTime(*moment),
        Data::DateTimeIso(text) => DataRef::DateTimeIso(text.clone()),
        Data::DurationIso(text) => DataRef::DurationIso(text.clone()),
        Data::Error(error) => DataRef::Error(error.clone()),
        Data::Empty => DataRef::Empty,
    }
}

/// Makes `text` that of a value, and says whether the value is a number or a date.
pub fn spell(value: &DataRef<'_>, text: &mut String) -> bool {
    text.clear();
    match value {
        DataRef::Int(number) => _ = write!(text, "{number}"),
        DataRef::Float(number) => spell_number(*number, text),
        DataRef::DateTime(moment) => spell_moment(moment, text),
        DataRef::DateTimeIso(written) => text.push_str(written.strip_suffix("T00:00:00").unwrap_or(written)),
        DataRef::DurationIso(written) => match written.parse::<jiff::SignedDuration>() {
            Ok(length) => spell_clock(length.as_secs_f64(), text),
            Err(_) => text.push_str(written),
        },
        DataRef::String(written) => text.push_str(written),
        DataRef::SharedString(written) => text.push_str(written),
        DataRef::Bool(truth) => text.push_str(if *truth { "TRUE" } else { "FALSE" }),
        DataRef::Error(error) => _ = write!(text, "{error}"),
        DataRef::Empty => {}
    }
    !matches!(value, DataRef::String(_) | DataRef::SharedString(_) | DataRef::Bool(_) | DataRef::Error(_))
}

fn spell_number(number: f64, text: &mut String) {
    let _ = write!(text, "{number}");
    if text.len() > DIGITS && number.fract() != 0.0 {
        let rounded = format!("{number:.*e}", DIGITS - 1).parse().unwrap_or(number);
        text.clear();
        let _ = write!(text, "{rounded}");
    }
}

/// A time of day, or a length of time, whose hours may pass 24.
fn spell_clock(seconds: f64, text: &mut String) {
    let milliseconds = (seconds.abs() * 1000.0).round() as u64;
    let whole = milliseconds / 1000;
    let sign = if seconds < 0.0 { "-" } else { "" };
    let _ = write!(text, "{sign}{:02}:{:02}:{:02}", whole / 3600, whole / 60 % 60, whole % 60);
    if !milliseconds.is_multiple_of(1000) {
        let _ = write!(text, ".{:03}", milliseconds % 1000);
    }
}

fn spell_moment(moment: &ExcelDateTime, text: &mut String) {
    let days = moment.as_f64();
    if moment.is_duration() || (0.0..1.0).contains(&days) {
        return spell_clock(days * SECONDS_PER_DAY, text);
    }
    if days.abs() >= END_OF_DATES {
        return spell_number(days, text);
    }
    let milliseconds = (days * SECONDS_PER_DAY * 1000.0).round();
    let day = (milliseconds / (SECONDS_PER_DAY * 1000.0)).floor();
    let is_1904 = *moment != ExcelDateTime::new(days, calamine::ExcelDateTimeType::DateTime, false);
    // Excel counts a 29 February 1900. Only LibreOffice writes days below zero, which it counts without that.
    let epoch = match day {
        _ if is_1904 => jiff::civil::date(1904, 1, 1),
        1.0..60.0 => jiff::civil::date(1899, 12, 31),
        _ => jiff::civil::date(1899, 12, 30),
    };
    let Ok(date) = epoch.checked_add(jiff::SignedDuration::from_hours(day as i64 * 24)) else {
        return spell_number(days, text);
    };
    let _ = write!(text, "{date}");
    let seconds = milliseconds / 1000.0 - day * SECONDS_PER_DAY;
    if seconds > 0.0 {
        text.push('T');
        spell_clock(seconds, text);
    }
}

#[cfg(test)]
mod tests {
    use calamine::ExcelDateTimeType::{DateTime, TimeDelta};

    use super::*;

    #[test]
    fn a_value_is_spelt_as_a_spreadsheet_means_it() {
        let moment = |days, kind, is_1904| DataRef::DateTime(ExcelDateTime::new(days, kind, is_1904));
        let cases = [
            (DataRef::Float(0.1 + 0.2), "0.3"),
            (DataRef::Float(9007199254740992.0), "9007199254740992"),
            (moment(35_493.0, DateTime, false), "1997-03-04"),
            (moment(35_492.999_999_999, DateTime, false), "1997-03-04"),
            (moment(34_031.75, DateTime, true), "1997-03-04T18:00:00"),
            (moment(1.0, DateTime, false), "1900-01-01"),
            (moment(-22_837.0, DateTime, false), "1837-06-21"),
            (moment(0.5, DateTime, false), "12:00:00"),
            (moment(1.5, TimeDelta, false), "36:00:00"),
            (DataRef::DurationIso("PT36H05M00S".into()), "36:05:00"),
        ];
        for (value, spelt) in cases {
            let mut text = String::new();
            assert!(spell(&value, &mut text));
            assert_eq!(text, spelt);
        }
    }
}
