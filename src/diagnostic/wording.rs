//! The phrases that messages share.

/// How many characters of a user's text a message quotes.
const QUOTED: usize = 60;
/// How many items a message lists.
const LISTED: usize = 20;

/// A user's text between backticks, shortened if it is long.
pub fn quoted(text: &str) -> String {
    match text.char_indices().nth(QUOTED) {
        Some((cut, _)) => format!("`{}…`", &text[..cut]),
        None => format!("`{text}`"),
    }
}

/// A text with a stand-in for each control character but the line feed and the tab, since a terminal would obey it.
pub fn printable(text: &str) -> String {
    text.replace(|c: char| c.is_control() && !matches!(c, '\n' | '\t'), "\u{FFFD}")
}

/// `1 page`, `2 pages`, `2 ontologies`.
pub fn count(number: usize, noun: &str) -> String {
    match (number, noun.strip_suffix('y').filter(|stem| !stem.ends_with('e'))) {
        (1, _) => format!("1 {noun}"),
        (_, Some(stem)) => format!("{number} {stem}ies"),
        (_, None) => format!("{number} {noun}s"),
    }
}

/// `a → b → a`, for some names of which the last leads back to the first.
pub fn circle<T: std::fmt::Display>(names: impl IntoIterator<Item = T>) -> String {
    let names: Vec<String> = names.into_iter().map(|name| name.to_string()).collect();
    Vec::from_iter(names.iter().chain(names.first()).map(String::as_str)).join(" → ")
}

/// Quoted names with commas between.
pub fn listing<T: AsRef<str>>(names: impl IntoIterator<Item = T>) -> String {
    let mut names = names.into_iter();
    let shown: Vec<String> = names.by_ref().take(LISTED).map(|name| quoted(name.as_ref())).collect();
    match names.count() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}

/// The candidate that `wrong` is most likely a misspelling of.
pub fn nearest<T: AsRef<str>>(wrong: &str, candidates: impl IntoIterator<Item = T>) -> Option<T> {
    let wrong = wrong.to_lowercase();
    let allowed = wrong.chars().count().div_ceil(3).min(8);
    let scored = candidates.into_iter().filter_map(|candidate| {
        let name = candidate.as_ref().to_lowercase();
        let comparable = name.len().abs_diff(wrong.len()) <= 4 * allowed;
        let distance = comparable.then(|| strsim::osa_distance(&wrong, &name))?;
        (distance <= allowed && distance < wrong.len().max(1)).then_some((distance, candidate))
    });
    scored.min_by(|a, b| (a.0, a.1.as_ref()).cmp(&(b.0, b.1.as_ref()))).map(|(_, candidate)| candidate)
}

/// Help for an unknown name: the nearest candidate, else all of them under the plural `kind`.
pub fn suggestion<T: AsRef<str>>(wrong: &str, kind: &str, candidates: impl IntoIterator<Item = T>) -> String {
    let candidates: Vec<T> = candidates.into_iter().collect();
    match nearest(wrong, &candidates) {
        Some(name) => format!("did you mean `{}`?", name.as_ref()),
        None if candidates.is_empty() => format!("there are no {kind}"),
        None => format!("the {kind} are {}", listing(&candidates)),
    }
}
