//! Regular expressions that know a value by what it is and by what its neighbours are, whatever their length.
//!
//! Those of `patterns` copy the very signs of one example, which suits a template. People vary them.

use super::kinds::{Kind, SPELLINGS, Spelling, is_person};
use super::patterns::{literal, place};
use super::selectors::Priced;
use super::weights::cut as price;

/// The signs with which a value is joined to the next.
const TRAILING: &str = r"[ ,.:;-]*$";
/// A text up to the first full stop that follows no initial.
const SENTENCE: &str = r".+?[^ .]{2}";

/// The numbers of sentences or commas before a value that an expression may count.
const COUNTED: std::ops::RangeInclusive<usize> = 2..=3;

/// The readings of what stands beside a value that are tried.
const NEIGHBOURS: usize = 2;

/// The expression that only takes the joining signs off a text.
pub fn trimming() -> String {
    format!("^(.+?){TRAILING}")
}

/// Expressions whose group may be `value` in `text`.
pub fn around(text: &str, value: &str) -> Vec<Priced> {
    let Some(start) = place(text, value) else { return Vec::new() };
    let (before, after) = (&text[..start], &text[start + value.len()..]);
    let openings = openings(before, value);
    let mut found = Vec::new();
    for (opening, cost) in &openings {
        found.extend(bodies(value, after).into_iter().map(|(body, more)| (format!("{opening}{body}"), cost + more)));
    }
    let own = Kind::of(value);
    // Other records may spell out the names that this one shortens.
    let is_own = |kind: Kind| Some(kind) == own || (kind == Kind::Names && own == Some(Kind::Authors));
    for Spelling { pattern, kind, .. } in
        SPELLINGS.iter().filter(|spelling| is_own(spelling.kind) && spelling.fits(value))
    {
        let cost = if *kind == Kind::Names { price::LOOSE_KIND } else { price::KIND };
        found.push((pattern.to_string(), cost));
        found.extend(has_words(before).then(|| (format!(".*({pattern})"), cost + price::SIGN)));
        found.extend(openings.iter().map(|(opening, more)| (format!("{opening}({pattern})"), cost + more)));
        let sign = after.chars().next().filter(|sign| sign.is_ascii_punctuation());
        found.extend(sign.map(|sign| (format!("({pattern}){}", literal(&sign.to_string())), cost + price::SIGN)));
    }
    found
}

fn has_words(text: &str) -> bool {
    text.contains(char::is_alphanumeric)
}

