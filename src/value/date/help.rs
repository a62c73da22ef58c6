//! The keys that would read a refused date. Each is tried on the text before it is offered.

use std::sync::{Arc, OnceLock};

use super::calendar::likelier_century;
use super::{Clock, DateOrder, Partial, read};
use crate::value::language::{ENGLISH, Language, first_word, folded};
use crate::value::{Conventions, help_for_note, help_of_last_resort};
use crate::yaml::edit::quote;

/// The locales that are tried, the likelier first.
const LOCALES: [&str; 36] = [
    "de", "fr", "es", "it", "pt", "nl", "pl", "ru", "sv", "da", "no", "fi", "cs", "sk", "hu", "ro", "tr", "el", "uk",
    "bg", "hr", "sl", "sr", "ca", "et", "lv", "lt", "id", "vi", "ja", "zh", "ko", "ar", "he", "hi", "th",
];
/// A longer text is no date in any language.
const LONGEST: usize = 200;

pub fn help(text: &str, conventions: &Conventions) -> String {
    let has_year = || folded(text).as_bytes().windows(3).any(|three| three.iter().all(u8::is_ascii_digit));
    if text.len() > LONGEST {
        return help_of_last_resort(text);
    }
    if !has_year() {
        let help = month_of_short_year(text, conventions).or_else(|| time_alone(text, conventions));
        return help.unwrap_or_else(|| help_of_last_resort(text));
    }
    help_for_note(text, |value| read(value, conventions).is_ok())
        .or_else(|| keys_that_read(text, conventions, None))
        .or_else(|| another_order(text, conventions))
        .or_else(|| another_locale(text, conventions))
        .unwrap_or_else(|| {
            format!("{}; `format` describes other forms, and may list several", help_of_last_resort(text))
        })
}

/// For `Mar-97` and `3/97`.
fn month_of_short_year(text: &str, conventions: &Conventions) -> Option<String> {
    let (start, year) = text.split_at_checked(text.len().checked_sub(2)?)?;
    let month = start.trim_end_matches(|c: char| !c.is_alphanumeric());
    let directive = if month.contains(char::is_alphabetic) { "%b" } else { "%m" };
    let format = format!("{directive}{}{}", &start[month.len()..], likelier_century(year));
    let key = format!("`format: {}`", quote(&format));
    let trial = Conventions { formats: vec![format], ..conventions.clone() };
    keys_that_read(text, &trial, Some(key)).filter(|_| month.len() < start.len())
}

fn time_alone(text: &str, conventions: &Conventions) -> Option<String> {
    let mut rest = folded(text);
    Clock::take(&mut rest, conventions.language.as_deref().unwrap_or(&ENGLISH))?;
    let help = "a time needs its day: read both as text, and give `type: date` to a field with `value: '{{ day }} {{ time }}'`";
    rest.trim().is_empty().then(|| help.into())
}

/// Offers the key that made `trial`, if any, with `partial` if the text needs that too.
fn keys_that_read(text: &str, trial: &Conventions, key: Option<String>) -> Option<String> {
    let mut keys = Vec::from_iter(key);
    let date = read(text, trial).ok().or_else(|| {
        keys.push("`partial: keep`".into());
        read(text, &Conventions { partial: Some(Partial::Keep), ..trial.clone() }).ok()
    })?;
    let others = if date.whole().is_none() {
        "; `start` and `end` in place of `keep` give its first and its last day"
    } else {
        ""
    };
    Some(format!("if it means {date}, give the field {}{others}", keys.join(" and ")))
}

fn another_order(text: &str, conventions: &Conventions) -> Option<String> {
    let orders = [("dmy", DateOrder::DayMonthYear), ("mdy", DateOrder::MonthDayYear), ("ymd", DateOrder::YearMonthDay)];
    orders.into_iter().filter(|_| conventions.formats.is_empty()).find_map(|(name, order)| {
        keys_that_read(
            text,
            &Conventions { dates: Some(order), has_own_order: true, ..conventions.clone() },
            Some(format!("`dates: {name}`")),
        )
    })
}

fn another_locale(text: &str, conventions: &Conventions) -> Option<String> {
    static LANGUAGES: [OnceLock<Option<Arc<Language>>>; LOCALES.len()] = [const { OnceLock::new() }; LOCALES.len()];
    let plain = folded(text);
    let foreign = from_longest_unknown_word(&plain, conventions.language.as_deref().unwrap_or(&ENGLISH))?;
    LOCALES.iter().zip(&LANGUAGES).find_map(|(tag, language)| {
        let language = language.get_or_init(|| Language::of(tag).ok().map(Arc::new)).as_ref()?;
        // Reading the whole text in every language would make a column of bad dates slow.
        if language.word_at(foreign).is_none() && language.period_at_start(foreign).is_none() {
            return None;
        }
        let mut trial = conventions.clone();
        trial.set_language(Arc::clone(language));
        keys_that_read(text, &trial, Some(format!("`locale: {tag}`")))
    })
}

/// A folded text from the longest of its words that a language lacks.
fn from_longest_unknown_word<'t>(text: &'t str, language: &Language) -> Option<&'t str> {
    let mut longest = None;
    let mut rest = text;
    while let Some(first) = rest.chars().next() {
        let word = first_word(rest);
        if language.word_at(rest).is_none() && word.len() > longest.map_or(0, |known| first_word(known).len()) {
            longest = Some(rest);
        }
        rest = &rest[word.len().max(first.len_utf8())..];
    }
    longest
}
