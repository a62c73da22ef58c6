//! Seeded random ontologies, judged by evaluating them in every interpretation over one or two things.

use fastrand::Rng;

use super::{is_consistent, reasoner};
use crate::model::axiom::{Characteristic, Class, Property, Statement};
use crate::model::{OntologyName, Symbol, Term};
use crate::reason::tableau::Goal;

const CLASSES: [&str; 3] = ["A", "B", "C"];
/// The second may be transitive, and is never counted.
const ROLES: [&str; 2] = ["r", "s"];
const INDIVIDUALS: [&str; 2] = ["a", "b"];

fn symbol(name: &str) -> Symbol {
    Symbol::new(&OntologyName::new("test", "1"), name)
}

fn individual(rng: &mut Rng) -> Term {
    Term::Key(INDIVIDUALS[rng.usize(..2)].into())
}

fn property(rng: &mut Rng, roles: usize) -> Property {
    Property { symbol: symbol(ROLES[rng.usize(..roles)]), is_inverse: rng.u8(..3) == 0 }
}

fn class(rng: &mut Rng, depth: u32) -> Class {
    let inner = |rng: &mut Rng| Box::new(class(rng, depth - 1));
    match rng.u8(..if depth == 0 { 6 } else { 16 }) {
        0 => Class::Thing,
        1 => Class::OneOf((0..rng.u8(1..3)).map(|_| individual(rng)).collect()),
        2..=5 => Class::Named(symbol(CLASSES[rng.usize(..3)])),
        6 | 7 => Class::Not(inner(rng)),
        8 => Class::And(vec![*inner(rng), *inner(rng)]),
        9 => Class::Or(vec![*inner(rng), *inner(rng)]),
        10 | 11 => Class::Some(property(rng, 2), inner(rng)),
        12 | 13 => Class::All(property(rng, 2), inner(rng)),
        14 => Class::AtLeast(rng.u32(1..4), property(rng, 1), inner(rng)),
        _ => Class::AtMost(rng.u32(0..4), property(rng, 1), inner(rng)),
    }
}

fn statement(rng: &mut Rng) -> Statement {
    let s = Property::named(symbol("s"));
    match rng.u8(..16) {
        0..=3 => Statement::SubClass(class(rng, 0), class(rng, 2)),
        4 | 5 => Statement::SubClass(class(rng, 2), class(rng, 1)),
        6 | 7 => Statement::Equivalent(Class::Named(symbol(CLASSES[rng.usize(..3)])), class(rng, 2)),
        8 | 9 => Statement::Member(individual(rng), class(rng, 2)),
        10 => Statement::Related(individual(rng), property(rng, 2), individual(rng)),
        11 => Statement::Different(INDIVIDUALS.map(|key| Term::Key(key.into())).into()),
        12 => Statement::Is(s, Characteristic::Transitive),
        13 => Statement::SubProperty(property(rng, 1), s),
        14 => Statement::Is(property(rng, 1), Characteristic::Functional),
        _ => Statement::Domain(property(rng, 2), class(rng, 1)),
    }
}

fn ontology(rng: &mut Rng) -> Vec<Statement> {
    (0..rng.u8(2..9)).map(|_| statement(rng)).collect()
}

/// Sets are bits, one for each thing.
struct World {
    size: usize,
    classes: [u8; 3],
    values: [[u8; 4]; 2],
    named: [usize; 2],
}

impl World {
    fn from_bits(size: usize, mut bits: u64) -> Self {
        let mut take = || {
            let set = (bits % (1 << size)) as u8;
            bits >>= size;
            set
        };
        let classes = [take(), take(), take()];
        let values = [(); 2].map(|()| std::array::from_fn(|thing| if thing < size { take() } else { 0 }));
        Self { size, classes, values, named: [0, bits as usize % size] }
    }

    fn every() -> impl Iterator<Item = Self> {
        (1..=2).flat_map(|size| {
            (0..(size as u64) << (3 * size + 2 * size * size)).map(move |bits| Self::from_bits(size, bits))
        })
    }

    fn those(&self, holds: impl Fn(usize) -> bool) -> u8 {
        (0..self.size).filter(|&thing| holds(thing)).map(|thing| 1 << thing).sum()
    }

    fn thing(&self, term: &Term) -> usize {
        self.named[usize::from(term.text() == "b")]
    }

    fn values(&self, property: &Property, of: usize) -> u8 {
        let values = &self.values[usize::from(property.symbol.name() == "s")];
        if property.is_inverse { self.those(|other| values[other] >> of & 1 == 1) } else { values[of] }
    }

    fn counting(&self, property: &Property, members: u8, fits: impl Fn(u32) -> bool) -> u8 {
        self.those(|thing| fits((self.values(property, thing) & members).count_ones()))
    }

    fn members(&self, class: &Class) -> u8 {
        let everything = self.those(|_| true);
        match class {
            Class::Thing => everything,
            Class::Named(name) => self.classes[CLASSES.iter().position(|known| *known == name.name()).unwrap()],
            Class::OneOf(terms) => terms.iter().fold(0, |set, term| set | 1 << self.thing(term)),
            Class::Not(class) => everything & !self.members(class),
            Class::And(parts) => parts.iter().fold(everything, |set, part| set & self.members(part)),
            Class::Or(parts) => parts.iter().fold(0, |set, part| set | self.members(part)),
            Class::Some(property, class) => self.counting(property, self.members(class), |found| found > 0),
            Class::All(property, class) => self.counting(property, !self.members(class), |found| found == 0),
            Class::AtLeast(least, property, class) => {
                self.counting(property, self.members(class), |found| found >= *least)
            }
            Class::AtMost(most, property, class) => {
                self.counting(property, self.members(class), |found| found <= *most)
            }
            _ => unreachable!("{class} is not generated"),
        }
    }

