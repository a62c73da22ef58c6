//! Claims in plain sentences.

use rustc_hash::FxHashMap;

use crate::model::{Claim, Instance, Symbol, Term};

/// Whether a claim gives an instance the text that people know it by.
pub fn is_naming(symbol: &Symbol) -> bool {
    ["name", "fullName", "label"].contains(&symbol.name())
}

/// `researchInterest` is `research interest`.
fn words(symbol: &Symbol) -> String {
    let (mut words, mut previous) = (String::new(), ' ');
    for c in symbol.name().chars() {
        words.extend((c.is_uppercase() && previous.is_lowercase()).then_some(' '));
        words.extend(if "-_".contains(c) { ' ' } else { c }.to_lowercase());
        previous = c;
    }
    words
}

pub fn sentences(instances: &[Instance]) -> Vec<String> {
    let claims = || instances.iter().flat_map(|instance| &instance.claims);
    let names: FxHashMap<&Term, &Term> = claims()
        .filter(|claim| is_naming(&claim.symbol) && claim.arguments.len() == 2)
        .map(|claim| (&claim.arguments[0], &claim.arguments[1]))
        .collect();
    let say = |term: &Term| match (names.get(term), term) {
        (Some(name), _) => name.text().into_owned(),
        (_, Term::Key(key)) if key.starts_with("file:") => key.rsplit('/').next().unwrap_or(key).into(),
        (_, Term::Constant(symbol)) => symbol.name().into(),
        (_, Term::Text(text)) => format!("“{text}”"),
        (_, Term::Date(date)) => date.to_string(),
        (_, other) => other.text().into_owned(),
    };
    let sentence = |claim: &Claim| {
        let (words, arguments) = (words(&claim.symbol), claim.arguments.iter().map(say).collect::<Vec<_>>());
        let is_verb = words
            .split(' ')
            .next()
            .is_some_and(|word| word.ends_with('s') && !word.ends_with("ss") && !word.ends_with("rs"));
        match &arguments[..] {
            [member] if words.starts_with(['a', 'e', 'i', 'o']) => format!("{member} is an {words}."),
            [member] => format!("{member} is a {words}."),
            [first, second] if words.ends_with(" of") || words.ends_with(" in") || words.ends_with(" by") => {
                format!("{first} is {words} {second}.")
            }
            [first, second] if is_verb => format!("{first} {words} {second}."),
            [first, second] if words.ends_with(" from") => format!("{first} has a {words} {second}."),
            [first, second] => format!("The {words} of {first} is {second}."),
            all => format!("“{words}” holds of {}.", all.join(", ")),
        }
    };
    claims().map(sentence).collect()
}
