//! Class expressions. Each gets a hidden category, with laws that lead into it where it is a condition and laws that
//! lead out of it where it is a conclusion. So an expression that no rule can test still links the axioms that share it.

use std::sync::Arc;

use super::ranges::{has_known_value, is_equal};
use super::rules::{Body, CONDITIONS, Rules, link, member, same, x};
use crate::diagnostic::{Origin, Severity};
use crate::model::axiom::{Class, DataRange, Property, THING, is_individual};
use crate::model::{OntologyName, Operand, Operator, Symbol};

/// The category of an expression. Once its laws in or out are made, it knows whether they say everything.
pub struct Named {
    pub symbol: Symbol,
    pub entered: Option<bool>,
    pub left: Option<bool>,
    pub place: Option<(Origin, Arc<str>, Option<OntologyName>)>,
}

impl Rules<'_> {
    pub fn category(&mut self, class: &Class) -> Symbol {
        match (class, self.classes.get(class)) {
            (Class::Named(symbol), _) | (_, Some(Named { symbol, .. })) => symbol.clone(),
            (Class::Thing, _) => crate::rdf::symbol(THING, None),
            _ => {
                let symbol = self.auxiliary(&format!("({class})"));
                let named = Named { symbol: symbol.clone(), entered: None, left: None, place: self.place.clone() };
                self.classes.insert(class.clone(), named);
                symbol
            }
        }
    }

    /// Makes the laws of an expression in one direction, once. They define it, so they hold for everyone.
    fn define(
        &mut self,
        class: &Class,
        state: fn(&mut Named) -> &mut Option<bool>,
        make: fn(&mut Self, &Class, &Symbol) -> bool,
    ) -> bool {
        let symbol = self.category(class);
        let Some(named) = self.classes.get_mut(class) else { return true };
        if let Some(is_whole) = *state(named) {
            return is_whole;
        }
        let users = self.place.as_mut().and_then(|place| place.2.take());
        let is_whole = make(self, class, &symbol);
        self.place.iter_mut().for_each(|place| place.2.clone_from(&users));
        *state(&mut self.classes[class]) = Some(is_whole);
        is_whole
    }

    /// The condition that a variable is in a class, and whether every member meets it.
    pub fn test(&mut self, class: &Class, variable: usize) -> (Body, bool) {
        let is_whole = self.define(class, |named| &mut named.entered, Self::enter);
        (Body::of([member(&self.category(class), x(variable))]), is_whole)
    }

    /// The condition that `x1` has a value in a class or a data range.
    fn has_value(&mut self, property: &Property, class: &Class, variable: usize) -> Option<(Body, bool)> {
        let step = Body::of([link(property, x(1), x(variable))]);
        if self.is_data(class) {
            let holds = self.range_test(class)?;
            return Some((step.with(variable, move |value| holds(value)), true));
        }
        let (test, is_whole) =
            if *class == Class::Thing { (Body::default(), true) } else { self.test(class, variable) };
        Some((step.and(test), is_whole))
    }

    fn enter(&mut self, class: &Class, symbol: &Symbol) -> bool {
        let (bodies, wholes): (Vec<Body>, Vec<bool>) = match class {
            Class::Nothing => return true,
            Class::And(parts) if (1..=CONDITIONS).contains(&parts.len()) => {
                let tests = parts.iter().map(|part| self.test(part, 1));
                tests.reduce(|(a, first), (b, second)| (a.and(b), first && second)).into_iter().unzip()
            }
            Class::Or(parts) => parts.iter().map(|part| self.test(part, 1)).unzip(),
            Class::OneOf(terms) => {
                terms
                    .iter()
                    .for_each(|term| self.conclude(Body::default(), member(symbol, Operand::Term(term.clone()))));
                return true;
            }
            Class::Some(property, range) | Class::AtLeast(1, property, range) => {
                let Some((body, is_whole)) = self.has_value(property, range, 2) else { return false };
                (vec![body], vec![is_whole])
            }
            Class::Value(property, value) if is_individual(value) => {
                (vec![Body::of([link(property, x(1), Operand::Term(value.clone()))])], Vec::new())
            }
            Class::Value(property, value) => {
                let value = value.clone();
                (vec![Body::of([link(property, x(1), x(2))]).with(2, move |found| is_equal(found, &value))], Vec::new())
            }
            Class::HasSelf(property) => (vec![Body::of([link(property, x(1), x(1))])], Vec::new()),
            _ => return false,
        };
        bodies.into_iter().for_each(|body| self.conclude(body, member(symbol, x(1))));
        !wholes.contains(&false)
    }

    /// Concludes that an operand is in a class. Gives whether all that this means will follow.
    pub fn put(&mut self, body: Body, operand: Operand, class: &Class) -> bool {
        if *class != Class::Thing {
            let head = member(&self.category(class), operand);
            self.conclude(body, head);
        }
        self.define(class, |named| &mut named.left, Self::leave)
    }

    /// Concludes that `x2`, a value of `x1` for a property, is in a class or a data range.
    pub fn put_value(&mut self, body: Body, property: &Property, class: &Class, is_range: bool) -> bool {
        if !self.is_data(class) {
            return self.put(body, x(2), class);
        }
        self.expect(body.clone().with_individual(2), property, "an instance", "a literal");
        let Some(holds) = self.range_test(class) else { return false };
        let place = format!("is outside `{class}`, the datatype of `{property}`");
        // A literal that is malformed in itself is reported as that.
        let body = body.with_literal(2).with(2, move |value| crate::rdf::is_well_formed(value) && !holds(value));
        let check =
            self.forbid(body, vec![x(1), x(2)], move |terms| format!("the value {} of {} {place}", terms[1], terms[0]));
        check.is_in_types = is_range && matches!(class, Class::Data(DataRange::Any | DataRange::Datatype(_)));
        true
    }

    /// RDF allows a literal and an instance to stand for one another, so this is only a warning.
    pub fn expect(&mut self, body: Body, property: &Property, found: &str, wanted: &str) {
        let fault = format!("is {found}, and `{property}` takes {wanted}");
        let check = self.forbid(body, vec![x(2)], move |terms| format!("{} {fault}", terms[0]));
        (check.severity, check.code, check.is_in_types) = (Severity::Warning, "wrong-type", true);
    }

    fn leave(&mut self, class: &Class, symbol: &Symbol) -> bool {
        let within = Body::of([member(symbol, x(1))]);
        match class {
            Class::Nothing => {
                self.forbid(within, vec![x(1)], |terms| format!("{} is in a class that can have no members", terms[0]));
            }
            Class::And(parts) => return parts.iter().filter(|part| !self.put(within.clone(), x(1), part)).count() == 0,
            Class::Or(parts) if parts.len() == 1 => return self.put(within, x(1), &parts[0]),
            Class::Not(part) => {
                let ((test, is_whole), name) = (self.test(part, 1), part.to_string());
                self.forbid(within.and(test), vec![x(1)], move |terms| {
                    format!("{} is in both `{name}` and its complement, which are disjoint", terms[0])
                });
                return is_whole;
            }
            Class::All(property, range) => {
                return self.put_value(within.and(Body::of([link(property, x(1), x(2))])), property, range, false);
            }
            Class::Value(property, value) => self.conclude(within, link(property, x(1), Operand::Term(value.clone()))),
            Class::HasSelf(property) => self.conclude(within, link(property, x(1), x(1))),
            Class::AtLeast(0, ..) => {}
            Class::AtMost(0, property, range) | Class::Exactly(0, property, range) => {
                let Some((has_value, is_whole)) = self.has_value(property, range, 2) else { return false };
                let fault = format!("for `{property}`, and may have none");
                self.forbid(within.and(has_value), vec![x(1), x(2)], move |terms| {
                    format!("{} has {} {fault}", terms[0], terms[1])
                });
                return is_whole;
            }
            Class::AtMost(1, property, range) => {
                return self.at_most_one(within, property, range, "limited to one value here");
            }
            Class::Exactly(1, property, range) => {
                self.at_most_one(within, property, range, "limited to one value here");
                return false;
            }
            _ => return false,
        }
        true
    }

    /// Two literals contradict it. Two instances are taken to be one, which is seldom what a page meant.
    pub fn at_most_one(&mut self, within: Body, property: &Property, range: &Class, why: &str) -> bool {
        let Some(((first, is_whole), (second, _))) =
            self.has_value(property, range, 2).zip(self.has_value(property, range, 3))
        else {
            return false;
        };
        let (both, rule) = (first.and(second).and(within), format!("`{property}` is {why}"));
        let words =
            move |terms: &[String]| format!("{rule}, and {} has two values: {} and {}", terms[0], terms[1], terms[2]);
        let literals =
            both.clone().with(2, has_known_value).with(3, has_known_value).comparing(2, Operator::NotEqual, 3);
        self.forbid(literals, vec![x(1), x(2), x(3)], words.clone());
        let instances = both.with_individual(2).with_individual(3).comparing(2, Operator::Less, 3);
        self.conclude(instances.clone(), same(x(2), x(3)));
        let check =
            self.forbid(instances, vec![x(1), x(2), x(3)], move |terms| words(terms) + ", which are taken to be one");
        (check.severity, check.code) = (Severity::Warning, "merged");
        is_whole
    }
}
