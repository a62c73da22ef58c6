//! The keys that would read a refused value, such as `locale`, `units` and `partial`.
//!
//! The readers of values try such keys on the text, and name those that work in their finding's help. They are taken
//! from there, so that the studio offers exactly what the command advises.

use rustc_hash::FxHashSet;
use serde_json::{Value, json};

use super::Draft;
use super::preview::Trial;
use crate::diagnostic::{Error, Finding, Span, quoted};
use crate::model::Term;
use crate::studio::Studio;
use crate::wrapper::CONVENTION_KEYS;
use crate::yaml::blocks::parse;
use crate::yaml::edit::{self, Step::Key};

/// Keys, each with its value in YAML, that together read a value.
pub type Remedy = Vec<(String, String)>;

/// Those that a finding advises. Keys that it joins by "and" are one remedy.
pub fn advised(finding: &Finding) -> Vec<Remedy> {
    let pieces: Vec<&str> = finding.help().unwrap_or_default().split('`').collect();
    let mut remedies: Vec<Remedy> = Vec::new();
    for piece in pieces.chunks_exact(2) {
        let [words, code] = [piece[0], piece[1]];
        let Some((key, value)) = code.split_once(": ").filter(|_| !words.ends_with("as in ")) else { continue };
        match remedies.last_mut().filter(|_| words == " and ") {
            Some(remedy) => remedy.push((key.into(), value.into())),
            None => remedies.push(vec![(key.into(), value.into())]),
        }
    }
    remedies.retain(|remedy| remedy.iter().all(|(key, _)| CONVENTION_KEYS.iter().any(|known| known.name == key)));
    remedies.into_iter().flat_map(with_each_partial).collect()
}

/// Where `partial: keep` reads a date, so do `start` and `end`.
fn with_each_partial(remedy: Remedy) -> Vec<Remedy> {
    let Some(place) = remedy.iter().position(|(key, value)| key == "partial" && value == "keep") else {
        return vec![remedy];
    };
    let with = |value: &str| {
        let mut other = remedy.clone();
        other[place].1 = value.into();
        other
    };
    ["keep", "start", "end"].map(with).into()
}

/// How many of a field's values are refused, with the first that has a remedy. `null` if none is.
pub fn refusal(trial: &Trial<'_>, field: &str) -> Value {
    let topic = Some(format!("`{field}`"));
    let refusals = || trial.findings.iter().filter(|finding| finding.is_error() && finding.topic() == topic);
    let Some(shown) = refusals().find(|finding| !advised(finding).is_empty()).or(refusals().next()) else {
        return Value::Null;
    };
    json!({"count": refusals().count(), "message": shown.message(), "help": shown.help(), "remedies": advised(shown)})
}

/// The draft's text with a remedy for a field.
pub fn apply(studio: &Studio, draft: &Draft, field: &str, remedy: &Remedy) -> Result<String, Error> {
    // To give an entry to a column of a table, or to a field that is included, would change which fields there are.
    let has_entry = parse(&draft.text)?.get("fields").is_some_and(|fields| fields.get(field).is_some());
    let owner = if has_entry { &[Key("fields"), Key(field)][..] } else { &[] };
    let mut text = draft.text.clone();
    for (key, value) in remedy {
        text = edit::set(&text, &[owner, &[Key(key)]].concat(), value.trim())?;
    }
    let remedied = Draft { text, ..draft.clone() };
    let read = other_values(studio, &remedied, field)?;
    if !has_entry && let Some(lost) = other_values(studio, draft, field)?.difference(&read).min() {
        let message =
            format!("`{field}` has no entry of its own, and for the whole wrapper this changes {}", quoted(&lost.text));
        return Err(Finding::error("usage", message)
            .advise("list the fields under `fields`, then give it to this one")
            .into());
    }
    Ok(remedied.text)
}

/// A value at its place on the page. A text that stays the same may still be claimed as another number.
#[derive(PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Placed {
    span: Span,
    is_claimed: bool,
    text: String,
}

/// What a draft reads and claims on its page, but for one field's values.
fn other_values(studio: &Studio, draft: &Draft, field: &str) -> Result<FxHashSet<Placed>, Error> {
    let wrapper = draft.wrapper(studio)?;
    let opened = draft.open(studio, &wrapper)?;
    let trial = Trial::new(&wrapper, &opened);
    let own = trial.columns.get_index_of(field).into_iter().flat_map(|column| trial.column(column));
    let own: FxHashSet<Span> = own.flat_map(|value| value.items()).map(|item| item.span).collect();
    let kept = trial.records.iter().filter(|record| !record.is_rejected);
    let values = kept.flat_map(|record| &record.values).map(|value| Placed {
        span: value.span,
        is_claimed: false,
        text: value.datum.text().into_owned(),
    });
    let claims = trial.claims.instances.iter().flat_map(|instance| &instance.claims).map(|claim| Placed {
        span: claim.span,
        is_claimed: true,
        text: claim.arguments.last().map(Term::text).unwrap_or_default().into_owned(),
    });
    Ok(values.chain(claims).filter(|placed| !own.contains(&placed.span)).collect())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::value::{Conventions, number, written_date};

    fn spelt(finding: &Finding) -> Vec<String> {
        let spell =
            |remedy: Remedy| Vec::from_iter(remedy.iter().map(|(key, value)| format!("{key}: {value}"))).join(", ");
        advised(finding).into_iter().map(spell).collect()
    }

    #[test]
    fn the_keys_that_the_readers_advise_are_offered() {
        let of_date = |text| spelt(&written_date(text, &Conventions::default()).unwrap_err());
        let of_number = |text| spelt(&number(text, &Conventions::default()).unwrap_err());
        assert_eq!(of_date("3. März 1997"), ["locale: de"]);
        assert_eq!(of_date("03/04/1997"), ["dates: dmy", "dates: mdy"]);
        assert_eq!(of_date("März 1997"), ["keep", "start", "end"].map(|end| format!("locale: de, partial: {end}")));
        assert_eq!(of_number("12%"), ["units: {'%': 0.01}"]);
        assert_eq!(of_number("(1,204)"), ["negative: brackets"]);
        assert!(of_date("soon").is_empty() && of_number("3:07").is_empty());
    }
}
