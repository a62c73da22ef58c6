//! The tokens and labels that stand before and after a value.

use super::letters::Letters;
use super::likeness::pieces;
use super::selectors::Priced;
use super::weights;
use crate::diagnostic::Span;
use crate::page::{Kind, Name, Page, Tag};

/// The most words of a text's end that make a token.
const MOST_WORDS: usize = 3;
/// The texts before a value among which its label is sought.
const LABEL_REACH: usize = 5;

/// The most tags in one token.
const MOST_TAGS: usize = 10;
/// The most characters in a label.
const LONGEST_LABEL: usize = 40;

/// A tag with no attributes, which matches it with any.
pub fn bare(page: &Page, tag: &Tag) -> String {
    format!("<{}{}>", if tag.kind == Kind::Close { "/" } else { "" }, page.name_of(tag).to_ascii_lowercase())
}

/// A start tag with one attribute, for each that may set it apart.
pub fn marked(page: &Page, tag: &Tag) -> Vec<String> {
    let telling = ["class", "id", "bgcolor", "valign", "size", "src"].into_iter().filter(|_| tag.kind == Kind::Open);
    let given = telling.filter_map(|name| Some((name, page.attribute(tag, name)?.text())));
    let usable = given.filter(|(_, value)| value.len() < 40 && !value.contains(['"', '&', '<', '>']));
    usable.map(|(name, value)| format!("<{} {name}=\"{value}\">", page.name_of(tag).to_ascii_lowercase())).collect()
}

pub fn escaped(text: &str) -> String {
    text.replace('<', "&lt;").replace('>', "&gt;")
}

/// The cost of trusting a text to be the same in every record.
fn text_cost(text: &str) -> f32 {
    let digits = if text.contains(|c: char| c.is_ascii_digit()) { weights::token::DIGITS } else { 0.0 };
    digits
        + if text.ends_with(':') { 0.0 } else { weights::token::NO_LABEL }
        + if text.contains(char::is_alphabetic) { 0.0 } else { weights::token::NO_LABEL }
}

/// The last sign, the last few words, and all of a short text.
pub fn endings(text: &str) -> Vec<&str> {
    let sign = pieces(text).pop().filter(|piece| !piece.starts_with(char::is_alphanumeric));
    let words = text.rmatch_indices(' ').take(MOST_WORDS).map(|(space, _)| &text[space + 1..]);
    let mut found: Vec<&str> = sign.into_iter().chain(words).chain([text]).collect();
    found.retain(|ending| (1..=LONGEST_LABEL).contains(&ending.len()));
    found.dedup();
    found
}

/// The text in the same run before a span, or else the run before it with the tags between.
fn lead_up<'p>(page: &'p Page, letters: &Letters, value: Span, scope: Span) -> (String, Vec<&'p Tag>) {
    let own = letters.run_at(value.start());
    let is_inside = letters.runs.get(own).is_some_and(|run| run.start() < value.start());
    let run = if is_inside { Some(own) } else { own.checked_sub(1) }.map(|run| letters.runs[run]).unwrap_or_default();
    let run = run.within(Span::new(scope.start(), value.start()));
    let tags = page.tags_in(Span::new(run.end(), value.start())).map(|(_, tag)| tag);
    let line = page.view().lines(run).pop().unwrap_or_default();
    (page.text(line).into(), tags.filter(|tag| tag.kind != Kind::Skipped).collect())
}

