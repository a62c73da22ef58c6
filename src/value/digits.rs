//! The decimal digits of all scripts.

use icu_properties::CodePointMapData;
use icu_properties::props::GeneralCategory;

/// The ASCII digit for a digit of any script, such as `٣` or `३`; any other character as it is.
pub fn western(character: char) -> char {
    let is_digit = |code: u32| CodePointMapData::<GeneralCategory>::new().get32(code) == GeneralCategory::DecimalNumber;
    if character.is_ascii() || !is_digit(character.into()) {
        return character;
    }
    // Unicode keeps each script's ten digits in a row, from zero.
    let earlier = (0..u32::from(character)).rev().take_while(|&code| is_digit(code)).count();
    char::from(b'0' + (earlier % 10) as u8)
}

/// The ASCII digit or minus for a superscript one; any other character as it is.
pub fn lowered(character: char) -> char {
    let place = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻".chars().position(|raised| raised == character);
    place.map_or(character, |place| b"0123456789-"[place].into())
}
