//! Counting arguments, which a search could only make by trying every way to seat too many pigeons.
//!
//! If each team has 11 players and each player one team, a property has 11 pairs for each team and one for each
//! player. Enumerations bound some classes, and such ratios carry the bounds to others, until a least size may exceed a
//! greatest. The argument can only refute; all else is left to the search.

use super::search::Tableau;
use super::theory::{Concept, Concepts, Role, Theory, View};
use super::{Limit, OrderedSet};

/// Below this number, a search is quicker than counting.
const MANY: u32 = 3;
/// Passes over the ratios. A bound that shrinks by a hundredth in each falls from a billion to nothing.
const PASSES: usize = 4096;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Population {
    One,
    Members(Concept),
    /// Those that have a value for the role.
    Holders(Role),
    Pairs(Role),
}

/// `times[0] × |of[0]| ≤ times[1] × |of[1]|`.
struct Ratio {
    of: [usize; 2],
    times: [u64; 2],
}

#[derive(Default)]
struct Census {
    populations: OrderedSet<Population>,
    ratios: Vec<Ratio>,
}

/// The tableau has the facts, and has made no choice.
pub fn refutes(theory: &Theory, tableau: &mut Tableau) -> Result<bool, Limit> {
    let is_large = |index| matches!(theory.view(Concepts::nth(index)), View::AtMost(MANY.., ..));
    if !theory.has_nominals || !(0..theory.concepts.count()).any(is_large) {
        return Ok(false);
    }
    let mut census = Census::default();
    census.populations.insert(Population::One);
    for individual in 0..theory.individuals.len() as u32 {
        census.observe(theory, Population::One, &tableau.label(individual));
    }
    for &class in theory.classes.values() {
        census.observe(theory, Population::Members(class), &tableau.implied_by(class)?);
    }
    for role in theory.roles.every().filter(|&role| !theory.roles.is_data(role)) {
        census.observe(theory, Population::Holders(role), &tableau.implied_by_holding(role)?);
        census.bound((1, Population::Holders(role)), (1, Population::Pairs(role)));
        for &above in theory.roles.above(role).iter().chain([&role.inverse()]) {
            census.bound((1, Population::Pairs(role)), (1, Population::Pairs(above)));
        }
    }
    Ok(census.is_absurd())
}

impl Census {
    fn bound(&mut self, smaller: (u32, Population), larger: (u32, Population)) {
        let of = [smaller.1, larger.1].map(|population| self.populations.insert_full(population).0);
        self.ratios.push(Ratio { of, times: [smaller.0.into(), larger.0.into()] });
    }

    /// Notes what follows if the whole population is in each of the concepts.
    fn observe(&mut self, theory: &Theory, population: Population, concepts: &[Concept]) {
        let is_nominal = |part: &Concept| matches!(theory.view(!*part), View::Nominal(_));
        for &concept in concepts {
            match theory.view(concept) {
                View::Bottom => self.bound((1, population), (0, Population::One)),
                View::Class(_) => self.bound((1, population), (1, Population::Members(concept))),
                View::Nominal(_) => self.bound((1, population), (1, Population::One)),
                View::NotAll(parts) if parts.iter().all(is_nominal) => {
                    self.bound((1, population), (parts.len() as u32, Population::One));
                }
                View::AtLeast(least, role, filler) => {
                    self.bound((least, population), (1, Population::Pairs(role)));
                    self.bound((1, population), (1, Population::Holders(role)));
                    if population == Population::One {
                        self.bound((least, population), (1, Population::Members(filler)));
                    }
                }
                View::AtMost(most, role, Concept::TOP) => {
                    if let Population::Holders(held) = population
                        && theory.roles.implies(held, role)
                    {
                        self.bound((1, Population::Pairs(held)), (most, population));
                    }
                }
                _ => {}
            }
        }
    }

    fn is_absurd(&self) -> bool {
        let (mut least, mut most) = (vec![0u64; self.populations.len()], vec![None::<u64>; self.populations.len()]);
        (least[0], most[0]) = (1, Some(1));
        for _ in 0..PASSES {
            let before = (least.clone(), most.clone());
            for &Ratio { of: [small, large], times: [a, b] } in &self.ratios {
                if let Some(room) = most[large].and_then(|most| most.checked_mul(b)) {
                    most[small] = Some(most[small].map_or(room / a, |known| known.min(room / a)));
                }
                if b > 0 {
                    least[large] = least[large].max(least[small].saturating_mul(a).div_ceil(b));
                }
            }
            if least.iter().zip(&most).any(|(least, most)| most.is_some_and(|most| most < *least)) {
                return true;
            }
            if before.0 == least && before.1 == most {
                break;
            }
        }
        false
    }
}
