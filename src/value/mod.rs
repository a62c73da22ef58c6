//! Text to numbers, dates, truths and keys. What can be read in two ways is refused, never guessed.
//!
//! A refusal is a finding without a place: the caller knows where the text came from.

mod address;
mod author;
mod block;
mod date;
mod digits;
mod duration;
mod fold;
mod fusion;
mod key;
mod language;
mod literal;
mod number;

use std::sync::Arc;

pub use address::{Addresses, Spellings};
pub use author::Author;
pub use block::{Block, first_in, holds_any};
pub use date::{DateOrder, Partial, WrittenDate, Zone, check_format, date, lacks_day, written_date};
pub use digits::lowered;
pub use duration::{ClockUnits, Duration, duration};
pub use fold::fold;
pub use fusion::{CellSeams, check_unfused};
pub use key::{Base, escape_part, is_absolute, is_ordinary_iri, needs_no_escape, slug};
pub use language::Language;
pub use literal::literal;
pub use number::{Unit, number};

use crate::diagnostic::{Finding, quoted};
use crate::yaml::edit::quote;

/// How a page writes its values.
#[derive(Clone, Debug, Default)]
pub struct Conventions {
    pub decimal_comma: bool,
    /// The locale groups digits by neither point nor comma, so `1.250` in French may be a foreign decimal.
    pub groups_by_other_mark: bool,
    /// `decimal` was given, so no locale overrules it.
    pub has_own_decimal: bool,
    pub units: Vec<Unit>,
    /// `(1,204)` is below zero.
    pub negative_brackets: bool,
    pub dates: Option<DateOrder>,
    /// `dates` was given, so no locale overrules it.
    pub has_own_order: bool,
    /// `strftime` patterns for dates.
    pub formats: Vec<String>,
    /// That of the names in dates, besides English.
    pub language: Option<Arc<Language>>,
    pub zone: Option<Zone>,
    pub partial: Option<Partial>,
    /// What the numbers of a duration such as `3:07` count.
    pub clock_units: Option<ClockUnits>,
    pub addresses: Addresses,
}

impl Conventions {
    /// Takes over what a locale says about numbers and dates.
    pub fn set_language(&mut self, language: Arc<Language>) {
        if !self.has_own_decimal {
            self.decimal_comma = language.decimal_comma;
            self.groups_by_other_mark = language.groups_by_other_mark;
        }
        if !self.has_own_order {
            self.dates = language.order;
        }
        self.language = Some(language);
    }

    pub fn set_decimal_comma(&mut self, decimal_comma: bool) {
        self.decimal_comma = decimal_comma;
        self.groups_by_other_mark = false;
        self.has_own_decimal = true;
    }

    /// Those by which a value that was read under these is read again, once a template has printed it.
    pub fn of_printed_values(&self) -> Self {
        let partial = self.partial.filter(|partial| *partial == Partial::Keep);
        let dates = partial.map(|_| DateOrder::YearMonthDay);
        // A template may put the page's words or a time beside the value.
        let (units, zone, language) = (self.units.clone(), self.zone.clone(), self.language.clone());
        Self {
            partial,
            dates,
            has_own_order: true,
            units,
            zone,
            language,
            addresses: self.addresses,
            ..Self::default()
        }
    }
}

pub fn truth(text: &str) -> Result<bool, Finding> {
    match text.to_lowercase().as_str() {
        "yes" | "y" | "true" | "t" | "1" | "✓" | "✔" => Ok(true),
        "no" | "n" | "false" | "f" | "0" | "✗" | "✘" => Ok(false),
        _ => Err(Finding::error("bad-truth", format!("{} is not a TRUTH", quoted(text))).advise(format!(
            "if it means yes, add `map: {{{}: yes}}`, with the field's other words; yes, no, true, false, y, n, t, f, 1 and 0 need none",
            in_help(text)
        ))),
    }
}

/// The help for a text that no key would read.
fn help_of_last_resort(text: &str) -> String {
    format!(
        "if it means no value, add `missing: [{}]`; else give it a `map`, or cut the value out with `regex`",
        in_help(text)
    )
}

/// The help for a value with a note after it, as in `1,204[3]`, if the value `is_readable` without.
fn help_for_note(text: &str, is_readable: impl Fn(&str) -> bool) -> Option<String> {
    let (value, _) = text.split_once(['[', '(', '*', '†', '‡'])?;
    is_readable(value.trim()).then(|| r"to leave out the note after it, add `regex: '^[^\[(*†‡]*'`".into())
}

/// A page's text as YAML, unless it is too long to repeat.
fn in_help(text: &str) -> String {
    if text.len() <= 200 { quote(text) } else { "…".into() }
}
