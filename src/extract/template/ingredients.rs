//! What a template makes its text of. A typed value prints in its plain form and a page's text in the page's, so a
//! number or a date is read from the result by the conventions of whichever gave its digits.

use std::cell::RefCell;

use super::{Context, Kind, Reference, Root, Shape};
use crate::extract::{Datum, Found};
use crate::value::{Author, Conventions, WrittenDate};

#[derive(Clone, Debug, Default)]
pub struct Ingredients {
    /// The fields that are read. One that is computed stands here by its own ingredients.
    fields: Vec<(Reference, Conventions)>,
    /// The texts of the wrapper that may be printed, each by its `digits`.
    constants: Vec<String>,
    /// A typed value is read, or a fraction is computed.
    pub(super) has_typed_value: bool,
}

impl Ingredients {
    /// Those of a text that is one of these, as under a `map`.
    pub fn of_constants<'t>(texts: impl Iterator<Item = &'t str>) -> Self {
        Self { constants: texts.map(digits).filter(|digits| digits.contains('.')).collect(), ..Self::default() }
    }

    pub(super) fn add_field(&mut self, reference: &Reference, shape: &Shape) {
        let Some(own) = shape.ingredients.as_deref().filter(|own| own.fields.is_empty() || can_follow(reference))
        else {
            self.has_typed_value |= matches!(shape.kind, Kind::Number | Kind::Date | Kind::Duration);
            return self.add_once(reference.clone(), shape.printed_conventions());
        };
        self.has_typed_value |= own.has_typed_value;
        self.constants.extend(own.constants.iter().cloned());
        self.constants.sort_unstable();
        self.constants.dedup();
        for (inner, conventions) in &own.fields {
            let root = match (reference.root, inner.root) {
                (Root::Page(_), Root::Field(index)) => Root::Page(index),
                (_, root) => root,
            };
            self.add_once(Reference { root, below: inner.below.clone() }, conventions.clone());
        }
    }

    fn add_once(&mut self, reference: Reference, conventions: Conventions) {
        if self.fields.iter().all(|(known, _)| *known != reference) {
            self.fields.push((reference, conventions));
        }
    }

    /// The typed date or duration that a text spells. A moment prints in UTC, which loses the day that its page states.
    pub fn typed_value(&self, text: &str, context: &Context<'_, '_>) -> Option<Datum<'static>> {
        let spelt = |datum: &Datum<'_>| match datum {
            Datum::Date(date) if datum.text() == text => Some(Datum::Date(*date)),
            Datum::Duration(duration) if datum.text() == text => Some(Datum::Duration(*duration)),
            _ => None,
        };
        self.fields.iter().find_map(|(reference, _)| find_in(&context.get(reference), &spelt))
    }

    /// Each typed moment as it prints, with the day that its page states.
    pub fn stated_days(&self, context: &Context<'_, '_>) -> Vec<(String, String)> {
        let days = RefCell::new(Vec::new());
        let note = |datum: &Datum<'_>| {
            if let Datum::Date(moment @ WrittenDate::Moment { day, .. }) = datum {
                days.borrow_mut().push((moment.to_string(), day.to_string()));
            }
            None::<()>
        };
        self.fields.iter().for_each(|(reference, _)| _ = find_in(&context.get(reference), &note));
        days.into_inner()
    }

    /// Who spelt a text's digits; and if the whole text is one field's, that field's conventions.
    pub fn author(&self, text: &str, context: &Context<'_, '_>) -> (Author, Option<&Conventions>) {
        let field_with = |fits: &dyn Fn(&str) -> bool| {
            let test = |datum: &Datum<'_>| matches!(datum, Datum::Text(own) if fits(own)).then_some(());
            self.fields.iter().find(|(reference, _)| find_in(&context.get(reference), &test).is_some())
        };
        if let Some((_, conventions)) = field_with(&|own| own == text) {
            return (Author::Page, Some(conventions));
        }
        let wanted = digits(text);
        let has_mark = wanted.contains(['.', ',']) && wanted.contains(char::is_numeric);
        match field_with(&|own| has_mark && digits(own).contains(&wanted)) {
            // `3.4.1997` may be a part of one field and have the format of another.
            Some((_, conventions)) => (Author::Page, Some(conventions).filter(|it| it.formats.is_empty())),
            None if self.has_typed_value => (Author::Template, None),
            None if self.constants.iter().any(|constant| constant.contains(&wanted)) => (Author::Wrapper, None),
            None => (Author::Page, None),
        }
    }
}

/// The fields that a nested record's own field reads are not at hand outside that record.
fn can_follow(reference: &Reference) -> bool {
    reference.below.is_empty() && reference.root != Root::Item
}

/// A text's digits, with the points and commas that stand before one.
fn digits(text: &str) -> String {
    let following = text.chars().skip(1).chain([' ']);
    let is_kept = |&(own, next): &(char, char)| own.is_numeric() || (matches!(own, '.' | ',') && next.is_numeric());
    text.chars().zip(following).filter(is_kept).map(|(own, _)| own).collect()
}

/// Searches a value, and all that it holds.
fn find_in<T>(found: &Found<'_>, test: &dyn Fn(&Datum<'_>) -> Option<T>) -> Option<T> {
    match &found.datum {
        Datum::List(parts) | Datum::Record(_, parts) => parts.iter().find_map(|part| find_in(part, test)),
        datum => test(datum),
    }
}
