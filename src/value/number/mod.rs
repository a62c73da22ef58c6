//! Numbers as people write them.

mod affixes;
mod help;

use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;

use self::affixes::Affixes;
use super::{Conventions, digits};
use crate::diagnostic::{Finding, quoted};
use crate::model::Number;

const MINUS: [char; 4] = ['-', '\u{2212}', '\u{2013}', '\u{FF0D}'];
const FRACTION_SLASH: char = '\u{2044}';

/// A word or sign that may stand with a number, and what it multiplies the number by.
#[derive(Clone, Debug)]
pub struct Unit {
    name: String,
    factor: Number,
}

impl Unit {
    pub fn new(name: &str, factor: &str) -> Result<Self, Finding> {
        let name = name.trim();
        if name.is_empty() || name.starts_with(char::is_numeric) {
            let finding = Finding::error("bad-setting", format!("{} cannot be a unit", quoted(name)));
            return Err(finding.advise("give the word or sign that stands with the number, such as `km` or `'%'`"));
        }
        let factor = Number::parse(factor).ok_or_else(|| {
            Finding::error("bad-setting", format!("{} is not a factor", quoted(factor)))
                .advise("write it like `0.01` or `1e6`; `1` only drops the unit")
        })?;
        Ok(Self { name: in_plain_signs(name, false).into(), factor })
    }
}

pub fn number(text: &str, conventions: &Conventions) -> Result<Number, Finding> {
    read(text, conventions).ok_or_else(|| {
        Finding::error("bad-number", format!("{} is not a NUMBER", quoted(text))).advise(help::help(text, conventions))
    })
}

fn read(text: &str, conventions: &Conventions) -> Option<Number> {
    // Most numbers have nothing but digits and marks.
    if text.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b',' | b'.')) {
        return decimal("", text, conventions);
    }
    let text = in_plain_signs(text, conventions.decimal_comma);
    let (affixes, bare) = Affixes::split(&text, conventions)?;
    if affixes.may_be_cents(&text, bare) {
        return None;
    }
    let sign = if affixes.is_negative(conventions)? { "-" } else { "" };
    let number = match bare.rsplit_once(['/', FRACTION_SLASH]) {
        Some((before, denominator)) => fraction(sign, before, denominator, bare.contains(FRACTION_SLASH), conventions)?,
        None => decimal(sign, bare, conventions)?,
    };
    // A unit that is only dropped leaves the page's trailing zeros.
    let factors = affixes.units().map(|unit| &unit.factor).filter(|factor| factor.canonical() != "1");
    Some(factors.fold(number, |product, factor| product.times(factor)))
}

/// With ASCII for the digits and marks of other scripts, and `½` spelt out after a space.
fn in_plain_signs(text: &str, decimal_comma: bool) -> Cow<'_, str> {
    if text.is_ascii() {
        return text.into();
    }
    let Marks { point, group } = Marks::of(decimal_comma);
    let mut plain = String::with_capacity(text.len());
    let mut is_in_unit = false;
    for character in text.chars() {
        // `km²` and `km<SUP>2</SUP>` are one unit. Any other raised digit is a power or a footnote's mark.
        let is_unit_power = is_in_unit && digits::lowered(character) != character;
        is_in_unit = is_unit_power || (character.is_alphabetic() && !matches!(character, 'e' | 'E'));
        match character {
            _ if is_unit_power => plain.push(digits::lowered(character)),
            '¼'..='¾' | '⅐'..='⅞' => plain.extend(std::iter::once(' ').chain(character.nfkc())),
            '٫' => plain.push(point),
            '٬' => plain.push(group),
            '٪' | '％' => plain.push('%'),
            '，' => plain.push(','),
            '．' => plain.push('.'),
            _ => plain.push(digits::western(character)),
        }
    }
    plain.into()
}

struct Marks {
    point: char,
    group: char,
}

impl Marks {
    fn of(decimal_comma: bool) -> Self {
        if decimal_comma { Self { point: ',', group: '.' } } else { Self { point: '.', group: ',' } }
    }
}