    fn satisfies(&self, statement: &Statement) -> bool {
        let always = |holds: &dyn Fn(usize) -> bool| (0..self.size).all(holds);
        match statement {
            Statement::SubClass(a, b) => self.members(a) & !self.members(b) == 0,
            Statement::Equivalent(a, b) => self.members(a) == self.members(b),
            Statement::Member(term, class) => self.members(class) >> self.thing(term) & 1 == 1,
            Statement::Related(from, property, to) => {
                self.values(property, self.thing(from)) >> self.thing(to) & 1 == 1
            }
            Statement::Different(_) => self.named[0] != self.named[1],
            Statement::SubProperty(a, b) => always(&|thing| self.values(a, thing) & !self.values(b, thing) == 0),
            Statement::Domain(property, class) => {
                self.counting(property, !0, |found| found > 0) & !self.members(class) == 0
            }
            Statement::Is(property, Characteristic::Functional) => self.counting(property, !0, |found| found > 1) == 0,
            Statement::Is(property, _) => always(&|thing| {
                let near = self.values(property, thing);
                near & self.counting(property, !near, |beyond| beyond > 0) == 0
            }),
            _ => unreachable!("{statement} is not generated"),
        }
    }

    fn is_model(&self, statements: &[Statement]) -> bool {
        statements.iter().all(|statement| self.satisfies(statement))
    }
}

fn shown(statements: &[Statement]) -> String {
    statements.iter().map(|statement| format!("\n{statement}")).collect()
}

#[test]
fn what_has_a_small_model_is_consistent() {
    for seed in 0..2000 {
        let mut rng = Rng::with_seed(seed);
        let world = World::from_bits(rng.usize(1..=4), rng.u64(..));
        let statements: Vec<_> =
            (0..30).map(|_| statement(&mut rng)).filter(|statement| world.satisfies(statement)).collect();
        assert_eq!(is_consistent(&statements), Ok(true), "seed {seed}{}", shown(&statements));
    }
}

#[test]
fn where_only_two_things_exist_the_verdict_is_that_of_brute_force() {
    let mut verdicts = [0, 0];
    for seed in 0..80 {
        let mut statements = ontology(&mut Rng::with_seed(seed));
        let has_model = World::every().any(|world| world.is_model(&statements));
        assert!(!has_model || is_consistent(&statements) == Ok(true), "seed {seed}{}", shown(&statements));
        statements
            .push(Statement::SubClass(Class::Thing, Class::OneOf(INDIVIDUALS.map(|key| Term::Key(key.into())).into())));
        let has_model = has_model && World::every().any(|world| world.is_model(&statements));
        assert_eq!(is_consistent(&statements), Ok(has_model), "seed {seed}{}", shown(&statements));
        verdicts[usize::from(has_model)] += 1;
    }
    assert!(verdicts.iter().all(|&times| times > 10), "{verdicts:?}");
}

#[test]
fn classification_and_realisation_agree_with_one_test_for_each_question() {
    for seed in 0..400 {
        let statements = ontology(&mut Rng::with_seed(seed));
        let refutes = |denial| is_consistent(&[&statements[..], &[denial]].concat()) == Ok(false);
        let outside = |class: &Symbol| Class::Not(Class::Named(class.clone()).into());
        let reasoner = reasoner(&statements);
        let Some(mut model) = reasoner.model().unwrap() else { continue };
        let (classes, hierarchy): (Vec<_>, _) = (model.classes().collect(), model.hierarchy().unwrap());
        for (&below, &above) in classes.iter().flat_map(|below| classes.iter().map(move |above| (below, above))) {
            let mut reached: Vec<usize> = hierarchy.place(below).into_iter().collect();
            for _ in CLASSES {
                reached.extend(reached.clone().into_iter().flat_map(|place| hierarchy.groups[place].parents.clone()));
            }
            let is_under = hierarchy.empty.contains(below)
                || reached.into_iter().any(|place| hierarchy.place(above) == Some(place));
            let both = Class::And(vec![Class::Named(below.clone()), outside(above)]);
            assert_eq!(
                is_under,
                refutes(Statement::Member(Term::Key("new".into()), both)),
                "seed {seed}: {below:?} {above:?}"
            );
        }
        for (member, found) in model.memberships().unwrap() {
            for &class in &classes {
                assert_eq!(
                    found.contains(&class),
                    refutes(Statement::Member(member.clone(), outside(class))),
                    "seed {seed}"
                );
            }
        }
    }
}

#[test]
fn an_explanation_is_inconsistent_and_has_nothing_to_spare() {
    let mut explained = 0;
    for seed in 0..600 {
        let statements = ontology(&mut Rng::with_seed(seed));
        let reasoner = reasoner(&statements);
        let explanation = reasoner.explainer().unwrap().explain(&Goal::Inconsistency).unwrap();
        assert_eq!(is_consistent(&statements), Ok(explanation.is_none()), "seed {seed}");
        let Some(explanation) = explanation else { continue };
        let chosen: Vec<Statement> = explanation.statements.iter().map(|&place| statements[place].clone()).collect();
        assert_eq!(is_consistent(&chosen), Ok(false), "seed {seed}");
        for spared in 0..chosen.len() {
            assert_eq!(is_consistent(&[&chosen[..spared], &chosen[spared + 1..]].concat()), Ok(true), "seed {seed}");
        }
        explained += 1;
    }
    assert!(explained > 50, "{explained}");
}
