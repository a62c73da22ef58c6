//! Regular expressions that take a value out of a longer text.

use regex::Regex;

use super::likeness::pieces;
use super::selectors::Priced;
use super::tokens::endings;
use super::weights;
use crate::extract::spelt_out;

/// A text that matches itself. Unlike `regex::escape`, it leaves alone the signs that need no backslash.
pub fn literal(text: &str) -> String {
    text.chars().map(|c| if r"\.+*?()|[]{}^$".contains(c) { format!("\\{c}") } else { c.into() }).collect()
}

/// Compiles an expression for a first look. Unicode's classes take most of the time of compiling, so ranges stand in
/// for them; what is kept is then tried as it is written.
pub fn quick(pattern: &str) -> Option<Regex> {
    let ranges = [
        (r"\w", "[0-9A-Za-z_À-῿]"),
        (r"\W", r"[\x00-/:-@\[-^`{-¿‐-⁞]"),
        (r"\d", "[0-9]"),
        (r"\b", r"(?-u:\b)"),
        (r"\s", " "),
        (r"\S", "[^ ]"),
    ];
    let piece =
        |piece: &str| ranges.iter().fold(piece.to_string(), |piece, (class, range)| piece.replace(class, range));
    Regex::new(&spelt_out(pattern).split(r"\\").map(piece).collect::<Vec<_>>().join(r"\\")).ok()
}

/// An expression for the texts that have the same runs of digits and letters, and the same signs.
pub fn shape(text: &str) -> Option<String> {
    let pieces = pieces(text);
    let general = |(index, piece): (usize, &&str)| match piece.chars().next() {
        Some(first) if first.is_ascii_digit() => r"\d+".into(),
        // `Sept. 3` is as good as `May 3`.
        Some(first) if first.is_alphabetic() => {
            let rest = pieces[index + 1..].concat();
            let is_month = rest.trim_start_matches('.').strip_prefix(' ').is_some_and(starts_with_digit);
            let letters = if piece.is_ascii() { "[A-Za-z]+" } else { r"\pL+" };
            if is_month && !rest.starts_with('.') { format!(r"{letters}\.?") } else { letters.into() }
        }
        Some('.') if pieces.get(index + 1) == Some(&" ") => r"\.?".into(),
        _ => literal(piece),
    };
    let shape = (1..=16).contains(&pieces.len()).then(|| pieces.iter().enumerate().map(general).collect::<String>())?;
    let is_amount = !text.contains(char::is_alphabetic) && text.matches('.').count() <= 1 && !text.contains(['-', '/']);
    Some(if is_amount { shape.replace(r"\d+,", "").replacen(r"\d+", r"\d[\d,]*", 1) } else { shape })
}

fn starts_with_digit(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_digit())
}

/// Whether a value is a number and has more digits beside it, as `7` has in `007`. It is then another number.
pub fn cuts_number(before: &str, value: &str, after: &str) -> bool {
    let is_digit = |c: char| c.is_ascii_digit();
    value.chars().all(|c| is_digit(c) || c == '.' || c == ',')
        && ((before.ends_with(is_digit) && value.starts_with(is_digit))
            || (value.ends_with(is_digit) && after.starts_with(is_digit)))
}

/// Where a value stands in a text; as whole words if it does so anywhere.
pub fn place(text: &str, value: &str) -> Option<usize> {
    let is_apart = |&start: &usize| {
        !text[..start].ends_with(char::is_alphanumeric)
            && !text[start + value.len()..].starts_with(char::is_alphanumeric)
    };
    let starts = text.match_indices(value).map(|(start, _)| start);
    let mut starts = starts.filter(|&start| !cuts_number(&text[..start], value, &text[start + value.len()..]));
    starts.clone().find(is_apart).or_else(|| starts.next())
}

