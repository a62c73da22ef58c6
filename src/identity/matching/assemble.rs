//! Joins the likely pairs into groups, the surest first, and collects those that could go either way.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::compare::Comparer;
use super::groups::Groups;
use super::rivals::{Link, Rivals, chance};
use super::scoring::Scorer;
use super::weights::*;
use super::workers::{Cancelled, Workers};

/// Why a pair was not joined.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Doubt {
    /// The evidence does not suffice.
    Weak,
    /// One of the two fits so many other things as well.
    Rivals(usize),
    /// Both fit several things, and need not be the same one of them.
    BothTorn,
    /// Other mentions of the two do not agree.
    GroupsDisagree,
}

#[derive(Clone, Copy)]
pub struct Outcome {
    pub left: u32,
    pub right: u32,
    pub score: f32,
    pub doubt: Option<Doubt>,
}

pub fn assemble(
    mut links: Vec<Link>,
    scorer: &Scorer,
    groups: &mut Groups,
    cutoff: Option<f64>,
    workers: Workers,
) -> Result<Vec<Outcome>, Cancelled> {
    let same = cutoff.map_or(SAME, |cutoff| cutoff as f32);
    let unsure = UNSURE.min(same);
    let mut comparer = scorer.comparer();
    let mut joined = vec![];
    let mut doubted = vec![];
    links.retain(|link| link.odds > NEGLIGIBLE_ODDS || chance(link.odds) >= same);
    // What one round joins can rule out a rival, and so decide a pair in the next.
    for _ in 0..ASSEMBLY_ROUNDS {
        links.retain(|link| !groups.are_one(link.left, link.right) && !groups.differ(link.left, link.right));
        let rivals = Rivals::new(&links, groups, scorer.profiles.len(), workers)?;
        let odds = rivals.contest(&links);
        let torn = torn(&links, &odds, &rivals, groups, scorer.profiles.len(), same);
        let mut order: Vec<usize> =
            (0..links.len()).filter(|at| chance(odds[*at]) >= unsure || torn[*at].is_some()).collect();
        order.sort_by(|a, b| odds[*b].total_cmp(&odds[*a]));
        let earlier = joined.len();
        doubted.clear();
        for (step, at) in order.into_iter().enumerate() {
            if step % 4096 == 0 {
                workers.check()?;
            }
            let Link { left, right, .. } = links[at];
            if groups.are_one(left, right) || groups.differ(left, right) {
                continue;
            }
            let score = chance(odds[at]);
            let doubt = match torn[at] {
                Some(doubt) => Some(doubt),
                None if score < same => Some(Doubt::Weak),
                None => {
                    (!groups_agree(links[at], groups, scorer, &mut comparer, same)).then_some(Doubt::GroupsDisagree)
                }
            };
            if doubt.is_none() {
                groups.join(left, right);
                joined.push(Outcome { left, right, score, doubt });
            } else {
                doubted.push(Outcome { left, right, score: if score < same { score } else { score.min(0.5) }, doubt });
            }
        }
        if joined.len() == earlier {
            break;
        }
    }
    // One pair tells of the doubt between two groups.
    let mut told = FxHashSet::default();
    doubted.retain(|outcome| {
        let (left, right) = (groups.root(outcome.left), groups.root(outcome.right));
        left != right && !groups.differ(left, right) && told.insert((left.min(right), left.max(right)))
    });
    joined.extend(doubted);
    Ok(joined)
}

/// For each link, the doubt that comes from a mention that fits several things about as well.
fn torn(
    links: &[Link],
    odds: &[f32],
    rivals: &Rivals,
    groups: &Groups,
    profiles: usize,
    same: f32,
) -> Vec<Option<Doubt>> {
    let mut doubts = vec![None; links.len()];
    let mut things = vec![];
    for profile in 0..profiles {
        let far = |at: usize| groups.root(links[at].left ^ links[at].right ^ profile as u32);
        let mut strongest_open = f32::NEG_INFINITY;
        for (at, others) in rivals.at(profile) {
            if chance(links[at].odds) < same || chance(odds[at]) >= same {
                continue;
            }
            let others: SmallVec<[usize; 8]> = others.collect();
            if others.iter().any(|other| odds[*other] > odds[at] + CLEAR_LEAD) || chance(odds[at]) < FAINT {
                continue;
            }
            things.clear();
            things.extend(others.iter().filter(|other| odds[**other] > odds[at] - CLEAR_LEAD).map(|other| far(*other)));
            things.sort_unstable();
            things.dedup();
            if !things.is_empty() {
                doubts[at] = Some(Doubt::Rivals(things.len()));
                strongest_open = strongest_open.max(links[at].odds);
            }
        }
        // Two mentions of `W. Tern` have no rival in each other, but one may be Wen and the other Will.
        for (at, _) in rivals.at(profile).filter(|(at, _)| links[*at].odds < strongest_open + CLEAR_LEAD) {
            if chance(odds[at]) >= same {
                doubts[at].get_or_insert(Doubt::BothTorn);
            }
        }
    }
    doubts
}

/// Whether the groups that a link would join agree on the whole. One vague mention can fit two unlike things.
fn groups_agree(link: Link, groups: &Groups, scorer: &Scorer, comparer: &mut Comparer, same: f32) -> bool {
    let (left, right) = (groups.sample(link.left), groups.sample(link.right));
    if left.len() == 1 && right.len() == 1 {
        return true;
    }
    let pairs = left.iter().flat_map(|left| right.iter().map(move |right| (*left, *right)));
    // Names that still conflict here are second names of one of the two.
    let pairs = pairs.filter(|(left, right)| !scorer.profiles.names_conflict(*left, *right));
    let odds: Vec<f32> = pairs.filter_map(|(left, right)| scorer.odds(comparer, left, right)).collect();
    chance(odds.iter().sum::<f32>() / odds.len().max(1) as f32) >= same
}
