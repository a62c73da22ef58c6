//! How well two profiles agree, and what that is worth.
//!
//! This is the model of Fellegi and Sunter, word by word. A word of one mention recurs in another mention of the same
//! thing with a chance `m`, and in any other with a chance `u`. To find it counts `ln(m / u)`, and to miss it
//! `ln((1 - m) / (1 - u))`. A word's `u` is its frequency. Its `m` is learnt for all words of its class.

use super::person::Agreement;
use super::profiles::{Kind, Profiles, Term, column_bit};
use super::spelling::is_within;
use super::weights::*;

/// The outcome of a comparison.
#[derive(Clone, Copy, Debug, Default)]
pub struct Agreed {
    /// The logarithm of how much likelier the agreement is for one thing than for any of the other mentions.
    pub beyond_chance: f32,
    /// The share of their weight that the two have in common, from 0 to 1.
    pub likeness: f32,
    pub names: Names,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Names {
    /// One of the two has no person's name.
    #[default]
    Absent,
    /// They fit only if one is mistyped or lacks its surname, and nothing else speaks for that.
    Doubtful,
    Fit,
}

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
        Self { worths: priors.iter().map(|recurs| Worth::new(*recurs)).collect(), priors, novelty }
    }

    /// Counts how often words recur in pairs of profiles, each with the chance that it is one thing.
    pub fn learn(&mut self, profiles: &Profiles, pairs: impl Iterator<Item = (u32, u32, f32)>) {
        let mut found: Vec<f32> = self.priors.iter().map(|prior| prior * PRIOR_WORDS).collect();
        let mut seen = vec![PRIOR_WORDS; self.priors.len()];
        let mut comparer = Comparer::new(profiles, self);
        for (left, right, chance) in pairs {
            comparer.align(left, right);
            for (term, credit, other_filled) in comparer.sides().into_iter().flatten() {
                found[class(term, other_filled)] += chance * credit;
                seen[class(term, other_filled)] += chance;
            }
        }
        self.worths = found.iter().zip(seen).map(|(found, seen)| Worth::new(found / seen)).collect();
    }
}

impl Worth {
    fn new(recurs: f32) -> Self {
        let recurs = recurs.clamp(*RECURRENCE.start(), *RECURRENCE.end());
        Self { ln_recurs: recurs.ln(), ln_is_missed: (1.0 - recurs).ln(), recurs }
    }
}

/// Compares one pair after another, and remembers how the words of the last one met.
pub struct Comparer<'a> {
    profiles: &'a Profiles,
    model: &'a Model,
    pair: [usize; 2],
    /// For each term of each side, how fully the other side has it, from 0 to 1.
    credits: [Vec<f32>; 2],
    /// The terms of each side that have no equal.
    unmet: [Vec<usize>; 2],
}

impl<'a> Comparer<'a> {
    pub fn new(profiles: &'a Profiles, model: &'a Model) -> Self {
        Self { profiles, model, pair: [0; 2], credits: Default::default(), unmet: Default::default() }
    }

    /// None if their names cannot be one person's.
    pub fn compare(&mut self, left: u32, right: u32) -> Option<Agreed> {
        let Profiles { census, names, .. } = self.profiles;
        let mut name_evidence = None;
        let mut needs_support = false;
        for fitting in census.compare(names.row(left as usize), names.row(right as usize)) {
            let fitting = fitting?;
            *name_evidence.get_or_insert(0.0) += census.evidence(fitting);
            needs_support |= fitting.fit.given == Agreement::Slip || fitting.fit.surname <= Agreement::Missing;
        }
        self.align(left, right);
        let mut evidence = 0.0;
        let mut likeness = 1.0;
        for side in self.sides() {
            let mut shared = name_evidence.unwrap_or(0f32).max(0.0);
            let mut total = shared;
            for (term, credit, other_filled) in side {
                let worth = self.model.worths[class(term, other_filled)];
                // A word that is as common as it is reliable shows nothing either way.
                let if_found = (worth.ln_recurs + term.rarity).max(0.0);
                let if_missed = worth.ln_is_missed * if_found.min(1.0);
                evidence += (credit * if_found + (1.0 - credit) * if_missed)
                    * self.model.novelty[usize::from(term.among)]
                    / 2.0;
                let weight = term.rarity * worth.recurs;
                shared += credit * weight;
                total +=
                    credit * weight + (1.0 - credit) * (MISSED_RARITY * weight - MISSED_SURPRISE * worth.ln_is_missed);
            }
            likeness *= shared / total.max(f32::MIN_POSITIVE);
        }
        let names = match name_evidence {
            None => Names::Absent,
            Some(_) if needs_support && evidence < SLIP_SUPPORT => Names::Doubtful,
            Some(_) => Names::Fit,
        };
        let beyond_chance = evidence + name_evidence.unwrap_or(0.0) - (self.profiles.len() as f32).ln();
        Some(Agreed { beyond_chance, likeness: likeness.sqrt(), names })
    }

