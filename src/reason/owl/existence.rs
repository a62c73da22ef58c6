//! A rule cannot make up the value that `takes some Seminar` promises. It can still see that whatever has that also
//! has `takes some Course`, and is in the domain of `takes`.

use std::hash::Hash;

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use super::rules::{Body, Rules, member, x};
use crate::model::axiom::{Axiom, Class, Property, Statement};

/// What is stated to lie directly above each class or property.
struct Hierarchy<T>(FxHashMap<T, Vec<T>>);

impl<T: Clone + Eq + Hash> Hierarchy<T> {
    fn add(&mut self, lower: &T, upper: &T) {
        self.0.entry(lower.clone()).or_default().push(upper.clone());
    }

    fn above<'a>(&'a self, lowest: &'a T) -> IndexSet<&'a T> {
        let (mut found, mut next) = (IndexSet::from([lowest]), 0);
        while let Some(&lower) = found.get_index(next) {
            found.extend(self.0.get(lower).into_iter().flatten());
            next += 1;
        }
        found
    }
}

impl<'a> Rules<'a> {
    pub fn relate_existences(&mut self, axioms: impl Iterator<Item = &'a Axiom>) {
        let promised =
            self.classes.iter().filter(|(_, named)| named.left.is_some()).filter_map(|(class, named)| match class {
                Class::Some(property, range)
                | Class::AtLeast(1.., property, range)
                | Class::Exactly(1.., property, range) => {
                    Some((property.clone(), (**range).clone(), named.symbol.clone(), named.place.clone()))
                }
                _ => None,
            });
        let promised: Vec<_> = promised.collect();
        let (mut classes, mut properties) = (Hierarchy(FxHashMap::default()), Hierarchy(FxHashMap::default()));
        let mut domains = FxHashMap::<Property, Vec<&Class>>::default();
        for axiom in axioms.filter(|_| !promised.is_empty()) {
            match &axiom.statement {
                Statement::SubClass(lower, upper) => classes.add(lower, upper),
                Statement::Equivalent(a, b) => [(a, b), (b, a)].into_iter().for_each(|(a, b)| classes.add(a, b)),
                Statement::SubProperty(lower, upper) => properties.add(lower, upper),
                Statement::EquivalentProperties(a, b) => {
                    [(a, b), (b, a)].into_iter().for_each(|(a, b)| properties.add(a, b))
                }
                Statement::Domain(property, class) => domains.entry(property.clone()).or_default().push(class),
                Statement::Range(property, class) => domains.entry(property.inverse()).or_default().push(class),
                _ => {}
            }
        }
        for class in self.classes.keys().filter(|class| matches!(class, Class::And(_))) {
            class.parts().iter().for_each(|part| classes.add(class, part));
        }
        for (property, range, symbol, place) in promised {
            self.place = place;
            let within = || Body::of([member(&symbol, x(1))]);
            let ranges = classes.above(&range);
            for wider in properties.above(&property) {
                domains.get(wider).into_iter().flatten().for_each(|domain| _ = self.put(within(), x(1), domain));
                for range in ranges.iter().copied().chain([&Class::Thing]).map(|range| Box::new(range.clone())) {
                    for implied in [Class::Some(wider.clone(), range.clone()), Class::AtLeast(1, wider.clone(), range)]
                    {
                        if let Some(named) = self.classes.get(&implied).filter(|named| named.entered.is_some()) {
                            self.conclude(within(), member(&named.symbol.clone(), x(1)));
                        }
                    }
                }
            }
        }
    }
}
