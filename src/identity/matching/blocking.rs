//! Which pairs are worth comparing.
//!
//! A block is the profiles that share a rare word, or two commoner words. Each profile is compared with the few that it
//! meets most in its blocks, so that the work grows with the number of profiles and not with its square.

use super::groups::Groups;
use super::profiles::{Profiles, Term};
use super::rows::Rows;
use super::weights::*;
use super::workers::{Cancelled, Workers};

/// Pairs of profiles in order, each with the lower number first.
pub fn candidates(profiles: &Profiles, groups: &Groups, workers: Workers) -> Result<Vec<(u32, u32)>, Cancelled> {
    let count = profiles.len();
    let largest = (BLOCK_EFFORT / count.max(1)).clamp(*BLOCK_SIZES.start(), *BLOCK_SIZES.end());
    let wanted = (COMPARISON_EFFORT / count.max(1)).clamp(*CANDIDATES.start(), *CANDIDATES.end());
    let (blocks, weights) = blocks(profiles, largest, workers)?;
    let members = blocks.iter().zip(0..).flat_map(|(block, number)| block.iter().map(move |member| (*member, number)));
    let blocks_of: Rows<u32> = Rows::gather(count, members);
    // A long text meets everything more often.
    let damping: Vec<f32> = profiles.terms.iter().map(|terms| (terms.len() as f32).sqrt().recip()).collect();

    let scratch = || (vec![0f32; count], Vec::<u32>::new(), Vec::<(f32, u32)>::new());
    let mut pairs = workers.collect(count, scratch, |(shared, met, ranked), profile, pairs| {
        let this = profile as u32;
        for &block in blocks_of.row(profiles.first_twin[profile] as usize) {
            for &other in blocks.row(block as usize) {
                if shared[other as usize] == 0.0 {
                    met.push(other);
                }
                shared[other as usize] += weights[block as usize];
            }
        }
        ranked.clear();
        for other in met.drain(..) {
            let score = std::mem::take(&mut shared[other as usize]) * damping[other as usize];
            if profiles.first_twin[other as usize] != profiles.first_twin[profile] {
                ranked.push((score, other));
            }
        }
        ranked
            .sort_unstable_by_key(|&(score, other)| (std::cmp::Reverse(score.to_bits()), other.abs_diff(this), other));
        let is_open = |other: u32| !groups.are_listed_apart(this, other);
        let best = ranked.iter().map(|(_, other)| *other).filter(|other| is_open(*other)).take(wanted);
        pairs.extend(best.map(|other| (this.min(other), this.max(other))));
        // Each copy is compared with the next few, which chains them all.
        let next = (profile + 1..count).take(MOST_TWINS);
        let twins = next.filter(|next| profiles.first_twin[*next] == profiles.first_twin[profile]);
        let has_words = !profiles.terms.row(profile).is_empty();
        pairs.extend(twins.map(|twin| (this, twin as u32)).filter(|(_, twin)| has_words && is_open(*twin)));
    })?;
    pairs.sort_unstable();
    pairs.dedup();
    Ok(pairs)
}

/// The blocks of at most `largest` profiles, and what it counts to meet in each.
fn blocks(profiles: &Profiles, largest: usize, workers: Workers) -> Result<(Rows<u32>, Vec<f32>), Cancelled> {
    let first_shared = profiles.counts.partition_point(|count| *count < 2) as u32;
    let first_common = profiles.counts.partition_point(|count| *count as usize <= largest) as u32;
    // A profile's shared words, up to the last that is paired with others.
    let keys = |profile: u32| -> &[Term] {
        let terms = profiles.terms.row(profile as usize);
        let shared = terms.partition_point(|term| term.word < first_shared);
        let common = terms.partition_point(|term| term.word < first_common);
        &terms[shared..terms.len().min(common + PAIRED_WORDS)]
    };
    // A few copies of a mention stand for all, or they would make its words too common for a block.
    let standing = (0..profiles.len() as u32)
        .filter(|profile| profile - profiles.first_twin[*profile as usize] < MOST_TWINS as u32);
    let holders = standing.flat_map(|profile| keys(profile).iter().map(move |term| (term.word, profile)));
    let holders: Rows<u32> = Rows::gather(profiles.counts.len(), holders);

    let mut blocks = Rows::default();
    let mut weights = vec![];
    let weight = |size: usize| ((profiles.len() as f32 + UNSEEN_MENTIONS) / size as f32).ln().powi(2);
    for members in holders.iter().filter(|members| (2..=largest).contains(&members.len())) {
        blocks.push(members.iter().copied());
        weights.push(weight(members.len()));
    }
    let common_words = holders.len() - first_common as usize;
    let paired = workers.batches(common_words, Vec::new, |seconds: &mut Vec<(u32, u32)>, batch| {
        let mut blocks = Rows::default();
        for word in batch.map(|place| first_common + place as u32) {
            seconds.clear();
            for &member in holders.row(word as usize) {
                seconds.extend(keys(member).iter().filter(|term| term.word > word).map(|term| (term.word, member)));
            }
            seconds.sort_unstable();
            for block in seconds.chunk_by(|a, b| a.0 == b.0).filter(|block| (2..=largest).contains(&block.len())) {
                blocks.push(block.iter().map(|(_, member)| *member));
            }
        }
        blocks
    })?;
    for batch in paired {
        for block in batch.iter() {
            blocks.push(block.iter().copied());
            weights.push(weight(block.len()) * PAIR_BLOCK_SHARE);
        }
    }
    Ok((blocks, weights))
}
