//! Class expressions in normal form. Each is stored once, so comparing two is comparing numbers, and an expression
//! differs from its complement in one bit, so a clash is found before either is taken apart.

use std::ops::Not;

use super::roles::Role;
use super::value::Test;
use crate::reason::tableau::OrderedSet;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Concept(u32);

impl Concept {
    pub const TOP: Self = Self(0);
    pub const BOTTOM: Self = Self(1);

    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// Well-mixed bits, whose sum over a set is the set's hash.
    pub fn scattered(self) -> u64 {
        let mixed = (u64::from(self.0) + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        (mixed ^ (mixed >> 29)).wrapping_mul(0xBF58_476D_1CE4_E5B9).rotate_left(31)
    }
}

impl Not for Concept {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

#[derive(Debug, PartialEq, Eq, Hash)]
enum Form {
    Top,
    Class(u32),
    Marker(u32),
    Nominal(u32),
    Test(Box<Test>),
    And(Box<[Concept]>),
    All(Role, Concept),
    AtMost(u32, Role, Concept),
}

/// A concept with its negation pushed one step in.
#[derive(Clone, Copy, Debug)]
pub enum View<'a> {
    Top,
    Bottom,
    /// A named class, by its number.
    Class(u32),
    /// A class that the reasoner made up.
    Marker,
    /// The class of one individual, by its number.
    Nominal(u32),
    /// The complement of one of those three.
    Excluded,
    /// The literals that pass a test, or that fail it.
    Test(&'a Test, bool),
    And(&'a [Concept]),
    /// The union of the complements of these.
    NotAll(&'a [Concept]),
    All(Role, Concept),
    AtLeast(u32, Role, Concept),
    AtMost(u32, Role, Concept),
}

pub struct Concepts(OrderedSet<Form>);

impl Default for Concepts {
    fn default() -> Self {
        Self([Form::Top].into_iter().collect())
    }
}

impl Concepts {
    /// How many there are, complements included.
    pub fn count(&self) -> usize {
        self.0.len() * 2
    }

    pub fn nth(index: usize) -> Concept {
        Concept(index as u32)
    }

    pub fn view(&self, concept: Concept) -> View<'_> {
        match (&self.0[concept.index() / 2], concept.0 & 1 == 0) {
            (Form::Top, true) => View::Top,
            (Form::Top, false) => View::Bottom,
            (&Form::Class(number), true) => View::Class(number),
            (Form::Marker(_), true) => View::Marker,
            (&Form::Nominal(number), true) => View::Nominal(number),
            (Form::Class(_) | Form::Marker(_) | Form::Nominal(_), false) => View::Excluded,
            (Form::Test(test), passes) => View::Test(test, passes),
            (Form::And(parts), true) => View::And(parts),
            (Form::And(parts), false) => View::NotAll(parts),
            (&Form::All(role, filler), true) => View::All(role, filler),
            (&Form::All(role, filler), false) => View::AtLeast(1, role, !filler),
            (&Form::AtMost(number, role, filler), true) => View::AtMost(number, role, filler),
            (&Form::AtMost(number, role, filler), false) => View::AtLeast(number + 1, role, filler),
        }
    }

    fn store(&mut self, form: Form) -> Concept {
        Self::nth(self.0.insert_full(form).0 * 2)
    }

    pub fn class(&mut self, number: usize) -> Concept {
        self.store(Form::Class(number as u32))
    }

    pub fn marker(&mut self) -> Concept {
        self.store(Form::Marker(self.0.len() as u32))
    }

    pub fn nominal(&mut self, number: usize) -> Concept {
        self.store(Form::Nominal(number as u32))
    }

    pub fn test(&mut self, test: Test) -> Concept {
        self.store(Form::Test(test.into()))
    }

    /// The concepts whose intersection it is.
    pub fn conjuncts(&self, concept: Concept) -> Vec<Concept> {
        match self.view(concept) {
            View::Top => Vec::new(),
            View::And(parts) => parts.to_vec(),
            _ => vec![concept],
        }
    }

    pub fn and(&mut self, parts: impl IntoIterator<Item = Concept>) -> Concept {
        let mut parts: Vec<Concept> = parts.into_iter().flat_map(|part| self.conjuncts(part)).collect();
        parts.sort_unstable();
        parts.dedup();
        match parts[..] {
            [] => Concept::TOP,
            [only] => only,
            [Concept::BOTTOM, ..] => Concept::BOTTOM,
            _ if parts.windows(2).any(|pair| pair[0] == !pair[1]) => Concept::BOTTOM,
            _ => self.store(Form::And(parts.into())),
        }
    }

    pub fn or(&mut self, parts: impl IntoIterator<Item = Concept>) -> Concept {
        !self.and(parts.into_iter().map(Not::not))
    }

    pub fn all(&mut self, role: Role, filler: Concept) -> Concept {
        if filler == Concept::TOP { filler } else { self.store(Form::All(role, filler)) }
    }

    pub fn some(&mut self, role: Role, filler: Concept) -> Concept {
        !self.all(role, !filler)
    }

    pub fn at_most(&mut self, number: u32, role: Role, filler: Concept) -> Concept {
        match (number, filler) {
            (0, _) | (_, Concept::BOTTOM) => self.all(role, !filler),
            _ => self.store(Form::AtMost(number, role, filler)),
        }
    }

    pub fn at_least(&mut self, number: u32, role: Role, filler: Concept) -> Concept {
        number.checked_sub(1).map_or(Concept::TOP, |fewer| !self.at_most(fewer, role, filler))
    }
}