/// Tokens that end where a value starts.
pub fn starts(page: &Page, letters: &Letters, value: Span, scope: Span) -> Vec<Priced> {
    let (text, tags) = lead_up(page, letters, value, scope);
    let joined = |tags: &[&Tag]| tags.iter().map(|tag| bare(page, tag)).collect::<String>();
    let mut found = Vec::new();
    for taken in 1..=tags.len().min(4) {
        let (first, rest) = (tags[tags.len() - taken], joined(&tags[tags.len() - taken + 1..]));
        found.push((bare(page, first) + &rest, weights::token::TAG + weights::token::EACH_TAG * taken as f32));
        found.extend(
            marked(page, first)
                .into_iter()
                .map(|tag| (tag + &rest, weights::token::MARKED_TAG + weights::token::EACH_TAG * taken as f32)),
        );
    }
    if tags.len() <= MOST_TAGS {
        // A year or a number that the examples share is data, and will change.
        let is_number = |text: &str| text.contains(char::is_numeric) && !text.contains(char::is_alphabetic);
        for ending in endings(&text).into_iter().filter(|ending| !is_number(ending)) {
            let cost = weights::token::TEXT
                + text_cost(ending)
                + weights::token::TAG_AFTER_TEXT * tags.len() as f32
                + if ending == text { 0.0 } else { weights::token::PART_OF_TEXT };
            found.push((escaped(ending) + &joined(&tags), cost));
            found.extend((!tags.is_empty()).then(|| (escaped(ending), cost - weights::price::STEP)));
        }
    }
    found
}

/// Tokens that start where a value ends. A lone `<` stands for any tag.
pub fn ends(page: &Page, letters: &Letters, value: Span, scope: Span) -> Vec<Priced> {
    let run = letters.runs.get(letters.run_at(value.end().saturating_sub(1))).copied().unwrap_or_default();
    let after = page.text(Span::new(value.end(), run.end().min(scope.end()).min(line_end(page, value.end()))));
    if let Some(piece) = pieces(&after).first() {
        let is_spaced = letters.text(Span::new(value.end(), value.end() + 1)).is_empty();
        let spaced = is_spaced.then(|| (format!(" {}", escaped(piece)), weights::token::END + text_cost(piece) / 2.0));
        return spaced
            .into_iter()
            .chain([(escaped(piece), weights::token::UNSPACED_END + text_cost(piece) / 2.0)])
            .collect();
    }
    let next = letters.runs.get(letters.run_at(value.end())).map_or(scope.end(), |run| run.start().min(scope.end()));
    let tags = page.tags_in(Span::new(value.end(), next)).filter(|(_, tag)| tag.kind != Kind::Skipped).take(2);
    tags.map(|(_, tag)| (bare(page, tag), weights::token::END)).chain([("<".into(), weights::price::ANY_TAG)]).collect()
}

fn line_end(page: &Page, at: usize) -> usize {
    page.source().text().ceil_char_boundary(at + 200)
}

/// Whether a short text in such an element is often a label, even without a colon.
pub fn is_label_element(name: Name) -> bool {
    name.is_cell() || name.is_heading() || matches!(name, Name::Dt | Name::B | Name::Strong)
}

/// The texts before a value that may be its label.
pub fn labels(page: &Page, letters: &Letters, value: Span, scope: Span) -> Vec<Priced> {
    let own = letters.run_at(value.start());
    let runs = letters.runs.iter().take(own + 1).rev().take(LABEL_REACH);
    let before = runs.map(|run| run.within(Span::new(scope.start(), value.start()))).filter(|run| !run.is_empty());
    let mut found = Vec::new();
    for (distance, run) in before.enumerate() {
        let text = page.text(page.view().lines(run).pop().unwrap_or_default());
        let (name, has_colon) = text.rsplit_once(':').map_or((&*text, false), |(name, _)| (name.trim(), true));
        let names = endings(name).into_iter().filter(|ending| has_colon || *ending == name);
        let is_set_off = page.tree().around(run.start()).take(2).any(|id| is_label_element(page.tree()[id].name));
        let cost = if has_colon {
            weights::token::LABEL
        } else if is_set_off {
            weights::token::BOLD_LABEL
        } else {
            weights::token::PLAIN_LABEL
        } + weights::token::LABEL_DISTANCE * distance as f32;
        found.extend(names.filter(|name| name.starts_with(char::is_alphabetic)).map(|ending| {
            (
                ending.to_string(),
                cost + text_cost(ending) - weights::token::NO_LABEL
                    + if ending == name { 0.0 } else { weights::token::PART_OF_TEXT },
            )
        }));
    }
    found
}
