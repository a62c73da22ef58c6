//! Each kind of axiom as laws. A function gives whether its laws say all that the axiom does.

use super::rules::{Body, CONDITIONS, Rules, link, member, relation, same, x};
use crate::model::axiom::{Characteristic, Class, Property, Statement};
use crate::model::{Number, Operand, Operator, Term};
use crate::reason::LawKind;

/// The name of the hidden category of the instances that one axiom says are different.
pub const LISTED: &str = "(among the different)";

fn step(property: &Property) -> Body {
    Body::of([link(property, x(1), x(2))])
}

fn fixed(term: &Term) -> Operand {
    Operand::Term(term.clone())
}

fn numbered(index: usize) -> Operand {
    Operand::Term(Term::Number(Number::parse(&index.to_string()).expect("digits are a number")))
}

impl Rules<'_> {
    pub fn statement(&mut self, statement: &Statement) -> bool {
        match statement {
            Statement::SubClass(lower, upper) => return self.subclass(lower, upper),
            Statement::Equivalent(a, b) => return self.subclass(a, b) & self.subclass(b, a),
            Statement::Disjoint(classes) => return self.disjoint(classes),
            Statement::Partition { whole, parts } => {
                parts.iter().for_each(|part| _ = self.subclass(part, whole));
                self.disjoint(parts);
                // That a member of the whole is in some part is no rule.
                return false;
            }
            Statement::Key(_, parts) | Statement::Chain(parts, _) if parts.len() > CONDITIONS => return false,
            Statement::Key(class, properties) => return self.key(class, properties),
            Statement::Datatype(_, range) => return self.range_test(range).is_some(),
            Statement::SubProperty(narrow, wide) => self.implies(narrow, wide),
            Statement::EquivalentProperties(a, b) => [(a, b), (b, a)].into_iter().for_each(|(a, b)| self.implies(a, b)),
            Statement::Inverse(a, b) => [(a, b), (b, a)].into_iter().for_each(|(a, b)| self.implies(a, &b.inverse())),
            Statement::DisjointProperties(properties) => self.disjoint_properties(properties),
            Statement::Chain(links, property) => self.chain(links, property),
            Statement::LocalInverse([(c, p), (d, q)]) => {
                return self.local_inverse(c, p, q) & self.local_inverse(d, q, p);
            }
            Statement::Domain(property, class) => return self.put(step(property), x(1), class),
            Statement::Range(property, class) => return self.put_value(step(property), property, class, true),
            Statement::DomainIncludes(..) | Statement::RangeIncludes(..) => {}
            Statement::Is(property, characteristic) => return self.characteristic(property, *characteristic),
            Statement::Member(term, class) => return self.put(Body::default(), fixed(term), class),
            Statement::Related(from, property, to) => {
                self.conclude(Body::default(), link(property, fixed(from), fixed(to)))
            }
            Statement::Unrelated(from, property, to) => {
                let (to, name) = (to.clone(), property.to_string());
                let body = Body::of([link(property, fixed(from), x(2))])
                    .with(2, move |value| super::ranges::is_equal(value, &to));
                self.forbid(body, vec![fixed(from), x(2)], move |terms| {
                    format!("{} has {} for `{name}`, which is denied", terms[0], terms[1])
                });
            }
            Statement::Same(a, b) => self.conclude(Body::default(), same(fixed(a), fixed(b))),
            Statement::Different(terms) => self.different(terms),
            Statement::General { .. } | Statement::NotUnderstood(_) => return false,
        }
        true
    }

    fn subclass(&mut self, lower: &Class, upper: &Class) -> bool {
        if let (Class::Named(lower), Class::Named(upper)) = (lower, upper) {
            self.conclude_as(LawKind::Parent, Body::of([member(lower, x(1))]), member(upper, x(1)));
            return true;
        }
        let (body, is_whole) = self.test(lower, 1);
        self.put(body, x(1), upper) && is_whole
    }

    fn implies(&mut self, narrow: &Property, wide: &Property) {
        let kind = if narrow.is_inverse == wide.is_inverse { LawKind::Parent } else { LawKind::Rule };
        self.conclude_as(kind, step(narrow), link(wide, x(1), x(2)));
    }

    fn chain(&mut self, links: &[Property], property: &Property) {
        let steps = links.iter().zip(1..).map(|(step, at)| link(step, x(at), x(at + 1)));
        self.conclude(Body::of(steps), link(property, x(1), x(links.len() + 1)));
    }

    fn local_inverse(&mut self, domain: &Class, property: &Property, inverse: &Property) -> bool {
        let (is_member, is_whole) = self.test(domain, 1);
        self.conclude(step(property).and(is_member), link(inverse, x(2), x(1)));
        is_whole
    }

    fn key(&mut self, class: &Class, properties: &[Property]) -> bool {
        let ((first, is_whole), (second, _)) = (self.test(class, 1), self.test(class, 2));
        let shared = properties.iter().zip(3..).flat_map(|(key, at)| [link(key, x(1), x(at)), link(key, x(2), x(at))]);
        let is_named = |term: &Term| !term.text().starts_with("_:");
        let body = Body::of(shared).and(first).and(second).comparing(1, Operator::NotEqual, 2);
        self.conclude(body.with(1, is_named).with(2, is_named), same(x(1), x(2)));
        is_whole
    }

    /// Members are tagged with their class's number, so that many classes need as many laws and not their square.
    fn disjoint(&mut self, classes: &[Class]) -> bool {
        let (tests, wholes): (Vec<Body>, Vec<bool>) = classes.iter().map(|class| self.test(class, 1)).unzip();
        let names: Vec<String> = classes.iter().map(ToString::to_string).collect();
        let words = |member: &str, a: &str, b: &str| format!("{member} is in both `{a}` and `{b}`, which are disjoint");
        if let [first, second] = &tests[..] {
            self.forbid(first.clone().and(second.clone()), vec![x(1)], move |terms| {
                words(&terms[0], &names[0], &names[1])
            });
        } else {
            let tag = self.auxiliary("in the class numbered");
            for (index, test) in tests.into_iter().enumerate() {
                self.conclude(test, relation(&tag, vec![x(1), numbered(index)]));
            }
            let body = Body::of([2, 3].map(|at| relation(&tag, vec![x(1), x(at)]))).comparing(2, Operator::Less, 3);
            self.forbid(body, vec![x(1), x(2), x(3)], move |terms| {
                let name = |at: usize| &names[terms[at].trim_matches('`').parse().unwrap_or(0)];
                words(&terms[0], name(1), name(2))
            });
        }
        !wholes.contains(&false)
    }

    fn disjoint_properties(&mut self, properties: &[Property]) {
        for (index, a) in properties.iter().enumerate() {
            for b in &properties[..index] {
                let both = format!("both `{b}` and `{a}`, which are disjoint");
                self.forbid(step(b).and(step(a)), vec![x(1), x(2)], move |terms| {
                    format!("{} has {} for {both}", terms[0], terms[1])
                });
            }
        }
    }

    fn different(&mut self, terms: &[Term]) {
        let listed = self.auxiliary(LISTED);
        terms.iter().for_each(|term| self.conclude(Body::default(), member(&listed, fixed(term))));
        self.forbid_sameness(Body::of([member(&listed, x(1)), member(&listed, x(2))]).comparing(1, Operator::Less, 2));
    }

    pub fn forbid_sameness(&mut self, are_different: Body) {
        self.forbid(Body::of([same(x(1), x(2))]).and(are_different), vec![x(1), x(2)], |terms| {
            format!("{} and {} are said to be different, and it follows that they are one", terms[0], terms[1])
        });
    }

    fn characteristic(&mut self, property: &Property, characteristic: Characteristic) -> bool {
        let name = property.to_string();
        match characteristic {
            Characteristic::Object => self.expect(step(property).with_literal(2), property, "a literal", "an instance"),
            Characteristic::Data => {
                self.expect(step(property).with_individual(2), property, "an instance", "a literal")
            }
            Characteristic::Functional => {
                return self.at_most_one(Body::default(), property, &Class::Thing, "functional");
            }
            Characteristic::InverseFunctional => {
                let body = Body::of([2, 3].map(|at| link(property, x(at), x(1)))).comparing(2, Operator::NotEqual, 3);
                self.conclude(body, same(x(2), x(3)));
            }
            Characteristic::Transitive => self.chain(&[property.clone(), property.clone()], property),
            Characteristic::Symmetric => self.implies(property, &property.inverse()),
            Characteristic::Reflexive => return self.subclass(&Class::Thing, &Class::HasSelf(property.clone())),
            Characteristic::Asymmetric => {
                self.forbid(step(property).and(step(&property.inverse())), vec![x(1), x(2)], move |terms| {
                    format!("`{name}` is asymmetric, and holds both ways between {} and {}", terms[0], terms[1])
                });
            }
            Characteristic::Irreflexive => {
                self.forbid(Body::of([link(property, x(1), x(1))]), vec![x(1)], move |terms| {
                    format!("`{name}` is irreflexive, and relates {} to itself", terms[0])
                });
            }
            Characteristic::PartOf => return false,
        }
        true
    }
}
