//! Statements as inclusions between concepts and as facts about individuals. A statement is translated whole or not
//! at all, so what is left is always implied by what was given.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::concept::{Concept, Concepts};
use super::roles::{Role, Roles};
use super::sorts::Sorts;
use crate::model::axiom::{Characteristic, Class, Property, Statement, is_individual};
use crate::model::{Symbol, Term};
use crate::reason::tableau::OrderedMap;

/// Why a statement is outside the logic, in words.
pub type Unsupported = String;

/// Disjoint classes beyond this many are told apart by the bits of a number, and not pair by pair.
const PAIRWISE: usize = 32;

pub enum Piece {
    Inclusion(Concept, Concept),
    Fact(Fact),
}

/// Individuals go by their numbers.
pub enum Fact {
    Member(u32, Concept),
    Related(u32, Role, u32),
    Different(Vec<u32>),
}

pub struct Translator<'a> {
    pub sorts: &'a Sorts,
    pub concepts: Concepts,
    pub roles: Roles,
    pub classes: OrderedMap<Symbol, Concept>,
    unnamed: FxHashMap<Symbol, Concept>,
    /// By key, each with the concept of which it is the only member.
    pub individuals: OrderedMap<Arc<str>, (Term, Concept)>,
    /// The datatypes that files define, by IRI.
    pub definitions: FxHashMap<&'a str, &'a Class>,
    pub ranges: FxHashMap<Symbol, Result<Concept, Unsupported>>,
}

impl<'a> Translator<'a> {
    pub fn new(sorts: &'a Sorts) -> Self {
        let (concepts, roles, classes, unnamed, individuals, definitions, ranges) = Default::default();
        Self { sorts, concepts, roles, classes, unnamed, individuals, definitions, ranges }
    }

    /// Takes a statement that shapes the roles or the datatypes, as all must before the others are translated.
    pub fn prepare(&mut self, statement: &'a Statement) -> Option<Result<(), Unsupported>> {
        Some(match statement {
            Statement::SubProperty(below, above) => self.include(below, above),
            Statement::EquivalentProperties(a, b) => self.include(a, b).and_then(|()| self.include(b, a)),
            Statement::Inverse(a, b) => self.include(a, &b.inverse()).and_then(|()| self.include(&b.inverse(), a)),
            Statement::Is(property, Characteristic::Symmetric) => self.include(property, &property.inverse()),
            Statement::Is(property, Characteristic::Transitive) => {
                self.object_role(property).map(|role| self.roles.make_transitive(role))
            }
            Statement::Datatype(symbol, range) => match *self.definitions.entry(symbol.iri()).or_insert(range) {
                first if first == range => Ok(()),
                _ => Err(format!("the datatype `{}` has two definitions", symbol.name())),
            },
            _ => return None,
        })
    }

    fn include(&mut self, below: &Property, above: &Property) -> Result<(), Unsupported> {
        for &is_data in self.sorts.kinds(below) {
            let (below, above) = (self.sorted_role(below, is_data)?, self.sorted_role(above, is_data)?);
            self.roles.include(below, above);
        }
        Ok(())
    }

