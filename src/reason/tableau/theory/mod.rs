//! Statements compiled for the search: numbered concepts and roles, absorbed rules, and facts.

mod absorb;
mod concept;
mod literal;
mod ranges;
mod roles;
mod sorts;
mod translate;
mod value;

use std::sync::Arc;

pub use absorb::{Rule, Source};
pub use concept::{Concept, Concepts, View};
pub use roles::{Role, Roles};
pub use sorts::Sorts;
pub use translate::Fact;
pub use value::{Test, Value, scarce_values};

use self::absorb::Absorber;
use self::translate::{Piece, Translator};
use super::{Gap, OrderedMap};
use crate::model::axiom::{Class, Statement};
use crate::model::{Symbol, Term};

/// What the search looks up about a concept.
#[derive(Default)]
pub struct Entry {
    /// The rules of which it is a premise.
    pub rules: Vec<Rule>,
    /// The unions of which it rules out a part.
    pub narrows: Vec<Concept>,
    /// For `r only C`: each transitive `s` under `r`, with `s only C`.
    pub spreads: Vec<(Role, Concept)>,
}

pub struct Theory {
    pub concepts: Concepts,
    pub roles: Roles,
    pub classes: OrderedMap<Symbol, Concept>,
    pub individuals: OrderedMap<Arc<str>, (Term, Concept)>,
    pub facts: Vec<(Fact, Source)>,
    /// The statements that are left out.
    pub gaps: Vec<Gap>,
    /// The statements about roles and datatypes, which a trace of the search does not name.
    pub untraced: Vec<usize>,
    /// Some class axiom names an individual, so facts may bear on the hierarchy.
    pub has_nominals: bool,
    entries: Vec<Entry>,
    domains: Vec<Vec<Rule>>,
}

impl Theory {
    /// `classes` get the first numbers, whether or not a statement names them.
    pub fn compile(statements: &[&Statement], classes: &[Symbol], sorts: &Sorts) -> Self {
        let mut translator = Translator::new(sorts);
        for class in classes.iter().filter(|&class| !sorts.holds_literals(&Class::Named(class.clone()))) {
            translator.named(class);
        }
        let (mut gaps, mut untraced, mut facts) = (Vec::new(), Vec::new(), Vec::new());
        for (index, statement) in statements.iter().enumerate() {
            match translator.prepare(statement) {
                Some(Ok(())) => untraced.push(index),
                Some(Err(reason)) => gaps.push(Gap { statement: index, reason }),
                None => {}
            }
        }
        translator.roles.close();
        let (mut absorber, mut has_nominals) = (Absorber::default(), false);
        for (index, statement) in statements.iter().enumerate() {
            let pieces = translator.statement(statement).unwrap_or_else(|reason| {
                gaps.push(Gap { statement: index, reason });
                Vec::new()
            });
            has_nominals |= matches!(pieces.first(), Some(Piece::Inclusion(..))) && names_individual(statement);
            for piece in pieces {
                let source = Some(index as u32);
                match piece {
                    Piece::Inclusion(below, above) => absorber.include(&mut translator.concepts, below, above, source),
                    Piece::Fact(fact) => facts.push((fact, source)),
                }
            }
        }
        gaps.sort_by_key(|gap| gap.statement);
        let Translator { mut concepts, roles, classes, individuals, .. } = translator;
        let mut entries = index(&mut concepts, &roles);
        absorber.rules.unfoldings.into_iter().for_each(|(premise, rules)| entries[premise.index()].rules = rules);
        let inherited = |role| roles.above(role).iter().filter_map(|above| absorber.rules.domains.get(above));
        let domains = roles.every().map(|role| inherited(role).flatten().copied().collect()).collect();
        Self { concepts, roles, classes, individuals, facts, gaps, untraced, has_nominals, entries, domains }
    }

    pub fn view(&self, concept: Concept) -> View<'_> {
        self.concepts.view(concept)
    }

    pub fn entry(&self, concept: Concept) -> &Entry {
        &self.entries[concept.index()]
    }

    /// The rules for whatever has a value for the role.
    pub fn domain(&self, role: Role) -> &[Rule] {
        &self.domains[role.index()]
    }
}

fn names_individual(statement: &Statement) -> bool {
    let mut found = false;
    for class in statement.classes() {
        class.walk(&mut |class| match class {
            Class::OneOf(_) => found |= !class.is_data(),
            Class::Value(_, value) => found |= crate::model::axiom::is_individual(value),
            _ => {}
        });
    }
    found
}

/// An entry for each concept, and for those that transitive roles add.
fn index(concepts: &mut Concepts, roles: &Roles) -> Vec<Entry> {
    let mut entries = Vec::new();
    while entries.len() < concepts.count() {
        let mut entry = Entry::default();
        if let View::All(role, filler) = concepts.view(Concepts::nth(entries.len())) {
            entry.spreads =
                roles.transitive_below(role).iter().map(|&below| (below, concepts.all(below, filler))).collect();
        }
        entries.push(entry);
    }
    for union in (0..entries.len()).map(Concepts::nth) {
        if let View::NotAll(parts) = concepts.view(union) {
            parts.iter().for_each(|part| entries[part.index()].narrows.push(union));
        }
    }
    entries
}