/// Expressions whose group may be `value` in `text`.
pub fn around(text: &str, value: &str) -> Vec<Priced> {
    let Some(start) = place(text, value) else { return Vec::new() };
    let (lefts, rights) = (lefts(&text[..start]), rights(&text[start + value.len()..]));
    let mut found = Vec::new();
    for (left, left_cost) in &lefts {
        let free = rights.iter().map(|(right, cost)| (format!("{left}(.+?){right}"), left_cost + cost));
        found.extend(free.map(|(pattern, cost)| (pattern.replace("(.+?)$", "(.+)"), cost)));
        found.extend((!value.contains(' ')).then(|| (format!(r"{left}(\S+)"), left_cost + weights::pattern::ONE_WORD)));
    }
    // So long a run of digits is a code, which a price or a year must not stand in for.
    found.extend(
        (value.len() > 5 && value.bytes().all(|byte| byte.is_ascii_digit()))
            .then(|| (r"\d{5,}".into(), weights::pattern::NUMBER_SHAPE)),
    );
    if let Some(shape) = shape(value) {
        let cost = if value.contains(|c: char| c.is_ascii_digit()) {
            weights::pattern::NUMBER_SHAPE
        } else {
            weights::pattern::WORD_SHAPE
        } + shape.len() as f32 / weights::pattern::LENGTH;
        found.push((shape.clone(), cost));
        found.extend(
            lefts.iter().map(|(left, price)| (format!("{left}({shape})"), cost + price + weights::price::STEP)),
        );
        found.extend(
            rights.iter().map(|(right, price)| (format!("({shape}){right}"), cost + price + weights::price::STEP)),
        );
    }
    found.extend(
        rights
            .iter()
            .filter(|_| !value.contains(' '))
            .map(|(end, cost)| (format!(r"(\S+){end}"), cost + weights::pattern::NEIGHBOUR)),
    );
    found
}

fn word_cost(text: &str) -> f32 {
    weights::pattern::WORD
        + text.len() as f32 / weights::pattern::LENGTH
        + if text.contains(|c: char| c.is_ascii_digit()) { weights::pattern::DIGITS } else { 0.0 }
}

fn lefts(before: &str) -> Vec<Priced> {
    let (text, gap) = (before.trim_end(), if before.ends_with(' ') { r"\s*" } else { "" });
    let mut found = Vec::new();
    for (number, ending) in endings(text).into_iter().enumerate() {
        let gap = if ending.ends_with(char::is_alphanumeric) { &before[text.len()..] } else { gap };
        // A dash between spaces is no hyphen.
        let lead =
            if number == 0 && text.strip_suffix(ending).is_some_and(|rest| rest.ends_with(' ')) && is_dash(ending) {
                " "
            } else {
                ""
            };
        let (mark, cost) = (format!("{lead}{}{gap}", literal(ending)), word_cost(ending));
        if number == 0 {
            found.push((format!("^(?:.*{mark})?"), cost + weights::pattern::OPTIONAL));
            found.push((format!("^(?:.*?{mark})?"), cost + weights::pattern::OPTIONAL_FIRST));
            let earlier = before.matches(&format!("{lead}{ending}{}", &before[text.len()..])).count();
            found.extend(
                (2..6)
                    .contains(&earlier)
                    .then(|| (format!("^(?:.*?{mark}){{{earlier}}}"), cost + weights::pattern::COUNTED)),
            );
        }
        found.push((mark, cost));
    }
    found.extend(shape(text).map(|shape| {
        (format!("^{shape}{gap}"), weights::pattern::NEIGHBOUR + shape.len() as f32 / weights::pattern::LENGTH)
    }));
    found.extend(text.is_empty().then(|| ("^".into(), weights::price::STEP)));
    found
}

fn is_dash(text: &str) -> bool {
    matches!(text, "-" | "–" | "—" | "/")
}

fn rights(after: &str) -> Vec<Priced> {
    let (text, gap) = (after.trim_start(), if after.starts_with(' ') { " " } else { "" });
    let pieces = pieces(text);
    let Some(first) = pieces.first() else { return vec![("$".into(), weights::price::STEP)] };
    let mark = format!("{gap}{}", if starts_with_digit(first) { r"\d".into() } else { literal(first) });
    let mut found = vec![(format!("(?:{mark}|$)"), weights::pattern::OPTIONAL), (mark, weights::pattern::SIGN)];
    let word = pieces.iter().take(3).copied().collect::<String>();
    found.extend(
        (pieces.len() > 1)
            .then(|| (format!("{gap}{}", literal(word.trim_end())), weights::pattern::WORDS_AFTER + word_cost(&word))),
    );
    found.extend(shape(text).map(|shape| {
        (format!("{gap}{shape}$"), weights::pattern::NEIGHBOUR + shape.len() as f32 / weights::pattern::LENGTH)
    }));
    found
}
