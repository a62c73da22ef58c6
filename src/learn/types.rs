//! The type that all of a field's values fit, where it loses nothing of them.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::likeness::words;
use super::rule::Rule;
use super::study::language_of;
use crate::page::Page;
use crate::value::{self, Conventions, DateOrder, Language, Partial, Unit};
use crate::yaml::edit::quote;

/// Fields with such a word in their names hold codes, even where those look like numbers.
const CODES: &[&str] = &["id", "zip", "code", "phone", "fax", "isbn", "room", "office", "ext", "postcode", "version"];

/// The languages that are tried where a page names none and its values are not English.
const LOCALES: &[&str] = &["de", "fr", "es", "it", "nl", "pt", "sv", "pl", "ru"];
/// The factors of the units that are numbers themselves. Any other counts as 1.
const FACTORS: &[(&str, &str)] = &[("%", "0.01"), ("thousand", "1e3"), ("million", "1e6"), ("billion", "1e9")];

pub struct Suggestion {
    /// `type`, and the keys that say how the values are written.
    pub keys: Rule,
    /// A value that the type would spell differently, as it would then be.
    pub respelt: Option<String>,
}

/// The order under which every value is a date: `Some(None)` if they need none, and `None` if none or several do.
pub fn date_order(values: &[&str]) -> Option<Option<(&'static str, DateOrder)>> {
    let fits =
        |dates| values.iter().all(|text| value::date(text, &Conventions { dates, ..Default::default() }).is_ok());
    let orders = [("mdy", DateOrder::MonthDayYear), ("dmy", DateOrder::DayMonthYear)];
    match orders.into_iter().filter(|(_, order)| fits(Some(*order))).collect::<Vec<_>>()[..] {
        [order] => Some(Some(order)),
        _ => fits(None).then_some(None),
    }
}

/// `values` are those that are not empty, and `language` is the one that their page names.
pub fn suggest(name: &str, values: &[&str], language: Option<String>) -> Option<Suggestion> {
    let locales = language.iter().map(String::as_str).chain(LOCALES.iter().copied());
    suggest_in(name, values, [None].into_iter().chain(locales.map(Some)))
}

/// The keys that give a column of a page its type, as YAML on one line. No one will review the choice, so numbers are
/// tried in only one way of writing, that of `locale` or else of the page's language, and nothing of a value may be lost.
pub fn inferred_type(page: &Page, name: &str, values: &[&str], locale: Option<&str>) -> Option<String> {
    let language = locale.map(String::from).or_else(|| language_of(page).filter(|it| Language::of(it).is_ok()));
    // Under a language, dates in digits alone are passed over.
    let in_digits = || {
        language.as_ref()?;
        suggest_in(name, values, [None].into_iter()).filter(|found| found.keys.has("dates"))
    };
    let Suggestion { keys, .. } = suggest_in(name, values, [language.as_deref()].into_iter()).or_else(in_digits)?;
    (!keys.has("units") && !differ_by_zeros(values)).then(|| keys.listed())
}

/// Whether two values differ only in zeros at the end of a fraction, as the versions `1.1` and `1.10` do.
fn differ_by_zeros(values: &[&str]) -> bool {
    let mut spellings = FxHashMap::default();
    let mut fractions = values.iter().filter(|text| text.contains(['.', ',']));
    fractions.any(|text| *spellings.entry(text.trim_end_matches('0')).or_insert(text) != text)
}

/// The type under the first of `locales` that has one.
fn suggest_in<'a>(
    name: &str,
    values: &[&str],
    mut locales: impl Iterator<Item = Option<&'a str>>,
) -> Option<Suggestion> {
    values.iter().all(|text| text.contains(char::is_numeric)).then_some(values.first()?)?;
    let is_code = words(name).iter().any(|word| CODES.contains(&word.as_str()));
    // To refuse a value costs far more than these tests, and each language must first be loaded.
    let may_be_numbers = values.iter().all(|text| may_be_number(text));
    let may_be_dates = values.iter().all(|text| may_be_date(text));
    if is_code || !(may_be_numbers || may_be_dates) {
        return None;
    }
    let (keys, typed) = locales.find_map(|locale| {
        let mut conventions = Conventions::default();
        let mut keys = Rule::default();
        if let Some(locale) = locale {
            conventions.set_language(Arc::new(Language::of(locale).ok()?));
            keys = keys.with("locale", locale, 0.0);
        }
        let numbers = may_be_numbers.then(|| numbers(values, conventions.clone())).flatten();
        let (own, typed) = numbers.or_else(|| may_be_dates.then(|| dates(values, conventions)).flatten())?;
        Some((keys.merged(&own), typed))
    })?;
    let respelt = typed.into_iter().zip(values).find(|(typed, text)| typed != **text).map(|(typed, _)| typed);
    Some(Suggestion { keys, respelt })
}

