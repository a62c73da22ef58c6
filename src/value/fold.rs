//! Texts in the form in which names are compared.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// Writes `text` in lower case, without accents and apostrophes, and with one kind of dash.
pub fn fold(text: &str, folded: &mut String) {
    folded.clear();
    if text.is_ascii() && !text.contains('\'') {
        folded.push_str(text);
        folded.make_ascii_lowercase();
        return;
    }
    let mut takes_accents = false;
    for letter in text.nfkd().flat_map(char::to_lowercase) {
        // In scripts beyond Latin, Greek, Cyrillic, Hebrew and Arabic a mark is a vowel or makes another letter.
        if is_combining_mark(letter) && takes_accents {
            continue;
        }
        takes_accents = letter < '\u{0700}';
        match letter {
            '\'' | '’' | '‘' | 'ʼ' | '\u{ad}' => {}
            '‐' | '‒' | '–' | '—' => folded.push('-'),
            'ß' => folded.push_str("ss"),
            'æ' => folded.push_str("ae"),
            'œ' => folded.push_str("oe"),
            'þ' => folded.push_str("th"),
            'ø' => folded.push('o'),
            'ł' => folded.push('l'),
            'đ' | 'ð' => folded.push('d'),
            'ı' => folded.push('i'),
            'ς' => folded.push('σ'),
            _ => folded.push(letter),
        }
    }
}
