//! How well two profiles agree.

use super::model::Model;
use super::nearness::{Near, nearness};
use super::person::Agreement;
use super::profiles::{Kind, Profiles, Term, column_bit};
use super::weights::*;

/// The outcome of a comparison.
#[derive(Clone, Copy, Debug, Default)]
pub struct Agreed {
    /// The logarithm of how much likelier the agreement is for one thing than for any of the other mentions.
    pub beyond_chance: f32,
    /// The share of their weight that the two have in common, from 0 to 1.
    pub likeness: f32,
    pub names: Names,
    pub codes: Codes,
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

/// How the rare codes within longer texts compare, such as the model number in the name of a product.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Codes {
    /// No column has one on both sides.
    #[default]
    Absent,
    /// In some column each side has one that the other lacks.
    Differ,
    Agree,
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
            let mut seen = 0;
            for (term, credit, other_filled) in side {
                let is_rarest = seen & column_bit(term.column) == 0;
                seen |= column_bit(term.column);
                // Each side tells of the same agreement, so each counts half.
                evidence += self.model.evidence(term, credit, other_filled, is_rarest) / 2.0;
                let (if_found, if_missed) = self.model.weights(term, other_filled);
                shared += credit * if_found;
                total += credit * if_found + (1.0 - credit) * if_missed;
            }
            likeness *= shared / total.max(f32::MIN_POSITIVE);
        }
        let names = match name_evidence {
            None => Names::Absent,
            Some(_) if needs_support && evidence < SLIP_SUPPORT => Names::Doubtful,
            Some(_) => Names::Fit,
        };
        let beyond_chance = evidence + name_evidence.unwrap_or(0.0) - (self.profiles.len() as f32).ln();
        Some(Agreed { beyond_chance, likeness: likeness.sqrt(), names, codes: self.codes() })
    }

    fn codes(&self) -> Codes {
        // For each side, the columns that have a code, and those that have one which the other side lacks.
        let [(left, left_alone), (right, right_alone)] = self.sides().map(|side| {
            let codes = side.filter(|(term, ..)| term.is_rare_code() && term.among >= FEWEST_WORDS_WITH_CODE);
            codes.fold((0, 0), |(all, alone), (term, credit, _)| {
                let bit = column_bit(term.column);
                (all | bit, if credit > NUMBER_SLIP_CREDIT { alone } else { alone | bit })
            })
        });
        match (left & right, left_alone & right_alone) {
            (0, _) => Codes::Absent,
            (_, 0) => Codes::Agree,
            _ => Codes::Differ,
        }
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
        for (credits, terms) in self.credits.iter_mut().zip(terms) {
            credits.clear();
            credits.resize(terms.len(), 0.0);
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
        for ((unmet, terms), credits) in self.unmet.iter_mut().zip(terms).zip(&self.credits) {
            let is_spelt = |at: &usize| !matches!(terms[*at].kind, Kind::Whole | Kind::NamePart);
            unmet.clear();
            unmet.extend((0..terms.len()).filter(|at| credits[*at] == 0.0).filter(is_spelt));
        }
        for &a in &self.unmet[0] {
            for &b in &self.unmet[1] {
                let (first, second) = (&terms[0][a], &terms[1][b]);
                let is_first_shorter = first.length <= second.length;
                let (short, long) = if is_first_shorter { (first, second) } else { (second, first) };
                let Some(near) = nearness(short, long, &self.profiles.words) else { continue };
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
}