fn decimal(sign: &str, bare: &str, conventions: &Conventions) -> Option<Number> {
    let Marks { point, group } = Marks::of(conventions.decimal_comma);
    let (mantissa, exponent) = bare.split_at(bare.find(['e', 'E']).unwrap_or(bare.len()));
    if conventions.groups_by_other_mark && mantissa.matches(group).count() == 1 && !mantissa.contains(point) {
        return None;
    }
    let (whole, fraction) = mantissa.split_once(point).unwrap_or((mantissa, ""));
    let whole = ungrouped(whole, group)?;
    // A price has a dash for no cents: `5.400,-`.
    let is_dash = fraction.chars().all(|c| MINUS.contains(&c) || c == '—');
    let fraction = if is_dash { "" } else { fraction };
    if !fraction.bytes().all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    let point = if fraction.is_empty() { "" } else { "." };
    Number::parse(&format!("{sign}{whole}{point}{fraction}{}", exponent.replace(MINUS, "-")))
}

/// `4 1/2`, if it has an exact decimal. A bare `1/2` may be a date or "one of two", unless it `is_typeset` as a fraction.
fn fraction(
    sign: &str,
    before: &str,
    denominator: &str,
    is_typeset: bool,
    conventions: &Conventions,
) -> Option<Number> {
    const PLACES: usize = 16;
    let (whole, numerator) = before
        .rsplit_once(|c: char| c.is_whitespace() || (is_typeset && c == '+'))
        .or(is_typeset.then_some(("0", before)))?;
    let whole = ungrouped(whole.trim_end(), Marks::of(conventions.decimal_comma).group)?;
    let part = |digits: &str| digits.parse::<u16>().ok().filter(|_| !digits.starts_with(['0', '+'])).map(u128::from);
    let scaled = part(numerator)? * 10_u128.pow(PLACES as u32);
    let denominator = part(denominator)?;
    if part(numerator)? >= denominator || !scaled.is_multiple_of(denominator) {
        return None;
    }
    Number::parse(format!("{sign}{whole}.{:0PLACES$}", scaled / denominator).trim_end_matches('0'))
}

