//! Finds the mentions that name one thing, with no labelled examples and no threshold.
//!
//! | Step | Files |
//! |---|---|
//! | Read values as words and names | `mentions`, `profiles`, `spelling`, `vocabulary`, `person`, `names` |
//! | Join what decisions and identifying values settle | `settle`, `groups` |
//! | Choose the pairs to compare | `blocking` |
//! | Compare each pair word by word | `compare`, `nearness`, `model` |
//! | Learn what agreement is worth | `scoring`, `valley`, `calibration`, `regression`, `rivals` |
//! | Join the likely pairs, and say why | `assemble`, `reasons` |
//!
//! Every weight and limit is in `weights`. This folder uses nothing else of the crate.

mod assemble;
mod blocking;
mod calibration;
mod compare;
mod groups;
mod identifiers;
mod mentions;
mod model;
mod names;
mod nearness;
mod person;
mod profiles;
mod reasons;
mod regression;
mod rivals;
mod rows;
mod scoring;
mod settle;
mod spelling;
#[cfg(test)]
mod tests;
mod valley;
mod vocabulary;
mod weights;
mod workers;

pub use self::spelling::is_placeholder;
use groups::Groups;
pub use mentions::{Column, Comparison, Evidence, Mentions, Value};
use profiles::Profiles;
use scoring::Scorer;
use workers::{Cancelled, Workers};

/// What the user has laid down. Mentions go by the numbers that [`Mentions::add`] gave.
#[derive(Clone, Debug, Default)]
pub struct Rules {
    /// Pairs that are one thing, even if they are on one list.
    pub same: Vec<(u32, u32)>,
    /// Pairs that are two things.
    pub different: Vec<(u32, u32)>,
    /// The score, from 0 to 1, from which a pair is one thing.
    pub cutoff: Option<f64>,
    /// How many threads may work.
    pub threads: usize,
}

/// What became of a pair.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verdict {
    /// The two are one thing.
    Same,
    /// It could go either way, so they are left apart.
    Unsure,
}

/// Two mentions that are, or may be, one thing.
#[derive(Clone, Debug, PartialEq)]
pub struct Pair {
    /// The mention that was added first.
    pub left: u32,
    /// The other.
    pub right: u32,
    /// Whether they were joined.
    pub verdict: Verdict,
    /// The estimated chance, from 0 to 1, that they are one thing.
    pub score: f64,
    /// The reason, in a user's words.
    pub why: String,
}

/// A value of a column that settles, which so many things share that it settles nothing.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CommonValue {
    /// The number of its column.
    pub column: usize,
    /// The value.
    pub value: String,
    /// How many mentions have it.
    pub count: usize,
    /// The first of them.
    pub first: u32,
}

/// The outcome of matching.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Matches {
    /// By `left`, then `right`. The things are the connected components of the `Same` pairs, which form no circle.
    pub pairs: Vec<Pair>,
    /// By column, then value.
    pub common: Vec<CommonValue>,
}

/// Matches the mentions. The result is empty if `is_cancelled` ended the work.
pub fn find(mentions: Mentions, rules: &Rules, is_cancelled: &(dyn Fn() -> bool + Sync)) -> Matches {
    try_find(mentions, rules, Workers { threads: rules.threads, is_cancelled }).unwrap_or_default()
}

fn try_find(mentions: Mentions, rules: &Rules, workers: Workers) -> Result<Matches, Cancelled> {
    let (table, lists) = mentions.into_table();
    let order = profiles::content_order(&table);
    let mut profile_of = vec![0; order.len()];
    order.iter().zip(0..).for_each(|(mention, profile)| profile_of[*mention as usize] = profile);
    let of_profiles = |pairs: &[(u32, u32)]| {
        let pairs = pairs.iter().map(|(left, right)| (profile_of[*left as usize], profile_of[*right as usize]));
        let mut pairs: Vec<_> = pairs.map(|(left, right)| (left.min(right), left.max(right))).collect();
        pairs.sort_unstable();
        pairs.dedup();
        pairs
    };
    let shared = settle::shared_values(&table, &order);
    let identifiers = identifiers::Identifiers::new(&table, &order);
    let profiles = Profiles::new(table, order, workers)?;
    let lists_of = |profile: u32| lists.row(profiles.mentions[profile as usize] as usize);
    let mut groups = Groups::new(&profiles, lists_of, &of_profiles(&rules.different));

    let mut pairs = settle::apply_decisions(&of_profiles(&rules.same), &mut groups);
    let settled = settle::apply_values(shared, &profiles, &mut groups);
    pairs.extend(settled.pairs);

    let candidates = blocking::candidates(&profiles, &groups, workers)?;
    let (scorer, links) = Scorer::learn(&profiles, &groups, &settled.hints, candidates, workers)?;
    let outcomes = assemble::assemble(links, &scorer, &mut groups, rules.cutoff, workers)?;
    drop(groups);
    pairs.extend(reasons::explain(&outcomes, &scorer, &settled.hints, &identifiers, workers)?);

    for pair in &mut pairs {
        let (left, right) = (profiles.mentions[pair.left as usize], profiles.mentions[pair.right as usize]);
        (pair.left, pair.right) = (left.min(right), left.max(right));
    }
    pairs.sort_by_key(|pair| (pair.left, pair.right));
    pairs.dedup_by_key(|pair| (pair.left, pair.right));
    Ok(Matches { pairs, common: settled.common })
}