    pub fn statement(&mut self, statement: &Statement) -> Result<Vec<Piece>, Unsupported> {
        let outside = |what: &str| Err(format!("{what} are outside the supported logic"));
        let member = |individual, concept| vec![Piece::Fact(Fact::Member(individual, concept))];
        Ok(match statement {
            Statement::SubClass(below, above) => vec![Piece::Inclusion(self.class(below)?, self.class(above)?)],
            Statement::Equivalent(a, b) => equivalence(self.class(a)?, self.class(b)?),
            Statement::Disjoint(classes) => self.each(classes).map(|parts| self.disjoint(&parts))?,
            Statement::Partition { whole, parts } => {
                let (whole, parts) = (self.class(whole)?, self.each(parts)?);
                let union = self.concepts.or(parts.iter().copied());
                equivalence(whole, union).into_iter().chain(self.disjoint(&parts)).collect()
            }
            Statement::Domain(property, class) => {
                let class = self.class(class)?;
                let roles = self.sorts.kinds(property).iter().map(|&is_data| self.sorted_role(property, is_data));
                let roles = roles.collect::<Result<Vec<_>, _>>()?;
                roles.into_iter().map(|role| Piece::Inclusion(self.concepts.some(role, Concept::TOP), class)).collect()
            }
            Statement::Range(property, class) => {
                let (role, filler) = self.restriction(property, class)?;
                vec![Piece::Inclusion(self.concepts.some(role.inverse(), Concept::TOP), filler)]
            }
            Statement::Is(property, characteristic) => self.characteristic(property, *characteristic)?,
            Statement::LocalInverse(_) => return outside("local inverses"),
            Statement::Member(individual, class) => member(self.individual(individual)?, self.class(class)?),
            Statement::Related(from, property, to) => vec![Piece::Fact(self.related(from, property, to)?)],
            Statement::Unrelated(from, property, to) => {
                member(self.individual(from)?, !self.class(&Class::Value(property.clone(), to.clone()))?)
            }
            Statement::Same(a, b) => member(self.individual(a)?, self.nominal(b)?),
            Statement::Different(terms) => {
                let individuals = terms.iter().map(|term| self.individual(term)).collect::<Result<_, _>>()?;
                vec![Piece::Fact(Fact::Different(individuals))]
            }
            Statement::Key(..) => return outside("keys"),
            Statement::Chain(..) => return outside("chains of properties"),
            Statement::DisjointProperties(_) => return outside("disjoint properties"),
            Statement::General { .. } => return outside("axioms in other languages"),
            Statement::NotUnderstood(_) => return Err("it could not be read as an axiom".into()),
            Statement::DomainIncludes(..) | Statement::RangeIncludes(..) => Vec::new(),
            // These were prepared.
            Statement::SubProperty(..) | Statement::EquivalentProperties(..) | Statement::Inverse(..) => Vec::new(),
            Statement::Datatype(..) => Vec::new(),
        })
    }

    fn characteristic(
        &mut self,
        property: &Property,
        characteristic: Characteristic,
    ) -> Result<Vec<Piece>, Unsupported> {
        let single = match characteristic {
            Characteristic::Functional => property.clone(),
            Characteristic::InverseFunctional => property.inverse(),
            Characteristic::Asymmetric | Characteristic::Reflexive | Characteristic::Irreflexive => {
                return Err(format!("{characteristic} properties are outside the supported logic"));
            }
            _ => return Ok(Vec::new()),
        };
        let role = self.role(&single)?;
        let at_most_one = self.class(&Class::AtMost(1, single, Class::Thing.into()))?;
        Ok(vec![Piece::Inclusion(self.concepts.some(role, Concept::TOP), at_most_one)])
    }

    fn related(&mut self, from: &Term, property: &Property, to: &Term) -> Result<Fact, Unsupported> {
        let (from, is_data) = (self.individual(from)?, !is_individual(to));
        if !self.sorts.kinds(property).contains(&is_data) {
            let (given, wanted) = if is_data { ("a literal", "individuals") } else { ("an individual", "literals") };
            return Err(format!("`{property}` has {given} for its value here, and {wanted} elsewhere"));
        }
        let role = self.sorted_role(property, is_data)?;
        if !is_data {
            return Ok(Fact::Related(from, role, self.individual(to)?));
        }
        let value = self.claimed_value(property, to)?;
        Ok(Fact::Member(from, self.concepts.some(role, value)))
    }

    fn disjoint(&mut self, parts: &[Concept]) -> Vec<Piece> {
        let bits = if parts.len() > PAIRWISE { parts.len().ilog2() + 1 } else { 0 };
        let bits: Vec<Concept> = (0..bits).map(|_| self.concepts.marker()).collect();
        let mut pieces = Vec::new();
        for (number, &part) in parts.iter().enumerate() {
            let code = bits.iter().enumerate().map(|(place, &bit)| if number >> place & 1 == 1 { bit } else { !bit });
            let others = parts[..number].iter().filter(|_| bits.is_empty()).map(|&other| !other);
            pieces.extend(code.chain(others).map(|above| Piece::Inclusion(part, above)));
        }
        pieces
    }

    pub fn individual(&mut self, term: &Term) -> Result<u32, Unsupported> {
        let key = match term {
            Term::Key(key) => Arc::clone(key),
            Term::Constant(symbol) => symbol.iri().into(),
            _ => return Err("a literal stands where an individual is needed".into()),
        };
        let entry = self.individuals.entry(key);
        let number = entry.index();
        entry.or_insert_with(|| (term.clone(), self.concepts.nominal(number)));
        Ok(number as u32)
    }

