//! Labels that are short where they can be, and never the same for two things.

use rustc_hash::FxHashMap;

/// Characters that are kept at each end of a long label.
const KEPT: usize = 20;

/// A label for each name and its key.
pub fn distinct(things: &[(String, String)]) -> Vec<String> {
    let mut labels: Vec<String> = things.iter().map(|(name, _)| shortened(name)).collect();
    let fuller_forms: [fn(&str, &str) -> String; 4] = [
        |name, _| name.into(),
        |name, key| format!("{name} ({})", end_of(key, 1)),
        |name, key| format!("{name} ({})", end_of(key, 2)),
        |name, key| format!("{name} ({key})"),
    ];
    for fuller in fuller_forms {
        let mut uses: FxHashMap<String, usize> = FxHashMap::default();
        labels.iter().for_each(|label| *uses.entry(label.clone()).or_default() += 1);
        for (label, (name, key)) in labels.iter_mut().zip(things).filter(|(label, _)| uses[&**label] > 1) {
            *label = fuller(name, key);
        }
    }
    labels
}

fn shortened(name: &str) -> String {
    let characters: Vec<char> = name.chars().collect();
    if characters.len() <= 2 * KEPT + 1 {
        return name.into();
    }
    characters[..KEPT].iter().chain(&['…']).chain(&characters[characters.len() - KEPT..]).collect()
}

/// The last parts of a key.
fn end_of(key: &str, parts: usize) -> &str {
    let mut separators = key.trim_end_matches('/').rmatch_indices(['/', '#']);
    separators.nth(parts - 1).map_or(key, |(at, _)| &key[at + 1..])
}

/// About how many pixels a label takes in the drawing's font.
pub fn width(label: &str) -> f64 {
    let width = |c: char| match c {
        '\u{1100}'.. => 13.5,
        'm' | 'w' | 'M' | 'W' | '@' | '%' => 12.5,
        _ if c.is_uppercase() => 9.6,
        _ => 7.6,
    };
    label.chars().map(width).sum()
}
