//! What is known of each predicate before any claim is loaded: its count of claims, and the laws that can conclude it.

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::model::{OntologyName, Operand, Predicate};
use crate::reason::equality::{Equality, same_as};
use crate::reason::{Law, Theory};

pub struct Program {
    pub laws: Vec<Arc<Law>>,
    /// Only predicates that can have facts.
    pub entries: IndexMap<Predicate, Entry, FxBuildHasher>,
    pub claims: usize,
    /// The number of `sameAs`, if it means equality and can have facts.
    pub same: Option<usize>,
    equality: Option<Equality>,
}

#[derive(Default)]
pub struct Entry {
    pub claims: usize,
    /// Laws by number, each with the position of this predicate in its head.
    pub laws: Vec<(usize, usize)>,
    /// Its facts do not pass to the other names of their arguments.
    pub is_of_names: bool,
    /// How many facts are enough, if not all are needed.
    pub most_rows: Option<usize>,
}

impl Program {
    /// A law whose body nothing can meet is left out, and with it most of a large ontology.
    pub fn new(theory: &Theory, claimed: Vec<(Predicate, usize)>) -> Self {
        let is_seen = |predicate: &Predicate| {
            theory.vocabulary.as_ref().is_none_or(|symbols| {
                symbols.contains(&predicate.symbol) || *predicate.symbol.ontology() == OntologyName::base()
            })
        };
        let (laws, equality) = (theory.laws.clone(), theory.equality.clone());
        let mut program = Self { laws, entries: IndexMap::default(), claims: 0, same: None, equality };
        for (predicate, claims) in claimed.into_iter().filter(|(predicate, _)| is_seen(predicate)) {
            program.entries.entry(predicate).or_default().claims += claims;
            program.claims += claims;
        }
        let mut readers: FxHashMap<Predicate, Vec<usize>> = FxHashMap::default();
        let mut unmet: Vec<usize> = theory.laws.iter().map(|law| law.body.len()).collect();
        for (number, law) in theory.laws.iter().enumerate() {
            law.body.iter().for_each(|atom| readers.entry(atom.into()).or_default().push(number));
            if law.body.is_empty() {
                program.admit(number);
            }
        }
        let mut next = 0;
        while let Some((predicate, _)) = program.entries.get_index(next) {
            for number in readers.remove(predicate).unwrap_or_default() {
                unmet[number] -= 1;
                if unmet[number] == 0 {
                    program.admit(number);
                }
            }
            next += 1;
        }
        if let Some(equality) = &program.equality {
            program.same = program.entries.get_index_of(&same_as());
            for (predicate, entry) in &mut program.entries {
                entry.is_of_names = equality.of_names.contains(&predicate.symbol);
            }
        }
        program
    }

    pub fn equality(&self) -> &Equality {
        self.equality.as_ref().expect("terms are the same only by equality")
    }

    pub fn predicate(&self, number: usize) -> &Predicate {
        self.entries.get_index(number).expect("predicates are numbered by their entries").0
    }

    fn admit(&mut self, law: usize) {
        for (position, atom) in self.laws[law].head.iter().enumerate() {
            self.entries.entry(atom.into()).or_default().laws.push((law, position));
        }
    }

    /// How many claims a predicate can depend on: a guess at what it costs to work out in full.
    pub fn weight(&self, predicate: usize) -> usize {
        let (mut seen, mut waiting) = (FxHashSet::from_iter([predicate]), vec![predicate]);
        let mut claims = 0;
        while let Some(next) = waiting.pop() {
            claims += self.entries[next].claims;
            let atoms = self.entries[next].laws.iter().flat_map(|&(law, _)| &self.laws[law].body);
            let needed = atoms.filter_map(|atom| self.entries.get_index_of(&Predicate::from(atom)));
            waiting.extend(needed.filter(|&predicate| seen.insert(predicate)));
        }
        claims
    }
}

/// For a law `r(x, y), r(y, z) → r(x, z)`, the position in its body of the atom that has `x`.
pub fn first_link(law: &Law) -> Option<usize> {
    let ([a, b], [head]) = (&law.body[..], &law.head[..]) else { return None };
    let is_plain = law.comparisons.is_empty() && law.filters.is_empty();
    let is_alike = [a, b].into_iter().all(|atom| Predicate::from(atom) == Predicate::from(head));
    let chains = |first: &[Operand], second: &[Operand]| match (first, second) {
        ([x @ Operand::Variable(_), y @ Operand::Variable(_)], [link, z @ Operand::Variable(_)]) => {
            y == link && x != y && y != z && x != z && head.operands.iter().eq([x, z])
        }
        _ => false,
    };
    [(a, b), (b, a)]
        .iter()
        .position(|(first, second)| is_plain && is_alike && chains(&first.operands, &second.operands))
}
