//! How two words that are not equal resemble each other.

use super::profiles::{Kind, Term};
use super::rows::Rows;
use super::spelling::is_within;
use super::weights::*;

/// A resemblance, with the credit for it.
pub enum Near {
    /// One is mistyped or cut short.
    Alike(f32),
    /// The shorter is a part of the longer, of which other words may be other parts.
    Inside(f32),
}

/// Most pairs are ruled out by their lengths and sets of letters, before `words` is asked for their spelling.
#[inline]
pub fn nearness(short: &Term, long: &Term, words: &Rows<u8>) -> Option<Near> {
    let strange = short.letters & !long.letters;
    // Each slip brings at most one letter that the other word lacks.
    let more_than_one = strange & strange.wrapping_sub(1);
    let slips = match long.length {
        0..SHORTEST_MISTYPED => 0,
        SHORTEST_MISTYPED..SHORTEST_TWICE_MISTYPED => 1,
        _ => 2,
    };
    let may_be_slip = match slips {
        _ if long.length - short.length > slips => false,
        1 => more_than_one == 0,
        2 => more_than_one & more_than_one.wrapping_sub(1) == 0,
        _ => false,
    };
    let is_in_column = short.column == long.column;
    let may_be_inside = strange == 0 && (short.length > 2 || is_in_column);
    let may_share_stem = short.kind == Kind::Code
        && long.kind == Kind::Code
        && short.length > SHORTEST_CODE
        && strange.count_ones() <= 2;
    if !may_be_slip && !may_be_inside && !may_share_stem {
        return None;
    }
    let (a, b) = (words.row(short.word as usize), words.row(long.word as usize));
    let is_word = short.kind == Kind::Letters && long.kind == Kind::Letters;
    if may_be_slip && is_word && is_within(a, b, usize::from(slips)) {
        return Some(Near::Alike(WORD_SLIP_CREDIT));
    }
    if may_be_inside {
        if is_word && is_in_column && b.starts_with(a) && a.len() < 3 {
            return Some(Near::Alike(INITIAL_CREDIT));
        }
        let is_inside = match long.kind {
            Kind::Code => a.len() > 1 && b.windows(a.len()).any(|part| part == a),
            _ => a.len() > 2 && (b.starts_with(a) || b.ends_with(a)),
        };
        if is_inside {
            return Some(Near::Inside(PART_CREDIT));
        }
    }
    if may_be_slip && !is_word && short.rarity.max(long.rarity) > RARE && is_within(a, b, 1) {
        return Some(Near::Alike(NUMBER_SLIP_CREDIT));
    }
    let stem = a.iter().zip(b).take_while(|(a, b)| a == b).count();
    (may_share_stem && stem >= usize::from(SHORTEST_CODE))
        .then(|| Near::Alike(NUMBER_SLIP_CREDIT * stem as f32 / b.len() as f32))
}
