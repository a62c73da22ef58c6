//! A page's conventions hold for the page's own texts. A wrapper's constants and a template's results may be plain.

use std::borrow::Cow;

use super::{Conventions, number, written_date};
use crate::diagnostic::{Finding, quoted};
use crate::model::Number;

/// Who spelt the digits of a text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Author {
    #[default]
    Page,
    /// It is a constant, a `default` or a value of a `map`.
    Wrapper,
    /// A template printed a typed value into it.
    Template,
}

impl Conventions {
    /// Those by which a text of this author is read.
    #[inline]
    pub fn for_text(&self, text: &str, author: Author) -> Cow<'_, Self> {
        if author == Author::Page { Cow::Borrowed(self) } else { self.for_plain_text(text, author) }
    }

    fn for_plain_text(&self, text: &str, author: Author) -> Cow<'_, Self> {
        let mut conventions = Cow::Borrowed(self);
        // Released wrappers, which have `decimal` and no `locale`, may group the digits of a constant by points.
        let is_grouped = || author == Author::Wrapper && self.language.is_none() && number(text, self).is_ok();
        if self.decimal_comma && has_one_point(text) && !is_grouped() {
            conventions.to_mut().set_decimal_comma(false);
        }
        if !self.formats.is_empty() && has_iso_day(text) && written_date(text, self).is_err() {
            conventions.to_mut().formats.clear();
        }
        conventions
    }

    /// A warning for a wrapper's constant that `decimal: ','` makes another number than it seems.
    pub fn doubt_about_constant(&self, text: &str) -> Option<Finding> {
        let plain = Number::parse(text)?;
        let read = number(text, &self.for_text(text, Author::Wrapper)).ok().filter(|read| *read != plain)?;
        let finding = Finding::warning("bad-setting", format!("under `decimal: ','`, {} is {read}", quoted(text)));
        Some(finding.advise(format!("write `{read}`, or `'{}'` if it has a fraction", text.replace('.', ","))))
    }
}

/// Whether the only mark among its digits is one point.
fn has_one_point(text: &str) -> bool {
    let before_digit =
        |mark: u8| text.as_bytes().windows(2).filter(move |pair| pair[0] == mark && pair[1].is_ascii_digit());
    before_digit(b'.').count() == 1 && before_digit(b',').count() == 0
}

fn has_iso_day(text: &str) -> bool {
    text.get(.."1997-09-13".len()).is_some_and(|start| start.parse::<jiff::civil::Date>().is_ok())
}
