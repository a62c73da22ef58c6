//! Says in a user's words why two mentions are, or may be, one thing.

use super::assemble::{Doubt, Outcome};
use super::compare::Comparer;
use super::identifiers::Identifiers;
use super::profiles::{Profiles, column_bit};
use super::scoring::Scorer;
use super::settle::Hints;
use super::weights::*;
use super::workers::{Cancelled, Workers};
use super::{Pair, Verdict};

/// The outcomes as pairs of profiles.
pub fn explain(
    outcomes: &[Outcome],
    scorer: &Scorer,
    hints: &Hints,
    identifiers: &Identifiers,
    workers: Workers,
) -> Result<Vec<Pair>, Cancelled> {
    let profiles = scorer.profiles;
    workers.collect(
        outcomes.len(),
        || scorer.comparer(),
        |comparer, at, pairs| {
            let Outcome { left, right, score, doubt } = outcomes[at];
            let is_in_order = profiles.mentions[left as usize] < profiles.mentions[right as usize];
            let (left, right) = if is_in_order { (left, right) } else { (right, left) };
            let hint = hints.get(&(left.min(right), left.max(right))).copied();
            let mut clauses = name_clauses(profiles, left, right);
            clauses.extend(column_clauses(profiles, comparer, left, right, hint));
            let differing = (0..profiles.columns.len()).filter(|&column| identifiers.differ(column, left, right));
            clauses.extend(differing.map(|column| format!("{} differs", profiles.columns[column].name)));
            clauses.extend(doubt.map(|doubt| match doubt {
                Doubt::Weak => "too little to be sure".to_owned(),
                Doubt::Rivals(1) => "fits 1 other as well".to_owned(),
                Doubt::Rivals(others) => format!("fits {others} others as well"),
                Doubt::BothTorn => "could be any of several".to_owned(),
                Doubt::GroupsDisagree => "their other mentions disagree".to_owned(),
            }));
            let verdict = if doubt.is_none() { Verdict::Same } else { Verdict::Unsure };
            pairs.push(Pair { left, right, verdict, score: f64::from(score), why: clauses.join("; ") });
        },
    )
}

fn name_clauses(profiles: &Profiles, left: u32, right: u32) -> Vec<String> {
    let fittings = profiles.census.compare(profiles.names.row(left as usize), profiles.names.row(right as usize));
    let clauses = fittings.flatten().map(|fitting| {
        let column = &profiles.columns[usize::from(fitting.left.column)].name;
        match (&fitting.left.text, &fitting.right.text) {
            (left, right) if left == right => format!("{column}: both are `{left}`"),
            (left, right) => format!("{column}: `{left}` fits `{right}`"),
        }
    });
    clauses.collect()
}

/// Such as `office, phone are equal` and `title differs`. `hint` is a column that settles and is equal.
fn column_clauses(
    profiles: &Profiles,
    comparer: &mut Comparer,
    left: u32,
    right: u32,
    hint: Option<usize>,
) -> Vec<String> {
    comparer.align(left, right);
    // For each column: the credit of its words, their number, and whether both mentions fill it.
    let mut tallies = vec![(0.0, 0.0, false); profiles.columns.len()];
    for (term, credit, other_filled) in comparer.sides().into_iter().flatten() {
        let (found, words, is_in_both) = &mut tallies[usize::from(term.column)];
        *found += credit;
        *words += 1.0;
        *is_in_both |= other_filled & column_bit(term.column) != 0;
    }
    let mut equal: Vec<&str> = hint.iter().map(|column| profiles.columns[*column].name.as_str()).collect();
    let mut alike = vec![];
    let mut unlike = vec![];
    for (column, (found, words, is_in_both)) in profiles.columns.iter().zip(tallies) {
        if is_in_both && found == words {
            equal.push(&column.name);
        } else if found > words * ALIKE {
            alike.push(column.name.as_str());
        } else if is_in_both {
            unlike.push(column.name.as_str());
        }
    }
    let kinds = [(equal, "is equal", "are equal"), (alike, "is alike", "are alike"), (unlike, "differs", "differ")];
    let clauses = kinds.into_iter().filter(|(columns, ..)| !columns.is_empty());
    clauses
        .map(|(columns, one, many)| format!("{} {}", columns.join(", "), if columns.len() == 1 { one } else { many }))
        .collect()
}
