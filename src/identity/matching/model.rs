//! What it is worth to find a word in another mention, or to miss it.
//!
//! This is the model of Fellegi and Sunter, word by word. A word of one mention recurs in another mention of the same
//! thing with a chance `m`, and in any other with a chance `u`. To find it counts `ln(m / u)`, and to miss it
//! `ln((1 - m) / (1 - u))`. A word's `u` is its frequency. Its `m` is learnt for all words of its class.

use super::profiles::{Kind, Profiles, Term, column_bit};
use super::weights::*;

/// What a word of one class is worth.
#[derive(Clone, Copy)]
struct Worth {
    recurs: f32,
    ln_recurs: f32,
    ln_is_missed: f32,
}

/// The chance that a word recurs, by its column, its kind, its rarity, and whether the other mention fills that column.
pub struct Model {
    worths: Vec<Worth>,
    priors: Vec<f32>,
    /// By the number of words in a value, the share of each one's evidence that the others do not imply.
    novelty: Vec<f32>,
    /// By column and by the count of a word, how much rarer it is than its count says.
    scarcity: Vec<[f32; SCARCE_COUNTS]>,
}

const KINDS: usize = 4;
const BANDS: usize = RARITY_BANDS.len() + 1;
const CLASSES_PER_COLUMN: usize = KINDS * BANDS * 2;

fn class(term: &Term, other_filled: u64) -> usize {
    let band = RARITY_BANDS.iter().filter(|bound| term.rarity > **bound).count();
    let is_filled = other_filled & column_bit(term.column) != 0;
    ((usize::from(term.column) * KINDS + term.kind as usize) * BANDS + band) * 2 + usize::from(is_filled)
}

impl Model {
    /// What is assumed before anything is learnt: the longer a column's texts, the fewer of their words recur.
    pub fn prior(profiles: &Profiles) -> Self {
        let mut words = vec![0usize; profiles.columns.len()];
        let compared = profiles.terms.items().iter().filter(|term| term.kind != Kind::NamePart);
        compared.for_each(|term| words[usize::from(term.column)] += 1);
        let mut priors = vec![];
        for (column, words) in words.into_iter().enumerate() {
            let filling = profiles.filled.iter().filter(|filled| *filled & column_bit(column as u16) != 0).count();
            let recurs = PRIOR_RECURRENCE / (1.0 + (words as f32 / filling.max(1) as f32 / PROSE_LENGTH).powi(2));
            priors.extend([recurs * PRIOR_ELSEWHERE, recurs].repeat(CLASSES_PER_COLUMN / 2));
        }
        let novelty = (0..=MOST_WORDS).map(|words| (words as f32).powf(-REDUNDANCY)).collect();
        Self {
            worths: priors.iter().map(|recurs| Worth::new(*recurs)).collect(),
            priors,
            novelty,
            scarcity: scarcity(profiles),
        }
    }

    pub fn recurrences(&self) -> Recurrences {
        let found = self.priors.iter().map(|prior| prior * PRIOR_WORDS).collect();
        Recurrences { found, seen: vec![PRIOR_WORDS; self.priors.len()] }
    }

    pub fn learn(&mut self, Recurrences { found, seen }: Recurrences) {
        self.worths = found.iter().zip(seen).map(|(found, seen)| Worth::new(found / seen)).collect();
    }

    /// The evidence of a word that the other side has with this credit. A column's rarest word counts in full.
    pub fn evidence(&self, term: &Term, credit: f32, other_filled: u64, is_rarest: bool) -> f32 {
        let worth = self.worths[class(term, other_filled)];
        let scarcity = self.scarcity[usize::from(term.column)].get(usize::from(term.count)).unwrap_or(&0.0);
        // A word that is as common as it is reliable shows nothing either way.
        let if_found = (worth.ln_recurs + term.rarity + scarcity).max(0.0);
        let if_missed = worth.ln_is_missed * if_found.min(1.0);
        let novelty = if is_rarest { 1.0 } else { self.novelty[usize::from(term.among)] };
        (credit * if_found + (1.0 - credit) * if_missed) * novelty
    }

    /// The weight of a word in likeness if it is found, and if it is missed.
    pub fn weights(&self, term: &Term, other_filled: u64) -> (f32, f32) {
        let worth = self.worths[class(term, other_filled)];
        let if_found = term.rarity * worth.recurs;
        (if_found, MISSED_RARITY * if_found - MISSED_SURPRISE * worth.ln_is_missed)
    }
}

/// By class, how many words of pairs that are one thing were seen, and how many were found on the other side.
pub struct Recurrences {
    found: Vec<f32>,
    seen: Vec<f32>,
}

impl Recurrences {
    /// `chance` is that of the pair being one thing.
    pub fn count(&mut self, term: &Term, credit: f32, other_filled: u64, chance: f32) {
        self.found[class(term, other_filled)] += chance * credit;
        self.seen[class(term, other_filled)] += chance;
    }
}

/// The estimate of Good and Turing. Where many words occur twice and hardly any three times, chance does not repeat
/// words, so a word that occurs twice is in two mentions of one thing.
fn scarcity(profiles: &Profiles) -> Vec<[f32; SCARCE_COUNTS]> {
    let mut occurrences = vec![[SCARCITY_NOISE; SCARCE_COUNTS + 1]; profiles.columns.len()];
    for term in profiles.terms.items().iter().filter(|term| usize::from(term.count) <= SCARCE_COUNTS) {
        occurrences[usize::from(term.column)][usize::from(term.count)] += 1.0;
    }
    let of_column = |occurrences: &[f32; SCARCE_COUNTS + 1]| {
        std::array::from_fn(|count| {
            if count < 2 { 0.0 } else { (occurrences[count] / occurrences[count + 1]).ln().clamp(0.0, MOST_SCARCITY) }
        })
    };
    occurrences.iter().map(of_column).collect()
}

impl Worth {
    fn new(recurs: f32) -> Self {
        let recurs = recurs.clamp(*RECURRENCE.start(), *RECURRENCE.end());
        Self { ln_recurs: recurs.ln(), ln_is_missed: (1.0 - recurs).ln(), recurs }
    }
}
