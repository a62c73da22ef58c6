//! What stands before and after a number's digits: a sign, brackets, a currency and units.

use super::{MINUS, Unit};
use crate::value::Conventions;

/// What tells one country's dollar, pound or yen from another's, as in `US$`. `M$` and `K$` are amounts, and not here.
const COUNTRIES: [&str; 17] =
    ["US", "CA", "AU", "NZ", "HK", "SG", "MX", "NT", "AR", "CN", "JP", "GB", "UK", "A", "C", "R", "S"];
/// Codes that old pages have, and that ISO 4217 has withdrawn for the euro.
const BEFORE_THE_EURO: [&str; 13] =
    ["ATS", "BEF", "DEM", "ESP", "FIM", "FRF", "GRD", "IEP", "ITL", "LUF", "NLG", "PTE", "XEU"];

/// Codes that are words too, as in `TOP 10` and `2 CUP`. They count only if `units` lists them.
const WORDS: [&str; 11] = ["ALL", "BOB", "CUP", "GEL", "MAD", "MOP", "PEN", "SOS", "TOP", "TRY", "XXX"];

pub fn is_currency(c: char) -> bool {
    matches!(c, '$' | '¢'..='¥' | '\u{20A0}'..='\u{20C0}' | '฿' | '￥')
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Side {
    Front,
    Back,
}

impl Side {
    fn edge(self, text: &str) -> Option<char> {
        if self == Side::Front { text.chars().next() } else { text.chars().next_back() }
    }

    /// The text without an affix on this side, and without the space between the two.
    fn strip<'t>(self, text: &'t str, affix: &str) -> Option<&'t str> {
        if self == Side::Front { text.strip_prefix(affix) } else { text.strip_suffix(affix) }.map(str::trim)
    }

    fn strip_sign(self, text: &str, fits: impl Fn(char) -> bool) -> Option<&str> {
        if self == Side::Front { text.strip_prefix(fits) } else { text.strip_suffix(fits) }.map(str::trim)
    }

    /// A currency's sign, with its country before or after it.
    fn strip_currency_sign(self, text: &str) -> Option<&str> {
        let without_country = |text| {
            self.edge(text).filter(char::is_ascii_uppercase)?;
            let mut rests = COUNTRIES.iter().filter_map(|country| self.strip(text, country));
            rests.find(|rest| !self.edge(rest).is_some_and(char::is_alphabetic))
        };
        let rest = self.strip_sign(without_country(text).unwrap_or(text), is_currency)?;
        Some(without_country(rest).unwrap_or(rest))
    }

    fn strip_currency_code(self, text: &str) -> Option<&str> {
        let code = if self == Side::Front { text.get(..3)? } else { text.get(text.len().checked_sub(3)?..)? };
        let is_known = iso_currency::Currency::from_code(code).is_some() || BEFORE_THE_EURO.contains(&code);
        self.strip(text, code).filter(|_| is_known && !WORDS.contains(&code))
    }
}

/// `Fr. 1.5m` and `£5m` are one amount, but `km 5 m` has two measures.
fn go_together(front: &Unit, back: &Unit) -> bool {
    let is_money =
        |unit: &Unit| unit.name.contains(is_currency) || Side::Front.strip_currency_code(&unit.name) == Some("");
    let is_dropped = front.factor.canonical() == "1";
    front.name != back.name && (is_dropped || is_money(front) != is_money(back))
}

/// Each may stand once, and a unit once on either side.
#[derive(Default)]
pub struct Affixes<'c> {
    sign: Option<char>,
    opens_bracket: bool,
    closes_bracket: bool,
    has_currency_sign: bool,
    has_currency_code: bool,
    units: [Option<&'c Unit>; 2],
}

impl<'c> Affixes<'c> {
    /// The affixes, and the text between them.
    pub fn split<'t>(text: &'t str, conventions: &'c Conventions) -> Option<(Self, &'t str)> {
        let mut affixes = Self::default();
        let mut rest = text.trim();
        for side in [Side::Front, Side::Back] {
            while let Some(inner) = affixes.take(side, rest, &conventions.units) {
                rest = inner;
            }
        }
        let has_two_measures = matches!(affixes.units, [Some(front), Some(back)] if !go_together(front, back));
        (!has_two_measures).then_some((affixes, rest))
    }

    /// Takes one more affix off a side. A declared unit goes before a currency of the same spelling.
    fn take<'t>(&mut self, side: Side, text: &'t str, units: &'c [Unit]) -> Option<&'t str> {
        let fitting = units.iter().filter_map(|unit| Some((unit, side.strip(text, &unit.name)?)));
        if let Some((unit, rest)) = fitting.max_by_key(|(unit, _)| unit.name.len()) {
            return self.units[side as usize].is_none().then(|| {
                self.units[side as usize] = Some(unit);
                rest
            });
        }
        let edge = side.edge(text).filter(|edge| !edge.is_ascii_digit())?;
        let rest = side.strip_sign(text, |_| true);
        let first_time = |seen: &mut bool| !std::mem::replace(seen, true);
        match (side, edge) {
            (Side::Front, '(') => rest.filter(|_| first_time(&mut self.opens_bracket)),
            (Side::Back, ')') => rest.filter(|_| first_time(&mut self.closes_bracket)),
            (Side::Front, _) if edge == '+' || MINUS.contains(&edge) => {
                rest.filter(|_| self.sign.replace(edge).is_none())
            }
            _ => match side.strip_currency_sign(text) {
                Some(rest) => first_time(&mut self.has_currency_sign).then_some(rest),
                None => side.strip_currency_code(text).filter(|_| first_time(&mut self.has_currency_code)),
            },
        }
    }

    /// `None` if the brackets mean nothing. Accounts put the closing one in the next column, so it may be lacking.
    pub fn is_negative(&self, conventions: &Conventions) -> Option<bool> {
        if self.opens_bracket || self.closes_bracket {
            return (conventions.negative_brackets && self.opens_bracket && self.sign.is_none()).then_some(true);
        }
        Some(self.sign.is_some_and(|sign| sign != '+'))
    }

    /// Whether the dash of a price such as `CHF –.50` may stand for no francs. Prices in dollars are not written so.
    pub fn may_be_cents(&self, text: &str, bare: &str) -> bool {
        let is_price = self.has_currency_code
            || (self.has_currency_sign && !text.contains('$'))
            || self.units().any(|unit| unit.name.starts_with(|c: char| c.is_alphabetic() || is_currency(c)));
        let has_dash = |dash: char| dash != '+' && dash != '\u{2212}' && text.contains(&format!("{dash}{bare}"));
        is_price && bare.len() == ".50".len() && bare.starts_with(['.', ',']) && self.sign.is_some_and(has_dash)
    }

    pub fn has_currency(&self) -> bool {
        self.has_currency_sign || self.has_currency_code
    }

    pub fn units(&self) -> impl Iterator<Item = &'c Unit> {
        self.units.into_iter().flatten()
    }
}