/// Whether no letter stands before a text's last digit.
fn may_be_number(text: &str) -> bool {
    !text.trim_end_matches(|c: char| !c.is_numeric()).contains(char::is_alphabetic)
}

/// Whether each of a text's numbers has as many digits as a day, a year or a whole date.
fn may_be_date(text: &str) -> bool {
    text.split(|c: char| !c.is_ascii_digit()).all(|digits| matches!(digits.len(), 0..=2 | 4 | 6 | 8))
}

/// The keys under which every value is a `date` or a `number`. Where a date `needs_day`, the first stands in.
pub fn of_type(wanted: &str, values: &[&str], needs_day: bool) -> Option<Rule> {
    let keys = match wanted {
        "date" => dates(values, Conventions::default()).map(|(keys, _)| keys),
        _ => None,
    };
    let keys = keys.or_else(|| suggest("", values, None).map(|found| found.keys))?;
    let keys = if needs_day && keys.has("partial") { keys.with("partial", "start", 0.0) } else { keys };
    (keys.text("type")? == wanted).then_some(keys)
}

/// The keys under which every value is a number that keeps its digits, and those numbers.
fn numbers(values: &[&str], mut conventions: Conventions) -> Option<(Rule, Vec<String>)> {
    let unit = |text: &str| text.rsplit(char::is_numeric).next().unwrap_or_default().trim().to_string();
    let mut units: Vec<String> = values.iter().map(|text| unit(text)).filter(|unit| !unit.is_empty()).collect();
    units.sort_unstable();
    units.dedup();
    let factor = |unit: &str| FACTORS.iter().find(|(name, _)| *name == unit).map(|(_, factor)| *factor);
    // Two measures would need a factor between them, which only the user knows.
    let is_measure = |unit: &String| {
        unit.chars().count() <= 4 && values.len() > 1 && values.iter().all(|text| text.ends_with(&format!(" {unit}")))
    };
    if !units.iter().all(|unit| factor(unit).is_some() || is_measure(unit)) {
        return None;
    }
    let mut keys = Rule::of("type", "number", 0.0);
    let mut entries = Vec::new();
    for unit in &units {
        let factor = factor(unit).unwrap_or("1");
        conventions.units.push(Unit::new(unit, factor).ok()?);
        entries.push(format!("{}: {factor}", quote(unit)));
    }
    if !entries.is_empty() {
        keys = keys.with_yaml("units", format!("{{{}}}", entries.join(", ")), 0.0);
    }
    let digits = |text: &str| text.matches(char::is_numeric).collect::<String>();
    let number = |text: &&str| {
        let plain = value::number(text, &conventions).ok()?.as_str().to_string();
        let is_bare = text.chars().all(|c| c.is_numeric() || "-.,".contains(c));
        (!units.is_empty() || (is_bare && digits(&plain) == digits(text))).then_some(plain)
    };
    Some((keys, values.iter().map(number).collect::<Option<_>>()?))
}

/// The keys under which every value is a date, and those dates.
fn dates(values: &[&str], mut conventions: Conventions) -> Option<(Rule, Vec<String>)> {
    // A date drops the time of day, and another language's numbers would pass for dates.
    let has_names = values.iter().any(|text| text.contains(char::is_alphabetic));
    if values.iter().any(|text| text.contains(':')) || (conventions.language.is_some() && !has_names) {
        return None;
    }
    let mut keys = Rule::of("type", "date", 0.0);
    let read = |conventions: &Conventions| -> Option<Vec<String>> {
        values.iter().map(|text| Some(value::written_date(text, conventions).ok()?.to_string())).collect()
    };
    if let Some(Some((name, order))) = date_order(values) {
        conventions.dates = Some(order);
        keys = keys.with("dates", name, 0.0);
    }
    if read(&conventions).is_none() {
        conventions.partial = Some(Partial::Keep);
        keys = keys.with("partial", "keep", 0.0);
    }
    Some((keys, read(&conventions)?))
}