    /// For each side of the last pair: its words, each with its credit and the columns that the other side fills.
    pub fn sides(&self) -> [impl Iterator<Item = (&'a Term, f32, u64)>; 2] {
        [0, 1].map(|side| {
            let other_filled = self.profiles.filled[self.pair[1 - side]];
            let terms = self.profiles.terms.row(self.pair[side]).iter().zip(&self.credits[side]);
            terms
                .filter(|(term, _)| term.kind != Kind::NamePart)
                .map(move |(term, credit)| (term, *credit, other_filled))
        })
    }

    /// Finds each word of one side in the other, in whichever column: sources put the same fact in different places.
    pub fn align(&mut self, left: u32, right: u32) {
        self.pair = [left as usize, right as usize];
        let terms = self.pair.map(|profile| self.profiles.terms.row(profile));
        for side in 0..2 {
            self.credits[side].clear();
            self.credits[side].resize(terms[side].len(), 0.0);
        }
        let (mut a, mut b) = (0, 0);
        while a < terms[0].len() && b < terms[1].len() {
            let (first, second) = (terms[0][a].word, terms[1][b].word);
            if first == second {
                self.credits[0][a] = 1.0;
                self.credits[1][b] = 1.0;
            }
            a += usize::from(first <= second);
            b += usize::from(second <= first);
        }
        for side in 0..2 {
            let is_spelt = |at: &usize| !matches!(terms[side][*at].kind, Kind::Whole | Kind::NamePart);
            self.unmet[side].clear();
            self.unmet[side]
                .extend((0..terms[side].len()).filter(|at| self.credits[side][*at] == 0.0).filter(is_spelt));
        }
        for &a in &self.unmet[0] {
            for &b in &self.unmet[1] {
                let (first, second) = (&terms[0][a], &terms[1][b]);
                let is_first_shorter = first.length <= second.length;
                let (short, long) = if is_first_shorter { (first, second) } else { (second, first) };
                let Some(near) = self.nearness(short, long) else { continue };
                let [first_credits, second_credits] = &mut self.credits;
                let (first, second) = (&mut first_credits[a], &mut second_credits[b]);
                let (of_short, of_long) = if is_first_shorter { (first, second) } else { (second, first) };
                // A rare misspelling of a common word shows no more than the common word.
                let shown = |term: &Term| (short.rarity.min(long.rarity) / term.rarity.max(f32::MIN_POSITIVE)).sqrt();
                match near {
                    Near::Alike(credit) => {
                        *of_short = of_short.max(credit * shown(short));
                        *of_long = of_long.max(credit * shown(long));
                    }
                    Near::Inside(credit) => {
                        *of_short = of_short.max(credit);
                        let share = f32::from(short.length) / f32::from(long.length);
                        *of_long = (*of_long + credit * share).min(PART_CREDIT);
                    }
                }
            }
        }
    }

    fn nearness(&self, short: &Term, long: &Term) -> Option<Near> {
        let strange = short.letters & !long.letters;
        // Each slip brings at most one letter that the other word lacks.
        let more_than_one = strange & strange.wrapping_sub(1);
        let slips = match long.length {
            0..SHORTEST_MISTYPED => 0,
            SHORTEST_MISTYPED..SHORTEST_TWICE_MISTYPED => 1,
            _ => 2,
        };
        let may_be_slip = match slips {
            _ if long.length - short.length > slips => false,
            1 => more_than_one == 0,
            2 => more_than_one & more_than_one.wrapping_sub(1) == 0,
            _ => false,
        };
        let is_in_column = short.column == long.column;
        let may_be_inside = strange == 0 && (short.length > 2 || is_in_column);
        let may_share_stem = short.kind == Kind::Code
            && long.kind == Kind::Code
            && short.length > SHORTEST_CODE
            && strange.count_ones() <= 2;
        if !may_be_slip && !may_be_inside && !may_share_stem {
            return None;
        }
        let (a, b) = (self.profiles.words.row(short.word as usize), self.profiles.words.row(long.word as usize));
        let is_word = short.kind == Kind::Letters && long.kind == Kind::Letters;
        if may_be_slip && is_word && is_within(a, b, usize::from(slips)) {
            return Some(Near::Alike(WORD_SLIP_CREDIT));
        }
        if may_be_inside {
            if is_word && is_in_column && b.starts_with(a) && a.len() < 3 {
                return Some(Near::Alike(INITIAL_CREDIT));
            }
            let is_inside = match long.kind {
                Kind::Code => a.len() > 1 && b.windows(a.len()).any(|part| part == a),
                _ => a.len() > 2 && (b.starts_with(a) || b.ends_with(a)),
            };
            if is_inside {
                return Some(Near::Inside(PART_CREDIT));
            }
        }
        if may_be_slip && !is_word && short.rarity.max(long.rarity) > RARE && is_within(a, b, 1) {
            return Some(Near::Alike(NUMBER_SLIP_CREDIT));
        }
        let stem = a.iter().zip(b).take_while(|(a, b)| a == b).count();
        (may_share_stem && stem >= usize::from(SHORTEST_CODE))
            .then(|| Near::Alike(NUMBER_SLIP_CREDIT * stem as f32 / b.len() as f32))
    }
}

/// How two words that are not equal resemble each other, with the credit for it.
enum Near {
    Alike(f32),
    /// The shorter is a part of the longer, of which other words may be other parts.
    Inside(f32),
}
