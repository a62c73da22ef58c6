//! Axioms as the rules of SHOE, which has no hidden categories, no equality and nothing that forbids.

use super::rules::{link, member, x};
use crate::model::axiom::{Characteristic, Class, Property, Statement};
use crate::model::{Atom, Operand};

/// The conditions and the conclusion of each rule, and whether they say all that the axiom does.
pub fn rules(statement: &Statement) -> (Vec<(Vec<Atom>, Atom)>, bool) {
    let mut horn = Horn { rules: Vec::new(), variables: 2 };
    let is_whole = horn.statement(statement);
    (horn.rules, is_whole)
}

struct Horn {
    rules: Vec<(Vec<Atom>, Atom)>,
    variables: usize,
}

fn step(property: &Property) -> Vec<Atom> {
    vec![link(property, x(1), x(2))]
}

impl Horn {
    fn statement(&mut self, statement: &Statement) -> bool {
        match statement {
            Statement::SubClass(lower, upper) => self.subclass(lower, upper),
            Statement::Equivalent(a, b) => self.subclass(a, b) & self.subclass(b, a),
            Statement::SubProperty(narrow, wide) => self.path(&[narrow], wide),
            Statement::EquivalentProperties(a, b) => self.path(&[a], b) & self.path(&[b], a),
            Statement::Inverse(a, b) => self.path(&[a], &b.inverse()) & self.path(&[b], &a.inverse()),
            Statement::Chain(links, property) => self.path(&Vec::from_iter(links), property),
            Statement::Is(property, Characteristic::Transitive) => self.path(&[property, property], property),
            Statement::Is(property, Characteristic::Symmetric) => self.path(&[property], &property.inverse()),
            Statement::Is(_, Characteristic::Object | Characteristic::Data) => true,
            Statement::LocalInverse([(c, p), (d, q)]) => self.local_inverse(c, p, q) & self.local_inverse(d, q, p),
            Statement::Domain(property, class) => self.put(step(property), 1, class),
            Statement::Range(property, class) => self.put(step(property), 2, class),
            _ => false,
        }
    }

    fn path(&mut self, links: &[&Property], property: &Property) -> bool {
        let steps = links.iter().zip(1..).map(|(step, at)| link(step, x(at), x(at + 1)));
        self.rules.push((steps.collect(), link(property, x(1), x(links.len() + 1))));
        true
    }

    fn local_inverse(&mut self, domain: &Class, property: &Property, inverse: &Property) -> bool {
        let body = self.test(domain, 1).map(|test| [test, step(property)].concat());
        body.map(|body| self.rules.push((body, link(inverse, x(2), x(1))))).is_some()
    }

    fn subclass(&mut self, lower: &Class, upper: &Class) -> bool {
        match lower {
            Class::Or(parts) => parts.iter().filter(|part| !self.subclass(part, upper)).count() == 0,
            _ => self.test(lower, 1).filter(|body| !body.is_empty()).is_some_and(|body| self.put(body, 1, upper)),
        }
    }

    fn fresh(&mut self) -> usize {
        self.variables += 1;
        self.variables
    }

    fn test(&mut self, class: &Class, at: usize) -> Option<Vec<Atom>> {
        Some(match class {
            Class::Thing => Vec::new(),
            Class::Named(symbol) => vec![member(symbol, x(at))],
            Class::And(parts) => parts.iter().map(|part| self.test(part, at)).collect::<Option<Vec<_>>>()?.concat(),
            Class::Some(property, range) | Class::AtLeast(1, property, range) => {
                let value = self.fresh();
                [vec![link(property, x(at), x(value))], self.test(range, value)?].concat()
            }
            Class::Value(property, value) => vec![link(property, x(at), Operand::Term(value.clone()))],
            Class::HasSelf(property) => vec![link(property, x(at), x(at))],
            _ => return None,
        })
    }

    fn put(&mut self, body: Vec<Atom>, at: usize, class: &Class) -> bool {
        match class {
            Class::And(parts) => parts.iter().filter(|part| !self.put(body.clone(), at, part)).count() == 0,
            Class::All(property, range) => {
                let value = self.fresh();
                self.put([body, vec![link(property, x(at), x(value))]].concat(), value, range)
            }
            Class::Thing | Class::Named(_) | Class::Value(..) | Class::HasSelf(_) => {
                let heads = self.test(class, at).unwrap_or_default();
                self.rules.extend(heads.into_iter().map(|head| (body.clone(), head)));
                true
            }
            _ => false,
        }
    }
}
