//! From agreement to odds, with weights that are learnt in a few rounds from the pairs that seem to be one thing.
//!
//! A pair must pass two tests. It must agree more than chance explains. And it must be more alike than neighbours are,
//! such as two papers by the same authors, which share far more than chance explains. What neighbours are like is
//! learnt from lists if there are any, and else from the gap in the likeness of all pairs.

use super::calibration::Calibration;
use super::compare::{Agreed, Codes, Comparer, Names};
use super::groups::Groups;
use super::model::Model;
use super::profiles::Profiles;
use super::rivals::{Link, Rivals, chance};
use super::settle::Hints;
use super::valley;
use super::weights::*;
use super::workers::{Cancelled, Workers};

pub struct Scorer<'a> {
    pub profiles: &'a Profiles,
    hints: &'a Hints,
    model: Model,
    /// The likeness at which a pair is as likely to be one thing as two neighbours.
    border: f32,
    /// Whether most pairs that look alike differ in a code. They are then models of one series, and not mistyped.
    has_series: bool,
    calibration: Option<Calibration>,
}

#[derive(Clone, Copy)]
struct Compared {
    left: u32,
    right: u32,
    agreed: Agreed,
}

impl<'a> Scorer<'a> {
    /// Learns from the candidates, and gives those that may be one thing.
    pub fn learn(
        profiles: &'a Profiles,
        groups: &Groups,
        hints: &'a Hints,
        mut candidates: Vec<(u32, u32)>,
        workers: Workers,
    ) -> Result<(Self, Vec<Link>), Cancelled> {
        let mut scorer = Self {
            profiles,
            hints,
            model: Model::prior(profiles),
            border: USUAL_BORDER,
            has_series: false,
            calibration: None,
        };
        if !hints.is_empty() {
            candidates.extend(hints.keys().filter(|(left, right)| !groups.are_listed_apart(*left, *right)));
            candidates.sort_unstable();
            candidates.dedup();
        }
        let mut round = 1;
        loop {
            let compared = scorer.compare_all(&candidates, workers)?;
            candidates = compared.iter().map(|pair| (pair.left, pair.right)).collect();
            let likenesses = compared.iter().map(|pair| (pair.left, pair.right, pair.agreed.likeness));
            scorer.border = valley::border(profiles.len(), likenesses);
            if valley::has_no_neighbours(compared.iter().map(|pair| pair.agreed), scorer.border) {
                scorer.border = *BORDERS.start();
            }
            let alike = compared.iter().filter(|pair| pair.agreed.likeness > scorer.border);
            let with = |codes: Codes| alike.clone().filter(|pair| pair.agreed.codes == codes).count();
            scorer.has_series = with(Codes::Differ) > with(Codes::Agree);
            let link = |pair: &Compared| Link { left: pair.left, right: pair.right, odds: scorer.weigh(pair, None) };
            let mut links: Vec<Link> = compared.iter().map(link).collect();
            let rivals = Rivals::new(&links, groups, profiles.len(), workers)?;
            if round == 1 && can_calibrate(&compared, &rivals, groups) {
                scorer.calibration = Some(Calibration::new(profiles.columns.len()));
            }
            scorer.calibrate(&compared, &mut links, &rivals, workers)?;
            if round == LEARNING_ROUNDS {
                return Ok((scorer, links));
            }
            scorer.learn_words(&links, &rivals);
            round += 1;
        }
    }

    /// Counts how often words recur in the pairs that are likely to be one thing.
    fn learn_words(&mut self, links: &[Link], rivals: &Rivals) {
        let likely: Vec<_> = links.iter().zip(rivals.contest(links)).filter(|(_, odds)| *odds > 0.0).collect();
        let mut recurrences = self.model.recurrences();
        let mut comparer = self.comparer();
        for (link, odds) in likely.iter().step_by(likely.len().div_ceil(LEARNING_PAIRS).max(1)) {
            comparer.align(link.left, link.right);
            for (term, credit, other_filled) in comparer.sides().into_iter().flatten() {
                recurrences.count(term, credit, other_filled, chance(*odds));
            }
        }
        self.model.learn(recurrences);
    }