    fn nominal(&mut self, term: &Term) -> Result<Concept, Unsupported> {
        self.individual(term).map(|number| self.individuals[number as usize].1)
    }

    pub fn named(&mut self, symbol: &Symbol) -> Concept {
        if symbol.iri().starts_with("_:") {
            return *self.unnamed.entry(symbol.clone()).or_insert_with(|| self.concepts.marker());
        }
        let number = self.classes.len();
        *self.classes.entry(symbol.clone()).or_insert_with(|| self.concepts.class(number))
    }

    fn each(&mut self, classes: &[Class]) -> Result<Vec<Concept>, Unsupported> {
        classes.iter().map(|class| self.class(class)).collect()
    }

    fn class(&mut self, class: &Class) -> Result<Concept, Unsupported> {
        Ok(match class {
            Class::Thing => Concept::TOP,
            Class::Nothing => Concept::BOTTOM,
            Class::Named(symbol) if !self.sorts.holds_literals(class) => self.named(symbol),
            Class::Named(_) | Class::Data(_) => return Err("a datatype stands where a class is needed".into()),
            Class::And(parts) => self.each(parts).map(|parts| self.concepts.and(parts))?,
            Class::Or(parts) => self.each(parts).map(|parts| self.concepts.or(parts))?,
            Class::Not(class) => !self.class(class)?,
            Class::OneOf(terms) => {
                let nominals = terms.iter().map(|term| self.nominal(term)).collect::<Result<Vec<_>, _>>()?;
                self.concepts.or(nominals)
            }
            Class::Some(property, class) => self.at_least(1, property, class)?,
            Class::Value(property, value) => self.at_least(1, property, &Class::OneOf(vec![value.clone()]))?,
            Class::All(property, class) => {
                self.restriction(property, class).map(|(role, filler)| self.concepts.all(role, filler))?
            }
            Class::AtLeast(number, property, class) => self.at_least(*number, property, class)?,
            Class::AtMost(number, property, class) => !self.at_least(number.saturating_add(1), property, class)?,
            Class::Exactly(number, property, class) => {
                let (role, filler) = self.counted(number.saturating_add(1), property, class)?;
                let bounds =
                    [self.concepts.at_least(*number, role, filler), self.concepts.at_most(*number, role, filler)];
                self.concepts.and(bounds)
            }
            Class::HasSelf(_) => return Err("`hasSelf` is outside the supported logic".into()),
        })
    }

    fn at_least(&mut self, number: u32, property: &Property, class: &Class) -> Result<Concept, Unsupported> {
        self.counted(number, property, class).map(|(role, filler)| self.concepts.at_least(number, role, filler))
    }

    fn counted(&mut self, number: u32, property: &Property, class: &Class) -> Result<(Role, Concept), Unsupported> {
        let (role, filler) = self.restriction(property, class)?;
        if number > 1 && !self.roles.transitive_below(role).is_empty() {
            return Err(format!(
                "it counts the values of `{property}`, which is transitive or has a transitive subproperty"
            ));
        }
        Ok((role, filler))
    }

    fn restriction(&mut self, property: &Property, class: &Class) -> Result<(Role, Concept), Unsupported> {
        let role = self.role(property)?;
        Ok((role, if self.roles.is_data(role) { self.range(class, 0)? } else { self.class(class)? }))
    }

    fn role(&mut self, property: &Property) -> Result<Role, Unsupported> {
        self.sorted_role(property, self.sorts.kinds(property)[0])
    }

    fn object_role(&mut self, property: &Property) -> Result<Role, Unsupported> {
        self.role(&property.inverse()).and(self.role(property))
    }

    fn sorted_role(&mut self, property: &Property, is_data: bool) -> Result<Role, Unsupported> {
        if is_data && property.is_inverse {
            return Err(format!("`{}` has literals for values, and cannot be read backwards", property.symbol.name()));
        }
        Ok(self.roles.role(property, is_data))
    }
}

fn equivalence(a: Concept, b: Concept) -> Vec<Piece> {
    vec![Piece::Inclusion(a, b), Piece::Inclusion(b, a)]
}
