//! How much a text looks like the known values of a field.

use super::weights;

/// The known values that a text is compared with.
const MODELS: usize = 12;

/// The most signs of a mask that are compared.
const MASK_LENGTH: usize = 32;

pub struct Likeness {
    known: Vec<Look>,
    /// How far a value's mask may stray, from 0 for dates and codes to near 1 for prose.
    freedom: f32,
    /// The first and the last piece, where values that differ share them: a `$`, a `pdf`.
    affixes: [Option<String>; 2],
}

struct Look {
    mask: Vec<char>,
    length: f32,
    /// The share of digits among its letters and digits.
    digits: f32,
}

/// A text's runs of digits, runs of letters, runs of spaces, and single signs.
pub fn pieces(text: &str) -> Vec<&str> {
    let class = |c: char| [c.is_ascii_digit(), c.is_alphabetic(), c.is_whitespace()].iter().position(|&is| is);
    let (mut pieces, mut rest) = (Vec::new(), text);
    while let Some(first) = rest.chars().next() {
        let run = rest.find(|c| class(c) != class(first)).unwrap_or(rest.len());
        let (piece, after) = rest.split_at(if class(first).is_some() { run } else { first.len_utf8() });
        pieces.push(piece);
        rest = after;
    }
    pieces
}

impl Look {
    fn of(text: &str) -> Self {
        let signs = text.chars().filter(|c| !c.is_whitespace());
        let mut mask: Vec<char> = signs
            .map(|c| {
                if c.is_alphabetic() {
                    'a'
                } else if c.is_ascii_digit() {
                    '9'
                } else {
                    c
                }
            })
            .collect();
        let (length, share) = (mask.len() as f32, |sign: char| mask.iter().filter(|&&own| own == sign).count() as f32);
        let digits = share('9') / (share('9') + share('a')).max(1.0);
        mask.dedup();
        mask.truncate(MASK_LENGTH);
        Self { mask, length, digits }
    }

    fn mask_likeness(&self, other: &Self) -> f32 {
        let longer = self.mask.len().max(other.mask.len()).max(1);
        1.0 - strsim::generic_levenshtein(&self.mask, &other.mask) as f32 / longer as f32
    }
}

impl Likeness {
    pub fn new(mut texts: Vec<&str>) -> Self {
        texts.retain(|text| !text.is_empty());
        texts.sort_unstable();
        texts.dedup();
        let known: Vec<Look> = super::probe::spread(&texts, MODELS).into_iter().map(Look::of).collect();
        let pairs = known.iter().zip(known.iter().skip(1));
        let variety = pairs.map(|(one, other)| 1.0 - one.mask_likeness(other)).fold(0.0, f32::max);
        let is_prose = known.iter().any(|look| look.digits < weights::look::PROSE_DIGITS);
        let shared = |end: usize| {
            let first = affix(texts.first()?, end);
            (texts.len() > 1 && texts.iter().all(|text| affix(text, end) == first)).then(|| first.to_string())
        };
        let freedom = if is_prose {
            weights::look::PROSE_FREEDOM
        } else {
            variety.clamp(weights::look::LEAST_FREEDOM, weights::look::MOST_FREEDOM)
        };
        Self { known, freedom, affixes: [shared(0), shared(1)] }
    }

    /// From 0 to 1.
    pub fn of(&self, text: &str) -> f32 {
        if self.known.is_empty() {
            return 1.0;
        }
        let look = Look::of(text);
        let best = |measure: &dyn Fn(&Look) -> f32| self.known.iter().map(measure).fold(0.0, f32::max);
        let mask = self.freedom + (1.0 - self.freedom) * best(&|known| known.mask_likeness(&look));
        let digits = best(&|known| 1.0 - (known.digits - look.digits).abs());
        let ratio = best(&|known| {
            (known.length.min(look.length) + weights::look::LENGTH_SMOOTHING)
                / (known.length.max(look.length) + weights::look::LENGTH_SMOOTHING)
        });
        let lacks = |sign: char| !look.mask.contains(&sign) && self.known.iter().all(|at| at.mask.contains(&sign));
        let lacking =
            [('9', weights::look::NO_DIGIT), ('a', weights::look::NO_LETTER), ('@', weights::look::NO_AT_SIGN)]
                .into_iter()
                .filter(|(sign, _)| lacks(*sign));
        let strays = (0..2).filter(|&end| self.affixes[end].as_ref().is_some_and(|own| own != affix(text, end)));
        let length = (ratio
            * if self.freedom > weights::look::MOST_FREEDOM {
                weights::look::PROSE_LENGTH
            } else {
                weights::look::CODE_LENGTH
            })
        .min(1.0)
        .powf(weights::look::LENGTH_POWER);
        (weights::look::MASK * mask + (1.0 - weights::look::MASK) * digits)
            * length
            * lacking.map(|(_, factor)| factor).product::<f32>()
            * weights::look::OTHER_AFFIX.powi(strays.count() as i32)
    }
}

fn affix(text: &str, end: usize) -> &str {
    let pieces = pieces(text);
    let piece = if end == 0 { pieces.first() } else { pieces.last() };
    piece.map_or("", |piece| if piece.starts_with(|c: char| c.is_ascii_digit()) { "9" } else { piece })
}

/// The words of a name, a label or a class, in lower case: `hasISBN_13` is `has`, `isbn`, `13`.
pub fn words(name: &str) -> Vec<String> {
    let mut spaced = String::new();
    for letter in name.chars() {
        if letter.is_uppercase() && spaced.ends_with(char::is_lowercase) {
            spaced.push(' ');
        }
        spaced.push(letter);
    }
    pieces(&spaced)
        .into_iter()
        .filter(|piece| piece.starts_with(char::is_alphanumeric))
        .map(str::to_lowercase)
        .collect()
}

/// Whether a text holds a word of a field's name.
pub fn mentions(text: &str, field: &str) -> bool {
    let text = text.to_lowercase();
    words(field).iter().any(|word| word.len() > 2 && text.contains(word))
}
