//! Words: how text is cut into them, and when two spellings may be one word.

use unicode_normalization::char::is_combining_mark;

pub fn is_in_word(letter: char) -> bool {
    letter.is_alphanumeric() || (!letter.is_ascii() && is_combining_mark(letter))
}

/// Whether a letter is of a script that puts no spaces between words: Thai, Lao, kana and Han.
fn is_unspaced(letter: char) -> bool {
    matches!(letter, '\u{0e00}'..='\u{0eff}' | '\u{3040}'..='\u{30ff}' | '\u{3400}'..='\u{9fff}')
}

/// Gives each word of folded text. A code or number is one word however it is punctuated: `kx-th12/b` is `kxth12b`.
pub fn each_word(folded: &str, mut take: impl FnMut(&str)) {
    let joins = |letter| matches!(letter, '-' | '/' | '.' | '‐' | '–');
    for run in folded.split(|letter| !is_in_word(letter) && !joins(letter)) {
        if run.contains(joins) && run.bytes().any(|byte| byte.is_ascii_digit()) {
            take(&run.replace(joins, ""));
            continue;
        }
        for word in run.split(joins).filter(|word| !word.is_empty()) {
            if word.is_ascii() || !word.chars().any(is_unspaced) || word.chars().count() == 1 {
                take(word);
                continue;
            }
            // Each two neighbouring letters stand for a word.
            let starts: Vec<usize> = word.char_indices().map(|(at, _)| at).chain([word.len()]).collect();
            starts.windows(3).for_each(|three| take(&word[three[0]..three[2]]));
        }
    }
}

/// The set of a word's bytes, roughly. It rules out most pairs of words before their letters are read.
pub fn letter_set(word: &[u8]) -> u32 {
    // Ten digits and 26 letters share 32 bits, so four digits take those of rare letters.
    const DIGITS: [u8; 10] = [26, 27, 28, 29, 30, 31, b'j' - b'a', b'q' - b'a', b'x' - b'a', b'z' - b'a'];
    let place = |byte: u8| match byte {
        b'0'..=b'9' => DIGITS[usize::from(byte - b'0')],
        _ => byte.wrapping_sub(b'a') % 32,
    };
    word.iter().fold(0, |set, &byte| set | 1 << place(byte))
}

/// Whether at most `slips` letters were added, dropped, changed or swapped with a neighbour.
pub fn is_within<T: PartialEq>(a: &[T], b: &[T], slips: usize) -> bool {
    if a.len().abs_diff(b.len()) > slips {
        return false;
    }
    let shared = a.iter().zip(b).take_while(|(a, b)| a == b).count();
    let (a, b) = (&a[shared..], &b[shared..]);
    if a.is_empty() || b.is_empty() {
        return true;
    }
    let Some(rest) = slips.checked_sub(1) else { return false };
    let is_swap = a.len() > 1 && b.len() > 1 && a[0] == b[1] && a[1] == b[0];
    is_within(&a[1..], &b[1..], rest)
        || is_within(&a[1..], b, rest)
        || is_within(a, &b[1..], rest)
        || (is_swap && is_within(&a[2..], &b[2..], rest))
}

/// Whether a text only stands where a name or an identifier is not known.
pub fn is_placeholder(text: &str) -> bool {
    const WORDS: &[&str] =
        &["", "anon", "anonymous", "na", "nn", "none", "null", "staff", "tba", "tbc", "tbd", "unknown", "vacant"];
    const PHRASES: &[&str] = &[
        "notapplicable",
        "notavailable",
        "notknown",
        "thestaff",
        "tobeannounced",
        "tobearranged",
        "tobeconfirmed",
        "tobedetermined",
    ];
    let letters = || text.chars().filter(|letter| letter.is_alphanumeric()).map(|letter| letter.to_ascii_lowercase());
    WORDS.iter().chain(PHRASES).any(|word| letters().eq(word.chars()))
}
