//! Which pairs are worth comparing.
//!
//! A block is the profiles that share a rare word, or two commoner words. Each profile is compared with the few that it
//! meets most in its blocks, so that the work grows with the number of profiles and not with its square.

use std::cmp::Reverse;

use super::groups::Groups;
use super::profiles::Profiles;
use super::rows::Rows;
use super::weights::*;
use super::workers::{Cancelled, Workers};

/// Where a block's members lie among those of all blocks. Each member keeps a copy, so it is small.
#[derive(Clone, Copy, Default)]
struct Block {
    start: u32,
    size: u16,
    is_of_two_words: bool,
}

#[derive(Default)]
struct Blocks {
    blocks: Vec<Block>,
    members: Vec<u32>,
}

impl Blocks {
    fn add(&mut self, members: impl ExactSizeIterator<Item = u32>, is_of_two_words: bool) {
        self.blocks.push(Block { start: self.members.len() as u32, size: members.len() as u16, is_of_two_words });
        self.members.extend(members);
    }

    fn append(&mut self, other: Self) {
        self.blocks.extend(
            other.blocks.iter().map(|block| Block { start: block.start + self.members.len() as u32, ..*block }),
        );
        self.members.extend(other.members);
    }

    fn members(&self, block: &Block) -> &[u32] {
        &self.members[block.start as usize..][..usize::from(block.size)]
    }
}

/// How much another profile shares with the one in hand, beside what else is needed to rank it.
struct Tally {
    shared: f32,
    /// A long text meets everything more often.
    damping: f32,
    first_twin: u32,
}

/// Pairs of profiles in order, each with the lower number first.
pub fn candidates(profiles: &Profiles, groups: &Groups, workers: Workers) -> Result<Vec<(u32, u32)>, Cancelled> {
    let count = profiles.len();
    let largest = (BLOCK_EFFORT / count.max(1)).clamp(*BLOCK_SIZES.start(), *BLOCK_SIZES.end());
    let afforded = COMPARISON_EFFORT / count.max(1);
    let wanted = afforded.clamp(*CANDIDATES.start(), *CANDIDATES.end());
    let blocks = find_blocks(profiles, largest, workers)?;
    let memberships =
        blocks.blocks.iter().flat_map(|block| blocks.members(block).iter().map(|member| (*member, *block)));
    let blocks_of = Rows::gather(count, memberships);
    // What it counts to meet in a block, by its size.
    let weights: Vec<f32> =
        (0..=largest).map(|size| ((count as f32 + UNSEEN_MENTIONS) / size as f32).ln().powi(2)).collect();

    let scratch = || {
        let tallies = profiles.terms.iter().zip(&profiles.first_twin);
        let tallies = tallies.map(|(terms, &first_twin)| Tally {
            shared: 0.0,
            damping: (terms.len() as f32).sqrt().recip(),
            first_twin,
        });
        (tallies.collect::<Vec<_>>(), Vec::new(), Vec::new())
    };
    let mut pairs = workers.collect(count, scratch, |(tallies, met, ranked), profile, pairs| {
        let this = profile as u32;
        let first_twin = profiles.first_twin[profile];
        // Gathering first and counting then lets the processor wait for many places in memory at once.
        met.clear();
        for block in blocks_of.row(first_twin as usize) {
            let weight = weights[usize::from(block.size)] * if block.is_of_two_words { PAIR_BLOCK_SHARE } else { 1.0 };
            met.extend(blocks.members(block).iter().map(|other| (*other, weight)));
        }
        met.iter().for_each(|&(other, weight)| tallies[other as usize].shared += weight);
        ranked.clear();
        for &(other, _) in met.iter() {
            let tally = &mut tallies[other as usize];
            let score = std::mem::take(&mut tally.shared) * tally.damping;
            if score > 0.0 && tally.first_twin != first_twin {
                ranked.push((Reverse(score.to_bits()), other.abs_diff(this), other));
            }
        }
        ranked.sort_unstable();
        let is_open = |other: u32| !groups.are_listed_apart(this, other);
        let mut least = 0.0;
        let mut taken = 0;
        for &(Reverse(score), _, other) in ranked.iter() {
            let score = f32::from_bits(score);
            if taken == wanted || (taken >= afforded && score < least) {
                break;
            }
            if is_open(other) {
                least = (score * CLOSE_CANDIDATE).max(least);
                taken += 1;
                pairs.push((this.min(other), this.max(other)));
            }
        }
        // Each copy is compared with the next few, which chains them all.
        let twins =
            (this + 1..count as u32).take(MOST_TWINS).filter(|next| profiles.first_twin[*next as usize] == first_twin);
        let has_words = !profiles.terms.row(profile).is_empty();
        pairs.extend(twins.filter(|twin| has_words && is_open(*twin)).map(|twin| (this, twin)));
    })?;
    pairs.sort_unstable();
    pairs.dedup();
    Ok(pairs)
}

/// The blocks of at most `largest` profiles.
fn find_blocks(profiles: &Profiles, largest: usize, workers: Workers) -> Result<Blocks, Cancelled> {
    let count = profiles.len();
    let first_shared = profiles.counts.partition_point(|count| *count < 2) as u32;
    let first_common = profiles.counts.partition_point(|count| *count as usize <= largest) as u32;
    // For each profile its rare words that others have too, and its rarest common words, filled up with zeros.
    let mut keys = Rows::default();
    let mut paired = vec![[0; PAIRED_WORDS]; count];
    for (profile, terms) in profiles.terms.iter().enumerate() {
        // A few copies of a mention stand for all, or they would make its words too common for a block.
        let stands = profile - (profiles.first_twin[profile] as usize) < MOST_TWINS;
        let words = terms.iter().map(|term| term.word).filter(|word| stands && *word >= first_shared);
        let common = words.clone().filter(|word| *word >= first_common).take(PAIRED_WORDS);
        paired[profile].iter_mut().zip(common.clone()).for_each(|(place, word)| *place = word);
        keys.push(words.take_while(|word| *word < first_common).chain(common));
    }
    let holders = keys.iter().zip(0..).flat_map(|(words, profile)| words.iter().map(move |word| (*word, profile)));
    let holders: Rows<u32> = Rows::gather(profiles.counts.len(), holders);
    drop(keys);

    let fits = |size: usize| (2..=largest).contains(&size);
    let mut blocks = Blocks::default();
    for members in holders.iter().filter(|members| fits(members.len())) {
        blocks.add(members.iter().copied(), false);
    }
    let common_words = holders.len() - first_common as usize;
    let batches = workers.batches(common_words, Vec::new, |seconds: &mut Vec<u64>, batch| {
        let mut blocks = Blocks::default();
        for word in batch.map(|place| first_common + place as u32) {
            // The second word in the upper half and the profile in the lower, which sorts faster than a tuple.
            seconds.clear();
            for &member in holders.row(word as usize) {
                let commoner = paired[member as usize].iter().filter(|second| **second > word);
                seconds.extend(commoner.map(|second| u64::from(*second) << 32 | u64::from(member)));
            }
            seconds.sort_unstable();
            for block in seconds.chunk_by(|a, b| a >> 32 == b >> 32).filter(|block| fits(block.len())) {
                blocks.add(block.iter().map(|both| *both as u32), true);
            }
        }
        blocks
    })?;
    batches.into_iter().for_each(|batch| blocks.append(batch));
    Ok(blocks)
}
