//! Exact decimal numbers. A float would lose digits of a page's long numbers.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use crate::diagnostic::limits;

/// A plain decimal such as `-1250.50`. Trailing zeros are kept for printing, and ignored in comparing.
#[derive(Clone, Debug)]
pub struct Number(Arc<str>);

impl Number {
    /// Reads SHOE's `[+-]?(\d+(\.\d+)?|\.\d+)([eE][+-]?\d+)?`.
    pub fn parse(text: &str) -> Option<Self> {
        let digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
        let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
        let (mantissa, exponent) = match unsigned.split_once(['e', 'E']) {
            Some((mantissa, exponent)) => (mantissa, exponent.parse::<i32>().ok()?),
            None => (unsigned, 0),
        };
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let well_formed = digits(whole) && digits(fraction) && !mantissa.is_empty() && !mantissa.ends_with('.');
        if !well_formed || exponent.unsigned_abs() > limits::EXPONENT {
            return None;
        }
        let mut all = format!("{whole}{fraction}");
        let point = whole.len() as i64 + i64::from(exponent);
        all.insert_str(0, &"0".repeat((-point).max(0) as usize));
        let point = point.max(0) as usize;
        all.push_str(&"0".repeat(point.saturating_sub(all.len())));
        let (whole, fraction) = all.split_at(point);
        let whole = Some(whole.trim_start_matches('0')).filter(|whole| !whole.is_empty()).unwrap_or("0");
        let sign = if text.starts_with('-') && all.bytes().any(|digit| digit != b'0') { "-" } else { "" };
        let point = if fraction.is_empty() { "" } else { "." };
        Some(Self(format!("{sign}{whole}{point}{fraction}").into()))
    }

    /// The number whose [`Number::as_str`] gave this text.
    pub(crate) fn spelt(text: &str) -> Self {
        Self(text.into())
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// The exact product, in its shortest spelling.
    pub fn times(&self, factor: &Self) -> Self {
        let digits = |number: &Self| -> Vec<u32> { number.0.chars().rev().filter_map(|c| c.to_digit(10)).collect() };
        let places = |number: &Self| number.0.split_once('.').map_or(0, |(_, fraction)| fraction.len());
        let left = digits(self);
        let right = digits(factor);
        let mut product = vec![0; left.len() + right.len()];
        for (shift, multiplier) in right.iter().enumerate().filter(|(_, digit)| **digit != 0) {
            let mut carry = 0;
            for (place, digit) in left.iter().enumerate() {
                carry += product[shift + place] + digit * multiplier;
                product[shift + place] = carry % 10;
                carry /= 10;
            }
            product[shift + left.len()] = carry;
        }
        let all: String = product.iter().rev().filter_map(|&digit| char::from_digit(digit, 10)).collect();
        let (whole, fraction) = all.split_at(all.len() - places(self) - places(factor));
        let sign = if self.0.starts_with('-') == factor.0.starts_with('-') { "" } else { "-" };
        let exact = Self::parse(&format!("{sign}{whole}.{fraction}0")).expect("digits around a point are a number");
        Self(exact.canonical().into())
    }

    /// The shortest spelling, which equal numbers share.
    pub fn canonical(&self) -> &str {
        if self.0.contains('.') { self.0.trim_end_matches('0').trim_end_matches('.') } else { &self.0 }
    }
}

impl Ord for Number {
    fn cmp(&self, other: &Self) -> Ordering {
        fn magnitude(digits: &str) -> (usize, &str) {
            (digits.find('.').unwrap_or(digits.len()), digits)
        }
        let (this, that) = (self.canonical(), other.canonical());
        match (this.strip_prefix('-'), that.strip_prefix('-')) {
            (None, None) => magnitude(this).cmp(&magnitude(that)),
            (Some(this), Some(that)) => magnitude(that).cmp(&magnitude(this)),
            (Some(_), None) => Ordering::Less,
            (None, Some(_)) => Ordering::Greater,
        }
    }
}

impl PartialOrd for Number {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Number {
    fn eq(&self, other: &Self) -> bool {
        self.canonical() == other.canonical()
    }
}

impl Eq for Number {}

impl Hash for Number {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.canonical().hash(state);
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

#[cfg(test)]
mod tests {
    use super::Number;

    fn number(text: &str) -> Number {
        Number::parse(text).unwrap()
    }

    #[test]
    fn exponents_are_written_out_and_no_digit_is_lost() {
        for (text, plain) in [("-.5e+2", "-50"), ("1e-3", "0.001"), ("+007.50", "7.50"), ("-0", "0"), ("12.5E1", "125")]
        {
            assert_eq!(number(text).as_str(), plain);
        }
        assert_eq!(number("12345678901234567890.123456789").as_str(), "12345678901234567890.123456789");
    }

    #[test]
    fn only_the_shoe_form_is_a_number() {
        for text in ["", ".", "1.", "NaN", "3,5", "1e", "--1", "1e99999", " 1", "e5"] {
            assert!(Number::parse(text).is_none(), "{text}");
        }
    }

    #[test]
    fn a_product_is_that_of_the_integers_with_the_point_moved() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..500 {
            let [left, right] = [(); 2].map(|()| i128::from(rng.i64(..) >> rng.u8(..64)));
            let [up, down] = [(); 2].map(|()| rng.i32(-25..25));
            let product = number(&format!("{left}e{up}")).times(&number(&format!("{right}e{down}")));
            assert_eq!(product.as_str(), number(&format!("{}e{}", left * right, up + down)).canonical());
        }
    }

    #[test]
    fn numbers_compare_as_numbers() {
        assert_eq!(number("2"), number("2.0"));
        let rising = ["-10", "-9.5", "-0.1", "0", "0.05", "0.5", "9", "10", "10.01", "100"].map(number);
        assert!(rising.is_sorted_by(|a, b| a < b));
    }
}
