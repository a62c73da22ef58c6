//! All the names of the mentions, and how much it shows that two of them fit.

use rustc_hash::FxHashMap;

use super::person::{Agreement, Fit, Name, Usage, is_initial};
use super::weights::*;

/// A name that a mention has in a column.
pub struct Written {
    pub column: u16,
    pub text: Box<str>,
    pub name: Name,
}

/// How the best fitting names of two mentions agree.
#[derive(Clone, Copy)]
pub struct Fitting<'a> {
    pub left: &'a Written,
    pub right: &'a Written,
    pub fit: Fit,
}

/// How many people bear each given name and surname.
#[derive(Default)]
pub struct Census {
    bearers: FxHashMap<Box<str>, u32>,
    people: u32,
}

impl Census {
    /// Counts distinct full names, so that a person who is mentioned often does not make their own name look common.
    pub fn new<'a>(names: impl Iterator<Item = &'a Name>) -> Self {
        let full = names.map(|name| (name.first_given(), &*name.surname));
        let mut full: Vec<_> = full.filter(|(given, _)| !given.is_empty() && !is_initial(given)).collect();
        full.sort_unstable();
        full.dedup();
        let mut bearers: FxHashMap<&str, u32> = FxHashMap::default();
        for word in full.iter().flat_map(|(given, surname)| [given, surname]) {
            *bearers.entry(word).or_default() += 1;
        }
        Self {
            bearers: bearers.into_iter().map(|(word, count)| (word.into(), count)).collect(),
            people: full.len() as u32,
        }
    }

    fn bearers(&self, word: &str) -> u32 {
        self.bearers.get(word).copied().unwrap_or(1)
    }

    fn usage(&self, a: &str, b: &str) -> Usage {
        let (a, b) = (self.bearers(a), self.bearers(b));
        match a.min(b) {
            fewer if fewer * NAME_TO_SLIP < a.max(b) => Usage::OneRare,
            1 => Usage::Unknown,
            _ => Usage::BothNames,
        }
    }

    /// Gives, for each column in which both mentions have names, the best fit of any two, or None if no two fit.
    pub fn compare<'a>(&self, left: &'a [Written], right: &'a [Written]) -> impl Iterator<Item = Option<Fitting<'a>>> {
        left.chunk_by(|a, b| a.column == b.column).filter_map(move |names| {
            let others = right.iter().filter(|other| other.column == names[0].column);
            others.clone().next()?;
            let pairs = names.iter().flat_map(|left| others.clone().map(move |right| (left, right)));
            let fits = pairs.filter_map(|(left, right)| {
                Some(Fitting { left, right, fit: left.name.fit(&right.name, |a, b| self.usage(a, b))? })
            });
            Some(fits.max_by_key(|fitting| (fitting.fit.surname, fitting.fit.given)))
        })
    }

    pub fn conflict(&self, left: &[Written], right: &[Written]) -> bool {
        self.compare(left, right).any(|fitting| fitting.is_none())
    }

    /// The logarithm of how much likelier the fit is for one person than for two.
    pub fn evidence(&self, fitting: Fitting) -> f32 {
        let (left, right, fit) = (&fitting.left.name, &fitting.right.name, fitting.fit);
        let rarity = |a: &str, b: &str, unseen: f32| {
            ((self.people as f32 + unseen) / self.bearers(a).max(self.bearers(b)) as f32).ln()
        };
        let weigh = |agreement, rarity: f32| match agreement {
            Agreement::Equal => rarity,
            Agreement::Variant => rarity - VARIANT_COST,
            Agreement::Slip => rarity - SLIP_COST,
            Agreement::Initial => INITIAL_EVIDENCE,
            Agreement::Missing => 0.0,
        };
        let (given, surname) = match fit.is_reversed {
            true => (&*right.surname, right.first_given()),
            false => (right.first_word(), &*right.surname),
        };
        weigh(fit.surname, rarity(&left.surname, surname, UNSEEN_MENTIONS))
            + weigh(fit.given, rarity(left.first_word(), given, UNSEEN_GIVEN_NAMES))
            + if fit.shares_middle { MIDDLE_EVIDENCE } else { 0.0 }
            - if fit.is_reversed { REVERSAL_COST } else { 0.0 }
    }
}