    pub fn comparer(&self) -> Comparer<'_> {
        Comparer::new(self.profiles, &self.model)
    }

    /// The logarithm of the odds of any two profiles, with no regard to rivals. None if their names rule it out.
    pub fn odds(&self, comparer: &mut Comparer, left: u32, right: u32) -> Option<f32> {
        let agreed = comparer.compare(left, right)?;
        let calibrated = self.calibration.as_ref().map(|calibration| {
            let mut features = Vec::with_capacity(calibration.width());
            calibration.describe(comparer, agreed, &mut features);
            calibration.odds(&features)
        });
        Some(self.weigh(&Compared { left, right, agreed }, calibrated))
    }

    fn weigh(&self, pair: &Compared, calibrated: Option<f32>) -> f32 {
        let Agreed { beyond_chance, likeness, names, codes } = pair.agreed;
        let beyond = |border: f32| LIKENESS_SLOPE * (likeness - border);
        let odds = match names {
            Names::Absent => calibrated.unwrap_or_else(|| {
                let odds = beyond_chance.min(beyond(self.border));
                if self.has_series && codes == Codes::Differ { odds.min(0.0) } else { odds }
            }),
            Names::Doubtful => beyond_chance.min(0.0),
            // Names tell neighbours apart, so it is enough that the rest is not wholly unlike.
            Names::Fit if likeness < NAMED_BORDER => beyond_chance.min(beyond(NAMED_BORDER)),
            Names::Fit => beyond_chance,
        };
        if self.is_hinted(pair.left, pair.right) { odds.max(0.0) + HINT_EVIDENCE } else { odds }
    }

    fn is_hinted(&self, left: u32, right: u32) -> bool {
        self.hints.contains_key(&(left.min(right), left.max(right)))
    }

    /// Drops the hopeless pairs, but for the likest, which are examples of near misses.
    fn compare_all(&self, candidates: &[(u32, u32)], workers: Workers) -> Result<Vec<Compared>, Cancelled> {
        let compare = |comparer: &mut Comparer, at: usize, compared: &mut Vec<Compared>| {
            let (left, right) = candidates[at];
            compared.extend(comparer.compare(left, right).map(|agreed| Compared { left, right, agreed }));
        };
        let mut compared = workers.collect(candidates.len(), || self.comparer(), compare)?;
        let mut least = LEAST_LIKENESS;
        if compared.len() > KEPT_PAIRS {
            let mut likenesses: Vec<f32> = compared.iter().map(|pair| pair.agreed.likeness).collect();
            least = least.max(*likenesses.select_nth_unstable_by(KEPT_PAIRS, |a, b| b.total_cmp(a)).1);
        }
        compared.retain(|Compared { left, right, agreed }| {
            agreed.likeness > least || agreed.beyond_chance > NEGLIGIBLE_ODDS || self.is_hinted(*left, *right)
        });
        Ok(compared)
    }

    fn calibrate(
        &mut self,
        compared: &[Compared],
        links: &mut [Link],
        rivals: &Rivals,
        workers: Workers,
    ) -> Result<(), Cancelled> {
        let Some(mut calibration) = self.calibration.take() else { return Ok(()) };
        let describe = |comparer: &mut Comparer, at: usize, features: &mut Vec<f32>| {
            comparer.align(compared[at].left, compared[at].right);
            calibration.describe(comparer, compared[at].agreed, features);
        };
        let features = workers.collect(compared.len(), || self.comparer(), describe)?;
        for turn in 0..=CALIBRATION_TURNS {
            workers.check()?;
            if turn > 0 {
                calibration.learn(links, rivals, &features);
            }
            for ((link, pair), features) in links.iter_mut().zip(compared).zip(features.chunks(calibration.width())) {
                link.odds = self.weigh(pair, Some(calibration.odds(features)));
            }
        }
        self.calibration = Some(calibration);
        Ok(())
    }
}

/// Whether lists give enough examples of near misses, for pairs that names do not decide.
fn can_calibrate(compared: &[Compared], rivals: &Rivals, groups: &Groups) -> bool {
    let is_example = |pair: &&Compared| pair.agreed.names == Names::Absent && groups.has_list(pair.left);
    let examples = compared.iter().filter(is_example).count();
    examples >= FEWEST_EXAMPLES && examples * 2 > compared.len() && rivals.contested_share() > CONTESTED_SHARE
}
