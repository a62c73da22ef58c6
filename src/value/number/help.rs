//! The keys that would read a refused number. Each is tried on the text before it is offered.

use super::affixes::Affixes;
use super::{FRACTION_SLASH, Unit, in_plain_signs, read};
use crate::value::{Conventions, help_for_note, help_of_last_resort};
use crate::yaml::edit::quote;

/// The factors that are offered for units. Any other unit is offered with 1.
const FACTORS: [(&str, &[&str]); 6] = [
    ("0.001", &["‰"]),
    ("0.01", &["%", "percent", "per cent"]),
    ("1e3", &["k", "thousand", "tsd"]),
    ("1e6", &["million", "millions", "millionen", "mio", "mn", "mln"]),
    ("1e9", &["billion", "bn", "mrd"]),
    ("1e12", &["trillion", "tn"]),
];
/// A longer text is a remark, and no unit.
const LONGEST_UNIT: usize = 24;

pub fn help(text: &str, conventions: &Conventions) -> String {
    let is_clock = text.contains(':') && text.chars().all(|c| c.is_ascii_digit() || ":.".contains(c));
    if is_clock {
        let format = if text.matches(':').count() > 1 { "%H:%M:%S" } else { "%M:%S" };
        return format!("if it is a length of time, give the field `type: duration` and `format: '{format}'`");
    }
    help_for_note(text, |value| read(value, conventions).is_some())
        .or_else(|| [false, true].into_iter().find_map(|swaps_marks| keys_that_read(text, conventions, swaps_marks)))
        .unwrap_or_else(|| help_of_last_resort(text))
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
    let Some((_, bare)) = Affixes::split(&text, conventions) else { return Vec::new() };
    let Some(start) = bare.find(|c: char| c.is_ascii_digit()) else { return Vec::new() };
    let is_of_number = |c: char| c.is_ascii_digit() || c.is_whitespace() || c == FRACTION_SLASH || ".,'’)".contains(c);
    let before = bare[..start].trim_end_matches(|c: char| "-−+( ".contains(c) || super::affixes::is_currency(c));
    let after = bare[start..].trim_start_matches(is_of_number);
    let is_word =
        |name: &&str| name.len() <= LONGEST_UNIT && name.starts_with(|c: char| c.is_alphabetic() || "%‰°".contains(c));
    let unit = |name: &str| {
        let word = name.trim_end_matches('.').to_lowercase();
        let factor = FACTORS.iter().find(|(_, names)| names.contains(&word.as_str()));
        Unit::new(name, factor.map_or("1", |(factor, _)| factor)).ok()
    };
    [before, after].into_iter().filter(is_word).filter_map(unit).collect()
}
