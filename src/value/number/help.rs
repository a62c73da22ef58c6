//! The keys that would read a refused number. Each is tried on the text before it is offered.

use std::sync::LazyLock;

use regex::Regex;

use super::affixes::{Affixes, is_currency};
use super::{FRACTION_SLASH, Unit, in_plain_signs, read};
use crate::value::{Conventions, Partial, duration, help_for_note, help_of_last_resort, written_date};
use crate::yaml::edit::quote;

/// The factors that are offered for units. Any other unit is offered with 1.
const FACTORS: [(&str, &[&str]); 8] = [
    ("0.001", &["‰"]),
    ("0.01", &["%", "percent", "per cent"]),
    ("1e3", &["k", "thousand", "thousands", "tausend", "tsd"]),
    ("1e5", &["lakh", "lakhs"]),
    ("1e6", &["million", "millions", "millionen", "mio", "mn", "mln", "mill"]),
    ("1e7", &["crore", "crores"]),
    ("1e9", &["billion", "billions", "bn", "bln", "mrd", "milliard", "milliards", "milliarden"]),
    ("1e12", &["trillion", "tn"]),
];
/// Beside a currency these letters are amounts. Elsewhere they are metres, bytes and tonnes.
const FACTORS_OF_MONEY: [(&str, &[&str]); 3] = [("1e6", &["m", "mm"]), ("1e9", &["b"]), ("1e12", &["t"])];
/// A longer text is a remark, and no unit.
const LONGEST_UNIT: usize = 24;

pub fn help(text: &str, conventions: &Conventions) -> String {
    let is_clock = text.contains(':') && text.chars().all(|c| c.is_ascii_digit() || ":.".contains(c));
    if is_clock {
        let format = if text.matches(':').count() > 1 { "%H:%M:%S" } else { "%M:%S" };
        return format!("if it is a length of time, give the field `type: duration` and `format: '{format}'`");
    }
    help_for_note(text, |value| read(value, conventions).is_some())
        .or_else(|| help_for_cents(text, conventions))
        .or_else(|| help_for_date(text, conventions))
        .or_else(|| [false, true].into_iter().find_map(|swaps_marks| keys_that_read(text, conventions, swaps_marks)))
        .or_else(|| help_for_measures(text))
        .unwrap_or_else(|| help_of_last_resort(text))
}

fn help_for_cents(text: &str, conventions: &Conventions) -> Option<String> {
    let plain = in_plain_signs(text, conventions.decimal_comma);
    let (_, bare) = Affixes::split(&plain, conventions).filter(|(affixes, bare)| affixes.may_be_cents(&plain, bare))?;
    let cents = read(bare, conventions)?;
    Some(format!(
        "its dash may be a minus or a zero; if it means {cents}, and no price is below zero, add `regex: \"[.,]?[0-9][0-9.,'’ ]*\"`"
    ))
}

fn help_for_date(text: &str, conventions: &Conventions) -> Option<String> {
    let trial = Conventions { partial: Some(Partial::Keep), ..conventions.clone() };
    let has_words = text.contains(char::is_alphabetic);
    let date = written_date(text, &trial).ok().filter(|date| has_words || date.whole().is_some())?;
    let partial = if date.whole().is_none() { " and `partial: keep`" } else { "" };
    Some(format!("if it means {date}, give the field `type: date`{partial}"))
}

/// For `5 ft 3 in`, which no one factor turns into a number.
fn help_for_measures(text: &str) -> Option<String> {
    static MEASURES: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r"^[0-9][0-9.,]* ?(\p{L}+)\.? ?[0-9][0-9.,]* ?\p{L}+\.?$").expect("the pattern is a constant")
    });
    let unit = MEASURES.captures(text)?.get(1)?.as_str();
    if duration(text, &Conventions::default()).is_ok() {
        return Some("if it is a length of time, give the field `type: duration`".into());
    }
    Some(format!(
        "it has two measures: read each in a field of its own, as by `regex: '([0-9.,]+) ?{unit}'`, and add them up in the `value` of a third"
    ))
}

fn keys_that_read(text: &str, conventions: &Conventions, swaps_marks: bool) -> Option<String> {
    let mut trial = conventions.clone();
    let mut keys = Vec::new();
    if swaps_marks {
        trial.set_decimal_comma(!conventions.decimal_comma);
        keys.push(format!("`decimal: '{}'`", if trial.decimal_comma { ',' } else { '.' }));
    }
    if text.contains('(') && !conventions.negative_brackets {
        trial.negative_brackets = true;
        keys.push("`negative: brackets`".into());
    }
    trial.units.extend(unknown_units(text, conventions));
    if trial.units.len() > conventions.units.len() {
        let units: Vec<String> =
            trial.units.iter().map(|unit| format!("{}: {}", quote(&unit.name), unit.factor)).collect();
        keys.push(format!("`units: {{{}}}`", units.join(", ")));
    }
    Some(format!("if it means {}, give the field {}", read(text, &trial)?, keys.join(" and ")))
}

/// What stands before and after the number, and is no known affix.
fn unknown_units(text: &str, conventions: &Conventions) -> Vec<Unit> {
    let text = in_plain_signs(text, conventions.decimal_comma);
    let Some((affixes, bare)) = Affixes::split(&text, conventions) else { return Vec::new() };
    let Some(start) = bare.find(|c: char| c.is_ascii_digit()) else { return Vec::new() };
    let is_of_number = |c: char| c.is_ascii_digit() || c.is_whitespace() || c == FRACTION_SLASH || ".,'’)".contains(c);
    let before = bare[..start].trim_end_matches(|c: char| "-−+( ".contains(c) || is_currency(c));
    let after = bare[start..].trim_start_matches(is_of_number);
    let is_word = |name: &&str| {
        // Only the power of a unit is a digit in it, as in `km2`.
        let stem = name.strip_suffix(['2', '3']).filter(|stem| stem.ends_with(char::is_alphabetic) && *stem != "x");
        name.len() <= LONGEST_UNIT
            && name.starts_with(|c: char| c.is_alphabetic() || "%‰°".contains(c))
            && !stem.unwrap_or(name).contains(char::is_numeric)
    };
    let is_money = affixes.has_currency();
    let unit = |name: &str| {
        let whole = name.trim_end_matches('.').to_lowercase();
        // `million tonnes` has the factor of its first word.
        let first = whole.split(['.', ' ']).next().unwrap_or_default();
        let is_amount = is_money || matches!(name, "M" | "B");
        let mut known = FACTORS.iter().chain(FACTORS_OF_MONEY.iter().filter(|_| is_amount));
        let factor = known.find(|(_, names)| names.contains(&whole.as_str()) || names.contains(&first));
        Unit::new(name, factor.map_or("1", |(factor, _)| factor)).ok()
    };
    [before, after].into_iter().filter(is_word).filter_map(unit).collect()
}
