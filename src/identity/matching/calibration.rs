//! Learns from lists what tells a partner from a near miss.
//!
//! A mention has at most one partner on another list, so all its other candidates are examples of near misses, though
//! nobody has labelled them. Expectation and maximisation take turns: rivals share out the chances, and a logistic
//! regression learns to predict these from how the pairs agree.

use super::compare::{Agreed, Comparer};
use super::profiles::column_bit;
use super::regression::{dot, improve};
use super::rivals::{Link, Rivals, chance};
use super::weights::*;

/// The features before those of the columns: a constant, likeness, evidence, and two of codes.
const GENERAL_FEATURES: usize = 5;

pub struct Calibration {
    weights: Vec<f32>,
    prior: Vec<f32>,
    /// The regression gives the odds of a pair among all candidates, most of which a rival has taken. The odds of a
    /// pair that has no rival are better by this much: the more mentions have a partner, the less it takes to be one.
    unrivalled: f32,
}

impl Calibration {
    pub fn new(columns: usize) -> Self {
        let mut prior = vec![0.0; GENERAL_FEATURES + columns.min(MOST_CALIBRATED_COLUMNS)];
        prior[0] = LIKENESS_SLOPE * (USUAL_BORDER - LISTED_BORDER) / CONSTANT_FEATURE;
        prior[1] = LIKENESS_SLOPE / LIKENESS_FEATURE;
        Self { weights: prior.clone(), prior, unrivalled: 0.0 }
    }

    pub fn width(&self) -> usize {
        self.weights.len()
    }

    /// Appends the features of the pair that `comparer` compared last.
    pub fn describe(&self, comparer: &Comparer, agreed: Agreed, features: &mut Vec<f32>) {
        let mut columns = [(0.0, 0.0); MOST_CALIBRATED_COLUMNS];
        let mut code_credits = [None; 2];
        for (side, code_credit) in comparer.sides().into_iter().zip(&mut code_credits) {
            for (term, credit, other_filled) in side {
                if other_filled & column_bit(term.column) != 0 {
                    let (found, total) = &mut columns[usize::from(term.column) % MOST_CALIBRATED_COLUMNS];
                    *found += credit * term.rarity;
                    *total += term.rarity;
                }
                if term.is_rare_code() {
                    *code_credit = Some(code_credit.map_or(credit, |best: f32| best.max(credit)));
                }
            }
        }
        let shared_code = code_credits[0].zip(code_credits[1]).map(|(left, right)| left.min(right));
        features.extend([
            CONSTANT_FEATURE,
            (agreed.likeness - USUAL_BORDER) * LIKENESS_FEATURE,
            (agreed.beyond_chance / EVIDENCE_FEATURE).asinh(),
            shared_code.map_or(0.0, |credit| credit * credit),
            f32::from(shared_code.is_some()),
        ]);
        let columns = columns[..self.width() - GENERAL_FEATURES].iter();
        features.extend(columns.map(|(found, total)| if *total > 0.0 { found / total - agreed.likeness } else { 0.0 }));
    }

    pub fn odds(&self, features: &[f32]) -> f32 {
        dot(&self.weights, features) + self.unrivalled
    }

    /// One turn of learning. `features` are those of each link in turn.
    pub fn learn(&mut self, links: &[Link], rivals: &Rivals, features: &[f32]) {
        let freedom = rivals.freedom(links);
        let chances: Vec<f32> = links.iter().zip(&freedom).map(|(link, free)| chance(link.contested(*free))).collect();
        let mut misses = 1.0;
        let mut free_misses = 1.0;
        for (chance, [left, right]) in chances.iter().zip(&freedom) {
            misses += f64::from(1.0 - chance);
            free_misses += f64::from(1.0 - chance) * left * right;
        }
        self.unrivalled = ((misses / free_misses).ln() as f32).min(MOST_UNRIVALLED);
        let examples = features.chunks(self.width()).zip(chances).step_by(links.len().div_ceil(LEARNING_PAIRS).max(1));
        for _ in 0..NEWTON_STEPS {
            improve(&mut self.weights, &self.prior, PRIOR_STIFFNESS, examples.clone());
        }
    }
}
