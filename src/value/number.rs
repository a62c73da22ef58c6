//! Numbers as people write them.

use super::Conventions;
use crate::diagnostic::{Finding, quoted};
use crate::model::Number;

const MINUS: [char; 4] = ['-', '\u{2212}', '\u{2013}', '\u{FF0D}'];

fn is_currency(c: char) -> bool {
    matches!(c, '$' | '¢'..='¥' | '\u{20A0}'..='\u{20C0}' | '฿' | '￥')
}

pub fn number(text: &str, conventions: &Conventions) -> Result<Number, Finding> {
    read(text, conventions.decimal_comma).ok_or_else(|| {
        let finding = Finding::error("bad-number", format!("{} is not a NUMBER", quoted(text)));
        finding.advise(match (read(text, !conventions.decimal_comma), conventions.decimal_comma) {
            (Some(other), false) => format!("if it means {other}, add `decimal: ','` to the field or the wrapper"),
            (Some(other), true) => format!("if it means {other}, give the field `decimal: '.'`"),
            (None, _) => {
                "cut the number out with `regex`, or list the text under `missing` if it means no value".into()
            }
        })
    })
}

fn read(text: &str, decimal_comma: bool) -> Option<Number> {
    let (point, group) = if decimal_comma { (',', '.') } else { ('.', ',') };
    let (negative, bare) = without_signs(text.trim())?;
    let (mantissa, exponent) = bare.split_at(bare.find(['e', 'E']).unwrap_or(bare.len()));
    let (whole, fraction) = mantissa.split_once(point).unwrap_or((mantissa, ""));
    let whole = ungrouped(whole, group)?;
    if !fraction.bytes().all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    let (sign, point) = (if negative { "-" } else { "" }, if fraction.is_empty() { "" } else { "." });
    Number::parse(&format!("{sign}{whole}{point}{fraction}{}", exponent.replace(MINUS, "-")))
}

/// Takes off one sign and one currency sign, in either order: `-$5`, `$-5`, `-5 €`.
fn without_signs(text: &str) -> Option<(bool, &str)> {
    let is_sign = |c: char| c == '+' || MINUS.contains(&c);
    let bare = text.trim_start_matches(|c: char| is_sign(c) || is_currency(c) || c.is_whitespace());
    let bare = bare.trim_end_matches(|c: char| is_currency(c) || c.is_whitespace());
    let before = &text[..text.find(bare)?];
    (before.matches(is_sign).count() <= 1 && text.matches(is_currency).count() <= 1)
        .then(|| (before.contains(MINUS), bare))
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
    use super::read;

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
