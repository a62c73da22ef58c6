//! Where likeness parts the mentions of one thing from those of its neighbours.
//!
//! Join the profiles into a tree by their likest pairs. The tree has a branch for each repeated mention, of high
//! likeness, and one from each thing to the nearest other, of low likeness. The border lies between the two humps.

use super::compare::Agreed;
use super::weights::*;

const STEPS: usize = 100;

/// `pairs` are two profiles and their likeness.
pub fn border(profiles: usize, pairs: impl Iterator<Item = (u32, u32, f32)>) -> f32 {
    let mut pairs: Vec<_> =
        pairs.map(|(left, right, likeness)| (left, right, (likeness * STEPS as f32) as u8)).collect();
    pairs.sort_by_key(|(_, _, step)| std::cmp::Reverse(*step));
    let mut parents: Vec<u32> = (0..profiles as u32).collect();
    let mut branches = [0u32; STEPS + 1];
    for (left, right, step) in pairs {
        let (left, right) = (root(&mut parents, left), root(&mut parents, right));
        if left != right {
            parents[left as usize] = right;
            branches[usize::from(step).min(STEPS)] += 1;
        }
    }
    let likeness = |step: usize| (step as f32 + 0.5) / STEPS as f32;
    let bell = |distance: f32, width: f32| (-(distance / width).powi(2) / 2.0).exp();
    let cost = |border: f32| {
        let near =
            branches.iter().enumerate().map(|(step, count)| *count as f32 * bell(likeness(step) - border, GAP_WIDTH));
        (near.sum::<f32>() + GAP_NOISE) / bell(border - USUAL_BORDER, BORDER_SPREAD)
    };
    (0..STEPS)
        .map(likeness)
        .filter(|border| BORDERS.contains(border))
        .min_by(|a, b| cost(*a).total_cmp(&cost(*b)))
        .unwrap_or(USUAL_BORDER)
}

/// Whether chance explains all agreement between different things, so that no border is needed.
///
/// Neighbours are many, and grow fewer as evidence grows. Partners grow more, and few of them lie below the border.
pub fn has_no_neighbours(pairs: impl Iterator<Item = Agreed> + Clone, border: f32) -> bool {
    let beyond_chance = pairs.filter(|pair| pair.beyond_chance > 0.0);
    let in_band = |band: usize| {
        beyond_chance.clone().filter(|pair| (pair.beyond_chance / EVIDENCE_BAND) as usize == band).count() as f32
    };
    let below = beyond_chance.clone().filter(|pair| pair.likeness < border).count() as f32;
    let grows = in_band(0) <= in_band(1) && 2.0 * in_band(0) + GAP_NOISE < in_band(2);
    grows && below < STRAGGLERS * beyond_chance.count() as f32
}

fn root(parents: &mut [u32], mut profile: u32) -> u32 {
    while parents[profile as usize] != profile {
        parents[profile as usize] = parents[parents[profile as usize] as usize];
        profile = parents[profile as usize];
    }
    profile
}