/// Expressions that end where the value starts.
fn openings(before: &str, value: &str) -> Vec<Priced> {
    if !has_words(before) {
        let exact = before.is_empty().then(|| ("^".into(), 0.0));
        let lenient = value.starts_with(char::is_alphanumeric).then(|| (r"^\W*".into(), price::TRIM));
        return exact.into_iter().chain(lenient).collect();
    }
    let words = before.trim_end_matches(|c: char| !c.is_alphanumeric());
    let signs = &before[words.len()..];
    let mut found = Vec::new();
    let is_next = |range: &std::ops::Range<usize>| !has_words(&before[range.end..]);
    let neighbours = SPELLINGS.iter().filter_map(|spelling| Some((spelling, spelling.find_all(before).find(is_next)?)));
    let mut neighbours: Vec<_> = neighbours.collect();
    // The longest reading is the likeliest: a date, and not the number that ends it.
    neighbours.sort_by_key(|(_, range)| range.start);
    for (spelling, range) in neighbours.into_iter().take(NEIGHBOURS) {
        let anchor = if has_words(&before[..range.start]) { "" } else { r"^\W*" };
        let cost = if spelling.kind == Kind::Names { price::LOOSE_KIND } else { price::KIND };
        found.push((format!("{anchor}{}", spelling.passing()), cost));
        // Some records may lack it.
        found.extend((range.start == 0).then(|| (format!("^(?:{})?", spelling.passing()), cost + price::SIGN)));
    }
    if signs.contains('.') {
        let sentences = before.match_indices(". ").filter(|(at, _)| is_long_word(&before[..*at])).count();
        found.push((format!(r"^{SENTENCE}\.\W+"), price::SIGN));
        found.extend(
            COUNTED.contains(&sentences).then(|| (format!(r"^(?:{SENTENCE}\.\W+){{{sentences}}}"), price::COUNT)),
        );
    }
    for sign in ["\"", "“", "``", "(", "[", "<", ":", ";", " - ", "--", ",", ")", "]"] {
        if signs.contains(sign) {
            let spelt = literal(sign);
            let is_first = !words.contains(sign);
            let reach = if is_first { "" } else { "^.*" };
            found.push((format!(r"{reach}{spelt}\W*"), if is_first { price::SIGN } else { price::COUNT }));
        }
    }
    let commas = before.matches(',').count();
    found.extend(
        (signs.contains(',') && COUNTED.contains(&commas))
            .then(|| (format!(r"^(?:[^,]*,){{{commas}}}\W*"), price::COMMAS)),
    );
    found.extend(signs.contains(['"', '\'']).then(|| (r#"(?:".+?"|``.+?'')\W*"#.into(), price::KIND)));
    found.extend((!words.contains(' ')).then(|| (r"^\S+ \W*".into(), price::KIND)));
    let word = words.rsplit(' ').next().filter(|word| word.chars().all(char::is_lowercase) || *word == "In");
    found.extend(word.map(|word| (format!(r"\b{word}\W+"), price::KIND)));
    found
}

fn is_long_word(text: &str) -> bool {
    text.rsplit([' ', '.']).next().is_some_and(|word| word.len() > 1)
}

/// Expressions for the value, as a group, and for what ends it.
fn bodies(value: &str, after: &str) -> Vec<Priced> {
    let up_to = |stop: &str| format!("(.+?)(?:{stop}|{TRAILING})");
    let rest = after.trim_start_matches(|c: char| !c.is_alphanumeric());
    let signs = &after[..after.len() - rest.len()];
    let mut found = Vec::new();
    if rest.is_empty() {
        found.push((format!("(.+?){TRAILING}"), price::TRIM));
        found.extend(after.is_empty().then(|| ("(.+)".into(), 0.0)));
    }
    // Other records may go on with a remark. Where a text has no known form, such a remark may well be a part of it.
    if rest.is_empty() && (is_person(value) || Kind::of(value).is_some()) {
        found.extend([r" ?[(\[<]", r" ?[,(\[<]| -+ "].map(|stop| (up_to(stop), price::REMARK)));
    }
    if signs.contains('.') || rest.is_empty() {
        found.push((format!(r"({SENTENCE})(?:\.+ |{TRAILING})"), price::SIGN));
    }
    if signs.contains(['.', ',']) {
        found.push((format!(r"({SENTENCE})(?:[.,] |{TRAILING})"), price::SIGN + price::TRIM));
        found.push((up_to(r",| \("), price::SIGN + price::TRIM));
    }
    // `Quill, Ada, Professor`
    if signs.contains(',') && value.matches(',').count() == 1 {
        found.push(("([^,]+,[^,]+)".into(), price::KIND));
    }
    if signs.contains(['"', '”']) || signs.contains("''") {
        found.push((r#"(.+?)[ ,.]*(?:["”]|'')"#.into(), price::TRIM));
    }
    for sign in ["\"", "“", "``", "(", "[", "<", ":", ";", " - ", "--", ",", ")", "]", ">"] {
        if signs.contains(sign) {
            let joining = if ",:;".contains(sign) { "" } else { "[ ,.:]*" };
            found.push((up_to(&format!("{joining}{}", literal(sign))), price::SIGN));
        }
    }
    for spelling in SPELLINGS.iter().filter(|spelling| spelling.at_start(rest).is_some()).take(NEIGHBOURS) {
        let cost = if spelling.kind == Kind::Names { price::LOOSE_KIND } else { price::KIND };
        let stop = if spelling.kind == Kind::Number { r"\d" } else { spelling.pattern };
        found.push((up_to(&format!(r"[ ,.:;(<\[-]+{stop}")), cost + price::TRIM));
    }
    let word = rest.split(|c: char| !c.is_alphabetic()).next().filter(|word| word.len() > 1);
    found.extend(word.map(|word| (up_to(&format!(r"[ ,.:;(-]+{word}\b")), price::COUNT)));
    found
}
