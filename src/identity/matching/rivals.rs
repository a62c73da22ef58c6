//! Pairs that exclude each other.
//!
//! If a mention fits two things that differ, it is at most one of them. Belief propagation shares out the chances: a
//! pair loses as much as its rivals are likely, and a rival that has a better partner elsewhere is no threat. With two
//! lists this is one-to-one assignment, and unlike a best assignment it shows where the choice was close.

use super::groups::Groups;
use super::rows::Rows;
use super::weights::*;
use super::workers::{Cancelled, Workers};

/// Two profiles that may be one thing.
#[derive(Clone, Copy)]
pub struct Link {
    pub left: u32,
    pub right: u32,
    /// The logarithm of the odds, with no regard to other links.
    pub odds: f32,
}

impl Link {
    /// The logarithm of the odds, given the chance that each end is free.
    pub fn contested(self, [left, right]: [f64; 2]) -> f32 {
        self.odds.min(MOST_ODDS) + (left * right).ln() as f32
    }
}

/// Each link has two ends: `2 * n` at its left profile and `2 * n + 1` at its right.
pub struct Rivals {
    /// The ends at each profile, the strongest first.
    ends: Rows<u32>,
    /// For each item of `ends`, a bit for each of the first ends in its row that is its rival.
    rivals: Vec<u32>,
}

const STRONGEST: usize = u32::BITS as usize;

fn far_profile(links: &[Link], end: u32) -> u32 {
    let link = links[end as usize / 2];
    if end.is_multiple_of(2) { link.right } else { link.left }
}

fn set_bits(mut bits: u32) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let bit = (bits != 0).then(|| bits.trailing_zeros() as usize)?;
        bits &= bits - 1;
        Some(bit)
    })
}

impl Rivals {
    pub fn new(links: &[Link], groups: &Groups, profiles: usize, workers: Workers) -> Result<Self, Cancelled> {
        let ends = links.iter().zip(0..).flat_map(|(link, n)| [(link.left, 2 * n), (link.right, 2 * n + 1)]);
        let mut ends: Rows<u32> = Rows::gather(profiles, ends);
        let odds = |end: &u32| links[*end as usize / 2].odds;
        (0..profiles).for_each(|profile| ends.row_mut(profile).sort_by(|a, b| odds(b).total_cmp(&odds(a))));
        let rivals = workers.collect(
            profiles,
            || (),
            |(), profile, rivals: &mut Vec<u32>| {
                let row = ends.row(profile);
                let start = rivals.len();
                rivals.resize(start + row.len(), 0);
                for (place, &end) in row.iter().enumerate() {
                    for (earlier, &other) in row[..place.min(STRONGEST)].iter().enumerate() {
                        if groups.differ(far_profile(links, end), far_profile(links, other)) {
                            rivals[start + place] |= 1 << earlier;
                            rivals[start + earlier] |= 1u32.checked_shl(place as u32).unwrap_or(0);
                        }
                    }
                }
            },
        )?;
        Ok(Self { ends, rivals })
    }

    /// The share of ends that have a rival.
    pub fn contested_share(&self) -> f32 {
        self.rivals.iter().filter(|bits| **bits != 0).count() as f32 / self.rivals.len().max(1) as f32
    }

    /// Each link at a profile, the strongest first, with the links that are its rivals there.
    pub fn at(&self, profile: usize) -> impl Iterator<Item = (usize, impl Iterator<Item = usize>)> {
        let row = self.ends.row(profile);
        let ends = row.iter().zip(&self.rivals[self.ends.span(profile)]);
        ends.map(move |(end, bits)| (*end as usize / 2, set_bits(*bits).map(move |place| row[place] as usize / 2)))
    }

    /// For each link, the chance that each of its ends is not taken by a rival.
    pub fn freedom(&self, links: &[Link]) -> Vec<[f64; 2]> {
        let odds: Vec<f64> = links.iter().map(|link| f64::from(link.odds.min(MOST_ODDS)).exp()).collect();
        let mut free = vec![[1.0; 2]; links.len()];
        let is_contested = |profile: &usize| self.rivals[self.ends.span(*profile)].iter().any(|bits| *bits != 0);
        let contested: Vec<usize> = (0..self.ends.len()).filter(is_contested).collect();
        let mut claims = [0.0; STRONGEST];
        for _ in 0..PROPAGATION_ROUNDS {
            // Each round reads only the last one's results, so that equal rivals stay equal.
            let earlier = free.clone();
            for &profile in &contested {
                let row = self.ends.row(profile);
                for (claim, &end) in claims.iter_mut().zip(row) {
                    *claim = odds[end as usize / 2] * earlier[end as usize / 2][1 - end as usize % 2];
                }
                for (&end, &bits) in row.iter().zip(&self.rivals[self.ends.span(profile)]) {
                    let claimed: f64 = set_bits(bits).map(|place| claims[place]).sum();
                    free[end as usize / 2][end as usize % 2] = 1.0 / (1.0 + claimed);
                }
            }
        }
        free
    }

    /// The logarithm of each link's odds in view of its rivals.
    pub fn contest(&self, links: &[Link]) -> Vec<f32> {
        links.iter().zip(self.freedom(links)).map(|(link, free)| link.contested(free)).collect()
    }
}

/// The chance that goes with the logarithm of odds.
pub fn chance(odds: f32) -> f32 {
    1.0 / (1.0 + (-odds).exp())
}