/// The digits of `1,250,000`, `1 250 000`, `1'250'000` or the Indian `12,50,000`.
fn ungrouped(whole: &str, group: char) -> Option<String> {
    let Some(mark) = whole.chars().find(|c| !c.is_ascii_digit()) else { return Some(whole.into()) };
    let groups: Vec<&str> = whole.split(mark).collect();
    let [first, middle @ .., last] = groups.as_slice() else { return None };
    let all_of = |size: usize| (1..=size).contains(&first.len()) && middle.iter().all(|group| group.len() == size);
    let is_mark = mark == group || mark.is_whitespace() || matches!(mark, '\'' | '’');
    let digits = groups.concat();
    let grouped = last.len() == 3 && !first.starts_with('0') && (all_of(3) || (mark == ',' && all_of(2)));
    (is_mark && grouped && digits.bytes().all(|byte| byte.is_ascii_digit())).then_some(digits)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str, decimal_comma: bool) -> Option<Number> {
        super::read(text, &Conventions { decimal_comma, ..Conventions::default() })
    }

    #[test]
    fn prices_fractions_and_other_scripts_are_understood() {
        let cases = [
            ("1'250.–", "1250"),
            ("4½", "4.5"),
            ("-¾", "-0.75"),
            ("1,204 3/8", "1204.375"),
            ("EUR 5.50", "5.50"),
            ("-5 DEM", "-5"),
            ("US$ 5", "5"),
            ("5 $ US", "5"),
            ("$5 CAD", "5"),
            ("CHF-1’234.50", "-1234.50"),
            ("١٬٢٣٤٫٥", "1234.5"),
            ("१२,३४,५६७", "1234567"),
        ];
        for (text, plain) in cases {
            assert_eq!(read(text, false).expect(text).as_str(), plain);
        }
        assert_eq!(read("€ 5.400,-", true).unwrap().as_str(), "5400");
        for text in
            ["⅓", "1/2", "4 3/2", "4 1/0", "1.5½", "5 M€", "TOP 10", "2 CUP", "5 MPH", "$5 A", "5 EUR USD", ".-", "5²"]
        {
            assert_eq!(read(text, false), None, "{text}");
        }
    }

    #[test]
    fn units_and_brackets_count_only_as_they_are_declared() {
        let units = [("%", "0.01"), ("m", "1e6"), ("km²", "1"), ("Fr.", "1"), ("¢", "0.01")];
        let units = units.map(|(name, factor)| Unit::new(name, factor).unwrap()).into();
        let conventions = Conventions { units, negative_brackets: true, ..Conventions::default() };
        let read = |text| super::read(text, &conventions).map(|number| number.to_string());
        let cases = [
            ("(4.5 )%", "-0.045"),
            ("$ (1,204 )", "-1204"),
            ("(1,204", "-1204"),
            ("Fr. 1.5m", "1500000"),
            ("2.50 km²", "2.50"),
            ("50¢", "0.5"),
        ];
        for (text, plain) in cases {
            assert_eq!(read(text).as_deref(), Some(plain), "{text}");
        }
        for text in ["5mm", "5 km", "5 M", "(-5)", "5)", "((5))", "%", "%5%", "5 (3)"] {
            assert_eq!(read(text), None, "{text}");
        }
    }

    #[test]
    fn a_dash_before_the_cents_of_a_price_has_two_meanings() {
        assert_eq!([read("CHF –.50", false), read("-,50 €", true), read("EUR -,99", true)], [None, None, None]);
        for (text, decimal_comma) in
            [("–.50", false), ("-,50", true), ("$-.50", false), ("−,50 €", true), ("-0,50 €", true)]
        {
            assert_eq!(read(text, decimal_comma).expect(text).as_str(), "-0.50");
        }
    }

    #[test]
    fn two_measures_are_not_multiplied_and_a_power_has_two_spellings() {
        let units = [("km", "1000"), ("cm", "0.01"), ("£", "1.25"), ("m", "1e6"), ("km²", "1"), ("s-1", "1")];
        let units = units.map(|(name, factor)| Unit::new(name, factor).unwrap()).into();
        let conventions = Conventions { units, ..Conventions::default() };
        let read = |text| super::read(text, &conventions).map(|number| number.to_string());
        assert_eq!(read("km 5 cm"), None);
        assert_eq!(read("£2m").as_deref(), Some("2500000"));
        assert_eq!([read("7 km2"), read("7 km²"), read("7 s⁻¹")], [(); 3].map(|()| Some("7".into())));
    }

    #[test]
    fn grouping_currency_and_minus_signs_are_understood() {
        let cases = [
            ("$61,250", "61250"),
            ("\u{2212}1,234.50", "-1234.50"),
            ("-$5", "-5"),
            ("£ -5", "-5"),
            ("1 250 000 €", "1250000"),
            ("12,50,000", "1250000"),
            ("1'000", "1000"),
            (".5", "0.5"),
            ("5.", "5"),
            ("1.5e\u{2212}2", "0.015"),
            ("9007199254740993", "9007199254740993"),
        ];
        for (text, plain) in cases {
            assert_eq!(read(text, false).unwrap().as_str(), plain);
        }
        assert_eq!(read("2.350,75", true).unwrap().as_str(), "2350.75");
    }

    #[test]
    fn what_might_mean_another_number_is_refused() {
        for text in [
            "8,50",
            "0,125",
            "1,2345",
            "1234,567",
            "1.2.3",
            "12 34",
            "5%",
            "(5)",
            "5-",
            "--5",
            "$",
            "",
            "1,000 000",
            "3-4",
        ] {
            assert_eq!(read(text, false), None, "{text}");
        }
        assert_eq!(read("1.5", true), None);
    }
}
