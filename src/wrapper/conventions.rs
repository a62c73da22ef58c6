//! The keys that say how a page writes its values. A field's own go before those of the top level.

use std::sync::Arc;

use super::Compiler;
use crate::extract::template::Kind;
use crate::value::{Addresses, ClockUnits, Conventions, DateOrder, Language, Partial, Unit, Zone, check_format};
use crate::yaml::{Form, Key, Keys, Node};

pub static CONVENTION_KEYS: &[Key] = &[
    Key::optional("locale", Form::Text, "The language of dates and numbers, such as `de` or `pt-BR`."),
    Key::optional("decimal", Form::Choice(&DECIMAL_MARKS), "The decimal mark of numbers."),
    Key::optional(
        "units",
        Form::Named(&Form::Text),
        "For each unit that a number may have, its factor: `{km: 1, '%': 0.01}`.",
    ),
    Key::optional("negative", Form::Choice(&NEGATIVES), "With `brackets`, a number in round brackets is negative."),
    Key::optional("dates", Form::Choice(&ORDERS), "The order of day, month and year in a date such as `03/04/1997`."),
    Key::optional(
        "format",
        Form::TEXTS,
        "Patterns of strftime for dates, such as `%m/%d/19%y`, or for a duration, such as `%M:%S`.",
    ),
    Key::optional(
        "partial",
        Form::Choice(&PARTIALS),
        "What becomes of a date without a day: `keep` it so, or take the `start` or the `end` of its period.",
    ),
    Key::optional(
        "zone",
        Form::Text,
        "The zone of times that give none, such as `Europe/Berlin` or `'+01:00'`. The default is UTC.",
    ),
];

pub const ADDRESSES: [(&str, Addresses); 1] = [("iri", Addresses::Iri)];
/// Each with whether it is a comma.
const DECIMAL_MARKS: [(&str, bool); 2] = [(",", true), (".", false)];
const NEGATIVES: [(&str, ()); 1] = [("brackets", ())];
const ORDERS: [(&str, DateOrder); 3] =
    [("dmy", DateOrder::DayMonthYear), ("mdy", DateOrder::MonthDayYear), ("ymd", DateOrder::YearMonthDay)];
const PARTIALS: [(&str, Partial); 3] = [("keep", Partial::Keep), ("start", Partial::Start), ("end", Partial::End)];

impl Compiler<'_> {
    /// Those of the top level.
    pub(super) fn top_conventions(&mut self, keys: Keys<'_>) -> Conventions {
        let addresses = keys.get("addresses").and_then(|node| self.yaml.choice(node, &ADDRESSES));
        Conventions { addresses: addresses.unwrap_or_default(), ..self.conventions(keys, Kind::Text) }
    }

    /// Those of a field of this kind. One of text may have any, since the mapping may give it any type.
    pub(super) fn conventions(&mut self, keys: Keys<'_>, kind: Kind) -> Conventions {
        self.refuse_unless(keys, &["units", "negative"], kind, (Kind::Number, "number"));
        self.refuse_unless(keys, &["partial", "zone"], kind, (Kind::Date, "date"));
        let mut conventions = self.conventions.clone();
        if let Some(language) = self.parsed(keys, "locale", Language::of) {
            conventions.set_language(Arc::new(language));
        }
        self.number_conventions(keys, &mut conventions);
        if kind == Kind::Duration {
            conventions.clock_units = self.parsed(keys, "format", ClockUnits::parse).or(conventions.clock_units);
        } else {
            self.date_conventions(keys, kind, &mut conventions);
        }
        conventions
    }

    fn refuse_unless(&mut self, keys: Keys<'_>, names: &[&str], kind: Kind, (needed, name): (Kind, &str)) {
        if let Some(entry) = keys.any(names).filter(|_| kind != needed && kind != Kind::Text) {
            let message = format!("`{}` is for a {name}", entry.key);
            self.yaml.refuse(entry.key_span, message, format!("leave it out, or give the field `type: {name}`"));
        }
    }

    fn number_conventions(&mut self, keys: Keys<'_>, conventions: &mut Conventions) {
        if let Some(node) = keys.get("decimal") {
            conventions.set_decimal_comma(self.yaml.choice(node, &DECIMAL_MARKS).unwrap_or_default());
        }
        if let Some(node) = keys.get("negative") {
            conventions.negative_brackets = self.yaml.choice(node, &NEGATIVES).is_some();
        }
        if let Some(node) = keys.get("units") {
            conventions.units = self.units(node);
        }
    }

    fn units(&mut self, node: &Node) -> Vec<Unit> {
        if !node.is_map() {
            self.yaml.refuse(node.span, "`units` must be a map", "give each unit its factor: `{km: 1, '%': 0.01}`");
            return Vec::new();
        }
        let units = self.yaml.entries(node, "`units`").iter().filter_map(|entry| {
            let factor = self.yaml.text(&entry.node)?;
            self.yaml.accept(Unit::new(&entry.key, factor), entry.key_span)
        });
        units.collect()
    }

    fn date_conventions(&mut self, keys: Keys<'_>, kind: Kind, conventions: &mut Conventions) {
        if let Some(node) = keys.get("dates") {
            conventions.dates = self.yaml.choice(node, &ORDERS);
            conventions.has_own_order = true;
            conventions.formats.clear();
        }
        if let Some(node) = keys.get("partial") {
            conventions.partial = self.yaml.choice(node, &PARTIALS);
        }
        if let Some(zone) = self.parsed(keys, "zone", Zone::parse) {
            conventions.zone = Some(zone);
        }
        let is_of_clock = |format: &&str| !format.contains(['d', 'Y', 'y']) && *format != "%m";
        let clock_format = keys.get("format").and_then(Node::scalar).filter(is_of_clock);
        let clock_units = clock_format.and_then(|format| ClockUnits::parse(format).ok());
        if kind == Kind::Text && clock_units.is_some() {
            conventions.clock_units = clock_units;
        } else if let Some(node) = keys.get("format") {
            conventions.formats = self.yaml.texts(node);
            for (format, node) in conventions.formats.iter().zip(node.items()) {
                self.yaml.accept(check_format(format, conventions.partial.is_some()), node.span);
            }
        }
    }
}
