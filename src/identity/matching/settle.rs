//! What needs no weighing: the user's decisions, and equal values that identify a thing.
//!
//! The pairs that this file gives are of profiles.

use std::collections::BTreeMap;

use super::groups::Groups;
use super::mentions::{Evidence, Table, Value};
use super::profiles::Profiles;
use super::spelling::is_placeholder;
use super::weights::*;
use super::{CommonValue, Pair, Verdict};

/// A value that several profiles have in a column that settles.
pub struct SharedValue {
    column: usize,
    value: String,
    holders: Vec<u32>,
}

/// Pairs that share a value which would settle it, had not two things that differ that value too. With its column.
pub type Hints = BTreeMap<(u32, u32), usize>;

#[derive(Default)]
pub struct Settled {
    pub pairs: Vec<Pair>,
    pub common: Vec<CommonValue>,
    pub hints: Hints,
}

/// `order` gives the mention of each profile.
pub fn shared_values(table: &Table, order: &[u32]) -> Vec<SharedValue> {
    let settles = |column: usize| table.columns[column].evidence == Evidence::Settles;
    if !(0..table.columns.len()).any(settles) {
        return vec![];
    }
    let mut values = vec![];
    for (&mention, profile) in order.iter().zip(0u32..) {
        let settling = table.values(mention).filter(|(column, _)| settles(*column));
        values.extend(settling.map(|(column, Value::Text(text) | Value::Canonical(text))| (column, text, profile)));
    }
    values.sort_unstable();
    values.dedup();
    let shared = values.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)).filter(|holders| holders.len() > 1);
    let shared = shared.map(|holders| SharedValue {
        column: holders[0].0,
        value: holders[0].1.to_owned(),
        holders: holders.iter().map(|(_, _, profile)| *profile).collect(),
    });
    shared.collect()
}

pub fn apply_decisions(same: &[(u32, u32)], groups: &mut Groups) -> Vec<Pair> {
    let mut pairs = vec![];
    for &(left, right) in same {
        if groups.are_one(left, right) {
            continue;
        }
        pairs.push(if groups.are_decided_apart(left, right) {
            Pair {
                left,
                right,
                verdict: Verdict::Unsure,
                score: 0.5,
                why: "your decisions contradict each other".into(),
            }
        } else {
            groups.join(left, right);
            Pair { left, right, verdict: Verdict::Same, score: 1.0, why: "your decision".into() }
        });
    }
    pairs
}

pub fn apply_values(shared: Vec<SharedValue>, profiles: &Profiles, groups: &mut Groups) -> Settled {
    let mut settled = Settled::default();
    for SharedValue { column, value, holders } in shared {
        if is_placeholder(&value) || is_common(&holders, profiles, groups) {
            let first = holders.iter().map(|holder| profiles.mentions[*holder as usize]).min().unwrap_or_default();
            settled.common.push(CommonValue { column, value, count: holders.len(), first });
            continue;
        }
        let name = &profiles.columns[column].name;
        // One holder of each side of a dispute is enough to show it, and many holders must not make many pairs.
        let mut disputing =
            holders.iter().flat_map(|left| holders.iter().take(MANY_HOLDERS).map(|right| (*left, *right)));
        if let Some((left, right)) = disputing.find(|(left, right)| groups.are_listed_apart(*left, *right)) {
            if !groups.are_decided_apart(left, right) {
                let why = format!("{name} is equal, but they are listed as two");
                settled.pairs.push(Pair { left, right, verdict: Verdict::Unsure, score: 0.5, why });
            }
            for (place, &right) in holders.iter().enumerate() {
                let earlier = &holders[..place.min(MANY_HOLDERS)];
                settled.hints.extend(earlier.iter().map(|left| ((*left, right), column)));
            }
            continue;
        }
        let left = holders[0];
        for &right in &holders[1..] {
            if groups.are_one(left, right) || groups.are_listed_apart(left, right) {
                continue;
            }
            let (score, why) = match groups.differ(left, right) {
                true => (SETTLED_DESPITE_NAMES, format!("{name} is equal, though the names differ")),
                false => (1.0, format!("{name} is equal")),
            };
            groups.join(left, right);
            settled.pairs.push(Pair { left, right, verdict: Verdict::Same, score, why });
        }
    }
    settled
}

/// A value is common if several things that are known to differ have it, or very many that no name shows to be one.
fn is_common(holders: &[u32], profiles: &Profiles, groups: &Groups) -> bool {
    let mut distinct = vec![];
    for &holder in holders {
        if distinct.iter().all(|other| groups.differ(holder, *other)) {
            distinct.push(holder);
        }
        if distinct.len() == DISTINCT_HOLDERS {
            return true;
        }
    }
    let nameless = holders.iter().filter(|holder| profiles.names.row(**holder as usize).is_empty()).count();
    nameless > MANY_HOLDERS || (holders.len() > MANY_HOLDERS && distinct.len() > 1)
}
